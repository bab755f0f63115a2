//! Random protocols of every model, against Gauss-Jordan elimination on the scheduler's matrix.
//!
//! The matrix comes from trying every pair of named nodes and ports, so it shares nothing with the
//! product's rates, components or solvers.

use std::collections::{BTreeMap, BTreeSet};

use dashu::rational::RBig;
use itertools::{Itertools, iproduct};

use crate::common::naive::{Configuration, Graph};
use crate::common::random::{MODELS, Random};
use crate::{assert_encloses, exact};

const MEASURES: &str = "
measure chance: probability eventually count(s1) >= 2
measure time: expected steps until count(s1) >= 2 or silent
measure phase: expected steps while count(s0) > 0 until count(s0) < 2
measure mean: expected bonds + count(s1) - 2 * count(s0) when count(s0) < 2
";

/// Where one step leads, with the chances, and whether no step is effective.
fn step(protocol: &Random, from: &Configuration) -> (Vec<(Configuration, RBig)>, bool) {
    let (nodes, ports) = (0..from.states.len(), 0..protocol.ports().max(1));
    let ordered = protocol.model == "population ordered";
    let (mut reached, mut permitted) = (BTreeMap::<Configuration, RBig>::new(), 0);
    for (a, b, p, q) in iproduct!(nodes.clone(), nodes, ports.clone(), ports) {
        if a == b || (a > b && !ordered) {
            continue;
        }
        let (pair, states) = ((a.min(b), a.max(b)), [from.states[a], from.states[b]]);
        let bond = from.bonds.contains(&pair);
        let mut results = BTreeSet::new();
        for (rule, swap) in iproduct!(&protocol.rules, 0..if ordered { 1 } else { 2 }) {
            let turned = |sides: [usize; 2]| [sides[swap], sides[1 - swap]];
            if (turned(rule.from), turned(rule.ports), rule.bond) == (states, [p, q], bond) {
                results.insert((turned(rule.to), rule.new_bond));
            }
        }
        if results.is_empty() {
            results.insert((states, bond));
        }
        let twists = from.meetings([a, b], [p, q], protocol.model == "grid3d");
        permitted += usize::from(!twists.is_empty());
        for (placed, &(to, bonded)) in iproduct!(&twists, &results) {
            let mut next = from.clone();
            if (to, bonded) != (states, bond) {
                next = placed.clone();
                [next.states[a], next.states[b]] = to;
                next.bonds.remove(&pair);
                next.bonds.extend(bonded.then_some(pair));
                next = next.settled();
            }
            *reached.entry(next).or_default() +=
                RBig::ONE / RBig::from(twists.len() * results.len());
        }
    }
    let silent = reached.keys().all(|next| next == from);
    (
        reached
            .into_iter()
            .map(|(next, ways)| (next.nameless(), ways / RBig::from(permitted)))
            .collect(),
        silent,
    )
}

struct Dense {
    configurations: Vec<Configuration>,
    silent: Vec<bool>,
    rows: Vec<Vec<(usize, RBig)>>,
}

impl Dense {
    fn new(protocol: &Random, n: usize, most: usize) -> Option<Dense> {
        let configurations =
            vec![Graph::start(protocol, vec![0; n - protocol.row.len()]).nameless()];
        let mut dense = Dense { configurations, silent: Vec::new(), rows: Vec::new() };
        while let Some(from) = dense.configurations.get(dense.rows.len()) {
            let ((reached, silent), all) = (step(protocol, from), &mut dense.configurations);
            let row = reached.into_iter().map(|(next, chance)| {
                all.extend((!all.contains(&next)).then(|| next.clone()));
                (all.iter().position(|known| *known == next).unwrap(), chance)
            });
            dense.rows.push(row.collect());
            dense.silent.push(silent);
            if dense.configurations.len() > most {
                return None;
            }
        }
        Some(dense)
    }

    fn count(&self, id: usize, state: usize) -> i64 {
        self.configurations[id].states.iter().filter(|&&own| own == state).count() as i64
    }

