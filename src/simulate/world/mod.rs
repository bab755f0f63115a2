//! A configuration that changes in place, and the uniform scheduler on it, for each model.
//!
//! A world draws among *candidates*, which include every effective interaction, and skips over
//! all other steps at once. If T interactions are permitted and there are C <= T candidates, it is
//! as if each step drew a candidate with probability C/T: each effective interaction then has its
//! chance of 1/T, and whatever else is drawn, permitted or not, passes for an ineffective step.

mod bag;
mod batch;
mod fits;
mod graph;
mod grid;
mod index;
mod network;
mod outline;
mod population;
mod sites;
mod space;

pub use batch::{Batch, Change};
pub use graph::Graph;
pub use outline::Totals;
pub use space::Space;

use super::random::Random;
use super::rules::Rules;
use crate::error::Result;
use crate::ir::{Group, Model, Start};
use crate::solution::{Meeting, StateId};

/// How a world is to schedule.
#[derive(Clone, Copy)]
pub struct Pace {
    /// Whether anything depends on the number of steps. If not, the counts mean nothing.
    pub timed: bool,
    pub batching: Batching,
}

/// When a population takes its steps in batches. The distribution of runs is the same.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    clap::ValueEnum,
    serde::Serialize,
    serde::Deserialize,
)]
#[serde(rename_all = "snake_case")]
pub enum Batching {
    /// Where that is faster
    #[default]
    Auto,
    /// Wherever that is possible
    Always,
    /// Nowhere
    Never,
}

/// A permitted interaction.
#[derive(Clone, Copy)]
pub struct Encounter {
    /// Where nodes have no names, what the world needs to find the two again.
    pub nodes: [u32; 2],
    pub meeting: Meeting,
    pub twist: u8,
}

pub enum Pick {
    /// No interaction is effective.
    Silent,
    /// So many steps passed, all of them ineffective.
    Idle(u128),
    /// So many steps passed, and the last is this one. It may still prove ineffective.
    Meet(u128, Encounter),
    /// The next steps, none of which leaves the configuration silent.
    Batch(Batch),
}

pub trait World {
    /// Lets some steps pass. A silent configuration gives [`Pick::Silent`] sooner or later.
    fn pick(&mut self, rules: &mut Rules, random: &mut Random) -> Pick;

    /// Gives the encounter that was just picked an effective result.
    fn apply(&mut self, encounter: &Encounter, states: [StateId; 2], bond: bool, rules: &mut Rules);

    /// Carries out a part of the batch that was just picked. Finding it took so many splits.
    fn apply_batch(&mut self, _: &Batch, _splits: u64, _: &mut Rules) {
        unreachable!("only a population picks batches")
    }

    /// Replaces every state's number, in a way that no later pick can tell.
    fn renumber(&mut self, new: &mut dyn FnMut(StateId) -> StateId);

    fn graph(&self) -> Option<&Graph> {
        None
    }

    fn space(&self) -> Option<&Space> {
        None
    }
}

/// About how many bytes a world spends on each node that it names.
pub fn bytes_per_node(model: Model) -> u64 {
    match model {
        Model::Population { .. } => 0,
        Model::Network => 200,
        Model::Grid2d | Model::Grid3d { .. } => 400,
    }
}

/// The most nodes in a model with bonds: every port of every node has a 32-bit number.
pub const MOST_NAMED: u64 = 1 << 29;

/// The states of a start with their counts, in the order of the nodes.
pub fn census(start: &Start, rules: &mut Rules) -> Result<Vec<(StateId, u64)>> {
    let mut census = Vec::new();
    for group in &start.groups {
        match group {
            Group::Lone(state, count) => census.push((rules.intern(state)?, *count)),
            Group::Bonded(nodes) => {
                for (_, state) in nodes {
                    census.push((rules.intern(state)?, 1));
                }
            }
        }
    }
    Ok(census)
}

pub fn start(
    start: &Start,
    census: &[(StateId, u64)],
    pace: Pace,
    rules: &mut Rules,
) -> Box<dyn World> {
    let model = rules.instance().protocol.model;
    if !model.has_bonds() {
        return Box::new(population::Population::new(census, pace, rules));
    }
    let states = listed(census);
    let mut graph = Graph::new(states.clone());
    for (node, state) in (0..).zip(states) {
        graph.set_state(node, state, rules.state(state).output);
    }
    let mut space = Space::new(graph.states.len(), model);
    space.assemble(start, &mut graph);
    match model.is_grid() {
        true => Box::new(grid::Grid::new(graph, space, pace, rules)),
        false => Box::new(network::Network::new(graph, pace, rules)),
    }
}

fn listed(census: &[(StateId, u64)]) -> Vec<StateId> {
    census.iter().flat_map(|&(state, count)| std::iter::repeat_n(state, count as usize)).collect()
}

impl Pace {
    /// The steps up to and including the first that hits one of `hits` among `total`.
    #[inline]
    fn steps(self, hits: u128, total: u128, random: &mut Random) -> u128 {
        if self.timed { random.misses(hits, total).saturating_add(1) } else { 0 }
    }
}
