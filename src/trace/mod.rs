//! Counterexamples as data, and a plain replayer on named nodes.
//!
//! The replayer is the check on every engine, so it shares nothing with `solution`.

mod format;

pub use format::{Contact, Shows, StartGroup, Step, Trace};
