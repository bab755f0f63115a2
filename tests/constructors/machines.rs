//! Each machine against its formula, and the formulas against pictures.

use crate::common::{Scratch, root};
use crate::{PATTERNS, SHAPES, results, verifies};

const MACHINE: &str = "tests/constructors/machine.fsol";

#[test]
fn each_machine_computes_its_formula() {
    verifies(&[MACHINE, SHAPES, "-pside=1..6"], 24);
    verifies(&[MACHINE, PATTERNS, "-pside=1..6"], 12);
}

#[test]
fn zeros_on_top_of_the_input_change_nothing() {
    verifies(&[MACHINE, SHAPES, "-pside=5", "-ppadding=2"], 4);
    verifies(&[MACHINE, PATTERNS, "-pside=5", "-ppadding=2"], 2);
}

#[test]
#[ignore = "slow"]
fn each_machine_computes_its_formula_on_larger_squares() {
    verifies(&[MACHINE, SHAPES, "-pside=7..12"], 24);
    verifies(&[MACHINE, PATTERNS, "-pside=7..12"], 12);
}

#[test]
fn the_formulas_draw_the_shapes_that_they_are_named_for() {
    let pictures = [
        ("column", "*.. *.. *.."),
        ("comb", "*.*. *.*. *.*. ****"),
        ("sierpinski", "*... **.. *.*. ****"),
        ("star", "**.*.** .*****. ..***.. ******* ..***.. .*****. **.*.**"),
    ];
    for (machine, picture) in pictures {
        let rows = picture.split(' ').map(|row| row.replace('*', "q2 ").replace('.', ". "));
        let rows = rows.collect::<Vec<_>>();
        let scratch = Scratch::with(&format!(
            "protocol drawn\nmodel grid2d\nimport {:?}\nshape drawn\n{}\nend\n\
             sizes area(drawn)\ninit drawn\nproperty same: always output is wanted({})\n",
            root().join("specs/constructor/machines.fsol"),
            rows.join("\n"),
            rows.len(),
        ));
        scratch.fairsol(&["check", "p.fsol", &format!("-pmachine={machine}")]).exits(0);
    }
}

#[test]
fn a_machine_that_runs_out_of_tape_still_lets_the_leader_halt() {
    let file = "tests/constructors/runaways.fsol";
    let results = results(&["check", file, "-pmachine=rightwards,leftwards,scribbler"], 0);
    assert_eq!(results.len(), 6);
}