    /// The mean of `gain` over the configurations visited, up to and with the first target, and
    /// only while a target can still be reached.
    fn total(&self, target: impl Fn(usize) -> bool, gain: impl Fn(usize) -> i64) -> RBig {
        let size = self.rows.len();
        let mut hopeful = (0..size).map(&target).collect_vec();
        for (_, id) in iproduct!(0..size, 0..size) {
            hopeful[id] |= self.rows[id].iter().any(|&(next, _)| hopeful[next]);
        }
        let mut matrix = vec![vec![RBig::ZERO; size + 1]; size];
        for (id, row) in matrix.iter_mut().enumerate() {
            (row[id], row[size]) = (RBig::ONE, if hopeful[id] { gain(id) } else { 0 }.into());
            for (next, chance) in self.rows[id].iter().filter(|_| hopeful[id] && !target(id)) {
                row[*next] -= chance;
            }
        }
        for id in 0..size {
            let pivot = matrix[id].iter().map(|entry| entry / &matrix[id][id]).collect_vec();
            for row in matrix.iter_mut().filter(|row| !row[id].is_zero()) {
                let factor = row[id].clone();
                row.iter_mut().zip(&pivot).for_each(|(entry, own)| *entry -= &factor * own);
            }
            matrix[id] = pivot;
        }
        matrix[0][size].clone()
    }

    fn chance(&self, target: impl Fn(usize) -> bool) -> RBig {
        self.total(&target, |id| target(id).into())
    }

    fn steps(&self, during: impl Fn(usize) -> bool, target: impl Fn(usize) -> bool) -> String {
        match self.chance(&target).is_one() {
            true => self.total(&target, |id| (during(id) && !target(id)).into()).to_string(),
            false => "inf".to_owned(),
        }
    }

    /// The fractions of [`MEASURES`].
    fn measures(&self) -> [(&'static str, Option<String>); 4] {
        let (pair, few) = (|id| self.count(id, 1) >= 2, |id| self.count(id, 0) < 2);
        let bonds = |id: usize| self.configurations[id].bonds.len() as i64;
        let value = |id| bonds(id) + self.count(id, 1) - 2 * self.count(id, 0);
        let given = Some(self.chance(few)).filter(|chance| !chance.is_zero());
        let mean = given.map(|given| self.total(few, |id| i64::from(few(id)) * value(id)) / given);
        [
            ("chance", Some(self.chance(pair).to_string())),
            ("time", Some(self.steps(|_| true, |id| pair(id) || self.silent[id]))),
            ("phase", Some(self.steps(|id| self.count(id, 0) > 0, few))),
            ("mean", mean.map(|mean| mean.to_string())),
        ]
    }
}

fn agree(seeds: std::ops::Range<u64>, most: usize) {
    for model in MODELS {
        let mut proper_fractions = 0;
        for seed in seeds.clone() {
            let protocol = Random::new(model, seed);
            let n = match model {
                "population" | "population ordered" => 4 + seed as usize % 2,
                "grid3d" => 3,
                _ => 3 + seed as usize % 2,
            };
            let Some(dense) = Dense::new(&protocol, n, most) else { continue };
            let (text, size, wanted) =
                (protocol.text(MEASURES), format!("-n{n}"), dense.measures());
            let code = if wanted.iter().all(|(_, fraction)| fraction.is_some()) { 0 } else { 3 };
            let run = |more: &[&str]| {
                let ran = exact(&text, &[&[&size, "--json"], more].concat()).exits(code);
                ran.json()["results"][0]["measures"].take()
            };
            let rounded = run(&[]);
            let reduction = (seed % 4 < 2).then_some("--no-reduce");
            let found = run(&["--fractions"].into_iter().chain(reduction).collect_vec());
            for (name, fraction) in &wanted {
                assert_eq!(found[name]["fraction"].as_str(), fraction.as_deref(), "{name}\n{text}");
                match fraction {
                    Some(fraction) => assert_encloses(&rounded[name], fraction),
                    None => assert_eq!(rounded[name]["undefined"], true),
                }
                proper_fractions += u64::from(fraction.as_ref().is_some_and(|f| f.contains('/')));
            }
        }
        assert!(
            12 * proper_fractions >= seeds.end - seeds.start,
            "{model}: only {proper_fractions}"
        );
    }
}

#[test]
fn fractions_are_equal_and_intervals_enclose_them() {
    agree(0..24, 24);
}

#[test]
#[ignore = "slow"]
fn so_they_are_on_many_larger_chains() {
    agree(24..120, 60);
}
