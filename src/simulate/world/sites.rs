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
    pub host: Host,
}

/// What is known of the component that a site is on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Host {
    /// It is one node, which any other lone node in that state can stand for.
    Lone,
    /// Two sites on the same one are never candidates.
    Numbered(u32),
    Unknown,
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
            let together = matches!(a.host, Host::Numbered(_)) && a.host == b.host;
            !(together || a_settled && b_settled)
                && rules.attracts([a.state, b.state], [a.port, b.port])
        });
        if self.members.len() <= slot {
            self.members.resize(slot + 1, Vec::new());
        }
        self.places[site as usize] = Some((slot as u32, self.members[slot].len() as u32));
        self.members[slot].push(site);
    }

    /// A uniformly random candidate, up to the names of lone nodes. Of those it takes the last,
    /// so that a growing component walks through memory instead of leaping about in it.
    pub fn draw(&self, random: &mut Random) -> [Site; 2] {
        let [a, b] = self.index.draw(random);
        if a == b {
            return random.two_indices(self.members[a].len()).map(|at| self.members[a][at]);
        }
        let mut member = |slot: Slot, other: Slot| {
            let ((kind, _), members) = (self.index.class(slot).key, &self.members[slot]);
            // With equal states, it matters whether the two sites are on one node.
            let any = kind.host == Host::Lone && kind.state != self.index.class(other).key.0.state;
            members[if any { members.len() - 1 } else { random.index(members.len()) }]
        };
        [member(a, b), member(b, a)]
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
