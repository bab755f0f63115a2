//! Seeded random protocols in the core language, for testing one engine against another.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub const MODELS: [&str; 6] =
    ["population", "population ordered", "network", "grid2d", "grid3d keyed", "grid3d"];
pub const PORTS: [&str; 6] = ["u", "r", "d", "l", "f", "b"];

/// States are `s0`, `s1` and so on. Ports index [`PORTS`], and are 0 in a model without them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rule {
    pub from: [usize; 2],
    pub ports: [usize; 2],
    pub bond: bool,
    pub to: [usize; 2],
    pub new_bond: bool,
}

#[derive(Clone, Debug)]
pub struct Random {
    pub model: &'static str,
    pub nondeterministic: bool,
    pub states: usize,
    pub rules: Vec<Rule>,
    pub output: Vec<usize>,
    pub halt: Option<usize>,
    /// The nodes that start bonded in a row; at most two. The rest start alone in `s0`.
    pub row: Vec<usize>,
}

impl Random {
    pub fn new(model: &'static str, seed: u64) -> Random {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let states = rng.random_range(2..=4);
        let halt = (states > 2 && rng.random_bool(0.4)).then_some(states - 1);
        let active = states - usize::from(halt.is_some());
        let bonds = !model.starts_with("population");
        let row_length = rng.random_range(0..=if bonds { 2 } else { 1 });
        let mut protocol = Random {
            model,
            nondeterministic: rng.random_bool(0.3),
            states,
            rules: Vec::new(),
            output: (0..states).filter(|&s| s == 1 || rng.random_bool(0.6)).collect(),
            halt,
            row: (0..row_length).map(|_| rng.random_range(0..active)).collect(),
        };
        let ports = protocol.ports().max(1);
        for _ in 0..rng.random_range(2..=if ports > 1 { 9 } else { 6 }) {
            let mut rule = Rule {
                from: [0, 1].map(|_| rng.random_range(0..active)),
                ports: [0, 1].map(|_| rng.random_range(0..ports)),
                bond: bonds && rng.random_bool(0.15),
                to: [0, 1].map(|_| rng.random_range(0..states)),
                new_bond: bonds && rng.random_bool(0.75),
            };
            // Left to chance, few rules would ever fire, and fewer would work on a bond.
            match protocol.rules.len() {
                0 => (rule.from, rule.bond) = ([*protocol.row.first().unwrap_or(&0), 0], false),
                made if rng.random_bool(0.4) => {
                    let earlier = protocol.rules[rng.random_range(0..made)];
                    if earlier.to.iter().all(|&state| state < active) {
                        (rule.from, rule.ports) = (earlier.to, earlier.ports);
                        rule.bond = earlier.new_bond;
                        rule.new_bond = bonds && rng.random_bool(0.5);
                    }
                }
                _ => {}
            }
            let side = |rule: &Rule, i: usize| (rule.from[i], rule.ports[i], rule.bond);
            let clashes = |other: &Rule| {
                let ways = if model == "population ordered" { 0..1 } else { 0..2 };
                ways.into_iter().any(|w| (0..2).all(|i| side(other, i ^ w) == side(&rule, i)))
            };
            if protocol.nondeterministic || !protocol.rules.iter().any(clashes) {
                protocol.rules.push(rule);
            }
        }
        protocol
    }

    pub fn ports(&self) -> usize {
        match self.model {
            "grid2d" => 4,
            "grid3d" | "grid3d keyed" => 6,
            _ => 0,
        }
    }

    /// A whole file, for any n from 2 up, with `questions` (properties, measures) at its end.
    pub fn text(&self, questions: &str) -> String {
        let names = |states: &[usize]| -> String {
            states.iter().map(|state| format!("s{state}")).collect::<Vec<_>>().join(", ")
        };
        let mut lines = vec![
            format!("protocol random\nmodel {}", self.model),
            format!("states {}", names(&Vec::from_iter(0..self.states))),
            format!("output {}", names(&self.output)),
            match self.row.len() {
                0 => "init rest s0".to_owned(),
                1 => format!("init {}, rest s0", names(&self.row)),
                _ => format!("init row({}), rest s0", names(&self.row)),
            },
        ];
        lines.extend(self.halt.map(|state| format!("halt s{state}")));
        lines.extend(self.nondeterministic.then(|| "nondeterministic".to_owned()));
        for Rule { from: [a, b], ports, bond, to: [c, d], new_bond } in &self.rules {
            let ([p, q], x, y) =
                (ports.map(|port| PORTS[port]), u8::from(*bond), u8::from(*new_bond));
            lines.push(match self.model {
                "network" => format!("s{a}, s{b}, {x} -> s{c}, s{d}, {y}"),
                _ if self.ports() == 0 => format!("s{a}, s{b} -> s{c}, s{d}"),
                _ => format!("(s{a},{p}), (s{b},{q}), {x} -> (s{c}, s{d}, {y})"),
            });
        }
        format!("{}\n{questions}\n", lines.join("\n"))
    }
}
