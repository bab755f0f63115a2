//! The set of configurations found, which takes new ones a batch at a time on all threads.
//!
//! A slot holds half of a key's hash and a number. A number below the count of configurations is an
//! id. During a batch, a higher one stands for a candidate, and equal candidates race to leave the
//! lowest. The earliest candidate therefore wins whichever thread is first, and ids are given in
//! the order of the winners. Keys are always compared in full.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use super::Id;
use super::jagged::Jagged;
use super::pages::Pages;
use crate::budget::Limit;

/// Keys that may or may not be new, in the order in which they were made.
#[derive(Default)]
pub struct Candidates {
    pub bytes: Vec<u8>,
    ends: Vec<u32>,
    tags: Vec<u32>,
}

/// What became of one list of candidates.
#[derive(Default)]
pub struct Placed {
    /// For each candidate: its number after `claim`, and its id after `number`.
    pub ids: Vec<Id>,
    /// The candidates that held a slot at some time, each with that slot.
    claims: Vec<(u32, u32)>,
    fresh: Candidates,
}

pub struct Visited {
    pub keys: Jagged<u8>,
    slots: Pages,
    /// For each list of the batch and each candidate that lost its slot or won it: see `settle`.
    fates: Vec<Vec<u32>>,
}

const EMPTY: u64 = 0;
/// How many candidates ahead the table is prefetched.
const AHEAD: usize = 16;

fn slot_word(tag: u32, number: u32) -> u64 {
    u64::from(tag) << 32 | u64::from(number + 1)
}

fn number_in(word: u64) -> u32 {
    word as u32 - 1
}

/// The first slot to try. It rises with the tag, so growing the table goes through it in order.
#[inline]
fn home(tag: u32, slots: usize) -> usize {
    ((u64::from(tag) * slots as u64) >> 32) as usize
}

impl Candidates {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn clear(&mut self) {
        self.bytes.clear();
        self.ends.clear();
        self.tags.clear();
    }

    /// Makes a candidate of the bytes appended since the last one.
    #[inline]
    pub fn finish(&mut self, hash: u64) {
        self.ends.push(self.bytes.len() as u32);
        // A key's hash is a sum, which needs stirring before its bits can pick a slot.
        self.tags.push(((hash ^ hash >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32);
    }

    #[inline]
    fn key(&self, at: usize) -> &[u8] {
        let start = if at == 0 { 0 } else { self.ends[at - 1] };
        &self.bytes[start as usize..self.ends[at] as usize]
    }
}

/// The lists of one batch, with the number of the first candidate of each.
struct Batch<'b> {
    lists: &'b [&'b Candidates],
    firsts: Vec<u32>,
}

impl Batch<'_> {
    /// The list of a candidate, and its place there. `near` is the likeliest list.
    #[inline]
    fn locate(&self, number: u32, near: usize) -> (usize, usize) {
        let at = number.wrapping_sub(self.firsts[near]) as usize;
        if at < self.lists[near].len() {
            return (near, at);
        }
        let list = self.firsts.partition_point(|&first| first <= number) - 1;
        (list, (number - self.firsts[list]) as usize)
    }
}

/// Runs `each` on every item with its index, on this thread if there is only one.
pub fn for_each<T: Send>(items: &mut [T], each: impl Fn(usize, &mut T) + Sync) {
    match items {
        [only] => each(0, only),
        _ => items.par_iter_mut().enumerate().for_each(|(index, item)| each(index, item)),
    }
}

impl Visited {
    pub fn new() -> Result<Visited, Limit> {
        Ok(Visited { keys: Jagged::default(), slots: Pages::zeroed(1 << 10)?, fates: Vec::new() })
    }

    pub fn bytes(&self) -> u64 {
        self.keys.bytes() + 8 * self.slots.len() as u64
    }

    /// Frees the table, after which nothing more can be inserted.
    pub fn into_keys(self) -> Jagged<u8> {
        self.keys
    }

    fn slots_for(&self, candidates: usize) -> usize {
        ((self.keys.len() + candidates) * 4 / 3).next_power_of_two().max(self.slots.len())
    }

    /// The memory that inserting so many candidates may take, beyond that of their keys.
    pub fn bytes_to_grow(&self, candidates: usize) -> u64 {
        let slots = self.slots_for(candidates);
        if slots > self.slots.len() { 8 * slots as u64 } else { 0 }
    }

    fn make_room(&mut self, candidates: usize) -> Result<(), Limit> {
        let size = self.slots_for(candidates);
        if size as u64 > 1 << 32 {
            return Err(Limit::Capacity);
        }
        if size > self.slots.len() {
            let grown = Pages::zeroed(size)?;
            self.slots.par_chunks(1 << 16).for_each(|words| {
                for word in words.iter().map(|word| word.load(Relaxed)).filter(|&w| w != EMPTY) {
                    let mut slot = home((word >> 32) as u32, size);
                    while grown[slot].compare_exchange(EMPTY, word, Relaxed, Relaxed).is_err() {
                        slot = (slot + 1) & (size - 1);
                    }
                }
            });
            self.slots = grown;
        }
        Ok(())
    }

