//! Batches change no distribution, not even that of a time at which a formula is true only briefly.

use crate::agreement::{Errors, compare};
use crate::common::Scratch;
use crate::common::random::Random;
use crate::{MAJORITY, number};

#[test]
fn batches_of_random_protocols_agree_with_exact() {
    let mut errors = Errors::default();
    for (model, seed) in itertools::iproduct!(["population", "population ordered"], 0..25) {
        let options = format!("--seed {seed} --runs 400 --batches always");
        compare(&Random::new(model, seed), 16 + seed % 9, &options, &mut errors);
    }
    errors.are_as_stated(60);
}

/// Goals that a run passes through in the middle of a batch, in each form that is bounded apart.
const FLEETING: &str = "
fn lead(a: int, b: int) -> int = a - b
measure level: expected steps until count(U) == n / 5
measure tie: probability eventually lead(count(A), count(B)) == -20
measure at_level: expected count(A) when count(U) * 4 >= n
measure far: expected steps while count(U) < n / 4 until abs(count(A) - count(B)) > n / 10
measure odd: expected steps until count(U) % 97 == 96 and not (count(A) / 2 > n)
measure product: expected steps until count(A) * count(B) < n ^ 2 / 6
measure least: expected steps until min(count(A), count(B)) <= n / 8 or all(A: false)
";

fn batched_agrees_with_unbatched(n: u64, runs: u64) {
    let scratch = Scratch::with(&format!("{MAJORITY}{FLEETING}"));
    let [with, without] = ["always", "never"].map(|batches| {
        let line = format!("simulate p.fsol -n {n} --runs {runs} --seed 1 --batches {batches}");
        scratch.results(&line)[0]["measures"].as_object().unwrap().clone()
    });
    assert_ne!(with, without);
    for (name, batched) in &with {
        let [a, b] = [batched, &without[name]];
        let width =
            |estimate: &serde_json::Value| number(&estimate["high"]) - number(&estimate["low"]);
        let gap = number(&a["value"]) - number(&b["value"]);
        assert!(gap.abs() < width(a).hypot(width(b)), "{name}: {a} and {b}");
    }
}

#[test]
fn batched_runs_agree_with_unbatched_ones() {
    batched_agrees_with_unbatched(4200, 40);
}

#[test]
#[ignore = "slow"]
fn many_batched_runs_agree_with_unbatched_ones() {
    batched_agrees_with_unbatched(5000, 400);
}

/// While k nodes are sick, each step infects one with a chance of 2k(n - k) / n(n - 1).
#[test]
fn a_large_epidemic_stops_at_the_very_step() {
    let scratch = Scratch::with(
        "protocol epidemic\nmodel population\nstates sick, well\ninit n / 4 * sick, rest well
        sick, well -> sick, sick
        measure time: expected steps until count(sick) >= n / 3
        measure sick: expected count(sick) when count(sick) >= n / 3",
    );
    let n = 3_000_000;
    let found =
        &scratch.results(&format!("simulate p.fsol -n {n} --runs 400 --seed 1"))[0]["measures"];
    let wait = |k: u64| (n * (n - 1)) as f64 / (2 * k * (n - k)) as f64;
    Errors::default().add(&found["time"], (n / 4..n / 3).map(wait).sum(), "");
    assert_eq!([&found["sick"]["low"], &found["sick"]["high"]], [1e6; 2]);
    // The margin is a fraction of one batch, so a step lost or gained in each would show.
    assert!(number(&found["time"]["high"]) - number(&found["time"]["low"]) < 250.0);
}

#[test]
fn a_batched_run_is_cut_off_at_the_very_step_and_replays() {
    let scratch = Scratch::with(MAJORITY);
    let line = "run p.fsol -n 1e6 --seed 5 --max-steps 20001";
    let plain = scratch.results(line);
    assert_eq!(plain, scratch.results(&format!("{line} --trace t.json")));
    assert_eq!(plain[0]["steps"], 20001);
    assert_eq!(
        scratch.line("replay t.json --json").exits(0).json()["steps"],
        plain[0]["effective_steps"]
    );
}

#[test]
fn a_violation_inside_a_batch_has_its_counterexample() {
    let scratch = Scratch::with(&format!("{MAJORITY}property brief: always count(U) != 4321\n"));
    let ran =
        scratch.line("simulate p.fsol -n 1e6 --only brief --runs 5 --seed 1 --trace t.json --json");
    assert_eq!(ran.exits(1).json()["results"][0]["properties"]["brief"]["violations"], 5);
    scratch.line("replay t.json --json").exits(1);
}
