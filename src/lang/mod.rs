//! The `.fsol` language, to and from the IR.
//!
//! `files` gathers the texts, `lexer` and `parser` turn each into a `syntax` tree, and `lower`
//! resolves names, checks types and builds the [`Protocol`]. No stage stops at an error: each notes
//! it in `problems` and goes on, so that one run shows them all.

mod files;
mod lexer;
mod lower;
mod machines;
mod parser;
mod problems;
mod syntax;
mod text;

use std::path::Path;

pub use text::read_text;

use crate::error::{Error, Result};
use crate::ir::{Protocol, Source};
use files::Files;

/// A line given outside the file, as `NAME: BODY`.
#[derive(Clone, Debug)]
pub enum Addition {
    Property(String),
    Measure(String),
}

impl Addition {
    fn source(&self) -> Source {
        let (name, text) = match self {
            Addition::Property(text) => (files::PROPERTY_OPTION, text),
            Addition::Measure(text) => (files::MEASURE_OPTION, text),
        };
        Source { name: name.to_owned(), text: text.clone() }
    }
}

/// Reads a file, or a bundled spec of that name, with what it imports.
pub fn load(file: &Path, additions: &[Addition]) -> Result<Protocol> {
    load_source(Source { name: file.display().to_string(), text: read_text(file)? }, additions)
}

/// The same, for a main file that has been read already. Its name says where its imports are.
pub fn load_source(main: Source, additions: &[Addition]) -> Result<Protocol> {
    let additions = additions.iter().map(Addition::source);
    lower::lower(Files::gather(main, additions, &|name| {
        Path::new(name).exists().then(|| read_text(Path::new(name)))
    }))
}

/// Parses a text. `name` is what messages call it.
pub fn parse(name: &str, text: &str) -> Result<Protocol> {
    load_source(Source { name: name.to_owned(), text: text.to_owned() }, &[])
}

/// Rebuilds a protocol from its own [`Protocol::sources`], touching no file.
pub fn from_sources(sources: &[Source]) -> Result<Protocol> {
    let (main, others) = sources.split_first().ok_or_else(|| Error::new("there is no source"))?;
    let additions = others.iter().filter(|source| files::is_option(&source.name)).cloned();
    lower::lower(Files::gather(main.clone(), additions, &|name| {
        sources.iter().find(|source| source.name == name).map(|source| Ok(source.text.clone()))
    }))
}
