//! The public API, held against the binary.

use std::time::Duration;

use fairsol::{Builder, Check, Protocol, Rule, Verdict};

use crate::common::{Scratch, conformance, root};
use crate::{ELECTION, with_conformance, words};

#[test]
fn the_library_gives_the_conformance_answers() {
    let rows = conformance().into_iter().map(|(_, row)| row);
    let small = rows.filter(|row| row["configurations"].as_u64().is_some_and(|count| count < 500));
    let mut checked = 0;
    for row in small {
        let file = root().join("tests/conformance").join(row["file"].as_str().unwrap());
        let check = Protocol::load(file).unwrap().check(row["n"].as_u64().unwrap()).no_reduce();
        let params = row["params"].as_object().unwrap().iter();
        let report = params.fold(check, |check, (k, v)| check.param(k, v)).run().unwrap();
        assert!(report.is_complete());
        assert_eq!(report.configurations(), row["configurations"], "{row}");
        assert_eq!(report.terminal_classes(), row["terminal_classes"].as_u64(), "{row}");
        for (name, verdict) in report.verdicts() {
            let expected = &row["properties"][name];
            assert_eq!(serde_json::json!(verdict), expected["verdict"], "{row}");
            let trace = report.counterexample(name);
            let prefix =
                trace.map(|trace| trace.loop_start().unwrap_or(trace.rules().len()) as u64);
            assert_eq!(prefix, expected["prefix"].as_u64(), "{row}");
        }
        checked += 1;
    }
    assert!(checked >= 30, "only {checked} rows");
}

#[test]
fn the_library_writes_what_the_binary_does() {
    let scratch = with_conformance("leaderless-replication");
    let file = scratch.path("p.fsol").display().to_string();
    let report = Protocol::load(&file).unwrap().check(6).param("k", 9).param("k", 3).run().unwrap();
    let check =
        |more| scratch.fairsol(&[&["check", &file, "-n6", "-pk=3"], &words(more)[..]].concat());
    assert_eq!(report.to_json() + "\n", check("--json").stdout);
    assert_eq!(report.to_string(), check("--trace t.json").stdout);

    assert!(
        report.witness("replicates").is_some() && report.counterexample("replicates").is_none()
    );
    let trace = report.counterexample("always_replicates").unwrap();
    let replay = scratch.fairsol(&words("replay t.json --html p.html --svg f.svg --tikz f.tex"));
    assert_eq!(trace.to_string(), replay.stdout);
    let made = [trace.to_json(), trace.to_html(), trace.to_svg(), trace.to_tikz()];
    assert!(made == ["t.json", "p.html", "f.svg", "f.tex"].map(|name| scratch.read(name)));
}

#[test]
fn a_builder_serves_every_model() {
    let grow = || Rule::new(["L", "q0"], ["q1", "L"]);
    for (model, rule, goal) in [
        ("population", grow(), "eventually count(q1) == n - 1"),
        ("network", grow().bond(false, true), "stabilizes to line(n)"),
        ("grid2d", grow().ports('r', 'l').bond(false, true), "stabilizes to line(n)"),
        ("grid3d", grow().ports('f', 'b').bond(false, true), "stabilizes to line(n)"),
    ] {
        let mut builder = Builder::new("grow", model);
        builder.states(["L", "q0", "q1"]).output(["L", "q1"]).halt(["q1"]).init("L, rest q0");
        builder.property("goal", goal);
        assert_eq!(
            builder.build().unwrap().check(4).run().unwrap().verdict("goal"),
            Some(Verdict::Violated)
        );
        let protocol = builder.rule(rule).build().unwrap();
        assert!(protocol.name() == "grow" && protocol.check(4).run().unwrap().holds(), "{model}");
        Scratch::with(&builder.to_string()).fairsol(&words("check p.fsol -n 4")).exits(0);
    }
}

#[test]
fn a_table_does_not_depend_on_how_it_was_written() {
    let table =
        |rules| Protocol::parse(ELECTION).unwrap().extended(rules).unwrap().table().unwrap();
    assert_eq!(table("L, F -> F, F\nF, F -> L, L"), table("F, F -> L, L\nF, L -> F, F"));
    assert_ne!(table("L, F -> F, F"), table("L, F -> L, L"));
}

#[test]
fn neither_a_limit_nor_an_empty_check_is_a_pass() {
    let check = || Protocol::parse(ELECTION).unwrap().check(1_000_000_000);
    let limited =
        [check().max_configurations(10), check().max_memory(1), check().timeout(Duration::ZERO)];
    for report in limited.iter().map(|check| check.run().unwrap()) {
        assert!(!report.holds() && !report.is_complete());
        assert_eq!(report.verdict("elects"), Some(Verdict::Unknown));
    }
    let idle = Builder::new("idle", "population").states(["q"]).init("rest q").build().unwrap();
    let report = idle.check(2).run().unwrap();
    assert!(!report.holds() && report.verdict("elects").is_none());
}

#[test]
fn bad_input_is_an_error_that_names_its_cause() {
    let election = Protocol::parse(ELECTION).unwrap();
    let with = |lines| election.extended(lines).unwrap().check(3);
    let refused = |check: Check| check.run().unwrap_err();
    let builder = || Builder::new("p", "network").states(["a", "b"]).init("rest a").clone();
    let errors = [
        election.extended("L, F -> F, G").unwrap_err(),
        Protocol::load("no/such.fsol").unwrap_err(),
        refused(election.check(0)),
        refused(election.check(3).param("k", 1)),
        refused(with("param k = 1..3")),
        refused(with("param k = 1").param("k", "many")),
        refused(with("assume n > 3")),
        builder().rule(Rule::new(["a", "a"], ["a", "b"])).build().unwrap_err(),
        builder().output(["a#1", "b"]).build().unwrap_err(),
    ];
    insta::assert_snapshot!(errors.map(|error| error.to_string()).join("\n\n"));
}
