//! CSV, fitted exponents and plots.

use crate::WALK;
use crate::common::{Scratch, fairsol};

#[test]
fn leader_election_takes_quadratic_time() {
    // It takes (n - 1)^2 steps.
    let file = "tests/conformance/leader-election.fsol";
    let fit = &fairsol(&["exact", file, "-n1,200,400,800", "--json"]).exits(0).json()["growth"][0];
    let last = 2.0 * (799f64 / 399.0).log2();
    assert!((fit["exponent"].as_f64().unwrap() - (799f64 / 199.0).log2()).abs() < 1e-9, "{fit}");
    assert!((fit["last_exponent"].as_f64().unwrap() - last).abs() < 1e-9, "{fit}");
    assert_eq!(
        (&fit["measure"], &fit["in"], &fit["points"]),
        (&"time".into(), &"n".into(), &3.into())
    );
}

#[test]
fn at_one_size_the_axis_is_the_parameter_that_varies() {
    let args = ["exact", "p.fsol", "-n3", "-pdown=100,200,400", "--json"];
    let fit = &Scratch::with(WALK).fairsol(&args).exits(0).json()["growth"][0];
    assert_eq!(fit["in"], "down");
    assert!((fit["exponent"].as_f64().unwrap() + 2.0).abs() < 0.01, "{fit}");
}

#[test]
fn names_are_quoted_and_numbers_are_not() {
    let named = "type Kind = inf | e1\nparam value = inf\nmeasure nan: expected steps until false";
    let scratch = Scratch::with(&format!("{WALK}{named}"));
    let args =
        ["exact", "p.fsol", "-n2,40", "--fractions", "--max-configurations=9", "--csv=out.csv"];
    scratch.fairsol(&args).exits(3);
    insta::assert_snapshot!(scratch.read("out.csv"));
}

#[test]
fn a_plot_has_a_panel_for_each_measure_and_a_curve_for_each_parameter() {
    let scratch = Scratch::with(&format!("{WALK}measure never: expected steps until false"));
    scratch.fairsol(&["exact", "p.fsol", "-n2,4,8,16", "-pdown=1,2", "--plot=out.svg"]).exits(0);
    let plot = scratch.read("out.svg");
    assert!(plot.starts_with("<svg") && plot.trim_end().ends_with("</svg>"));
    let never = "walk: never (8 infinite or unknown, not drawn)";
    for text in ["walk: wins", "down = 1; fit n^-1.00", "down = 2; fit n^", never] {
        assert!(plot.contains(text), "{text} is not in {plot}");
    }
    assert_eq!(plot.matches("<circle").count(), 8);
}

#[test]
fn any_values_can_be_plotted() {
    let scratch = Scratch::with(&format!("{WALK}measure below: expected -n when silent"));
    for sizes in ["-n1", "-n2", "-n2,1000", "-n1000,1070,1100", "-n1100,1200"] {
        scratch.fairsol(&["exact", "p.fsol", sizes, "--plot=out.svg"]).exits(0);
        assert!(scratch.read("out.svg").contains("<circle"), "{sizes}");
    }
}
