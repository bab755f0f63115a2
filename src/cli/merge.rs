//! `fairsol merge`.

use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;

use super::shard::{Gathered, StoredCheck, Work};
use super::simulate::Reports;
use super::{Exit, check, exact, terminal};
use crate::error::{Error, Result};
use crate::ir::Instance;
use crate::report::simulate::Study;
use crate::simulate::{Ledger, Outcome, Plan, Settings, Simulated};

#[derive(clap::Args, Debug)]
pub struct Args {
    /// The files that --shard wrote, or their folders
    #[arg(value_name = "SHARDS", default_value = "shards")]
    shards: Vec<PathBuf>,
    #[command(flatten)]
    reports: Reports,
}

pub fn run(Args { shards, reports }: &Args) -> Result<Exit> {
    let gathered = Gathered::read(shards)?;
    let (work, (protocol, instances)) = (gathered.job.work, gathered.job.load()?);
    let accepted: &[&str] = match work {
        Work::Check { .. } => &["--trace"],
        Work::Exact { .. } => &["--csv", "--plot"],
        Work::Simulate { .. } => &["--trace", "--csv", "--plot", "--histogram"],
    };
    if let Some((option, _)) =
        reports.given().iter().find(|(o, given)| *given && !accepted.contains(o))
    {
        return Err(Error::new(format!(
            "the shards are from `{}`, which has no {option}",
            work.command()
        )));
    }
    for path in reports.files().filter(|path| path.exists()) {
        let same = |shard: &Path| shard.canonicalize().ok() == path.canonicalize().ok();
        if gathered.paths().any(same) {
            return Err(Error::new(format!("cannot write {}: it holds a shard", path.display())));
        }
    }
    reports.prepare(&protocol)?;
    match work {
        Work::Check { .. } => {
            let results = one_each(&gathered, &instances, StoredCheck::restore)?;
            check::present(&protocol, &results, reports.json, reports.trace.as_deref())
        }
        Work::Exact { fractions, .. } => {
            let records = one_each(&gathered, &instances, |record, _| Some(record))?;
            exact::present(
                &protocol,
                &instances,
                records,
                (fractions, reports.json, &reports.outputs),
            )
        }
        Work::Simulate { settings, runs, error_rate } => {
            let results = add_up(&gathered, &instances, (settings, runs, error_rate), reports)?;
            reports.write(&Study {
                protocol: &protocol,
                seed: settings.seed,
                error_rate,
                results: &results,
            })
        }
    }
}

/// The result of each instance.
fn one_each<Stored: DeserializeOwned, T>(
    gathered: &Gathered,
    instances: &[Instance],
    restore: impl Fn(Stored, &Instance) -> Option<T>,
) -> Result<Vec<T>> {
    let mut pieces = gathered.pieces()?;
    let result = |(at, instance)| {
        let restored = pieces.remove(&(at, 0)).and_then(|stored| restore(stored, instance));
        restored.ok_or_else(|| gathered.lacks(at, 0))
    };
    instances.iter().enumerate().map(result).collect()
}

/// Enters the runs in order, and stops where one process would have.
fn add_up(
    gathered: &Gathered,
    instances: &[Instance],
    (settings, runs, error_rate): (Settings, Option<u64>, f64),
    reports: &Reports,
) -> Result<Vec<Simulated>> {
    let (mut pieces, mut results) = (gathered.pieces::<Outcome>()?, Vec::new());
    for (at, instance) in instances.iter().enumerate() {
        let plan = Plan::new(instance, settings)?;
        let mut ledger = Ledger::new(&plan, error_rate)?;
        for run in 0..runs.unwrap_or(ledger.default_runs()) {
            let outcome = pieces.remove(&(at, run)).filter(|outcome| ledger.admits(outcome));
            if !ledger.enter(&Outcome { run, ..outcome.ok_or_else(|| gathered.lacks(at, run))? }) {
                break;
            }
        }
        results.push(ledger.close(None, reports.longest_trace(), &terminal::budget())?);
    }
    Ok(results)
}
