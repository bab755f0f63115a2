//! What `run` reports.

use std::fmt::Write;

use itertools::Itertools;
use serde_json::{Map, Value, json};

use super::json::verdict;
use super::numbers::whole;
use crate::ir::{MeasureKind, Property, PropertyKind, View};
use crate::report::JSON_FORMAT;
use crate::report::check::draw;
use crate::report::text::{BAD, GOOD, STRONG, UNSURE, columns, counted, paint};
use crate::simulate::{End, Execution, Plan, Reading};

/// Each property with whether it is a `possibly`, and the step at which the run showed it.
fn findings<'p>(plan: &Plan<'p>, execution: &Execution<'_>) -> Vec<(&'p str, bool, Option<u64>)> {
    let protocol = &plan.instance.protocol;
    let properties = protocol.properties.iter();
    let properties = properties.map(|p| (&*p.name, matches!(p.kind, PropertyKind::Possibly(_))));
    let all = properties.chain(protocol.has_fields().then_some((Property::IN_RANGE, false)));
    let shown =
        |at| execution.outcome.shows.iter().find(|shown| shown.0 == at).map(|shown| shown.1);
    all.enumerate().map(|(at, (name, is_possibly))| (name, is_possibly, shown(at))).collect()
}

pub fn execution_text(plan: &Plan<'_>, execution: &Execution<'_>) -> String {
    text_around(plan, execution, &format!(":\n{}", draw(&execution.last)))
}

/// The same without the drawing and without styles, for a page that has its own.
pub fn execution_summary(plan: &Plan<'_>, execution: &Execution<'_>) -> String {
    crate::report::text::plain(&text_around(plan, execution, ".\n"))
}

fn text_around(plan: &Plan<'_>, execution: &Execution<'_>, drawing: &str) -> String {
    let (instance, protocol) = (plan.instance, &plan.instance.protocol);
    let name = paint(STRONG, &protocol.name);
    let mut text = format!("{name} at {}, seed {}\n\n", instance.label(), plan.settings.seed);
    let end = match execution.outcome.end {
        End::Silent => "Silent".to_owned(),
        End::Circling => "In a terminal class that never falls silent".to_owned(),
        End::MaxSteps => paint(UNSURE, "Cut off by --max-steps"),
        End::GivenUp => paint(UNSURE, "Given up as endless (--max-steps goes further)"),
        End::OutOfRange => paint(BAD, "About to take a field out of its range"),
        End::Stopped | End::Answered => paint(UNSURE, "Stopped"),
    };
    let steps = u64::try_from(execution.steps)
        .map_or_else(|_| format!("{} steps", execution.steps), |steps| counted(steps, "step"));
    let effective = crate::report::text::grouped(execution.effective);
    let _ = write!(text, "{end} after {steps}, {effective} of them effective{drawing}");
    let measures = protocol.measures.iter().map(|measure| {
        let reading =
            match (execution.outcome.readings[plan.gauge_of(&measure.kind)], &measure.kind) {
                (Reading::Reached(_), MeasureKind::Probability(_)) => "reached".to_owned(),
                (Reading::Reached(number), _) => whole(number),
                (Reading::Never, _) => "never reached".to_owned(),
                (Reading::Undecided(_), _) => paint(UNSURE, "undecided"),
            };
        vec![measure.name.clone(), reading]
    });
    let properties = findings(plan, execution).into_iter().map(|(name, is_possibly, shown)| {
        let after = counted(shown.unwrap_or(0), "effective step");
        let finding = match (shown, is_possibly) {
            (None, true) => "not witnessed by this run".to_owned(),
            (None, false) => "not violated by this run".to_owned(),
            (_, true) => format!("{} after {after}", paint(GOOD, "witnessed")),
            (_, false) => format!("{} after {after}", paint(BAD, "violated")),
        };
        vec![name.to_owned(), finding]
    });
    match &measures.chain(properties).collect_vec()[..] {
        [] => text,
        rows => format!("{text}\n{}", columns(rows, 0)),
    }
}

pub fn execution_json(plan: &Plan<'_>, execution: &Execution<'_>) -> Value {
    let (instance, protocol, last) = (plan.instance, &plan.instance.protocol, &execution.last);
    let measures = protocol.measures.iter().map(|measure| {
        let value = match (execution.outcome.readings[plan.gauge_of(&measure.kind)], &measure.kind)
        {
            (Reading::Reached(number), _) => json!(number),
            (Reading::Never, MeasureKind::Probability(_)) => json!(0.0),
            (Reading::Never, MeasureKind::Steps { .. }) => json!("inf"),
            _ => Value::Null,
        };
        (measure.name.clone(), json!({"value": value}))
    });
    let properties = findings(plan, execution).into_iter().map(|(name, is_possibly, shown)| {
        let mut entry = json!({"verdict": verdict(shown.is_some() && !is_possibly)});
        if let Some(steps) = shown {
            entry[if is_possibly { "witnessed_after" } else { "prefix" }] = json!(steps);
        }
        (name.to_owned(), entry)
    });
    let mut census = Map::new();
    last.census(&mut |state, nodes| drop(census.insert(protocol.show(state), nodes.into())));
    json!({"format": JSON_FORMAT, "protocol": protocol.name, "seed": plan.settings.seed, "results": [{
        "n": instance.n,
        "params": instance.params_json(),
        "complete": matches!(execution.outcome.end, End::Silent | End::Circling),
        "end": execution.outcome.end,
        "steps": u64::try_from(execution.steps).map_or(json!(execution.steps as f64), Value::from),
        "effective_steps": execution.effective,
        "census": census,
        "components": last.components(),
        "largest": last.largest(),
        "bonds": last.bonds(),
        "properties": Map::from_iter(properties),
        "measures": Map::from_iter(measures),
    }]})
}
