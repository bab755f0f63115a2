//! The explorer on seeded random protocols: against the naive one, and against itself.

use std::collections::BTreeSet;

use itertools::{Itertools, iproduct};
use serde_json::{Value, json};

use crate::common::Scratch;
use crate::common::naive::{Configuration, Graph};
use crate::common::random::{MODELS, PORTS, Random};

const QUESTIONS: &str = "accept s1
property few: always count(s1) < 2 or bonds > 1
property whole: possibly largest == n or count(s1) == n
property leaves: eventually count(s0) == 0 or components < n - 1
property keeps: eventually always count(s1) > 0 and degree(2) < 2
property settles: stabilizes
property ends: terminates
property decides: computes count(s0) > count(s1)";

fn count(configuration: &Configuration, state: usize) -> usize {
    configuration.states.iter().filter(|&&other| other == state).count()
}

/// The prefix of each of [`QUESTIONS`] that is violated, straight from the definitions.
fn prefixes(protocol: &Random, graph: &Graph) -> Vec<(&'static str, Option<usize>)> {
    let (at, starts) = (|id: usize| &graph.configurations[id], || 0..graph.starts);
    let n = at(0).states.len();
    let wrong_classes = |wrong: &dyn Fn(&[usize]) -> bool| -> BTreeSet<usize> {
        graph.terminal_classes.iter().filter(|class| wrong(class)).flatten().copied().collect()
    };
    let into = |from: Vec<usize>, wrong: &dyn Fn(usize) -> bool| {
        let targets = wrong_classes(&|class| class.iter().any(|&id| wrong(id)));
        graph.distance(from.into_iter(), |_| true, |id| targets.contains(&id))
    };
    let ends_wrong = |wrong: &dyn Fn(usize) -> bool| into(starts().collect(), wrong);
    let output = |id: usize| {
        let shown = |node: &usize| protocol.output.contains(&at(id).states[*node]);
        let bonds = at(id).bonds.iter().filter(|(a, b)| shown(a) && shown(b));
        ((0..n).filter(shown).collect_vec(), bonds.collect_vec())
    };
    let leaves = |id| {
        count(at(id), 0) == 0 || (0..n).map(|node| at(id).component(node)).unique().count() < n - 1
    };
    let never = wrong_classes(&|class| !class.iter().any(|&id| leaves(id)));
    let middles = |id: usize| {
        let degrees = at(id).bonds.iter().flat_map(|&(a, b)| [a, b]).counts();
        degrees.values().filter(|&&degree| degree == 2).count()
    };
    let halted = |id| protocol.halt.is_some_and(|state| count(at(id), state) > 0);
    let (yes, no) = starts().partition(|&id| count(at(id), 0) > count(at(id), 1));
    let decides = [into(yes, &|id| count(at(id), 1) < n), into(no, &|id| count(at(id), 1) > 0)];
    let crowded = |id| count(at(id), 1) >= 2 && at(id).bonds.len() <= 1;
    vec![
        ("few", graph.distance(starts(), |_| true, crowded)),
        ("leaves", graph.distance(starts(), |id| !leaves(id), |id| never.contains(&id))),
        ("keeps", ends_wrong(&|id| count(at(id), 1) == 0 || middles(id) >= 2)),
        (
            "settles",
            ends_wrong(&|id| graph.successors[id].iter().any(|&to| output(to) != output(id))),
        ),
        ("ends", ends_wrong(&|id| !graph.successors[id].is_empty() || !halted(id))),
        ("decides", decides.into_iter().flatten().min()),
    ]
}

fn check(text: &str, n: usize, more: &[&str]) -> Value {
    let command = [&["check", "p.fsol", "--json", "-n", &n.to_string()], more].concat().join(" ");
    let ran = Scratch::with(text).fairsol(&command.split(' ').collect_vec());
    assert_ne!(ran.code, 2, "{command}\n{text}\n{}", ran.stderr);
    ran.json()["results"][0].take()
}

