//! The texts that a protocol came from, so that any back end can point into them.

use serde::{Deserialize, Serialize};

use super::Protocol;
use crate::error::{Diagnostic, Error, Place};

/// A file, or the text of an option such as `--property`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Source {
    pub name: String,
    pub text: String,
}

/// The bytes `start..end` of one of the protocol's sources.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub source: usize,
    pub start: usize,
    pub end: usize,
}

impl Protocol {
    pub fn place(&self, span: Span) -> Place {
        let source = &self.sources[span.source];
        Place::within(&source.name, &source.text, span.start, span.end)
    }

    pub fn error(&self, span: Span, message: impl Into<String>) -> Error {
        Diagnostic::new(message).at(self.place(span)).into()
    }

    /// The text of `span` on one line, without comments.
    pub fn excerpt(&self, span: Span) -> String {
        let lines = self.sources[span.source].text[span.start..span.end].lines();
        let code = lines.map(|line| line.split_once('#').map_or(line, |(code, _)| code));
        code.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
    }
}
