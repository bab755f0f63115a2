//! The one semantics: components, their interactions and their weights, for all four models.

mod table;

pub use table::{Effect, Meeting, Roles, State, StateId, Table};
