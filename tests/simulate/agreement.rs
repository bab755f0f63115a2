//! Simulation against `exact`: every estimate is near the truth, and the intervals cover it as
//! often as they say.

use serde_json::Value;

use crate::common::random::{MODELS, Random};
use crate::common::{Scratch, conformance, fairsol};
use crate::number;

/// The errors of many estimates, each in halves of its interval.
#[derive(Default)]
pub struct Errors(Vec<f64>);

impl Errors {
    #[track_caller]
    pub fn add(&mut self, estimate: &Value, truth: f64, context: &str) {
        let [value, low, high] = ["value", "low", "high"].map(|field| number(&estimate[field]));
        assert_eq!(estimate["undecided"], 0, "{context}");
        if value == truth || (value - truth).abs() < 1e-9 * truth {
            return;
        }
        let error = (value - truth) / if truth < value { value - low } else { high - value };
        // A mean with no spread at all has missed only what is too rare to be seen.
        if low == high && (value - truth).abs() < 10.0 / number(&estimate["reached"]) {
            return;
        }
        assert!(error.abs() < 2.75, "{estimate} is far from {truth}:\n{context}");
        self.0.push(error);
    }

    /// Errors of one run's measures are related, so the margins are twice those of a sum of
    /// independent ones.
    #[track_caller]
    pub fn are_as_stated(&self, at_least: usize) {
        let count = self.0.len() as f64;
        assert!(self.0.len() >= at_least, "only {count} estimates could be wrong");
        let covered = self.0.iter().filter(|error| error.abs() <= 1.0).count() as f64 / count;
        let bias = self.0.iter().sum::<f64>() * 1.96 / count;
        println!("{count} estimates, {covered:.3} covered, with a mean error of {bias:.3} sigma");
        assert!(
            (covered - 0.955).abs() < 0.01 + 4.0 * (0.0475 / count).sqrt(),
            "{covered} covered"
        );
        assert!(bias.abs() < 0.05 + 5.0 / count.sqrt(), "a mean error of {bias} sigma");
    }
}

/// Measures as the words before a goal, and the goal.
fn measures(protocol: &Random) -> Vec<(&'static str, &'static str)> {
    let mut measures = vec![
        ("expected steps until", "silent"),
        ("probability eventually", "count(s1) == 3 and not silent"),
        ("expected steps while count(s1) % 2 == 0 until", "count(s0) <= 1 or silent"),
        ("expected count(s0) - 2 * count(s1) when", "count(s0) <= n / 2 or silent"),
        ("probability eventually", "2 * count(s1) == count(s0) + 1"),
    ];
    if !protocol.model.starts_with("population") {
        measures.extend([
            ("expected steps until", "largest >= 4 or components <= 2 or silent"),
            ("expected degree(1) + bonds when", "count(s0) <= 1 or silent"),
            ("probability eventually", "output is line(3) or output is 2 * line"),
        ]);
    }
    measures
}

/// Compares the measures whose runs are sure to end, and soon.
pub fn compare(protocol: &Random, n: u64, options: &str, errors: &mut Errors) {
    let measures = measures(protocol);
    let lines = measures.iter().enumerate().map(|(at, (lead, goal))| {
        format!(
            "measure m{at}: {lead} {goal}\nmeasure end{at}: expected steps until {goal} or silent\n"
        )
    });
    let text = protocol.text(&String::from_iter(lines));
    let scratch = Scratch::with(&text);
    let exact =
        &scratch.results(&format!("exact p.fsol -n {n} --max-configurations 4000 --threads 1"))[0];
    let truth = |name: &str| exact["measures"][name]["value"].as_f64();
    let soon = |at: &usize| truth(&format!("end{at}")).is_some_and(|steps| steps < 3000.0);
    let names = Vec::from_iter((0..measures.len()).filter(soon).map(|at| format!("m{at}")));
    if names.is_empty() {
        return;
    }
    let only = names.join(" --only ");
    let found =
        &scratch.results(&format!("simulate p.fsol -n {n} --only {only} --threads 1 {options}"))[0];
    for name in &names {
        let context = format!("{name} at n = {n} with {options}\n{text}");
        errors.add(&found["measures"][name], truth(name).unwrap(), &context);
    }
}

