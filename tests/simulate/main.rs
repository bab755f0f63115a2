//! `simulate`, `run`, shards and `merge`.

mod agreement;
mod batches;
mod claims;
#[path = "../common/mod.rs"]
mod common;
mod intervals;
mod properties;
mod reports;
mod shards;

use common::{Ran, Scratch};
use serde_json::Value;

const MAJORITY: &str = include_str!("../conformance/approximate-majority.fsol");
const LINE: &str = include_str!("../conformance/line.fsol");

/// The first meeting halts both nodes, in `heads` with a chance of `wins` in 100.
const COIN: &str = "protocol coin\nmodel population\nnondeterministic\nparam wins = 30\nsizes 2
states q, heads, tails\nhalt heads, tails\ninit rest q
q, q -> heads, heads weight wins\nq, q -> tails, tails weight 100 - wins
measure won: probability eventually count(heads) > 0\n";

impl Scratch {
    /// Runs a command line whose arguments have no spaces.
    #[track_caller]
    fn line(&self, line: &str) -> Ran {
        self.fairsol(&Vec::from_iter(line.split_whitespace()))
    }

    /// The results of a command line, whatever its verdicts.
    #[track_caller]
    fn results(&self, line: &str) -> Vec<Value> {
        self.line(&format!("{line} --json")).json()["results"].as_array().unwrap().clone()
    }
}

/// A number of a report, which may be `"inf"`.
#[track_caller]
fn number(value: &Value) -> f64 {
    value.as_f64().or_else(|| value.as_str()?.parse().ok()).unwrap_or_else(|| panic!("{value}"))
}
