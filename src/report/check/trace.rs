//! A trace as text: each step with its rule and its changes, and the end drawn.

use std::fmt::Write;

use itertools::Itertools;

use super::draw;
use crate::error::{Error, Result};
use crate::explore::Verdict;
use crate::ir::{Instance, Property, Protocol, Span, Value};
use crate::report::text::{FAINT, STRONG, counted, paint};
use crate::trace::{Applied, Ending, Shows, Step, Trace, World, replay, replay_steps};

/// How much of a long trace to list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Steps {
    All,
    /// The beginning, the entry into the loop, and the end.
    Abridged,
}

/// An abridged trace lists this many steps at each of those places.
const NEAR: usize = 15;

fn rejected(why: impl std::fmt::Display) -> Error {
    Error::new(format!("the trace is not valid: {why}"))
}

/// A trace without a loop whose steps were already shown for the property `earlier`.
pub(super) fn repeated_text(instance: &Instance, trace: &Trace, earlier: &str) -> Result<String> {
    let why = replay(instance, trace).map_err(rejected)?.why;
    Ok(format!("{}It is the one shown for {earlier}. {why}\n", heading(instance, trace)))
}

/// Fails if the replayer does not accept the trace.
pub fn trace_text(instance: &Instance, trace: &Trace, steps: Steps) -> Result<String> {
    let replayed = replay(instance, trace).map_err(rejected)?;
    let mut text = heading(instance, trace);
    let (total, entry) = (trace.steps.len(), trace.loop_start);
    let landmarks = [Some(0), entry, Some(replayed.after), Some(total)];
    let listed = |taken: usize| {
        let near = |at: &usize| taken + NEAR > *at && taken <= at + NEAR;
        steps == Steps::All || total <= 4 * NEAR || landmarks.iter().flatten().any(near)
    };
    let (digits, mut skipped) = (total.to_string().len(), 0);
    replay_steps(instance, trace, |taken, world, applied| {
        match applied {
            None => drop(write!(text, "\nAt the start:\n{}\n", draw(world))),
            Some(_) if !listed(taken) => skipped += 1,
            Some(applied) => {
                if skipped > 0 {
                    let gap = counted(std::mem::take(&mut skipped), "more step");
                    let _ = writeln!(
                        text,
                        "  ... {gap}; save them with --trace, and list them with `replay`"
                    );
                }
                let [rule, change] = step_lines(world, &trace.steps[taken - 1], applied);
                let _ = writeln!(text, "  {taken:>digits$}. {rule}\n  {:digits$}    {change}", "");
            }
        }
        if entry == Some(taken) {
            let _ = writeln!(
                text,
                "{}",
                paint(STRONG, "The loop, which ends as it begins up to renaming:")
            );
        }
        Ok(())
    })
    .map_err(rejected)?;
    if replayed.after > 0 {
        let _ = write!(text, "\nAfter step {}:\n{}\n", replayed.after, draw(&replayed.world));
    } else if total > 0 {
        text += "\nThe start is part of the loop. ";
    }
    let _ = writeln!(text, "{}", replayed.why);
    if steps == Steps::All && replayed.ending == (Ending::Loop { checked: false }) {
        text += "The loop's class is too large for the replayer to confirm that no step leaves it; `check` does.\n";
    }
    if let Some(rival) = trace.rival.as_deref().cloned() {
        let run = Trace { shows: Shows::Run, loop_start: None, rival: None, ..rival };
        let _ = write!(text, "\nThe other execution: {}", trace_text(instance, &run, steps)?);
    }
    Ok(text)
}

