//! Sparse elimination without subtraction, after Grassmann, Taksar and Heyman (1985).
//!
//! A state is removed by sending each edge into it on to its successors. An edge that would lead
//! back to its own start is dropped, which changes no sojourn. So the pivot is a sum of rates, not
//! one minus a chance.
//!
//! The bound on the error follows O'Cinneide (1993). By the matrix-tree theorem, a sojourn is a
//! quotient of two sums of products, and each product takes at most one rate from each row. So g
//! roundings in the rates of one row are at most 2g roundings in any sojourn.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::mem::take;

use super::block::Block;
use super::number::{Meter, Number, Rounded, Sum};
use crate::budget::Limit;

pub struct Elimination<'b, N> {
    states: Vec<State<N>>,
    /// The states that are left, by their `queued` cost. Entries with another cost are stale.
    queue: BinaryHeap<Reverse<(u64, u32)>>,
    pivots: Vec<Pivot<N>>,
    /// For each successor of the state that is being removed, its place in that row.
    places: Vec<u32>,
    /// The most roundings in a sojourn.
    pub roundings: u64,
    meter: Meter<'b>,
}

struct State<N> {
    row: Vec<(u32, N)>,
    exit: N,
    /// The states that lead here, and those that did before they were removed.
    sources: Vec<u32>,
    in_degree: u32,
    /// At most its present cost. `None` once it is removed.
    queued: Option<u64>,
}

/// A state as it was when it was removed.
struct Pivot<N> {
    state: u32,
    total: N,
    /// The chance of going on to each successor.
    onward: Vec<(u32, N)>,
    /// The rate from each predecessor.
    inward: Vec<(u32, N)>,
}

const NOWHERE: u32 = u32::MAX;

impl<N> State<N> {
    /// Markowitz's bound on the fill that removing it makes.
    fn cost(&self) -> u64 {
        u64::from(self.in_degree) * self.row.len() as u64
    }
}

impl<'b, N: Number> Elimination<'b, N> {
    /// An entry of a row, its source, and the slack of their growing lists.
    const ENTRY_BYTES: usize = (size_of::<(u32, N)>() + 4) * 3 / 2;

