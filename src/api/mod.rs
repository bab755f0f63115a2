//! The small public API. Its types wrap the private ones, which are thus free to change.

mod builder;
mod check;
mod protocol;
mod trace;

pub use builder::{Builder, Rule};
pub use check::{Check, Report};
pub use protocol::Protocol;
pub use trace::Trace;
