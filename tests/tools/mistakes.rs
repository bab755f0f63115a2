//! Slips on the command line, and the shared options on commands that have little use for them.

use crate::common::Scratch;
use crate::{ELECTION, words};

const LED: &str = "--property=led: always count(L) > 0";

/// A faulty election, and the trace of `led` in `t.json`.
fn with_trace() -> Scratch {
    let scratch = Scratch::with(&format!("{ELECTION}param k = 1\nL, F -> F, F if k == 1\n"));
    scratch.fairsol(&["check", "p.fsol", "-n3", LED, "--only=led", "--trace=t.json"]).exits(1);
    scratch
}

#[test]
fn a_name_without_its_ending_means_the_users_file_before_the_bundled_spec() {
    let scratch = Scratch::new();
    scratch.fairsol(&words("check line -n 3")).exits(0);
    scratch.write("line.fsol", format!("{ELECTION}L, F -> F, F\n"));
    let ran = scratch.fairsol(&words("check line -n 3")).exits(1);
    assert!(ran.stdout.starts_with("election"), "{}", ran.stdout);
}

#[test]
fn an_import_says_when_it_passes_over_the_users_file() {
    let scratch = Scratch::with("import \"line-simple\"\nmodel grid2d\ninit L, rest q0\n");
    assert_eq!(scratch.fairsol(&words("table p.fsol")).exits(0).stderr, "");
    scratch.write("line-simple.fsol", ELECTION);
    let noted = scratch.fairsol(&words("table p.fsol")).exits(0).stderr;
    assert!(noted.contains("the bundled line-simple.fsol, not line-simple.fsol"), "{noted}");
}

#[test]
fn a_slip_gets_one_error_that_names_it() {
    let scratch = with_trace();
    for (line, cause) in [
        ("check t.json", "t.json is a trace, not a protocol"),
        ("check p.fsol -n 2-5", "a range is written 2..5"),
        ("new no/such", "its folder does not exist"),
        ("replay t.json --only elects", "the trace is about `led`"),
        ("replay t.json -p k=2", "the trace was made at n = 3, k = 1"),
        ("replay t.json --property=led:terminates", "declared twice"),
        ("table p.fsol --only none", "no property or measure `none`"),
    ] {
        let said = scratch.fairsol(&words(line)).exits(2).stderr;
        assert!(said.contains(cause) && said.matches("error: ").count() == 1, "{line}: {said}");
    }
}

#[test]
fn replay_and_table_take_the_shared_options() {
    let scratch = with_trace();
    let with = |line, more: &[&str]| scratch.fairsol(&[&words(line)[..], more].concat());
    let same = with("replay t.json -p k=1 --only led", &[LED]).exits(1);
    assert_eq!((same.stdout, &*same.stderr), (with("replay t.json", &[]).stdout, ""));
    with("replay t.json --against p.fsol", &["--property=led: always count(L) >= 0"]).exits(3);

    for (line, code) in [("replay t.json", 1), ("table p.fsol", 0)] {
        let idle = with(line, &["--measure=time: expected steps until silent"]).exits(code);
        assert_eq!(idle.stdout, with(line, &[]).stdout);
        assert!(idle.stderr.starts_with("note: "), "{line}: {}", idle.stderr);
    }
}
