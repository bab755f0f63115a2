//! A population protocol as a model in PRISM's language, with one counter for each state.
//!
//! The model has a single command, whose branches are the results of all the ways to pick a pair.
//! PRISM would choose uniformly among several enabled commands, which the scheduler does not.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use itertools::Itertools;

use super::formula::{Translator, joined};
use super::meetings::{Meetings, meetings};
use super::queries::{Names, Queries, Query};
use crate::budget::Budget;
use crate::error::{Diagnostic, Error, Result};
use crate::explore::Stop;
use crate::ir::{Group, Instance, MeasureKind, Starts, Value};

/// The model, and the queries that its language cannot express. The inner error is a search that
/// ended early.
pub fn prism(
    instance: &Instance,
    queries: &Queries,
    budget: &Budget,
) -> Result<Result<(String, Vec<String>), Stop>> {
    let (protocol, n) = (&instance.protocol, instance.n);
    if protocol.model.has_bonds() {
        let refusal = Diagnostic::new("only a population protocol can be written as a PRISM model");
        return Err(refusal.help("`--to explicit` writes the chain of any model for PRISM").into());
    }
    if i32::try_from(n).is_err() {
        return Err(Error::new(format!("PRISM counts in 32 bits, which n = {n} exceeds")));
    }
    let starts = instance.start_family()?;
    let mut states: BTreeSet<Value> =
        fixed(&starts).into_keys().chain(starts.shared.clone()).collect();
    let meetings = match meetings(instance, &states, budget)? {
        Ok(meetings) => meetings,
        Err(stop) => return Ok(Err(stop)),
    };
    states.extend(meetings.values().flatten().flat_map(|outcome| outcome.states.clone()));
    let mut names = Names::new();
    let counter = |state: Value| {
        let name = names.fresh(&format!("count_{}", protocol.show(&state)));
        (state, name)
    };
    let counters = states.into_iter().map(counter).collect_vec();
    let model = Model { instance, counters: &counters, meetings };

    let (mut text, mut left_out) = (model.formulas() + &model.module(&starts), Vec::new());
    let mut head = format!("// {} at {}\n", protocol.name, instance.label());
    for query in &queries.all {
        match model.query(query) {
            Some(declarations) => {
                head.extend(query.comment());
                text += &declarations;
            }
            None => left_out.push(query.name.clone()),
        }
    }
    Ok(Ok((head + &text, left_out)))
}

/// How many nodes start in each state, apart from those that `any` shares out.
fn fixed(starts: &Starts) -> BTreeMap<Value, u64> {
    let mut counts = BTreeMap::new();
    for group in starts.with(&[]).groups {
        if let Group::Lone(state, count) = group {
            *counts.entry(state).or_default() += count;
        }
    }
    counts
}

struct Model<'a> {
    instance: &'a Instance,
    /// In the order of the states.
    counters: &'a [(Value, String)],
    meetings: Meetings,
}

impl Model<'_> {
    fn counter(&self, state: &Value) -> &str {
        &self.counters[self.counters.partition_point(|(other, _)| other < state)].1
    }

    /// Pairs are counted as doubles, whose whole numbers go further than PRISM's own.
    fn formulas(&self) -> String {
        let mut text = format!(
            "dtmc\n\nconst int n = {};\nconst double pairs = 1.0 * n * (n - 1);\n\n\
             // The ordered pairs of nodes for which a rule has an effect.\n",
            self.instance.n
        );
        let either_way = if self.instance.protocol.model.is_ordered() { "1.0" } else { "2.0" };
        for (at, states) in self.meetings.keys().enumerate() {
            let _ = match states.each_ref().map(|state| self.counter(state)) {
                [a, b] if a == b => writeln!(text, "formula meet{at} = 1.0 * {a} * ({a} - 1);"),
                [a, b] => writeln!(text, "formula meet{at} = {either_way} * {a} * {b};"),
            };
        }
        let all = joined((0..self.meetings.len()).map(|at| format!("meet{at}")), "+", "0");
        format!("{text}formula effective = {all};\nformula silent = effective = 0;\n")
    }

    fn module(&self, starts: &Starts) -> String {
        let (fixed, mut text) = (fixed(starts), "\nmodule population\n".to_owned());
        let at_start = |state: &Value| fixed.get(state).copied().unwrap_or(0);
        for (state, counter) in self.counters {
            let init = starts.shared.is_empty().then(|| format!(" init {}", at_start(state)));
            let (init, state) = (init.unwrap_or_default(), self.instance.protocol.show(state));
            let _ = writeln!(text, "    {counter} : [0..n]{init}; // {state}");
        }
        text += "\n    [] silent -> true;\n    [] !silent ->\n";
        for (at, (states, outcomes)) in self.meetings.iter().enumerate() {
            let total: u64 = outcomes.iter().map(|outcome| outcome.weight).sum();
            let mut updates = BTreeMap::<String, u64>::new();
            for outcome in outcomes {
                *updates.entry(self.update(states, &outcome.states)).or_default() += outcome.weight;
            }
            for (update, weight) in updates {
                let share = (weight < total).then(|| format!(" * {weight}.0 / {total}.0"));
                let _ = writeln!(
                    text,
                    "        meet{at} / pairs{} : {update} +",
                    share.unwrap_or_default()
                );
            }
        }
        text += "        (pairs - effective) / pairs : true;\nendmodule\n";
        if !starts.shared.is_empty() {
            let bounds = self.counters.iter().map(|(state, counter)| {
                let sign = if starts.shared.contains(state) { ">=" } else { "=" };
                format!("{counter} {sign} {}", at_start(state))
            });
            let total = self.counters.iter().map(|(_, counter)| counter).join(" + ");
            let _ = writeln!(text, "\ninit\n    {total} = n & {}\nendinit", bounds.format(" & "));
        }
        text
    }

    /// A branch that would leave a counter's range has no chance, but PRISM still looks at it.
    fn update(&self, before: &[Value; 2], after: &[Value; 2]) -> String {
        let mut changes = BTreeMap::<&str, i32>::new();
        for (state, change) in before.iter().map(|s| (s, -1)).chain(after.iter().map(|s| (s, 1))) {
            *changes.entry(self.counter(state)).or_default() += change;
        }
        let mut parts = changes.into_iter().filter_map(|(counter, change)| match change {
            0 => None,
            1.. => Some(format!("({counter}' = min(n, {counter} + {change}))")),
            _ => Some(format!("({counter}' = max(0, {counter} - {}))", -change)),
        });
        Some(parts.join(" & ")).filter(|text| !text.is_empty()).unwrap_or("true".to_owned())
    }

    /// The label of a query, and its rewards if it has any.
    fn query(&self, query: &Query) -> Option<String> {
        let translator = Translator { instance: self.instance, counters: self.counters };
        let (name, target) = (&query.name, translator.text(query.target())?);
        let reward = match &query.measure {
            MeasureKind::Probability(_) => None,
            MeasureKind::Steps { during: None, .. } => Some("true : 1".to_owned()),
            MeasureKind::Steps { during: Some(during), .. } => {
                Some(format!("{} : 1", translator.text(during)?))
            }
            MeasureKind::Value { value, .. } => {
                Some(format!("{target} : {}", translator.text(value)?))
            }
        };
        let rewards =
            reward.map(|reward| format!("rewards \"{name}\"\n    {reward};\nendrewards\n"));
        Some(format!("\nlabel \"{name}\" = {target};\n{}", rewards.unwrap_or_default()))
    }
}
