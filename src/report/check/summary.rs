//! The results of `check` as text: one table, the smallest counterexamples, and what was never met.

use std::fmt::Write;

use itertools::Itertools;

use super::trace::repeated_text;
use super::{Steps, trace_text};
use crate::error::Result;
use crate::explore::{Checked, Finding, Stop, Verdict};
use crate::ir::{Instance, Protocol, Span};
use crate::report::text::{BAD, GOOD, STRONG, UNSURE, columns, counted, grouped, paint};
use crate::solution::Coverage;
use crate::trace::Trace;

/// Beyond this many rows, the table lists only those that are not plain passes.
const MOST_ROWS: usize = 60;
const MOST_IDLE_RULES: usize = 20;

pub fn verdict_word(verdict: Verdict) -> String {
    match verdict {
        Verdict::Holds => paint(GOOD, "holds"),
        Verdict::Violated => paint(BAD, "violated"),
        Verdict::Unknown => paint(UNSURE, "unknown"),
    }
}

pub(super) fn idle_rules(protocol: &Protocol, met: &Coverage) -> impl Iterator<Item = Span> {
    let rules = || protocol.rules.iter().enumerate();
    // One line may stand for several rules, and is idle only if they all are.
    let fired: Vec<Span> =
        rules().filter(|(i, _)| met.rules.contains(*i)).map(|(_, r)| r.span).collect();
    rules().map(|(_, rule)| rule.span).filter(move |span| !fired.contains(span)).unique()
}

pub(super) fn unreached_states<'p>(
    protocol: &'p Protocol,
    met: &Coverage,
) -> impl Iterator<Item = &'p str> {
    let unreached =
        protocol.states().iter().filter(|&&state| !met.variants.contains(state as usize));
    unreached.map(|&state| protocol.variant(state).name.as_str())
}

/// The trace that tells most: the smallest counterexample, or else the smallest witness.
pub fn headline(results: &[Checked]) -> Option<(&Checked, &Finding)> {
    let all = results.iter().flat_map(|checked| checked.findings.iter().map(move |f| (checked, f)));
    smallest(all)
}

fn smallest<'r>(
    findings: impl Iterator<Item = (&'r Checked, &'r Finding)>,
) -> Option<(&'r Checked, &'r Finding)> {
    let traced = findings.filter(|(_, finding)| finding.trace.is_some());
    traced
        .min_by_key(|(checked, f)| (f.verdict != Verdict::Violated, checked.instance.n, f.prefix()))
}

pub fn summary(protocol: &Protocol, results: &[Checked]) -> Result<String> {
    let mut text = format!("{}\n\n{}", paint(STRONG, &protocol.name), table(protocol, results));
    for (why, stopped) in &results.iter().chunk_by(|checked| checked.stop.as_ref().map(stop_reason))
    {
        if let Some(why) = why {
            let _ = writeln!(text, "\nStopped at {}: {why}.", labels(stopped.map(|c| &c.instance)));
        }
    }
    let mut shown: Vec<(&str, &Trace)> = Vec::new();
    for index in 0..results.first().map_or(0, |first| first.findings.len()) {
        let findings = || results.iter().map(move |checked| (checked, &checked.findings[index]));
        let refuted =
            findings().filter(|(_, f)| f.verdict == Verdict::Violated && f.trace.is_none());
        if let (Some((_, finding)), false) =
            (refuted.clone().next(), protocol.properties.is_empty())
        {
            let (name, at) = (&finding.name, labels(refuted.map(|(c, _)| &c.instance)));
            let body = protocol.excerpt(protocol.properties[index].span);
            let heading =
                format!("{} is {} at {at}", paint(STRONG, name), verdict_word(finding.verdict));
            let _ = writeln!(text, "\n{heading}: no reachable configuration satisfies `{body}`.");
        } else if let Some((checked, finding)) = smallest(findings()) {
            let trace = finding.trace.as_ref().expect("only findings with traces are compared");
            let told = match shown.iter().find(|(_, other)| is_same_path(trace, other)) {
                Some((earlier, _)) => repeated_text(&checked.instance, trace, earlier)?,
                None => trace_text(&checked.instance, trace, Steps::Abridged)?,
            };
            let _ = write!(text, "\n{told}");
            shown.push((&finding.name, trace));
            if !finding.shortest && finding.verdict == Verdict::Violated {
                text += "The search was cut short, so there may be a shorter counterexample.\n";
            }
        }
    }
    Ok(text + &never_met(protocol, results) + &conclusion(protocol, results))
}

/// Whether both traces take the same steps and then end.
fn is_same_path(a: &Trace, b: &Trace) -> bool {
    [a, b].iter().all(|trace| trace.loop_start.is_none() && trace.rival.is_none())
        && (&a.params, &a.start, &a.steps) == (&b.params, &b.start, &b.steps)
}

