//! Counterexamples as data, and a plain replayer on named nodes.
//!
//! The replayer is the check on every engine, so it shares nothing with `solution`.

mod contacts;
mod format;
mod likeness;
mod reach;
mod replay;
mod view;
mod world;

pub use format::{Contact, Shows, Step, Trace};
pub use reach::Reach;
pub use replay::{Ending, Rejection, replay, replay_steps, rules_taken};
pub use world::{Applied, Node, World};
