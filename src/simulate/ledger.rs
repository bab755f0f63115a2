//! Adding up the outcomes of an instance's runs, in order.

use super::estimate::{Estimate, Sample};
use super::outcome::{End, Outcome};
use super::plan::Plan;
use super::sequential::{Evidence, Test, Tested};
use super::single::retrace;
use crate::budget::{Budget, Limit};
use crate::error::Result;
use crate::ir::{Instance, Property, PropertyKind};
use crate::trace::Trace;

/// After this many runs that seem endless, no more are started.
pub const MOST_GIVEN_UP: u64 = 4;

/// Why there are fewer runs than were asked for, with questions still open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Limit(Limit),
    Endless,
}

/// What the runs show of a property.
#[derive(Clone, Debug)]
pub struct Finding {
    pub name: String,
    /// Whether a run can only witness it, and not refute it.
    pub is_possibly: bool,
    /// The runs that refute or witness it.
    pub runs: u64,
    /// Of those, the one with the fewest effective steps: these, and its number.
    pub shortest: Option<(u64, u64)>,
    /// That run, unless it is too long.
    pub trace: Option<Trace>,
}

#[derive(Clone, Debug)]
pub struct Simulated {
    pub instance: Instance,
    pub runs: u64,
    /// The runs that were followed into a terminal class.
    pub finished: u64,
    /// The runs that were ended by `max_steps`, and for want of it.
    pub cut_off: u64,
    pub given_up: u64,
    pub stop: Option<Stop>,
    /// These two are in the order of the protocol's own.
    pub measures: Vec<Estimate>,
    pub claims: Vec<Tested>,
    /// One for each property, and then `in_range` if the protocol has fields.
    pub findings: Vec<Finding>,
}

pub struct Ledger<'a> {
    plan: &'a Plan<'a>,
    samples: Vec<Sample<'a>>,
    /// For each claim, its gauge and its test.
    tests: Vec<(usize, Test)>,
    so_far: Simulated,
}

impl Finding {
    pub fn is_violated(&self) -> bool {
        !self.is_possibly && self.runs > 0
    }
}

impl Simulated {
    pub fn is_violated(&self) -> bool {
        self.findings.iter().any(Finding::is_violated)
            || self.claims.iter().any(|claim| claim.evidence == Evidence::Refuted)
    }

    /// Whether something that sampling can settle is unsettled, or there is no such thing.
    pub fn is_undecided(&self) -> bool {
        self.stop.is_some()
            || (self.measures.is_empty() && self.claims.is_empty())
            || self.measures.iter().any(|measure| measure.undecided > 0 || measure.value.is_none())
            || self.claims.iter().any(|claim| claim.evidence != Evidence::Supported)
    }
}

impl<'a> Ledger<'a> {
    pub fn new(plan: &'a Plan<'a>, error_rate: f64) -> Result<Ledger<'a>> {
        let (instance, protocol) = (plan.instance, &plan.instance.protocol);
        let tests = protocol.claims.iter().map(|claim| {
            Ok((plan.gauge_of(&claim.measure), Test::new(instance, claim, error_rate)?))
        });
        let properties = protocol.properties.iter();
        let properties =
            properties.map(|p| (&*p.name, matches!(p.kind, PropertyKind::Possibly(_))));
        let in_range = protocol.has_fields().then_some((Property::IN_RANGE, false));
        let findings = properties.chain(in_range).map(|(name, is_possibly)| Finding {
            name: name.to_owned(),
            is_possibly,
            runs: 0,
            shortest: None,
            trace: None,
        });
        let so_far = Simulated {
            instance: instance.clone(),
            runs: 0,
            finished: 0,
            cut_off: 0,
            given_up: 0,
            stop: None,
            measures: Vec::new(),
            claims: Vec::new(),
            findings: findings.collect(),
        };
        let samples = plan.gauges.iter().map(|gauge| Sample::new(gauge.kind)).collect();
        Ok(Ledger { plan, samples, tests: tests.collect::<Result<_>>()?, so_far })
    }

    fn has_only_claims(&self) -> bool {
        let protocol = &self.plan.instance.protocol;
        protocol.measures.is_empty() && protocol.properties.is_empty() && !self.tests.is_empty()
    }

    /// The runs to make if the user does not say. Claims alone get more, if that can support one,
    /// since they stop when they have had enough.
    pub fn default_runs(&self) -> u64 {
        const MANY: u64 = 100_000;
        let within_reach = |(gauge, test): &(usize, Test)| {
            test.runs_needed(self.samples[*gauge].kind).is_some_and(|needed| needed <= MANY)
        };
        if self.has_only_claims() && self.tests.iter().any(within_reach) { MANY } else { 1000 }
    }

    /// Whether an outcome that was read from a file could be one of this instance's.
    pub fn admits(&self, outcome: &Outcome) -> bool {
        outcome.readings.len() == self.samples.len()
            && outcome.shows.iter().all(|&(property, _)| property < self.so_far.findings.len())
    }

    /// Enters the next run, and says whether more are wanted.
    pub fn enter(&mut self, outcome: &Outcome) -> bool {
        let so_far = &mut self.so_far;
        so_far.runs += 1;
        so_far.finished += u64::from(matches!(outcome.end, End::Silent | End::Circling));
        so_far.cut_off += u64::from(outcome.end == End::MaxSteps);
        so_far.given_up += u64::from(outcome.end == End::GivenUp);
        self.samples.iter_mut().zip(&outcome.readings).for_each(|(sample, r)| sample.add(*r));
        self.tests.iter_mut().for_each(|(gauge, test)| test.look(&self.samples[*gauge], false));
        for &(property, steps) in &outcome.shows {
            let (finding, this) = (&mut so_far.findings[property], (steps, outcome.run));
            finding.runs += 1;
            finding.shortest = Some(finding.shortest.map_or(this, |best| best.min(this)));
        }
        if so_far.given_up >= MOST_GIVEN_UP {
            so_far.stop = Some(Stop::Endless);
            return false;
        }
        !(self.has_only_claims() && self.tests.iter().all(|(_, test)| test.is_decided()))
    }

    /// The result, with the traces that have at most `longest` effective steps.
    pub fn close(
        mut self,
        limit: Option<Limit>,
        longest: u64,
        budget: &Budget,
    ) -> Result<Simulated> {
        let (plan, mut result) = (self.plan, self.so_far);
        result.stop = result.stop.or(limit.map(Stop::Limit));
        for measure in &plan.instance.protocol.measures {
            result.measures.push(self.samples[plan.gauge_of(&measure.kind)].estimate());
        }
        for (gauge, test) in &mut self.tests {
            test.look(&self.samples[*gauge], true);
            result.claims.push(test.result(&self.samples[*gauge]));
        }
        for (property, finding) in result.findings.iter_mut().enumerate() {
            if let Some((steps, run)) = finding.shortest.filter(|&(steps, _)| steps <= longest) {
                finding.trace = retrace(plan, run, property, steps, budget)?;
                let entry = finding.trace.as_ref().and_then(|trace| trace.loop_start);
                finding.shortest = Some((entry.map_or(steps, |entry| entry as u64), run));
            }
        }
        Ok(result)
    }
}
