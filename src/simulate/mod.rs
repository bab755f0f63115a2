//! Monte Carlo runs under the uniform scheduler, exact in distribution.
//!
//! A run depends only on the seed, the instance, the questions and its own number. Outcomes are
//! entered in a [`Ledger`] in the order of those numbers, so threads and shards change nothing.

mod circling;
mod estimate;
mod judge;
mod ledger;
mod outcome;
mod plan;
mod pool;
mod random;
mod record;
mod rules;
mod run;
mod sequential;
mod single;
mod watch;
mod world;

pub use estimate::Estimate;
pub use ledger::{Finding, Ledger, MOST_GIVEN_UP, Simulated, Stop};
pub use outcome::{End, Outcome, Reading};
pub use plan::{Plan, Settings};
pub use pool::run_all;
pub use record::MOST_RECORDED;
pub use sequential::{Evidence, Tested};
pub use single::{Execution, execute};
pub use world::Batching;
