//! Writing the key that a transition leads to.

use itertools::Itertools;

use super::Reactor;
use super::body::NOBODY;
use super::chemistry::Species;
use super::reactor::{Entry, Transition};

/// What a transition does to any key with the species at hand.
#[derive(Clone, Copy, Debug)]
pub struct Edit {
    /// What it adds to the hash.
    hash: u64,
    /// Where in the key the counts of the products end, and then those of the reactants, with 0 for
    /// one that it does not have. `None` if a product is not in the key.
    ends: Option<[u32; 4]>,
}

impl Edit {
    #[inline]
    pub(super) fn new(entries: &[Entry], reactants: [u32; 2], products: &[Species]) -> Edit {
        let (mut hash, mut ends, mut present) = (0u64, [0; 4], true);
        for (product, end) in products.iter().zip(&mut ends) {
            hash = hash.wrapping_add(product.hash);
            match entries.iter().find(|entry| entry.species.id == product.id) {
                Some(entry) => *end = entry.end,
                None => present = false,
            }
        }
        for (reactant, end) in reactants.into_iter().zip(&mut ends[2..]) {
            if reactant != NOBODY {
                let entry = &entries[reactant as usize];
                (hash, *end) = (hash.wrapping_sub(entry.species.hash), entry.end);
            }
        }
        Edit { hash, ends: present.then_some(ends) }
    }
}

impl Reactor<'_> {
    /// Appends the key that a transition leads to, and returns its hash.
    #[inline]
    pub fn write_successor(&self, transition: usize, key: &mut Vec<u8>) -> u64 {
        let (transition, start) = (&self.transitions[transition], key.len());
        let edited = transition.edit.ends.is_some_and(|ends| {
            key.extend_from_slice(&self.key);
            self.layout.recount(&mut key[start..], ends)
        });
        if !edited {
            key.truncate(start);
            self.write_afresh(transition, key);
        }
        self.hash.wrapping_add(transition.edit.hash)
    }

    fn write_afresh(&self, transition: &Transition, key: &mut Vec<u8>) {
        let products = &self.reactions[transition.reaction as usize].products;
        let mut made = products.iter().copied().dedup_with_count().peekable();
        for (at, entry) in (0..).zip(&self.entries) {
            let used = transition.entries.iter().filter(|&&reactant| reactant == at).count();
            let mut count = entry.count - used as u64;
            while let Some((copies, product)) = made.next_if(|made| made.1 <= entry.species) {
                match product == entry.species {
                    true => count += copies as u64,
                    false => self.layout.put(key, product, copies as u64),
                }
            }
            if count > 0 {
                self.layout.put(key, entry.species, count);
            }
        }
        made.for_each(|(copies, product)| self.layout.put(key, product, copies as u64));
    }
}
