//! The Markov chain: the configuration graph with its rates, and what the measures see in it.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use dashu::rational::RBig;
use fixedbitset::FixedBitSet;
use smallvec::SmallVec;

use super::number::{Number, Rounded};
use super::rates::Rates;
use crate::budget::{Budget, Limit};
use crate::error::Result;
use crate::explore::{Explorer, Graph, Id, Observer, Stop};
use crate::ir::{Expr, Instance, MeasureKind, Span};
use crate::solution::{self, Chemistry, Rate, Reactor};

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// Merge the configurations that differ only in orientations that cannot matter.
    pub reduce: bool,
    /// Go on from configurations that are targets of every measure, and count ineffective steps
    /// even if no measure does.
    pub whole: bool,
}

/// Why there is no chain.
#[derive(Clone, Debug)]
pub struct Unfinished {
    pub stop: Stop,
    pub configurations: usize,
}

/// The start is configuration 0. Measures are numbered in the order in which they were given.
pub struct Chain {
    pub(super) graph: Graph,
    /// One for each edge.
    rates: Rates,
    /// The numbers of permitted interactions, if steps are counted. Only on a grid do they vary,
    /// so elsewhere there is just one.
    permitted: Rates,
    on_grid: bool,
    /// For each distinct formula, the configurations in which it is true.
    marks: Vec<FixedBitSet>,
    readings: Vec<Reading>,
}

/// What one measure reads. Formulas are given by their place in `marks`.
struct Reading {
    target: usize,
    during: Option<usize>,
    values: Vec<(Id, i64)>,
}

struct Builder<'a> {
    instance: &'a Instance,
    measures: &'a [(&'a MeasureKind, Span)],
    formulas: Vec<(&'a Expr, Span)>,
    whole: bool,
    counts_steps: bool,
    chain: Chain,
}

#[derive(Default)]
struct Notes {
    rates: Rates,
    permitted: Rates,
    /// Formulas, each with a configuration in which it is true.
    marks: Vec<(usize, Id)>,
    /// Measures, each with a target and the value there.
    values: Vec<(usize, Id, i64)>,
}

impl Chain {
    /// Explores the chain from the one start. The outer error is bad input.
    pub fn build(
        instance: &Instance,
        measures: &[(&MeasureKind, Span)],
        Options { reduce, whole }: Options,
        budget: &Budget,
    ) -> Result<Result<Chain, Unfinished>> {
        instance.only_start("a Markov chain")?;
        let (mut formulas, mut readings) = (Vec::<(&Expr, Span)>::new(), Vec::new());
        for &(measure, span) in measures {
            let mut place = |formula| {
                formulas.iter().position(|&(other, _)| other == formula).unwrap_or_else(|| {
                    formulas.push((formula, span));
                    formulas.len() - 1
                })
            };
            let (target, during) = match measure {
                MeasureKind::Probability(when) | MeasureKind::Value { when, .. } => (when, None),
                MeasureKind::Steps { until, during } => (until, during.as_ref()),
            };
            let (target, during) = (place(target), during.map(place));
            readings.push(Reading { target, during, values: Vec::new() });
        }
        let chain = Chain {
            graph: Graph::default(),
            rates: Rates::default(),
            permitted: Rates::default(),
            on_grid: instance.protocol.model.is_grid(),
            marks: vec![FixedBitSet::new(); formulas.len()],
            readings,
        };
        let counts_steps =
            whole || measures.iter().any(|(kind, _)| matches!(kind, MeasureKind::Steps { .. }));
        let mut builder = Builder { instance, measures, formulas, whole, counts_steps, chain };
        let options = solution::Options { reduce, counts_steps, records: false };
        let chemistry = Chemistry::new(instance, options);
        let Explorer { graph, stop, .. } = Explorer::run(&chemistry, budget, &mut builder)?;

        let mut chain = builder.chain;
        let full = chain.rates.is_full() || chain.permitted.is_full();
        if let Some(stop) = stop.or(full.then_some(Stop::Limit(Limit::Capacity))) {
            return Ok(Err(Unfinished { stop, configurations: graph.found }));
        }
        chain.marks.iter_mut().for_each(|marks| marks.grow(graph.found));
        chain.graph = graph;
        Ok(Ok(chain))
    }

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

impl Observer for Builder<'_> {
    type Notes = Notes;

    fn visit(&self, id: Id, here: &mut Reactor<'_>, notes: &mut Notes) -> Result<bool> {
        let mut truths = SmallVec::<[bool; 16]>::new();
        for (at, &(formula, span)) in self.formulas.iter().enumerate() {
            truths.push(self.instance.holds(formula, span, here)?);
            notes.marks.extend(truths[at].then_some((at, id)));
        }
        let mut follows = self.whole;
        for (at, (reading, measure)) in self.chain.readings.iter().zip(self.measures).enumerate() {
            if !truths[reading.target] {
                follows = true;
            } else if let &(MeasureKind::Value { value, .. }, span) = measure {
                notes.values.push((at, id, self.instance.number(value, span, here)?));
            }
        }
        if self.counts_steps && (self.chain.on_grid || id == 0) {
            notes.permitted.push(Rate { ways: here.permitted()?, numer: 1, denom: 1 });
        }
        if follows {
            for transition in 0..here.transitions() {
                notes.rates.push(here.rate(transition)?);
            }
        }
        Ok(follows)
    }

    fn absorb(&mut self, notes: Notes) -> ControlFlow<()> {
        let chain = &mut self.chain;
        chain.rates.append(&notes.rates);
        chain.permitted.append(&notes.permitted);
        for (formula, id) in notes.marks {
            chain.marks[formula].grow_and_insert(id as usize);
        }
        for (measure, id, value) in notes.values {
            chain.readings[measure].values.push((id, value));
        }
        ControlFlow::Continue(())
    }

    fn bytes(&self, _: &Graph) -> u64 {
        self.chain.bytes()
    }
}
