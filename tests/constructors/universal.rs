//! Section 6.3.

use crate::{PATTERNS, SHAPES, results, value, verifies};

const UNIVERSAL: &str = "specs/universal-constructor.fsol";
const PATTERN: &str = "specs/pattern-constructor.fsol";

/// Without this, the properties that are conditional on the count could hold for no reason.
const COUNTS_ALL: &str = "--property=can_count_all: possibly halted > 0 and counted == n";

#[test]
fn each_shape_is_built_for_whatever_was_counted() {
    verifies(&[UNIVERSAL, SHAPES, "-n2,4,9", COUNTS_ALL], 12);
}

#[test]
fn each_pattern_is_painted_for_whatever_was_counted() {
    verifies(&[PATTERN, PATTERNS, "-n2,4,9", COUNTS_ALL], 6);
}

#[test]
fn given_the_count_every_fair_execution_builds_the_shape() {
    let file = "specs/universal-constructor-knowing-n.fsol";
    verifies(&[file, SHAPES, "-n4,9,16"], 12);
    verifies(&[file, "-pmachine=comb", "-puncounted=7", "-n16"], 1);
}

#[test]
fn a_wrong_count_gives_a_wrong_shape() {
    let always = "--property=certain: stabilizes to wanted(2)";
    let result = &results(&["check", UNIVERSAL, "-n4", always, "--only=certain"], 1)[0];
    assert_eq!(result["properties"]["certain"]["verdict"], "violated");
}

#[test]
fn the_release_is_right_on_every_colouring() {
    verifies(&["tests/constructors/release.fsol"], 512);
}

/// At least 95% of 40 runs are right, and the mean waste is close to that of a right run.
#[track_caller]
fn simulates(machine: &str, n: u32, waste: f64) {
    let (machine, n) = (format!("-pmachine={machine}"), format!("-n{n}"));
    let result = &results(&["simulate", UNIVERSAL, &machine, &n, "--runs=40", "--seed=1"], 0)[0];
    assert!(value(result, "correct") >= 0.95, "{result}");
    assert!((value(result, "waste") - waste).abs() < 0.5, "{result}");
}

#[test]
#[ignore = "slow"]
fn simulation_builds_each_shape_with_the_waste_of_theorem_4() {
    for (machine, waste) in [("column", 20.0), ("star", 4.0), ("comb", 8.0), ("sierpinski", 14.0)] {
        simulates(machine, 25, waste);
    }
}
