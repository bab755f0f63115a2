//! Following formulas along a run, at a cost per step that does not grow with n.
//!
//! Each term that reads the configuration has a running tally where it can, and a formula is
//! evaluated again only after a step that changed something which it reads.

mod drift;
mod shapes;
mod tallies;
mod terms;
mod view;

pub use tallies::Tallies;
pub use terms::{Inputs, Terms};
pub use view::Scene;