fn compare_with_naive(seeds: std::ops::Range<u64>) {
    let (mut seen, mut compared) = (BTreeSet::new(), 0);
    for (model, seed) in iproduct!(MODELS, seeds.clone()) {
        let protocol = Random::new(model, seed);
        let (spare, init) =
            if seed % 3 == 0 { (&[0, 1][..], "any(s0, s1)") } else { (&[0][..], "rest s0") };
        let text = protocol.text(QUESTIONS).replace("rest s0", init);
        let explored = |n| Some((n, Graph::explore(&protocol, n, spare, 1500)?));
        let Some((n, graph)) = (2..=4 + usize::from(seed % 4 == 0)).map_while(explored).last()
        else {
            continue;
        };
        compared += 1;
        let nameless = graph.configurations.iter().map(Configuration::nameless).collect_vec();
        let class = |class: &Vec<usize>| class.iter().map(|&id| &nameless[id]).min();
        let counts = [
            nameless.iter().unique().count(),
            graph.terminal_classes.iter().map(class).unique().count(),
        ];
        let whole =
            graph.configurations.iter().any(|c| c.component(0).len() == n || count(c, 1) == n);
        for options in [&["--no-reduce"][..], &[]] {
            let (result, context) =
                (check(&text, n, options), format!("n = {n}, {options:?}\n{text}"));
            if !options.is_empty() {
                assert_eq!(
                    json!([result["configurations"], result["terminal_classes"]]),
                    json!(counts),
                    "{context}"
                );
            }
            assert_eq!(result["properties"]["whole"]["verdict"] == "holds", whole, "{context}");
            for (name, prefix) in prefixes(&protocol, &graph) {
                let (found, verdict) =
                    (&result["properties"][name], prefix.map_or("holds", |_| "violated"));
                assert_eq!(
                    json!([found["verdict"], found["prefix"]]),
                    json!([verdict, prefix]),
                    "{name}, {context}"
                );
                seen.insert((name, verdict));
            }
        }
    }
    assert!(compared * 10 > 9 * MODELS.len() * seeds.count(), "only {compared} were small enough");
    assert_eq!(seen.len(), 12, "each property must both hold and fail: {seen:?}");
}

#[test]
fn the_explorer_agrees_with_a_naive_one() {
    compare_with_naive(0..25);
}

#[test]
#[ignore = "slow"]
fn the_explorer_agrees_with_a_naive_one_on_many_more() {
    compare_with_naive(25..125);
}

/// A protocol in which some states take any port, so that their orientation can be forgotten.
fn with_blind_states(model: &'static str, seed: u64) -> String {
    let protocol = Random { nondeterministic: true, ..Random::new(model, seed) };
    let shape =
        if model.starts_with("grid") { "\nproperty straight: stabilizes to line" } else { "" };
    let blind = (0..protocol.states).filter(|state| (seed + 1) >> state & 1 == 1);
    iproduct!(blind, PORTS)
        .fold(protocol.text(&format!("{QUESTIONS}{shape}")), |text, (state, port)| {
            text.replace(&format!("(s{state},{port})"), &format!("(s{state},_)"))
        })
}

#[test]
fn reductions_keep_every_verdict_and_prefix() {
    let mut smaller = BTreeSet::new();
    for (model, seed) in iproduct!(MODELS, 0..30) {
        let (text, n) = (with_blind_states(model, seed), if model == "grid3d" { 3 } else { 4 });
        let full = check(&text, n, &["--no-reduce", "--max-configurations", "3000"]);
        if full["complete"] == false {
            continue;
        }
        let reduced = check(&text, n, &[]);
        for (name, wanted) in full["properties"].as_object().unwrap() {
            for field in ["verdict", "prefix"] {
                assert_eq!(reduced["properties"][name][field], wanted[field], "{name}\n{text}");
            }
        }
        smaller.extend((reduced["configurations"] != full["configurations"]).then_some(model));
    }
    assert_eq!(smaller, BTreeSet::from(["grid2d", "grid3d", "grid3d keyed"]));
}

#[test]
fn no_result_depends_on_the_threads() {
    let mut large = 0;
    for (model, seed) in iproduct!(MODELS, 0..6) {
        let text = Random::new(model, seed).text(QUESTIONS);
        let n = if model.starts_with("population") { 50 } else { 7 };
        let [one, five] = ["1", "5"].map(|threads| {
            check(&text, n, &["--max-configurations", "3000", "--threads", threads])
        });
        assert_eq!(one, five, "{text}");
        large += usize::from(one["configurations"].as_u64() > Some(1000));
    }
    assert!(large >= 6, "only {large} graphs were large enough to be shared among threads");
}
