//! `fairsol table`.

use super::Exit;
use crate::error::{Error, Result};

#[derive(clap::Args, Debug)]
pub struct Args {}

pub fn run(_: &Args) -> Result<Exit> {
    Err(Error::new("`table` is not built yet"))
}
