//! Breadth-first search of the configurations, a batch at a time, on all threads.
//!
//! The size of a batch depends only on the graph so far, and ids are given in the order of the
//! edges. So the graph, and the point at which `--max-configurations` cuts it, are the same for any
//! number of threads. A batch that is cut short is dropped whole.

use std::ops::{ControlFlow, Range};
use std::sync::{Mutex, MutexGuard, OnceLock};

use super::jagged::Jagged;
use super::shortcuts::Shortcuts;
use super::visited::{Candidates, Placed, Visited, for_each};
use super::{Graph, Id};
use crate::budget::{Budget, Limit};
use crate::error::Result;
use crate::ir::{Fault, Instance};
use crate::solution::{Chemistry, Coverage, Options, Reactor, Stepper};

/// Looks at each configuration as it is expanded.
pub trait Observer<S>: Sync {
    /// What one thread gathers about a run of consecutive configurations.
    type Notes: Default + Send;

    /// Returns whether to follow the configuration's transitions. If not, it gets no edges.
    fn visit(&self, id: Id, here: &mut S, notes: &mut Self::Notes) -> Result<bool>;

    /// Takes in notes, in the order of the configurations. `Break` ends the search after the batch.
    fn absorb(&mut self, notes: Self::Notes) -> ControlFlow<()>;

    /// The memory that the observer holds, and will need for a graph of this size.
    fn bytes(&self, graph: &Graph) -> u64;
}

/// Why a search ended with configurations left to expand.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    Limit(Limit),
    /// A rule takes a field out of its range in this configuration, and in no lower-numbered one.
    OutOfRange {
        at: Id,
        rule: usize,
        why: String,
    },
    /// The observer had seen enough.
    Enough,
}

pub struct Explorer<'a, S = Reactor<'a>> {
    pub chemistry: &'a Chemistry<'a>,
    pub graph: Graph,
    /// `None` if every reachable configuration was expanded.
    pub stop: Option<Stop>,
    pub(super) keys: Jagged<u8>,
    /// Where the observer had only one transition followed.
    pub(super) shortcuts: Shortcuts,
    /// For showing the progress of later work on the graph.
    pub(super) gauge: Budget,
    reactors: Reactors<'a, S>,
}

/// One reactor for each thread, made when the thread first needs it.
struct Reactors<'a, S>(&'a Chemistry<'a>, Vec<OnceLock<Mutex<S>>>);

/// One thread's share of a batch.
#[derive(Default)]
struct Share<N> {
    successors: Candidates,
    /// Where the successors of each configuration end.
    ends: Vec<u32>,
    notes: N,
    trouble: Option<Result<Stop>>,
}

/// A batch aims at this many edges: enough to be worth waking the threads, and few enough for its keys
/// to stay in the processors' caches.
const BATCH_EDGES: usize = 1 << 18;
const MOST_IN_BATCH: usize = 1 << 16;
/// Fewer configurations than this are not worth handing to another thread.
const LEAST_IN_SHARE: usize = 24;
/// The keys of one share are addressed in 32 bits.
const MOST_SHARE_BYTES: usize = 1 << 31;

impl<'a, S: Stepper<'a>> Reactors<'a, S> {
    fn own(&self) -> MutexGuard<'_, S> {
        let thread = rayon::current_thread_index().map_or(0, |index| index + 1);
        let reactor = self.1[thread].get_or_init(|| Mutex::new(S::new(self.0)));
        reactor.lock().expect("no thread panics while it holds its reactor")
    }
}

