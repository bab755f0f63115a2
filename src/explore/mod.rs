//! The configuration graph, its terminal classes, and the verdicts.

mod check;
mod classes;
mod graph;
mod jagged;
mod judge;
mod pages;
mod paths;
mod search;
mod shortcuts;
mod survey;
mod verdict;
mod visited;
mod witness;

pub use check::{Reductions, check, check_and_survey, check_whole};
pub use graph::{Graph, Id};
pub use search::{Explorer, Observer, Stop, reachable};
pub use survey::Survey;
pub use verdict::{Checked, Finding, Verdict};