    /// Finds or gives the id of every candidate. `placed` has an entry for each list.
    /// `meanwhile` gets the ids while the new keys are stored, since both wait on fresh pages.
    pub fn insert(
        &mut self,
        lists: &[&Candidates],
        placed: &mut [Placed],
        meanwhile: impl FnOnce(&[Placed]) + Send,
    ) -> Result<(), Limit> {
        self.make_room(lists.iter().map(|list| list.len()).sum())?;
        let known = self.keys.len() as u32;
        let batch = Batch { lists, firsts: running_sums(known, lists.iter().map(|l| l.len())) };
        for_each(placed, |list, placed| self.claim(&batch, list, placed));

        let mut fates = std::mem::take(&mut self.fates);
        fates.resize_with(fates.len().max(lists.len()), Vec::new);
        let mut pairs: smallvec::SmallVec<[_; 1]> = placed.iter_mut().zip(&mut fates).collect();
        for_each(&mut pairs, |list, (placed, fates)| self.settle(&batch, list, placed, fates));
        drop(pairs);

        let first_ids = running_sums(known, placed.iter().map(|placed| placed.fresh.len()));
        for_each(placed, |list, placed| {
            for (rank, &(_, slot)) in placed.claims.iter().enumerate() {
                self.fetch_claim(&placed.claims, rank + AHEAD);
                let (tag, id) = (placed.fresh.tags[rank], first_ids[list] + rank as u32);
                self.slots[slot as usize].store(slot_word(tag, id), Relaxed);
            }
            for number in placed.ids.iter_mut().filter(|number| **number >= known) {
                let (mut list, mut at) = batch.locate(*number, list);
                if fates[list][at] & LOST != 0 {
                    (list, at) = batch.locate(known + (fates[list][at] & !LOST), list);
                }
                *number = first_ids[list] + fates[list][at];
            }
        });
        self.fates = fates;
        let mut store =
            || placed.iter().for_each(|p| self.keys.extend(&p.fresh.bytes, &p.fresh.ends));
        if placed.len() == 1 {
            store();
            meanwhile(placed);
        } else {
            rayon::join(store, || meanwhile(placed));
        }
        Ok(())
    }

    /// Gives each candidate the number of an equal key, or its own if it is the lowest so far.
    fn claim(&self, batch: &Batch<'_>, list: usize, placed: &mut Placed) {
        let (candidates, slots): (_, &[AtomicU64]) = (batch.lists[list], &self.slots);
        let known = self.keys.len() as u32;
        placed.ids.clear();
        placed.claims.clear();
        let fetch = |&tag: &u32| Pages::prefetch(&slots[home(tag, slots.len())]);
        candidates.tags.iter().take(AHEAD).for_each(fetch);
        for (at, &tag) in candidates.tags.iter().enumerate() {
            candidates.tags.get(at + AHEAD).map(fetch);
            let (key, own) = (candidates.key(at), batch.firsts[list] + at as u32);
            let mut slot = home(tag, slots.len());
            let number = loop {
                let word = slots[slot].load(Relaxed);
                if word != EMPTY {
                    let other = number_in(word);
                    let same = (word >> 32) as u32 == tag
                        && key
                            == match other < known {
                                true => self.keys.row(other as usize),
                                false => {
                                    let (list, at) = batch.locate(other, list);
                                    batch.lists[list].key(at)
                                }
                            };
                    if !same {
                        slot = (slot + 1) & (slots.len() - 1);
                        continue;
                    } else if other < own {
                        break other;
                    }
                }
                if slots[slot].compare_exchange(word, slot_word(tag, own), Relaxed, Relaxed).is_ok()
                {
                    placed.claims.push((at as u32, slot as u32));
                    break own;
                }
            };
            placed.ids.push(number);
        }
    }

    /// Keeps the claims that still stand. The fate of a winner is its rank among the winners of its
    /// list, and that of a loser is [`LOST`] with the winner's place in the batch.
    fn settle(&self, batch: &Batch<'_>, list: usize, placed: &mut Placed, fates: &mut Vec<u32>) {
        let (candidates, fresh) = (batch.lists[list], &mut placed.fresh);
        fresh.clear();
        fates.resize(fates.len().max(candidates.len()), 0);
        let claims = &mut placed.claims;
        for claim in 0..claims.len() {
            self.fetch_claim(claims, claim + AHEAD);
            let (at, slot) = claims[claim];
            let winner = number_in(self.slots[slot as usize].load(Relaxed));
            let won = winner == batch.firsts[list] + at;
            fates[at as usize] =
                if won { fresh.len() as u32 } else { LOST | (winner - batch.firsts[0]) };
            if won {
                claims[fresh.len()] = (at, slot);
                fresh.bytes.extend_from_slice(candidates.key(at as usize));
                fresh.ends.push(fresh.bytes.len() as u32);
                fresh.tags.push(candidates.tags[at as usize]);
            }
        }
        claims.truncate(fresh.len());
    }

    #[inline]
    fn fetch_claim(&self, claims: &[(u32, u32)], claim: usize) {
        if let Some(&(_, slot)) = claims.get(claim) {
            Pages::prefetch(&self.slots[slot as usize]);
        }
    }
}

/// A batch has far fewer than 2^31 candidates, which leaves this bit free.
const LOST: u32 = 1 << 31;

/// For each count, `first` plus the counts before it.
fn running_sums(first: u32, counts: impl Iterator<Item = usize>) -> Vec<u32> {
    counts.scan(first, |sum, count| Some(std::mem::replace(sum, *sum + count as u32))).collect()
}
