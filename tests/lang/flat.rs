//! `table --flat`: the file that it prints has the counts, verdicts and measures of the original.

use insta::assert_snapshot;
use itertools::Itertools;
use serde_json::{Value, json};

use crate::common::random::{MODELS, Random};
use crate::common::{Scratch, conformance, fairsol};

/// What a command found, without what names states or parameters.
fn findings(arguments: &[&str]) -> Value {
    let ran = fairsol(&[arguments, &["--json"]].concat());
    assert!(ran.code < 2, "{arguments:?}: {}", ran.stderr);
    let result = &ran.json()["results"][0];
    let entries = |key: &str, fields: [&str; 2]| {
        let entries = result[key].as_object().into_iter().flatten();
        let entries = entries.filter(|(name, _)| *name != "in_range");
        entries.map(|(name, entry)| json!([name, entry[fields[0]], entry[fields[1]]])).collect_vec()
    };
    json!([
        // Only `--no-reduce` fixes what is counted.
        arguments
            .contains(&"--no-reduce")
            .then(|| [&result["configurations"], &result["terminal_classes"]]),
        entries("properties", ["verdict", "prefix"]),
        entries("measures", ["value", "fraction"]),
    ])
}

pub const CHECK: &[&str] = &["check", "--no-reduce"];
const EXACT: &[&str] = &["exact", "--fractions"];

/// Returns the flat file, having run each command on both.
#[track_caller]
pub fn round_trip(input: &[&str], commands: &[&[&str]]) -> String {
    let text = fairsol(&[&["table", "--flat"], input].concat()).exits(0).stdout;
    let scratch = Scratch::with(&text);
    let path = scratch.path("p.fsol");
    for command in commands {
        let flat = findings(&[command, &[path.to_str().unwrap()][..]].concat());
        assert_eq!(flat, findings(&[command, input].concat()), "{input:?}\n{text}");
    }
    let states = text.lines().find(|line| line.starts_with("states ")).unwrap();
    assert!(!states.contains('('), "{states}");
    text
}

fn fixture(name: &str) -> String {
    format!("tests/lang/protocols/{name}.fsol")
}

#[test]
fn fields_become_names() {
    assert_snapshot!(round_trip(
        &["counting-upper-bound", "-n4", "-pheadstart=1"],
        &[CHECK, EXACT]
    ));
    round_trip(&[&fixture("fields")], &[CHECK, EXACT]);
}

#[test]
fn weights_keep_their_chances() {
    assert_snapshot!(round_trip(&[&fixture("weights"), "-pfaces=2"], &[CHECK, EXACT]));
    round_trip(&[&fixture("weights"), "-n4"], &[CHECK, EXACT]);
}

#[test]
fn shapes_become_pictures() {
    assert_snapshot!(round_trip(
        &[&fixture("pictures"), "--only=coloured", "--only=square"],
        &[CHECK]
    ));
    round_trip(&[&fixture("pictures")], &[CHECK]);
    round_trip(&[&fixture("pictures"), "-n3"], &[CHECK]);
    round_trip(&[&fixture("space")], &[CHECK]);
}

#[test]
fn machines_and_stages_leave_no_trace() {
    assert_snapshot!(round_trip(&[&fixture("machine"), "--only=halts"], &[CHECK]));
    round_trip(&[&fixture("machine")], &[CHECK]);
    round_trip(&[&fixture("machine"), "-pmachine=increment"], &[CHECK]);
    for wanted in ["-pwanted=0", "-pwanted=2"] {
        round_trip(&[&fixture("stages"), wanted], &[CHECK]);
    }
}

#[test]
fn conformance_files_keep_their_counts() {
    let small =
        conformance().into_iter().filter(|(_, row)| row["configurations"].as_u64() < Some(300));
    for (arguments, _) in small.rev().unique_by(|(arguments, _)| arguments[0].clone()) {
        round_trip(&arguments.iter().map(String::as_str).collect_vec(), &[CHECK]);
    }
}

#[test]
fn random_protocols_keep_their_counts_and_measures() {
    let questions = "property a: stabilizes\nproperty b: terminates\nproperty c: always outputs < n\n\
                     measure m: expected steps until count(s0) == 0 or silent";
    for (model, seed) in MODELS.into_iter().cartesian_product(0..5) {
        let scratch = Scratch::with(&Random::new(model, seed).text(questions));
        round_trip(&[scratch.path("p.fsol").to_str().unwrap(), "-n3"], &[CHECK, EXACT]);
    }
}

/// The counters take every mix of values, so that a formula meets many configurations.
const COUNTERS: &str = "
    model network
    nondeterministic
    type Sign = plus | minus(by: 0..9)
    states q0, counter(value: -2..2), never(value: 0..1)
    init rest q0
    q0, _, * -> counter(v), _, 1   for v in -2..2
    fn sign(k: int) -> Sign = if k < 0 then minus(0 - k) else plus
    fn size(s: Sign) -> int
        minus(k) -> k   if k > 1
        minus -> 7
        plus -> count(q0)
    end
    fn maybe(k: int) -> int? = if k > 0 then k else none
    let total = sum(counter(v): v)
";

