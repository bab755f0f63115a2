//! `fairsol exact` and the protocols of section 5, through the binary.

#[path = "../common/mod.rs"]
mod common;

mod claims;
mod conformance;
mod counters;
mod dense;
mod limits;
mod precision;
mod sweeps;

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
    assert!(
        high - low <= 1e-10 * value.abs() || fraction == "0" && high - low < 1e-10,
        "{measure} is wide"
    );
}

/// `fairsol exact` on a protocol that is given as text.
#[track_caller]
fn exact(protocol: &str, args: &[&str]) -> common::Ran {
    common::Scratch::with(protocol).fairsol(&[&["exact", "p.fsol"], args].concat())
}

/// A walk on `0..n` from 1, in which a step up has weight `up` and a step down has weight `down`.
/// Its chain is one component, and the gambler's ruin gives its measures in closed form.
const WALK: &str = "
protocol walk
model population
nondeterministic
param up = 1
param down = 2
states at(x: 0..n), other
init at(1), rest other
at(x), other -> at(x + 1), _   if 0 < x and x < n weight up
at(x), other -> at(x - 1), _   if 0 < x and x < n weight down
measure wins: probability eventually count(at(n)) == 1
";
