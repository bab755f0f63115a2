//! What `check` and `replay` report.

mod drawing;
mod json;
mod summary;
mod trace;

pub use drawing::draw;
pub use json::json;
pub use summary::{conclusion, headline, labels, never_met, stop_reason, summary, verdict_word};
pub use trace::{Steps, change, first_side, heading, line_of, trace_text};
