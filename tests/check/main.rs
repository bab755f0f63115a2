//! `fairsol check` and `fairsol replay`, through the binary.

#[path = "../common/mod.rs"]
mod common;

mod conformance;
mod limits;
mod random;
mod reports;
mod shortcuts;
mod traces;
