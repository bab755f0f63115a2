//! Pictures, `--watch`, `replay --against`, output files, colour and the library.
//!
//! `tests/page` drives the page in a browser, and `.ci/steps/figures` typesets the figures.

#[path = "../common/mod.rs"]
mod common;

mod against;
mod figures;
mod graph;
mod library;
mod mistakes;
mod output;
mod page;
#[cfg(unix)]
mod watch;

use common::{Scratch, root};

const ELECTION: &str = "protocol election\nmodel population\nstates L, F\ninit rest L\n\
    L, L -> L, F\nproperty elects: eventually always count(L) == 1\n";

/// A folder that holds one of the conformance protocols as `p.fsol`.
fn with_conformance(name: &str) -> Scratch {
    let file = root().join(format!("tests/conformance/{name}.fsol"));
    Scratch::with(&std::fs::read_to_string(file).unwrap())
}

/// A command line whose arguments have no spaces.
fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

/// Each stretch of `text` between `open` and the next `close`.
fn between<'t>(text: &'t str, open: &str, close: &str) -> Vec<&'t str> {
    text.split(open).skip(1).map(|rest| rest.split_once(close).unwrap().0).collect()
}
