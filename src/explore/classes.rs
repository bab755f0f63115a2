//! The terminal classes: the strongly connected components that no edge leaves.
//!
//! Call a configuration a *peak* if no edge leads from it to a higher id. The highest id of a
//! terminal class is a peak, and from anywhere the rising edges lead to one. Breadth-first order
//! leaves few peaks, so the search starts from those alone. A silent peak is a class by itself.
//! If a peak reaches no other peak, then all that it reaches climbs back to it, so that is a class.
//! Only what remains needs Tarjan's algorithm, whose depth-first order is slow on a large graph.
//!
//! In a graph that was cut short, a class counts only if all its members were expanded.

use fixedbitset::FixedBitSet;
use rayon::prelude::*;

use super::jagged::Jagged;
use super::{Graph, Id};
use crate::budget::{Budget, Limit};

#[derive(Debug, Default)]
pub struct Classes {
    /// The number of silent configurations.
    pub silent: usize,
    /// The members of each class that is not a silent configuration.
    pub active: Jagged<Id>,
}

/// How many configurations are handled between two looks at the budget.
pub const STRIDE: usize = 1 << 14;

impl Classes {
    pub fn count(&self) -> usize {
        self.silent + self.active.len()
    }

    /// Drops the classes that have such a member and are not silent. Returns whether there was one.
    pub fn drop_active(&mut self, such: impl Fn(Id) -> bool) -> bool {
        let all = std::mem::take(&mut self.active);
        for members in (0..all.len()).map(|class| all.row(class)) {
            if !members.iter().any(|&id| such(id)) {
                self.active.extend(members, &[members.len() as u32]);
            }
        }
        self.active.len() < all.len()
    }

    pub fn find(graph: &Graph, budget: &Budget) -> Result<Classes, Limit> {
        let is_peak = |&id: &Id| graph.successors(id).iter().all(|&next| next <= id);
        let is_silent = |&id: &Id| graph.successors(id).is_empty();
        let expanded = || (0..graph.expanded() as Id).into_par_iter().with_min_len(STRIDE);
        let peaks: Vec<Id> = expanded().filter(|id| !is_silent(id) && is_peak(id)).collect();
        let silent = expanded().filter(is_silent).count();
        let mut classes = Classes { silent, active: Jagged::default() };
        if let [peak] = peaks[..] {
            if let Some(members) = closure(graph, peak, budget)? {
                classes.active.extend(&members, &[members.len() as u32]);
            }
        } else if !peaks.is_empty() {
            tarjan(graph, &peaks, budget, &mut classes.active)?;
        }
        Ok(classes)
    }
}

/// All that `peak` reaches, unless that includes a configuration without successors.
fn closure(graph: &Graph, peak: Id, budget: &Budget) -> Result<Option<Vec<Id>>, Limit> {
    let mut seen = FixedBitSet::with_capacity(graph.found);
    // Taking the lowest pending id each time sweeps the edges nearly in the order of memory.
    let mut pending = LowestFirst::new(graph.found);
    seen.insert(peak as usize);
    pending.insert(peak as usize);
    let mut done = 0;
    while let Some(id) = pending.pop() {
        let successors = graph.successors(id as Id);
        if successors.is_empty() {
            return Ok(None);
        }
        for &next in successors {
            if !seen.put(next as usize) {
                pending.insert(next as usize);
            }
        }
        tick(&mut done, budget)?;
    }
    let mut members = Vec::with_capacity(done);
    members.extend(seen.ones().map(|id| id as Id));
    Ok(Some(members))
}

/// Counts one more configuration as done, and now and then looks at the budget.
#[inline]
fn tick(done: &mut usize, budget: &Budget) -> Result<(), Limit> {
    *done += 1;
    if done.is_multiple_of(STRIDE) {
        budget.advance(STRIDE as u64);
        budget.poll()?;
    }
    Ok(())
}

/// A set of numbers as levels of bits, in which a bit says that a word below is not zero.
struct LowestFirst {
    levels: Vec<Vec<u64>>,
    /// No word of the lowest level before this one has a bit set.
    cursor: usize,
}

impl LowestFirst {
    fn new(size: usize) -> LowestFirst {
        let sizes = std::iter::successors(Some(size.div_ceil(64)), |&words| {
            (words > 1).then(|| words.div_ceil(64))
        });
        LowestFirst { levels: sizes.map(|words| vec![0; words]).collect(), cursor: 0 }
    }

    #[inline]
    fn insert(&mut self, mut number: usize) {
        self.cursor = self.cursor.min(number / 64);
        for level in &mut self.levels {
            let word = &mut level[number / 64];
            if std::mem::replace(word, *word | 1 << (number % 64)) != 0 {
                return;
            }
            number /= 64;
        }
    }

