//! Formulas over a census.
//!
//! What the counters do not determine is a fresh variable, with facts that its true value meets.

use hashbrown::HashMap;
use itertools::Itertools;

use super::{Census, Counter};
use crate::ir::{Expr, Fold, Model, Observable, Pattern, Shape};
use crate::prove::smt::{Sort, Term};
use crate::prove::symbolic::{Eval, Observer, Supported, Sym, Unsupported};

pub struct Reading {
    pub value: Term,
    /// Where the formula has no value.
    pub fails: Term,
    pub facts: Vec<Term>,
}

impl Reading {
    pub fn holds(&self) -> Term {
        self.value.and(&!&self.fails)
    }
}

impl Census<'_> {
    pub fn read(&self, formula: &Expr) -> Supported<Reading> {
        let mut eval = Eval::observing(self.net.scope, self);
        let value = eval.truth(formula)?;
        Ok(Reading { value, fails: Term::any(eval.failures), facts: eval.facts })
    }

    /// Whether no effective interaction is possible. [`Census::read`] gives the facts about it.
    pub fn silent(&self) -> Term {
        self.variable("silent", Sort::Bool)
    }

    /// A term for each node of a kind, where the node matches. Its open numbers are fresh: they
    /// stand for whichever node decides the fold.
    fn deciding_node(
        &self,
        eval: &mut Eval<'_>,
        kind: usize,
        (fold, states, body): (Fold, &Pattern, &Expr),
    ) -> Supported<Option<(Term, Term, Vec<Term>)>> {
        let (class, scope) = (self.net.class(kind), self.net.scope);
        let numbers =
            class.open.iter().map(|open| scope.fresh(&open.field, Sort::Int)).collect_vec();
        let (state, some) = (class.state(&numbers), self.count(kind).at_least(1));
        if !states.may_be(class.variant()) {
            return Ok(None);
        }
        eval.facts.push(some.implies(&self.nodes(kind, &[&numbers])));
        let found = eval.under(&some, |eval| {
            let fits = eval.matches(states, &state)?;
            Ok(eval.under(&fits, |eval| eval.term_of(fold, body))?.map(|term| (fits, term)))
        })?;
        Ok(found.flatten().map(|(fits, term)| (fits, term, numbers)))
    }

    /// The sum of `each` over the nodes of a kind, where `numbers` are one node's open numbers.
    fn sum_over(&self, eval: &mut Eval<'_>, kind: usize, each: &Term, numbers: &[Term]) -> Term {
        let count = self.count(kind);
        let (constant, parts) = each.linear();
        if numbers.is_empty() {
            return match each.applies("ite") {
                Some([test, then, otherwise]) => test.ite(&(then * &count), &(otherwise * &count)),
                _ => each * &count,
            };
        }
        if parts.iter().all(|(_, atom)| numbers.contains(atom)) {
            let sums = (0..).map(|at| self.get(Counter::Sum(kind, at)));
            let mut sums: HashMap<Term, Term> = numbers.iter().cloned().zip(sums).collect();
            let parts = parts.into_iter().map(|(factor, atom)| (factor, atom.replacing(&mut sums)));
            return Term::weighted(parts.chain([(constant, count)]));
        }
        let sum = self.net.scope.fresh("sum", Sort::Int);
        eval.facts
            .extend([count.is(0).implies(&sum.is(0)), count.is(1).implies(&sum.equals(each))]);
        if each.applies("ite").is_some_and(|parts| parts[1..] == [1, 0].map(Term::int)) {
            eval.facts.push(sum.between(&Term::int(0), &count));
        }
        sum
    }

    /// For each kind, how many of its nodes match.
    fn matching(&self, eval: &mut Eval<'_>, states: &Pattern) -> Supported<Vec<Term>> {
        let of_kind = |kind| {
            let term = self.term_for(eval, kind, (Fold::Sum, states, &Expr::int(1)))?;
            Ok(term.map_or(Term::int(0), |(_, count)| count))
        };
        (0..self.net.kinds.len()).map(of_kind).collect()
    }

    /// What one kind adds to a fold, and where it adds that.
    fn term_for(
        &self,
        eval: &mut Eval<'_>,
        kind: usize,
        what: (Fold, &Pattern, &Expr),
    ) -> Supported<Option<(Term, Term)>> {
        let failures = eval.failures.len();
        let found = self.deciding_node(eval, kind, what)?;
        if eval.failures.len() > failures {
            // The node on which the body fails need not be the one that decides the fold.
            self.deciding_node(eval, kind, what)?;
        }
        Ok(found.map(|(fits, term, numbers)| match what.0 {
            Fold::Sum => {
                (Term::bool(true), self.sum_over(eval, kind, &fits.times(&term), &numbers))
            }
            _ => (self.count(kind).at_least(1).and(&fits), term),
        }))
    }

    /// The same as [`Census::matching`], for a pattern that numbers its variables afresh.
    fn declared(&self, eval: &mut Eval<'_>, states: &Pattern) -> Supported<Vec<Term>> {
        eval.calling(Vec::new(), |eval| self.matching(eval, states))
    }

    fn with_degree(&self, eval: &mut Eval<'_>, wanted: &Expr, states: &Pattern) -> Supported<Term> {
        let wanted = eval.int(wanted)?;
        let mut terms = self.matching(eval, states)?;
        for (kind, count) in terms.iter_mut().enumerate() {
            *count = match self.net.degree(kind) {
                (degree, false) => wanted.is(degree).times(count),
                (least, true) => {
                    let some = self.net.scope.fresh("degree", Sort::Int);
                    eval.facts.push(some.between(&Term::int(0), count));
                    wanted.at_least(least).times(&some)
                }
            };
        }
        Ok(Term::sum(terms))
    }

    fn largest(&self, eval: &mut Eval<'_>) -> Term {
        let largest = self.variable("largest", Sort::Int);
        let (bonded, built) =
            (self.total(|kind| !self.net.is_lone(kind)), self.get(Counter::Built));
        let others = Term::weighted([(2, built.clone()), (-2, Term::int(1))]);
        eval.facts.extend([
            built.is(0).ite(&largest.is(1), &largest.between(&Term::int(2), &(&bonded - &others))),
            built.is(1).implies(&largest.equals(&bonded)),
        ]);
        largest
    }

    /// Only what lies in straight lines is ever known to be a shape.
    fn output_is(&self, eval: &mut Eval<'_>, copies: &Expr, shape: &Shape) -> Supported<Term> {
        let (net, one) = (self.net, Term::int(1));
        let copies = eval.int(copies)?;
        let shown = self.declared(eval, &net.scope.protocol.output)?;
        let among = |lone| {
            let kinds = (0..shown.len()).filter(|&kind| net.is_lone(kind) == lone);
            Term::sum(kinds.map(|kind| shown[kind].clone()))
        };
        let (alone, bonded) = (among(true), among(false));
        let outputs = &alone + &bonded;
        // Whether the parts of the output are whole components, straight, and as many as wanted.
        let lines = Term::all([
            self.is_straight(),
            bonded.equals(&self.total(|kind| !net.is_lone(kind))),
            (&alone + &self.get(Counter::Built)).equals(&copies),
        ]);
        let of_length = |length: &Term| {
            let only = copies.is(1).and(&outputs.equals(length));
            Term::any([only, copies.is(0), length.is(1).and(&bonded.is(0))])
        };
        let enough = match shape {
            Shape::Line(None) | Shape::Rectangle(None) => Term::bool(true),
            Shape::Line(Some(length)) => of_length(&eval.int(length)?),
            Shape::Square(None) => of_length(&one),
            Shape::Square(Some(side)) => eval.int(side)?.is(1).and(&of_length(&one)),
            Shape::Rectangle(Some((a, b))) => {
                let (a, b) = (eval.int(a)?, eval.int(b)?);
                a.is(1).and(&of_length(&b)).or(&b.is(1).and(&of_length(&a)))
            }
            _ => return Err(Unsupported("`prove` has no lemma about a drawn shape".to_owned())),
        };
        let is = net.scope.fresh("output is the shape", Sort::Bool);
        eval.facts.extend([lines.and(&enough).implies(&is), is.implies(&copies.at_most(&outputs))]);
        Ok(is)
    }
}

