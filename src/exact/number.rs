//! The arithmetic that the solvers are generic over, and the count of its roundings.
//!
//! One *rounding* is a factor between 1 - u and 1 / (1 - u), where u is 2^-53. A sum of numbers
//! that are not negative has one rounding more than its worst term, and a product or a quotient
//! has one more than its operands have together (Higham, Accuracy and Stability of Numerical
//! Algorithms, chapter 3).

use dashu::base::BitTest;
use dashu::integer::UBig;
use dashu::rational::RBig;

use crate::budget::{Budget, Limit};
use crate::solution::Rate;

/// A number that is not negative. The default is zero.
pub trait Number: Clone + Default {
    /// Whether the operations make no error.
    const EXACT: bool;

    fn whole(number: u32) -> Self;
    /// It has at most [`RATE_ROUNDINGS`] roundings.
    fn of(rate: Rate) -> Self;
    fn is_zero(&self) -> bool;
    fn add(&mut self, other: &Self);
    fn times(&self, other: &Self) -> Self;
    fn over(&self, other: &Self) -> Self;
    fn fraction(&self) -> RBig;
    /// The memory that it owns.
    fn heap_bytes(&self) -> u64;
}

/// Three conversions, a product and a quotient.
pub const RATE_ROUNDINGS: u64 = 5;

impl Number for RBig {
    const EXACT: bool = true;

    fn whole(number: u32) -> RBig {
        number.into()
    }

    fn of(rate: Rate) -> RBig {
        RBig::from_parts((UBig::from(rate.ways) * rate.numer).into(), rate.denom.into())
    }

    fn is_zero(&self) -> bool {
        RBig::is_zero(self)
    }

    fn add(&mut self, other: &RBig) {
        *self += other;
    }

    fn times(&self, other: &RBig) -> RBig {
        self * other
    }

    fn over(&self, other: &RBig) -> RBig {
        self / other
    }

    fn fraction(&self) -> RBig {
        self.clone()
    }

    fn heap_bytes(&self) -> u64 {
        (self.numerator().bit_len() + self.denominator().bit_len()) as u64 / 8
    }
}

/// A number, and how many roundings lie between it and the truth.
#[derive(Clone, Debug, Default)]
pub struct Rounded<N> {
    pub value: N,
    pub roundings: u64,
}

impl<N: Number> Rounded<N> {
    pub fn exactly(value: N) -> Rounded<N> {
        Rounded { value, roundings: 0 }
    }

    pub fn of(rate: Rate) -> Rounded<N> {
        Rounded { value: N::of(rate), roundings: RATE_ROUNDINGS }
    }

    #[inline]
    pub fn add(&mut self, other: &Rounded<N>) {
        self.roundings = self.roundings.max(other.roundings) + u64::from(!self.value.is_zero());
        self.value.add(&other.value);
    }

    #[inline]
    pub fn times(&self, other: &Rounded<N>) -> Rounded<N> {
        let roundings = self.roundings + other.roundings + 1;
        Rounded { value: self.value.times(&other.value), roundings }
    }

    #[inline]
    pub fn over(&self, other: &Rounded<N>) -> Rounded<N> {
        let roundings = self.roundings + other.roundings + 1;
        Rounded { value: self.value.over(&other.value), roundings }
    }
}

/// A long sum, taken pairwise so that its roundings grow with the logarithm of its length.
#[derive(Clone, Default)]
pub struct Sum<N> {
    /// One partial sum for each set bit of `terms`, the largest first.
    parts: Vec<Rounded<N>>,
    terms: u64,
}

impl<N: Number> Sum<N> {
    #[inline]
    pub fn add(&mut self, mut term: Rounded<N>) {
        for _ in 0..self.terms.trailing_ones() {
            term.add(&self.parts.pop().expect("there is a part for each set bit"));
        }
        self.parts.push(term);
        self.terms += 1;
    }

    pub fn total(&self) -> Rounded<N> {
        let mut total = Rounded::default();
        self.parts.iter().rev().for_each(|part| total.add(part));
        total
    }
}

/// Keeps a solver within its budget. A copy counts memory that is freed when the copy is dropped.
#[derive(Clone)]
pub struct Meter<'b> {
    budget: &'b Budget,
    bytes: u64,
    /// Operations since the last look at the budget.
    operations: usize,
    /// Configurations that are done, but not yet on the gauge.
    unreported: usize,
}

impl<'b> Meter<'b> {
    pub fn new(budget: &'b Budget, bytes: u64) -> Meter<'b> {
        Meter { budget, bytes, operations: 0, unreported: 0 }
    }

    #[inline]
    pub fn advance(&mut self, configurations: usize) {
        self.unreported += configurations;
        if self.unreported >= 1 << 10 {
            self.budget.advance(std::mem::take(&mut self.unreported) as u64);
        }
    }

    /// Fails if that much more memory is too much.
    pub fn reserve(&mut self, bytes: usize) -> Result<(), Limit> {
        self.bytes += bytes as u64;
        self.budget.afford(self.bytes)
    }

    /// Notes that something which is held has changed its size.
    #[inline]
    pub fn resize(&mut self, before: u64, after: u64) {
        self.bytes = (self.bytes + after).saturating_sub(before);
    }

    /// Counts operations, and now and then looks at the budget. One on fractions can be slow.
    #[inline]
    pub fn spend<N: Number>(&mut self, operations: usize) -> Result<(), Limit> {
        self.operations += operations;
        if N::EXACT || self.operations > 1 << 14 {
            self.operations = 0;
            self.budget.poll()?;
            self.budget.afford(self.bytes)?;
        }
        Ok(())
    }
}
