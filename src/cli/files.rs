//! Finding a protocol's files and handing them to the right front end.

use std::path::Path;

use super::terminal;
use crate::error::Result;
use crate::formats;
use crate::ir::Protocol;
use crate::lang::Addition;

pub fn load(file: &Path, additions: &[Addition]) -> Result<Protocol> {
    let loaded = formats::load(file, additions)?;
    loaded.notes.iter().for_each(|note| terminal::note(note));
    Ok(loaded.protocol)
}
