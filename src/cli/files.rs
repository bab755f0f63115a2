//! Finding a protocol's files and handing them to the right front end.

use std::path::Path;

use super::terminal;
use crate::error::Result;
use crate::formats;
use crate::ir::Protocol;
use crate::lang::{Addition, BUNDLED};

/// `params` names the parameters that will be set.
pub fn load(file: &Path, additions: &[Addition], params: &[&str]) -> Result<Protocol> {
    let loaded = formats::load(file, additions, params)?;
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
