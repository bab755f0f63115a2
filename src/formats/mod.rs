//! Other tools' protocol files, read as they are.
//!
//! A foreign file is read whole into a `Draft` and written out as `.fsol` text, which the language
//! then loads. So options add to it as to any file, and a saved trace, which holds that text,
//! replays whatever becomes of the other tool's format.

mod draft;
mod netcs;
mod peregrine;

use std::path::Path;

pub use draft::title;
use draft::{Draft, Foreign};

use crate::error::Result;
use crate::ir::{Protocol, Source, Span};
use crate::lang::{self, Addition};

/// A protocol, and what its user should know about how it was read.
pub struct Loaded {
    pub protocol: Protocol,
    pub notes: Vec<String>,
}

type Reader = fn(&Foreign<'_>) -> Result<Draft>;

fn reader(file: &Path) -> Option<Reader> {
    match file.extension()?.to_str()?.to_lowercase().as_str() {
        "prop" => Some(netcs::read),
        "pp" => Some(peregrine::read),
        _ => None,
    }
}

/// Whether the name of a file marks it as another tool's.
pub fn is_foreign(file: &Path) -> bool {
    reader(file).is_some()
}

/// Reads a protocol in the format that the file's name marks.
///
/// For a foreign file the first source is its translation. The last is the file itself, into
/// which the rules point. Of its initial states, those for which `params` has `count_STATE` get
/// that parameter.
pub fn load(file: &Path, additions: &[Addition], params: &[&str]) -> Result<Loaded> {
    let Some(read) = reader(file) else {
        return Ok(Loaded { protocol: lang::load(file, additions)?, notes: Vec::new() });
    };
    let original = Source { name: file.display().to_string(), text: lang::read_protocol(file)? };
    let translation =
        read(&Foreign { name: &original.name, text: &original.text })?.write(additions, params);
    let main = Source { name: format!("{} as .fsol", original.name), text: translation.text };
    let mut protocol = lang::load_source(main, additions)?;
    for rule in &mut protocol.rules {
        let after = translation.origins.partition_point(|(at, _)| *at <= rule.span.start);
        let origin = &translation.origins[after - 1].1;
        rule.span = Span { source: protocol.sources.len(), start: origin.start, end: origin.end };
    }
    protocol.sources.push(original);
    Ok(Loaded { protocol, notes: translation.notes })
}