pub fn stop_reason(stop: &Stop) -> String {
    match stop {
        Stop::Limit(limit) => limit.to_string(),
        Stop::OutOfRange { .. } => "a field leaves its range".to_owned(),
        Stop::Enough => "every property was decided".to_owned(),
    }
}

/// The first few instances, in words.
pub fn labels<'r>(instances: impl Iterator<Item = &'r Instance>) -> String {
    let labels = instances.map(Instance::label).collect_vec();
    match labels.len() {
        0..=4 => labels.join("; "),
        all => format!("{}; and {} more", labels[..3].join("; "), all - 3),
    }
}

fn table(protocol: &Protocol, results: &[Checked]) -> String {
    let params = protocol.params.iter().map(|param| &*param.name);
    let counts = ["n"].into_iter().chain(params).chain(["configurations", "terminal classes"]);
    let names = results.iter().take(1).flat_map(|first| &first.findings).map(|f| &*f.name);
    let mut rows = vec![counts.chain(names).map(|name| paint(STRONG, name)).collect_vec()];
    let is_plain = |c: &&Checked| c.findings.iter().all(|f| f.verdict == Verdict::Holds);
    let listed = results.iter().filter(|checked| results.len() <= MOST_ROWS || !is_plain(checked));
    for checked in listed {
        let at_least = if checked.stop.is_some() { "≥ " } else { "" };
        let count = |count: usize| format!("{at_least}{}", grouped(count as u64));
        let params = checked.instance.params.iter().map(|value| protocol.show(value));
        let row = [grouped(checked.instance.n)].into_iter().chain(params);
        let row =
            row.chain([checked.configurations, checked.terminal_classes.unwrap_or(0)].map(count));
        rows.push(row.chain(checked.findings.iter().map(|f| verdict_word(f.verdict))).collect());
    }
    let table =
        if rows.len() > 1 { columns(&rows, 3 + protocol.params.len()) } else { String::new() };
    if rows.len() > results.len() {
        return table;
    }
    let passed = || results.iter().filter(is_plain);
    let total = passed().map(|checked| checked.configurations as u64).sum();
    let instances = counted(
        passed().count() as u64,
        if rows.len() > 1 { "other instance" } else { "instance" },
    );
    format!(
        "{table}Nothing fails in {instances}, with {} in all.\n",
        counted(total, "configuration")
    )
}

/// Rules and states that no size reached. Only a complete search can tell.
pub fn never_met(protocol: &Protocol, results: &[Checked]) -> String {
    let mut text = String::new();
    if results.is_empty() || results.iter().any(|checked| checked.stop.is_some()) {
        return text;
    }
    let mut met = Coverage::default();
    results.iter().for_each(|checked| met.merge(checked.coverage.clone()));
    let idle = idle_rules(protocol, &met).collect_vec();
    if !idle.is_empty() {
        let _ = writeln!(text, "\n{} never fired:", counted(idle.len() as u64, "rule"));
        let row = |span: &Span| {
            let place = protocol.place(*span);
            vec![format!("  {}:{}", place.file, place.line), protocol.excerpt(*span)]
        };
        text += &columns(&idle.iter().take(MOST_IDLE_RULES).map(row).collect_vec(), 0);
        if idle.len() > MOST_IDLE_RULES {
            let _ =
                writeln!(text, "  and {} more, which --json lists", idle.len() - MOST_IDLE_RULES);
        }
    }
    let unreached = unreached_states(protocol, &met).collect_vec();
    if !unreached.is_empty() {
        let count = counted(unreached.len() as u64, "state");
        let _ = writeln!(text, "\n{count} never reached: {}", unreached.join(", "));
    }
    text
}

pub fn conclusion(protocol: &Protocol, results: &[Checked]) -> String {
    let with = |verdict| {
        let findings = results.iter().flat_map(|checked| &checked.findings);
        findings.filter(|finding| finding.verdict == verdict).map(|f| &f.name).unique().join(", ")
    };
    let line = match (with(Verdict::Violated), with(Verdict::Unknown)) {
        (violated, _) if !violated.is_empty() => paint(BAD, format!("Violated: {violated}.")),
        (_, unknown) if !unknown.is_empty() => paint(UNSURE, format!("Undecided: {unknown}.")),
        _ if results.iter().any(|checked| checked.stop.is_some()) => {
            paint(UNSURE, "Nothing is violated, but the search did not finish.")
        }
        _ if protocol.properties.is_empty() => paint(UNSURE, "There is no property to check."),
        _ => paint(GOOD, "Every property holds at every size checked."),
    };
    format!("\n{line}\n")
}
