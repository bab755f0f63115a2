//! Results as text, JSON, pictures and pages. Everything here returns strings; nothing prints.

pub mod check;
pub mod exact;
pub mod export;
pub mod picture;
#[cfg(feature = "prove")]
pub mod prove;
pub mod simulate;
pub mod sweep;
pub mod table;
pub mod text;

/// The `format` field of every JSON report.
pub const JSON_FORMAT: u32 = 1;
