//! Fractions that an independent brute-force implementation gave, and figures that Storm confirms.

use crate::common::conformance;
use crate::{assert_encloses, solved};

const COUNTING: &str = "specs/counting-upper-bound.fsol";
const COLUMNS: [&str; 3] = ["undercounts", "counts_all", "estimate"];

#[test]
fn every_measure_is_equal_as_a_fraction_and_enclosed_in_floating_point() {
    let mut compared = 0;
    for (arguments, row) in conformance() {
        let Some(wanted) = row["measures"].as_object() else { continue };
        for reduction in [None, Some("--no-reduce")] {
            let args: Vec<&str> = arguments.iter().map(String::as_str).chain(reduction).collect();
            let rounded = solved(&args, 0);
            let exact = solved(&[&args[..], &["--fractions"]].concat(), 0);
            for (name, fraction) in wanted {
                assert_eq!(&exact["measures"][name]["fraction"], fraction, "{name}, {args:?}");
                assert_encloses(&rounded["measures"][name], fraction.as_str().unwrap());
                compared += 1;
            }
        }
    }
    assert_eq!(compared, 2 * 42);
}

#[test]
fn the_small_rows_of_the_counting_table_are_equal_as_fractions() {
    for (n, headstart, row) in [
        ("-n6", "-pheadstart=2", ["1/10", "3517/6000", "25657/6000"]),
        ("-n8", "-pheadstart=3", ["1/35", "47364799/72030000", "461673379/72030000"]),
    ] {
        let result = solved(&[COUNTING, n, headstart, "--fractions"], 0);
        assert_eq!(COLUMNS.map(|name| &result["measures"][name]["fraction"]), row);
    }
}

fn meets_to_ten_digits(n: &str, row: [&str; 3]) {
    let result = solved(&[COUNTING, n], 0);
    let digits = |name| format!("{:.9e}", result["measures"][name]["value"].as_f64().unwrap());
    assert_eq!(COLUMNS.map(digits), row);
    assert_eq!(result["properties"]["theorem_1"]["verdict"], "holds");
}

#[test]
fn the_counting_table_is_met_at_a_hundred() {
    meets_to_ten_digits("-n100", ["3.100466931e-7", "8.429621396e-1", "9.880811804e1"]);
}

#[test]
#[ignore = "slow"]
fn the_counting_table_is_met_at_a_thousand() {
    meets_to_ten_digits("-n1000", ["2.458645229e-11", "8.899321462e-1", "9.988748663e2"]);
}
