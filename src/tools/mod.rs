//! What helps while a protocol is being changed: snapshots, differences, mutants and starters.

pub mod diff;
pub mod mutate;
mod mutation;
pub mod snapshot;
pub mod starter;

use itertools::Itertools;

use crate::ir::{Protocol, Span};
use crate::lang;

/// The lines that a verdict depends on and that the rule table leaves out: `init` and the properties.
fn questions(protocol: &Protocol) -> Vec<String> {
    let text = |span: Span| lang::plain_text(&protocol.excerpt(span));
    let properties = protocol.properties.iter().sorted_by_key(|property| &property.name);
    let properties = properties.map(|p| format!("property {}: {}", p.name, text(p.span)));
    [text(protocol.init.span)].into_iter().chain(properties).collect()
}
