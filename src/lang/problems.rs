//! The errors found so far in a protocol's files.

use hashbrown::HashSet;
use itertools::Itertools;

use crate::error::{Diagnostic, Error, Place, Result};
use crate::ir::{Source, Span};

#[derive(Default)]
pub struct Problems {
    found: Vec<Problem>,
    /// The words of declarations that could not be read. That they are unknown is no news.
    pub excused: HashSet<String>,
    /// Whether a whole file could not be read, which excuses every name.
    pub file_missing: bool,
    /// Whether a line that could not be read may bear on what the rules do.
    pub table_unsure: bool,
}

pub struct Problem {
    diagnostic: Diagnostic,
    places: Vec<(Span, String)>,
}

/// Beyond this many errors, the input is most likely not a protocol at all.
const MOST_SHOWN: usize = 100;

impl Problems {
    pub fn at(&mut self, span: Span, message: impl Into<String>) -> &mut Problem {
        let places = vec![(span, String::new())];
        self.found.push_mut(Problem { diagnostic: Diagnostic::new(message), places })
    }

    /// Notes that `name` is not a known `what`, unless an earlier error explains it.
    pub fn unknown(&mut self, span: Span, what: &str, name: &str, known: &[&str], help: &str) {
        let worth_a_search = self.found.len() < MOST_SHOWN;
        let excused = self.excuses(name);
        let problem = self.at(span, format!("unknown {what} `{name}`"));
        if excused {
            problem.places.clear();
            return;
        }
        if !help.is_empty() {
            problem.help(help);
        }
        if worth_a_search {
            problem.suggest(name, known);
        }
    }

    pub fn excuses(&self, name: &str) -> bool {
        self.file_missing || self.excused.contains(name)
    }

    /// Takes on an error that has its places already. It is listed as if it were at `span`.
    pub fn adopt(&mut self, span: Span, error: Error) {
        let adopted = |diagnostic| Problem { diagnostic, places: vec![(span, String::new())] };
        self.found.extend(error.diagnostics.into_iter().map(adopted));
    }

    /// Whether there are so many that no more will be shown.
    pub fn is_full(&self) -> bool {
        self.found.len() > 10 * MOST_SHOWN
    }

    /// How many there are, the excused included. It tells whether a piece of work added any.
    pub fn count(&self) -> usize {
        self.found.len()
    }

    /// All of them as one error, in the order of the files.
    pub fn finish(self, sources: &[Source]) -> Result<()> {
        if self.found.is_empty() {
            return Ok(());
        }
        let mut found = (self.found.into_iter())
            .filter(|problem| !problem.places.is_empty())
            .unique_by(|problem| (problem.places[0].0, problem.diagnostic.message.clone()))
            .sorted_by_key(|problem| (problem.places[0].0.source, problem.places[0].0.start));
        let placed = |problem: Problem| {
            if !problem.diagnostic.places.is_empty() {
                return problem.diagnostic;
            }
            problem.places.into_iter().fold(problem.diagnostic, |diagnostic, (span, label)| {
                let Source { name, text } = &sources[span.source];
                diagnostic.at(Place::within(name, text, span.start, span.end).labelled(label))
            })
        };
        let mut diagnostics = found.by_ref().take(MOST_SHOWN).map(placed).collect_vec();
        if found.len() > 0 {
            let message = format!("there are more errors; only the first {MOST_SHOWN} are shown");
            diagnostics.push(Diagnostic::new(message));
        }
        Err(Error { diagnostics })
    }
}

impl Problem {
    pub fn help(&mut self, help: impl Into<String>) -> &mut Problem {
        self.diagnostic.help = Some(help.into());
        self
    }

    /// Replaces the help by a known name that is close to `name`, if there is one.
    pub fn suggest(&mut self, name: &str, known: &[&str]) {
        self.diagnostic = self.diagnostic.clone().suggest(name, known.iter().copied());
    }

    /// Adds a second place.
    pub fn also(&mut self, span: Span, label: impl Into<String>) -> &mut Problem {
        self.places.push((span, label.into()));
        self
    }
}
