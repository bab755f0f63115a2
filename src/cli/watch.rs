//! Running a command again whenever one of its files changes.
//!
//! The files are polled and compared by content. That works on every file system, and with editors
//! that save by renaming, and a save that changes nothing starts nothing.

use std::collections::BTreeMap;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::{Exit, terminal};
use crate::error::{Error, Result};
use crate::ir::Protocol;

const PAUSE: Duration = Duration::from_millis(100);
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

    /// Reads the files again, and says whether any differs.
    fn refresh(&mut self) -> bool {
        let now: BTreeMap<_, _> = self.0.keys().map(|p| (p.clone(), contents(p))).collect();
        std::mem::replace(&mut self.0, now) != self.0
    }
}

/// Loads and runs until Ctrl-C, and then ends as the last round did.
pub fn watch<P: AsRef<Protocol>>(
    file: &Path,
    load: impl Fn() -> Result<P>,
    run: impl Fn(&P) -> Result<Exit>,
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
        let ended = load().and_then(|protocol| {
            protocol.as_ref().sources.iter().for_each(|source| watched.add(&source.name));
            run(&protocol)
        });
        if let Err(error) = &ended {
            terminal::complain(&error.to_string());
            let places = error.diagnostics.iter().flat_map(|diagnostic| &diagnostic.places);
            places.for_each(|place| watched.add(&place.file));
        }
        terminal::note(&format!("watching {} for changes; Ctrl-C stops", file.display()));
        while !budget.is_interrupted() && !watched.refresh() {
            std::thread::sleep(PAUSE);
        }
        // An editor may save in several writes.
        while !budget.is_interrupted() && (std::thread::sleep(PAUSE), watched.refresh()).1 {}
        if budget.is_interrupted() {
            return ended.map_err(|_| Error::new("the last version of the file was not checked"));
        }
    }
}
