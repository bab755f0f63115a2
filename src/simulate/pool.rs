//! Spreading runs over the threads, and handing on their outcomes in order.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::outcome::{End, Outcome};
use super::plan::Plan;
use super::run::{Bench, Run};
use crate::budget::{Budget, Limit};
use crate::error::{Error, Result};

/// A thread takes as many runs at a time as last about this long.
const SHIFT: Duration = Duration::from_micros(500);

type Sink<'s> = dyn FnMut(Outcome) -> Result<bool> + Send + 's;

struct Pool<'p, 'a> {
    plan: &'a Plan<'a>,
    number: &'p (dyn Fn(u64) -> u64 + Sync),
    budget: &'p Budget,
    /// Set once no further outcome is wanted.
    closed: AtomicBool,
    desk: Mutex<Desk<'p>>,
}

struct Desk<'p> {
    unclaimed: Range<u64>,
    /// The first run that has not been handed on.
    due: u64,
    /// Finished shifts by their first run, each with its end.
    waiting: BTreeMap<u64, (u64, Vec<Result<Outcome>>)>,
    sink: &'p mut Sink<'p>,
    cut_short: bool,
    error: Option<Error>,
}

/// Makes the runs `number(0)` to `number(count - 1)`, and gives their outcomes to `sink` in that
/// order for as long as it returns true. If the budget runs out, every run that was begun still
/// has an outcome, since leaving out the slow ones would bias the rest.
pub fn run_all<'a>(
    plan: &'a Plan<'a>,
    count: u64,
    number: impl Fn(u64) -> u64 + Sync,
    budget: &Budget,
    mut sink: impl FnMut(Outcome) -> Result<bool> + Send,
) -> Result<Option<Limit>> {
    let threads = plan.runs_that_fit(budget)?.min(count).min(rayon::current_num_threads() as u64);
    budget.begin(format!("{}: simulating", plan.instance.label()), "runs", Some(count));
    let (unclaimed, waiting) = (0..count, BTreeMap::new());
    let desk = Desk { unclaimed, due: 0, waiting, sink: &mut sink, cut_short: false, error: None };
    let pool = Pool { plan, number: &number, budget, closed: false.into(), desk: Mutex::new(desk) };
    (0..threads as usize).into_par_iter().with_max_len(1).for_each(|_| pool.work());
    let desk = pool.desk.into_inner().unwrap_or_else(PoisonError::into_inner);
    let short = desk.cut_short || (desk.due < count && !pool.closed.into_inner());
    desk.error.map_or(Ok(budget.poll().err().filter(|_| short)), Err)
}

impl<'p> Pool<'p, '_> {
    fn desk(&self) -> MutexGuard<'_, Desk<'p>> {
        self.desk.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn should_stop(&self) -> bool {
        self.closed.load(Relaxed) || self.budget.poll().is_err()
    }

    fn work(&self) {
        let (mut bench, mut size) = (Bench::new(self.plan), 1);
        while !self.should_stop() {
            let shift = {
                let unclaimed = &mut self.desk().unclaimed;
                let end = unclaimed.end.min(unclaimed.start.saturating_add(size));
                std::mem::replace(&mut unclaimed.start, end)..end
            };
            if shift.is_empty() {
                return;
            }
            let started = Instant::now();
            let outcomes = shift.clone().map(|at| {
                let mut run = Run::new(self.plan, &mut bench, (self.number)(at), false)?;
                run.finish(&mut |_| self.should_stop())
            });
            let outcomes = outcomes.collect();
            size = if started.elapsed() < SHIFT { 2 * size } else { size.div_ceil(2) };
            self.budget.advance(shift.end - shift.start);
            self.hand_in(shift, outcomes);
        }
    }

    fn hand_in(&self, shift: Range<u64>, outcomes: Vec<Result<Outcome>>) {
        let desk = &mut *self.desk();
        desk.waiting.insert(shift.start, (shift.end, outcomes));
        while let Some((end, outcomes)) = desk.waiting.remove(&desk.due) {
            desk.due = end;
            for outcome in outcomes.into_iter().take_while(|_| !self.closed.load(Relaxed)) {
                desk.cut_short |= outcome.as_ref().is_ok_and(|outcome| outcome.end == End::Stopped);
                let more = outcome.and_then(&mut *desk.sink);
                self.closed.store(more != Ok(true), Relaxed);
                desk.error = more.err();
            }
        }
    }
}
