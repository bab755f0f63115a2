//! `prove` against the explorer, on seeded random protocols and on specs with one rule altered.
//!
//! `prove` searches one size only here, so that it is its proofs that are tested.

use std::ops::Range;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use serde_json::Value;

use crate::common::Scratch;
use crate::common::random::{MODELS, Random};
use crate::spec;

/// How often each side had something to say, so that no test can pass by saying nothing.
#[derive(Debug, Default)]
struct Tally {
    proved: usize,
    violated: usize,
}

impl Tally {
    fn compare(&mut self, text: &str, sizes: &str, params: &[&str]) {
        let scratch = Scratch::with(text);
        let limits = ["--json", "--threads=1", "--max-configurations=1500"];
        let proofs =
            scratch.fairsol(&[&["prove", "p.fsol", "-n1", "--timeout=2"], &limits[..]].concat());
        let checks =
            scratch.fairsol(&[&["check", "p.fsol", "-n", sizes], &limits[..], params].concat());
        if checks.code == 2 {
            // A fault is reachable, or the text is no protocol.
            return assert_ne!(proofs.code, 0, "{text}\n{}", checks.stderr);
        }
        let proofs = &proofs.json()["results"][0];
        for checked in checks.json()["results"].as_array().unwrap() {
            let covers = |covers: &Value| {
                let agrees = |cover: &Value| {
                    cover.as_object().unwrap().iter().all(|(k, v)| checked["params"][k] == *v)
                };
                covers.as_array().is_some_and(|covers| covers.iter().any(agrees))
            };
            for (name, found) in checked["properties"].as_object().unwrap() {
                let (proved, violated) =
                    (covers(&proofs["properties"][name]["covers"]), found["verdict"] == "violated");
                assert!(
                    !(proved && violated),
                    "`{name}` at n = {}, {}:\n{text}",
                    checked["n"],
                    checked["params"]
                );
                self.proved += usize::from(proved);
                self.violated += usize::from(violated);
            }
            let Some(idle) = checked["rules_never_fired"].as_array() else { continue };
            for rule in proofs["rules"]["fires"].as_array().unwrap() {
                let cannot =
                    rule["status"] == "cannot_happen" && covers(&proofs["rules"]["covers"]);
                assert!(
                    !cannot || idle.iter().any(|other| other["line"] == rule["line"]),
                    "{rule}:\n{text}"
                );
            }
        }
    }

    #[track_caller]
    fn expect_both(&self, least: usize) {
        println!("{self:?}");
        assert!(self.proved >= least && self.violated >= least, "{self:?}");
    }
}

fn one<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices.choose(rng).unwrap()
}

/// Properties of every kind, on random comparisons of these terms.
fn questions(rng: &mut Rng, terms: &[&str], shapes: &[&str]) -> String {
    let mut atom = || match rng.random_range(0..10) {
        0 => "silent".to_owned(),
        1 if !shapes.is_empty() => format!("output is {}", one(rng, shapes)),
        _ => {
            let bounds = ["0", "1", "2", "n - 1", "n", "n / 2", one(rng, terms)];
            let remainder = one(rng, &["", "", "", "", " % 2"]);
            format!(
                "{}{remainder} {} {}",
                one(rng, terms),
                one(rng, &["<=", ">=", "==", "!="]),
                one(rng, &bounds)
            )
        }
    };
    let mut bodies =
        Vec::from(["stabilizes", "terminates", "eventually silent", "decides"].map(String::from));
    for kind in [
        "always",
        "always",
        "eventually always",
        "eventually always",
        "eventually",
        "possibly",
        "computes",
    ] {
        bodies.push(format!("{kind} {}", atom()));
    }
    for kind in ["always", "eventually always"] {
        bodies.push(format!("{kind} {} or not ({})", atom(), atom()));
    }
    bodies.extend(shapes.iter().take(2).map(|shape| format!("stabilizes to {shape}")));
    let properties =
        bodies.iter().enumerate().map(|(at, body)| format!("property p{at}: {body}\n"));
    format!("assume n >= 2\ninvariant {}\n{}", atom(), properties.collect::<String>())
}

/// Two protocols in three use only `r` and `l`. The lemmas about lines apply to few others.
pub fn mostly_straight(model: &'static str, seed: u64) -> Random {
    let mut random = Random::new(model, seed);
    if random.ports() > 0 && seed % 3 != 2 {
        random.nondeterministic = true;
        random
            .rules
            .iter_mut()
            .for_each(|rule| rule.ports = rule.ports.map(|port| 1 + port % 2 * 2));
    }
    random
}

/// The seeds of a slow test, or with `SEEDS=100..900` those of a longer hunt.
pub fn seeds(usual: Range<u64>) -> Range<u64> {
    let Ok(text) = std::env::var("SEEDS") else { return usual };
    let (first, end) = text.split_once("..").expect("SEEDS is a range");
    first.parse().unwrap()..end.parse().unwrap()
}

fn random_protocols(seeds: Range<u64>) -> Tally {
    let mut tally = Tally::default();
    for (seed, model) in seeds.flat_map(|seed| MODELS.map(|model| (seed, model))) {
        let (mut rng, random) = (Rng::seed_from_u64(seed), mostly_straight(model, seed));
        let mut terms = vec!["count(s0)", "count(s1)", "count(s0, s1)", "outputs", "halted"];
        if !model.starts_with("population") {
            terms.extend(["bonds", "degree(0)", "degree(1, s1)", "degree(2)", "degree(3)"]);
        }
        let mut shapes = Vec::new();
        if random.ports() > 0 {
            terms.extend(["components", "largest"]);
            shapes.extend(["line(n)", "line", "2 * line(1)", "square", "rectangle(1, 2)"]);
        }
        let mut text = random.text(&format!("accept s1\n{}", questions(&mut rng, &terms, &shapes)));
        if rng.random_bool(0.4) {
            text = text.replace("rest s0", "any(s0, s1)");
        }
        tally.compare(&text, ["2..7", "2..5", "2..4"][(random.ports() / 3).min(2)], &[]);
    }
    tally
}

