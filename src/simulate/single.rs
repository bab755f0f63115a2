//! One run by itself: for `fairsol run`, or again, to write down a counterexample.

use std::time::Duration;

use super::circling::close_loop;
use super::outcome::{End, Outcome};
use super::plan::Plan;
use super::run::{Bench, Run};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::ir::{Instance, PropertyKind};
use crate::trace::{self, Shows, Trace, World};

/// After a time-out or Ctrl-C, a counterexample that was found may take this long to write down.
const GRACE: Duration = Duration::from_secs(2);

pub struct Execution<'a> {
    pub outcome: Outcome,
    /// Including the ineffective ones.
    pub steps: u128,
    pub effective: u64,
    pub last: World<'a>,
    /// If it was asked for, and is not too long. The replayer has accepted it.
    pub trace: Option<Trace>,
}

pub fn execute<'a>(plan: &'a Plan<'a>, recorded: bool, budget: &Budget) -> Result<Execution<'a>> {
    plan.runs_that_fit(budget)?;
    budget.begin(format!("{}: running", plan.instance.label()), "effective steps", None);
    let (mut bench, mut shown) = (Bench::new(plan), 0);
    let mut run = Run::new(plan, &mut bench, 0, recorded)?;
    let outcome = run.finish(&mut |effective| {
        budget.advance(effective - std::mem::replace(&mut shown, effective));
        budget.poll().is_err()
    })?;
    let last = run.scene(outcome.end == End::Silent).named();
    let trace = run.record.map(|record| replayed(plan.instance, record.trace)).transpose()?;
    Ok(Execution { outcome, steps: run.steps, effective: run.effective, last, trace })
}

/// The trace of a run that showed something of a property after so many effective steps.
pub(super) fn retrace<'a>(
    plan: &'a Plan<'a>,
    number: u64,
    property: usize,
    steps: u64,
    budget: &Budget,
) -> Result<Option<Trace>> {
    let budget =
        if budget.poll().is_err() { budget.renewed(GRACE) } else { budget.ending_in(None) };
    budget.begin(format!("{}: writing a run down", plan.instance.label()), "effective steps", None);
    let mut bench = Bench::new(plan);
    let mut run = Run::new(plan, &mut bench, number, true)?;
    let outcome = run.finish(&mut |effective| effective > steps || budget.poll().is_err())?;
    let Some(record) = run.record.filter(|_| outcome.shows.contains(&(property, steps))) else {
        return Ok(None);
    };
    let mut trace = record.trace;
    trace.steps.truncate(steps as usize);
    if let (at, Some(property)) = (property, plan.instance.protocol.properties.get(property)) {
        let finite = matches!(property.kind, PropertyKind::Always(_) | PropertyKind::Possibly(_));
        if !finite
            && outcome.end != End::Silent
            && close_loop(&mut trace, at, &run.judge)?.is_none()
        {
            return Ok(None);
        }
        if property.kind == PropertyKind::Decides {
            // One end in which some nodes accept and some do not is its own rival.
            trace.rival = Some(Box::new(trace.clone()));
        }
        trace.shows = match property.kind {
            PropertyKind::Possibly(_) => Shows::Witness { property: property.name.clone() },
            _ => Shows::Violation { property: property.name.clone() },
        };
    }
    replayed(plan.instance, trace).map(Some)
}

fn replayed(instance: &Instance, trace: Trace) -> Result<Trace> {
    match trace::replay(instance, &trace) {
        Ok(_) => Ok(trace),
        Err(why) => Err(Error::new(format!(
            "internal error: the replayer rejects a trace of the simulator (at {}): {why}",
            instance.label()
        ))),
    }
}
