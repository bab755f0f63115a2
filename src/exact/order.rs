//! The strongly connected components on the way to a target, and what can follow each.

use fixedbitset::FixedBitSet;

use super::number::Meter;
use super::wide::Wide;
use crate::budget::Limit;
use crate::explore::{Graph, Id};

/// The graph in which the targets have no edges. Every edge leads to an earlier component or stays
/// within one, and the members of a component are in increasing order.
pub struct Order {
    members: Vec<Id>,
    /// The places in `members` at which a component begins.
    firsts: FixedBitSet,
    /// The configurations from which a target can be reached.
    pub may_hit: FixedBitSet,
    /// Those from which, with some chance, none is ever reached.
    pub may_miss: FixedBitSet,
}

/// A configuration on the path of the depth-first search.
struct Frame {
    id: Id,
    next_edge: u32,
    /// The earliest place on the stack that it is known to reach.
    low: u32,
}

impl Order {
    pub fn new(graph: &Graph, target: &FixedBitSet, meter: &mut Meter<'_>) -> Result<Order, Limit> {
        meter.reserve(5 * graph.found)?;
        let empty = || FixedBitSet::with_capacity(graph.found);
        let members = Vec::with_capacity(graph.found);
        let mut order = Order { members, firsts: empty(), may_hit: empty(), may_miss: empty() };
        let successors = |id: Id| if target[id as usize] { &[][..] } else { graph.successors(id) };
        let ids = 0..graph.found as Id;
        // A protocol that only counts upwards is already in order, and needs no search.
        if ids.clone().all(|id| successors(id).iter().all(|&next| next >= id)) {
            ids.rev().for_each(|id| order.close(&[id], target, successors));
        } else {
            order.search(graph.found, target, successors, meter.clone())?;
        }
        Ok(order)
    }

    /// Tarjan's algorithm, without recursion.
    fn search<'g>(
        &mut self,
        size: usize,
        target: &FixedBitSet,
        successors: impl Fn(Id) -> &'g [Id] + Copy,
        mut meter: Meter<'_>,
    ) -> Result<(), Limit> {
        const UNSEEN: u32 = u32::MAX;
        const CLOSED: u32 = u32::MAX - 1;
        meter.reserve((8 + size_of::<Frame>()) * size)?;
        let mut places = vec![UNSEEN; size];
        places[0] = 0;
        let (mut stack, mut path) = (vec![0], vec![Frame { id: 0, next_edge: 0, low: 0 }]);
        while let Some(top) = path.last_mut() {
            meter.spend::<Wide>(1)?;
            let next = successors(top.id).get(top.next_edge as usize);
            top.next_edge += 1;
            match next.map(|&id| (id, places[id as usize])) {
                Some((id, UNSEEN)) => {
                    places[id as usize] = stack.len() as u32;
                    path.push(Frame { id, next_edge: 0, low: stack.len() as u32 });
                    stack.push(id);
                }
                Some((_, place)) => top.low = top.low.min(place),
                None => {
                    let (id, low) = (top.id, top.low);
                    path.pop();
                    if low == places[id as usize] {
                        let members = &mut stack[low as usize..];
                        members.sort_unstable();
                        self.close(members, target, successors);
                        stack.drain(low as usize..).for_each(|id| places[id as usize] = CLOSED);
                    } else if let Some(parent) = path.last_mut() {
                        parent.low = parent.low.min(low);
                    }
                }
            }
        }
        Ok(())
    }

    /// Adds a component, all of whose successors have been added.
    #[inline(always)]
    fn close<'g>(
        &mut self,
        members: &[Id],
        target: &FixedBitSet,
        successors: impl Fn(Id) -> &'g [Id],
    ) {
        let (mut hits, mut misses) = (target[members[0] as usize], false);
        for &id in members {
            for &next in successors(id) {
                hits |= self.may_hit[next as usize];
                misses |= self.may_miss[next as usize];
            }
        }
        self.firsts.insert(self.members.len());
        for &id in members {
            self.may_hit.set(id as usize, hits);
            self.may_miss.set(id as usize, misses || !hits);
            self.members.push(id);
        }
    }

    /// The components, each before all that it leads to.
    pub fn components(&self) -> impl Iterator<Item = &[Id]> {
        let mut end = self.members.len();
        let component = move |first| &self.members[first..std::mem::replace(&mut end, first)];
        self.firsts.ones().rev().map(component)
    }
}
