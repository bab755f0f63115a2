//! Shortest paths in the graph.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;

use super::classes::STRIDE;
use super::{Graph, Id};
use crate::budget::Budget;

/// A walk through the graph: its first configuration, and which transition it takes from each.
#[derive(Clone, Debug)]
pub struct Path {
    pub first: Id,
    pub last: Id,
    pub transitions: Vec<usize>,
}

/// A shortest path from a source to a target, through `allowed` configurations only.
///
/// It shows its progress but heeds no limit, so that a violation that is known is never lost.
pub fn shortest(
    graph: &Graph,
    sources: impl IntoIterator<Item = Id>,
    allowed: impl Fn(Id) -> bool,
    is_target: impl Fn(Id) -> bool,
    gauge: &Budget,
) -> Option<Path> {
    // One more than the id from which each was reached. A source is its own parent.
    let mut parents = vec![0u32; graph.found];
    let mut queue: VecDeque<Id> = sources.into_iter().filter(|&id| allowed(id)).collect();
    queue.iter().for_each(|&id| parents[id as usize] = id + 1);
    let mut done = 0;
    while let Some(id) = queue.pop_front() {
        if is_target(id) {
            let mut path = Path { first: id, last: id, transitions: Vec::new() };
            while parents[path.first as usize] - 1 != path.first {
                let parent = parents[path.first as usize] - 1;
                let taken = graph.successors(parent).iter().position(|&to| to == path.first);
                path.transitions.push(taken.expect("a parent has an edge to its child"));
                path.first = parent;
            }
            path.transitions.reverse();
            return Some(path);
        }
        for &next in graph.successors(id) {
            if parents[next as usize] == 0 && allowed(next) {
                parents[next as usize] = id + 1;
                queue.push_back(next);
            }
        }
        done += 1;
        if done % STRIDE == 0 {
            gauge.advance(STRIDE as u64);
        }
    }
    None
}

/// The configurations from which one of `targets` can be reached.
pub fn ancestors(graph: &Graph, targets: &FixedBitSet) -> FixedBitSet {
    let edges = || {
        let from = 0..graph.expanded() as Id;
        from.flat_map(|from| graph.successors(from).iter().map(move |&to| (from, to as usize)))
    };
    // A counting sort of the edges by their heads, after which `bounds` delimits each one's tails.
    let mut bounds = vec![0; graph.found + 1];
    edges().for_each(|(_, to)| bounds[to] += 1);
    (1..bounds.len()).for_each(|id| bounds[id] += bounds[id - 1]);
    let mut tails = vec![0; graph.transitions()];
    for (from, to) in edges() {
        bounds[to] -= 1;
        tails[bounds[to]] = from;
    }
    let mut reached = FixedBitSet::with_capacity(graph.found);
    let mut pending: Vec<usize> = targets.ones().collect();
    reached.extend(targets.ones());
    while let Some(id) = pending.pop() {
        let earlier = tails[bounds[id]..bounds[id + 1]].iter().map(|&from| from as usize);
        pending.extend(earlier.filter(|&from| !reached.put(from)));
    }
    reached
}
