//! What a search needs of the semantics.

use super::{Chemistry, Reactor};
use crate::error::Result;
use crate::ir::{Fault, Start};

/// Holds one configuration at a time, on one thread. Two configurations are the same exactly if
/// their keys are, and then so are their hashes.
pub trait Stepper<'a>: Send {
    fn new(chemistry: &'a Chemistry<'a>) -> Self;

    /// Appends the key of an initial configuration, and returns its hash.
    fn write_start(&mut self, start: &Start, key: &mut Vec<u8>) -> Result<u64>;

    /// Takes up a configuration and finds its transitions.
    fn load(&mut self, key: &[u8]) -> Result<(), Fault>;

    fn transitions(&self) -> usize;

    /// Appends the key that a transition leads to, and returns its hash.
    fn write_successor(&self, transition: usize, key: &mut Vec<u8>) -> u64;
}

impl<'a> Stepper<'a> for Reactor<'a> {
    fn new(chemistry: &'a Chemistry<'a>) -> Reactor<'a> {
        Reactor::new(chemistry)
    }

    fn write_start(&mut self, start: &Start, key: &mut Vec<u8>) -> Result<u64> {
        Reactor::write_start(self, start, key)
    }

    #[inline]
    fn load(&mut self, key: &[u8]) -> Result<(), Fault> {
        Reactor::load(self, key)
    }

    #[inline]
    fn transitions(&self) -> usize {
        Reactor::transitions(self)
    }

    #[inline]
    fn write_successor(&self, transition: usize, key: &mut Vec<u8>) -> u64 {
        Reactor::write_successor(self, transition, key)
    }
}
