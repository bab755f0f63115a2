//! The classic protocols in `specs/classics`.

use serde_json::json;

use crate::common::{Scratch, fairsol};
use crate::{column, edited};

#[test]
fn each_has_its_properties() {
    let names = "leader-election epidemic exact-majority approximate-majority flock-of-birds \
        remainder spanning-line spanning-star cycle-cover";
    for name in names.split(' ') {
        let report = fairsol(&["check", &format!("classics/{name}"), "--json"]).exits(0).json();
        assert!(report["results"][0]["properties"].as_object().unwrap().len() >= 2, "{name}");
    }
}

#[test]
fn the_ring_passes_from_3_to_9() {
    let report = fairsol(&["check", "classics/spanning-ring", "--json"]).exits(0).json();
    assert_eq!(column(&report["results"], "/n"), json!([3, 4, 5, 6, 7, 8, 9]));
    assert_eq!(column(&report["results"], "/properties/spanning/verdict"), json!(vec!["holds"; 7]));
}

#[test]
fn the_ring_deadlocks_at_even_sizes_unless_short_lines_merge() {
    let ring = include_str!("../../specs/classics/spanning-ring.fsol");
    let scratch = Scratch::with(&edited(ring, "l_, l_, 0 -> q2, w, 1\n", ""));
    let report = scratch.fairsol(&["check", "p.fsol", "-n3..7", "--json"]).exits(1).json();
    let prefixes = column(&report["results"], "/properties/spanning/prefix");
    assert_eq!(prefixes, json!([null, 2, null, 3, null]));
}

#[test]
fn the_epidemic_takes_the_time_that_its_comment_gives() {
    let report = fairsol(&["exact", "classics/epidemic", "-n5", "--fractions", "--json"]).exits(0);
    // 2 * 4 * (1 + 1/2 + 1/3 + 1/4)
    assert_eq!(report.json()["results"][0]["measures"]["time"]["fraction"], "50/3");
}

#[test]
fn degrees_are_counted_in_formulas() {
    let verdict = |formula: &str| {
        let property = format!("p: eventually always {formula}");
        fairsol(&["check", "classics/spanning-star", "-n5", "--property", &property]).code
    };
    assert_eq!(verdict("degree(1) == 4 and degree(n - 1, c) == 1 and degree(1, c) == 0"), 0);
    assert_eq!(verdict("degree(2) > 0 or degree(4, p) > 0"), 1);
}
