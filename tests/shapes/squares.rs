//! Section 4.2.

use crate::{estimates, holds, violates};

#[test]
fn protocol_1_builds_a_square_when_there_is_one() {
    holds("square", &[], 6);
    violates("square", &["-n2,3,5..8"], &["builds_square"]);
}

#[test]
fn protocol_2_builds_no_square_and_can_strand_nodes() {
    violates("square2", &["-n4,8,9"], &["builds_square"]);
    violates("square2", &["-n16"], &["builds_square", "spanning"]);
}

#[test]
fn protocol_2_repaired_spans() {
    holds("square2-repaired", &[], 8);
}

#[test]
fn protocol_2_with_outer_marks_needs_all_four() {
    holds("square2-outer-marks", &[], 2);
    violates("square2-outer-marks", &["-pside=4", "-n16"], &["builds_square", "wastes_the_marks"]);
}

#[test]
fn the_leaderless_square_spans() {
    holds("leaderless-square", &[], 4);
}

#[test]
#[ignore = "slow"]
fn the_leaderless_square_spans_25_nodes() {
    holds("leaderless-square", &["-n25"], 1);
}

#[test]
fn the_leaderless_square_spans_in_simulation() {
    let built = "--measure=built: probability eventually output is square(7)";
    let measures = estimates("leaderless-square", &["-n49", built, "--only=built"], 5);
    assert_eq!(measures["built"]["value"], 1.0);
}
