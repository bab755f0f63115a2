//! The `.fsol` language, to and from the IR.

use std::path::Path;

use crate::error::{Error, Result};
use crate::ir::{Protocol, Source};

/// A line given outside the file, as `NAME: BODY`.
#[derive(Clone, Debug)]
pub enum Addition {
    Property(String),
    Measure(String),
}

/// Reads a file, or a bundled spec of that name, with what it imports.
pub fn load(_file: &Path, _additions: &[Addition]) -> Result<Protocol> {
    Err(Error::new("the parser is not built yet"))
}

/// Parses a text. `name` is what messages call it.
pub fn parse(_name: &str, _text: &str) -> Result<Protocol> {
    Err(Error::new("the parser is not built yet"))
}

/// Rebuilds a protocol from its own [`Protocol::sources`], touching no file.
pub fn from_sources(_sources: &[Source]) -> Result<Protocol> {
    Err(Error::new("the parser is not built yet"))
}

/// The text of any file of a user's, however it was encoded.
pub fn read_text(file: &Path) -> Result<String> {
    std::fs::read_to_string(file)
        .map_err(|error| Error::new(format!("cannot read {}: {error}", file.display())))
}
