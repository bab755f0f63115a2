//! Every measure and claim of an instance, from one chain.
//!
//! Floating point comes first. Fractions follow where they were asked for, and where a claim's
//! bound lies within the error.

use std::sync::Arc;

use dashu::rational::RBig;
use itertools::Itertools;

use super::answer::Answer;
use super::build::{Options, Unfinished};
use super::chain::Chain;
use super::flow;
use super::number::Meter;
use super::solved::Record;
use super::wide::Wide;
use crate::budget::{Budget, Limit};
use crate::error::Result;
use crate::explore::{self, Reductions, Stop, Verdict};
use crate::ir::{Instance, MeasureKind};
use crate::trace::Trace;

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub reduce: bool,
    pub fractions: bool,
}

pub fn solve(instance: &Instance, settings: Settings, budget: &Budget) -> Result<Record> {
    let protocol = &instance.protocol;
    let bounds: Vec<RBig> = protocol.claims.iter().map(|c| instance.bound(c)).try_collect()?;
    let asked = (protocol.measures.iter().map(|measure| (&measure.kind, measure.span)))
        .chain(protocol.claims.iter().map(|claim| (&claim.measure, claim.span)))
        .collect_vec();
    let wants_fraction = |at: usize, answer: &Answer| {
        let is_close = |claim: usize| {
            answer.compared(protocol.claims[claim].comparison, &bounds[claim]) == Verdict::Unknown
        };
        let claim = at.checked_sub(protocol.measures.len());
        answer.is_rounded() && (settings.fractions || claim.is_some_and(is_close))
    };

    let mut answers = vec![Answer::Unknown; asked.len()];
    let options = Options { reduce: settings.reduce, whole: false };
    let (configurations, stop) = match Chain::build(instance, &asked, options, budget)? {
        Err(Unfinished { stop, configurations }) => (configurations, Some(stop)),
        Ok(chain) => {
            let kinds = asked.iter().map(|&(kind, _)| kind).collect_vec();
            let work = Work { chain: &chain, kinds, label: instance.label(), budget };
            (chain.len(), work.answer(&mut answers, wants_fraction).err().map(Stop::Limit))
        }
    };
    let (limit, out_of_range) = match stop {
        Some(Stop::Limit(limit)) => (Some(limit), false),
        other => (None, other.is_some()),
    };
    let trace = if out_of_range { range_trace(instance, settings.reduce, budget)? } else { None };
    Ok(Record { configurations, limit, out_of_range, trace, answers })
}

struct Work<'a> {
    chain: &'a Chain,
    kinds: Vec<&'a MeasureKind>,
    label: String,
    budget: &'a Budget,
}

impl Work<'_> {
    /// After a limit, the answers that were found stand.
    fn answer(
        &self,
        answers: &mut [Answer],
        wants_fraction: impl Fn(usize, &Answer) -> bool,
    ) -> Result<(), Limit> {
        for group in self.chain.groups() {
            let found =
                flow::answers::<Wide>(self.chain, &self.named(&group), self.begin("solving"))?;
            group.iter().zip(found).for_each(|(&at, answer)| answers[at] = answer);
        }
        for mut group in self.chain.groups() {
            group.retain(|&at| wants_fraction(at, &answers[at]));
            if group.is_empty() {
                continue;
            }
            let meter = self.begin("solving with fractions");
            let found = flow::answers::<RBig>(self.chain, &self.named(&group), meter)?;
            for (at, answer) in group.into_iter().zip(found) {
                if let (Answer::Finite(rounded), Answer::Finite(truth)) = (&answers[at], &answer) {
                    let encloses = rounded.low <= truth.value && truth.value <= rounded.high;
                    assert!(encloses, "the error bound {rounded:?} misses {}", truth.value);
                }
                answers[at] = answer;
            }
        }
        Ok(())
    }

    fn named(&self, group: &[usize]) -> Vec<(usize, &MeasureKind)> {
        group.iter().map(|&at| (at, self.kinds[at])).collect()
    }

    fn begin(&self, phase: &str) -> Meter<'_> {
        let size = Some(self.chain.len() as u64);
        self.budget.begin(format!("{}: {phase}", self.label), "configurations", size);
        Meter::new(self.budget, self.chain.bytes())
    }
}

/// How a field leaves its range, unless a limit stops the search for that.
fn range_trace(instance: &Instance, reduce: bool, budget: &Budget) -> Result<Option<Trace>> {
    let mut bare = instance.clone();
    Arc::make_mut(&mut bare.protocol).properties.clear();
    // With shortcuts, a limit could leave a trace that is not the shortest.
    let reductions = Reductions { shortcuts: false, ..Reductions::all_or_none(reduce) };
    let mut checked = explore::check_and_survey(&bare, reductions, budget, |_| Ok(()))?;
    Ok(checked.findings.pop().and_then(|found| found.trace))
}
