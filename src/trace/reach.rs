//! A plain search of everything that one configuration can reach, up to renaming.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, EdgeIndex, NodeIndex};

use super::likeness::Outline;
use super::{Step, World};

pub struct Reach<'a> {
    /// The first node is where the search began. An edge says whether it changes the output.
    graph: DiGraph<World<'a>, (Step, bool)>,
    /// The edge that first led to each node, which gives that node its names.
    parents: Vec<Option<EdgeIndex>>,
    seen: BTreeMap<Outline, Vec<NodeIndex>>,
}

impl<'a> Reach<'a> {
    /// The replayer gives up on a class when it has copied this many nodes.
    pub const MOST_WORK: usize = 100_000;

    /// `None` if it takes more copies of nodes than `most_work`, or if a step can fault.
    pub fn search(first: &World<'a>, most_work: usize) -> Option<Reach<'a>> {
        let (mut graph, mut parents) = (DiGraph::new(), vec![None]);
        let mut seen = BTreeMap::from([(first.outline(), vec![graph.add_node(first.clone())])]);
        let (instance, mut next, mut work) = (first.instance, 0, 0);
        while let Some(world) = graph.node_weight(NodeIndex::new(next)).cloned() {
            let searched = world.contacts(|contact| {
                let Ok(mut outcomes) = world.meeting(&contact, |i| instance.outcomes(i)) else {
                    return ControlFlow::Break(());
                };
                world.meeting(&contact, |i| outcomes.retain(|outcome| outcome.is_effective(i)));
                for outcome in outcomes {
                    work += world.nodes.len() + world.started_alone.len();
                    let states =
                        outcome.states.each_ref().map(|state| instance.protocol.show(state));
                    let (step, mut after) =
                        (Step { contact, states, bond: outcome.bond }, world.clone());
                    let (true, Ok(applied)) = (work <= most_work, after.perform(&contact, outcome))
                    else {
                        return ControlFlow::Break(());
                    };
                    let alike = seen.entry(after.outline()).or_default();
                    let known = alike.iter().copied().find(|&at| graph[at].has_bonds_of(&after));
                    let to = known.unwrap_or_else(|| *alike.push_mut(graph.add_node(after)));
                    let edge =
                        graph.add_edge(NodeIndex::new(next), to, (step, applied.changes_output));
                    parents.extend(known.is_none().then_some(Some(edge)));
                }
                ControlFlow::Continue(())
            });
            searched.continue_value()?;
            next += 1;
        }
        Some(Reach { graph, parents, seen })
    }

    /// Whether everything that can be reached leads back again.
    pub fn is_terminal_class(&self) -> bool {
        kosaraju_scc(&self.graph).len() == 1
    }

    /// Nearest first.
    pub fn worlds(&self) -> impl Iterator<Item = &World<'a>> {
        self.graph.node_weights()
    }

    pub fn changes_output(&self) -> bool {
        self.graph.edge_weights().any(|&(_, changes)| changes)
    }

    /// The place of a configuration among the [`Reach::worlds`].
    pub fn find(&self, world: &World<'_>) -> Option<usize> {
        let mut alike = self.seen.get(&world.outline())?.iter();
        alike.find(|&&at| self.graph[at].has_bonds_of(world)).map(|at| at.index())
    }

    fn way_to(&self, node: NodeIndex) -> Vec<Step> {
        let before = |edge: &EdgeIndex| self.parents[self.graph.edge_endpoints(*edge)?.0.index()];
        let edges: Vec<_> = std::iter::successors(self.parents[node.index()], before).collect();
        edges.into_iter().rev().map(|edge| self.graph[edge].0.clone()).collect()
    }

    /// In a terminal class, a loop from the first configuration. It takes the nearest step for
    /// which `wanted(the place of the configuration that it leaves, whether it changes the output)`.
    pub fn loop_through(&self, wanted: impl Fn(usize, bool) -> bool) -> Option<Vec<Step>> {
        let mut edges = self.graph.raw_edges().iter();
        let edge = edges.find(|edge| wanted(edge.source().index(), edge.weight.1))?;
        let mut beyond = self.graph[edge.source()].clone();
        beyond.apply(&edge.weight.0).ok()?;
        let back = Reach::search(&beyond, usize::MAX)?;
        let home = NodeIndex::new(back.find(self.worlds().next()?)?);
        Some([self.way_to(edge.source()), vec![edge.weight.0.clone()], back.way_to(home)].concat())
    }
}
