//! The bond invariant and what follows from it, and the proposition about rectangles.

use std::collections::BTreeSet;

use itertools::iproduct;
use serde_json::{Value, json};
use z3::{SatResult, Solver};

use crate::common::Scratch;
use crate::common::naive::Graph;
use crate::common::random::{MODELS, Random};
use crate::soundness::{mostly_straight, seeds};
use crate::{prove, proved, spec};

fn statuses(result: &Value, event: &str) -> Vec<String> {
    let rules = result["rules"][event].as_array().unwrap().iter();
    rules.map(|rule| rule["status"].as_str().unwrap().to_owned()).collect()
}

fn grid(model: &str, rest: &str) -> String {
    format!("protocol p\nmodel {model}\nstates a, b, c, q\n{rest}")
}

#[test]
fn protocol_5_fuses_and_its_trace_replays() {
    let scratch = Scratch::with(&spec("specs/leaderless-replication.fsol"));
    let args =
        ["prove", "p.fsol", "--only", "settles", "-n", "7..8", "--json", "--trace", "t.json"];
    let ran = scratch.fairsol(&[&args[..], &crate::PATIENT].concat());
    let result = &ran.json()["results"][0];
    let fuses = result["rules"]["fuses"].as_array().unwrap();
    let fusing: Vec<&Value> = fuses.iter().filter(|rule| rule["status"] == "happens").collect();
    assert!(!fusing.is_empty());
    for rule in fusing {
        assert!(rule["rule"].as_str().unwrap().contains(",r), ("), "only bonds along a line fuse");
        assert_eq!(rule["trace"]["steps"].as_array().unwrap().last().unwrap()["bond"], true);
    }
    assert_eq!(statuses(result, "fuses")[..2], ["cannot_happen"; 2]);
    assert!(scratch.fairsol(&["replay", "t.json"]).stdout.contains("joining two components"));
}

#[test]
fn protocol_1_neither_fuses_nor_turns() {
    let result = proved("specs/square.fsol", &["--only", "one_leader"], 0);
    assert_eq!(statuses(&result, "fuses"), ["cannot_happen"; 8]);
    assert_eq!(statuses(&result, "turns"), ["cannot_happen"; 8]);
    assert_eq!(statuses(&result, "fires"), ["happens"; 8]);
}

#[test]
fn a_rule_for_a_taken_port_or_a_missing_bond_never_fires() {
    let rules = "init a, rest q\n(a,r), (q,l), 0 -> (b, c, 1)\n(c,l), (q,r), 0 -> (c, c, 1)\n\
        (b,u), (c,d), 1 -> (q, q, 0)\n(b,r), (b,l), 0 -> (c, c, 0)";
    let result = prove(&grid("grid2d", rules), &[], 0);
    assert_eq!(
        statuses(&result, "fires"),
        ["happens", "cannot_happen", "cannot_happen", "cannot_happen"]
    );
    let expected = json!([
        {"state": "b", "port": "r", "to": [{"state": "c", "port": "l"}]},
        {"state": "c", "port": "l", "to": [{"state": "b", "port": "r"}]},
    ]);
    assert_eq!(result["arguments"][0]["bonds"], expected);
}

#[test]
fn what_was_not_seen_is_not_ruled_out() {
    let text = grid("grid2d", "init rest q\n(q,r), (q,l), 0 -> (q, q, 1)");
    assert_eq!(statuses(&prove(&text, &["-n", "3"], 0), "fuses"), ["not_ruled_out"]);
    assert_eq!(prove(&text, &[], 0)["rules"]["fuses"][0]["n"], 4);
}

#[test]
fn opposite_ports_turn_a_node_only_under_a_free_twist() {
    for (model, port, expected) in [
        ("grid2d", "l", "cannot_happen"),
        ("grid2d", "r", "happens"),
        ("grid3d keyed", "l", "cannot_happen"),
        ("grid3d", "l", "happens"),
    ] {
        let text = grid(model, &format!("init a, rest q\n(a,r), (q,{port}), 0 -> (b, c, 1)"));
        assert_eq!(statuses(&prove(&text, &[], 0), "turns"), [expected], "{model} {port}");
    }
}

