//! The Markov chain: the configuration graph with its rates, and what the measures see in it.

use std::collections::BTreeMap;

use dashu::rational::RBig;
use fixedbitset::FixedBitSet;

use super::number::{Number, Rounded};
use super::rates::Rates;
use crate::explore::{Graph, Id};

/// The start is configuration 0. Measures are numbered in the order in which they were given.
pub struct Chain {
    pub(super) graph: Graph,
    /// One for each edge.
    pub(super) rates: Rates,
    /// The numbers of permitted interactions, if steps are counted. Only on a grid do they vary,
    /// so elsewhere there is just one.
    pub(super) permitted: Rates,
    pub(super) on_grid: bool,
    /// For each distinct formula, the configurations in which it is true.
    pub(super) marks: Vec<FixedBitSet>,
    pub(super) readings: Vec<Reading>,
}

/// What one measure reads. Formulas are given by their place in `marks`.
pub(super) struct Reading {
    pub(super) target: usize,
    pub(super) during: Option<usize>,
    pub(super) values: Vec<(Id, i64)>,
}

impl Chain {
    /// The number of configurations.
    pub fn len(&self) -> usize {
        self.graph.found
    }

    /// The configurations in which a measure's `eventually`, `until` or `when` formula is true.
    pub fn target(&self, measure: usize) -> &FixedBitSet {
        &self.marks[self.readings[measure].target]
    }

    /// Those in which its `while` formula is true, if it has one.
    pub fn during(&self, measure: usize) -> Option<&FixedBitSet> {
        self.readings[measure].during.map(|formula| &self.marks[formula])
    }

    /// For `expected VALUE when P`: each target, in order, with its value.
    pub fn values(&self, measure: usize) -> &[(Id, i64)] {
        &self.readings[measure].values
    }

    /// Where one step of the scheduler leads, and with what chance. It needs [`Options::whole`].
    pub fn steps(&self, id: Id) -> Vec<(Id, RBig)> {
        let (mut chances, mut stay) = (BTreeMap::<Id, RBig>::new(), RBig::ONE);
        for (next, rate) in self.leaving::<RBig>(id) {
            let chance = rate.value / self.permitted::<RBig>(id).value;
            stay -= &chance;
            *chances.entry(next).or_default() += chance;
        }
        chances.extend((!stay.is_zero()).then_some((id, stay)));
        chances.into_iter().collect()
    }

    /// The edges to other configurations, with their rates. A successor may come more than once.
    #[inline]
    pub(super) fn leaving<N: Number>(&self, id: Id) -> impl Iterator<Item = (Id, Rounded<N>)> {
        let edges = self.graph.successors(id).iter().zip(self.graph.span(id));
        edges.filter(move |&(&next, _)| next != id).map(|(&next, at)| (next, self.rates.get(at)))
    }

    #[inline]
    pub(super) fn permitted<N: Number>(&self, id: Id) -> Rounded<N> {
        self.permitted.get(if self.on_grid { id as usize } else { 0 })
    }

    /// The measures, in groups that have one target.
    pub(super) fn groups(&self) -> impl Iterator<Item = Vec<usize>> {
        let with = |target| {
            (0..self.readings.len()).filter(|&at| self.readings[at].target == target).collect()
        };
        (0..self.marks.len()).map(with).filter(|group: &Vec<usize>| !group.is_empty())
    }

    pub fn bytes(&self) -> u64 {
        let marks = self.marks.iter().map(|marks| marks.len() / 8);
        let values = self.readings.iter().map(|reading| size_of_val(&reading.values[..]));
        let lists = marks.chain(values).sum::<usize>() as u64;
        self.graph.bytes() + self.rates.bytes() + self.permitted.bytes() + lists
    }
}
