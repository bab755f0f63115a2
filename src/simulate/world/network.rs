//! The scheduler on a network. A change of state costs as much as the node has bonds.

use super::bag::Bag;
use super::graph::{Graph, Node};
use super::sites::{Host, Kind, Sites};
use super::{Encounter, Pace, Pick, World};
use crate::geometry::Port;
use crate::simulate::random::Random;
use crate::simulate::rules::Rules;
use crate::solution::{Meeting, StateId};

pub struct Network {
    graph: Graph,
    /// The bonded pairs that react, the lower node first.
    active: Bag<[Node; 2]>,
    sites: Sites,
    pace: Pace,
}

impl Network {
    pub fn new(graph: Graph, pace: Pace, rules: &mut Rules) -> Network {
        let n = graph.states.len();
        let mut network = Network { graph, active: Bag::default(), sites: Sites::new(n), pace };
        (0..n as Node).for_each(|node| network.refresh(node, rules));
        network
    }

    fn encounter(&self, nodes: [Node; 2], bond: bool) -> Encounter {
        let meeting = Meeting::without_ports(nodes.map(|node| self.graph.state(node)), bond);
        Encounter { nodes, meeting, twist: 0 }
    }

    fn refresh(&mut self, node: Node, rules: &mut Rules) {
        let kind = Kind { state: self.graph.state(node), port: Port::U, host: Host::Unknown };
        self.sites.set(node, Some(kind), rules);
        for at in 0..self.graph.bonds(node).len() {
            self.refresh_bond([node, self.graph.bonds(node)[at].to], true, rules);
        }
    }

    fn refresh_bond(&mut self, [a, b]: [Node; 2], present: bool, rules: &mut Rules) {
        let nodes = [a.min(b), a.max(b)];
        self.active.set(nodes, present && rules.reacts(self.encounter(nodes, true).meeting));
    }

    /// A candidate without a bond, unless it turns out to have one.
    fn unbonded(&mut self, rules: &mut Rules, random: &mut Random) -> Option<Encounter> {
        let nodes = self.sites.draw(random);
        if !self.graph.are_bonded(nodes) {
            return Some(self.encounter(nodes, false));
        }
        self.sites.settle(nodes, |pair| self.graph.are_bonded(pair), rules);
        None
    }
}

impl World for Network {
    fn pick(&mut self, rules: &mut Rules, random: &mut Random) -> Pick {
        let n = self.graph.states.len();
        let (bonded, total) = (2 * self.active.len() as u128, n as u128 * (n as u128 - 1));
        let candidates = bonded + self.sites.pairs();
        if candidates == 0 {
            return Pick::Silent;
        }
        if candidates > total {
            // Some pairs are candidates twice over, and then more than half of all are candidates.
            self.unbonded(rules, random);
            let nodes = random.two_indices(n).map(|node| node as Node);
            return Pick::Meet(1, self.encounter(nodes, self.graph.are_bonded(nodes)));
        }
        let steps = self.pace.steps(candidates, total, random);
        let drawn = match random.below(candidates) {
            at if at < bonded => Some(self.encounter(self.active[at as usize / 2], true)),
            _ => self.unbonded(rules, random),
        };
        drawn.map_or(Pick::Idle(steps), |encounter| Pick::Meet(steps, encounter))
    }

    fn apply(
        &mut self,
        encounter: &Encounter,
        states: [StateId; 2],
        bond: bool,
        rules: &mut Rules,
    ) {
        let Encounter { nodes, meeting, .. } = *encounter;
        match (meeting.bond, bond) {
            (false, true) => self.graph.bond(nodes, None),
            (true, false) => {
                self.graph.unbond(nodes);
                nodes.into_iter().for_each(|node| self.sites.unsettle(node, rules));
            }
            _ => {}
        }
        for side in 0..2 {
            self.graph.set_state(nodes[side], states[side], rules.state(states[side]).output);
        }
        for side in (0..2).filter(|&side| states[side] != meeting.states[side]) {
            self.refresh(nodes[side], rules);
        }
        self.refresh_bond(nodes, bond, rules);
    }

    fn renumber(&mut self, new: &mut dyn FnMut(StateId) -> StateId) {
        self.graph.states.iter_mut().for_each(|state| *state = new(*state));
        self.sites.renumber(new);
    }

    fn graph(&self) -> Option<&Graph> {
        Some(&self.graph)
    }
}