#[test]
fn a_drawn_start_and_a_row_of_any_length_are_counted() {
    let rest = "param k = 3\nshape hook\n    a .\n    b c\nend\ninit hook, row(a, k * b), rest q\n\
        property parts: always components == n - 2 - k and bonds == k + 2\n\
        property tips: always degree(1) == (if k == 0 then 2 else 4)";
    let result = prove(&grid("grid2d", rest), &[], 0);
    assert_eq!(result["properties"]["parts"]["covers"], json!([{}]));
    assert_eq!(result["properties"]["tips"]["covers"], json!([{}]));
}

/// Returns how many events were ruled out, and how many the naive explorer saw.
fn compare_with_brute_force(random: &Random) -> [usize; 2] {
    let text = random.text("");
    let result = prove(&text, &["-n1"], 0);
    let ruled_out = |event: &str, rule: usize| {
        let mut lines = result["rules"][event].as_array().unwrap().iter();
        let line = &result["rules"]["fires"][rule]["line"];
        lines.any(|found| found["line"] == *line && found["status"] == "cannot_happen")
    };
    let mut seen = BTreeSet::new();
    let graph = (2..=4).rev().find_map(|n| Graph::explore(random, n, &[0], 300)).unwrap();
    for (at, (index, rule)) in iproduct!(&graph.configurations, random.rules.iter().enumerate()) {
        for (a, b) in iproduct!(0..at.states.len(), 0..at.states.len()).filter(|(a, b)| a != b) {
            let before = ([at.states[a], at.states[b]], at.bonds.contains(&(a.min(b), a.max(b))));
            if before != (rule.from, rule.bond) || before == (rule.to, rule.new_bond) {
                continue;
            }
            let [host, guest] = [a, b].map(|node| at.component(node));
            for placed in at.meetings([a, b], rule.ports, random.model == "grid3d") {
                let bonds = rule.new_bond && !rule.bond;
                let fuses = bonds && host != guest && host.len().min(guest.len()) > 1;
                let turns = bonds && placed.poses[a].1 != placed.poses[b].1;
                let events = [("fires", true), ("fuses", fuses), ("turns", turns)].into_iter();
                seen.extend(events.filter(|event| event.1).map(|event| (event.0, index)));
            }
        }
    }
    for &(event, rule) in &seen {
        assert!(!ruled_out(event, rule), "rule {rule} {event}:\n{text}");
    }
    let all = iproduct!(["fires", "fuses", "turns"], 0..random.rules.len());
    [all.filter(|&(event, rule)| ruled_out(event, rule)).count(), seen.len()]
}

fn compare_on(seeds: std::ops::Range<u64>) {
    let protocols =
        iproduct!(seeds, &MODELS[3..]).map(|(seed, model)| mostly_straight(model, seed));
    let counts: Vec<[usize; 2]> =
        protocols.map(|random| compare_with_brute_force(&random)).collect();
    assert!((0..2).all(|i| counts.iter().map(|count| count[i]).sum::<usize>() > counts.len()));
}

#[test]
fn what_cannot_happen_does_not_happen_by_brute_force() {
    compare_on(0..2);
}

#[test]
#[ignore = "slow"]
fn nor_on_many_more_grids() {
    compare_on(seeds(2..14));
}

#[test]
fn a_connected_shape_in_a_6_by_6_box_is_a_rectangle_exactly_without_a_defect() {
    let answer = |script: &str| {
        let solver = Solver::new_for_logic("QF_BV").unwrap();
        solver.from_string(script);
        assert!(!solver.get_assertions().is_empty());
        solver.check()
    };
    let script = spec("proofs/rectangles.smt2");
    assert_eq!(answer(&script), SatResult::Unsat);
    // It is not so for a trivial reason: it needs each of its parts, and both sides can be true.
    for (part, instead) in [
        ("(assert is-connected)", ""),
        ("(bvand across upwards (bvnot (left (down nodes))))", ""),
        ("(= is-rectangle shows-defect)", "(and is-rectangle (= nodes box))"),
    ] {
        assert_eq!(answer(&script.replace(part, instead)), SatResult::Sat, "{part}");
    }
}
