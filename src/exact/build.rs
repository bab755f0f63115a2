//! Building the chain while the explorer searches the graph.

use std::ops::ControlFlow;

use fixedbitset::FixedBitSet;
use smallvec::SmallVec;

use super::chain::{Chain, Reading};
use super::rates::Rates;
use crate::budget::{Budget, Limit};
use crate::error::Result;
use crate::explore::{Explorer, Graph, Id, Observer, Stop};
use crate::ir::{Expr, Instance, MeasureKind, Span, View};
use crate::solution::{self, Chemistry, Mixture, Rate, Reactor, Stepper};

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// Forget the orientations that cannot matter, and pack states into words where they fit.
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

/// What the chain needs to know about the configuration that a stepper holds.
trait Site: View {
    fn rate(&self, transition: usize) -> Result<Rate>;

    fn permitted(&mut self) -> Result<u128>;

    /// A formula's value, if there is a faster way to it than the interpreter.
    fn shortcut(&mut self, _number: usize, _formula: &Expr) -> Option<i64> {
        None
    }
}

impl Site for Reactor<'_> {
    fn rate(&self, transition: usize) -> Result<Rate> {
        Reactor::rate(self, transition)
    }

    fn permitted(&mut self) -> Result<u128> {
        Reactor::permitted(self)
    }
}

impl Site for Mixture<'_> {
    #[inline]
    fn rate(&self, transition: usize) -> Result<Rate> {
        Ok(Mixture::rate(self, transition))
    }

    fn permitted(&mut self) -> Result<u128> {
        Ok(Mixture::permitted(self))
    }

    #[inline]
    fn shortcut(&mut self, number: usize, formula: &Expr) -> Option<i64> {
        self.evaluate(number, formula)
    }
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
        let (graph, stop) = match reduce && Mixture::suits(instance) {
            true => builder.explore::<Mixture<'_>>(&chemistry, budget)?,
            false => builder.explore::<Reactor<'_>>(&chemistry, budget)?,
        };

        let mut chain = builder.chain;
        let full = chain.rates.is_full() || chain.permitted.is_full();
        if let Some(stop) = stop.or(full.then_some(Stop::Limit(Limit::Capacity))) {
            return Ok(Err(Unfinished { stop, configurations: graph.found }));
        }
        chain.marks.iter_mut().for_each(|marks| marks.grow(graph.found));
        chain.graph = graph;
        Ok(Ok(chain))
    }
}

impl Builder<'_> {
    fn explore<'c, S: Stepper<'c> + Site>(
        &mut self,
        chemistry: &'c Chemistry<'c>,
        budget: &Budget,
    ) -> Result<(Graph, Option<Stop>)> {
        let Explorer { graph, stop, .. } = Explorer::<S>::run(chemistry, budget, self)?;
        Ok((graph, stop))
    }
}

impl<'c, S: Stepper<'c> + Site> Observer<S> for Builder<'_> {
    type Notes = Notes;

    fn visit(&self, id: Id, here: &mut S, notes: &mut Notes) -> Result<bool> {
        let mut truths = SmallVec::<[bool; 16]>::new();
        for (at, &(formula, span)) in self.formulas.iter().enumerate() {
            truths.push(match here.shortcut(at, formula) {
                Some(truth) => truth != 0,
                None => self.instance.holds(formula, span, here)?,
            });
            notes.marks.extend(truths[at].then_some((at, id)));
        }
        let mut follows = self.whole;
        for (at, (reading, measure)) in self.chain.readings.iter().zip(self.measures).enumerate() {
            if !truths[reading.target] {
                follows = true;
            } else if let &(MeasureKind::Value { value, .. }, span) = measure {
                let known = here.shortcut(self.formulas.len() + at, value);
                let value = known.map_or_else(|| self.instance.number(value, span, here), Ok)?;
                notes.values.push((at, id, value));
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
