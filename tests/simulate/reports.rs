//! What `simulate` and `run` print and write.

use crate::common::Scratch;
use crate::{COIN, LINE, MAJORITY, number};

#[test]
fn a_sweep_has_a_table_a_growth_exponent_and_its_files() {
    let scratch = Scratch::with(LINE);
    let line = "simulate p.fsol -n 20,40,80 --runs 50 --seed 1";
    let ran = scratch.line(&format!("{line} --csv t.csv --plot t.svg")).exits(0);
    insta::assert_snapshot!(
        ran.stdout + "\n" + &scratch.read("t.csv").replace(char::is_numeric, "")
    );
    assert!(scratch.read("t.svg").contains("<svg"));
}

#[test]
fn a_histogram_counts_every_run_and_a_violation_shows_its_trace() {
    let line = "simulate p.fsol -n 5 --runs 200 --seed 1 --histogram";
    insta::assert_snapshot!(Scratch::with(MAJORITY).line(line).exits(1).stdout);
}

#[test]
fn claims_and_runs_that_were_cut_off_are_explained() {
    let claims =
        "property rare: won <= 1e-6\nproperty often: won >= 0.1\nproperty fair: won == 1 / 2\n";
    let scratch = Scratch::with(&format!("{COIN}{claims}"));
    let text = |options| scratch.line(&format!("simulate p.fsol --seed 1 {options}")).stdout;
    insta::assert_snapshot!(text("-p wins=0,50") + "\n" + &text("--max-steps 0"));
}

#[test]
fn a_run_is_drawn_and_saved_as_it_was_measured() {
    let scratch = Scratch::with(include_str!("../conformance/square.fsol"));
    let ran = scratch.line("run p.fsol -n 9 --seed 1 --trace t.json --html t.html").exits(0);
    insta::assert_snapshot!(ran.stdout);
    assert!(scratch.read("t.html").contains("<html"));
    let run = &scratch.results("run p.fsol -n 9 --seed 1")[0];
    assert_eq!(
        scratch.line("replay t.json --json").exits(0).json()["steps"],
        run["effective_steps"]
    );
    assert_eq!(number(&run["measures"]["time"]["value"]), number(&run["steps"]));
    scratch.line("run p.fsol -n 5").exits(1);
    scratch.line("run p.fsol -n 9 --max-steps 5").exits(3);
}

#[test]
fn what_tells_nothing_says_why() {
    let scratch = Scratch::with(&format!("{COIN}property fast: expected steps until silent < 9\n"));
    let alike = scratch.line("simulate p.fsol --only fast --runs 200").exits(3);
    assert!(alike.stdout.contains("all give one value"), "{}", alike.stdout);
    let unused = scratch.line("simulate p.fsol --only won --error-rate 0.1").exits(0);
    assert!(unused.stderr.contains("--error-rate has no effect"), "{}", unused.stderr);
}

#[test]
fn bad_usage_names_its_cause() {
    let scratch = Scratch::with(LINE);
    scratch.write("none.fsol", "protocol none\nmodel population\nstates a\ninit rest a\n");
    scratch.write("zero.fsol", format!("{COIN}measure bad: expected 1 / count(q) when silent\n"));
    let lines = [
        "simulate p.fsol -n 5 --runs 0",
        "simulate p.fsol -n 5 --error-rate 1",
        "simulate p.fsol -n 1e12",
        "simulate p.fsol -n 5 --trace p.fsol",
        "simulate p.fsol -n 5 --trace out --csv out",
        "simulate none.fsol -n 5",
        "simulate zero.fsol --seed 3",
        "run p.fsol -n 4..5",
    ];
    let refusal = |line| format!("$ {line}\n{}", scratch.line(line).exits(2).stderr);
    insta::assert_snapshot!(lines.map(refusal).join("\n"));
}
