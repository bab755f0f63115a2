//! When a move can happen.
//!
//! Counters do not say where nodes are, so there are two bounds: [`Census::allows`] is true whenever
//! a move can happen, and [`Census::stuck`] is true whenever some moves cannot. The second rests on
//! the lemmas of geometry in `docs/proof-rules.md`.

use hashbrown::{HashMap, HashSet};
use itertools::Itertools;

use super::reaction::locals;
use super::{Census, Counter, End, Joint, Move};
use crate::prove::smt::{Sort, Term};

impl Census<'_> {
    /// The part of [`Census::allows`] that reads no open number.
    pub fn has_nodes_for(&self, step: &Move) -> Term {
        let room = match step.joint {
            Joint::Fuses => self.get(Counter::Built).at_least(2),
            Joint::Cycle => !self.is_straight(),
            _ => Term::bool(true),
        };
        self.has_pair(step.from).and(&room)
    }

    fn locals(&self, step: &Move, side: usize) -> Vec<Term> {
        locals(side, self.net.class(step.from[side]).open.len())
    }

    /// True, for the open numbers of the two nodes, if the move can happen.
    pub fn allows(&self, step: &Move) -> Term {
        let ([a, b], [first, second]) = (step.from, [0, 1].map(|side| self.locals(step, side)));
        let nodes = match a == b {
            true => self.nodes(a, &[&first, &second]),
            false => self.nodes(a, &[&first]).and(&self.nodes(b, &[&second])),
        };
        Term::all([self.has_nodes_for(step), step.reaction.guard.clone(), nodes])
    }

    /// What is true if none of the moves that pass the test can happen.
    pub fn stuck(&self, cannot: impl Fn(&Move) -> bool) -> Vec<Term> {
        let (net, mut facts) = (self.net, Vec::new());
        let mut unstable: HashSet<(End, End)> = HashSet::new();
        for group in net.moves.chunk_by(|a, b| a.group == b.group) {
            let step = &group[0];
            if step.results.is_none() || !group.iter().all(&cannot) {
                continue;
            }
            let [a, b] = [0, 1].map(|side| (step.from[side], step.port(side)));
            if !step.reaction.bond {
                let guard = self.guard_of_witnesses(step, &mut facts);
                facts.push(!Term::all([self.has_pair(step.from), self.can_meet(a, b), guard]));
            } else if step.reaction.guard.is_true() {
                unstable.extend([(a, b), (b, a)]);
            }
        }
        for &end in net.links.keys() {
            let stable = net.partners(end).filter(|&other| !unstable.contains(&(end, other)));
            let stable = stable.collect_vec();
            if stable.len() < net.partners(end).count() {
                facts.push(self.is_partnered(end, stable.into_iter()));
            }
        }
        facts
    }

    /// The move's guard on two particular nodes that can meet. In a population any two can, so all
    /// moves use the same two distinct nodes of each kind. With bonds, each move needs its own.
    fn guard_of_witnesses(&self, step: &Move, facts: &mut Vec<Term>) -> Term {
        let mut witnesses = HashMap::new();
        for (side, kind) in step.from.into_iter().enumerate() {
            let locals = self.locals(step, side);
            let numbers = (0..locals.len()).map(|at| match self.net.model().has_bonds() {
                true => self.net.scope.fresh("witness", Sort::Int),
                false => self.variable(&format!("witness.{kind}.{side}.{at}"), Sort::Int),
            });
            let numbers = numbers.collect_vec();
            facts.push(self.count(kind).at_least(1).implies(&self.nodes(kind, &[&numbers])));
            witnesses.extend(locals.into_iter().zip(numbers));
        }
        step.reaction.guard.replacing(&mut witnesses)
    }

    /// True only if, given two nodes of these kinds, some such two can meet unbonded at these ports.
    fn can_meet(&self, a: End, b: End) -> Term {
        let net = self.net;
        let lone = [a, b].iter().filter(|end| net.is_lone(end.0)).count();
        if !net.model().is_grid() {
            let outnumber = |one: usize, many: usize| match net.degree(one) {
                (degree, false) => self.count(many).at_least(degree + 1 + i64::from(one == many)),
                (_, true) => Term::bool(false),
            };
            let never_bonded = Term::bool(!net.partners(a).contains(&b));
            return Term::any([never_bonded, outnumber(a.0, b.0), outnumber(b.0, a.0)]);
        }
        let is_tip =
            |(kind, port): End| port.is_some_and(|p| net.kinds[kind].bonds == p.opposite().bit());
        match lone {
            2 => Term::bool(true),
            1 => self.is_straight(),
            _ if is_tip(a) && is_tip(b) => {
                self.is_straight().and(&self.total(|kind| kind == a.0 || kind == b.0).at_least(3))
            }
            _ => Term::bool(false),
        }
    }
}
