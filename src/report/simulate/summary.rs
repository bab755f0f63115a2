//! The results of `simulate` as text.

use std::fmt::Write;

use itertools::Itertools;

use super::histogram::histogram;
use super::numbers::rounded;
use super::{Study, points};
use crate::error::Result;
use crate::report::check::{Steps, labels, trace_text};
use crate::report::sweep;
use crate::report::text::{BAD, GOOD, STRONG, UNSURE, columns, counted, grouped, paint};
use crate::simulate::{Estimate, Evidence, Finding, Simulated, Stop, Tested};

pub fn summary(study: &Study<'_>, histograms: bool) -> Result<String> {
    let paragraphs = [
        format!("{}, seed {}\n", paint(STRONG, &study.protocol.name), study.seed),
        measures(study),
        if histograms { spreads(study) } else { String::new() },
        sweep::growth_text(&points(study.results)).trim_start().to_owned(),
        properties(study),
        gaps(study.results),
        counterexamples(study.results)?,
        conclusion(study),
    ];
    Ok(paragraphs.iter().filter(|paragraph| !paragraph.is_empty()).join("\n"))
}

/// The finding that tells most: the smallest counterexample, or else the smallest witness.
pub fn headline(results: &[Simulated]) -> Option<(&Simulated, &Finding)> {
    let all = results.iter().flat_map(|one| one.findings.iter().map(move |found| (one, found)));
    let shown = all.filter(|(_, found)| found.runs > 0);
    shown.min_by_key(|(one, f)| (f.is_possibly, f.trace.is_none(), one.instance.n, f.shortest))
}

/// A table with some rows for each instance, which lead with its size and its parameters.
fn table(
    study: &Study<'_>,
    header: &[&str],
    rows: impl Fn(&Simulated) -> Vec<Vec<String>>,
) -> String {
    let params = study.protocol.params.iter().map(|param| &*param.name);
    let header = ["n"].into_iter().chain(params).chain(["runs"]).chain(header.iter().copied());
    let mut table = vec![header.map(|name| paint(STRONG, name)).collect_vec()];
    for one in study.results {
        let params = one.instance.params.iter().map(|value| study.protocol.show(value));
        let lead = [grouped(one.instance.n)].into_iter().chain(params).chain([grouped(one.runs)]);
        table.extend(rows(one).into_iter().map(|row| lead.clone().chain(row).collect()));
    }
    if table.len() > 1 { columns(&table, 2 + study.protocol.params.len()) } else { String::new() }
}

fn value_and_interval(estimate: &Estimate) -> [String; 2] {
    let written = |number| rounded(number, estimate.high - estimate.low);
    let Some(value) = estimate.value else {
        return [paint(UNSURE, "unknown"), String::new()];
    };
    [written(value), format!("{} to {}", written(estimate.low), written(estimate.high))]
}

fn measures(study: &Study<'_>) -> String {
    table(study, &["measure", "estimate", "95% interval"], |one| {
        let measures = study.protocol.measures.iter().zip(&one.measures);
        let rows = measures.map(|(measure, estimate)| {
            let remark = match estimate {
                Estimate { undecided: open @ 1.., .. } => {
                    paint(UNSURE, format!("{} undecided", grouped(*open)))
                }
                Estimate { value: None, runs: 1.., .. } => "its `when` was never true".to_owned(),
                Estimate { value: Some(f64::INFINITY), runs, reached, .. } => {
                    format!("{} never got there", counted(runs - reached, "run"))
                }
                _ => String::new(),
            };
            let [value, interval] = value_and_interval(estimate);
            vec![measure.name.clone(), value, interval, remark]
        });
        rows.collect()
    })
}

fn spreads(study: &Study<'_>) -> String {
    let mut spreads = Vec::new();
    for one in study.results {
        for (measure, Estimate { readings, .. }) in
            study.protocol.measures.iter().zip(&one.measures)
        {
            if !readings.is_empty() {
                let (name, at) = (paint(STRONG, &measure.name), one.instance.label());
                let runs = counted(readings.len() as u64, "run");
                spreads.push(format!("{name} at {at}, in {runs}:\n{}", histogram(readings)));
            }
        }
    }
    spreads.join("\n")
}

fn properties(study: &Study<'_>) -> String {
    let mut text = table(study, &["property", "finding"], |one| {
        let findings = one.findings.iter().map(|found| vec![found.name.clone(), finding(found)]);
        let claims = study.protocol.claims.iter().zip(&one.claims);
        findings
            .chain(claims.map(|(claim, tested)| vec![claim.name.clone(), test(tested)]))
            .collect()
    });
    if !study.protocol.claims.is_empty() {
        let _ = writeln!(text, "Each bound is tested at an error rate of {}.", study.error_rate);
    }
    text
}

