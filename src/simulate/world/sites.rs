//! The candidates for an effective interaction without a bond: pairs of sites whose states react.
//!
//! A site is a node of a network, or an open port on a grid. A candidate may yet be *dead*: the
//! two are bonded already, or lie in one component, or would overlap. So that dead pairs do not
//! swamp the draw, a site that was drawn in vain is *settled* if it can be.
//!
//! Invariant: every pair of two settled sites is dead, and so is no candidate. Growth keeps it,
//! since what is dead stays dead until a bond is dropped. The world then calls `unsettle`. In a
//! silent configuration every draw settles a site, so the candidates run out.

use super::index::{Index, Slot};
use crate::geometry::Port;
use crate::simulate::random::Random;
use crate::simulate::rules::Rules;
use crate::solution::StateId;

pub type Site = u32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Kind {
    pub state: StateId,
    pub port: Port,
    /// Sites that name the same component are never candidates.
    pub component: Option<u32>,
}

pub struct Sites {
    /// By kind, and whether settled.
    index: Index<(Kind, bool)>,
    members: Vec<Vec<Site>>,
    /// Each site's class, and its place among the members.
    places: Vec<Option<(u32, u32)>>,
}

impl Sites {
    pub fn new(sites: usize) -> Sites {
        Sites { index: Index::new(), members: Vec::new(), places: vec![None; sites] }
    }

    /// The candidates, each counted both ways round.
    pub fn pairs(&self) -> u128 {
        self.index.pairs()
    }

    #[inline]
    fn key(&self, site: Site) -> Option<(Kind, bool)> {
        self.places[site as usize].map(|(slot, _)| self.index.class(slot as Slot).key)
    }

    /// Says what a site is now, or with `None` that it is closed.
    #[inline]
    pub fn set(&mut self, site: Site, kind: Option<Kind>, rules: &mut Rules) {
        let kind = kind.filter(|kind| rules.may_attract(kind.state, kind.port));
        if self.key(site).map(|(kind, _)| kind) != kind {
            self.file(site, kind.map(|kind| (kind, false)), rules);
        }
    }

    fn file(&mut self, site: Site, key: Option<(Kind, bool)>, rules: &mut Rules) {
        if let Some((slot, place)) = self.places[site as usize].take() {
            let members = &mut self.members[slot as Slot];
            members.swap_remove(place as usize);
            if let Some(&moved) = members.get(place as usize) {
                self.places[moved as usize] = Some((slot, place));
            }
            self.index.remove(slot as Slot, 1);
        }
        let Some(key) = key else { return };
        let slot = self.index.add(key, 1, |(a, a_settled), (b, b_settled)| {
            let together = a.component.is_some() && a.component == b.component;
            !(together || a_settled && b_settled)
                && rules.attracts([a.state, b.state], [a.port, b.port])
        });
        if self.members.len() <= slot {
            self.members.resize(slot + 1, Vec::new());
        }
        self.places[site as usize] = Some((slot as u32, self.members[slot].len() as u32));
        self.members[slot].push(site);
    }

    /// A uniformly random candidate.
    pub fn draw(&self, random: &mut Random) -> [Site; 2] {
        match self.index.draw(random) {
            [a, b] if a == b => {
                random.two_indices(self.members[a].len()).map(|i| self.members[a][i])
            }
            slots => slots.map(|slot| self.members[slot][random.index(self.members[slot].len())]),
        }
    }

    /// Settles each site of a dead pair that is `dead` with all its settled partners too.
    pub fn settle(&mut self, pair: [Site; 2], dead: impl Fn([Site; 2]) -> bool, rules: &mut Rules) {
        for site in pair {
            let Some((slot, _)) = self.places[site as usize] else { continue };
            let class = self.index.class(slot as Slot);
            let (kind, settled) = class.key;
            let partners = class.partners.iter().filter(|&&slot| self.index.class(slot).key.1);
            let mut others = partners.flat_map(|&slot| &self.members[slot]);
            if !settled && others.all(|&other| dead([site, other])) {
                self.file(site, Some((kind, true)), rules);
            }
        }
    }

    pub fn unsettle(&mut self, site: Site, rules: &mut Rules) {
        if let Some((kind, true)) = self.key(site) {
            self.file(site, Some((kind, false)), rules);
        }
    }

    pub fn unsettle_all(&mut self, rules: &mut Rules) {
        let settled = self.index.live().iter().filter(|&&slot| self.index.class(slot).key.1);
        let sites: Vec<Site> = settled.flat_map(|&slot| &self.members[slot]).copied().collect();
        sites.into_iter().for_each(|site| self.unsettle(site, rules));
    }

    pub fn renumber(&mut self, new: &mut dyn FnMut(StateId) -> StateId) {
        self.index.rekey(|(kind, settled)| (Kind { state: new(kind.state), ..kind }, settled));
    }
}
