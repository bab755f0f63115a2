//! The `.fsol` language, to and from the IR.
//!
//! `files` gathers the texts, `lexer` and `parser` turn each into a `syntax` tree, and `lower`
//! resolves names, checks types and builds the [`Protocol`]. No stage stops at an error: each notes
//! it in `problems` and goes on, so that one run shows them all. `table` and `flat` go the other
//! way, from a protocol to text.

mod bundled;
mod files;
mod flat;
mod ground;
mod lexer;
mod lower;
mod machines;
mod mentions;
mod parser;
mod problems;
mod syntax;
mod table;
mod text;

use std::path::Path;

pub use bundled::{Bundled, bundled};
pub use files::{BUNDLED, PROPERTY_OPTION};
pub use flat::flat;
pub use lexer::{plain, plain_text};
pub use table::{Finiteness, Row, RuleTable, model_name, most_states};
pub use text::{LARGEST_PROTOCOL, read_protocol, read_text};

use crate::error::{Diagnostic, Result};
use crate::ir::{Protocol, Source};
use files::Files;

/// A line given outside the file, as `NAME: BODY`.
#[derive(Clone, Debug)]
pub enum Addition {
    Property(String),
    Measure(String),
}

impl Addition {
    pub fn source(&self) -> Source {
        let (name, text) = match self {
            Addition::Property(text) => (files::PROPERTY_OPTION, text),
            Addition::Measure(text) => (files::MEASURE_OPTION, text),
        };
        Source { name: name.to_owned(), text: text.clone() }
    }
}

/// The text of a file. Failing that, of the file with `.fsol` added, or else of the bundled spec.
pub fn find(file: &Path) -> Result<Source> {
    let name = file.display().to_string();
    if !file.exists() || file.is_dir() {
        // A bundled namesake must never be checked in the place of the user's own protocol.
        let own = format!("{name}.fsol");
        if Path::new(&own).is_file() {
            return Ok(Source { text: text::read_protocol(Path::new(&own))?, name: own });
        }
        if let Some(spec) = Bundled::named(&name) {
            return Ok(spec.source());
        }
        if file.try_exists().is_ok_and(|exists| !exists) {
            let missing = Diagnostic::new(format!("cannot read {name}: there is no such file"));
            return Err(Bundled::suggest(&name, missing).into());
        }
    }
    Ok(Source { name, text: text::read_protocol(file)? })
}

/// Reads a file, or a bundled spec of that name, with what it imports.
pub fn load(file: &Path, additions: &[Addition]) -> Result<Protocol> {
    load_source(find(file)?, additions)
}

/// The same, for a main file that has been read already. Its name says where its imports are.
pub fn load_source(main: Source, additions: &[Addition]) -> Result<Protocol> {
    let additions = additions.iter().map(Addition::source);
    lower::lower(Files::gather(main, additions, &|name| match name.strip_prefix(BUNDLED) {
        Some(path) => Bundled::named(path).map(|spec| Ok(spec.source().text)),
        None => Path::new(name).is_file().then(|| text::read_protocol(Path::new(name))),
    }))
}

/// Parses a text. `name` is what messages call it.
pub fn parse(name: &str, text: &str) -> Result<Protocol> {
    load_source(Source { name: name.to_owned(), text: text::plain_lines(text) }, &[])
}

/// Rebuilds a protocol from its own [`Protocol::sources`], touching no file.
pub fn from_sources(sources: &[Source]) -> Result<Protocol> {
    lower::lower(Files::stored(sources)?)
}