    #[inline]
    fn pop(&mut self) -> Option<usize> {
        if self.levels[0][self.cursor] == 0 {
            let mut levels = self.levels[1..].iter().rev();
            let below = |at: usize, level: &Vec<u64>| {
                (level[at] != 0).then(|| at * 64 + level[at].trailing_zeros() as usize)
            };
            self.cursor = levels.try_fold(0, below).filter(|&at| self.levels[0][at] != 0)?;
        }
        let lowest = self.cursor * 64 + self.levels[0][self.cursor].trailing_zeros() as usize;
        let mut number = lowest;
        for level in &mut self.levels {
            level[number / 64] &= !(1 << (number % 64));
            if level[number / 64] != 0 {
                break;
            }
            number /= 64;
        }
        Some(lowest)
    }
}

/// Tarjan's algorithm without recursion, cut down to terminal classes.
///
/// Once the search meets a finished configuration or one without successors, everything on the
/// stack can leave for good and is finished too. So the first component to close is terminal.
fn tarjan(
    graph: &Graph,
    roots: &[Id],
    budget: &Budget,
    classes: &mut Jagged<Id>,
) -> Result<(), Limit> {
    const UNSEEN: u32 = 0;
    const FINISHED: u32 = u32::MAX;
    struct Frame {
        id: Id,
        next_edge: u32,
        low: u32,
    }
    // One more than a configuration's place on the stack.
    let mut index = vec![UNSEEN; graph.found];
    let (mut stack, mut path, mut done) = (Vec::new(), Vec::<Frame>::new(), 0);
    for &root in roots {
        let mut next = Some(root);
        loop {
            if let Some(id) = next {
                match (index[id as usize], path.last_mut()) {
                    (UNSEEN, _) if !graph.successors(id).is_empty() => {
                        stack.push(id);
                        index[id as usize] = stack.len() as u32;
                        path.push(Frame { id, next_edge: 0, low: stack.len() as u32 });
                        tick(&mut done, budget)?;
                    }
                    (UNSEEN | FINISHED, _) | (_, None) => break,
                    (earlier, Some(top)) => top.low = top.low.min(earlier),
                }
            }
            let top = path.last_mut().expect("the root closes a component before it is popped");
            next = graph.successors(top.id).get(top.next_edge as usize).copied();
            top.next_edge += 1;
            if next.is_none() {
                let low = top.low;
                if low == index[top.id as usize] {
                    let members = &stack[low as usize - 1..];
                    classes.extend(members, &[members.len() as u32]);
                    break;
                }
                path.pop();
                path.last_mut().into_iter().for_each(|parent| parent.low = parent.low.min(low));
            }
        }
        path.clear();
        stack.drain(..).for_each(|id| index[id as usize] = FINISHED);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn classes_are_petgraphs_bottom_components() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        for round in 0..3000 {
            let found = rng.random_range(1..if round % 100 == 0 { 9000 } else { 12 });
            let expanded = found - usize::from(round % 3 == 0);
            let mut graph = Graph { found, ..Graph::default() };
            let mut plain = petgraph::Graph::<(), ()>::new();
            let nodes = (0..found).map(|_| plain.add_node(())).collect_vec();
            for id in 0..expanded {
                let degree = rng.random_range(0..4).max(round % 2);
                let mut row = (0..degree).map(|_| rng.random_range(0..found as Id)).collect_vec();
                row.extend((round % 200 == 0).then_some(((id + 1) % found) as Id));
                plain.extend_with_edges(row.iter().map(|&to| (nodes[id], nodes[to as usize])));
                graph.edges.extend(&row, &[row.len() as u32]);
            }
            let (silent, active): (Vec<_>, Vec<_>) = petgraph::algo::kosaraju_scc(&plain)
                .into_iter()
                .map(|class| class.iter().map(|node| node.index() as Id).sorted().collect_vec())
                .filter(|class| class.iter().all(|&id| (id as usize) < expanded))
                .filter(|class| {
                    let mut edges = class.iter().flat_map(|&id| graph.successors(id));
                    edges.all(|to| class.binary_search(to).is_ok())
                })
                .sorted()
                .partition(|class| graph.successors(class[0]).is_empty());
            let classes = Classes::find(&graph, &Budget::default()).unwrap();
            let rows = (0..classes.active.len()).map(|row| classes.active.row(row));
            let rows = rows.map(|row| row.iter().copied().sorted().collect_vec()).sorted();
            assert_eq!((classes.silent, rows.collect_vec()), (silent.len(), active));
        }
    }
}
