//! The configuration graph.

use std::ops::Range;

use super::jagged::Jagged;

/// A configuration's number. The initial ones come first, and the rest in breadth-first order.
pub type Id = u32;

/// Every edge is an effective step. Edges may repeat, and may lead back to where they start.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    /// The successors of each configuration that was expanded. Those are the lowest-numbered.
    pub(super) edges: Jagged<Id>,
    pub starts: usize,
    /// The configurations found, expanded or not.
    pub found: usize,
}

impl Graph {
    pub fn expanded(&self) -> usize {
        self.edges.len()
    }

    pub fn transitions(&self) -> usize {
        self.edges.items().len()
    }

    /// The successors of a configuration, in the order of the reactor's transitions.
    /// One that was not expanded has none.
    #[inline]
    pub fn successors(&self, id: Id) -> &[Id] {
        if (id as usize) < self.expanded() { self.edges.row(id as usize) } else { &[] }
    }

    /// Where the edges of an expanded configuration lie among all the edges.
    #[inline]
    pub fn span(&self, id: Id) -> Range<usize> {
        self.edges.span(id as usize)
    }

    pub fn bytes(&self) -> u64 {
        self.edges.bytes()
    }
}
