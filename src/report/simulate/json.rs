//! The results of `simulate` as data: JSON, and the points of a sweep.

use serde_json::{Map, Value, json};

use super::Study;
use super::numbers::number;
use crate::explore::Verdict;
use crate::report::JSON_FORMAT;
use crate::report::sweep::{self, Point};
use crate::simulate::{Estimate, Evidence, Finding, Simulated, Stop, Tested};

pub fn json(study: &Study<'_>) -> Value {
    let results: Vec<Value> = study.results.iter().map(|one| result(study, one)).collect();
    json!({
        "format": JSON_FORMAT,
        "protocol": study.protocol.name,
        "seed": study.seed,
        "results": results,
        "growth": sweep::growth_json(&points(study.results)),
    })
}

fn result(study: &Study<'_>, simulated: &Simulated) -> Value {
    let claims = study.protocol.claims.iter().zip(&simulated.claims);
    let claims = claims.map(|(claim, tested)| (claim.name.clone(), test(tested, study.error_rate)));
    let findings = simulated.findings.iter().map(|found| (found.name.clone(), finding(found)));
    let measures = study.protocol.measures.iter().zip(&simulated.measures);
    let measures = measures.map(|(measure, found)| (measure.name.clone(), estimate(found)));
    let mut result = json!({
        "n": simulated.instance.n,
        "params": simulated.instance.params_json(),
        "complete": simulated.stop.is_none(),
        "runs": simulated.runs,
        "finished": simulated.finished,
        "properties": Map::from_iter(findings.chain(claims)),
        "measures": Map::from_iter(measures),
    });
    match simulated.stop {
        Some(Stop::Limit(limit)) => result["stopped"] = json!(limit),
        Some(Stop::Endless) => result["stopped"] = json!("endless"),
        None => {}
    }
    result
}

fn estimate(estimate: &Estimate) -> Value {
    json!({
        "value": estimate.value.map(number),
        "low": number(estimate.low),
        "high": number(estimate.high),
        "runs": estimate.runs,
        "reached": estimate.reached,
        "undecided": estimate.undecided,
    })
}

pub(super) fn verdict(violated: bool) -> Verdict {
    if violated { Verdict::Violated } else { Verdict::Unknown }
}

fn test(tested: &Tested, error_rate: f64) -> Value {
    let mut entry = estimate(&tested.estimate);
    entry["verdict"] = json!(verdict(tested.evidence == Evidence::Refuted));
    entry["evidence"] = json!(tested.evidence);
    entry["bound"] = number(tested.bound);
    entry["error_rate"] = json!(error_rate);
    entry["decided_after"] = json!(tested.decided_after);
    entry["runs_needed"] = json!(tested.runs_needed);
    entry
}

fn finding(finding: &Finding) -> Value {
    let mut entry = json!({"verdict": verdict(finding.is_violated())});
    let [runs, trace] = match finding.is_possibly {
        true => ["witnesses", "witness"],
        false => ["violations", "trace"],
    };
    entry[runs] = json!(finding.runs);
    if let Some((steps, _)) = finding.shortest.filter(|_| finding.is_violated()) {
        entry["prefix"] = json!(steps);
        entry["shortest"] = json!(false);
    }
    if let Some(found) = &finding.trace {
        entry[trace] = json!(found);
    }
    entry
}

/// One point for each measure of each result.
pub fn points(results: &[Simulated]) -> Vec<Point<'_>> {
    let mut points = Vec::new();
    for Simulated { instance, measures, .. } in results {
        for (measure, estimate) in instance.protocol.measures.iter().zip(measures) {
            let Estimate { value, low, high, runs, undecided, .. } = *estimate;
            let more = vec![("runs", runs.to_string()), ("undecided", undecided.to_string())];
            points.push(Point { instance, measure: &measure.name, value, low, high, more });
        }
    }
    points
}
