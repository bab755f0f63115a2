//! Spreading one command over several processes, which `merge` joins again.
//!
//! A job is a list of *pieces*: a run of an instance for `simulate`, and a whole instance for
//! `check` and `exact`. Each piece belongs to one shard, and no piece depends on which.

mod checked;
mod gather;
mod job;
mod journal;
mod launcher;

use std::path::PathBuf;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::json;

pub use checked::StoredCheck;
pub use gather::Gathered;
pub use job::{Job, Work};
pub use journal::Journal;
pub use launcher::Shard;

use super::{Exit, terminal};
use crate::budget::Limit;
use crate::error::{Diagnostic, Result};
use crate::ir::Instance;
use crate::report::JSON_FORMAT;
use crate::report::text::counted;

#[derive(clap::Args, Debug)]
pub struct Sharding {
    /// Do only part I of K, counting from 0, for `merge`; `slurm` or `mpi` asks that launcher
    #[arg(long, value_name = "I/K", value_parser = launcher::parse)]
    pub shard: Option<Shard>,
    /// The folder for the shard's file; a rerun does only what is missing from it
    #[arg(long, value_name = "FOLDER", requires = "shard", default_value = "shards")]
    shard_dir: PathBuf,
}

impl Sharding {
    /// Opens the file of this process's shard, if there is to be one. `reports` are the options
    /// that a shard cannot honour, each with whether it was given.
    pub fn open<T: Serialize + DeserializeOwned>(
        &self,
        job: impl FnOnce() -> Job,
        reports: &[(&str, bool)],
    ) -> Result<Option<Journal<T>>> {
        let Some(shard) = self.shard else { return Ok(None) };
        if let Some((option, _)) = reports.iter().find(|(_, given)| *given) {
            let refusal = Diagnostic::new(format!("one shard has too little for {option}"));
            let help = "`fairsol merge` reports on all of them, and `replay` draws its `--trace`";
            return Err(refusal.help(help).into());
        }
        Journal::open(&self.shard_dir, shard, job()).map(Some)
    }
}

/// Does each of the shard's instances that is missing, or that a limit cut short last time.
pub fn sweep<T: Serialize + DeserializeOwned>(
    mut journal: Journal<T>,
    instances: &[Instance],
    json: bool,
    work: impl Fn(&Instance) -> Result<T>,
    limit: impl Fn(&T) -> Option<Limit>,
) -> Result<Exit> {
    let shard = journal.shard;
    for (at, instance) in instances.iter().enumerate().filter(|&(at, _)| shard.first_run(at) == 0) {
        if journal.earlier.get(&(at, 0)).is_some_and(|earlier| limit(earlier).is_none()) {
            continue;
        }
        let result = work(instance)?;
        if limit(&result) == Some(Limit::Interrupted) {
            return finish(journal, false, json);
        }
        journal.add(at, 0, &result)?;
    }
    finish(journal, true, json)
}

/// A complete shard exits with 0 whatever it found, since a launcher takes any other code for a
/// failure and kills the rest. The verdicts are `merge`'s to give.
pub fn finish<T>(journal: Journal<T>, complete: bool, json: bool) -> Result<Exit> {
    let (shard, file, added) = (journal.shard, journal.path.display().to_string(), journal.added);
    let kept = journal.close(complete)? - added;
    if json {
        terminal::print_json(&json!({
            "format": JSON_FORMAT, "shard": shard.index, "of": shard.count, "file": file,
            "complete": complete, "done": added, "kept": kept,
        }))?;
    } else {
        let (state, next) = match complete {
            true => ("complete", "`fairsol merge` gives the verdicts"),
            false => ("cut short", "The same command does the rest"),
        };
        let done = format!("{} done, {kept} kept", counted(added, "piece"));
        terminal::print(&format!("Shard {shard} is {state} in {file}: {done}. {next}.\n"))?;
    }
    Ok(Exit::of(false, !complete))
}
