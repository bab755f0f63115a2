//! `fairsol table`.

use std::sync::Arc;

use itertools::Itertools;

use super::options::{Input, Limits, Sizes};
use super::{Exit, terminal};
use crate::error::{Error, Result};
use crate::explore::{self, Stop};
use crate::ir::{Instance, Protocol};
use crate::lang::{self, Finiteness, RuleTable};
use crate::report::table::{self, States};

#[derive(clap::Args, Debug)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    sizes: Sizes,
    /// Print a whole file in the core language, with the states that are reachable at one size
    #[arg(long)]
    flat: bool,
    #[command(flatten)]
    limits: Limits,
    /// Print the table as LaTeX
    #[arg(long, conflicts_with = "json")]
    latex: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<Exit> {
    let protocol = args.input.load()?;
    let (questions, limits) = (&args.input.questions, &args.limits);
    let asks = [&questions.only, &questions.property, &questions.measure];
    if (!args.flat || args.latex) && asks.iter().any(|given| !given.is_empty()) {
        terminal::note(
            "a table has no properties: `--only`, `--property` and `--measure` bear only on the file \
             that `--flat` prints",
        );
    }
    if args.flat {
        return flat(args, &protocol);
    }
    if limits.max_configurations.or(limits.max_memory).is_some() || limits.timeout.is_some() {
        return Err(Error::new("only `--flat` explores, so the limits on exploring need it"));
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

fn flat(args: &Args, protocol: &Arc<Protocol>) -> Result<Exit> {
    let instance = args.input.instances(protocol, &args.sizes)?.into_iter().exactly_one();
    let instance = instance.map_err(|several| {
        let examples = several.take(2).map(|instance| instance.label()).join("` and `");
        Error::new(format!(
            "`--flat` needs one size and one value of each parameter, not both `{examples}`; \
             choose with `-n` and `-p`"
        ))
    })?;
    let (reached, stop) = explore::reachable(&instance, &args.limits.budget())?;
    match stop {
        None => {}
        Some(Stop::OutOfRange { rule, why, .. }) => {
            let why = format!("there is no flat table, as `in_range` is violated: {why}");
            terminal::complain(&instance.error(protocol.rules[rule].span, &why).to_string());
            return Ok(Exit::Violated);
        }
        Some(stop) => {
            let why = if let Stop::Limit(limit) = stop { limit.to_string() } else { String::new() };
            terminal::note(&format!("no flat table, as states may be missing: {why}"));
            return Ok(Exit::Undecided);
        }
    }
    let text = lang::flat(&instance, &reached.states, &reached.interactions)?;
    if !args.json && !args.latex {
        if text.len() as u64 > lang::LARGEST_PROTOCOL {
            terminal::note("this file is too large for fairsol to read back");
        }
        return terminal::print(&text).map(|()| Exit::Passed);
    }
    let flat = Arc::new(lang::parse("--flat", &text)?);
    let table = RuleTable::of(&flat)?;
    if args.latex {
        terminal::print(&table::latex(&flat, &table))?;
    } else {
        let instances = &[Instance::new(flat.clone(), instance.n, Vec::new())?];
        let states = States { finiteness: Finiteness::of(&flat), instances };
        let mut json = table::json(&flat, &table, &states);
        json["n"] = instance.n.into();
        json["params"] = instance.params_json().into();
        json["file"] = text.into();
        terminal::print_json(&json)?;
    }
    Ok(Exit::Passed)
}
