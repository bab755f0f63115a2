//! The rules of a population protocol at one n, spelt out for each pair of states.

use std::collections::{BTreeMap, BTreeSet};

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use crate::budget::Budget;
use crate::error::Result;
use crate::explore::{self, Stop};
use crate::ir::{Fault, Instance, Interaction, Outcome, Value};

/// The effective meetings, each with its results. Without `ordered`, the lesser state is first.
pub(super) type Meetings = BTreeMap<[Value; 2], Vec<Outcome>>;

/// With fields, the states that the rules can make are tried pair by pair up to this many.
const MOST_IN_CLOSURE: usize = 300;

/// At least the meetings that can happen from a start in the `initial` states. The inner error is
/// a search that ended early.
pub(super) fn meetings(
    instance: &Instance,
    initial: &BTreeSet<Value>,
    budget: &Budget,
) -> Result<Result<Meetings, Stop>> {
    let mut table = Table { instance, sides: BTreeMap::new(), meetings: Meetings::new() };
    if table.close(initial, budget).is_some() {
        return Ok(Ok(table.meetings));
    }
    let (coverage, stop) = explore::reachable(instance, budget)?;
    if let Some(stop) = stop {
        return Ok(Err(stop));
    }
    table.meetings.clear();
    for (states, ..) in &coverage.interactions {
        table.meet(states.each_ref()).expect("the search met no fault here");
    }
    Ok(Ok(table.meetings))
}

struct Table<'a> {
    instance: &'a Instance,
    /// For each state, the rules whose first side it may match, and those whose second.
    sides: BTreeMap<Value, [FixedBitSet; 2]>,
    meetings: Meetings,
}

impl Table<'_> {
    /// Adds the meetings of all states that the rules can make, as if there were nodes enough. That
    /// takes no longer at a large n. It fails if the states are too many, if time is up, or if a
    /// meeting is at fault, which may be one that never happens.
    fn close(&mut self, initial: &BTreeSet<Value>, budget: &Budget) -> Option<()> {
        let (mut seen, mut pending, mut done) = (initial.clone(), initial.clone(), Vec::new());
        while let Some(state) = pending.pop_first() {
            budget.poll().ok()?;
            done.push(state.clone());
            for other in &done {
                for states in [[&state, other], [other, &state]] {
                    let results = self.meet(states).ok()?;
                    pending
                        .extend(results.into_iter().filter(|result| seen.insert(result.clone())));
                }
            }
            if seen.len() > MOST_IN_CLOSURE && self.instance.protocol.has_fields() {
                return None;
            }
        }
        Some(())
    }

    /// Adds a meeting if it is effective, and returns the states that it can make.
    fn meet(&mut self, mut states: [&Value; 2]) -> Result<Vec<Value>, Fault> {
        let (instance, ordered) = (self.instance, self.instance.protocol.model.is_ordered());
        if !ordered {
            states.sort();
        }
        for state in states {
            let rules = 0..instance.protocol.rules.len();
            let on = |side| {
                rules.clone().filter(|&r| instance.may_match(r, side, state, None)).collect()
            };
            self.sides.entry(state.clone()).or_insert_with(|| [0, 1].map(on));
        }
        let [a, b] = states.map(|state| &self.sides[state]);
        let straight = a[0].intersection(&b[1]).map(|rule| (rule, false));
        let swapped = a[1].intersection(&b[0]).filter(|_| !ordered).map(|rule| (rule, true));
        let interaction = Interaction { states, ports: None, bond: false };
        let outcomes = instance.unvetted(&interaction, straight.merge(swapped))?;
        instance.vet(&interaction, &outcomes)?;
        let results = outcomes.iter().flat_map(|outcome| outcome.states.clone()).collect();
        if outcomes.iter().any(|outcome| outcome.is_effective(&interaction)) {
            self.meetings.insert(states.map(Value::clone), outcomes);
        }
        Ok(results)
    }
}
