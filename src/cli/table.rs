//! `fairsol table`.

use super::Exit;
use super::options::Input;
use crate::error::Result;

#[derive(clap::Args, Debug)]
pub struct Args {
    #[command(flatten)]
    input: Input,
}

pub fn run(args: &Args) -> Result<Exit> {
    let protocol = args.input.load()?;
    for rule in &protocol.rules {
        println!("{}", protocol.excerpt(rule.span));
    }
    Ok(Exit::Passed)
}
