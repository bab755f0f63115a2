//! What `check` prints for a person, and how it refuses bad usage.

use insta::assert_snapshot;

use crate::common::{Scratch, fairsol};

fn check(name: &str, more: &[&str], code: i32) -> String {
    let file = format!("tests/conformance/{name}.fsol");
    fairsol(&[&["check", &file], more].concat()).exits(code).stdout
}

#[test]
fn a_range_has_one_table_and_the_smallest_counterexample() {
    assert_snapshot!(check("square", &["-n", "2..9"], 1));
}

#[test]
fn a_violation_that_goes_on_for_ever_shows_its_loop() {
    assert_snapshot!(check("wandering-output", &["-n", "3"], 1));
}

#[test]
fn a_witness_and_a_deadlock_are_drawn() {
    assert_snapshot!(check("leaderless-replication", &["-n", "6", "-p", "k=3"], 1));
}

#[test]
fn three_dimensions_are_drawn_in_layers() {
    assert_snapshot!(check(
        "square3d",
        &["-n", "5", "--property", "apart: always largest < 5", "--only", "apart"],
        1
    ));
}

#[test]
fn a_network_is_drawn_as_lists_of_neighbours() {
    assert_snapshot!(check(
        "network-star",
        &["-n", "4", "--property", "thin: stabilizes to line"],
        1
    ));
}

#[test]
fn a_counterexample_to_two_properties_is_shown_once() {
    let also = "thin: stabilizes to line(n)";
    let text = check("square", &["-n", "5", "--property", also], 1);
    assert_eq!(text.matches("At the start").count(), 1, "{text}");
    assert!(text.contains("It is the one shown for builds_square. "), "{text}");
}

#[test]
fn an_empty_pass_is_visible() {
    let scratch = Scratch::with(
        "protocol idle\nmodel population\nstates a, b, c\ninit rest a\nb, a -> c, c\nproperty safe: always count(c) == 0\n",
    );
    assert_snapshot!(scratch.fairsol(&["check", "p.fsol", "-n", "3"]).exits(0).stdout);
}

#[test]
fn a_field_that_leaves_its_range_is_a_violation() {
    let scratch = Scratch::with(
        "protocol counter\nmodel population\nstates q, L(seen: 0..2)\ninit L(0), rest q\nL(k), q -> L(k + 1), q\nproperty one: always count(L) == 1\n",
    );
    let ran = scratch.fairsol(&["check", "p.fsol", "-n", "2", "--trace", "t.json"]).exits(1);
    assert_snapshot!(ran.stdout);
    scratch.fairsol(&["replay", "t.json"]).exits(1);
}

#[test]
fn bad_usage_names_its_cause() {
    let file = "tests/conformance/line-replication.fsol";
    let refusals = [
        &["-n", "2"][..],
        &["-n", "0"],
        &["-n", "9..8"],
        &[],
        &["-n", "8", "-p", "kk=3"],
        &["-n", "8", "--only", "nothing"],
        &["-n", "8", "--property", "big: always n ^ 30 > 0"],
        &["-n", "8", "--trace", "no/such/folder.json"],
        &["-n", "8", "--trace", file],
    ]
    .map(|more| {
        format!(
            "$ {}\n{}",
            more.join(" "),
            fairsol(&[&["check", file], more].concat()).exits(2).stderr
        )
    });
    assert_snapshot!(refusals.join("\n"));
}

#[test]
fn forgetting_orientations_hides_no_conflict() {
    for (port, unreduced) in [("r", 0), ("u", 2), ("l", 2)] {
        let scratch = Scratch::with(&format!(
            "protocol pair\nmodel grid2d\nstates s, t, a(x: 0..1), b, c\ninit s, t\n\
             (s,r), (t,{port}), 0 -> (a(0), a(0), 1)\n\
             (a(x),_), (a(y),_), 1 -> (b, c, 1) if x == y\n"
        ));
        scratch.fairsol(&["check", "p.fsol", "-n", "2", "--no-reduce"]).exits(unreduced);
        let reduced = scratch.fairsol(&["check", "p.fsol", "-n", "2"]).exits(2);
        assert!(reduced.stderr.contains("conflicting rules"), "{}", reduced.stderr);
    }
}
