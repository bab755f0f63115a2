//! What `mutate` reports.

use std::fmt::Write;

use itertools::Itertools;
use serde_json::{Value, json};

use super::JSON_FORMAT;
use super::text::{BAD, FAINT, GOOD, STRONG, UNSURE, counted, paint};
use crate::ir::Protocol;
use crate::tools::mutate::{Fate, Mutant};

fn word(fate: &Fate) -> &'static str {
    match fate {
        Fate::Survived => "survived",
        Fate::Caught { .. } => "caught",
        Fate::Invalid(_) => "invalid",
        Fate::Undecided { .. } => "undecided",
    }
}

fn change(mutant: &Mutant) -> &str {
    mutant.alteration.as_deref().unwrap_or("the rule is dropped")
}

/// The mutants that were not caught, under their rules, and a tally of all.
pub fn text(protocol: &Protocol, mutants: &[Mutant]) -> String {
    let mut text = format!("{}\n\n", paint(STRONG, &protocol.name));
    let open = mutants.iter().filter_map(|mutant| {
        let line = match &mutant.fate {
            Fate::Survived => format!("{}  {}", paint(BAD, "survived "), change(mutant)),
            Fate::Undecided { limit, at } => {
                format!("{}  {} ({limit} at {at})", paint(UNSURE, "undecided"), change(mutant))
            }
            Fate::Caught { .. } | Fate::Invalid(_) => return None,
        };
        Some((mutant.rule, line))
    });
    for (rule, lines) in &open.chunk_by(|(rule, _)| *rule) {
        let place = protocol.place(rule);
        let place = paint(FAINT, format!("{}:{}", place.file, place.line));
        let lines = lines.map(|(_, line)| line).join("\n    ");
        let _ = writeln!(text, "{place}  {}\n    {lines}\n", protocol.excerpt(rule));
    }
    let tally = mutants.iter().map(|mutant| word(&mutant.fate)).counts();
    let parts = tally.iter().sorted().map(|(word, count)| format!("{count} {word}")).join(", ");
    let conclusion = match (tally.contains_key("survived"), tally.contains_key("undecided")) {
        _ if mutants.is_empty() => return text + "There is no rule to mutate.\n",
        (true, _) => paint(
            BAD,
            "A survivor means a needless rule, a weak property, or sizes too small to tell.",
        ),
        (false, true) => paint(UNSURE, "Raise the limit to decide the rest."),
        (false, false) => paint(GOOD, "No mutant survives."),
    };
    format!("{text}{}: {parts}.\n{conclusion}\n", counted(mutants.len() as u64, "mutant"))
}

/// There are no `mutants` if the original itself was not decided.
pub fn json(protocol: &Protocol, mutants: Option<&[Mutant]>) -> Value {
    let entry = |mutant: &Mutant| {
        let place = protocol.place(mutant.rule);
        let mut entry = json!({
            "file": place.file,
            "line": place.line,
            "rule": protocol.excerpt(mutant.rule),
            "dropped": mutant.alteration.is_none(),
            "change": change(mutant),
            "fate": word(&mutant.fate),
        });
        match &mutant.fate {
            Fate::Survived => {}
            Fate::Caught { property, at } => {
                (entry["by"], entry["at"]) = (json!(property), json!(at))
            }
            Fate::Invalid(why) => entry["why"] = json!(why),
            Fate::Undecided { limit, at } => {
                (entry["stopped"], entry["at"]) = (json!(limit), json!(at))
            }
        }
        entry
    };
    let mutants = mutants.map(|mutants| mutants.iter().map(entry).collect_vec());
    json!({"format": JSON_FORMAT, "protocol": protocol.name, "mutants": mutants})
}