    pub fn new(block: &Block<N>, mut meter: Meter<'b>) -> Result<Elimination<'b, N>, Limit> {
        let size = block.rows.len();
        let each = size_of::<State<N>>() + size_of::<Pivot<N>>() + 2 * size_of::<N>() + 32;
        meter.reserve(size * each + block.edges() * Self::ENTRY_BYTES)?;
        let state = |(row, exit): (&Vec<_>, &N)| State {
            row: row.clone(),
            exit: exit.clone(),
            sources: Vec::new(),
            in_degree: 0,
            queued: Some(u64::MAX),
        };
        let mut elimination = Elimination {
            states: block.rows.iter().zip(&block.exits).map(state).collect(),
            queue: BinaryHeap::new(),
            pivots: Vec::with_capacity(size),
            places: vec![NOWHERE; size],
            roundings: 2 * size as u64 * block.roundings,
            meter,
        };
        for (from, row) in (0..).zip(&block.rows) {
            row.iter().for_each(|&(to, _)| elimination.link(from, to));
        }
        (0..size as u32).for_each(|state| elimination.requeue(state));
        Ok(elimination)
    }

    fn link(&mut self, from: u32, to: u32) {
        let to = &mut self.states[to as usize];
        to.sources.push(from);
        to.in_degree += 1;
    }

    /// Queues a state again if its cost has fallen. A rise is noticed when its turn comes.
    fn requeue(&mut self, id: u32) {
        let state = &mut self.states[id as usize];
        if Some(state.cost()) < state.queued {
            state.queued = Some(state.cost());
            self.queue.push(Reverse((state.cost(), id)));
        }
    }

    /// Removes states for about so many operations, and returns whether none is left.
    pub fn advance(&mut self, operations: u64) -> Result<bool, Limit> {
        let mut spent = 0;
        while spent < operations {
            let Some(Reverse((cost, id))) = self.queue.pop() else { return Ok(true) };
            let state = &mut self.states[id as usize];
            if state.queued == Some(cost) && state.cost() > cost {
                state.queued = Some(u64::MAX);
                self.requeue(id);
            } else if state.queued == Some(cost) {
                spent += self.remove(id)?;
            }
        }
        Ok(false)
    }

    /// Returns the number of operations that it took.
    fn remove(&mut self, id: u32) -> Result<u64, Limit> {
        let state = &mut self.states[id as usize];
        state.queued = None;
        let (mut onward, exit) = (take(&mut state.row), take(&mut state.exit));
        let mut sources = take(&mut state.sources);
        sources.retain(|&source| self.states[source as usize].queued.is_some());

        let mut sum = Sum::default();
        let rates = onward.iter().map(|(_, rate)| rate).chain([&exit]);
        rates.for_each(|rate| sum.add(Rounded::exactly(rate.clone())));
        let Rounded { value: total, roundings } = sum.total();
        let leaves = exit.over(&total);
        for (place, (next, rate)) in (0..).zip(&mut onward) {
            *rate = rate.over(&total);
            self.places[*next as usize] = place;
            self.states[*next as usize].in_degree -= 1;
        }
        // A new rate takes the total, a quotient, a product and a sum, and so does the inflow that
        // is passed on. Working the sojourn out again takes those and a sum for each source.
        let (each, rows) = (roundings + 3, sources.len() as u64);
        self.roundings += 2 * rows * each + 2 * each + rows;

        let (mut inward, mut spent) = (Vec::with_capacity(sources.len()), 1);
        let mut merged = vec![NOWHERE; onward.len()];
        for source in sources {
            let State { row, exit, .. } = &mut self.states[source as usize];
            let (mut row, before) = (take(row), exit.heap_bytes());
            let at = row.iter().position(|&(next, _)| next == id).expect("it is a source");
            let (_, rate) = row.swap_remove(at);
            exit.add(&rate.times(&leaves));
            self.meter.resize(before, exit.heap_bytes());
            for (next, old) in &mut row {
                let place = self.places[*next as usize] as usize;
                if let Some((_, chance)) = onward.get(place) {
                    let before = old.heap_bytes();
                    old.add(&rate.times(chance));
                    self.meter.resize(before, old.heap_bytes());
                    merged[place] = source;
                }
            }
            for ((next, chance), &merged) in onward.iter().zip(&merged) {
                if merged != source && *next != source {
                    let new = rate.times(chance);
                    self.meter.resize(0, Self::ENTRY_BYTES as u64 + new.heap_bytes());
                    row.push((*next, new));
                    self.link(source, *next);
                }
            }
            spent += (row.len() + onward.len()) as u64;
            self.meter.spend::<N>(row.len())?;
            self.states[source as usize].row = row;
            self.requeue(source);
            inward.push((source, rate));
        }
        for &(next, _) in &onward {
            self.places[next as usize] = NOWHERE;
            self.requeue(next);
        }
        onward.shrink_to_fit();
        self.pivots.push(Pivot { state: id, total, onward, inward });
        Ok(spent)
    }

    /// The sojourns for an inflow, once no state is left.
    pub fn solve(&mut self, inflow: Vec<N>) -> Result<Vec<N>, Limit> {
        let mut values = inflow;
        for Pivot { state, onward, .. } in &self.pivots {
            let inflow = values[*state as usize].clone();
            for (next, chance) in onward {
                values[*next as usize].add(&inflow.times(chance));
            }
            self.meter.spend::<N>(onward.len())?;
        }
        for Pivot { state, total, inward, .. } in self.pivots.iter().rev() {
            let mut flux = take(&mut values[*state as usize]);
            for (source, rate) in inward {
                flux.add(&values[*source as usize].times(rate));
            }
            values[*state as usize] = flux.over(total);
            self.meter.resize(0, values[*state as usize].heap_bytes());
            self.meter.spend::<N>(inward.len())?;
        }
        Ok(values)
    }
}
