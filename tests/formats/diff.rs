//! `fairsol diff`.

use serde_json::json;

use crate::common::{Ran, Scratch};
use crate::{ELECTION, assert_has, assert_refused, column, edited, holding};

fn both(old: &str, new: &str) -> Scratch {
    let scratch = holding("old.fsol", old);
    scratch.write("new.fsol", new);
    scratch
}

fn diff(old: &str, new: &str, options: &[&str]) -> Ran {
    both(old, new).fairsol(&[&["diff", "old.fsol", "new.fsol"], options].concat())
}

fn broken() -> String {
    edited(ELECTION, "L, L -> L, F\nX, F -> F, F", "L, L -> F, F\nX, X -> L, L")
}

#[test]
fn rules_are_listed_as_added_removed_and_changed() {
    let report = diff(ELECTION, &broken(), &["--json"]).exits(1).json();
    let rules = json!([
        {"kind": "removed", "old": "F, X -> F, F", "new": null},
        {"kind": "changed", "old": "L, L -> F, L", "new": "L, L -> F, F"},
        {"kind": "added", "old": null, "new": "X, X -> L, L"},
    ]);
    assert_eq!(report["rules"], rules);
    assert_eq!(report["declarations"], json!([]));
    assert_eq!(column(&report["verdicts"], "/n"), json!([2]));
}

#[test]
fn a_changed_verdict_comes_with_its_smallest_counterexample() {
    let scratch = both(ELECTION, &broken());
    let ran = scratch.fairsol(&["diff", "old.fsol", "new.fsol", "-n6,4,5", "--trace", "t.json"]);
    let text = ran.exits(1).stdout;
    assert_has(&text, "elects: holds -> violated, at n = 4; n = 6\n");
    assert_has(
        &text,
        "In the new protocol, elects (eventually always count(L) == 1) is violated at n = 4.",
    );
    assert_has(&text, "has 2 steps");
    let parted = scratch.fairsol(&["replay", "t.json", "--against", "old.fsol"]).exits(3);
    assert_has(&parted.stdout, "part at step 1");

    let mended = diff(&broken(), ELECTION, &[]).exits(1).stdout;
    assert_has(&mended, "elects: violated -> holds, at n = 2\n\nIn the old protocol, ");
}

#[test]
fn the_way_that_rules_are_written_is_no_difference() {
    let turned = edited(ELECTION, "L, L -> L, F\nX, F -> F, F", "F, X → _, F\nL, L -> F, L");
    let same = "The rules are the same.\n\nNo verdict changes in 3 instances.\n";
    assert_eq!(diff(ELECTION, &turned, &[]).exits(0).stdout, same);
}

#[test]
fn a_new_property_counts_only_if_it_is_violated() {
    let with = |body| format!("{ELECTION}property more: {body}\n");
    let text = diff(ELECTION, &with("always count(L) >= 1"), &[]).exits(0).stdout;
    assert_has(&text, "+ property more: always count(L) >= 1\n");
    assert_has(&text, "more: not stated -> holds");
    diff(ELECTION, &with("always count(L) == 1"), &["--only", "more"]).exits(1);
    diff(ELECTION, &with("always count(L) == 1"), &["--only", "elects"]).exits(0);
    assert_refused(diff(ELECTION, ELECTION, &["--only", "more"]), "`more`");
}

#[test]
fn swept_parameters_are_paired_and_defaults_are_each_file_s_own() {
    let with = |k| format!("{ELECTION}param k = {k}\nproperty few: always count(F) <= k\n");
    let report = diff(&with("0..2"), &with("0..2"), &["--json"]).exits(0).json();
    assert_eq!(report["compared"], 9);
    assert_has(&diff(&with("2"), &with("1"), &[]).exits(1).stdout, "at n = 3, k = 1");
    diff(&with("2"), &with("1"), &["-pk=1"]).exits(0);
    diff(ELECTION, &with("1"), &["-pk=2"]).exits(0);
    assert_refused(diff(ELECTION, &with("1"), &["-pj=2"]), "has no parameter `j`");
}

#[test]
fn what_cannot_be_compared_is_said() {
    let ran = diff(&format!("{ELECTION}assume n > 1\n"), ELECTION, &[]).exits(0);
    assert_has(&ran.stderr, "n = 1 is not compared");
    assert_refused(diff(&format!("{ELECTION}assume n > 5\n"), ELECTION, &[]), "`assume` rules out");
    let limited = diff(ELECTION, ELECTION, &["--max-configurations", "2"]).exits(3);
    assert_has(&limited.stdout, "Undecided: elects.");
}
