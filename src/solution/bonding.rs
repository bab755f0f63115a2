//! The transitions of a configuration that make a bond, with what a reaction does not keep of them.

use itertools::Itertools;

use super::Reactor;
use super::body::NOBODY;
use crate::geometry::Rotation;

pub struct Bonding {
    pub transition: usize,
    pub rule: usize,
    /// It joins two components of two or more nodes each.
    pub fuses: bool,
    /// The two nodes end with different orientations.
    pub turned: bool,
}

impl Reactor<'_> {
    /// The ways to make a bond in the configuration at hand, which is on a grid and not reduced.
    pub fn bondings(&mut self) -> Vec<Bonding> {
        let Reactor { bench, codec, cache, entries, transitions, reactions, .. } = self;
        let mut found = Vec::new();
        for pair in transitions.iter().map(|transition| transition.entries).dedup() {
            let surface = |entry: u32| &cache.get(entries[entry as usize].slot).surface;
            let (host, guest) = (surface(pair[0]), (pair[1] != NOBODY).then(|| surface(pair[1])));
            let listed = bench.moves(codec, (host, guest), |_, step| {
                let meeting = step.touch.meeting;
                if meeting.bond || !step.effect.bond {
                    return;
                }
                let transition = transitions.iter().position(|other| {
                    let outcome = reactions[other.reaction as usize].outcome();
                    other.entries == pair && outcome == step.reaction.outcome()
                });
                let turned = match (guest, meeting.ports) {
                    (Some(_), [p, q]) => Rotation::joining(p, q, step.twist) != Rotation::IDENTITY,
                    (None, _) => {
                        let [a, b] = step.touch.nodes.map(|at| host.body.nodes[at as usize]);
                        a.rotation != b.rotation
                    }
                };
                let fuses =
                    guest.is_some_and(|g| g.body.nodes.len().min(host.body.nodes.len()) > 1);
                let transition = transition.expect("each move belongs to a transition");
                let bonding = |&rule| Bonding { transition, rule, fuses, turned };
                found.extend(step.effect.rules.iter().map(bonding));
            });
            assert!(listed.is_ok(), "the configuration was loaded without a fault");
        }
        found
    }
}
