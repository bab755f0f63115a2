//! Bounds on measures, and what the report says.

use crate::common::fairsol;
use crate::{WALK, exact};

#[track_caller]
fn verdict(size: &str, claim: &str) -> (String, i32) {
    let ran = exact(WALK, &[size, "--json", &format!("--property=claim: {claim}")]);
    (ran.json()["results"][0]["properties"]["claim"]["verdict"].as_str().unwrap().into(), ran.code)
}

#[track_caller]
fn decides(size: &str, claim: &str, holds: bool) {
    let wanted = if holds { ("holds".into(), 0) } else { ("violated".into(), 1) };
    assert_eq!(verdict(size, claim), wanted, "{claim}");
}

#[test]
fn a_bound_within_the_error_is_decided_with_fractions() {
    let comparisons = ["<", "<=", "==", ">=", ">"];
    for (bound, wanted) in [
        ("1 / (2^n - 1)", [false, true, true, true, false]),
        ("1 / (2^n - 1) + 1e-60", [true, true, false, false, false]),
        ("1 / (2^n - 1) - 1e-60", [false, false, false, true, true]),
    ] {
        for (comparison, holds) in comparisons.into_iter().zip(wanted) {
            decides("-n20", &format!("wins {comparison} {bound}"), holds);
        }
    }
}

#[test]
fn near_certainty_is_told_from_certainty() {
    let loses = "probability eventually count(at(0)) == 1";
    decides("-n2000", &format!("{loses} >= 1"), false);
    decides("-n2000", &format!("{loses} >= 1 - 1 / 2^1999"), true);
    decides("-n2000", &format!("{loses} >= 1 - 1 / 2^2001"), false);
    decides("-n2000", "probability eventually silent == 1", true);
}

#[test]
fn an_infinite_time_is_above_every_bound() {
    decides("-n5", "expected steps until count(at(n)) == 1 <= 1e100", false);
    decides("-n5", "expected steps until count(at(n)) == 1 > 1e100", true);
}

#[test]
fn a_mean_is_taken_given_that_its_formula_comes_true() {
    decides("-n5", "expected max(at(x): x) when count(at(n)) == 1 == 5", true);
    assert_eq!(verdict("-n5", "expected n when count(other) == 0 >= 0"), ("unknown".into(), 3));
}

#[test]
fn the_report_has_a_table_the_error_the_growth_and_the_first_violation() {
    let ran = fairsol(&["exact", "specs/counting-upper-bound.fsol", "-n", "8,12,16"]).exits(1);
    insta::assert_snapshot!(ran.stdout);
}

#[test]
fn fractions_and_missing_values_are_spelt_out() {
    let never = "--measure=never: expected n when count(other) == 0";
    let time = "--measure=time: expected steps until count(at(n)) == 1";
    insta::assert_snapshot!(exact(WALK, &["-n3,4", "--fractions", never, time]).exits(3).stdout);
}

#[test]
fn a_field_that_leaves_its_range_is_a_violation_with_a_trace() {
    let leaky = WALK.replace("x < n weight up", "x <= n weight up");
    for reduction in ["--threads=1", "--no-reduce"] {
        let result = &exact(&leaky, &["-n4", "--json", reduction]).exits(1).json()["results"][0];
        assert_eq!(result["properties"]["in_range"]["prefix"], 3);
        assert_eq!(result["stopped"], "out_of_range");
        assert!(result["measures"]["wins"]["value"].is_null());
    }
    assert!(exact(&leaky, &["-n4"]).stdout.contains("outside its range 0..4"));
}

#[test]
fn bad_usage_names_its_cause() {
    let walk = |option| exact(WALK, &["-n4", option]).exits(2).stderr;
    let majority = |args: &[&str]| {
        fairsol(&[&["exact", "tests/conformance/majority.fsol", "-n4"], args].concat())
            .exits(2)
            .stderr
    };
    let errors = [
        walk("--property=p: wins <= 1 / (n - 4)"),
        walk("--property=p: wins <= 3^(10^9)"),
        walk("--measure=m: expected 1 / count(at(n)) when silent"),
        walk("--csv=p.fsol"),
        walk("--plot=nowhere/plot.svg"),
        majority(&[]),
        majority(&["--only=more"]),
        majority(&["--measure=time: expected steps until silent"]),
    ];
    insta::assert_snapshot!(errors.join("\n"));
}
