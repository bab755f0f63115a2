//! Properties along a run: a violation is real and replays, and nothing ever holds.

use crate::common::random::{MODELS, Random};
use crate::common::{Scratch, conformance, fairsol};

const QUESTIONS: &str = "accept s1
property few: always count(s1) < 3 or silent
property some: possibly count(s1) == 2 and count(s0) == 1
property once: eventually count(s0) == 0
property in_the_end: eventually always count(s1) > 0
property settles: stabilizes
property ends: terminates
property answers: computes n > 4
property agrees: decides";

/// The simulator has the replayer check each trace, and fails if one is rejected.
#[test]
fn violations_on_random_protocols_are_those_of_check() {
    let (mut violated, mut found, mut loops) = (0, 0, 0);
    for (model, seed) in itertools::iproduct!(MODELS, 0..10) {
        let text = Random::new(model, seed).text(QUESTIONS);
        let (scratch, n) = (Scratch::with(&text), 3 + seed % 3 / 2);
        let checked =
            &scratch.results(&format!("check p.fsol -n {n} --max-configurations 5000"))[0];
        let steps = if model.starts_with("grid") { "2e5" } else { "3e4" };
        let line = format!("simulate p.fsol -n {n} --seed {seed} --runs 4 --max-steps {steps}");
        for (name, sampled) in scratch.results(&line)[0]["properties"].as_object().unwrap() {
            let verdict = &checked["properties"][name]["verdict"];
            assert_ne!(sampled["verdict"], "holds");
            assert!(sampled["witness"].is_null() || verdict != "violated", "{name}\n{text}");
            if sampled["verdict"] == "violated" {
                assert!(verdict != "holds" && sampled["trace"].is_object(), "{name}\n{text}");
                found += 1;
                loops += u32::from(sampled["trace"]["loop_start"].is_number());
            }
            violated += u32::from(verdict == "violated" && name != "some");
        }
    }
    assert!(found * 3 > violated * 2 && loops > 10, "{found} of {violated}, with {loops} loops");
}

#[test]
fn nothing_that_holds_in_the_conformance_files_is_violated() {
    for (arguments, row) in conformance() {
        let options = ["--runs=5", "--max-steps=3000", "--seed=1", "--json"];
        let arguments = ["simulate"].into_iter().chain(arguments.iter().map(String::as_str));
        let ran = fairsol(&Vec::from_iter(arguments.chain(options))).json();
        for (name, expected) in row["properties"].as_object().unwrap() {
            let verdict = &ran["results"][0]["properties"][name]["verdict"];
            assert!(verdict == "unknown" || expected["verdict"] == "violated", "{name} in {row}");
        }
    }
}

/// A term that uses a variable from outside has no tally, so it is worked out the plain way.
#[test]
fn tallies_are_what_the_plain_evaluation_gives() {
    let shapes = |model: &str| match model {
        "network" => &["line", "ring", "star", "star(3)"][..],
        _ => &["line", "line(2)", "square", "rectangle", "rectangle(1, 3)"],
    };
    for (model, seed) in itertools::iproduct!(["network", "grid2d", "grid3d"], 0..12) {
        let likenesses = itertools::iproduct!(shapes(model), [1, 2]).map(|(shape, k)| {
            format!("(output is {k} * {shape}) == exists(k in {k}..{k}: output is k * {shape})")
        });
        let counts = [
            "degree(1, s0) + degree(2) == sum(k in 1..1: degree(k, s0) + degree(k + 1))",
            "count(s0) == sum(k in 1..1: sum(s0: k))",
            "max(s1: 7) + min(s0: 3) == sum(k in 1..1: max(s1: 7 * k) + min(s0: 3 * k))",
            "exists(s1: true) != all(k in 1..1: all(s1: k == 0))",
            "2 * bonds == sum(k in 0..n: k * degree(k))",
        ];
        let all = likenesses.chain(counts.map(String::from)).enumerate();
        let lines =
            String::from_iter(all.map(|(at, same)| format!("property p{at}: always {same}\n")));
        let scratch = Scratch::with(&Random::new(model, seed).text(&lines));
        scratch.line("simulate p.fsol -n 4,6 --runs 6 --max-steps 400 --seed 1").exits(3);
    }
}

#[test]
fn a_field_that_leaves_its_range_is_a_violation_with_a_trace() {
    let scratch = Scratch::with(
        "protocol p\nmodel population\nstates c(k: 0..3), q\ninit c(0), rest q
        c(k), q -> c(k + 1), q\nmeasure time: expected steps until silent",
    );
    for options in ["-n 5", "-n 1e9", "-n 30 --batches always"] {
        let ran =
            scratch.line(&format!("simulate p.fsol {options} --runs 4 --trace t.json --json"));
        let result = &ran.exits(1).json()["results"][0];
        assert_eq!(result["properties"]["in_range"]["prefix"], 3);
        assert_eq!(result["measures"]["time"]["undecided"], 4);
        assert!(scratch.line("replay t.json").exits(1).stdout.contains("outside its range 0..3"));
    }
}

#[test]
fn each_run_takes_a_random_one_of_several_starts() {
    let scratch = Scratch::with(
        "protocol p\nmodel population\nstates a, b, c\ninit any(a, b, c)
        property corner: always count(b) != 3",
    );
    let found = &scratch.results("simulate p.fsol -n 3 --runs 2000 --seed 1")[0]["properties"];
    // It is one of the ten ways to share three nodes among three states.
    assert!((160..240).contains(&found["corner"]["violations"].as_u64().unwrap()), "{found}");
    let measure = ["simulate", "p.fsol", "-n3", "--measure", "t: expected steps until silent"];
    assert!(scratch.fairsol(&measure).exits(2).stderr.contains("one initial configuration"));
}
