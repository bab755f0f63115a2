//! A configuration as counters, and what is true of the counters of any configuration.

use std::collections::BTreeMap;

use super::class::Open;
use super::{End, Flow, Net};
use crate::prove::smt::{Sort, Term};
use crate::prove::symbolic::Scope;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Counter {
    /// The nodes of a kind.
    Nodes(usize),
    /// The sum of one open number over the nodes of a kind.
    Sum(usize, usize),
    Bonds,
    /// On a grid, the components of two or more nodes.
    Built,
}

pub struct Census<'a> {
    pub net: &'a Net<'a>,
    /// Such as `now`. It keeps the variables of two censuses apart.
    time: &'static str,
    counters: BTreeMap<Counter, Term>,
}

const NEXT: &str = "next";

impl<'a> Net<'a> {
    pub fn counters(&self) -> Vec<Counter> {
        let of_kind = |kind| {
            let sums = (0..self.class(kind).open.len()).map(move |at| Counter::Sum(kind, at));
            [Counter::Nodes(kind)].into_iter().chain(sums)
        };
        let bonds = self.model().has_bonds().then_some(Counter::Bonds);
        let built = self.model().is_grid().then_some(Counter::Built);
        (0..self.kinds.len()).flat_map(of_kind).chain(bonds).chain(built).collect()
    }

    /// A census whose counters are variables.
    pub fn census(&'a self, time: &'static str) -> Census<'a> {
        let variable = |counter| {
            let name = match counter {
                Counter::Nodes(kind) => format!("{kind} {}", self.name(kind)),
                Counter::Sum(kind, at) => {
                    format!("{kind}.{at} sum of {}", self.class(kind).open[at].field)
                }
                Counter::Bonds => "bonds".to_owned(),
                Counter::Built => "built".to_owned(),
            };
            (counter, Term::var(format!("{time}.{}", Scope::printable(&name)), Sort::Int))
        };
        Census { net: self, time, counters: self.counters().into_iter().map(variable).collect() }
    }

    pub fn initial(&'a self) -> Census<'a> {
        Census { net: self, time: "start", counters: self.start.counters.clone() }
    }
}

impl<'a> Census<'a> {
    pub fn get(&self, counter: Counter) -> Term {
        self.counters.get(&counter).cloned().unwrap_or(Term::int(0))
    }

    pub fn count(&self, kind: usize) -> Term {
        self.get(Counter::Nodes(kind))
    }

    /// The nodes of the kinds that pass a test.
    pub fn total(&self, test: impl Fn(usize) -> bool) -> Term {
        Term::sum((0..self.net.kinds.len()).filter(|&kind| test(kind)).map(|kind| self.count(kind)))
    }

    /// The census after a step by a flow. Its other variables are not those of this one.
    pub fn after(&self, flow: &Flow) -> Census<'a> {
        let mut counters = self.counters.clone();
        counters.extend(flow.changes.iter().map(|(&at, change)| (at, &self.get(at) + change)));
        Census { net: self.net, time: NEXT, counters }
    }

    /// Whether it comes from [`Census::after`]. There is one for each flow, so its facts stay short.
    pub(super) fn is_next(&self) -> bool {
        self.time == NEXT
    }

    /// A variable that belongs to this census.
    pub fn variable(&self, name: &str, sort: Sort) -> Term {
        Term::var(format!("{}.{name}", self.time), sort)
    }

    /// Whether there are two distinct nodes of these kinds.
    pub fn has_pair(&self, [a, b]: [usize; 2]) -> Term {
        match a == b {
            true => self.count(a).at_least(2),
            false => self.count(a).at_least(1).and(&self.count(b).at_least(1)),
        }
    }

    /// Whether every component is a straight line.
    pub fn is_straight(&self) -> Term {
        self.total(|kind| self.net.is_bent(kind)).is(0)
    }

    /// What follows if distinct nodes of the kind have these open numbers.
    pub(super) fn nodes(&self, kind: usize, nodes: &[&[Term]]) -> Term {
        let of_number = |(at, open): (usize, &Open)| {
            let numbers = || nodes.iter().map(|numbers| numbers[at].clone());
            let rest = &self.get(Counter::Sum(kind, at)) - &Term::sum(numbers());
            let others = &self.count(kind) - &Term::index(nodes.len());
            let in_range = Term::all(numbers().map(|number| number.between(&open.low, &open.high)));
            in_range.and(&sum_of(&rest, &others, &open.low, &open.high))
        };
        Term::all(self.net.class(kind).open.iter().enumerate().map(of_number))
    }

    /// If a node has a bond at this end, one of `partners` is at the other.
    pub(super) fn is_partnered(&self, end: End, partners: impl Iterator<Item = End>) -> Term {
        let some = Term::any(partners.map(|partner| self.has_pair([end.0, partner.0])));
        self.count(end.0).at_least(1).implies(&some)
    }

    /// What is true of every configuration that has only the net's kinds and links.
    pub fn axioms(&self) -> Vec<Term> {
        let (net, mut facts) = (self.net, Vec::new());
        let kinds = 0..net.kinds.len();
        for kind in kinds.clone() {
            let count = self.count(kind);
            facts.push(count.at_least(0));
            for (at, open) in net.class(kind).open.iter().enumerate() {
                let sum = self.get(Counter::Sum(kind, at));
                facts.push(sum_of(&sum, &count, &open.low, &open.high));
            }
            facts.extend(
                net.ends(kind).into_iter().map(|end| self.is_partnered(end, net.partners(end))),
            );
        }
        facts.push(self.total(|_| true).equals(&net.scope.n));

        let (bonds, built) = (self.get(Counter::Bonds), self.get(Counter::Built));
        let ends = Term::weighted(kinds.map(|kind| (net.degree(kind).0.into(), self.count(kind))));
        let (twice, uncounted) = (&bonds + &bonds, self.total(|kind| net.degree(kind).1));
        facts.extend([ends.at_most(&twice), uncounted.is(0).implies(&ends.equals(&twice))]);
        if net.model().is_grid() {
            let bonded = self.total(|kind| !net.is_lone(kind));
            facts.push((&built + &built).between(&Term::int(0), &bonded));
            facts.push(bonded.at_least(1).implies(&built.at_least(1)));
            facts.push(bonded.at_most(&(&bonds + &built)));
        }
        facts
    }
}

/// The linear part of "`sum` is a sum of `count` numbers from `low` to `high`".
fn sum_of(sum: &Term, count: &Term, low: &Term, high: &Term) -> Term {
    let few = [count.is(0).implies(&sum.is(0)), count.is(1).implies(&sum.between(low, high))];
    let above = low.as_int().map(|_| (low * count).at_most(sum));
    let below = high.as_int().map(|_| sum.at_most(&(high * count)));
    Term::all(few.into_iter().chain(above).chain(below))
}
