//! Running a command again whenever one of its files changes.
//!
//! The files are polled and compared by content. That works on every file system, and with editors
//! that save by renaming, and a save that changes nothing starts nothing.

use std::collections::BTreeMap;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use super::{Exit, terminal};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::ir::Protocol;

const PAUSE: Duration = Duration::from_millis(100);
/// A protocol that did not load is loaded again after this many pauses.
const RETRY: u64 = 10;
const CLEAR_SCREEN: &str = "\x1b[2J\x1b[H";

/// What each file held when it was last read, if it could be read.
struct Watched(BTreeMap<PathBuf, Option<String>>);

fn contents(path: &Path) -> Option<String> {
    path.is_file().then(|| crate::lang::read_text(path).unwrap_or_else(|error| error.to_string()))
}

impl Watched {
    fn add(&mut self, path: impl Into<PathBuf>) {
        self.0.entry(path.into()).or_insert_with_key(|path| contents(path));
    }

    /// Adds each file as it was loaded, so that a save just after the load is not missed.
    fn add_sources(&mut self, protocol: &Protocol) {
        for source in protocol.sources.iter().filter(|source| Path::new(&source.name).is_file()) {
            self.0.entry(PathBuf::from(&source.name)).or_insert_with(|| Some(source.text.clone()));
        }
    }

    /// Reads the files again, and says whether any differs.
    fn refresh(&mut self) -> bool {
        let now: BTreeMap<_, _> = self.0.keys().map(|p| (p.clone(), contents(p))).collect();
        std::mem::replace(&mut self.0, now) != self.0
    }

    /// Does the work, but cuts it short if a file changes meanwhile, and says whether one did.
    fn during<T>(&mut self, budget: &Budget, work: impl FnOnce() -> T) -> (T, bool) {
        let (working, finished) = mpsc::channel::<()>();
        let outcome = thread::scope(|scope| {
            let watcher = scope.spawn(move || {
                while finished.recv_timeout(PAUSE) == Err(mpsc::RecvTimeoutError::Timeout) {
                    if self.refresh() {
                        budget.set_obsolete(true);
                        return true;
                    }
                }
                false
            });
            let result = work();
            drop(working);
            (result, watcher.join().expect("reading files does not panic"))
        });
        budget.set_obsolete(false);
        outcome
    }
}

/// Loads and runs until Ctrl-C, and then ends as the last round did.
pub fn watch(
    file: &Path,
    load: impl Fn() -> Result<Arc<Protocol>>,
    run: impl Fn(&Arc<Protocol>) -> Result<Exit>,
) -> Result<Exit> {
    if !file.is_file() {
        return Err(Error::new(format!("cannot watch {}: it is not a file", file.display())));
    }
    let (mut watched, budget) = (Watched(BTreeMap::new()), terminal::budget());
    watched.add(file);
    loop {
        if std::io::stdout().is_terminal() {
            terminal::print(CLEAR_SCREEN)?;
        }
        let loaded = load();
        let (ended, changed) = match &loaded {
            Ok(protocol) => {
                watched.add_sources(protocol);
                watched.during(&budget, || run(protocol))
            }
            Err(error) => {
                let places = error.diagnostics.iter().flat_map(|diagnostic| &diagnostic.places);
                places.for_each(|place| watched.add(&place.file));
                (Err(error.clone()), false)
            }
        };
        if let Err(error) = &ended {
            terminal::complain(&error.to_string());
        }
        if !changed && !budget.is_interrupted() {
            terminal::note(&format!("watching {} for changes; Ctrl-C stops", file.display()));
            // The cure for an error may lie in a file that it does not name, or that is missing.
            let cured = || loaded.as_ref().is_err_and(|error| load().err().as_ref() != Some(error));
            for polls in 1u64.. {
                if budget.is_interrupted() || watched.refresh() || (polls % RETRY == 0 && cured()) {
                    break;
                }
                thread::sleep(PAUSE);
            }
        }
        // An editor may save in several writes.
        loop {
            if budget.is_interrupted() {
                return ended.map_err(|_| Error::new("the last version could not be checked"));
            }
            thread::sleep(PAUSE);
            if !watched.refresh() {
                break;
            }
        }
    }
}
