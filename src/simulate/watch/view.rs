//! The configuration of a run, as formulas and pictures see it.

use itertools::Itertools;

use super::Tallies;
use crate::geometry::Figure;
use crate::ir::{Expr, Part, Value, View};
use crate::simulate::rules::Rules;
use crate::simulate::world::{Graph, World};
use crate::trace;

#[derive(Clone, Copy)]
pub struct Scene<'s, 'a> {
    pub world: &'s dyn World,
    pub rules: &'s Rules<'a>,
    pub tallies: &'s Tallies<'a>,
    pub silent: bool,
    /// Whether to answer from the tallies.
    pub recalls: bool,
}

impl<'a> Scene<'_, 'a> {
    fn state_of(&self, graph: &Graph, node: u32) -> &Value {
        &self.rules.state(graph.state(node)).value
    }

    fn likeness(&self, at: usize) -> Option<bool> {
        let (terms, known) = (self.tallies.terms, &self.tallies.likenesses[at]);
        if known.get().is_none() {
            let likeness = &terms.likenesses[at];
            let quick = self.world.graph().and_then(|g| likeness.wanted.is_met(g.outline.totals));
            let plain = Scene { recalls: false, ..*self };
            known.set(
                quick.or_else(|| terms.instance.holds(likeness.term, terms.span, &plain).ok()),
            );
        }
        known.get()
    }

    /// The same configuration for the replayer. Only bonded nodes keep their numbers.
    pub fn named(&self) -> trace::World<'a> {
        let instance = self.rules.instance();
        let Some(graph) = self.world.graph() else {
            let census =
                self.tallies.census().map(|(id, n)| (self.rules.state(id).value.clone(), n));
            return trace::World::of(instance, Vec::new(), census.sorted().collect());
        };
        let node = |&id: &u32| {
            let pose = self.world.space().map(|space| space.pose(id)).unwrap_or_default();
            let (state, cell, rotation) =
                (self.state_of(graph, id).clone(), pose.cell, pose.rotation);
            let bonds = graph.bonds(id).iter().map(|bond| bond.to.into()).collect();
            (u64::from(id), trace::Node { state, component: 0, cell, rotation, bonds })
        };
        let (lone, bonded): (Vec<u32>, Vec<u32>) =
            (0..instance.n as u32).partition(|&id| graph.size_at(id) == 1);
        let components = bonded.iter().map(|&id| graph.component(id)).unique();
        let components = components.map(|at| graph.members(at).iter().map(node).collect());
        let lone = lone.iter().map(|&id| self.state_of(graph, id)).counts().into_iter().sorted();
        let lone = lone.map(|(state, count)| (state.clone(), count as u64));
        trace::World::of(instance, components.collect(), lone.collect())
    }
}

impl View for Scene<'_, '_> {
    fn census(&self, each: &mut dyn FnMut(&Value, u64)) {
        self.tallies
            .census()
            .for_each(|(state, nodes)| each(&self.rules.state(state).value, nodes));
    }

    fn degrees(&self, each: &mut dyn FnMut(&Value, u64, u64)) {
        let Some(graph) = self.world.graph() else {
            return self.census(&mut |state, nodes| each(state, 0, nodes));
        };
        for node in 0..graph.states.len() as u32 {
            each(self.state_of(graph, node), graph.bonds(node).len() as u64, 1);
        }
    }

    fn output(&self, each: &mut dyn FnMut(&Part<'_>, u64)) {
        let Some(graph) = self.world.graph() else {
            let figure = Figure { nodes: 1, bonds: 0, max_degree: 0, cells: &[] };
            let census = self.tallies.census().map(|(id, nodes)| (self.rules.state(id), nodes));
            for (state, nodes) in census.filter(|(state, _)| state.output) {
                each(&Part { figure, states: &[&state.value] }, nodes);
            }
            return;
        };
        graph.output_parts(|nodes, bonds, max_degree| {
            let cells = self.world.space().into_iter();
            let cells = cells.flat_map(|space| nodes.iter().map(|&node| space.pose(node).cell));
            let figure =
                Figure { nodes: nodes.len(), bonds, max_degree, cells: &cells.collect_vec() };
            let states = nodes.iter().map(|&node| self.state_of(graph, node)).collect_vec();
            each(&Part { figure, states: &states }, 1);
        });
    }

    fn components(&self) -> u64 {
        self.world.graph().map_or(self.rules.instance().n, Graph::components)
    }

    fn largest(&self) -> u64 {
        self.world.graph().map_or(1, Graph::largest)
    }

    fn bonds(&self) -> u64 {
        self.world.graph().map_or(0, Graph::bond_count)
    }

    fn silent(&self) -> bool {
        self.silent
    }

    fn recall(&self, term: &Expr) -> Option<Value> {
        match self.tallies.terms.tally_of(term) {
            _ if !self.recalls => None,
            Some(tally) => self.tallies.value(tally),
            None => self.likeness(self.tallies.terms.likeness_of(term)?).map(Value::Bool),
        }
    }
}
