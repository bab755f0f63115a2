//! The results of `prove` as text.

use std::fmt::Write;

use itertools::Itertools;

use super::{bond_row, extent, sighting, statement, verdict_name};
use crate::error::Result;
use crate::ir::Instance;
use crate::prove::{
    Argument, Claim, Event, Finding, Flaw, Gap, Proofs, RuleEvent, Status, Verdict, own_sizes,
};
use crate::report::check::{Steps, line_of, trace_text};
use crate::report::text::{BAD, FAINT, GOOD, STRONG, UNSURE, columns, counted, paint};

/// A list is cut off after so many lines, and a line after so many characters.
const MOST_LINES: usize = 24;
const MOST_CHARACTERS: usize = 160;

pub fn summary(proofs: &Proofs) -> Result<String> {
    let protocol = &proofs.protocol;
    let row = |finding: &Finding| {
        let covers = match &finding.verdict {
            Verdict::Proved { covers, .. } if finding.claim != Claim::Guards => {
                extent(protocol, covers)
            }
            Verdict::Violated(instance, _) => format!("at {}", instance.label()),
            _ => String::new(),
        };
        let verdict = format!("{} {covers}", word(&finding.verdict)).trim_end().to_owned();
        vec![finding.name.clone(), verdict, paint(FAINT, statement(protocol, finding.claim))]
    };
    let rows = proofs.findings.iter().map(row).collect_vec();
    let mut text = format!("{}\n\n{}", paint(STRONG, &protocol.name), columns(&rows, 0));
    if !protocol.assumptions.is_empty() {
        let assumed =
            protocol.assumptions.iter().map(|assumption| protocol.excerpt(assumption.span));
        let _ = writeln!(text, "\nThe proofs assume `{}`.", assumed.format("` and `"));
    }
    // Of several arguments, the last is about the file's own values.
    if let Some(argument) = proofs.arguments.last() {
        text += &invariants(proofs, argument);
    }
    for event in [Event::Fires, Event::Fuses, Event::Turns] {
        text += &events(proofs, event)?;
    }
    if !proofs.overlaps.is_empty() {
        text += "\nSome interactions have several results, as `nondeterministic` allows.\n";
        text += &flaws(&proofs.overlaps);
    }
    for finding in &proofs.findings {
        text += &explanation(proofs, finding)?;
    }
    Ok(text + &conclusion(proofs))
}

fn word(verdict: &Verdict) -> String {
    let style = match verdict {
        Verdict::Proved { .. } => GOOD,
        Verdict::Unknown(_) => UNSURE,
        _ => BAD,
    };
    paint(style, verdict_name(verdict))
}

fn list(heading: &str, lines: &[String]) -> String {
    let mut text = if lines.is_empty() { String::new() } else { format!("\n{heading}\n") };
    for line in lines.iter().take(MOST_LINES) {
        let shown: String = line.chars().take(MOST_CHARACTERS).collect();
        let _ = writeln!(text, "  {shown}{}", if shown.len() < line.len() { " ..." } else { "" });
    }
    if lines.len() > MOST_LINES {
        let _ = writeln!(text, "  ... and {} more; --json has them all", lines.len() - MOST_LINES);
    }
    text
}

fn invariants(proofs: &Proofs, argument: &Argument) -> String {
    let covers = extent(&proofs.protocol, std::slice::from_ref(&argument.cover));
    let bonds =
        columns(&argument.bonds.iter().map(|bonds| bond_row(bonds).to_vec()).collect_vec(), 0);
    list(
        &format!("Invariants found, {covers}:"),
        &[&argument.invariants[..], &argument.apart].concat(),
    ) + &list("What can be bonded to what:", &bonds.lines().map(str::to_owned).collect_vec())
}

