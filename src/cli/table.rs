//! `fairsol table`.

use std::sync::Arc;

use super::options::{Input, Sizes};
use super::{Exit, terminal};
use crate::error::{Error, Result};
use crate::ir::{Instance, Protocol};
use crate::lang::{Finiteness, RuleTable};
use crate::report::table::{self, States};

#[derive(clap::Args, Debug)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    sizes: Sizes,
    /// Print the table as LaTeX
    #[arg(long, conflicts_with = "json")]
    latex: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<Exit> {
    let protocol = args.input.load()?;
    let questions = &args.input.questions;
    if !(questions.only.is_empty() && questions.property.is_empty() && questions.measure.is_empty())
    {
        return Err(Error::new("`--only`, `--property` and `--measure` need `--flat` here"));
    }
    let (table, finiteness) = (RuleTable::of(&protocol)?, Finiteness::of(&protocol));
    let instances = counted_at(args, &protocol, finiteness.growing.is_empty())?;
    let states = States { finiteness, instances: &instances };
    if args.json {
        terminal::print_json(&table::json(&protocol, &table, &states))?;
    } else if args.latex {
        terminal::print(&table::latex(&protocol, &table))?;
    } else {
        terminal::print(&table::with_counts(&protocol, &table, &states))?;
    }
    Ok(Exit::Passed)
}

/// The instances in which to count the states.
fn counted_at(args: &Args, protocol: &Arc<Protocol>, finite: bool) -> Result<Vec<Instance>> {
    let mut sweep = args.input.questions.sweep(&args.sizes);
    let counts = !args.latex && (finite || !sweep.sizes.is_empty());
    if !sweep.params.is_empty() || !sweep.sizes.is_empty() && (finite || !counts) {
        terminal::note("`-n` and `-p` bear only on the count of states; `--flat` fixes the rules");
    }
    if !counts {
        return sweep.assignments(protocol).map(|_| Vec::new());
    }
    if finite {
        sweep.sizes = vec![1..=1];
    }
    sweep.instances(protocol)
}
