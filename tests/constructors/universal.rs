//! Section 6.3.

use serde_json::Value;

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

/// Forty runs on each instance, of which at least 95% must be right.
#[track_caller]
fn simulates(arguments: &[&str]) -> Vec<Value> {
    let results = results(&[&["simulate", "--runs=40", "--seed=1"], arguments].concat(), 0);
    assert!(results.iter().all(|result| value(result, "correct") >= 0.95), "{results:?}");
    results
}

#[test]
#[ignore = "slow"]
fn simulation_builds_each_shape_with_the_waste_of_theorem_4() {
    let pixels_off = [
        ("column", [20.0, 42.0, 90.0]),
        ("star", [4.0, 16.0, 36.0]),
        ("comb", [8.0, 18.0, 45.0]),
        ("sierpinski", [8.0, 24.0, 49.0]),
    ];
    for (machine, off) in pixels_off {
        let results = simulates(&[UNIVERSAL, &format!("-pmachine={machine}"), "-n25,49,100"]);
        for (size, off) in off.into_iter().enumerate() {
            // A run with a wrong count wastes more, and moves the mean a little.
            assert!((value(&results[size], "waste") - off).abs() < 1.0, "{}", results[size]);
        }
    }
}

#[test]
#[ignore = "slow"]
fn simulation_paints_each_pattern() {
    assert_eq!(simulates(&[PATTERN, PATTERNS, "-n25,49"]).len(), 4);
}
