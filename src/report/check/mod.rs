//! What `check` and `replay` report.

mod drawing;
mod json;
mod summary;
mod trace;

pub use drawing::draw;
pub use json::json;
pub use summary::{headline, summary, verdict_word};
pub use trace::{Steps, trace_text};