impl<'a, S: Stepper<'a>> Explorer<'a, S> {
    /// Explores until nothing is left, or something stops it. An error is bad input.
    pub fn run(
        chemistry: &'a Chemistry<'a>,
        budget: &Budget,
        observer: &mut impl Observer<S>,
    ) -> Result<Explorer<'a, S>> {
        let threads = (0..=rayon::current_num_threads()).map(|_| OnceLock::new()).collect();
        let reactors = Reactors(chemistry, threads);
        let (graph, keys) = (Graph::default(), Jagged::default());
        let mut explorer = Explorer {
            chemistry,
            graph,
            stop: None,
            keys,
            shortcuts: Shortcuts::default(),
            gauge: budget.clone(),
            reactors,
        };
        budget.begin(format!("{}: exploring", chemistry.instance.label()), "configurations", None);
        match Visited::new() {
            Err(limit) => explorer.stop = Some(Stop::Limit(limit)),
            Ok(mut visited) => {
                explorer.stop = match explorer.seed(&mut visited, budget)? {
                    Err(limit) => Some(Stop::Limit(limit)),
                    Ok(()) => explorer.search(&mut visited, budget, observer)?,
                };
                explorer.keys = visited.into_keys();
            }
        }
        Ok(explorer)
    }

    fn seed(&mut self, visited: &mut Visited, budget: &Budget) -> Result<Result<(), Limit>> {
        let mut starts = self.chemistry.instance.starts()?.peekable();
        let (mut candidates, mut placed) = (Candidates::default(), [Placed::default()]);
        while starts.peek().is_some() {
            candidates.clear();
            for start in starts.by_ref().take(MOST_IN_BATCH) {
                let hash = self.reactors.own().write_start(&start, &mut candidates.bytes)?;
                candidates.finish(hash);
            }
            let inserted = self.insert(visited, &[&candidates], &[], &mut placed, budget, 0);
            self.graph.starts = self.graph.found;
            if let Err(limit) = inserted.and_then(|()| self.within(budget)).and(budget.poll()) {
                return Ok(Err(limit));
            }
        }
        Ok(Ok(()))
    }

    fn within(&self, budget: &Budget) -> Result<(), Limit> {
        let over = budget.max_configurations.is_some_and(|most| self.graph.found as u64 > most);
        if over { Err(Limit::MaxConfigurations) } else { Ok(()) }
    }

    /// `ends` divides each list into the edges of the configurations that it comes from.
    fn insert(
        &mut self,
        visited: &mut Visited,
        lists: &[&Candidates],
        ends: &[&[u32]],
        placed: &mut [Placed],
        budget: &Budget,
        other_bytes: u64,
    ) -> Result<(), Limit> {
        if self.chemistry.is_full() {
            return Err(Limit::Capacity);
        }
        let candidates = lists.iter().map(|list| list.len()).sum();
        let keys: usize = lists.iter().map(|list| list.bytes.len()).sum();
        let held = self.graph.bytes() + self.chemistry.bytes() + visited.bytes() + other_bytes;
        budget.afford(held + 3 * keys as u64 + visited.bytes_to_grow(candidates))?;
        let edges = &mut self.graph.edges;
        visited.insert(lists, placed, |placed| {
            placed.iter().zip(ends).for_each(|(placed, ends)| edges.extend(&placed.ids, ends));
        })?;
        budget.advance((visited.keys.len() - self.graph.found) as u64);
        self.graph.found = visited.keys.len();
        Ok(())
    }

    fn search<O: Observer<S>>(
        &mut self,
        visited: &mut Visited,
        budget: &Budget,
        observer: &mut O,
    ) -> Result<Option<Stop>> {
        let (mut shares, mut placed) = (Vec::<Share<O::Notes>>::new(), Vec::new());
        let (threads, mut degree, mut size) = (rayon::current_num_threads(), 1, 1);
        while self.graph.expanded() < self.graph.found {
            let Graph { found, .. } = self.graph;
            let first = self.graph.expanded();
            let room = budget.max_configurations.map_or(u64::MAX, |most| most - found as u64);
            let edges = room.min(BATCH_EDGES as u64) as usize;
            size = (edges / degree).clamp(1, MOST_IN_BATCH.min(8 * size)).min(found - first);
            let count =
                if threads == 1 { 1 } else { (size / LEAST_IN_SHARE).clamp(1, 4 * threads) };
            shares.resize_with(shares.len().max(count), Share::default);
            placed.resize_with(shares.len(), Placed::default);
            let (shares, placed) = (&mut shares[..count], &mut placed[..count]);

            let border = |share: usize| first + size * share / count;
            for_each(shares, |index, share| {
                let ids = border(index)..border(index + 1);
                share.trouble =
                    self.expand(&visited.keys, ids, budget, observer, share).transpose();
            });
            if let Some(trouble) = shares.iter_mut().find_map(|share| share.trouble.take()) {
                return trouble.map(Some);
            }

            let lists: smallvec::SmallVec<[_; 8]> = shares.iter().map(|s| &s.successors).collect();
            degree = lists.iter().map(|list| list.len()).sum::<usize>() / size + 1;
            let ends: smallvec::SmallVec<[_; 8]> = shares.iter().map(|s| &s.ends[..]).collect();
            let observed = observer.bytes(&self.graph);
            if let Err(limit) = self.insert(visited, &lists, &ends, placed, budget, observed) {
                return Ok(Some(Stop::Limit(limit)));
            }
            drop((lists, ends));
            let mut enough = false;
            for share in shares {
                enough |= observer.absorb(std::mem::take(&mut share.notes)).is_break();
            }
            if let Err(limit) = self.within(budget) {
                return Ok(Some(Stop::Limit(limit)));
            } else if enough && self.graph.expanded() < self.graph.found {
                return Ok(Some(Stop::Enough));
            }
        }
        Ok(None)
    }

    fn expand<O: Observer<S>>(
        &self,
        keys: &Jagged<u8>,
        ids: Range<usize>,
        budget: &Budget,
        observer: &O,
        share: &mut Share<O::Notes>,
    ) -> Result<Option<Stop>> {
        let (reactor, successors) = (&mut *self.reactors.own(), &mut share.successors);
        successors.clear();
        share.ends.clear();
        for id in ids {
            if id % 32 == 0 || reactor.transitions() > 32 {
                let held = budget.afford(self.chemistry.bytes() + successors.bytes.len() as u64);
                if let Err(limit) = budget.poll().and(held) {
                    return Ok(Some(Stop::Limit(limit)));
                }
            }
            match reactor.load(keys.row(id)) {
                Ok(()) => {}
                Err(Fault::Error(error)) => return Err(error),
                Err(Fault::Range { rule, why }) => {
                    return Ok(Some(Stop::OutOfRange { at: id as Id, rule, why }));
                }
            }
            if observer.visit(id as Id, reactor, &mut share.notes)? {
                for transition in 0..reactor.transitions() {
                    if successors.bytes.len() > MOST_SHARE_BYTES {
                        return Ok(Some(Stop::Limit(Limit::Capacity)));
                    }
                    let hash = reactor.write_successor(transition, &mut successors.bytes);
                    successors.finish(hash);
                }
            }
            share.ends.push(successors.len() as u32);
        }
        Ok(None)
    }
}

