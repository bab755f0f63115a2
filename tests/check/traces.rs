//! Saved traces: the replayer accepts the true ones, and no corrupted one.

use serde_json::{Value, json};

use crate::common::{Scratch, fairsol, root};

fn saved(name: &str, more: &[&str]) -> Value {
    let (scratch, file) = (Scratch::new(), root().join(format!("tests/conformance/{name}.fsol")));
    scratch.fairsol(&[&["check", file.to_str().unwrap(), "--trace", "t.json"], more].concat());
    serde_json::from_str(&scratch.read("t.json")).unwrap()
}

#[track_caller]
fn rejects(trace: &Value, why: &str, corrupt: impl FnOnce(&mut Value)) {
    let (scratch, mut trace) = (Scratch::new(), trace.clone());
    corrupt(&mut trace);
    scratch.write("t.json", trace.to_string());
    let complaint = scratch.fairsol(&["replay", "t.json"]).exits(2).stderr;
    assert!(complaint.contains(why), "wanted `{why}` in: {complaint}");
}

fn steps(trace: &mut Value) -> &mut Vec<Value> {
    trace["steps"].as_array_mut().unwrap()
}

#[test]
fn traces_of_format_1_still_replay() {
    for (name, code, ending) in [
        ("deadlock", 1, "Nothing more can happen"),
        ("loop", 1, "changes the output"),
        ("witness", 0, "is true here"),
        ("twists", 1, "is false here"),
        ("out-of-range", 1, "can now take the rule"),
        ("any-start", 1, "at the start"),
    ] {
        let ran = fairsol(&["replay", &format!("tests/check/format-1/{name}.json")]).exits(code);
        assert!(ran.stdout.contains(ending), "{}", ran.stdout);
    }
}

#[test]
fn impossible_steps_are_rejected() {
    let trace = saved("square", &["-n", "5"]);
    rejects(&trace, "step 1 is impossible: no effective rule", |t| {
        t["steps"][0]["bond"] = json!(false)
    });
    rejects(&trace, "step 2 is impossible: no effective rule", |t| {
        t["steps"][1]["states"][0] = json!("Ll")
    });
    rejects(&trace, "not two of the 5 nodes", |t| t["steps"][0]["nodes"] = json!([0, 5]));
    rejects(&trace, "not two of the 5 nodes", |t| t["steps"][0]["nodes"] = json!([0, 0]));
    rejects(&trace, "do not suit the model", |t| t["steps"][0]["ports"] = json!(["f", "b"]));
    rejects(&trace, "do not suit the model", |t| t["steps"][0]["ports"] = Value::Null);
    rejects(&trace, "no twist 1", |t| t["steps"][0]["twist"] = json!(1));
    rejects(&trace, "do not face each other", |t| t["steps"][3]["ports"] = json!(["u", "u"]));
    rejects(&trace, "step 1 is impossible", |t| steps(t).swap(0, 1));
    rejects(&trace, "would land on another node", |t| {
        t["steps"][3] = json!({"nodes": [0, 4], "ports": ["u", "d"], "states": ["q1", "q1"]});
    });
}

#[test]
fn a_trace_must_begin_at_a_start() {
    let trace = saved("square", &["-n", "5"]);
    rejects(&trace, "initial configuration", |t| t["start"][0]["state"] = json!("Lr"));
    rejects(&trace, "initial configuration", |t| t["n"] = json!(6));
    let shared = saved("majority", &["-n", "4"]);
    rejects(&shared, "initial configuration", |t| t["start"][0]["count"] = json!(3));
    rejects(&shared, "initial configuration", |t| t["start"][0]["count"] = json!(u64::MAX));
}

#[test]
fn a_trace_must_show_what_it_says() {
    let trace = saved("square", &["-n", "5"]);
    rejects(&trace, "neither silent nor in a loop", |t| drop(steps(t).pop()));
    rejects(&trace, "nothing at the end", |t| t["shows"]["property"] = json!("spanning"));
    rejects(&trace, "no property `other`", |t| t["shows"]["property"] = json!("other"));
    rejects(&trace, "has no witness", |t| t["shows"]["kind"] = json!("witness"));
    rejects(&trace, "does not come back", |t| t["loop_start"] = json!(2));
    rejects(&trace, "the loop is empty", |t| t["loop_start"] = json!(5));
    let safety = saved("square", &["-n", "4", "--property", "small: always largest < 3"]);
    rejects(&safety, "is true at the end", |t| drop(steps(t).pop()));
}

#[test]
fn a_loop_that_fairness_leaves_is_no_counterexample() {
    let scratch = Scratch::with(
        "protocol p\nmodel population\nnondeterministic\nstates a, b, c\ninit rest a
        a, a -> b, b\nb, b -> a, a\nproperty ends: eventually count(c) > 0\n",
    );
    scratch.fairsol(&["check", "p.fsol", "-n", "2", "--trace", "t.json"]).exits(1);
    scratch.fairsol(&["replay", "t.json"]).exits(1);
    rejects(&serde_json::from_str(&scratch.read("t.json")).unwrap(), "can leave the loop", |t| {
        let text = t["sources"][0]["text"].as_str().unwrap();
        t["sources"][0]["text"] = json!(format!("{text}b, b -> c, c\n"));
    });
}

#[test]
fn files_that_are_no_traces_are_refused() {
    let trace = saved("square", &["-n", "5"]);
    rejects(&trace, "trace format 2", |t| t["format"] = json!(2));
    rejects(&trace, "does not hold its protocol", |t| t["sources"] = json!([]));
    rejects(&trace, "not a fairsol trace", |t| t["steps"] = json!(7));
    rejects(&trace, "not a fairsol trace", |t| *t = json!([]));
}

#[test]
fn an_old_trace_and_a_new_table_part_at_a_step() {
    let scratch = Scratch::new();
    let table = std::fs::read_to_string(root().join("tests/conformance/square.fsol")).unwrap();
    scratch.write("t.json", saved("square", &["-n", "5"]).to_string());
    scratch.write("same.fsol", &table);
    scratch.fairsol(&["replay", "t.json", "--against", "same.fsol"]).exits(1);
    let without: Vec<&str> =
        table.lines().filter(|line| !line.starts_with("(Lr,r), (q0")).collect();
    scratch.write("new.fsol", without.join("\n"));
    let ran = scratch.fairsol(&["replay", "t.json", "--against", "new.fsol", "--json"]).exits(3);
    assert_eq!(ran.json()["parts_at_step"], 2);
}
