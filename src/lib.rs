//! A verifier for protocols of tiny automata that meet at random and bond into shapes.
//!
//! The library does what `fairsol check` does. Read a [`Protocol`] or put one together with a
//! [`Builder`], [`Check`] it at one size, and look at the [`Report`]:
//!
//! ```
//! use fairsol::{Protocol, Verdict};
//!
//! let election = Protocol::parse(
//!     "protocol election
//!      model population
//!      states L, F
//!      init rest L
//!      L, L -> L, F
//!      property elects: eventually always count(L) == 1",
//! )?;
//! let report = election.check(10).run()?;
//! assert!(report.holds());
//! assert_eq!(report.configurations(), 10);
//!
//! // With one more rule, a follower can depose the last leader.
//! let report = election.extended("L, F -> F, F")?.check(2).run()?;
//! assert_eq!(report.verdict("elects"), Some(Verdict::Violated));
//! let trace = report.counterexample("elects").unwrap();
//! assert_eq!(trace.rules(), ["L, L -> L, F", "L, F -> F, F"]);
//! println!("{trace}");
//! # Ok::<(), fairsol::Error>(())
//! ```
//!
//! Nothing here prints or writes a file. A check uses the threads of the current `rayon` pool.
//! The default feature `prove` links to Z3 and serves only the binary, so a library user can turn
//! it off with `default-features = false`.

#![warn(missing_docs)]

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

pub use api::{Builder, Check, Protocol, Report, Rule, Trace};
#[doc(hidden)]
pub use cli::main;
pub use error::Error;
pub use explore::Verdict;

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryPage;