fn events(proofs: &Proofs, event: Event) -> Result<String> {
    let protocol = &proofs.protocol;
    let all = proofs.events.iter().filter(|found| found.event == event).collect_vec();
    let is_notable = |found: &&&RuleEvent| match found.status {
        Status::CannotHappen => event == Event::Fires,
        Status::Happens(..) => event != Event::Fires,
        Status::NotRuledOut => true,
    };
    let row = |found: &&RuleEvent| {
        let status = match &found.status {
            Status::CannotHappen => "cannot happen".to_owned(),
            Status::Happens(instance, _) => format!("happens at {}", instance.label()),
            Status::NotRuledOut => "could not be ruled out".to_owned(),
        };
        let span = protocol.rules[found.rules[0]].span;
        vec![line_of(protocol, span), status, protocol.excerpt(span)]
    };
    let rows = all.iter().filter(is_notable).map(row).collect_vec();
    let what = match event {
        Event::Fires => "Rules that were never seen to fire",
        Event::Fuses => "Fusing two built structures",
        Event::Turns => "Bonding neighbours that are turned against each other",
    };
    let covers =
        proofs.events_cover.as_ref().map_or(String::new(), |covers| extent(protocol, covers));
    let some_cannot = all.iter().any(|found| matches!(found.status, Status::CannotHappen));
    if rows.is_empty() {
        let needs_saying = event != Event::Fires && some_cannot;
        return Ok(if needs_saying {
            format!("\n{what} cannot happen, {covers}.\n")
        } else {
            String::new()
        });
    }
    let lines = columns(&rows, 0).lines().map(str::to_owned).collect_vec();
    let mut text = list(&format!("{what}:"), &lines);
    text += &match &proofs.events_cover {
        Err(gap) => format!("Nothing could be ruled out: {}.\n", gap.why),
        Ok(_) if !some_cannot => String::new(),
        Ok(_) if event == Event::Fires => format!("What cannot happen is proved {covers}.\n"),
        Ok(_) => format!("By any other rule it cannot happen, {covers}.\n"),
    };
    if let Some((instance, trace)) = sighting(proofs, event) {
        let _ = write!(text, "\n{}", trace_text(instance, trace, Steps::Abridged)?);
    }
    Ok(text)
}

fn flaws(flaws: &[Flaw]) -> String {
    let mut text = String::new();
    for Flaw { at, diagnostic, .. } in flaws {
        let values =
            at.as_ref().map(|(instance, values)| match diagnostic.message.contains(values) {
                true => format!(" (at {})", instance.label()),
                false => format!(", when {values} (at {})", instance.label()),
            });
        let _ = writeln!(text, "\n{}{}", diagnostic.message, values.unwrap_or_default());
        text.extend(diagnostic.places.iter().map(|place| format!("{place}\n")));
    }
    text
}

fn explanation(proofs: &Proofs, finding: &Finding) -> Result<String> {
    let (name, claim) = (paint(STRONG, &finding.name), statement(&proofs.protocol, finding.claim));
    let heading = format!("\n{name} ({claim}) is {}", word(&finding.verdict));
    Ok(match &finding.verdict {
        Verdict::Proved { .. } => String::new(),
        Verdict::Flawed(found) if finding.claim == Claim::Guards => {
            format!("{heading}.\n{}", flaws(found))
        }
        Verdict::Flawed(found) => {
            format!(
                "{heading} by the table, whether or not these states are reached.\n{}",
                flaws(found)
            )
        }
        Verdict::Violated(instance, Some(trace)) => {
            format!("\n{}{}", trace_text(instance, trace, Steps::Abridged)?, too_small(instance))
        }
        Verdict::Violated(instance, None) => {
            let (at, remark) = (instance.label(), too_small(instance));
            format!("{heading} at {at}: no reachable configuration satisfies it.\n{remark}")
        }
        Verdict::Unknown(Gap { obligation, why, .. }) => {
            let obligation = obligation.as_ref().map(|title| format!("  to show: {title}\n"));
            format!("{heading}.\n{}  but: {why}\n", obligation.unwrap_or_default())
        }
    })
}

/// A remark on a counterexample at a size below all those that `check` would run.
fn too_small(instance: &Instance) -> String {
    let own = own_sizes(&instance.protocol, &instance.params).into_iter().min();
    own.filter(|&least| instance.n < least).map_or(String::new(), |least| {
        let n = instance.n;
        format!("n = {n} is below the file's `sizes`; `assume n >= {least}` leaves it out of the proof.\n")
    })
}

fn conclusion(proofs: &Proofs) -> String {
    let count =
        |name: &str| proofs.findings.iter().filter(|f| verdict_name(&f.verdict) == name).count();
    let counts = ["proved", "violated", "unknown"].into_iter().filter(|name| count(name) > 0);
    let mut text =
        format!("\n{}.\n", counts.map(|name| format!("{} {name}", count(name))).join(", "));
    if count("unknown") > 0 {
        let sizes = proofs.searched.iter().map(|instance| instance.n).minmax().into_option();
        let instances = counted(proofs.searched.len() as u64, "instance");
        text += &match sizes {
            None => "The explorer has not looked for a counterexample.\n".to_owned(),
            Some((_, most)) => {
                format!(
                    "The explorer met no more counterexamples in {instances}, up to n = {most}.\n"
                )
            }
        };
    }
    text
}
