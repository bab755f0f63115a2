//! Whether two configurations are the same up to renaming.

use std::collections::BTreeMap;

use itertools::Itertools;
use petgraph::algo::is_isomorphic_matching;
use petgraph::graph::UnGraph;

use super::{Node, World};
use crate::geometry::{Cell, Port, Rotation};
use crate::ir::Value;

/// A component. On a grid it is exact: each node's cell, state, orientation and bonds, under the
/// least rotation. In a network it has only states and degrees, and a search settles the rest.
type Sketch = Vec<(Cell, Value, Option<Rotation>, usize)>;
pub(super) type Outline = (BTreeMap<Value, u64>, Vec<Sketch>);

impl World<'_> {
    fn sketch(&self, component: &[(u64, &Node)]) -> Sketch {
        let model = self.instance.protocol.model;
        if !model.is_grid() {
            let node = |(_, n): &(u64, &Node)| (Cell::ORIGIN, n.state.clone(), None, n.bonds.len());
            return component.iter().map(node).sorted().collect();
        }
        // An orientation that no rule can ever depend on makes no difference to what follows.
        let oriented = |node: &Node| !self.instance.ignores_orientation(&node.state);
        let oriented = component.iter().map(|(_, node)| oriented(node)).collect_vec();
        let turned = |turn: Rotation| {
            let (corner, _) = Cell::bounds(component.iter().map(|(_, node)| turn.cell(node.cell)));
            let nodes = component.iter().zip(&oriented).map(|((_, node), oriented)| {
                let towards = |id: &u64| turn.cell(self.nodes[id].cell - node.cell);
                let is_bonded =
                    |port: &&Port| node.bonds.iter().any(|id| towards(id) == port.step());
                let bonds = Port::ALL.iter().filter(is_bonded).map(|p| usize::from(p.bit())).sum();
                let rotation = oriented.then(|| turn.after(node.rotation));
                (turn.cell(node.cell) - corner, node.state.clone(), rotation, bonds)
            });
            nodes.sorted().collect_vec()
        };
        Rotation::all(model.is_spatial()).map(turned).min().unwrap_or_default()
    }

    pub(super) fn outline(&self) -> Outline {
        (self.lone(), self.bonded().iter().map(|nodes| self.sketch(nodes)).sorted().collect())
    }

    fn graph(&self) -> UnGraph<Value, ()> {
        let mut graph = UnGraph::default();
        let bonded = || self.nodes.iter().filter(|(_, node)| !node.bonds.is_empty());
        let at: BTreeMap<_, _> =
            bonded().map(|(id, n)| (id, graph.add_node(n.state.clone()))).collect();
        for (a, node) in bonded() {
            graph.extend_with_edges(node.bonds.iter().filter(|b| a < b).map(|b| (at[a], at[b])));
        }
        graph
    }

    /// For two configurations with the same outline.
    pub(super) fn has_bonds_of(&self, other: &World<'_>) -> bool {
        self.instance.protocol.model.is_grid()
            || is_isomorphic_matching(&self.graph(), &other.graph(), |a, b| a == b, |(), ()| true)
    }

    pub(super) fn is_like(&self, other: &World<'_>) -> bool {
        self.outline() == other.outline() && self.has_bonds_of(other)
    }
}