impl Observer for Census<'_> {
    fn observe(&self, eval: &mut Eval<'_>, observable: &Observable) -> Supported<Sym> {
        let (net, protocol) = (self.net, &self.net.scope.protocol);
        Ok(Sym::Int(match observable {
            Observable::Count(states) => Term::sum(self.matching(eval, states)?),
            Observable::Halted => Term::sum(self.declared(eval, &protocol.halt)?),
            Observable::Outputs => Term::sum(self.declared(eval, &protocol.output)?),
            Observable::Degree(wanted, states) => self.with_degree(eval, wanted, states)?,
            Observable::Bonds => self.get(Counter::Bonds),
            Observable::Silent if self.is_next() => return Ok(Sym::Bool(self.silent())),
            Observable::Silent => {
                let busy = Term::any(net.moves.iter().map(|step| self.has_nodes_for(step)));
                eval.facts.push(self.silent().ite(&Term::all(self.stuck(|_| true)), &busy));
                return Ok(Sym::Bool(self.silent()));
            }
            _ if net.model() == Model::Network => {
                let why =
                    "in a network `prove` covers counts and degrees, not shapes or components";
                return Err(Unsupported(why.to_owned()));
            }
            Observable::Components => {
                &self.total(|kind| net.is_lone(kind)) + &self.get(Counter::Built)
            }
            Observable::Largest => self.largest(eval),
            Observable::OutputIs(copies, shape) => {
                return Ok(Sym::Bool(self.output_is(eval, copies, shape)?));
            }
        }))
    }

    fn fold(
        &self,
        eval: &mut Eval<'_>,
        fold: Fold,
        states: &Pattern,
        body: &Expr,
    ) -> Supported<Sym> {
        let terms = (0..self.net.kinds.len()).map(|k| self.term_for(eval, k, (fold, states, body)));
        Ok(Sym::folded(fold, terms.flatten_ok().try_collect()?))
    }
}
