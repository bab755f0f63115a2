//! Section 4.1, and Protocols 4 and 5.

use crate::{fraction, holds, violates};

#[test]
fn the_lines_span() {
    holds("line", &["-n1..6"], 6);
    holds("line-simple", &[], 16);
    holds("line3d", &["-n1..3"], 3);
    holds("leaderless-line", &[], 16);
}

#[test]
fn the_one_rule_line_is_four_times_slower() {
    assert_eq!(fraction("line", &["-n2"], "time"), "4");
    assert_eq!(fraction("line-simple", &["-n2"], "time"), "16");
}

#[test]
fn protocol_4_is_right_without_spare_nodes() {
    holds("line-replication", &["-pk=3..5"], 3);
}

#[test]
fn protocol_4_is_stuck_at_length_2() {
    violates("line-replication", &["-pk=2"], &["seed_made", "two_lines"]);
}

#[test]
fn protocol_4_lets_spare_nodes_stick() {
    violates("line-replication", &["-pk=3", "-n7..9"], &["two_lines"]);
}

#[test]
fn protocol_4_repaired_has_neither_fault() {
    holds("line-replication-repaired", &[], 12);
}

#[test]
fn protocol_5_can_deadlock() {
    violates("leaderless-replication", &["-pk=3..5"], &["always_replicates"]);
    assert_eq!(fraction("leaderless-replication", &["-pk=3"], "copies"), "11/12");
    assert_eq!(fraction("leaderless-replication", &["-pk=4"], "copies"), "4549/5400");
}

#[test]
fn protocol_5_fuses_lines_from_8_nodes() {
    // An end has a third bond only if it has bonded to another line.
    let apart = ["--property=apart: always degree(3, e2) == 0", "--only=apart"];
    holds("leaderless-replication", &[&apart[..], &["-n6..7"]].concat(), 2);
    violates("leaderless-replication", &[&apart[..], &["-n8..9"]].concat(), &["apart"]);
}

#[test]
fn protocol_5_repaired_has_neither_fault() {
    holds("leaderless-replication-repaired", &[], 3 + 4 + 5 + 6);
    assert_eq!(fraction("leaderless-replication-repaired", &["-pk=4", "-n8"], "copies"), "1");
}

#[test]
fn protocol_5_repaired_goes_on_copying() {
    let more = "--property=more: possibly output is 4 * line(k)";
    holds("leaderless-replication-repaired", &["-pk=3", "-n12", more], 1);
}

#[test]
#[ignore = "slow"]
fn protocol_5_repaired_never_fuses_in_a_crowd() {
    holds("leaderless-replication-repaired", &["-pk=3", "-n6..21"], 16);
    holds("leaderless-replication-repaired", &["-pk=4", "-n8..18"], 11);
    holds("leaderless-replication-repaired", &["-pk=5", "-n10..16"], 7);
}
