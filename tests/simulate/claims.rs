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

/// The first hundred runs are enough to decide each claim, and none of them takes the rare turn.
#[test]
fn a_later_run_overturns_a_decision_on_a_mean() {
    let steps = "expected steps until count(done) == 1";
    let value = "expected count(done) + 1000 * count(rare) + count(odd) when count(a, far) == 0";
    for (rare, claim, evidence, exit) in [
        ("rare", format!("{steps} <= 100"), "refuted", 1),
        ("rare", format!("{steps} >= 100"), "supported", 0),
        ("far(0)", format!("{steps} <= 100"), "inconclusive", 3),
        ("far(0)", format!("{value} <= 2"), "inconclusive", 3),
    ] {
        let scratch = Scratch::with(&format!(
            "protocol late\nmodel population ordered\nnondeterministic\ninit a, b\n\
             states a, b, odd, done, rare, far(k: 0..1000)\n\
             a, b -> done, b weight 1000\na, b -> done, odd weight 1000\na, b -> {rare}, b weight 1\n\
             far(k), b -> (if k < 1000 then far(k + 1) else rare), b\n\
             property claim: {claim}\nproperty safe: always count(b, odd) == 1\n"
        ));
        let line = "simulate p.fsol -n 2 --seed 1 --max-steps 200 --json --runs";
        let early = &scratch.line(&format!("{line} 100")).json()["results"][0]["properties"];
        assert_eq!(early["claim"]["decided_after"], 100, "{claim}");
        let late = scratch.line(&format!("{line} 20000")).exits(exit).json();
        assert_eq!(late["results"][0]["properties"]["claim"]["evidence"], evidence, "{claim}");
    }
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
