//! Section 6.4. With the default tapes of k = d + 1 nodes, sides 1 to 5 take 2, 12, 36, 80 and 150.

use crate::{estimates, holds};

const APPROACHES: [&str; 2] = ["parallel-constructor-3d", "parallel-constructor-2d"];

/// With one machine at a time there are few interleavings, so larger sides can be checked.
const IN_TURN: &str = "-ptogether=false";

#[test]
fn every_interleaving_of_four_machines_builds_the_shape() {
    for spec in APPROACHES {
        holds(spec, &[], 2);
    }
}

#[test]
#[ignore = "slow"]
fn so_does_every_interleaving_of_nine_or_sixteen() {
    for spec in APPROACHES {
        holds(spec, &["-n36,80", "--only=halts", "--only=builds_the_shape"], 2);
    }
}

#[test]
fn every_machine_builds_its_shape_at_side_3() {
    for spec in APPROACHES {
        holds(spec, &[IN_TURN, "-n36", "-pmachine=star,column,comb,sierpinski"], 4);
    }
}

#[test]
#[ignore = "slow"]
fn every_machine_builds_its_shape_at_sides_4_and_5() {
    for spec in APPROACHES {
        holds(spec, &[IN_TURN, "-n80,150", "-pmachine=star,column,comb,sierpinski"], 8);
    }
}

#[test]
fn the_side_is_the_greatest_that_fits() {
    holds(APPROACHES[0], &[IN_TURN, "-n2..37"], 36);
    holds(APPROACHES[0], &[IN_TURN, "-n5..7,31..33,89..91", "-pslope=2", "-pmargin=3"], 9);
    holds(APPROACHES[0], &[IN_TURN, "-n3,23..25", "-pslope=3", "-pmargin=0"], 4);
}

#[test]
fn segments_try_wrong_rows_and_join_in_any_order() {
    let refuses = "--property=refuses: possibly count(bead(job: refuse)) > 0";
    let bottom_row_last = "--property=bottom_row_last: possibly count(bead(job: idle)) == 15 \
        and count(bead(job: dock)) == 1 and largest == 12";
    holds(APPROACHES[1], &[IN_TURN, "-n80", refuses, bottom_row_last], 1);
}

#[test]
#[ignore = "slow"]
fn both_compose_with_the_counting() {
    for spec in APPROACHES {
        holds(&format!("{spec}-counting"), &[], 2);
    }
}

#[test]
fn both_compose_with_the_counting_in_turn() {
    for spec in APPROACHES {
        holds(&format!("{spec}-counting"), &[IN_TURN], 2);
    }
}

#[test]
fn two_shapes_are_built_in_simulation() {
    for spec in APPROACHES {
        for size in ["-n36", "-n80", "-n150"] {
            for machine in ["-pmachine=comb", "-pmachine=sierpinski"] {
                let measures = estimates(spec, &[size, machine, "--only=correct"], 2);
                assert_eq!(measures["correct"]["value"], 1.0, "{spec} {size} {machine}");
            }
        }
    }
}

/// The left column is the worst case of Theorem 5: (d - 1)d + (k - 1)d^2, here with d = 3 and k = 4.
#[test]
fn the_waste_is_as_printed() {
    let measures = estimates(APPROACHES[0], &["-n36", "-pmachine=column", "--only=waste"], 2);
    assert_eq!(measures["waste"]["value"], f64::from(2 * 3 + 3 * 9));
}

/// At d = 3. The sequential constructor is fastest on its own 9 nodes, where no step goes to a spare.
#[test]
fn computing_in_parallel_takes_fewer_steps() {
    let bound = |spec: &str, options: &[&str], end: &str| {
        let options = [options, &["-pmachine=comb", "--only=computing"]].concat();
        estimates(spec, &options, 30)["computing"][end].as_f64().unwrap()
    };
    let sequential = [&["-n36", "-puncounted=27"][..], &["-n9"]]
        .map(|options| bound("universal-constructor-knowing-n", options, "low"));
    for spec in APPROACHES {
        let parallel = bound(spec, &["-n36"], "high");
        assert!(sequential.iter().all(|&steps| parallel < steps), "{spec}");
        assert!(parallel < bound(spec, &["-n36", IN_TURN], "low"), "{spec}");
    }
}
