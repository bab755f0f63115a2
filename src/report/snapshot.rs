//! What `test` reports.

use std::fmt::Write;
use std::path::PathBuf;
use std::time::Duration;

use itertools::Itertools;
use serde_json::{Value, json};
use similar::{ChangeTag, TextDiff};

use super::JSON_FORMAT;
use super::text::{BAD, FAINT, GOOD, UNSURE, counted, paint};
use crate::error::Error;

pub struct Tested {
    pub file: PathBuf,
    pub status: Status,
}

/// A pair of texts is the stored snapshot and then the fresh one.
pub enum Status {
    Same,
    Differs([String; 2]),
    Missing,
    Written(Option<[String; 2]>),
    /// Why a search was cut short.
    Undecided(String),
    Faulty(Error),
}

/// After this long, the search for a shortest diff settles for a longer one.
const PATIENCE: Duration = Duration::from_secs(2);

impl Status {
    fn word(&self) -> &'static str {
        match self {
            Status::Same => "same",
            Status::Differs(_) => "differs",
            Status::Missing => "missing",
            Status::Written(_) => "written",
            Status::Undecided(_) => "undecided",
            Status::Faulty(_) => "error",
        }
    }

    fn diff(&self) -> Option<String> {
        let (Status::Differs([old, new]) | Status::Written(Some([old, new]))) = self else {
            return None;
        };
        let diff = TextDiff::configure().timeout(PATIENCE).diff_lines(old, new);
        let mut text = String::new();
        for group in diff.grouped_ops(1) {
            let at = format!("@ line {}", group[0].old_range().start + 1);
            let _ = writeln!(text, "{}", paint(FAINT, at));
            for change in group.iter().flat_map(|op| diff.iter_changes(op)) {
                let line = format!("{} {}", change.tag(), change.value());
                let _ = match change.tag() {
                    ChangeTag::Equal => writeln!(text, "{}", line.trim_end()),
                    ChangeTag::Delete => writeln!(text, "{}", paint(BAD, line.trim_end())),
                    ChangeTag::Insert => writeln!(text, "{}", paint(GOOD, line.trim_end())),
                };
            }
        }
        Some(text)
    }
}

/// One line for a file, and what differs.
pub fn entry(Tested { file, status }: &Tested) -> String {
    let (style, remark) = match status {
        Status::Same | Status::Written(_) => (GOOD, String::new()),
        Status::Undecided(why) => (UNSURE, format!(": {why}")),
        Status::Missing => (BAD, ": it has no snapshot yet".to_owned()),
        Status::Differs(_) | Status::Faulty(_) => (BAD, String::new()),
    };
    let word = paint(style, format!("{:9}", status.word()));
    let diff = status.diff().map_or(String::new(), |diff| diff + "\n");
    format!("{word} {}{remark}\n{diff}", file.display())
}

pub fn conclusion(results: &[Tested]) -> String {
    let words = results.iter().map(|tested| tested.status.word());
    let tally = words.sorted().dedup_with_count().map(|(count, word)| format!("{count} {word}"));
    let fails = |tested: &Tested| matches!(tested.status, Status::Differs(_) | Status::Missing);
    let advice =
        if results.iter().any(fails) { " To accept, run again with --update." } else { "" };
    format!("\n{}: {}.{advice}\n", counted(results.len() as u64, "protocol"), tally.format(", "))
}

pub fn json(results: &[Tested]) -> Value {
    let entry = |Tested { file, status }: &Tested| {
        let mut entry = json!({"file": file.display().to_string(), "status": status.word()});
        match (status, status.diff()) {
            (Status::Undecided(why), _) => entry["why"] = json!(why),
            (Status::Faulty(error), _) => entry["why"] = json!(error.to_string()),
            (_, Some(diff)) => {
                entry["diff"] = json!(anstream::adapter::strip_str(&diff).to_string())
            }
            (_, None) => {}
        }
        entry
    };
    json!({"format": JSON_FORMAT, "results": results.iter().map(entry).collect_vec()})
}
