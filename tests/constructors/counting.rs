//! Section 6.1 and Remark 2.

use crate::{deadlocks, results, value, verifies};

const COUNTING: &str = "specs/counting-on-a-line.fsol";

#[test]
fn counting_halts_with_its_count_on_a_line() {
    let all = "--property=can_count_all: possibly output is number(n)";
    verifies(&[COUNTING, "-n2..9", "-pwait=false,true", "-pheadstart=1,4", all], 32);
}

#[test]
fn a_leader_that_insists_on_its_head_start_never_halts_among_few_nodes() {
    deadlocks(&[COUNTING, "-n4", "-pgives_up=false"], "count(q0) == 0");
    verifies(&[COUNTING, "-n5..8", "-pgives_up=false"], 4);
}

#[test]
fn only_the_wait_makes_the_exact_count_likely() {
    let correct = |wait| value(&results(&["exact", COUNTING, "-n16", wait], 0)[0], "correct");
    assert!(correct("-pwait=false") < 0.85);
    assert!(correct("-pwait=true") > 0.99);
}

/// The proof of Lemma 1 says that the debt only helps.
#[test]
fn the_line_undercounts_less_often_than_counting_upper_bound() {
    let options = ["-n10,12", "-pheadstart=3", "--only=undercounts"];
    let on_line = results(&[&["exact", COUNTING, "-pgives_up=false"], &options[..]].concat(), 0);
    let plain = results(&[&["exact", "specs/counting-upper-bound.fsol"], &options[..]].concat(), 0);
    for size in 0..2 {
        let (on_line, plain) = (&on_line[size], &plain[size]);
        assert!(0.0 < value(on_line, "undercounts"));
        assert!(value(on_line, "undercounts") < value(plain, "undercounts"));
    }
}
