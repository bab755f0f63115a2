//! The sequential test of a bound on a measure.

use serde_json::Value;

use crate::common::Scratch;
use crate::{COIN, number};

fn tested(claim: &str, options: &str, exit: i32) -> Value {
    let scratch = Scratch::with(&format!("{COIN}property claim: {claim}\n"));
    let line = format!("simulate p.fsol --only claim --seed 1 --json {options}");
    scratch.line(&line).exits(exit).json()["results"][0].clone()
}

#[test]
fn each_claim_gets_its_evidence_and_none_holds() {
    let mean = "expected count(heads) when silent";
    for (claim, options, evidence) in [
        ("won <= 0.4", "", "supported"),
        ("won > 1 / 4", "", "supported"),
        ("won < 0.25", "", "refuted"),
        ("won >= 0.9", "", "refuted"),
        ("won == 0.5", "", "refuted"),
        ("won == 0.3", "", "inconclusive"),
        ("won <= 0.301", "--runs 500", "inconclusive"),
        ("won <= 1e-9", "", "refuted"),
        ("won <= 1e-400", "", "refuted"),
        ("won <= 1e-9", "-p wins=0", "too_small"),
        ("won <= 0", "-p wins=0", "too_small"),
        ("won >= 1 - 1e-30", "-p wins=100", "too_small"),
        ("won <= 1 - 1e-30", "-p wins=100 --runs 50", "inconclusive"),
        ("won <= 0", "", "refuted"),
        ("won > 0", "", "supported"),
        ("won >= 1", "", "refuted"),
        ("won <= 1", "-p wins=100", "supported"),
        ("won < 0", "-p wins=0", "refuted"),
        ("won <= 0.4", "--max-steps 0 --runs 500", "inconclusive"),
        ("won >= 0.1", "--max-steps 0 --runs 500", "inconclusive"),
        (&format!("{mean} <= 0.8"), "", "supported"),
        (&format!("{mean} >= 0.8"), "", "refuted"),
        (&format!("{mean} <= 1"), "-p wins=0 --runs 500", "inconclusive"),
        ("expected steps until count(heads) > 0 <= 1000", "", "refuted"),
    ] {
        let (exit, verdict) = match evidence {
            "supported" => (0, "unknown"),
            "refuted" => (1, "violated"),
            _ => (3, "unknown"),
        };
        let found = &tested(claim, options, exit)["properties"]["claim"];
        assert_eq!(
            [&found["evidence"], &found["verdict"]],
            [evidence, verdict],
            "{claim}: {found}"
        );
    }
}

#[test]
fn a_test_stops_when_it_has_had_enough_and_knows_when_that_can_be() {
    let short = tested("won <= 0.001", "-p wins=0 --runs 100", 3);
    let needed = number(&short["properties"]["claim"]["runs_needed"]);
    // No test at this error rate can do with fewer than ln(100) / 0.001.
    assert!((4603.0..7000.0).contains(&needed), "{needed}");
    let runs = number(&tested("won <= 0.001", "-p wins=0", 0)["runs"]);
    assert!((needed..needed * 1.011).contains(&runs), "{runs}");
    tested("won <= 0.001", &format!("-p wins=0 --runs {needed}"), 0);
    tested("won <= 0.001", &format!("-p wins=0 --runs {}", needed - 1.0), 3);
}

/// A measure that lies on its bound is where the test is most easily wrong, either way.
#[test]
fn wrong_decisions_are_within_the_error_rate() {
    let scratch =
        Scratch::with(&format!("{COIN}param copy = 1..200\nproperty claim: won <= 0.3\n"));
    let results =
        scratch.results("simulate p.fsol --only claim --runs 400 --error-rate 0.2 --seed 1");
    for wrong in ["supported", "refuted"] {
        let decided =
            results.iter().filter(|found| found["properties"]["claim"]["evidence"] == wrong);
        assert!((1..=40).contains(&decided.count()), "{wrong}");
    }
}
