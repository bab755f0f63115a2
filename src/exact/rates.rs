//! Millions of exact rates, in four bytes each.

use hashbrown::HashMap;

use super::number::{Number, Rounded};
use crate::solution::Rate;

/// Most rates are small whole numbers, which are their own code. The rest are kept once each.
#[derive(Default)]
pub struct Rates {
    codes: Vec<u32>,
    others: Vec<Rate>,
    places: HashMap<(u128, u64, u64), u32>,
}

/// Marks a code as a place in `others`.
const OTHER: u32 = 1 << 31;

impl Rates {
    #[inline]
    pub fn push(&mut self, rate: Rate) {
        let whole = u32::try_from(rate.ways).ok().filter(|_| rate.denom == 1);
        let whole = whole.and_then(|ways| ways.checked_mul(rate.numer.try_into().ok()?));
        let code = whole.filter(|&whole| whole < OTHER).unwrap_or_else(|| self.place(rate));
        self.codes.push(code);
    }

    fn place(&mut self, rate: Rate) -> u32 {
        *self.places.entry((rate.ways, rate.numer, rate.denom)).or_insert_with(|| {
            self.others.push(rate);
            OTHER | (self.others.len() - 1) as u32
        })
    }

    pub fn append(&mut self, more: &Rates) {
        let codes: Vec<u32> = more.others.iter().map(|&rate| self.place(rate)).collect();
        let recode = |&code: &u32| code.checked_sub(OTHER).map_or(code, |at| codes[at as usize]);
        self.codes.extend(more.codes.iter().map(recode));
    }

    /// Whether the codes have run out. Nothing that was added since may be used.
    pub fn is_full(&self) -> bool {
        self.others.len() > OTHER as usize
    }

    #[inline]
    pub fn get<N: Number>(&self, at: usize) -> Rounded<N> {
        match self.codes[at] {
            whole @ ..OTHER => Rounded::exactly(N::whole(whole)),
            code => Rounded::of(self.others[(code - OTHER) as usize]),
        }
    }

    pub fn bytes(&self) -> u64 {
        let lists = size_of_val(&self.codes[..]) + size_of_val(&self.others[..]);
        (lists + self.places.allocation_size()) as u64
    }
}
