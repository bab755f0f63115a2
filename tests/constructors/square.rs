//! Section 6.2.

use crate::{deadlocks, verifies};

const SQUARE: &str = "specs/square-knowing-n.fsol";

#[test]
fn the_largest_square_that_fits_is_built_in_every_fair_execution() {
    verifies(&[SQUARE, "-n2..17"], 16);
}

#[test]
#[ignore = "slow"]
fn the_square_of_side_five_is_built_in_every_fair_execution() {
    verifies(&[SQUARE, "-n25"], 1);
}

#[test]
fn the_root_is_right_whether_the_line_must_shrink_or_grow() {
    verifies(&["tests/constructors/root.fsol", "-n2..150"], 149);
}

#[test]
fn taking_the_seed_early_stops_replication() {
    deadlocks(&[SQUARE, "-n9", "-pseed_last=false"], "count(row_node) == 0 and count(free) == 3");
}

/// The paper's own example: the seed and one replica share the nodes of the last row.
#[test]
fn refusing_half_copied_rows_leaves_two_copies_unfinished() {
    deadlocks(
        &[SQUARE, "-n16", "-ptakes_half_copied=false"],
        "count(row_node) == 8 and count(hanger) == 4 and count(row_node(head(replica), loaded)) == 1",
    );
}
