//! `fairsol check`.

use std::path::{Path, PathBuf};

use super::options::{Input, Limits, Sizes};
use super::{Exit, terminal};
use crate::error::Result;
use crate::explore::{self, Checked, Verdict};
use crate::ir::Property;
use crate::report;

#[derive(clap::Args, Debug)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    sizes: Sizes,
    /// Explore to the end with no reduction, and count every orientation of every node
    #[arg(long)]
    no_reduce: bool,
    #[command(flatten)]
    limits: Limits,
    /// Save the smallest counterexample, or else the smallest witness, for `replay`
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<Exit> {
    let protocol = args.input.load()?;
    let properties = protocol.properties.iter().map(|property| &*property.name);
    let instead = "`exact` and `simulate` work on measures and their bounds";
    args.input.questions.expect_among("check", properties.chain([Property::IN_RANGE]), instead)?;
    if let Some(path) = &args.trace {
        terminal::expect_writable(path, &protocol)?;
    }
    let instances = args.input.instances(&protocol, &args.sizes)?;
    if !protocol.claims.is_empty() {
        let names: Vec<&str> = protocol.claims.iter().map(|claim| &*claim.name).collect();
        terminal::note(&format!("`check` leaves {} to `exact` and `simulate`", names.join(", ")));
    }

    let mut results = Vec::new();
    for instance in &instances {
        results.push(explore::check(instance, !args.no_reduce, &args.limits.budget())?);
    }
    match args.json {
        true => terminal::print_json(&report::check::json(&protocol, &results))?,
        false => terminal::print(&report::check::summary(&protocol, &results)?)?,
    }
    if let Some(path) = &args.trace {
        save_trace(path, &results)?;
    }
    let any = |verdict| results.iter().any(|checked| checked.has(verdict));
    let unfinished =
        results.iter().any(|checked| checked.findings.is_empty() && checked.stop.is_some());
    Ok(Exit::of(any(Verdict::Violated), any(Verdict::Unknown) || unfinished))
}

fn save_trace(path: &Path, results: &[Checked]) -> Result<()> {
    let headline = report::check::headline(results);
    match headline.and_then(|(checked, f)| Some((&checked.instance, &f.name, f.trace.as_ref()?))) {
        Some((instance, name, trace)) => {
            terminal::write_file(path, &trace.to_file(instance))?;
            terminal::note(&format!("saved the trace for `{name}` in {}", path.display()));
        }
        None => {
            terminal::note(&format!("there is no trace, so {} was not written", path.display()))
        }
    }
    Ok(())
}
