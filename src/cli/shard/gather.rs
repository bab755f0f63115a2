//! Reading the shards of a job, and refusing any set of them but the whole.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use serde::de::DeserializeOwned;

use super::journal::{Contents, EXTENSION, Header, Pieces, State};
use super::{Job, Shard};
use crate::error::{Diagnostic, Error, Result};

/// A refusal names this many of the shards that are missing.
const MOST_NAMED: usize = 100;

/// Every shard of one job, each once and complete.
pub struct Gathered {
    pub job: Job,
    files: Vec<(PathBuf, Contents)>,
}

fn cannot_read(path: &Path, error: &std::io::Error) -> Error {
    Error::new(format!("cannot read {}: {}", path.display(), error.kind()))
}

/// The file itself, or the shards in a folder.
fn listed(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let entries = path.read_dir().and_then(|entries| entries.map_ok(|e| e.path()).try_collect());
    let mut files: Vec<PathBuf> = entries.map_err(|error| cannot_read(path, &error))?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == EXTENSION));
    files.sort();
    match files.is_empty() {
        true => Err(Error::new(format!("{} has no .{EXTENSION} file", path.display()))),
        false => Ok(files),
    }
}

fn difference(header: &Header, usual: &Header) -> Option<String> {
    let (count, expected) = (header.shard.count, usual.shard.count);
    let split = (count != expected).then(|| format!("is one of {count} shards, not of {expected}"));
    header.job.difference(&usual.job).or(split)
}

impl Gathered {
    /// Fails with every fault that the shards have.
    pub fn read(paths: &[PathBuf]) -> Result<Gathered> {
        let (mut files, mut faults) = (Vec::new(), Vec::new());
        for path in paths.iter().map(|path| listed(path)).flatten_ok() {
            let path = path?;
            match Contents::parse(
                &std::fs::read(&path).map_err(|error| cannot_read(&path, &error))?,
            ) {
                Ok(contents) => files.push((path, contents)),
                Err(why) => faults.push(Diagnostic::new(format!("{} {why}", path.display()))),
            }
        }
        // The job is the one that most files are from, so that the odd ones are blamed.
        let mut jobs: Vec<(&Header, usize)> = Vec::new();
        for (_, Contents { header, .. }) in &files {
            match jobs.iter_mut().find(|(other, _)| difference(header, other).is_none()) {
                Some((_, files)) => *files += 1,
                None => jobs.push((header, 1)),
            }
        }
        let Some(&(usual, _)) = jobs.iter().rev().max_by_key(|(_, files)| *files) else {
            return Err(Error { diagnostics: faults });
        };
        let again = "run its command again, which does only what is missing";
        let mut found: BTreeMap<u32, Vec<&Path>> = BTreeMap::new();
        for (path, Contents { header, state, .. }) in &files {
            let fault = |why: &str| {
                Diagnostic::new(format!("shard {} in {} {why}", header.shard, path.display()))
            };
            if let Some(why) = difference(header, usual) {
                faults.push(fault(&why));
                continue;
            }
            found.entry(header.shard.index).or_default().push(path);
            match state {
                State::Complete => {}
                State::CutShort => faults.push(fault("is cut short").help(again)),
                State::Damaged => faults.push(fault("is damaged").help("run its command again")),
            }
        }
        faults.extend(miscounted(&found, usual.shard.count));
        match faults.is_empty() {
            true => Ok(Gathered { job: usual.job.clone(), files }),
            false => Err(Error { diagnostics: faults }),
        }
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(|(path, _)| &**path)
    }

    pub fn pieces<T: DeserializeOwned>(&self) -> Result<Pieces<T>> {
        let pieces = self.files.iter().map(|(path, contents)| {
            contents.pieces().ok_or_else(|| Error::new(format!("{} is damaged", path.display())))
        });
        pieces.flatten_ok().collect()
    }

    /// The error for a piece that a sealed shard should have had.
    pub fn lacks(&self, instance: usize, run: u64) -> Error {
        let owns = |shard: Shard| shard.first_run(instance) == run % u64::from(shard.count);
        let owner = self.files.iter().find(|(_, contents)| owns(contents.header.shard));
        let (path, _) = owner.expect("every shard is here");
        Error::new(format!("{} is damaged: a result is missing or malformed", path.display()))
    }
}

/// The shards that are repeated, and those that are missing.
fn miscounted(found: &BTreeMap<u32, Vec<&Path>>, count: u32) -> Vec<Diagnostic> {
    let repeated = found.iter().filter(|(_, paths)| paths.len() > 1).map(|(&index, paths)| {
        let paths = paths.iter().map(|path| path.display()).join(" and ");
        Diagnostic::new(format!("shard {} is repeated: it is in {paths}", Shard { index, count }))
    });
    let missing = (0..count).filter(|index| !found.contains_key(index)).take(MOST_NAMED);
    let named = missing.map(|index| Shard { index, count }).join(", ");
    let missing = match count as usize - found.len() {
        0 => None,
        1 => Some(format!("shard {named} is missing")),
        2..=MOST_NAMED => Some(format!("shards {named} are missing")),
        all => Some(format!("shards {named} and {} more are missing", all - MOST_NAMED)),
    };
    repeated.chain(missing.map(Diagnostic::new)).collect()
}
