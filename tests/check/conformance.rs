//! Counts, verdicts and prefixes that an independent brute-force implementation gave.

use crate::common::{conformance, fairsol};

fn agrees(more: &[&str], counts: bool) {
    for (arguments, row) in conformance() {
        let arguments = arguments.iter().map(String::as_str);
        let command: Vec<&str> =
            ["check", "--json"].into_iter().chain(arguments).chain(more.iter().copied()).collect();
        let ran = fairsol(&command);
        let result = &ran.json()["results"][0];
        // The rows for `computes` give verdicts alone.
        let given = |field: &&str| counts && row.get(field).is_some();
        for count in ["configurations", "terminal_classes"].into_iter().filter(given) {
            assert_eq!(result[count], row[count], "{count} of {command:?}");
        }
        let wanted = row["properties"].as_object().unwrap();
        assert_eq!(result["properties"].as_object().unwrap().len(), wanted.len(), "{command:?}");
        for (name, wanted) in wanted {
            for (field, wanted) in wanted.as_object().unwrap() {
                assert_eq!(&result["properties"][name][field], wanted, "{name}, {command:?}");
            }
        }
        ran.exits(i32::from(wanted.values().any(|wanted| wanted["verdict"] == "violated")));
    }
}

#[test]
fn every_row_agrees_without_reductions() {
    agrees(&["--no-reduce"], true);
}

#[test]
fn every_verdict_and_prefix_agrees_with_reductions() {
    agrees(&[], false);
}

fn configurations(file: &str, more: &[&str]) -> u64 {
    let report = fairsol(&[&["check", "--json", file], more].concat()).exits(0).json();
    assert_eq!(report["results"][0]["complete"], true);
    report["results"][0]["configurations"].as_u64().unwrap()
}

#[test]
#[ignore = "slow"]
fn large_graphs_have_their_known_sizes() {
    let count = |name, n| {
        configurations(&format!("tests/conformance/{name}.fsol"), &["--no-reduce", "-n", n])
    };
    assert_eq!(count("clock", "64"), 7_666_240);
    assert_eq!(count("line", "12"), 5_592_405);
    assert_eq!(count("leader-election", "1000000"), 1_000_000);
}

#[test]
fn forgetting_orientations_makes_the_lines_linear() {
    // One start, and then for each length one configuration for each port of the leader.
    assert_eq!(configurations("tests/conformance/line.fsol", &["-n", "1000"]), 3997);
    assert_eq!(configurations("tests/conformance/line3d.fsol", &["-n", "100"]), 595);
}
