//! A configuration as bytes: for each species in order, its id and then its count.
//!
//! Counts have one width, which is enough for `n`. So a step that only changes counts gives a key
//! that is its parent's with a few bytes changed. The hash of a configuration is the sum of the
//! hashes of its bodies, so a step changes that in constant time too.

use super::bytes::{put, take};
use super::chemistry::Species;

#[derive(Clone, Copy, Debug)]
pub struct Layout {
    /// The bytes in a count.
    width: usize,
}

impl Layout {
    pub fn for_size(n: u64) -> Layout {
        Layout { width: n.ilog2() as usize / 8 + 1 }
    }

    /// Takes one species off the front of a key.
    #[inline]
    pub fn take(self, key: &mut &[u8]) -> (u32, u64) {
        let id = take(key) as u32;
        let (count, rest) = key.split_at(self.width);
        *key = rest;
        match count {
            &[count] => (id, count.into()),
            _ => (id, count.iter().rev().fold(0, |count, &byte| count << 8 | u64::from(byte))),
        }
    }

    #[inline]
    pub fn put(self, key: &mut Vec<u8>, species: Species, count: u64) {
        put(key, species.id.into());
        (0..self.width).for_each(|byte| key.push((count >> (8 * byte)) as u8));
    }

    /// Overwrites the count that ends at `end`.
    #[inline]
    pub fn patch(self, key: &mut [u8], end: usize, count: u64) {
        if self.width == 1 {
            key[end - 1] = count as u8;
        } else {
            for (byte, place) in key[end - self.width..end].iter_mut().enumerate() {
                *place = (count >> (8 * byte)) as u8;
            }
        }
    }
}
