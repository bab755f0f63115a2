//! `fairsol new`.

use super::Exit;
use crate::error::{Error, Result};

#[derive(clap::Args, Debug)]
pub struct Args {}

pub fn run(_: &Args) -> Result<Exit> {
    Err(Error::new("`new` is not built yet"))
}
