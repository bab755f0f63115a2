//! Reading a protocol.

use std::path::Path;
use std::sync::Arc;

use super::Check;
use crate::error::Result;
use crate::ir::{self, Source};
use crate::{lang, report};

/// A protocol whose names and types have been checked. It is cheap to clone.
#[derive(Clone, Debug)]
pub struct Protocol(pub(super) Arc<ir::Protocol>);

impl Protocol {
    /// Reads the text of a `.fsol` file. Imports are looked for in the current folder, and then
    /// among the bundled specs.
    pub fn parse(text: &str) -> Result<Protocol> {
        Ok(Protocol(Arc::new(lang::parse("<text>", text)?)))
    }

    /// Reads a `.fsol` file with its imports, a NETCS `.prop` file or a Peregrine `.pp` file. If
    /// there is no such file, it is the bundled spec of that name.
    pub fn load(file: impl AsRef<Path>) -> Result<Protocol> {
        Ok(Protocol(Arc::new(crate::formats::load(file.as_ref(), &[], &[])?.protocol)))
    }

    /// This protocol with more lines at its end: rules, properties or any other declarations.
    /// Its imports are read again.
    pub fn extended(&self, lines: &str) -> Result<Protocol> {
        let Source { name, text } = &self.0.sources[0];
        let text = format!("{}\n{lines}\n", text.trim_end());
        Ok(Protocol(Arc::new(lang::parse(name, &text)?)))
    }

    /// The name on its `protocol` line.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The canonical rule table. Reordering rules or swapping a rule's sides does not change it.
    pub fn table(&self) -> Result<String> {
        Ok(report::table::text(&self.0, &lang::RuleTable::of(&self.0)?))
    }

    /// Prepares to check the protocol on `n` nodes.
    pub fn check(&self, n: u64) -> Check {
        Check::new(self, n)
    }
}
