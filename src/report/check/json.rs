//! The results of `check` as JSON.

use serde_json::{Map, Value, json};

use super::summary::{idle_rules, unreached_states};
use crate::explore::{Checked, Finding, Stop, Verdict};
use crate::ir::Protocol;
use crate::report::JSON_FORMAT;

pub fn json(protocol: &Protocol, results: &[Checked]) -> Value {
    let results: Vec<Value> = results.iter().map(result).collect();
    json!({"format": JSON_FORMAT, "protocol": protocol.name, "results": results})
}

fn result(checked: &Checked) -> Value {
    let protocol = &checked.instance.protocol;
    let properties: Map<_, _> =
        checked.findings.iter().map(|f| (f.name.clone(), finding(f))).collect();
    let mut result = json!({
        "n": checked.instance.n,
        "params": checked.instance.params_json(),
        "complete": checked.stop.is_none(),
        "configurations": checked.configurations,
        "transitions": checked.transitions,
        "terminal_classes": checked.terminal_classes,
        "properties": properties,
        "measures": {},
    });
    match &checked.stop {
        Some(Stop::Limit(limit)) => result["stopped"] = json!(limit),
        Some(Stop::OutOfRange { .. }) => result["stopped"] = json!("out_of_range"),
        Some(Stop::Enough) => result["stopped"] = json!("all_decided"),
        None => {
            let rule = |span| {
                let place = protocol.place(span);
                json!({"file": place.file, "line": place.line, "rule": protocol.excerpt(span)})
            };
            result["rules_never_fired"] =
                idle_rules(protocol, &checked.coverage).map(rule).collect();
            result["states_never_reached"] =
                unreached_states(protocol, &checked.coverage).collect();
        }
    }
    result
}

fn finding(finding: &Finding) -> Value {
    let mut entry = json!({"verdict": finding.verdict});
    match &finding.trace {
        Some(trace) if finding.verdict == Verdict::Violated => {
            entry["prefix"] = json!(finding.prefix());
            entry["shortest"] = json!(finding.shortest);
            entry["trace"] = json!(trace);
        }
        Some(trace) => entry["witness"] = json!(trace),
        None => {}
    }
    entry
}