fn finding(finding: &Finding) -> String {
    match (finding.runs, finding.is_possibly) {
        (0, true) => "no run is a witness".to_owned(),
        (0, false) => "no run violates it".to_owned(),
        (runs, true) => format!("{} in {}", paint(GOOD, "witnessed"), counted(runs, "run")),
        (runs, false) => format!("{} in {}", paint(BAD, "violated"), counted(runs, "run")),
    }
}

fn test(tested: &Tested) -> String {
    let after = counted(tested.decided_after.unwrap_or(0), "run");
    let word = match (tested.evidence, tested.runs_needed) {
        (Evidence::Supported, _) => format!("{} after {after}", paint(GOOD, "supported")),
        (Evidence::Refuted, _) => format!("{} after {after}", paint(BAD, "violated")),
        (Evidence::Inconclusive, _) if tested.estimate.low == tested.estimate.high => paint(
            UNSURE,
            "inconclusive, as runs that all give one value cannot rule out a rare one",
        ),
        (Evidence::Inconclusive, _) => paint(UNSURE, "inconclusive"),
        (Evidence::TooSmall, Some(runs)) => {
            paint(UNSURE, format!("too small to confirm in under {}", counted(runs, "run")))
        }
        (Evidence::TooSmall, None) => paint(UNSURE, "too small for sampling to confirm"),
    };
    let [value, _] = value_and_interval(&tested.estimate);
    format!("{word}; estimate {value}, bound {}", rounded(tested.bound, 0.0))
}

/// Why some runs were not followed to their end.
fn gaps(results: &[Simulated]) -> String {
    let mut text = String::new();
    let mut count = |runs: &dyn Fn(&Simulated) -> u64, what: &str| {
        let at = labels(results.iter().filter(|one| runs(one) > 0).map(|one| &one.instance));
        if !at.is_empty() {
            let _ = writeln!(
                text,
                "At {at}, {} {what}.",
                counted(results.iter().map(runs).sum(), "run")
            );
        }
    };
    count(&|one| one.cut_off, "reached --max-steps");
    count(&|one| one.given_up, "seemed endless; --max-steps sets how far a run is followed");
    let unfinished = |one: &Simulated| match one.instance.protocol.properties.is_empty() {
        true => 0,
        false => one.runs - one.finished - one.cut_off - one.given_up,
    };
    count(&unfinished, "ended before a terminal class, which some properties need");
    for (stop, stopped) in &results.iter().chunk_by(|one| one.stop) {
        let why = match stop {
            Some(Stop::Limit(limit)) => limit.to_string(),
            Some(Stop::Endless) => "too many runs seemed endless".to_owned(),
            None => continue,
        };
        let _ = writeln!(text, "Stopped at {}: {why}.", labels(stopped.map(|one| &one.instance)));
    }
    text
}

/// The smallest counterexample to each property.
fn counterexamples(results: &[Simulated]) -> Result<String> {
    let mut texts = Vec::new();
    for at in 0..results.first().map_or(0, |first| first.findings.len()) {
        let violated = results.iter().filter(|one| one.findings[at].is_violated());
        let Some(one) = violated.min_by_key(|one| (one.instance.n, one.findings[at].shortest))
        else {
            continue;
        };
        let Finding { name, shortest, trace, .. } = &one.findings[at];
        texts.push(match trace {
            Some(trace) => trace_text(&one.instance, trace, Steps::Abridged)?,
            None => format!(
                "{} is {} at {}.\nThe counterexample has {}, and is not shown.\n",
                paint(STRONG, name),
                paint(BAD, "violated"),
                one.instance.label(),
                counted(shortest.map_or(0, |(steps, _)| steps), "step"),
            ),
        });
    }
    Ok(texts.join("\n"))
}

fn conclusion(study: &Study<'_>) -> String {
    let claims = |wanted: &[Evidence]| {
        let all =
            study.results.iter().flat_map(|one| study.protocol.claims.iter().zip(&one.claims));
        all.filter(|(_, tested)| wanted.contains(&tested.evidence))
            .map(|(c, _)| &c.name)
            .collect_vec()
    };
    let findings = || study.results.iter().flat_map(|one| &one.findings);
    let violated = findings().filter(|found| found.is_violated()).map(|found| &found.name);
    let violated = violated.chain(claims(&[Evidence::Refuted])).unique().join(", ");
    let open =
        claims(&[Evidence::Inconclusive, Evidence::TooSmall]).into_iter().unique().join(", ");
    let measured = !study.protocol.measures.is_empty() || !study.protocol.claims.is_empty();
    let line = match () {
        () if !violated.is_empty() => paint(BAD, format!("Violated: {violated}.")),
        () if !open.is_empty() => paint(UNSURE, format!("Undecided: {open}.")),
        () if measured && study.results.iter().any(Simulated::is_undecided) => {
            paint(UNSURE, "Some runs or values are missing.")
        }
        () if findings().next().is_none() && study.protocol.claims.is_empty() => {
            return String::new();
        }
        () => "No run shows a violation. That is a sample, and proves nothing.".to_owned(),
    };
    line + "\n"
}
