//! The meaning of expressions and rules as terms, for all values of their variables at once.
//!
//! This mirrors the evaluator of `ir`, with two differences. Integers are unbounded. And what has no
//! exact term here is either an uninterpreted function, which errs towards more behaviour, or
//! [`Unsupported`], which ends the proof.

mod builtin;
mod eval;
mod pattern;
mod rule;
mod scope;
mod types;
mod value;

pub use eval::{Eval, Observer};
pub use rule::{Firing, Meeting};
pub use scope::Scope;
pub use value::{Case, Sym};

/// What the prover cannot express, as a whole sentence without its full stop.
#[derive(Clone, Debug)]
pub struct Unsupported(pub String);

pub type Supported<T> = Result<T, Unsupported>;

pub fn unsupported<T>(what: &str) -> Supported<T> {
    Err(Unsupported(format!("`prove` cannot express {what}")))
}
