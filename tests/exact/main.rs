//! `fairsol exact` and the protocols of section 5, through the binary.

#[path = "../common/mod.rs"]
mod common;

mod conformance;

use dashu::rational::RBig;
use serde_json::Value;

/// The first result of `fairsol exact --json`, which must exit with `code`.
#[track_caller]
fn solved(args: &[&str], code: i32) -> Value {
    common::fairsol(&[&["exact", "--json"], args].concat()).exits(code).json()["results"][0].take()
}

/// Asserts that a measure's interval holds a fraction, and is narrow.
#[track_caller]
fn assert_encloses(measure: &Value, fraction: &str) {
    if fraction == "inf" {
        return assert_eq!(measure["value"], "inf");
    }
    let [low, value, high] = ["low", "value", "high"].map(|end| measure[end].as_f64().unwrap());
    let [from, to] = [low, high].map(|end| RBig::try_from(end).unwrap());
    assert!((from..=to).contains(&fraction.parse().unwrap()), "{measure} misses {fraction}");
    assert!(low <= value && value <= high, "{measure}");
    assert!(high - low <= 1e-11 * value.abs(), "{measure} is wide");
}
