//! A configuration of named nodes, as formulas see it.

use std::collections::BTreeSet;

use super::{Node, World};
use crate::geometry::Figure;
use crate::ir::{Part, Value, View};

impl World<'_> {
    fn bonded_nodes(&self) -> impl Iterator<Item = (u64, &Node)> {
        self.members.values().flatten().map(|id| (*id, &self.nodes[id]))
    }

    /// A pattern that fails on a state has already failed the step that made the state.
    fn is_shown(&self, state: &Value) -> bool {
        self.instance.is_output(state) == Ok(true)
    }
}

impl View for World<'_> {
    fn census(&self, each: &mut dyn FnMut(&Value, u64)) {
        self.census.iter().for_each(|(state, count)| each(state, *count));
    }

    fn degrees(&self, each: &mut dyn FnMut(&Value, u64, u64)) {
        self.lone().iter().for_each(|(state, count)| each(state, 0, *count));
        self.bonded_nodes().for_each(|(_, node)| each(&node.state, node.bonds.len() as u64, 1));
    }

    fn output(&self, each: &mut dyn FnMut(&Part<'_>, u64)) {
        for (state, count) in self.lone().iter().filter(|(state, _)| self.is_shown(state)) {
            let figure = Figure { nodes: 1, bonds: 0, max_degree: 0, cells: &[] };
            each(&Part { figure, states: &[state] }, *count);
        }
        let shown = self.bonded_nodes().filter(|(_, node)| self.is_shown(&node.state));
        let shown: BTreeSet<u64> = shown.map(|(id, _)| id).collect();
        let mut left = shown.clone();
        while let Some(first) = left.pop_first() {
            let (mut part, mut next) = (vec![&self.nodes[&first]], 0);
            while let Some(node) = part.get(next).copied() {
                part.extend(
                    node.bonds.iter().filter_map(|id| left.take(id)).map(|id| &self.nodes[&id]),
                );
                next += 1;
            }
            let degree = |node: &&Node| node.bonds.iter().filter(|id| shown.contains(id)).count();
            let on_grid = part.iter().filter(|_| self.instance.protocol.model.is_grid());
            let figure = Figure {
                nodes: part.len(),
                bonds: part.iter().map(degree).sum::<usize>() / 2,
                max_degree: part.iter().map(degree).max().unwrap_or(0),
                cells: &Vec::from_iter(on_grid.map(|node| node.cell)),
            };
            each(&Part { figure, states: &Vec::from_iter(part.iter().map(|node| &node.state)) }, 1);
        }
    }

    fn components(&self) -> u64 {
        self.instance.n - self.members.values().map(|ids| ids.len() as u64 - 1).sum::<u64>()
    }

    fn largest(&self) -> u64 {
        self.members.values().map(|members| members.len() as u64).max().unwrap_or(1)
    }

    fn bonds(&self) -> u64 {
        self.bonded_nodes().map(|(_, node)| node.bonds.len() as u64).sum::<u64>() / 2
    }

    fn silent(&self) -> bool {
        self.is_silent()
    }
}