fn random_protocols(seeds: std::ops::Range<u64>, runs: u64, at_least: usize) {
    let mut all = Errors::default();
    for model in MODELS {
        let before = all.0.len();
        for seed in seeds.clone() {
            let n = match model {
                "network" => 5 + seed % 2,
                "grid2d" => 4 + seed % 3,
                "grid3d" | "grid3d keyed" => 4 + seed % 2,
                _ => 5 + seed % 8,
            };
            compare(
                &Random::new(model, seed),
                n,
                &format!("--seed {seed} --runs {runs}"),
                &mut all,
            );
        }
        assert!(all.0.len() - before >= at_least, "{model} has only {}", all.0.len() - before);
    }
    all.are_as_stated(at_least * MODELS.len());
}

#[test]
fn random_protocols_of_each_model_agree_with_exact() {
    random_protocols(0..20, 400, 20);
}

#[test]
#[ignore = "slow"]
fn more_random_protocols_agree_more_closely() {
    random_protocols(20..90, 3000, 60);
}

#[test]
fn the_conformance_fractions_are_estimated() {
    let mut errors = Errors::default();
    for (arguments, row) in conformance() {
        for (name, fraction) in row["measures"].as_object().into_iter().flatten() {
            let fraction = fraction.as_str().unwrap();
            let (above, below) = fraction.split_once('/').unwrap_or((fraction, "1"));
            let truth = above.parse::<f64>().unwrap() / below.parse::<f64>().unwrap();
            let options = ["--only", name, "--runs=300", "--seed=1", "--threads=1", "--json"];
            let arguments = arguments.iter().map(String::as_str).chain(options);
            let ran = fairsol(&Vec::from_iter(["simulate"].into_iter().chain(arguments))).exits(0);
            errors.add(&ran.json()["results"][0]["measures"][name], truth, &row.to_string());
        }
    }
    errors.are_as_stated(25);
}

/// Each way of scheduling that only larger or stranger protocols come to.
#[test]
fn rare_ways_of_scheduling_agree_with_exact() {
    let time = "measure time: expected steps until silent";
    let protocols = [
        // Dominoes that last while a slow walk goes on, so that their fits are counted.
        (8, "model grid2d\nstates a, b, t(k: 0..6)\ninit row(a, a), row(a, a), row(a, t(0), b), rest b
            (t(k),u), (b,u), 0 -> (t(k + 1), b, 0) if k < 6"),
        (7, "model grid3d\nstates a, t(k: 0..5)\ninit row(a, a), row(a, a), row(a, a, t(0))
            (t(k),u), (a,_), 0 -> (t(k + 1), a, 0) if k < 5"),
        // Everything attracts everything, so most candidates are dead.
        (6, "model grid2d\nstates a\ninit rest a\n(a,_), (a,_), 0 -> (a, a, 1)"),
        (6, "model network\nstates a\ninit rest a\na, a, 0 -> a, a, 1"),
        (5, "model network\nstates a, b\ninit rest a\na, a, 0 -> a, a, 1\na, a, 1 -> a, b, 0"),
        // So many states that the nodes are listed, and then so few that they are counted again.
        (40, "model population\nstates v(i: id), sick, well\ninit sick, rest v(id)
            sick, v(i) -> sick, well if i < 8"),
    ];
    let mut errors = Errors::default();
    for (n, body) in protocols {
        let scratch = Scratch::with(&format!("protocol p\n{body}\n{time}\n"));
        let truth =
            &scratch.results(&format!("exact p.fsol -n {n}"))[0]["measures"]["time"]["value"];
        let found = &scratch.results(&format!("simulate p.fsol -n {n} --seed 1 --runs 4000"))[0];
        errors.add(&found["measures"]["time"], number(truth), body);
    }
    assert_eq!(errors.0.len(), protocols.len());
}

/// The epidemic takes (n - 1) H(n - 1) steps, whatever else the nodes carry.
#[test]
fn a_population_of_distinct_nodes_keeps_its_clock() {
    let n = 200;
    let truth = (1..n).map(|k| f64::from(n - 1) / f64::from(k)).sum();
    // The states dwindle in the first, and multiply in the second.
    for body in [
        "states v(i: id), sick\ninit sick, rest v(id)\nsick, v -> sick, sick",
        "states v, sick(k: 0..999)\ninit sick(1), rest v
        sick(k), v -> sick(k * 7 % 997), sick((k * 11 + 3) % 997)",
    ] {
        let text = format!(
            "protocol p\nmodel population\n{body}\nmeasure time: expected steps until silent"
        );
        let found =
            Scratch::with(&text).results(&format!("simulate p.fsol -n {n} --seed 1 --runs 300"));
        Errors::default().add(&found[0]["measures"]["time"], truth, body);
    }
}
