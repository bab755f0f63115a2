//! Finding a protocol's files and handing them to the right front end.

use std::path::Path;

use super::terminal;
use crate::error::Result;
use crate::formats;
use crate::ir::Protocol;
use crate::lang::{Addition, BUNDLED};

pub fn load(file: &Path, additions: &[Addition]) -> Result<Protocol> {
    let loaded = formats::load(file, additions)?;
    if file.extension().is_some()
        && !file.is_file()
        && loaded.protocol.sources[0].name.starts_with(BUNDLED)
    {
        // It may be the user's own file that was meant, in another folder.
        terminal::note(&format!("there is no file {}; using the bundled spec", file.display()));
    }
    loaded.notes.iter().for_each(|note| terminal::note(note));
    Ok(loaded.protocol)
}
