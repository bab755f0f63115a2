//! The census of a run, and the running totals of its terms.

use std::cell::Cell;

use super::terms::{BONDS, COLOURS, Inputs, OUTPUT, STATES, Tally, Terms, tally_bit};
use crate::ir::{Fold, Part, Value, View};
use crate::simulate::rules::Rules;
use crate::solution::StateId;

/// What one node adds to a tally. For `exists` it is 1 if the body is true, and for `all` if not.
#[derive(Clone, Copy, PartialEq)]
pub enum Share {
    Adds(i64),
    /// The node is outside the range of a maximum or a minimum.
    Nothing,
    Fails,
}

#[derive(Clone, Copy, Default)]
struct Total {
    sum: i128,
    /// The nodes on which the term fails.
    failing: i128,
}

#[derive(Clone, Copy, Default)]
struct Class {
    nodes: u64,
    /// Its place among the live states, while it has nodes.
    place: usize,
}

/// It outlasts a run, so that each state's shares are worked out once.
pub struct Tallies<'a> {
    pub terms: &'a Terms<'a>,
    /// By state.
    classes: Vec<Class>,
    /// By state, and then by tally.
    shares: Vec<Share>,
    live: Vec<StateId>,
    totals: Vec<Total>,
    /// The totals as they were before the step.
    earlier: Vec<i128>,
    /// The value of each `output is`, if it is known.
    pub(super) likenesses: Vec<Cell<Option<bool>>>,
    changed: Inputs,
}

impl<'a> Tallies<'a> {
    pub fn new(terms: &'a Terms<'a>) -> Tallies<'a> {
        Tallies {
            terms,
            classes: Vec::new(),
            shares: Vec::new(),
            live: Vec::new(),
            totals: vec![Total::default(); terms.tallies.len()],
            earlier: vec![0; terms.tallies.len()],
            likenesses: vec![Cell::new(None); terms.likenesses.len()],
            changed: Inputs::MAX,
        }
    }

    /// Forgets every node.
    pub fn clear(&mut self) {
        self.live.drain(..).for_each(|state| self.classes[state.0 as usize].nodes = 0);
        self.totals.fill(Total::default());
        self.changed = Inputs::MAX;
    }

    pub fn census(&self) -> impl Iterator<Item = (StateId, u64)> {
        self.live.iter().map(|&state| (state, self.classes[state.0 as usize].nodes))
    }

    /// Works out the shares of the states that the table has met since the last call.
    #[inline]
    pub fn catch_up(&mut self, rules: &Rules) {
        for state in &rules.states()[self.classes.len()..] {
            self.classes.push(Class::default());
            let shares =
                self.terms.tallies.iter().map(|tally| share(self.terms, tally, &state.value));
            self.shares.extend(shares);
        }
    }

    #[inline]
    pub(super) fn share(&self, state: StateId, tally: usize) -> Share {
        self.shares[state.0 as usize * self.totals.len() + tally]
    }

    /// Counts nodes in, or with a negative number out, which have this state and so many bonds.
    #[inline]
    pub fn count(&mut self, state: StateId, degree: u64, nodes: i64) {
        let class = &mut self.classes[state.0 as usize];
        if class.nodes == 0 {
            class.place = self.live.len();
            self.live.push(state);
        }
        class.nodes = class.nodes.strict_add_signed(nodes);
        if let Class { nodes: 0, place } = *class {
            self.live.swap_remove(place);
            if let Some(moved) = self.live.get(place) {
                self.classes[moved.0 as usize].place = place;
            }
        }
        for (at, tally) in self.terms.tallies.iter().enumerate() {
            match self.share(state, at) {
                Share::Nothing => {}
                _ if tally.degree.is_some_and(|wanted| wanted != degree) => {}
                Share::Adds(share) if tally.range.is_none() => {
                    self.totals[at].sum += i128::from(share) * i128::from(nodes);
                }
                Share::Adds(_) => self.changed |= tally_bit(at),
                Share::Fails => {
                    self.totals[at].failing += i128::from(nodes);
                    self.changed |= tally_bit(at);
                }
            }
        }
    }

    /// Notes what else a step has changed.
    #[inline]
    pub fn note(&mut self, bonds: bool, output: bool, colours: bool) {
        let flag = |is, input| if is { input } else { 0 };
        self.changed |= STATES | flag(bonds, BONDS) | flag(output, OUTPUT) | flag(colours, COLOURS);
    }

    /// What has changed since the last call. It must be called before the next evaluation.
    #[inline]
    pub fn changes(&mut self) -> Inputs {
        for (at, (total, earlier)) in self.totals.iter().zip(&mut self.earlier).enumerate() {
            if std::mem::replace(earlier, total.sum) != total.sum {
                self.changed |= tally_bit(at);
            }
        }
        for (likeness, known) in self.terms.likenesses.iter().zip(&self.likenesses) {
            if likeness.inputs & self.changed != 0 {
                known.set(None);
            }
        }
        std::mem::take(&mut self.changed)
    }

    /// The sum of the shares, unless the term fails.
    #[inline]
    pub(super) fn sum(&self, tally: usize) -> Option<i64> {
        let Total { sum, failing } = self.totals[tally];
        i64::try_from(sum).ok().filter(|_| failing == 0)
    }

    #[inline]
    pub(super) fn value(&self, tally: usize) -> Option<Value> {
        let sum = self.sum(tally)?;
        let shares = self.live.iter().filter_map(|&state| match self.share(state, tally) {
            Share::Adds(share) => Some(share),
            _ => None,
        });
        Some(match self.terms.tallies[tally].fold {
            Fold::Sum => Value::Int(sum),
            Fold::Exists => Value::Bool(sum > 0),
            Fold::All => Value::Bool(sum == 0),
            Fold::Max => Value::Int(shares.max().unwrap_or(0)),
            Fold::Min => Value::Int(shares.min().unwrap_or(0)),
        })
    }
}

fn share(terms: &Terms<'_>, tally: &Tally<'_>, state: &Value) -> Share {
    let (instance, node) = (terms.instance, OneNode { state, degree: tally.degree.unwrap_or(0) });
    let number = |term| instance.number(term, terms.span, &node);
    let share = match tally.fold {
        _ if tally.range.as_ref().is_some_and(|range| number(range) == Ok(0)) => {
            return Share::Nothing;
        }
        Fold::Sum | Fold::Max | Fold::Min => number(tally.term),
        fold => (instance.holds(tally.term, terms.span, &node))
            .map(|truth| i64::from(truth == (fold == Fold::Exists))),
    };
    share.map_or(Share::Fails, Share::Adds)
}

/// A single node, for a term that reads only states and degrees.
struct OneNode<'v> {
    state: &'v Value,
    degree: u64,
}

impl View for OneNode<'_> {
    fn census(&self, each: &mut dyn FnMut(&Value, u64)) {
        each(self.state, 1);
    }

    fn degrees(&self, each: &mut dyn FnMut(&Value, u64, u64)) {
        each(self.state, self.degree, 1);
    }

    fn output(&self, _: &mut dyn FnMut(&Part<'_>, u64)) {
        unreachable!("a tally does not read the output")
    }

    fn components(&self) -> u64 {
        unreachable!("a tally does not read components")
    }

    fn largest(&self) -> u64 {
        unreachable!("a tally does not read components")
    }

    fn bonds(&self) -> u64 {
        unreachable!("a tally does not count bonds")
    }

    fn silent(&self) -> bool {
        unreachable!("a tally does not read silence")
    }
}