/// Rules on numbers whose ranges depend on n and on a parameter.
fn random_counters(seeds: Range<u64>) -> Tally {
    let mut tally = Tally::default();
    for seed in seeds {
        let rng = &mut Rng::seed_from_u64(seed);
        let network = rng.random_bool(0.25);
        let mut text = format!(
            "protocol p\nmodel {}\nnondeterministic\nparam k = 1\nassume 0 <= k and k <= 2\n\
            states a(x: 0..n), b(x: 0..k), c, d, h\nhalt h\naccept a, c\ninit {}\n",
            if network { "network" } else { "population" },
            one(
                rng,
                &[
                    "a(k), rest c",
                    "a(0), any(c, b(k))",
                    "rest a(1)",
                    "b(0), rest a(id)",
                    "k * d, rest b(k)"
                ]
            ),
        );
        for _ in 0..rng.random_range(1..=4) {
            let (left, right) = (
                one(rng, &["a(x)", "a(x)", "b(x)"]),
                one(rng, &["c", "d", "a(y)", "b(y)", "a(x)"]),
            );
            let y = if right.contains('y') { "y" } else { "1" };
            let results = [
                "a(x)",
                "a(x + 1)",
                "a(min(n, x + Y))",
                "a(max(0, x - 1))",
                "a(Y)",
                "b(k)",
                "b(0)",
                "c",
                "d",
                "h",
                "_",
            ];
            let [first, second] = [0, 1].map(|_| one(rng, &results));
            let guard = one(rng, &["", "", " if x < n", " if x > Y", " if x == k", " if x != Y"]);
            let [old, new] =
                [0, 1].map(|_| if network { one(rng, &[", 0", ", 0", ", 1", ", *"]) } else { "" });
            text +=
                &format!("{left}, {right}{old} -> {first}, {second}{new}{guard}\n").replace('Y', y);
        }
        let terms = [
            "count(a)",
            "count(c)",
            "count(a(0), b(k))",
            "sum(a(x): x)",
            "max(a(x): x)",
            "min(b(x): x + 1)",
            "sum(a(x): x % 2)",
        ];
        tally.compare(&(text + &questions(rng, &terms, &[])), "2..5", &["-pk=0..2"]);
    }
    tally
}

const SPECS: [(&str, &str); 9] = [
    ("specs/line.fsol", "1..5"),
    ("specs/line-simple.fsol", "1..6"),
    ("specs/leaderless-line.fsol", "1..5"),
    ("specs/counting-upper-bound.fsol", "5..8"),
    ("specs/classics/cycle-cover.fsol", "1..6"),
    ("specs/classics/approximate-majority.fsol", "1..8"),
    ("tests/conformance/majority.fsol", "1..8"),
    ("tests/conformance/leader-election.fsol", "1..8"),
    ("specs/square.fsol", "1..9"),
];

/// Drops one rule, or replaces one of its words by another that stands in that place in some rule.
fn altered(text: &str, rng: &mut Rng) -> String {
    let is_rule = |line: &&str| line.contains("->") && !line.starts_with('#');
    let rules: Vec<&str> = text.lines().filter(is_rule).collect();
    let words = |rule: &'_ str| -> Vec<String> {
        rule.split_inclusive([' ', ',', '(', ')']).map(String::from).collect()
    };
    let rule = one(rng, &rules);
    let mut changed = words(rule);
    let all: Vec<String> = rules.iter().flat_map(|rule| words(rule)).collect();
    for _ in 0..20 {
        let (at, other) = (rng.random_range(0..changed.len()), all.choose(rng).unwrap());
        let name = |word: &str| word.trim_end_matches([' ', ',', ')']).to_owned();
        let (old, new) = (name(&changed[at]), name(other));
        let sort = |word: &str| match word {
            "u" | "r" | "d" | "l" => Some("port"),
            "0" | "1" => Some("number"),
            "x" | "y" => Some("variable"),
            "if" | "" => None,
            _ => word.chars().all(char::is_alphanumeric).then_some("state"),
        };
        if old != new && sort(&old).is_some() && sort(&old) == sort(&new) && rng.random_bool(0.7) {
            changed[at] = changed[at].replace(&old, &new);
            return text.replace(rule, &changed.concat());
        }
    }
    text.replace(rule, "")
}

fn altered_specs(seeds: Range<u64>) -> Tally {
    let mut tally = Tally::default();
    for (seed, (file, sizes)) in seeds.flat_map(|seed| SPECS.map(|spec| (seed, spec))) {
        tally.compare(&altered(&spec(file), &mut Rng::seed_from_u64(seed)), sizes, &[]);
    }
    tally
}

#[test]
fn nothing_proved_of_a_random_protocol_is_violated() {
    random_protocols(0..2).expect_both(100);
}

#[test]
fn nothing_proved_of_random_counters_is_violated() {
    random_counters(0..8).expect_both(50);
}

#[test]
fn nothing_proved_of_an_altered_spec_is_violated() {
    altered_specs(0..2).expect_both(20);
}

#[test]
#[ignore = "slow"]
fn nor_on_many_more_random_protocols() {
    random_protocols(seeds(2..8)).expect_both(500);
}

#[test]
#[ignore = "slow"]
fn nor_on_many_more_random_counters() {
    random_counters(seeds(8..38)).expect_both(200);
}

#[test]
#[ignore = "slow"]
fn nor_on_many_more_altered_specs() {
    altered_specs(seeds(2..14)).expect_both(100);
}
