//! A seeded mutation fuzzer for the front end and the trace reader. Nothing may panic.
//!
//! `FUZZ_SEEDS=1000..50000 cargo test --release --test lang fuzz` runs other cases.

use std::ops::Range;
use std::panic::catch_unwind;

use fairsol::{Protocol, Report, Verdict};
use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use serde_json::{Value, json};

use crate::common::{Scratch, command, root};
use crate::flat::{CHECK, round_trip};
use crate::{protocols_in, read};

const EXAMPLES: &str = "tests/lang/protocols";

const WORDS: &str = "0 1 2 -1 9223372036854775807 1e99 0.5 n _ * ( ) [ ] { } , : .. . -> | @ ? = == + - / % ^ \
    \" ' # \n \n\t none some true id port int state list set end if then else for in is not and let \
    fn type shape machine states init rest any row output count sum max weight u f é → ″ \u{feff} \0";

fn seeds(quick: u64) -> Range<u64> {
    let Ok(given) = std::env::var("FUZZ_SEEDS") else { return 0..quick };
    let (first, end) = given.split_once("..").expect("FUZZ_SEEDS is FIRST..END");
    first.parse().unwrap()..end.parse().unwrap()
}

/// Words, and each other character by itself.
fn pieces(text: &str) -> Vec<&str> {
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    let parts = text.split_inclusive(|character| !is_word(character));
    let parts = parts.flat_map(|part| {
        <[&str; 2]>::from(part.split_at(part.trim_end_matches(|c| !is_word(c)).len()))
    });
    parts.filter(|piece| !piece.is_empty()).collect()
}

