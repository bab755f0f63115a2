//! Section 7.

use crate::common::{Scratch, root};
use crate::{estimates, fraction, holds, violates};

const APPROACHES: [&str; 2] = ["replication-by-shifting", "replication-by-columns"];

/// The fixed polyominoes of 1 to 6 cells (OEIS A001168).
const POLYOMINOES: [usize; 6] = [1, 2, 6, 19, 63, 216];

/// The polyominoes of up to so many cells, with the leader on each cell in turn.
fn starts(cells: usize) -> usize {
    (1..=cells).map(|size| size * POLYOMINOES[size - 1]).sum()
}

/// A protocol with the rules of a replication, and these lines.
fn extending(spec: &str, lines: &str) -> Scratch {
    let file = root().join(format!("specs/{spec}.fsol"));
    Scratch::with(&format!("protocol p\nmodel grid2d\nimport {file:?}\nhalt kept\n{lines}"))
}

#[test]
fn squaring_encloses_every_polyomino_of_up_to_6_cells() {
    holds("squaring", &["-psize=1..6"], POLYOMINOES.iter().sum());
}

#[test]
fn the_leader_detects_the_rectangle() {
    holds("rectangle-detection", &[], starts(4));
}

#[test]
fn the_leader_cannot_detect_it_without_a_free_node() {
    violates("rectangle-detection", &["-psize=2", "-n2"], &["detects"]);
}

#[test]
fn every_polyomino_of_up_to_4_cells_is_replicated() {
    for spec in APPROACHES {
        holds(spec, &[], 2 * starts(4));
    }
}

#[test]
#[ignore = "slow"]
fn pentominoes_are_replicated() {
    for spec in APPROACHES {
        holds(spec, &["-psize=5", "-pspare=0"], starts(5) - starts(4));
    }
}

#[test]
fn a_column_with_the_wrong_key_is_tried_and_released() {
    let tried = "--property=tried: possibly count(fitter(job: reject)) > 0";
    holds("replication-by-columns", &["-ppicture=stairs", tried], 2);
}

#[test]
fn spare_nodes_do_no_harm() {
    for spec in APPROACHES {
        holds(spec, &["-psize=3", "-pspare=5"], 3 * 6);
    }
}

#[test]
fn one_node_fewer_than_the_bound_is_too_few() {
    for spec in APPROACHES {
        violates(spec, &["-psize=1..3", "-pspare=-1"], &["frees_the_rest", "halts", "two_copies"]);
    }
}

#[test]
fn the_waste_is_as_printed() {
    for spec in APPROACHES {
        assert_eq!(
            fraction(spec, &["-ppicture=stairs", "-pspare=0"], "waste"),
            (2 * (9 - 5)).to_string()
        );
    }
}

/// A picture has all its bonds, so a first rule cuts one, and only then makes the leader.
#[test]
fn a_bond_that_the_shape_lacks_is_lacking_in_both_copies() {
    let horseshoe = "
param size = 1
param spare = 0
sizes 8
states left_tip, right_tip
shape block
    left_tip right_tip
    o        o
end
init block, rest q0
(left_tip,r), (right_tip,l), 1 -> (L, o, 0)
property bond_added: eventually count(tile) > 0 and bonds >= 4
property horseshoes: eventually always count(kept) == 8 and components == 2 and bonds == 6
";
    for spec in APPROACHES {
        extending(spec, horseshoe).fairsol(&["check", "p.fsol"]).exits(0);
    }
}

#[test]
fn large_shapes_are_replicated_in_simulation() {
    for spec in APPROACHES {
        for (picture, waste) in [("hoop", 2.0 * (25.0 - 16.0)), ("hook", 2.0 * (28.0 - 16.0))] {
            let measures = estimates(spec, &[&format!("-ppicture={picture}"), "-pspare=0"], 5);
            assert_eq!(measures["copies"]["value"], 1.0, "{spec} on {picture}");
            assert_eq!(measures["waste"]["value"], waste, "{spec} on {picture}");
        }
    }
}

/// Otherwise the test above could not tell a copy from its mirror image.
#[test]
fn a_mirrored_hook_is_not_a_copy() {
    let mirrored = "
param picture = hook
param spare = 0
sizes 56
init G, rest q0
shape mirrored
    . . o o o o o
    . . o . . . o
    o o o . L . o
    o . . . o o o
end
measure straight: probability eventually output is 2 * outline(G)
measure flipped: probability eventually output is 2 * outline(mirrored)
";
    let scratch = extending("replication-by-shifting", mirrored);
    let ran = scratch.fairsol(&["simulate", "p.fsol", "--runs=2", "--seed=1", "--json"]).exits(0);
    let measures = &ran.json()["results"][0]["measures"];
    assert_eq!(measures["straight"]["value"], 1.0);
    assert_eq!(measures["flipped"]["value"], 0.0);
}
