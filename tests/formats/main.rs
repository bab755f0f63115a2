//! Other tools' formats, and the commands for daily work: `test`, `diff`, `mutate` and `new`.

mod classics;
#[path = "../common/mod.rs"]
mod common;
mod diff;
mod export;
mod mutate;
mod netcs;
mod peregrine;
mod snapshots;
mod starters;

use common::{Ran, Scratch};
use serde_json::Value;

const PAIRS: &str = include_str!("files/pairs.prop");
const EITHER: &str = include_str!("files/either.pp");

/// Leader election, with a second rule that never fires.
const ELECTION: &str = "protocol election
model population
sizes 1..3
states L, F, X
init rest L
L, L -> L, F
X, F -> F, F
property elects: eventually always count(L) == 1
";

fn holding(name: &str, text: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write(name, text);
    scratch
}

/// `text` with one part of it replaced.
#[track_caller]
fn edited(text: &str, from: &str, to: &str) -> String {
    assert!(text.contains(from), "{from}");
    text.replacen(from, to, 1)
}

/// What a JSON pointer finds in each item of a list.
fn column(list: &Value, pointer: &str) -> Value {
    let items = list.as_array().unwrap().iter();
    items.map(|item| item.pointer(pointer).cloned().unwrap_or_default()).collect()
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "no `{part}` in:\n{text}");
}

#[track_caller]
fn assert_refused(ran: Ran, cause: &str) {
    assert_has(&ran.exits(2).stderr, cause);
}

/// Each edit makes the file one that is refused, with this line and cause and no result.
fn assert_all_refused(name: &str, text: &str, edits: &[(&str, &str, usize, &str)]) {
    for (from, to, line, cause) in edits {
        let ran = holding(name, &edited(text, from, to)).fairsol(&["check", name]).exits(2);
        assert_has(&ran.stderr, cause);
        assert_has(&ran.stderr, &format!("{name}:{line}:"));
        assert_eq!(ran.stdout, "");
    }
}
