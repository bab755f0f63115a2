//! Following only one transition of a configuration, where the others can wait.
//!
//! What is decided here depends only on the batches before, and so not on the number of threads.

use super::paths::Path;
use super::{Graph, Id};
use crate::ir::Sight;
use crate::solution::Reactor;

/// The configurations of which one transition was followed, in order, each with that transition.
#[derive(Debug, Default)]
pub struct Shortcuts {
    taken: Vec<(Id, u32)>,
    /// The effort that went into searches that found none.
    wasted: u64,
}

/// The search for shortcuts is given up once it has wasted this much effort, and this much more for
/// each that it found. A unit takes some tens of nanoseconds.
const PATIENCE: u64 = 1 << 22;
const PATIENCE_FOR_EACH: u64 = 1 << 10;

impl Shortcuts {
    pub fn are_worth_seeking(&self) -> bool {
        self.wasted < PATIENCE + PATIENCE_FOR_EACH * self.taken.len() as u64
    }

    /// Leaves `here` with one transition, if it has one that is independent and out of sight.
    pub fn seek(&mut self, id: Id, here: &mut Reactor<'_>, sights: &[&Sight]) {
        let mut effort = 0;
        match here.independent(sights, &mut effort) {
            Some(transition) => {
                here.keep_only(transition);
                self.taken.push((id, transition as u32));
            }
            None => self.wasted += effort,
        }
    }

    pub fn append(&mut self, later: Shortcuts) {
        self.taken.extend(later.taken);
        self.wasted += later.wasted;
    }

    pub fn len(&self) -> usize {
        self.taken.len()
    }

    pub fn at(&self, id: Id) -> Option<usize> {
        let found = self.taken.binary_search_by_key(&id, |&(at, _)| at);
        found.ok().map(|index| self.taken[index].1 as usize)
    }

    /// The edges of a path, as indices into all the transitions of each configuration.
    pub fn transitions(&self, graph: &Graph, path: &Path) -> impl Iterator<Item = usize> {
        path.transitions.iter().scan(path.first, |id, &edge| {
            let from = std::mem::replace(id, graph.successors(*id)[edge]);
            Some(self.at(from).unwrap_or(edge))
        })
    }
}
