//! `fairsol completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, Exit, terminal};
use crate::error::Result;

#[derive(clap::Args, Debug)]
#[command(after_help = "For bash, add this line to ~/.bashrc: source <(fairsol completions bash)")]
pub struct Args {
    /// The shell that will load the script
    shell: Shell,
}

pub fn run(args: &Args) -> Result<Exit> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "fairsol", &mut script);
    terminal::print(&String::from_utf8_lossy(&script))?;
    Ok(Exit::Passed)
}
