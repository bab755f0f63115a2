//! The measures, solved on the Markov chain of the uniform scheduler.
//!
//! The chain is kept as *rates*: how many permitted interactions lead along each edge. Ineffective
//! steps then need no edges, and whatever is asked follows from one number for each configuration,
//! its *sojourn*: the mean number of steps spent there, over the number of permitted interactions.
//! A sojourn times a rate is the mean number of times that the edge is taken.
//!
//! Sojourns are found by letting the probability flow from the start, one strongly connected
//! component at a time. Nothing is ever subtracted, so each number keeps its relative precision
//! however small it is, and counting the roundings behind it gives a bound on its error.

mod answer;
mod block;
mod build;
mod chain;
mod eliminate;
mod flow;
mod iterate;
mod number;
mod order;
mod rates;
mod solve;
mod solved;
mod wide;

pub use answer::{Answer, Enclosure};
pub use build::{Options, Unfinished};
pub use chain::Chain;
pub use solve::{Settings, solve};
pub use solved::{Decided, Record, Solved};
