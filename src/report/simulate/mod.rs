//! What `simulate` and `run` report.

mod execution;
mod histogram;
mod json;
mod numbers;
mod summary;

pub use execution::{execution_json, execution_summary, execution_text};
pub use json::{json, points};
pub use summary::{headline, summary};

use crate::ir::Protocol;
use crate::simulate::Simulated;

/// All that one `simulate` found.
pub struct Study<'s> {
    pub protocol: &'s Protocol,
    pub seed: u64,
    pub error_rate: f64,
    pub results: &'s [Simulated],
}
