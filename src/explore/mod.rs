//! The configuration graph, its terminal classes, and the verdicts.

mod classes;
mod graph;
mod jagged;
mod judge;
mod pages;
mod paths;
mod search;
mod survey;
mod verdict;
mod visited;
mod witness;

pub use graph::{Graph, Id};
pub use search::{Explorer, Observer, Stop, reachable};
pub use survey::Survey;
pub use verdict::{Checked, Finding, Verdict, check, check_and_survey, check_whole};
