//! Whether two configurations are the same up to renaming, and what a loop's class looks like.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use itertools::Itertools;
use petgraph::algo::{is_isomorphic_matching, kosaraju_scc};
use petgraph::graph::{DiGraph, NodeIndex, UnGraph};

use super::{Node, World};
use crate::geometry::{Cell, Port, Rotation};
use crate::ir::Value;

/// A component. On a grid it is exact: each node's cell, state, orientation and bonds, under the
/// least rotation. In a network it has only states and degrees, and a search settles the rest.
type Sketch = Vec<(Cell, Value, Option<Rotation>, usize)>;
type Outline = (BTreeMap<Value, u64>, Vec<Sketch>);

/// The replayer gives up on a class when it has copied this many nodes.
const MOST_WORK: usize = 100_000;

impl<'a> World<'a> {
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

    fn outline(&self) -> Outline {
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
    fn has_bonds_of(&self, other: &World<'_>) -> bool {
        self.instance.protocol.model.is_grid()
            || is_isomorphic_matching(&self.graph(), &other.graph(), |a, b| a == b, |(), ()| true)
    }

    pub(super) fn is_like(&self, other: &World<'_>) -> bool {
        self.outline() == other.outline() && self.has_bonds_of(other)
    }

    /// Everything reachable from here if that is one terminal class, and else no configuration.
    /// `None` if there is too much of it for this plain search.
    pub(super) fn terminal_class(&self) -> Option<Vec<World<'a>>> {
        let mut graph = DiGraph::<World<'a>, ()>::new();
        let mut seen: BTreeMap<Outline, Vec<NodeIndex>> = BTreeMap::new();
        seen.insert(self.outline(), vec![graph.add_node(self.clone())]);
        let (mut next, mut work) = (0, 0);
        while let Some(world) = graph.node_weight(NodeIndex::new(next)).cloned() {
            let searched = world.contacts(|contact| {
                let Ok(outcomes) = world.meeting(&contact, |i| self.instance.outcomes(i)) else {
                    return ControlFlow::Break(());
                };
                for outcome in outcomes {
                    work += world.nodes.len() + world.started_alone.len();
                    let mut after = world.clone();
                    if work > MOST_WORK || after.perform(&contact, outcome).is_err() {
                        return ControlFlow::Break(());
                    }
                    let alike = seen.entry(after.outline()).or_default();
                    let known = alike.iter().copied().find(|&at| graph[at].has_bonds_of(&after));
                    let to = known.unwrap_or_else(|| *alike.push_mut(graph.add_node(after)));
                    graph.update_edge(NodeIndex::new(next), to, ());
                }
                ControlFlow::Continue(())
            });
            searched.continue_value()?;
            next += 1;
        }
        let closed = kosaraju_scc(&graph).len() == 1;
        let worlds = graph.into_nodes_edges().0.into_iter().map(|node| node.weight);
        Some(if closed { worlds.collect() } else { Vec::new() })
    }
}