/// Most changes put a piece in the place of a like one, so that later stages are reached too.
fn mutated(text: &str, donor: &str, rng: &mut Rng) -> String {
    let (mut text, donor, words) = (pieces(text), pieces(donor), WORDS.split(' ').collect_vec());
    for _ in 0..rng.random_range(1..=2) {
        let Some(&at) = text.iter().positions(|piece| *piece != " ").collect_vec().choose(rng)
        else {
            break;
        };
        let stretch = |from: usize, all: &[&str], rng: &mut Rng| {
            from..all.len().min(from + rng.random_range(1..12))
        };
        let kind = |piece: &str| piece.chars().next().map(|c| (c.is_alphabetic(), c.is_numeric()));
        let like =
            |all: &[&'_ str]| all.iter().positions(|p| kind(p) == kind(text[at])).collect_vec();
        match rng.random_range(0..12) {
            0..4 => text[at] = text[*like(&text).choose(rng).unwrap()],
            4..6 => text[at] = like(&words).choose(rng).map_or("", |&word| words[word]),
            6 => text.insert(at, words.choose(rng).unwrap()),
            7 => drop(text.drain(stretch(at, &text, rng))),
            8 => {
                let taken = stretch(rng.random_range(0..donor.len()), &donor, rng);
                text.splice(at..at, donor[taken].iter().copied());
            }
            9 => text.truncate(at),
            _ => {
                let mut lines = text.split_inclusive(|piece| *piece == "\n").collect_vec();
                let others = donor.split_inclusive(|piece| *piece == "\n").collect_vec();
                let line = rng.random_range(0..lines.len());
                match rng.random_bool(0.5) {
                    true => drop(lines.remove(line)),
                    false => lines.insert(line, others.choose(rng).unwrap()),
                }
                text = lines.concat();
            }
        }
    }
    text.concat()
}

/// For each seed, a mutant of a file in one of the folders, and a size.
fn mutants(folders: &[&str], seeds: Range<u64>) -> impl Iterator<Item = (u64, String, u64)> {
    let code = |text: String| text.lines().map(|line| line.split('#').next().unwrap()).join("\n");
    let folder = |folder: &&str| protocols_in(folder).iter().map(|path| code(read(path))).collect();
    let corpus: Vec<Vec<String>> = folders.iter().map(folder).collect();
    let parts = format!("\"{}/", root().join(EXAMPLES).join("parts").display());
    seeds.map(move |seed| {
        let rng = &mut Rng::seed_from_u64(seed);
        let [text, donor] = [(); 2].map(|()| corpus.choose(rng).unwrap().choose(rng).unwrap());
        (seed, mutated(text, donor, rng).replace("\"parts/", &parts), rng.random_range(3..=5))
    })
}

/// Takes a text as far as it goes, which may be to the end of a short check.
fn exercise(text: &str, n: u64) -> Option<Report> {
    let checked = Protocol::parse(text).and_then(|protocol| {
        protocol.table()?;
        protocol.check(n).no_reduce().max_configurations(60).max_memory(1 << 30).run()
    });
    checked.inspect_err(|error| assert!(error.to_string().starts_with("error: "))).ok()
}

#[test]
fn protocols() {
    let (mut checked, seeds) = (0, seeds(2000));
    for (seed, text, n) in mutants(&[EXAMPLES, "tests/conformance"], seeds.clone()) {
        let outcome = catch_unwind(|| exercise(&text, n).map(|report| report.to_json()).is_some());
        checked += u64::from(outcome.unwrap_or_else(|_| panic!("seed {seed}, n = {n}:\n{text}")));
    }
    assert!(checked * 20 > seeds.end - seeds.start, "only {checked} cases got as far as a check");
}

#[test]
fn flat_files() {
    let mut compared = 0;
    for (seed, text, n) in mutants(&[EXAMPLES], seeds(300)) {
        let flattens = |report: Report| {
            report.is_complete() && report.verdict("in_range") != Some(Verdict::Violated)
        };
        if exercise(&text, n).is_some_and(flattens) {
            let scratch = Scratch::with(&text);
            let (path, size) = (scratch.path("p.fsol"), format!("-n{n}"));
            let outcome = catch_unwind(|| round_trip(&[path.to_str().unwrap(), &size], &[CHECK]));
            assert!(outcome.is_ok(), "seed {seed}, n = {n}:\n{text}");
            compared += 1;
        }
    }
    assert!(compared > 0);
}

/// The JSON pointer of each value inside `value`.
fn pointers(value: &Value, at: String, found: &mut Vec<String>) {
    let fields = value.as_object().into_iter().flatten().map(|(key, inner)| (key.clone(), inner));
    let items = value.as_array().into_iter().flatten().enumerate();
    for (key, inner) in fields.chain(items.map(|(index, inner)| (index.to_string(), inner))) {
        pointers(inner, format!("{at}/{key}"), found);
    }
    found.push(at);
}

fn mutated_trace(text: &str, rng: &mut Rng) -> String {
    if rng.random_bool(0.1) {
        return mutated(text, text, rng);
    }
    let mut trace: Value = text.parse().unwrap();
    for _ in 0..rng.random_range(1..=2) {
        let mut all = Vec::new();
        pointers(&trace, String::new(), &mut all);
        let [target, source] = [(); 2].map(|()| all.choose(rng).unwrap());
        let other = trace.pointer(source).unwrap().clone();
        let numbers =
            json!([0, 1, 2, 3, 4, 7, 255, -1, i32::MAX, i32::MIN, i64::MAX, u64::MAX, 0.5]);
        match (trace.pointer_mut(target).unwrap(), rng.random_range(0..6)) {
            (value, 0) => *value = other,
            (value @ Value::Number(_), _) => {
                *value = numbers.as_array().unwrap().choose(rng).unwrap().clone();
            }
            (Value::String(text), _) if !text.is_empty() => *text = mutated(text, text, rng),
            (Value::Bool(truth), _) => *truth ^= true,
            (Value::Array(items), 1..3) => items.extend(items.choose(rng).cloned()),
            (Value::Array(items), _) => items.retain(|_| rng.random_bool(0.7)),
            (Value::Object(fields), 1..3) => fields.retain(|_, _| rng.random_bool(0.8)),
            (Value::Object(fields), _) => {
                let key = ["twist", "loop_start", "bond", "ports"].choose(rng).unwrap();
                fields.insert((*key).to_owned(), other);
            }
            (value, _) => *value = Value::Null,
        }
    }
    trace.to_string()
}

#[test]
fn traces() {
    let saved = root().join("tests/check/format-1").read_dir().unwrap();
    let corpus = saved.map(|entry| read(&entry.unwrap().path())).sorted().collect_vec();
    let (scratch, mut codes) = (Scratch::new(), Vec::new());
    for seed in seeds(300) {
        let rng = &mut Rng::seed_from_u64(seed);
        let text = mutated_trace(corpus.choose(rng).unwrap(), rng);
        scratch.write("t.json", &text);
        let ran =
            command(&scratch.path("")).args(["replay", "t.json", "--threads=1"]).output().unwrap();
        let (code, shown) = (ran.status.code(), String::from_utf8_lossy(&ran.stderr));
        let refused = code == Some(2) && shown.starts_with("error: ");
        assert!(refused || matches!(code, Some(0 | 1)), "seed {seed}: {code:?} {shown}\n{text}");
        codes.push(code);
    }
    assert!(codes.contains(&Some(1)) && codes.contains(&Some(2)));
}
