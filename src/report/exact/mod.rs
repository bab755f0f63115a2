//! What `exact` reports.

mod decimal;
mod json;
mod summary;

pub use json::{json, points};
pub use summary::summary;
