//! What `diff` reports.

use std::fmt::Write;

use itertools::{EitherOrBoth, Itertools};
use serde_json::{Value, json};

use super::JSON_FORMAT;
use super::check::{Steps, labels, trace_text, verdict_word};
use super::text::{BAD, GOOD, STRONG, UNSURE, counted, paint};
use crate::error::Result;
use crate::explore::{Checked, Verdict};
use crate::tools::diff::{Change, Edit, Edits};

const SIDES: [&str; 2] = ["old", "new"];

pub struct Report<'r> {
    pub edits: &'r Edits,
    pub results: &'r [[Checked; 2]],
    pub changes: &'r [Change<'r>],
}

fn kind(edit: &Edit) -> &'static str {
    match edit {
        EitherOrBoth::Left(_) => "removed",
        EitherOrBoth::Right(_) => "added",
        EitherOrBoth::Both(..) => "changed",
    }
}

fn edits_text(noun: &str, edits: &[Edit]) -> String {
    let mut text = String::new();
    for wanted in ["removed", "added", "changed"] {
        let edits = edits.iter().filter(|edit| kind(edit) == wanted).collect_vec();
        if edits.is_empty() {
            continue;
        }
        let heading = format!("{} {wanted}:", counted(edits.len() as u64, noun));
        let _ = writeln!(text, "{}", paint(STRONG, heading));
        for (old, new) in edits.iter().map(|edit| edit.as_ref().left_and_right()) {
            for (sign, style, lines) in [('-', BAD, old), ('+', GOOD, new)] {
                for line in lines.into_iter().flat_map(|lines| lines.lines()) {
                    let _ = writeln!(text, "{}", paint(style, format!("{sign} {line}")));
                }
            }
        }
        text.push('\n');
    }
    text
}

impl Report<'_> {
    pub fn text(&self) -> Result<String> {
        let mut text = edits_text("declaration", &self.edits.declarations);
        text += &edits_text("rule", &self.edits.rules);
        if self.edits.rules.is_empty() {
            text += "The rules are the same.\n\n";
        }
        let group = |change: &Change<'_>| {
            (change.name.to_owned(), change.verdicts.map(|v| v.map(|v| v as u8)))
        };
        let sorted = self.changes.iter().sorted_by_key(|change| group(change));
        for (_, changes) in &sorted.chunk_by(|change| group(change)) {
            text += &change_text(&changes.collect_vec())?;
        }
        Ok(text + &self.conclusion() + "\n")
    }

    fn conclusion(&self) -> String {
        let names = |test: &dyn Fn(&Change<'_>) -> bool| {
            self.changes.iter().filter(|change| test(change)).map(|c| c.name).unique().join(", ")
        };
        let compared = counted(self.results.len() as u64, "instance");
        match (names(&|change| change.is_flip()), names(&|change| change.is_undecided())) {
            (flips, _) if !flips.is_empty() => paint(BAD, format!("Changed verdicts: {flips}.")),
            (_, open) if !open.is_empty() => paint(UNSURE, format!("Undecided: {open}.")),
            _ if self.results.iter().flatten().all(|checked| checked.findings.is_empty()) => {
                paint(UNSURE, "There is no property to compare.")
            }
            _ => paint(GOOD, format!("No verdict changes in {compared}.")),
        }
    }

    pub fn json(&self) -> Value {
        let edits = |edits: &[Edit]| {
            let edit = |edit: &Edit| {
                let (old, new) = edit.as_ref().left_and_right();
                json!({"kind": kind(edit), "old": old, "new": new})
            };
            edits.iter().map(edit).collect_vec()
        };
        let change = |change: &Change<'_>| {
            let instance = &change.checked[1].instance;
            let mut entry = json!({
                "property": change.name,
                "n": instance.n,
                "params": instance.params_json(),
                "old": change.verdicts[0],
                "new": change.verdicts[1],
            });
            if let Some((side, finding)) = change.evidence() {
                entry["trace_of"] = json!(SIDES[side]);
                entry["prefix"] = json!(finding.prefix());
                entry["trace"] = json!(finding.trace);
            }
            entry
        };
        json!({
            "format": JSON_FORMAT,
            "declarations": edits(&self.edits.declarations),
            "rules": edits(&self.edits.rules),
            "compared": self.results.len(),
            "verdicts": self.changes.iter().map(change).collect_vec(),
        })
    }
}

/// Like changes of one property, with the smallest trace among them.
fn change_text(changes: &[&Change<'_>]) -> Result<String> {
    let word = |verdict: Option<Verdict>| verdict.map_or("not stated".to_owned(), verdict_word);
    let (name, [old, new]) = (paint(STRONG, changes[0].name), changes[0].verdicts.map(word));
    let at = labels(changes.iter().map(|change| &change.checked[1].instance));
    let mut text = format!("{name}: {old} -> {new}, at {at}\n\n");
    let traces = changes.iter().filter(|change| change.is_flip()).filter_map(|change| {
        let (side, finding) = change.evidence()?;
        Some((side, &change.checked[side].instance, finding, finding.trace.as_ref()?))
    });
    let smallest = traces.min_by_key(|(_, instance, finding, _)| (instance.n, finding.prefix()));
    if let Some((side, instance, finding, trace)) = smallest {
        let trace = trace_text(instance, trace, Steps::Abridged)?;
        let _ = writeln!(text, "In the {} protocol, {trace}", SIDES[side]);
        if !finding.shortest {
            text += "The search was cut short, so there may be a shorter counterexample.\n\n";
        }
    }
    Ok(text)
}
