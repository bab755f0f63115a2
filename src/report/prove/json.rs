//! The results of `prove` as JSON.

use itertools::Itertools;
use serde_json::{Map, Value, json};

use super::{event_name, verdict_name};
use crate::ir::{self, Instance, Protocol};
use crate::prove::{Argument, Claim, Cover, Event, Flaw, Proofs, RuleEvent, Status, Verdict};
use crate::report::JSON_FORMAT;

pub fn json(proofs: &Proofs) -> Value {
    let protocol = &*proofs.protocol;
    let section = |test: fn(Claim) -> bool| -> Map<String, Value> {
        let findings = proofs.findings.iter().filter(|finding| test(finding.claim));
        findings
            .map(|finding| (finding.name.clone(), verdict(protocol, &finding.verdict)))
            .collect()
    };
    let mut rules = Map::new();
    for event in [Event::Fires, Event::Fuses, Event::Turns] {
        let found = proofs.events.iter().filter(|found| found.event == event);
        rules.insert(
            event_name(event).to_owned(),
            found.map(|found| rule_event(protocol, found)).collect(),
        );
    }
    rules.insert(
        "covers".to_owned(),
        covers(protocol, proofs.events_cover.as_deref().unwrap_or_default()),
    );
    let result = json!({
        "n": null,
        "params": {},
        "complete": !proofs.findings.iter().any(|f| matches!(f.verdict, Verdict::Unknown(_))),
        "properties": section(|claim| matches!(claim, Claim::Property(_) | Claim::InRange)),
        "measures": {},
        "table": section(|claim| claim < Claim::InRange),
        "hints": section(|claim| matches!(claim, Claim::Hint(_))),
        "overlaps": proofs.overlaps.iter().map(|found| flaw(protocol, found)).collect_vec(),
        "rules": rules,
        "arguments": proofs.arguments.iter().map(|found| argument(protocol, found)).collect_vec(),
    });
    json!({"format": JSON_FORMAT, "protocol": protocol.name, "results": [result]})
}

/// The parameters that a cover fixes.
fn fixed(protocol: &Protocol, cover: &Cover) -> Value {
    let value = |value: &ir::Value| match value {
        ir::Value::Int(number) => json!(number),
        ir::Value::Bool(truth) => json!(truth),
        other => json!(protocol.show(other)),
    };
    let params = protocol.params.iter().zip(cover);
    params.filter_map(|(param, fixed)| Some((param.name.clone(), value(fixed.as_ref()?)))).collect()
}

fn covers(protocol: &Protocol, covers: &[Cover]) -> Value {
    covers.iter().map(|cover| fixed(protocol, cover)).collect()
}

fn rule(protocol: &Protocol, rule: usize) -> Value {
    let span = protocol.rules[rule].span;
    let place = protocol.place(span);
    json!({"file": place.file, "line": place.line, "rule": protocol.excerpt(span)})
}

fn place_in(entry: &mut Value, instance: &Instance) {
    entry["n"] = json!(instance.n);
    entry["params"] = json!(instance.params_json());
}

fn verdict(protocol: &Protocol, verdict: &Verdict) -> Value {
    let mut entry = json!({"verdict": verdict_name(verdict)});
    match verdict {
        Verdict::Proved { covers: covered, .. } => entry["covers"] = covers(protocol, covered),
        Verdict::Flawed(flaws) => {
            entry["flaws"] = flaws.iter().map(|f| flaw(protocol, f)).collect()
        }
        Verdict::Violated(instance, trace) => {
            place_in(&mut entry, instance);
            if let Some(trace) = trace {
                entry["prefix"] = json!(trace.loop_start.unwrap_or(trace.steps.len()));
                entry["trace"] = json!(trace);
            }
        }
        Verdict::Unknown(gap) => {
            entry["obligation"] = json!(gap.obligation);
            entry["reason"] = json!(gap.why);
        }
    }
    entry
}

fn flaw(protocol: &Protocol, flaw: &Flaw) -> Value {
    let rules = flaw.rules.iter().map(|&at| rule(protocol, at)).dedup().collect_vec();
    let mut entry = json!({"rules": rules, "message": flaw.diagnostic.message});
    if let Some((instance, values)) = &flaw.at {
        place_in(&mut entry, instance);
        entry["interaction"] = json!(values);
    }
    entry
}

fn rule_event(protocol: &Protocol, found: &RuleEvent) -> Value {
    let mut entry = rule(protocol, found.rules[0]);
    entry["status"] = json!(match found.status {
        Status::CannotHappen => "cannot_happen",
        Status::Happens(..) => "happens",
        Status::NotRuledOut => "not_ruled_out",
    });
    if let Status::Happens(instance, trace) = &found.status {
        place_in(&mut entry, instance);
        trace.iter().for_each(|trace| entry["trace"] = json!(trace));
    }
    entry
}

fn argument(protocol: &Protocol, argument: &Argument) -> Value {
    let end = |state: &str, port| json!({"state": state, "port": port});
    let bonds = argument.bonds.iter().map(|bonds| {
        let mut entry = end(&bonds.state, bonds.port);
        entry["to"] = bonds.to.iter().map(|(state, port)| end(state, *port)).collect();
        entry
    });
    json!({
        "params": fixed(protocol, &argument.cover),
        "invariants": argument.invariants.iter().chain(&argument.apart).collect_vec(),
        "bonds": bonds.collect_vec(),
    })
}
