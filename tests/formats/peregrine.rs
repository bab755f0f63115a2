//! Peregrine's `.pp` files, and `decides`, which they are checked for.

use std::collections::BTreeSet;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};

use crate::{EITHER, assert_all_refused, assert_has, assert_refused, column, edited, holding};

/// Either opinion can win.
const VOTER: &str = r#"population protocol "voter" {
    states { 0 1 } transitions { up down } initial { 0 1 } true { 1 } false { 0 }
    arcs { { 0 1 } -> up -> { 1 1 }, { 0 1 } -> down -> { 0 0 } }
}"#;

#[test]
fn with_no_predicate_each_input_must_have_one_consensus() {
    let report = holding("p.pp", EITHER).fairsol(&["check", "p.pp", "--json"]).exits(0).json();
    assert_eq!(report["protocol"], "Is_anyone_sick");
    assert_eq!(
        column(&report["results"], "/properties/well_specified/verdict"),
        json!(vec!["holds"; 7])
    );

    let mute = edited(EITHER, "{ sick, alarmed }", "{ well, sick }");
    let ran = holding("p.pp", &mute).fairsol(&["check", "p.pp"]).exits(1);
    assert_has(&ran.stdout, "1 of the 2 nodes accept");
}

#[test]
fn a_predicate_is_given_as_a_property() {
    let scratch = holding("p.pp", EITHER);
    scratch.fairsol(&["check", "p.pp", "--property", "p: computes count(sick) >= 1"]).exits(0);
    scratch.fairsol(&["check", "p.pp", "--property", "p: computes count(sick) >= 2"]).exits(1);
}

#[test]
fn two_consensuses_from_one_input_are_both_shown_and_replayed() {
    let scratch = holding("p.pp", VOTER);
    let ran = scratch.fairsol(&["check", "p.pp", "--trace", "t.json"]).exits(1);
    assert_has(&ran.stdout, "0 of the 2 nodes accept");
    assert_has(&ran.stdout, "2 of the 2 nodes accept");
    scratch.fairsol(&["replay", "t.json"]).exits(1);

    let mut trace: Value = serde_json::from_str(&scratch.read("t.json")).unwrap();
    trace["rival"]["steps"] = trace["steps"].clone();
    scratch.write("same.json", trace.to_string());
    trace.as_object_mut().unwrap().remove("rival");
    scratch.write("alone.json", trace.to_string());
    for file in ["same.json", "alone.json"] {
        assert_refused(scratch.fairsol(&["replay", file]), "is not a valid trace");
    }
}

#[test]
fn a_parameter_fixes_the_input() {
    let scratch = holding("p.pp", EITHER);
    let time = |options: &[&str]| {
        let ran = scratch.fairsol(&[&["exact", "p.pp", "--fractions", "--json"], options].concat());
        column(&ran.exits(0).json()["results"], "/measures/time/fraction")
    };
    // With one sick agent of three, both steps have the chance 2/3.
    assert_eq!(time(&["-n3", "-pcount_sick=0..3"]), json!(["0", "3", "3/2", "0"]));
    assert_eq!(time(&["-pcount_sick=1", "-pcount_well=2"]), json!(["3"]));
    let open = scratch.fairsol(&["exact", "p.pp", "--measure", "t: expected steps until silent"]);
    assert_refused(open, "-p count_sick=K");

    let never =
        ["-pcount_well=2", "--property", "p: always count(alarmed) == 0", "--trace", "t.json"];
    scratch.fairsol(&[&["check", "p.pp"], &never[..]].concat()).exits(1);
    scratch.fairsol(&["replay", "t.json"]).exits(1);
    scratch.fairsol(&["replay", "t.json", "--against", "p.pp"]).exits(1);
}

#[test]
fn a_protocol_may_have_no_true_state() {
    let text = edited(&edited(VOTER, "true { 1 }", "true { }"), "false { 0 }", "false { 0 1 }");
    holding("p.pp", &text).fairsol(&["check", "p.pp"]).exits(0);
}

/// The sorted states of the agents.
type Agents = Vec<usize>;

