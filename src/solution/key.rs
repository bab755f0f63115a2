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

    /// Adds one to the counts at the first two `ends` and takes one from the other two, skipping an
    /// end of 0. Returns false if a count falls to 0, which no key may hold.
    #[inline]
    pub fn recount(self, key: &mut [u8], ends: [u32; 4]) -> bool {
        let mut positive = true;
        for (role, end) in ends.into_iter().enumerate().filter(|&(_, end)| end != 0) {
            // A count may wrap round on the way, but ends between 0 and n.
            let (step, carries) = if role < 2 { (1, 0) } else { (u8::MAX, u8::MAX) };
            if self.width == 1 {
                let count = &mut key[end as usize - 1];
                *count = count.wrapping_add(step);
                positive &= role < 2 || *count != 0;
                continue;
            }
            let count = &mut key[end as usize - self.width..end as usize];
            for byte in count.iter_mut() {
                *byte = byte.wrapping_add(step);
                if *byte != carries {
                    break;
                }
            }
            positive &= role < 2 || count.iter().any(|&byte| byte != 0);
        }
        positive
    }
}
