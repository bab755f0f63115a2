//! Random populations with fields: compiled rules on packed states against the interpreter, which
//! is what `--no-reduce` uses.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::exact;

const DECLARATIONS: &str = "
param k = 2
states a, b, c(x: -1..2), d(x: 0..2, on: bool), h(x: 0..3)
halt h(0 | 1 | 2)
init a, c(0), d(1, true), rest b
fn wrap(v: int) -> int = v % 3
fn mix(v: int, w: int) -> int = wrap(2 * v + wrap(w))
fn flip(s: state) -> state
    a -> b
    c(-1) | c(2) -> a
    d(v, true) -> d(v, false)
    _ -> s
end
";

/// Patterns, in which `$` is replaced by a letter for the side, each with the numbers that it binds.
const SIDES: [(&str, &[&str]); 11] = [
    ("a", &[]),
    ("b", &[]),
    ("a | b", &[]),
    ("_", &[]),
    ("c($1)", &["$1"]),
    ("c(k - 2)", &[]),
    ("$s @ c", &["$s.x"]),
    ("d($1, true)", &["$1"]),
    ("$s @ d(x: $1)", &["$1", "(if $s.on then 1 else 0)"]),
    ("c($1) | d($1, false)", &["$1"]),
    ("d(1, true)", &[]),
];
/// `#` stands for a number, `?` for a condition and `@` for a state.
const NUMBERS: [&str; 14] = [
    "(# + #)",
    "(# - #)",
    "(# * #)",
    "(# / 2)",
    "(# % -3)",
    "(# ^ 2)",
    "min(#, #)",
    "max(#, #)",
    "abs(#)",
    "sqrt(abs(#))",
    "log2(abs(#) + 1)",
    "mix(#, mix(#, #))",
    "(if ? then # else #)",
    "sum(i in 1..2: i * #)",
];
const CONDITIONS: [&str; 11] = [
    "# == #",
    "# != #",
    "# < #",
    "# <= #",
    "# > #",
    "# >= #",
    "not (?)",
    "(? and ?)",
    "(? or ?)",
    "(? implies ?)",
    "@ is c | a",
];
const STATES: [&str; 9] = [
    "a",
    "b",
    "c(wrap(#))",
    "c(max(#, -1) % 4 - 1)",
    "d(wrap(#), ?)",
    "h(wrap(#))",
    "flip(@)",
    "d(0, false){on: ?, x: wrap(#)}",
    "(if ? then @ else @)",
];
const OBSERVED: [&str; 12] = [
    "count(a)",
    "count(b, c(0))",
    "halted",
    "outputs",
    "sum(c(v): v)",
    "max(c(v) | h(v): v)",
    "min(d(v, _): v - 1)",
    "(if exists(d(_, on): on) then 1 else 0)",
    "degree(0, b)",
    "(if all(c(v): v > 0) then 1 else 0)",
    "(if silent then 1 else 0)",
    "components",
];

struct Writer {
    rng: Xoshiro256PlusPlus,
    numbers: Vec<String>,
}

impl Writer {
    fn fill(&mut self, form: &str, depth: u32) -> String {
        let part = |symbol| {
            let forms: &[&str] = match symbol {
                '#' if depth == 0 || self.rng.random_bool(0.5) => {
                    return self.numbers.choose(&mut self.rng).unwrap().clone();
                }
                '#' => &NUMBERS,
                '?' => &CONDITIONS[..if depth == 0 { 6 } else { 11 }],
                '@' => &STATES[..if depth == 0 { 3 } else { 9 }],
                other => return other.to_string(),
            };
            let form = forms.choose(&mut self.rng).unwrap();
            self.fill(form, depth.saturating_sub(1))
        };
        form.chars().map(part).collect()
    }

    /// Unless it is `tame`, it may divide by zero, leave a range or move a halted node.
    fn rule(&mut self, weighted: bool, tame: bool) -> String {
        self.numbers = ["0", "1", "k", "n"].map(String::from).into();
        let sides = ["u", "w"].map(|side| {
            let (pattern, bound) = SIDES.choose(&mut self.rng).unwrap();
            self.numbers.extend(bound.repeat(3).iter().map(|name| name.replace('$', side)));
            pattern.replace('$', side)
        });
        let wild = ["c(#), _", "_, c(wrap(1 / #))"];
        let results = *if tame { &["@, @", "_, @", "@, _"][..] } else { &wild }
            .choose(&mut self.rng)
            .unwrap();
        let guard = if self.rng.random_bool(0.4) { " if ?" } else { "" };
        let weight = if weighted && self.rng.random_bool(0.2) { " weight abs(#)" } else { "" };
        let rest = self.fill(&format!("{results}{guard}{weight}"), 3);
        format!("{}, {} -> {rest}\n", sides[0], sides[1])
    }
}

fn protocol(seed: u64) -> String {
    let mut writer = Writer { rng: Xoshiro256PlusPlus::seed_from_u64(seed), numbers: Vec::new() };
    let (ordered, nondeterministic) = (seed % 2 == 1, !seed.is_multiple_of(5));
    let mut text = format!(
        "protocol random\nmodel population {}\n{}{DECLARATIONS}",
        if ordered { "ordered" } else { "" },
        if nondeterministic { "nondeterministic" } else { "" },
    );
    for rule in 0..if nondeterministic { 5 } else { 2 } {
        text += &writer.rule(nondeterministic, rule > 0 || !seed.is_multiple_of(7));
    }
    writer.numbers = OBSERVED.map(String::from).into();
    text + &writer.fill(
        "measure chance: probability eventually ?\n\
         measure time: expected steps while ? until silent or count(a, b) == 0\n\
         measure mean: expected # when count(b) == 0 or silent\n",
        2,
    )
}

fn agree(seeds: std::ops::Range<u64>) {
    let (mut with_fractions, mut with_faults) = (0, 0);
    for seed in seeds.clone() {
        let text = protocol(seed);
        let run = |more: &[&str]| {
            let limited = ["-n4", "--json", "--fractions", "--max-configurations=60"];
            exact(&text, &[&limited, more].concat())
        };
        let (packed, plain) = (run(&[]), run(&["--no-reduce"]));
        if packed.stdout.contains("max_configurations")
            || plain.stdout.contains("max_configurations")
        {
            continue;
        } else if plain.code == 1 || plain.code == 2 {
            // A protocol may have two faults, and either search may meet either first.
            assert!(packed.code == 1 || packed.code == 2, "{text}\n{}", plain.stderr);
            let causes = ["conflicting rules", "division by zero", "the halting state"];
            let is_meant = plain.code == 1 || causes.iter().any(|why| plain.stderr.contains(why));
            assert!(is_meant, "the generator wrote a bad file:\n{}", plain.stderr);
            with_faults += 1;
        } else {
            assert_eq!((packed.code, &packed.stdout), (plain.code, &plain.stdout), "{text}");
            with_fractions += u64::from(plain.stdout.contains('/'));
        }
    }
    let all = seeds.end - seeds.start;
    assert!(5 * with_fractions > all && 30 * with_faults > all, "{with_fractions}, {with_faults}");
}

#[test]
fn packed_states_give_the_same_chain() {
    agree(0..80);
}

#[test]
#[ignore = "slow"]
fn so_they_do_on_many_more_protocols() {
    agree(80..1200);
}
