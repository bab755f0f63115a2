//! A limit never gives a value or a pass, and the number of threads changes nothing.

use crate::common::fairsol;
use crate::solved;

const COUNTING: &str = "specs/counting-upper-bound.fsol";
const MAJORITY: &str = "tests/conformance/approximate-majority.fsol";

#[test]
fn a_chain_that_is_cut_short_gives_nothing() {
    for (limit, reason) in [
        ("--max-configurations=100", "max_configurations"),
        ("--max-memory=100k", "max_memory"),
        ("--timeout=0", "timeout"),
    ] {
        let result = solved(&[COUNTING, "-n300", limit], 3);
        assert_eq!((&result["complete"], &result["stopped"]), (&false.into(), &reason.into()));
        assert_eq!(result["properties"]["theorem_1"]["verdict"], "unknown");
        assert!(result["measures"].as_object().unwrap().values().all(|m| m["value"].is_null()));
    }
}

#[test]
fn a_violation_at_one_size_outweighs_a_limit_at_another() {
    let ran = fairsol(&["exact", COUNTING, "-n12,300", "--max-configurations=100"]).exits(1);
    assert!(ran.stdout.contains("Stopped at n = 300, headstart = 4: reached --max-configurations"));
}

#[test]
fn rounded_values_stand_when_the_fractions_do_not_fit() {
    let args = [MAJORITY, "-n17", "--max-memory=200k"];
    let rounded = solved(&args, 0);
    let cut = solved(&[&args[..], &["--fractions"]].concat(), 3);
    assert_eq!(cut["stopped"], "max_memory");
    assert_eq!(cut["measures"]["time"], rounded["measures"]["time"]);
}

#[test]
fn every_bit_is_the_same_for_any_number_of_threads() {
    let star = "tests/conformance/network-star.fsol";
    for (file, n) in [(COUNTING, "-n150"), (MAJORITY, "-n60"), (star, "-n5")] {
        assert_eq!(solved(&[file, n, "--threads=1"], 0), solved(&[file, n, "--threads=3"], 0));
    }
}
