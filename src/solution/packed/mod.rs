//! A faster way through populations whose fields are all numbers and booleans.
//!
//! A protocol that counts meets a new state at nearly every step, so interning states and keeping
//! their reactions costs much and saves nothing. Here a state is packed into one *word*, and rules
//! and formulas are compiled to work on words.
//!
//! Compiled code never reports a fault. Wherever something is out of the ordinary it gives up, and
//! the interpreter in `ir` is asked instead. So that remains the one definition of every rule.

mod compile;
mod mixture;
mod rules;
mod term;
mod words;

pub use mixture::Mixture;
