//! `fairsol mutate`.

use serde_json::{Value, json};

use crate::common::{Scratch, fairsol};
use crate::{ELECTION, assert_has, assert_refused, edited};

/// The line and the change of each mutant with this fate.
fn with_fate(report: &Value, fate: &str) -> Value {
    let mutants = report["mutants"].as_array().unwrap().iter().filter(|m| m["fate"] == fate);
    mutants.map(|mutant| json!([mutant["line"], mutant["change"]])).collect()
}

#[test]
fn a_needless_rule_survives_being_dropped() {
    let scratch = Scratch::with(ELECTION);
    let report = scratch.fairsol(&["mutate", "p.fsol", "--json"]).exits(1).json();
    assert_eq!(with_fate(&report, "survived"), json!([[7, "the rule is dropped"]]));
    // Making both nodes leaders is the same as dropping the rule, so it is not tried again.
    let caught = json!([[6, "the rule is dropped"], [6, "both nodes take the second result"]]);
    assert_eq!(with_fate(&report, "caught"), caught);
    let text = scratch.fairsol(&["mutate", "p.fsol"]).exits(1).stdout;
    assert_has(&text, "p.fsol:7  X, F -> F, F\n    survived   the rule is dropped\n");
}

#[test]
fn a_stronger_property_catches_what_a_weak_one_missed() {
    let weak = edited(&edited(ELECTION, "X, F -> F, F\n", ""), "== 1", "<= 1");
    let scratch = Scratch::with(&weak);
    let report = scratch.fairsol(&["mutate", "p.fsol", "--json"]).exits(1).json();
    assert_eq!(with_fate(&report, "survived"), json!([[6, "both nodes take the second result"]]));
    let stronger = ["mutate", "p.fsol", "--property", "some: always count(L) >= 1"];
    assert_has(&scratch.fairsol(&stronger).exits(0).stdout, "2 mutants: 2 caught.");
}

#[test]
fn ports_and_bonds_are_altered() {
    let report = fairsol(&["mutate", "line-simple", "-n1..4", "--json"]).exits(0).json();
    let caught = with_fate(&report, "caught").to_string();
    for change in ["the first port is `d`", "the bond afterwards is 0", "the bond before must be 1"]
    {
        assert_has(&caught, change);
    }
    // The leader stays put, so its one port is taken at n = 3.
    assert_has(&caught, "the results are exchanged");
}

#[test]
fn guards_and_fields_are_altered() {
    let counter = "protocol counter\nmodel population\nsizes 4\n\
        states c(k: 0..2, seen: bool = false), free, used\ninit c(0), rest free\n\
        x @ c, free -> _{k: x.k + 1, seen: true}, used   if x.k < 2\n\
        property counts: eventually always count(c(k: 2)) == 1 and count(used) == 2\n";
    let report = Scratch::with(counter).fairsol(&["mutate", "p.fsol", "--json"]).exits(1).json();
    assert_eq!(with_fate(&report, "survived"), json!([[6, "the first node's `seen` is not set"]]));
    for change in ["the guard is dropped", "`<=` stands for `<` in the guard"] {
        let mut mutants = report["mutants"].as_array().unwrap().iter();
        assert_eq!(mutants.find(|mutant| mutant["change"] == change).unwrap()["by"], "in_range");
    }
}

#[test]
fn a_mutant_that_is_no_protocol_is_not_said_to_be_caught() {
    let report =
        fairsol(&["mutate", "classics/flock-of-birds", "-n2..6", "--json"]).exits(0).json();
    assert_has(&with_fate(&report, "invalid").to_string(), "the guard is dropped");
}

#[test]
fn a_limit_leaves_a_mutant_undecided() {
    // If the first node keeps its state, it goes on to turn all the others.
    let once = "protocol once\nmodel population\nsizes 9\nstates a, b, c, d\ninit a, rest b\n\
        a, b -> c, d\nproperty ends: eventually always count(a) == 0 or count(b) == 0\n";
    let scratch = Scratch::with(once);
    let run = |most| scratch.fairsol(&["mutate", "p.fsol", "--json", "--max-configurations", most]);
    let change = json!([[6, "the first node keeps its state"]]);
    assert_eq!(with_fate(&run("4").json(), "undecided"), change);
    assert_has(&with_fate(&run("99").json(), "survived").to_string(), &change[0].to_string());
    assert_eq!(run("1").exits(3).json()["mutants"], Value::Null);
}

#[test]
fn only_properties_that_hold_can_catch() {
    let scratch = Scratch::with(&format!("{ELECTION}property wrong: always count(X) == 1\n"));
    let ran = scratch.fairsol(&["mutate", "p.fsol", "--json"]).exits(1);
    assert_has(&ran.stderr, "the original violates wrong");
    assert_eq!(with_fate(&ran.json(), "survived"), json!([[7, "the rule is dropped"]]));
    assert_refused(scratch.fairsol(&["mutate", "p.fsol", "--only", "wrong"]), "no property holds");
}
