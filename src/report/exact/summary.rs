//! The results of `exact` as text: one table, and what it cannot hold.

use std::fmt::Write;

use itertools::Itertools;

use super::decimal::{at_most, decimal, relative_error, shown};
use super::points;
use crate::error::Result;
use crate::exact::{Answer, Solved};
use crate::explore::Verdict;
use crate::ir::Protocol;
use crate::report::check::{Steps, labels, trace_text, verdict_word};
use crate::report::sweep;
use crate::report::text::{BAD, GOOD, STRONG, UNSURE, columns, grouped, paint};

const DIGITS: usize = 10;

/// With `fractions`, the values that are known exactly follow the table.
pub fn summary(protocol: &Protocol, results: &[Solved], fractions: bool) -> Result<String> {
    let paragraphs = [
        format!("{}\n", paint(STRONG, &protocol.name)),
        table(protocol, results),
        if fractions { listed_fractions(results) } else { String::new() },
        precision(results),
        sweep::growth_text(&points(results, false)).trim_start().to_owned(),
        gaps(results),
        violations(protocol, results)?,
        conclusion(results),
    ];
    Ok(paragraphs.iter().filter(|paragraph| !paragraph.is_empty()).join("\n"))
}

fn written(answer: &Answer) -> String {
    match answer {
        Answer::Finite(found) => shown(found, DIGITS),
        Answer::Infinite => "inf".to_owned(),
        Answer::Undefined => paint(UNSURE, "undefined"),
        Answer::Unknown => paint(UNSURE, "unknown"),
    }
}

/// The measures and then the claims, by name.
fn answers(solved: &Solved) -> impl Iterator<Item = (&str, &Answer)> {
    let measures = solved.measures.iter().map(|measure| (&*measure.name, &measure.answer));
    measures.chain(solved.claims.iter().map(|claim| (&*claim.name, &claim.answer)))
}

fn table(protocol: &Protocol, results: &[Solved]) -> String {
    let params = protocol.params.iter().map(|param| &*param.name);
    let names = results.iter().take(1).flat_map(answers).map(|(name, _)| name);
    let header = ["n"].into_iter().chain(params).chain(["configurations"]).chain(names);
    let mut rows = vec![header.map(|name| paint(STRONG, name)).collect_vec()];
    for solved in results {
        let unsolved = answers(solved).all(|(_, answer)| *answer == Answer::Unknown);
        let at_least = if unsolved { "≥ " } else { "" };
        let mut row = vec![grouped(solved.instance.n)];
        row.extend(solved.instance.params.iter().map(|value| protocol.show(value)));
        row.push(format!("{at_least}{}", grouped(solved.configurations as u64)));
        row.extend(solved.measures.iter().map(|measure| written(&measure.answer)));
        row.extend(solved.claims.iter().map(|claim| verdict_word(claim.verdict)));
        rows.push(row);
    }
    columns(&rows, 2 + protocol.params.len())
}

fn listed_fractions(results: &[Solved]) -> String {
    let mut text = String::new();
    for solved in results {
        let fractions = answers(solved).filter_map(|(name, answer)| match answer {
            Answer::Finite(found) => Some(vec![format!("  {name}"), found.exactly()?.to_string()]),
            _ => None,
        });
        let rows = fractions.collect_vec();
        if !rows.is_empty() {
            let _ = write!(text, "At {}:\n{}", solved.instance.label(), columns(&rows, 0));
        }
    }
    text
}

fn precision(results: &[Solved]) -> String {
    let errors =
        results.iter().flat_map(|solved| &solved.measures).filter_map(|m| match &m.answer {
            Answer::Finite(found) => relative_error(found),
            _ => None,
        });
    match errors.max().filter(|worst| !worst.is_zero()) {
        Some(worst) => {
            format!(
                "Before rounding for the table, no relative error is above {}.\n",
                at_most(&worst)
            )
        }
        None => String::new(),
    }
}

/// Why some values are missing.
fn gaps(results: &[Solved]) -> String {
    let mut text = String::new();
    for (limit, stopped) in &results.iter().chunk_by(|solved| solved.limit) {
        if let Some(limit) = limit {
            let _ = writeln!(text, "Stopped at {}: {limit}.", labels(stopped.map(|s| &s.instance)));
        }
    }
    for (name, _) in results.iter().take(1).flat_map(answers) {
        let lacks = |solved: &&Solved| answers(solved).contains(&(name, &Answer::Undefined));
        let at = labels(results.iter().filter(lacks).map(|solved| &solved.instance));
        if !at.is_empty() {
            let _ = writeln!(text, "{name} has no value at {at}: its `when` is never true.");
        }
    }
    text
}

/// The first instance that violates each claim, and the first in which a field leaves its range.
fn violations(protocol: &Protocol, results: &[Solved]) -> Result<String> {
    let mut text = String::new();
    for (at, claim) in protocol.claims.iter().enumerate() {
        if let Some(solved) = results.iter().find(|s| s.claims[at].verdict == Verdict::Violated) {
            let _ = writeln!(
                text,
                "{} ({}) is {} at {}: the measure is {}, and the bound is {}.",
                paint(STRONG, &claim.name),
                protocol.excerpt(claim.span),
                verdict_word(Verdict::Violated),
                solved.instance.label(),
                written(&solved.claims[at].answer),
                decimal(&solved.claims[at].bound, DIGITS),
            );
        }
    }
    let ranges = results.iter().filter_map(|s| Some((&s.instance, s.out_of_range.as_ref()?)));
    if let Some((instance, finding)) = ranges.min_by_key(|(instance, _)| instance.n) {
        text += &match &finding.trace {
            Some(trace) => trace_text(instance, trace, Steps::Abridged)?,
            None => {
                format!("A field leaves its range at {}; `check` shows how.\n", instance.label())
            }
        };
    }
    Ok(text)
}

fn conclusion(results: &[Solved]) -> String {
    let claims = || results.iter().flat_map(|solved| &solved.claims);
    let with = |verdict| claims().filter(move |c| c.verdict == verdict).map(|claim| &claim.name);
    let ranges = results.iter().flat_map(|solved| &solved.out_of_range).map(|found| &found.name);
    let violated = with(Verdict::Violated).chain(ranges).unique().join(", ");
    let line = match with(Verdict::Unknown).unique().join(", ") {
        _ if !violated.is_empty() => paint(BAD, format!("Violated: {violated}.")),
        unknown if !unknown.is_empty() => paint(UNSURE, format!("Undecided: {unknown}.")),
        _ if results.iter().any(Solved::is_undecided) => paint(UNSURE, "Some values are missing."),
        _ if claims().next().is_some() => paint(GOOD, "Every bound holds at every size solved."),
        _ => return String::new(),
    };
    line + "\n"
}
