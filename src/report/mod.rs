//! Results as text, JSON, pictures and pages. Everything here returns strings; nothing prints.

pub mod check;
pub mod diff;
pub mod exact;
pub mod export;
pub mod mutate;
pub mod picture;
#[cfg(feature = "prove")]
pub mod prove;
pub mod simulate;
pub mod snapshot;
pub mod sweep;
pub mod table;
pub mod text;

/// The `format` field of every JSON report.
pub const JSON_FORMAT: u32 = 1;
