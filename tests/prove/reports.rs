//! The text, the files that `prove` writes, and its limits.

use crate::common::Scratch;
use crate::{run, spec};

#[test]
fn a_report_keeps_the_three_verdicts_apart() {
    let more = ["--property", "hard: possibly count(A, a) == 0", "-n", "2"];
    let ran = run("tests/conformance/majority.fsol", &more).exits(1);
    // Which configuration Z3 offers depends on its version.
    let lines: Vec<&str> = ran.stdout.lines().filter(|line| !line.contains("but:")).collect();
    insta::assert_snapshot!(lines.join(
        "
"
    ));
}

#[test]
fn a_certificate_depends_on_the_text_alone() {
    let (scratch, text) = (Scratch::new(), spec("specs/counting-upper-bound.fsol"));
    scratch.write("a.fsol", &text);
    scratch.write("deep/b.fsol", text.replace('\n', "\r\n"));
    for (file, stem) in [("a.fsol", "a"), ("deep/b.fsol", "b.v2")] {
        scratch
            .fairsol(&[&["prove", file, "--certificate", stem][..], &crate::PATIENT].concat())
            .exits(0);
    }
    assert_eq!(scratch.read("a.smt2"), scratch.read("b.v2.smt2"));
    assert_eq!(scratch.read("a.md"), scratch.read("b.v2.md"));
    let listed = scratch.read("a.md").lines().filter(|line| line.starts_with("- (")).count();
    assert_eq!(scratch.read("a.smt2").matches("(check-sat)").count(), listed);
    assert!(scratch.read("a.md").contains("What is trusted"));
}

#[test]
fn the_trace_of_a_false_hint_replays() {
    let scratch = Scratch::with(
        &(spec("tests/conformance/leader-election.fsol") + "invariant count(F) < 2\n"),
    );
    scratch.fairsol(&["prove", "p.fsol", "--trace", "t.json"]).exits(1);
    assert!(scratch.fairsol(&["replay", "t.json"]).stdout.contains("count(F) < 2"));
}

#[test]
fn a_query_that_runs_out_of_time_proves_nothing() {
    // No solver settles this: it says that no two cubes add up to a third.
    let scratch = Scratch::with(
        "protocol p\nmodel population\nstates a, b, c\ninit a, b, c, any(a, b, c)\n\
        property cubes: always count(a)^3 + count(b)^3 != count(c)^3",
    );
    let ran = scratch.fairsol(&["prove", "p.fsol", "--timeout", "200ms", "-n4"]).exits(3);
    assert!(ran.stdout.contains("but: Z3 "), "{}", ran.stdout);
}

#[test]
fn an_init_that_fails_at_every_size_proves_nothing() {
    let scratch = Scratch::with(
        "protocol p\nmodel population\nstates a(x: 0..n)\ninit rest a(n + 1)\nproperty no: always false",
    );
    assert!(scratch.fairsol(&["prove", "p.fsol"]).exits(2).stderr.contains("outside its range"));
}

#[test]
fn a_counterexample_below_the_sizes_suggests_an_assumption() {
    let text = "protocol p\nmodel population\nsizes 3..5\nstates a, b\ninit rest a\na, a -> a, b\n\
        property some: eventually count(b) > 0\n";
    let ran = Scratch::with(text).fairsol(&["prove", "p.fsol"]).exits(1);
    assert!(ran.stdout.contains("n = 1 is below the file's `sizes`; `assume n >= 3`"));
    crate::prove(&format!("{text}assume n >= 3"), &[], 0);
}

#[test]
fn bad_usage_names_its_cause() {
    let scratch = Scratch::with(
        "protocol p\nmodel population\nparam k = 1\nassume n < k and k < 2\nstates a\ninit rest a",
    );
    for (args, cause) in [
        (&[][..], "allow no n"),
        (&["-p", "j=2"], "no parameter `j`"),
        (&["--certificate", "nowhere/c"], "folder does not exist"),
        (&["--certificate", "c", "--trace", "c.md"], "both name"),
    ] {
        let stderr = scratch.fairsol(&[&["prove", "p.fsol"], args].concat()).exits(2).stderr;
        assert!(stderr.contains(cause), "{stderr}");
    }
}
