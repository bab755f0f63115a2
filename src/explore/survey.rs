//! Looking at single configurations of an explored graph, in order to draw them.

use std::cell::OnceCell;

use super::classes::Classes;
use super::paths::Path;
use super::{Explorer, Graph, Id};
use crate::error::Result;
use crate::ir::Instance;
use crate::trace::{Node, Shows, Trace, World};

/// A graph that has been checked, while it is still in memory.
pub struct Survey<'s> {
    explorer: &'s Explorer<'s>,
    classes: &'s Classes,
    /// For each configuration, the lowest-numbered one with an edge to it. Ids are in breadth-first
    /// order, so following these gives a shortest path.
    parents: OnceCell<Vec<Id>>,
}

impl<'s> Survey<'s> {
    pub(super) fn new(explorer: &'s Explorer<'s>, classes: &'s Classes) -> Survey<'s> {
        Survey { explorer, classes, parents: OnceCell::new() }
    }

    pub fn instance(&self) -> &'s Instance {
        self.explorer.chemistry.instance
    }

    pub fn graph(&self) -> &Graph {
        &self.explorer.graph
    }

    /// The silent configurations, nearest first.
    pub fn silent(&self) -> impl Iterator<Item = Id> {
        (0..self.graph().expanded() as Id).filter(|&id| self.graph().successors(id).is_empty())
    }

    /// The members of each terminal class that is not silent.
    pub fn active(&self) -> impl Iterator<Item = &[Id]> {
        (0..self.classes.active.len()).map(|class| self.classes.active.row(class))
    }

    /// An expanded configuration. The numbers of its nodes mean nothing, and neither do those
    /// orientations that the search forgot.
    pub fn world(&self, id: Id) -> World<'s> {
        let (mut bonded, mut alone, mut first) = (Vec::new(), Vec::new(), 0);
        self.explorer.with_reactor(|reactor| {
            self.explorer.reload(reactor, id);
            for (members, copies) in reactor.portraits() {
                if let [lone] = &members[..] {
                    alone.push((lone.state.clone(), copies));
                    continue;
                }
                for _ in 0..copies {
                    let nodes = members.iter().map(|member| Node {
                        state: member.state.clone(),
                        component: first,
                        cell: member.cell,
                        rotation: member.rotation,
                        bonds: member.bonds.iter().map(|&at| first + u64::from(at)).collect(),
                    });
                    bonded.push((first..).zip(nodes).collect());
                    first += members.len() as u64;
                }
            }
        });
        World::of(self.instance(), bonded, alone)
    }

    /// The transitions of a shortest path to a configuration.
    pub fn path_to(&self, id: Id) -> Path {
        let graph = self.graph();
        let parents = self.parents.get_or_init(|| {
            let mut parents = vec![0; graph.found];
            for from in (0..graph.expanded() as Id).rev() {
                graph.successors(from).iter().for_each(|&to| parents[to as usize] = from);
            }
            parents
        });
        let mut path = Path { first: id, last: id, transitions: Vec::new() };
        while path.first as usize >= graph.starts {
            let parent = parents[path.first as usize];
            let taken = graph.successors(parent).iter().position(|&to| to == path.first);
            path.transitions.push(taken.expect("a parent has an edge to its child"));
            path.first = parent;
        }
        path.transitions.reverse();
        path
    }

    /// A path as an execution on named nodes.
    pub fn run(&self, path: &Path) -> Result<Trace> {
        self.explorer.trace(path, &[], Some(Shows::Run))
    }
}
