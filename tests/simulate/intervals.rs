//! Intervals at the edges, runs that are cut off, and runs that never end.

use serde_json::json;

use crate::common::{Scratch, fairsol};
use crate::{COIN, LINE, MAJORITY, number};

#[test]
fn a_probability_of_0_or_1_has_an_interval_with_room_in_it() {
    let found = Scratch::with(COIN).results("simulate p.fsol -p wins=0,100 --runs 50 --seed 1");
    let ends =
        |at: usize| ["value", "low", "high"].map(|end| number(&found[at]["measures"]["won"][end]));
    let edge = 0.025f64.powf(1.0 / 50.0);
    for (found, wanted) in [ends(0), ends(1)].concat().iter().zip([0., 0., 1. - edge, 1., edge, 1.])
    {
        assert!((found - wanted).abs() < 1e-12, "{found} is not {wanted}");
    }
}

#[test]
fn an_interval_from_many_runs_is_the_normal_one() {
    let won = &Scratch::with(COIN).results("simulate p.fsol --runs 200000 --seed 1")[0]["measures"]
        ["won"];
    let [value, low, high] = ["value", "low", "high"].map(|end| number(&won[end]));
    let radius = 1.959964 * (value * (1.0 - value) / 2e5).sqrt();
    assert!((low + radius - value).abs() < 1e-5 && (high - radius - value).abs() < 1e-5, "{won}");
}

#[test]
fn a_run_that_is_cut_off_widens_the_interval() {
    let scratch =
        Scratch::with(&format!("{MAJORITY}measure left: expected count(A) when silent\n"));
    let line =
        "simulate p.fsol -n 9 --only right --only time --only left --runs 500 --seed 1 --json";
    let measures = |ran: crate::Ran| ran.json()["results"][0]["measures"].clone();
    let whole = measures(scratch.line(line).exits(0));
    let cut = measures(scratch.line(&format!("{line} --max-steps 50")).exits(3));
    for name in ["right", "time", "left"] {
        assert_eq!(cut[name]["runs"], 500);
        assert!((100.0..400.0).contains(&number(&cut[name]["undecided"])), "{cut}");
        assert!(number(&cut[name]["low"]) < number(&whole[name]["low"]));
        assert!(number(&cut[name]["high"]) > number(&whole[name]["high"]));
    }
    assert_eq!(cut["time"]["high"], "inf");
}

#[test]
fn the_last_step_that_is_allowed_counts() {
    let scratch = Scratch::with(COIN);
    let undecided = |steps: u64| {
        let found = scratch.results(&format!("simulate p.fsol --runs 9 --max-steps {steps}"));
        found[0]["measures"]["won"]["undecided"].clone()
    };
    assert_eq!([undecided(0), undecided(1)], [9, 0]);
}

#[test]
fn a_goal_that_is_missed_for_good_makes_the_mean_infinite() {
    let text = format!(
        "{COIN}measure wait: expected steps until count(heads) > 0\nmeasure none: expected 1 when false\n"
    );
    let ran = Scratch::with(&text).line("simulate p.fsol --runs 40 --seed 1 --json").exits(3);
    let measures = &ran.json()["results"][0]["measures"];
    assert_eq!([&measures["wait"]["value"], &measures["wait"]["low"]], ["inf"; 2]);
    assert_eq!(measures["none"]["value"], json!(null));
}

#[test]
fn a_run_in_a_small_terminal_class_is_decided() {
    let file = "tests/conformance/escapable-cycle.fsol";
    let ran = fairsol(&["simulate", file, "-n2", "--runs=3", "--json"]).exits(1).json();
    assert_eq!(ran["results"][0]["finished"], 3);
    assert_eq!(ran["results"][0]["measures"]["time"]["low"], "inf");
}

#[test]
fn a_time_out_is_undecided_and_drops_no_run_that_began() {
    let ran =
        Scratch::with(MAJORITY).line("simulate p.fsol -n 1e15 --timeout 300ms --json").exits(3);
    let result = &ran.json()["results"][0];
    assert_eq!((&result["complete"], &result["stopped"]), (&json!(false), &json!("timeout")));
    assert_eq!(result["measures"]["right"]["undecided"], result["runs"]);
    assert_eq!(
        [&result["measures"]["right"]["low"], &result["measures"]["right"]["high"]],
        [0., 1.]
    );
}

#[test]
fn no_result_depends_on_the_threads_or_on_the_rest_of_the_sweep() {
    let counting = include_str!("../../specs/counting-upper-bound.fsol");
    let network = include_str!("../conformance/network-line.fsol");
    for (text, n) in [(MAJORITY, "3e4 --runs 8"), (LINE, "30"), (counting, "20"), (network, "12")] {
        let scratch = Scratch::with(text);
        let runs = if n.contains("runs") { "" } else { "--runs 200" };
        let results = |options: &str| scratch.results(&format!("simulate p.fsol {runs} {options}"));
        let one = results(&format!("--seed 7 --threads 1 -n {n}"));
        assert_eq!(one, results(&format!("--seed 7 --threads 5 -n 6,{n}"))[1..]);
        assert_ne!(one, results(&format!("--seed 8 -n {n}")));
    }
}

#[test]
fn the_seed_that_is_printed_gives_the_same_again() {
    let scratch = Scratch::with(LINE);
    for command in ["simulate p.fsol -n 6 --runs 20", "run p.fsol -n 6"] {
        let first = scratch.line(command).exits(0).stdout;
        let seed = first.lines().next().unwrap().split("seed ").nth(1).unwrap();
        assert_eq!(first, scratch.line(&format!("{command} --seed {seed}")).stdout);
    }
}

/// Each run meets so many states that the rule table is emptied, at moments that depend on the
/// runs which its thread made before.
#[test]
#[ignore = "slow"]
fn no_result_depends_on_when_the_rule_table_is_emptied() {
    for (model, rule) in [
        ("population", "c(k), q(j) -> c(k + 1), q((j + k) % 3)"),
        ("network", "c(k), q(j), * -> c(k + 1), q((j + k) % 3), 1"),
        ("grid2d", "(c(k),_), (q(j),_), * -> (c(k + 1), q((j + k) % 3), 1)"),
    ] {
        let scratch = Scratch::with(&format!(
            "protocol p\nmodel {model}\nstates c(k: 0..50000), q(j: 0..2)\ninit c(0), rest q(0)
            {rule} if k < 50000\nmeasure time: expected steps while count(q(1)) > 1 until silent"
        ));
        let [one, three] = [1, 3].map(|threads| {
            scratch
                .line(&format!("simulate p.fsol -n 7 --runs 3 --seed 1 --threads {threads}"))
                .exits(0)
                .stdout
        });
        assert_eq!(one, three);
    }
}