impl<'a> Explorer<'a> {
    /// Runs `work` on this thread's reactor, which it may load with any expanded configuration.
    pub(super) fn with_reactor<T>(&self, work: impl FnOnce(&mut Reactor<'a>) -> T) -> T {
        work(&mut self.reactors.own())
    }

    pub(super) fn reload(&self, reactor: &mut Reactor<'a>, id: Id) {
        reactor.load(self.keys.row(id as usize)).expect("it was expanded without a fault before");
    }

    pub fn coverage(&self) -> Coverage {
        let mut all = Coverage::default();
        for reactor in self.reactors.1.iter().filter_map(OnceLock::get) {
            all.merge(reactor.lock().expect("no thread has panicked").coverage.clone());
        }
        all
    }
}

/// Every reachable state, and every interaction that has an effect in some configuration.
/// They are complete only if nothing stopped the search.
pub fn reachable(instance: &Instance, budget: &Budget) -> Result<(Coverage, Option<Stop>)> {
    struct Nobody;
    impl Observer<Reactor<'_>> for Nobody {
        type Notes = ();

        fn visit(&self, _: Id, _: &mut Reactor<'_>, (): &mut ()) -> Result<bool> {
            Ok(true)
        }

        fn absorb(&mut self, (): ()) -> ControlFlow<()> {
            ControlFlow::Continue(())
        }

        fn bytes(&self, _: &Graph) -> u64 {
            0
        }
    }
    let chemistry = Chemistry::new(instance, Options { records: true, ..Options::default() });
    let explorer = Explorer::run(&chemistry, budget, &mut Nobody)?;
    Ok((explorer.coverage(), explorer.stop))
}
