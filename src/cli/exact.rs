//! `fairsol exact`.

use super::options::{Input, Limits, Sizes};
use super::shard::{self, Job, Sharding, Work};
use super::sweep::Outputs;
use super::{Exit, terminal};
use crate::error::{Diagnostic, Result};
use crate::exact::{self, Record, Settings, Solved};
use crate::ir::{Instance, Protocol};
use crate::report;

#[derive(clap::Args, Debug)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    sizes: Sizes,
    /// Give each value as a fraction too, with no error at all
    #[arg(long)]
    fractions: bool,
    /// Keep every orientation of every node apart, which changes no value
    #[arg(long)]
    no_reduce: bool,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    outputs: Outputs,
    #[command(flatten)]
    sharding: Sharding,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<Exit> {
    let protocol = args.input.load()?;
    let measures = protocol.measures.iter().map(|measure| &*measure.name);
    let handled = measures.chain(protocol.claims.iter().map(|claim| &*claim.name));
    let instead = "`check` decides the properties that bound no measure";
    args.input.questions.expect_among("exact", handled.clone(), instead)?;
    if handled.count() == 0 {
        let nothing = Diagnostic::new(format!("`{}` has no measure to solve", protocol.name));
        return Err(nothing.help("add one: --measure 'time: expected steps until silent'").into());
    }
    args.outputs.prepare(&protocol)?;
    let instances = args.input.instances(&protocol, &args.sizes)?;

    let settings = Settings { reduce: !args.no_reduce, fractions: args.fractions };
    let solve = |instance: &Instance| exact::solve(instance, settings, &args.limits.budget());
    let work = Work::Exact { reduce: settings.reduce, fractions: settings.fractions };
    let job = || Job::new(&protocol, &args.input.questions, &instances, work);
    if let Some(journal) = args.sharding.open(job, &args.outputs.given())? {
        return shard::sweep(journal, &instances, args.json, solve, |record| record.limit);
    }
    let records = instances.iter().map(solve).collect::<Result<_>>()?;
    present(&protocol, &instances, records, (args.fractions, args.json, &args.outputs))
}

/// Prints the results, one for each instance, and writes the files that were asked for.
pub fn present(
    protocol: &Protocol,
    instances: &[Instance],
    records: Vec<Record>,
    (fractions, json, outputs): (bool, bool, &Outputs),
) -> Result<Exit> {
    let results = instances.iter().zip(records).map(|(at, record)| Solved::new(at, record));
    let results = results.collect::<Result<Vec<_>>>()?;
    match json {
        true => terminal::print_json(&report::exact::json(protocol, &results, fractions))?,
        false => terminal::print(&report::exact::summary(protocol, &results, fractions)?)?,
    }
    outputs.write(protocol, &report::exact::points(&results, fractions))?;
    Ok(Exit::of(results.iter().any(Solved::is_violated), results.iter().any(Solved::is_undecided)))
}
