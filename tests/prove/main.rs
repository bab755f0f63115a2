//! `fairsol prove`.
#![cfg(feature = "prove")]

#[path = "../common/mod.rs"]
mod common;
mod expressions;
mod geometry;
mod near_misses;
mod properties;
mod reports;
mod setting;
mod soundness;
mod table;

use common::{Ran, Scratch};
use serde_json::Value;

/// No verdict here may depend on how busy the machine is.
const PATIENT: [&str; 4] = ["--timeout", "10m", "--threads", "1"];

#[track_caller]
fn run(file: &str, more: &[&str]) -> Ran {
    common::fairsol(&[&["prove", file], &PATIENT[..], more].concat())
}

/// The one result for a file of the repository.
#[track_caller]
fn proved(file: &str, more: &[&str], code: i32) -> Value {
    run(file, &[&["--json"], more].concat()).exits(code).json()["results"][0].take()
}

/// The one result for a text.
#[track_caller]
fn prove(text: &str, more: &[&str], code: i32) -> Value {
    let scratch = Scratch::with(text);
    proved(scratch.path("p.fsol").to_str().unwrap(), more, code)
}

/// The verdicts of a section, as `name=verdict name=verdict`.
fn verdicts(section: &Value) -> String {
    let entry =
        |(name, entry): (_, &Value)| format!("{name}={}", entry["verdict"].as_str().unwrap());
    section.as_object().unwrap().iter().map(entry).collect::<Vec<_>>().join(" ")
}

fn spec(file: &str) -> String {
    std::fs::read_to_string(common::root().join(file)).unwrap()
}
