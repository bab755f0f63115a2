//! An old trace against a new table.

use serde_json::json;

use crate::common::{Ran, Scratch};
use crate::{ELECTION, with_conformance, words};

/// Saves the trace of a faulty election, with more options for `check`.
fn faulty(more: &[&str]) -> (Scratch, String) {
    let text = format!("{ELECTION}L, F -> F, F\n");
    let scratch = Scratch::with(&text);
    scratch.fairsol(&[&words("check p.fsol -n 3 --trace t.json")[..], more].concat()).exits(1);
    (scratch, text)
}

fn against(scratch: &Scratch, text: &str, more: &str) -> Ran {
    scratch.write("new.fsol", text);
    scratch.fairsol(&words(&format!("replay t.json --against new.fsol {more}")))
}

#[test]
fn each_way_of_parting_is_told_apart() {
    let (scratch, text) = faulty(&[]);
    let reports = [
        ELECTION.to_owned(),
        format!("{ELECTION}L, F -> F, L\n"),
        text.replace("init rest L", "init F, rest L"),
        format!("{text}F, F -> L, F\n"),
        text.replace("elects", "renamed"),
    ]
    .map(|new| against(&scratch, &new, "").exits(3).stdout);
    insta::assert_snapshot!(reports.join("----\n"));
    against(&scratch, &text, "").exits(1);
}

#[test]
fn in_every_model_they_part_at_the_first_step_that_took_the_lost_rule() {
    for name in ["leader-election", "network-line", "square", "square3d"] {
        let scratch = with_conformance(name);
        let line = words("check p.fsol -n 5 --only end --trace t.json --property");
        scratch.fairsol(&[&line[..], &["end: possibly silent"]].concat()).exits(0);
        let listed = scratch.fairsol(&words("replay t.json")).exits(0).stdout;
        let lines = listed.lines().filter_map(|step| step.split_once("   line ")?.1.parse().ok());
        let lines: Vec<usize> = lines.collect();
        let (text, lost) = (scratch.read("p.fsol"), lines[lines.len() - 1]);
        let kept = (1..).zip(text.lines()).filter(|(number, _)| *number != lost);
        let new: String = kept.map(|(_, line)| format!("{line}\n")).collect();
        let report = against(&scratch, &new, "--json --html p.html").exits(3).json();
        let first = lines.iter().position(|line| *line == lost).unwrap() + 1;
        assert_eq!((&report["valid"], &report["parts_at_step"]), (&json!(false), &json!(first)));
        assert!(scratch.read("p.html").contains(&format!("part at step {first}.")), "{name}");
    }
}

#[test]
fn a_property_from_the_command_line_goes_with_the_trace() {
    let (scratch, text) = faulty(&["--property", "led: always count(L) > 0", "--only", "led"]);
    assert!(against(&scratch, &text, "").exits(1).stdout.starts_with("led (always"));
    against(&scratch, &format!("{text}property led: always count(L) >= 0\n"), "").exits(3);
}

#[test]
fn a_new_parameter_needs_one_value_and_assumptions_are_kept() {
    let (scratch, text) = faulty(&[]);
    let new = text.replace("-> F, F", "-> F, F if k == 1\nparam k = 1..2");
    assert!(against(&scratch, &new, "").exits(2).stderr.contains("`-p`"));
    against(&scratch, &new, "-p k=1").exits(1);
    against(&scratch, &new, "-p k=2").exits(3);
    scratch.fairsol(&words("replay t.json -p k=1")).exits(2);
    let ran = against(&scratch, &format!("{text}assume n > 3\n"), "").exits(2);
    assert!(ran.stderr.contains("`assume` rules out"), "{}", ran.stderr);
}
