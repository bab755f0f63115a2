//! Terms, their SMT-LIB 2 text, and Z3. Nothing here knows a protocol.
//!
//! Z3 is given the very text that a certificate holds, so the two cannot drift apart.

mod arithmetic;
mod script;
mod solver;
mod term;

pub use script::Query;
pub use solver::{Answer, Model, Solver};
pub use term::{Sort, Term};
