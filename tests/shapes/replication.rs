//! Section 7.

use crate::{fraction, holds, results, violates};

const APPROACHES: [&str; 2] = ["replication-by-shifting", "replication-by-columns"];

#[test]
fn squaring_encloses_small_polyominoes() {
    holds("squaring", &[], 1 + 2 + 6 + 19);
}

#[test]
#[ignore = "slow"]
fn squaring_encloses_polyominoes_of_5_and_6_cells() {
    holds("squaring", &["-psize=5..6"], 63 + 216);
}

#[test]
fn the_leader_detects_the_rectangle() {
    holds("rectangle-detection", &[], 1 + 2 * 2 + 3 * 6);
}

#[test]
fn the_leader_cannot_detect_it_without_a_free_node() {
    violates("rectangle-detection", &["-psize=2", "-n2"], &["detects"]);
}

#[test]
fn small_polyominoes_are_replicated() {
    for spec in APPROACHES {
        holds(spec, &[], 1 + 2 * 2 + 3 * 6);
    }
}

#[test]
#[ignore = "slow"]
fn tetrominoes_are_replicated() {
    for spec in APPROACHES {
        holds(spec, &["-psize=4"], 4 * 19);
    }
}

#[test]
fn a_column_with_the_wrong_key_is_tried_and_released() {
    let tried = "--property=tried: possibly count(fitter(job: reject)) > 0";
    holds("replication-by-columns", &["-ppicture=stairs", tried], 1);
}

#[test]
fn spare_nodes_do_no_harm() {
    for spec in APPROACHES {
        holds(spec, &["-psize=3", "-n11"], 3 * 6);
    }
}

/// Start 8 is a bent tromino, so its rectangle has 4 nodes.
#[test]
fn the_population_bound_is_tight_and_the_waste_is_as_printed() {
    for spec in APPROACHES {
        let one_short = ["-psize=3", "-pstart=8", "-n7"];
        violates(spec, &one_short, &["frees_the_rest", "halts", "two_copies"]);
        assert_eq!(fraction(spec, &["-psize=3", "-pstart=8", "-n8"], "waste"), "2");
    }
}

#[test]
fn large_shapes_are_replicated_in_simulation() {
    for spec in APPROACHES {
        for (picture, waste) in [("hoop", 2.0 * (16.0 - 12.0)), ("hook", 2.0 * (28.0 - 16.0))] {
            let options = [&format!("-ppicture={picture}"), "--runs=5", "--seed=1"];
            let measures = &results("simulate", spec, &options, 0)[0]["measures"];
            assert_eq!(measures["copies"]["value"], 1.0, "{spec} on {picture}");
            assert_eq!(measures["waste"]["value"], waste, "{spec} on {picture}");
        }
    }
}

/// Otherwise the test above could not tell a copy from its mirror image.
#[test]
fn a_mirrored_hook_is_not_a_copy() {
    let scratch = crate::common::Scratch::with(&format!(
        "protocol mirror
import {:?}
model grid2d
param picture = hook
sizes 56
halt kept
init G, rest q0
shape mirrored
    . . o o o o o
    . . o . . . o
    o o o . L . o
    o . . . o o o
end
measure straight: probability eventually output is 2 * outline(G)
measure flipped: probability eventually output is 2 * outline(mirrored)
",
        crate::common::root().join("specs/replication-by-shifting.fsol")
    ));
    let ran = scratch.fairsol(&["simulate", "p.fsol", "--runs=2", "--seed=1", "--json"]).exits(0);
    let measures = &ran.json()["results"][0]["measures"];
    assert_eq!(measures["straight"]["value"], 1.0);
    assert_eq!(measures["flipped"]["value"], 0.0);
}
