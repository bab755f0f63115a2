//! The constructors of sections 6.1 to 6.3, and their parts by themselves.

#[path = "../common/mod.rs"]
mod common;

mod counting;
mod machines;
mod square;
mod universal;

use serde_json::Value;

const SHAPES: &str = "-pmachine=column,star,comb,sierpinski";
const PATTERNS: &str = "-pmachine=chessboard,diagonals";

/// The results of a command that must exit with `code`.
#[track_caller]
fn results(command: &[&str], code: i32) -> Vec<Value> {
    let mut report = common::fairsol(&[command, &["--json"]].concat()).exits(code).json();
    serde_json::from_value(report["results"].take()).unwrap()
}

/// `check` explores this many instances in full, and everything holds on each.
#[track_caller]
fn verifies(arguments: &[&str], instances: usize) {
    let results = results(&[&["check"], arguments].concat(), 0);
    let complete = results.iter().filter(|result| result["complete"] == true);
    assert_eq!((complete.count(), results.len()), (instances, instances));
}

/// Some execution ends in a silent configuration of which `formula` is true, with nobody halted.
#[track_caller]
fn deadlocks(arguments: &[&str], formula: &str) {
    let stuck = format!("stuck: possibly silent and halted == 0 and {formula}");
    let result = &results(&[&["check", "--property", &stuck], arguments].concat(), 1)[0];
    assert_eq!(result["properties"]["halts"]["verdict"], "violated");
    assert_eq!(result["properties"]["stuck"]["verdict"], "holds");
}

fn value(result: &Value, measure: &str) -> f64 {
    result["measures"][measure]["value"].as_f64().unwrap()
}

#[test]
fn no_constructor_has_more_states_for_more_nodes() {
    let names = ["counting-on-a-line", "square-knowing-n"].into_iter();
    for name in names.chain(["universal-constructor", "pattern-constructor"]) {
        let table = common::fairsol(&["table", &format!("specs/{name}.fsol")]).exits(0);
        assert!(table.stdout.contains("# finite-state: at most"), "{name}");
    }
}

/// A flat table has plain states and no expressions, so nothing in it can look beyond two nodes.
#[test]
fn the_flat_table_of_the_universal_constructor_behaves_the_same() {
    let (file, machine) = ("specs/universal-constructor.fsol", "-pmachine=comb");
    let flat = common::fairsol(&["table", file, machine, "--flat", "-n4"]).exits(0).stdout;
    let flat = common::Scratch::with(&flat).fairsol(&["check", "p.fsol", "-n4", "--json"]).exits(0);
    let written = &results(&["check", file, machine, "-n4"], 0)[0];
    assert_eq!(flat.json()["results"][0]["configurations"], written["configurations"]);
}