fn reachable(start: &Agents, arcs: &[[usize; 4]]) -> BTreeSet<Agents> {
    let (mut seen, mut pending) = (BTreeSet::from([start.clone()]), vec![start.clone()]);
    while let Some(agents) = pending.pop() {
        for &[a, b, c, d] in arcs {
            let mut next = agents.clone();
            let mut take = |state| next.binary_search(&state).map(|at| next.remove(at)).is_ok();
            if take(a) && take(b) {
                next.extend([c, d]);
                next.sort_unstable();
                pending.extend(seen.insert(next.clone()).then_some(next));
            }
        }
    }
    seen
}

#[test]
fn decides_agrees_with_its_definition_on_random_protocols() {
    let mut tally = [0, 0];
    for seed in 0..120 {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let arcs: Vec<[usize; 4]> =
            (0..rng.random_range(3..10)).map(|_| [0; 4].map(|_| rng.random_range(0..3))).collect();
        let arc = |(t, [a, b, c, d]): (usize, &[usize; 4])| {
            format!("{{{a} {b}}} -> t{t} -> {{{c} {d}}}\n")
        };
        let text = format!(
            "population protocol \"\" {{ states {{0 1 2}} initial {{0 1}} true {{1 2}} false {{0}}
                transitions {{ {} }} arcs {{ {} }} }}",
            (0..arcs.len()).map(|t| format!("t{t} ")).collect::<String>(),
            arcs.iter().enumerate().map(arc).collect::<String>(),
        );
        let report = holding("p.pp", &text).fairsol(&["check", "p.pp", "-n2..4", "--json"]).json();
        for (n, result) in (2..).zip(report["results"].as_array().unwrap()) {
            let decides = (0..=n).all(|zeros| {
                let start = (0..n).map(|agent| usize::from(agent >= zeros)).collect();
                let recurs = |c: &Agents| {
                    reachable(c, &arcs).iter().all(|d| reachable(d, &arcs).contains(c))
                };
                let ends = reachable(&start, &arcs).into_iter().filter(recurs);
                ends.flatten().map(|state| state > 0).collect::<BTreeSet<_>>().len() == 1
            });
            let verdict = &result["properties"]["well_specified"]["verdict"];
            assert_eq!(verdict, if decides { "holds" } else { "violated" }, "n = {n}\n{text}");
            tally[usize::from(decides)] += 1;
        }
    }
    assert!(tally.iter().all(|&count| count >= 30), "{tally:?}");
}

#[test]
fn faults_name_their_line_and_cause() {
    let edits = [
        (
            "population protocol",
            "petri net",
            1,
            "expected `population protocol`, but found `petri`",
        ),
        ("sick?\"", "sick?", 1, "this quotation is never closed"),
        ("{ sick, well }", "{ sick, wel }", 5, "`wel` is not in `states`"),
        ("{ sick, well }", "{ sick, well, well }", 5, "only transitions of 2 agents are supported"),
        ("-> tell ->", "-> say ->", 5, "`say` is not in `transitions`"),
        ("-> pass_on ->", "-> tell ->", 6, "the arc of `tell` is given twice"),
        ("tell, pass_on", "tell, pass_on, more", 3, "`more` has no arc"),
        ("initial { sick well }", "initial { }", 8, "no state is initial"),
        ("false { well }", "false { well sick }", 10, "the output of `sick` is given twice"),
        ("false { well }", "false { }", 2, "`well` is in neither `true` nor `false`"),
        ("false { well }", "", 11, "`false` is missing"),
        (
            "false { well }",
            "false { well } predicate { sick >= 1 }",
            10,
            "`predicate` is not supported",
        ),
        ("well }\n}", "well }\n", 10, "found the end of the file"),
        ("well }\n}", "well }\n} }", 11, "expected the end of the file"),
    ];
    assert_all_refused("p.pp", EITHER, &edits);
}

#[test]
fn no_part_of_a_file_passes_for_the_whole() {
    let scratch = holding("p.pp", "");
    for end in (0..EITHER.trim_end().len()).step_by(7) {
        scratch.write("p.pp", &EITHER[..end]);
        assert_refused(scratch.fairsol(&["check", "p.pp"]), "p.pp:");
    }
}
