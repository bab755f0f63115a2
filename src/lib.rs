//! A verifier for protocols of tiny automata that meet at random and bond into shapes.

mod api;
mod budget;
mod cli;
mod error;
mod exact;
mod explore;
mod formats;
mod geometry;
mod ir;
mod lang;
#[cfg(feature = "prove")]
mod prove;
mod report;
mod simulate;
mod solution;
mod tools;
mod trace;

#[doc(hidden)]
pub use cli::main;
pub use error::Error;