#[test]
fn formulas_keep_their_values() {
    let numbers = [
        "max(counter(v): v)",
        "min(counter(v): v * v - 1)",
        "max(never(v): v) + count(never)",
        "max(counter(v): v * count(q0))",
        "min(counter(v): v + bonds)",
        "sum(counter(v): count(counter(0 - v)))",
        "sum(counter(v): 2 / count(counter(v)))",
        "count(counter(count(q0) - 1))",
        "count(counter(bonds - 1) | counter(-2))",
        "degree(count(q0), counter(1 | 2)) - degree(2)",
        "sum(i in 0..count(q0): i) % 3",
        "size(sign(total))",
        "if sign(total) is minus(k) then k else -1",
        "if maybe(total) is some(k) then k else 0",
        "let s = sign(total) in if s is minus then s{by: s.by / 2}.by else 2",
        "[2, 0, 1, -1][count(q0)] + len({total, 0})",
        "abs(total) / 2 - max(total, 1) + sqrt(bonds) + log2(largest) - 2^count(q0)",
        "count(counter(total / (count(q0) - 4) % -2))",
        "if all(counter(v): exists(counter(w): v + w == 0)) == (total in {1, 3}) then 1 else 0",
        "if count(q0) > 0 and 2 / count(q0) == 1 or output is line(total) then 1 else 0",
    ];
    let mut text = COUNTERS.to_owned();
    for (at, number) in numbers.iter().enumerate() {
        // A value that differs in a single configuration changes one of these.
        for value in -4..=4 {
            text +=
                &format!("measure m{at}.{value}: probability eventually ({number}) == {value}\n");
        }
    }
    let scratch = Scratch::with(&text);
    round_trip(&[scratch.path("p.fsol").to_str().unwrap(), "-n3"], &[EXACT]);
}

#[test]
fn long_sums_stay_within_the_limit_on_nesting() {
    let scratch = Scratch::with(
        "model population\nstates c(k: 0..500), q0\ninit c(0), q0\n\
         c(k), q0 -> c(k + 1), q0 if k < 500\n\
         property p: always sum(c(k): k) < 499\nproperty q: always all(c(k): k * count(q0) < 400)",
    );
    round_trip(&[scratch.path("p.fsol").to_str().unwrap()], &[CHECK]);
}

#[test]
fn names_never_clash_and_empty_sets_stay_empty() {
    let scratch = Scratch::with(
        "model grid2d\nstates a(k: -1..0), a_k_0, unreached, end, picture1, far\n\
         output far\naccept far\nhalt far\ninit hook\nshape hook\n (end)\n a(0) a_k_0\n . picture1\n \
         . unreached\nend\n(a(0),r), (a_k_0,l), 1 -> (a(-1), _, 0)\n\
         property p: computes false\nproperty q: terminates\nproperty r: stabilizes to hook",
    );
    let text = round_trip(&[scratch.path("p.fsol").to_str().unwrap()], &[CHECK]);
    assert!(text.contains("states a_k_m1, a_k_0_v2, a_k_0, unreached, end,"), "{text}");
}

#[test]
fn a_flat_file_fits_no_other_size() {
    for (spec, why) in [("square", "n is too large"), ("classics/exact-majority", "rules out")] {
        let scratch = Scratch::with(&round_trip(&[spec, "-n4"], &[CHECK]));
        assert!(scratch.fairsol(&["check", "p.fsol", "-n5"]).exits(2).stderr.contains(why));
    }
}

#[test]
fn a_part_of_the_table_is_never_printed() {
    let cut = fairsol(&["table", "--flat", "line", "-n8", "--max-configurations=10"]).exits(3);
    assert!(cut.stdout.is_empty() && cut.stderr.contains("--max-configurations"));

    let scratch = Scratch::with(
        "model population\nstates c(k: 0..1)\ninit rest c(0)\nc(k), c(k) -> c(k + 1), c(k + 1)",
    );
    let beyond = scratch.fairsol(&["table", "--flat", "p.fsol", "-n2"]).exits(1);
    assert!(beyond.stdout.is_empty() && beyond.stderr.contains("outside its range 0..1"));

    let several = fairsol(&["table", "--flat", "line", "-n2..3"]).exits(2);
    assert!(several.stderr.contains("one size"));
}

#[test]
fn json_holds_the_table_and_the_file() {
    let input = ["table", "--flat", "counting-upper-bound", "-n5"];
    let json = fairsol(&[&input[..], &["--json"]].concat()).exits(0).json();
    assert_eq!(json["file"], fairsol(&input).stdout);
    assert_eq!((&json["n"], &json["params"]), (&json!(5), &json!({"headstart": 4})));
    assert_eq!((&json["max_states"], json["rules"].as_array().unwrap().len()), (&json!(8), 5));
}

/// Each spec at the first size and parameters that it declares, if that is small enough.
#[test]
#[ignore = "slow"]
fn every_spec_keeps_its_counts_and_verdicts() {
    let mut compared = 0;
    let specs = crate::protocols_in("specs");
    for spec in specs.iter().map(|path| path.to_str().unwrap()) {
        let probe = fairsol(&["check", spec, "--json", "--max-configurations=300"]).json();
        let results = probe["results"].as_array().unwrap();
        let chosen = results.iter().rfind(|result| result["complete"] == true);
        let chosen = chosen.unwrap_or(&results[0]);
        let params = chosen["params"].as_object().unwrap().iter();
        let options = params.map(|(name, value)| format!("-p{name}={value}").replace('"', ""));
        let options = options.chain([format!("-n{}", chosen["n"])]).collect_vec();
        let input = [spec].into_iter().chain(options.iter().map(String::as_str)).collect_vec();
        if fairsol(&[&["table", "--flat", "--max-configurations=20000"], &input[..]].concat()).code
            == 0
        {
            round_trip(&input, &[CHECK]);
            compared += 1;
        }
    }
    assert!(compared * 10 >= specs.len() * 8, "only {compared} of {} specs", specs.len());
}