pub fn heading(instance: &Instance, trace: &Trace) -> String {
    let protocol = &instance.protocol;
    let (name, verdict) = match &trace.shows {
        Shows::Violation { property } => (&**property, Verdict::Violated),
        Shows::Witness { property } => (&**property, Verdict::Holds),
        Shows::OutOfRange { .. } => (Property::IN_RANGE, Verdict::Violated),
        Shows::Run => {
            let steps = counted(trace.steps.len() as u64, "effective step");
            return format!("A run of {} at {}, in {steps}.\n", protocol.name, instance.label());
        }
    };
    let body = protocol.properties.iter().find(|property| property.name == name);
    let body = body.map_or(String::new(), |p| format!(" ({})", protocol.excerpt(p.span)));
    let prefix = trace.loop_start.unwrap_or(trace.steps.len());
    let lap = trace.loop_start.map(|at| format!(" and a loop of {}", trace.steps.len() - at));
    let (is, what) =
        if verdict == Verdict::Holds { ("", "witness") } else { ("is ", "counterexample") };
    format!(
        "{}{body} {is}{} at {}.\nThe {what} has {}{}.\n",
        paint(STRONG, name),
        super::verdict_word(verdict),
        instance.label(),
        counted(prefix as u64, "step"),
        lap.unwrap_or_default(),
    )
}

/// Which of a step's two nodes its rule names first.
pub fn first_side(instance: &Instance, step: &Step, applied: &Applied) -> usize {
    let fits = |side: usize| {
        let port = step.contact.ports.map(|ports| ports[side]);
        instance.may_match(applied.outcome.rules[0], side, &applied.before[side], port)
    };
    usize::from(!(fits(0) && fits(1)))
}

/// `line 8`, or with the file's name if that is not the main one.
pub fn line_of(protocol: &Protocol, span: Span) -> String {
    let place = protocol.place(span);
    match span.source {
        0 => format!("line {}", place.line),
        _ => format!("{}:{}", place.file, place.line),
    }
}

/// The rule with its place, and what the step changed.
fn step_lines(world: &World<'_>, step: &Step, applied: &Applied) -> [String; 2] {
    let protocol = &*world.instance.protocol;
    let span = protocol.rules[applied.outcome.rules[0]].span;
    let (first, place) = (first_side(world.instance, step, applied), line_of(protocol, span));
    let ids = step.contact.nodes;
    let nodes = ids.map(|id| world.node(id));
    let describe = |side: usize| {
        let port = step.contact.ports.map(|ports| format!(".{}", ports[side]));
        // A cell means something only within a component.
        let cell = (protocol.model.is_grid() && !nodes[side].bonds.is_empty()).then(|| {
            let axes = if protocol.model.is_spatial() { 3 } else { 2 };
            format!(" at ({})", nodes[side].cell.0[..axes].iter().join(","))
        });
        let change = change(protocol, &applied.before[side], &nodes[side].state);
        format!("#{}{}{}: {change}", ids[side], port.unwrap_or_default(), cell.unwrap_or_default())
    };
    let together = nodes[0].component == nodes[1].component;
    let twist =
        (protocol.model.twists() > 1).then(|| format!(" with twist {}", step.contact.twist));
    let bond = match (applied.was_bonded, step.bond) {
        (false, true) if applied.moved.is_empty() => "; they bond".to_owned(),
        (false, true) => {
            format!("; they bond{}, joining two components", twist.unwrap_or_default())
        }
        (true, false) if together => "; they unbond".to_owned(),
        (true, false) => "; they unbond, splitting their component".to_owned(),
        _ => String::new(),
    };
    let rule = format!("{}   {}", protocol.excerpt(span), paint(FAINT, place));
    [rule, format!("{}; {}{bond}", describe(first), describe(1 - first))]
}

/// `a → b`, or only the fields that differ.
pub fn change(protocol: &Protocol, before: &Value, after: &Value) -> String {
    match (before, after) {
        (Value::Variant(variant, _), _) if before == after => {
            format!("{} stays", protocol.variant(*variant).name)
        }
        (Value::Variant(variant, old), Value::Variant(same, new)) if variant == same => {
            let variant = protocol.variant(*variant);
            let fields = variant.fields.iter().zip(old.iter().zip(new.iter()));
            let mut changed =
                fields.filter(|(_, (old, new))| old != new).map(|(field, (old, new))| {
                    let name = &protocol.field_names[field.name];
                    format!("{name}: {} → {}", protocol.show(old), protocol.show(new))
                });
            format!("{}({})", variant.name, changed.join(", "))
        }
        _ => format!("{} → {}", protocol.show(before), protocol.show(after)),
    }
}
