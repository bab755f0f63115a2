//! Taking independent steps in one order, against taking them in every order.

use std::collections::BTreeSet;

use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::Value;

use crate::common::Scratch;

const STATES: usize = 9;

/// Rows whose nodes mostly climb through the states in place, so that many steps commute. A few
/// rules go back, change a bond or reach another component.
fn busy_rows(seed: u64) -> (String, usize) {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let model = ["grid2d", "grid3d keyed", "grid3d"][seed as usize % 3];
    let mut text =
        format!("protocol rows\nmodel {model}\nnondeterministic\nhalt s{}\n", STATES - 1);
    text += &format!("states {}\n", (0..STATES).map(|s| format!("s{s}")).join(", "));
    text += &format!("output s{}, s{}\n", rng.random_range(0..STATES), STATES - 1);
    let lengths = [vec![6], vec![7], vec![4, 2], vec![2, 2, 3]][rng.random_range(0..4)].clone();
    let rows = lengths.iter().map(|&k| (0..k).map(|_| rng.random_range(0..3)).collect_vec());
    let rows = rows.collect_vec();
    let row = |row: &Vec<usize>| format!("row({})", row.iter().map(|s| format!("s{s}")).join(", "));
    text += &format!("init {}, rest s0\n", rows.iter().map(row).join(", "));

    let mut pairs = rows.iter().flat_map(|row| row.windows(2).map(|w| [w[0], w[1]])).collect_vec();
    for _ in 0..rng.random_range(3..10) {
        let from = match rng.random_range(0..4) {
            0 => [0, 1].map(|side| pairs[rng.random_range(0..pairs.len())][1 - side]),
            _ => pairs[rng.random_range(0..pairs.len())],
        };
        let to = from.map(|state| match rng.random_range(0..20) {
            0 => rng.random_range(0..STATES),
            1..6 => state,
            _ => (state + rng.random_range(1..4)).min(STATES - 1),
        });
        let ([a, b], [c, d]) = (from, to);
        text += &match rng.random_range(0..30) {
            0 => format!("(s{a},r), (s{b},l), 1 -> (s{c}, s{d}, 0)\n"),
            1 => format!("(s{a},r), (s{b},l), 0 -> (s{c}, s{d}, 1)\n"),
            2 => format!("(s{a},u), (s{b},d), 0 -> (s{c}, s{d}, 0)\n"),
            _ => format!("(s{a},r), (s{b},l), 1 -> (s{c}, s{d}, 1)\n"),
        };
        pairs.extend((!to.contains(&(STATES - 1))).then_some(to));
    }

    let mut state = || rng.random_range(0..STATES);
    let (a, b) = (state(), state());
    let formula = match seed / 3 % 7 {
        0 => format!("count(s{a}) == 1 and count(s{b}) == 0"),
        1 => format!("count(s{a}, s{b}) == 2"),
        2 => format!("count(s{a}) > 0 and not silent"),
        3 => "halted > 0 and not silent".to_owned(),
        4 => format!("degree(1, s{a}) > degree(2, s{a})"),
        5 => "output is line".to_owned(),
        _ => "components > 2 and largest < 5".to_owned(),
    };
    text += &format!("let asked = {formula}\nproperty never: always not asked\n");
    text += "property may: possibly asked\nproperty must: eventually asked\n";
    text += &format!("property keeps: eventually always count(s{b}) > 0\n");
    text += "property settles: stabilizes\nproperty ends: terminates\n";
    (text, lengths.iter().sum::<usize>() + rng.random_range(0..2))
}

fn check(scratch: &Scratch, n: usize, more: &[&str]) -> Value {
    let ran =
        scratch.fairsol(&[&["check", "p.fsol", "--json", "-n", &n.to_string()], more].concat());
    assert_ne!(ran.code, 2, "{}\n{}", scratch.read("p.fsol"), ran.stderr);
    ran.json()["results"][0].take()
}

fn compare(seeds: std::ops::Range<u64>) {
    let (mut shortened, mut seen) = (0, BTreeSet::new());
    for seed in seeds.clone() {
        let (text, n) = busy_rows(seed);
        let scratch = Scratch::with(&text);
        let full = check(&scratch, n, &["--no-reduce", "--max-configurations", "2000"]);
        if full["complete"] == false {
            continue;
        }
        let reduced = check(&scratch, n, &[]);
        // Forgetting orientations also leaves fewer, but only where components join.
        let cut = reduced["transitions"] != full["transitions"] && !text.contains("l), 0 ->");
        shortened += usize::from(cut);
        assert_eq!(reduced["rules_never_fired"], full["rules_never_fired"], "{text}");
        for (name, wanted) in full["properties"].as_object().unwrap() {
            for field in ["verdict", "prefix", "shortest"] {
                assert_eq!(reduced["properties"][name][field], wanted[field], "{name}\n{text}");
            }
            seen.extend(cut.then(|| format!("{name} {}", wanted["verdict"])));
        }
    }
    assert!(shortened * 8 > seeds.count(), "only {shortened} had a shortcut");
    assert!(seen.len() >= 11, "too few verdicts were reached with a shortcut: {seen:?}");
}

#[test]
fn shortcuts_keep_every_verdict_and_prefix() {
    compare(0..200);
}

#[test]
#[ignore = "slow"]
fn shortcuts_keep_every_verdict_and_prefix_on_many_more() {
    compare(200..1200);
}

/// Pairs in one row, each of which counts to 3 by itself.
fn counters(more: &str) -> Scratch {
    Scratch::with(&format!(
        "protocol counters\nmodel grid2d\nstates wall, post, x, c(k: 0..3)\n\
         init row({}wall)\n(c(k),r), (post,l), 1 -> (c(k + 1), post, 1) if k < 3\n{more}\n",
        "c(0), post, ".repeat(3)
    ))
}

#[test]
fn independent_counters_are_run_one_after_another() {
    let scratch = counters("property all: eventually always count(c(3)) == 3");
    assert_eq!(check(&scratch, 7, &["--no-reduce"])["configurations"], 64);
    assert_eq!(check(&scratch, 7, &[])["configurations"], 10);
}

#[test]
fn a_counterexample_is_found_again_without_shortcuts() {
    let scratch =
        counters("(post,r), (wall,l), 1 -> (post, x, 1)\nproperty p: always count(x) == 0");
    assert_eq!(check(&scratch, 7, &[])["properties"]["p"]["prefix"], 1);
}

#[test]
fn a_step_that_repeats_for_ever_does_not_starve_the_others() {
    for (looping, other) in [("a, b", "c, d"), ("c, d", "a, b")] {
        let scratch = Scratch::with(&format!(
            "protocol starve\nmodel grid2d\nstates a, b, c, d, x\ninit row({looping}, {other})\n\
             (a,r), (b,l), 1 -> (b, a, 1)\n(b,r), (a,l), 1 -> (a, b, 1)\n\
             (c,r), (d,l), 1 -> (c, x, 1)\nproperty p: always count(x) == 0\n\
             property q: eventually always count(x) == 1\n"
        ));
        let found = check(&scratch, 4, &[]);
        assert_eq!(found["properties"]["p"]["prefix"], 1);
        assert_eq!(found["properties"]["q"]["verdict"], "holds");
    }
}
