//! The paper's lines and squares with their faults and repairs, and sections 6.4 and 7.

#[path = "../common/mod.rs"]
mod common;

mod lines;
mod parallel;
mod replication;
mod squares;

use serde_json::Value;

/// The results of `fairsol COMMAND specs/SPEC.fsol OPTIONS`, which must exit with `code`.
#[track_caller]
fn results(command: &str, spec: &str, options: &[&str], code: i32) -> Vec<Value> {
    let file = format!("specs/{spec}.fsol");
    let ran = common::fairsol(&[&[command, &file, "--json"], options].concat()).exits(code);
    ran.json()["results"].as_array().unwrap().clone()
}

/// Every property of the spec holds, on so many instances.
#[track_caller]
fn holds(spec: &str, options: &[&str], instances: usize) {
    let results = results("check", spec, options, 0);
    assert_eq!(results.len(), instances);
    for result in results {
        let properties = result["properties"].as_object().unwrap();
        assert!(!properties.is_empty());
        assert!(properties.values().all(|property| property["verdict"] == "holds"), "{result}");
    }
}

/// On every instance, exactly these properties are violated. They are in alphabetical order.
#[track_caller]
fn violates(spec: &str, options: &[&str], expected: &[&str]) {
    for result in results("check", spec, options, 1) {
        let properties = result["properties"].as_object().unwrap().iter();
        let mut violated: Vec<_> =
            properties.filter(|(_, it)| it["verdict"] != "holds").map(|(name, _)| name).collect();
        violated.sort();
        assert_eq!(violated, expected, "n = {}, {}", result["n"], result["params"]);
    }
}

/// The exact value of a measure on one instance.
#[track_caller]
fn fraction(spec: &str, options: &[&str], measure: &str) -> String {
    let options = [options, &["--fractions", "--only", measure]].concat();
    let [result] = &results("exact", spec, &options, 0)[..] else { panic!("several instances") };
    result["measures"][measure]["fraction"].as_str().unwrap().to_owned()
}

/// The measures of one instance, from so many seeded runs, of which none may be undecided.
#[track_caller]
fn estimates(spec: &str, options: &[&str], runs: usize) -> Value {
    let runs = format!("--runs={runs}");
    let options = [options, &[&runs, "--seed=1"]].concat();
    let [result] = &results("simulate", spec, &options, 0)[..] else { panic!("several instances") };
    result["measures"].clone()
}
