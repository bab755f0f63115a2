//! Arguments, progress and exit codes. This is the only part that prints.

mod check;
mod completions;
mod diff;
mod exact;
mod export;
mod files;
mod merge;
mod mutate;
mod new;
mod options;
mod pictures;
mod prove;
mod replay;
mod run;
mod shard;
mod simulate;
mod specs;
mod sweep;
mod table;
mod terminal;
mod test;
mod watch;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::error::{Error, Result};

const EXIT_CODES: &str = "Exit codes: 0 everything holds or was measured; 1 something is violated; \
    2 bad input or usage; 3 nothing is violated, but something is undecided.";

/// A verifier for protocols of tiny automata that meet at random and bond into shapes.
#[derive(Parser, Debug)]
#[command(name = "fairsol", version, after_help = EXIT_CODES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// The number of threads, on which no result depends [default: one for each core]
    #[arg(long, global = true, value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

#[derive(Subcommand, Debug)]
enum Command {
    /// Explore every configuration and decide each property
    Check(check::Args),
    /// Solve the measures on the Markov chain
    Exact(exact::Args),
    /// Estimate the measures by Monte Carlo
    Simulate(simulate::Args),
    /// Check the rule table with Z3, and prove properties for every n
    Prove(prove::Args),
    /// Print the canonical rule table
    Table(table::Args),
    /// Re-run a saved trace, step by step
    Replay(replay::Args),
    /// Run one seeded execution and draw its end
    Run(run::Args),
    /// Compare tables, verdicts and counts with the snapshots beside the files
    Test(test::Args),
    /// Show the rules and the verdicts that differ between two protocols
    Diff(diff::Args),
    /// List the changes to one rule that the properties do not catch
    Mutate(mutate::Args),
    /// Write a protocol, its chain or a trace in another tool's format
    Export(export::Args),
    /// Join the shards of a run that was spread over several machines
    Merge(merge::Args),
    /// Write a starter protocol
    New(new::Args),
    /// List the bundled specs, or print one
    Specs(specs::Args),
    /// Print a completion script for a shell
    Completions(completions::Args),
}

/// How a command ended, short of bad input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    Passed = 0,
    Violated = 1,
    Undecided = 3,
}

const BAD_INPUT: u8 = 2;

impl Exit {
    fn of(violated: bool, undecided: bool) -> Exit {
        match (violated, undecided) {
            (true, _) => Exit::Violated,
            (false, true) => Exit::Undecided,
            (false, false) => Exit::Passed,
        }
    }
}

/// Runs the `fairsol` command line on the arguments of this process.
pub fn main() -> ExitCode {
    let ended = dispatch(Cli::parse());
    terminal::clear_progress();
    match ended {
        Ok(exit) => ExitCode::from(exit as u8),
        Err(error) => {
            terminal::complain(&error.to_string());
            ExitCode::from(BAD_INPUT)
        }
    }
}

fn dispatch(cli: Cli) -> Result<Exit> {
    // The main thread is one of the workers, so that small jobs are never handed to another.
    rayon::ThreadPoolBuilder::new()
        .num_threads(cli.threads.map_or(0, usize::from))
        .use_current_thread()
        .build_global()
        .map_err(|error| Error::new(format!("cannot start the threads: {error}")))?;
    terminal::attach();
    match cli.command {
        Command::Check(args) => check::run(&args),
        Command::Exact(args) => exact::run(&args),
        Command::Simulate(args) => simulate::run(&args),
        Command::Prove(args) => prove::run(&args),
        Command::Table(args) => table::run(&args),
        Command::Replay(args) => replay::run(&args),
        Command::Run(args) => run::run(&args),
        Command::Test(args) => test::run(&args),
        Command::Diff(args) => diff::run(&args),
        Command::Mutate(args) => mutate::run(&args),
        Command::Export(args) => export::run(&args),
        Command::Merge(args) => merge::run(&args),
        Command::New(args) => new::run(&args),
        Command::Specs(args) => specs::run(&args),
        Command::Completions(args) => completions::run(&args),
    }
}
