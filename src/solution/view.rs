//! The configuration in a reactor, as formulas see it.

use smallvec::SmallVec;

use super::Reactor;
use super::body::Body;
use crate::geometry::{Cell, Figure};
use crate::ir::{Part, Value, View};

impl Reactor<'_> {
    /// Each species of the configuration, with its count.
    pub(super) fn bodies(&self) -> impl Iterator<Item = (&Body, u64)> {
        self.entries.iter().map(|entry| (&self.cache.get(entry.slot).surface.body, entry.count))
    }

    fn show_part(&self, body: &Body, copies: u64, each: &mut dyn FnMut(&Part<'_>, u64)) {
        let table = &self.codec.table;
        let states: SmallVec<[&Value; 32]> =
            body.nodes.iter().map(|node| &table.state(node.state).value).collect();
        let (cells, max_degree): (SmallVec<[Cell; 32]>, _) = match body.edges.is_empty() {
            true => (body.nodes.iter().map(|node| node.cell).collect(), 0),
            false => (SmallVec::new(), body.neighbours().iter().map(Vec::len).max().unwrap_or(0)),
        };
        let figure =
            Figure { nodes: states.len(), bonds: body.bond_count(), max_degree, cells: &cells };
        each(&Part { figure, states: &states }, copies);
    }
}

impl View for Reactor<'_> {
    fn census(&self, each: &mut dyn FnMut(&Value, u64)) {
        for (body, copies) in self.bodies() {
            for alike in body.nodes.chunk_by(|a, b| a.state == b.state) {
                each(&self.codec.table.state(alike[0].state).value, copies * alike.len() as u64);
            }
        }
    }

    fn degrees(&self, each: &mut dyn FnMut(&Value, u64, u64)) {
        for (body, copies) in self.bodies() {
            for (node, around) in body.nodes.iter().zip(body.neighbours()) {
                each(&self.codec.table.state(node.state).value, around.len() as u64, copies);
            }
        }
    }

    fn output(&self, each: &mut dyn FnMut(&Part<'_>, u64)) {
        let shown = |node: &super::body::Node| self.codec.table.state(node.state).output;
        for (body, copies) in self.bodies() {
            if body.nodes.iter().all(shown) {
                self.show_part(body, copies, each);
            } else if body.nodes.iter().any(shown) {
                body.parts(shown).iter().for_each(|part| self.show_part(part, copies, each));
            }
        }
    }

    fn components(&self) -> u64 {
        self.entries.iter().map(|entry| entry.count).sum()
    }

    fn largest(&self) -> u64 {
        self.bodies().map(|(body, _)| body.nodes.len() as u64).max().unwrap_or(0)
    }

    fn bonds(&self) -> u64 {
        self.bodies().map(|(body, copies)| body.bond_count() as u64 * copies).sum()
    }

    fn silent(&self) -> bool {
        self.transitions.is_empty()
    }
}
