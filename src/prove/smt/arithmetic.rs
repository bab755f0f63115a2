//! Comparisons and arithmetic on terms. Sums are kept flat, with like terms gathered.

use std::ops::{Add, Mul, Neg, Sub};

use hashbrown::HashMap;

use super::term::{Node, Sort, Term};

/// Larger numbers are not folded, so that no product or sum here can overflow.
const LARGEST: i128 = 1 << 63;

impl Term {
    pub fn at_most(&self, other: &Term) -> Term {
        self.compare("<=", other, |gap| gap <= 0)
    }

    pub fn below(&self, other: &Term) -> Term {
        !other.at_most(self)
    }

    pub fn at_least(&self, number: i64) -> Term {
        Term::int(number).at_most(self)
    }

    pub fn is(&self, number: i64) -> Term {
        self.equals(&Term::int(number))
    }

    pub fn between(&self, low: &Term, high: &Term) -> Term {
        low.at_most(self).and(&self.at_most(high))
    }

    pub(super) fn compare(
        &self,
        operator: &'static str,
        other: &Term,
        test: fn(i128) -> bool,
    ) -> Term {
        match (self.node(), other.node()) {
            (Node::Int(a), Node::Int(b)) => Term::bool(test(a - b)),
            (Node::Sum(..), _) | (_, Node::Sum(..))
                if let Node::Int(gap) = (self - other).node() =>
            {
                Term::bool(test(*gap))
            }
            _ if self == other => Term::bool(test(0)),
            _ => Term::new(Node::Apply(operator, Sort::Bool, vec![self.clone(), other.clone()])),
        }
    }

    /// An integer term as a constant, and multiples of other terms.
    pub fn linear(&self) -> (i128, Vec<(i128, Term)>) {
        match self.node() {
            Node::Int(number) => (*number, Vec::new()),
            Node::Sum(constant, parts) => (*constant, parts.clone()),
            _ => (0, vec![(1, self.clone())]),
        }
    }

    pub fn sum(terms: impl IntoIterator<Item = Term>) -> Term {
        Term::weighted(terms.into_iter().map(|term| (1, term)))
    }

    /// The sum of these multiples. A factor is a small number, or comes from [`Term::linear`].
    pub fn weighted(terms: impl IntoIterator<Item = (i128, Term)>) -> Term {
        let (mut constant, mut parts, mut places) = (0, Vec::<(i128, Term)>::new(), HashMap::new());
        for (factor, term) in terms {
            let (offset, inner) = term.linear();
            let numbers = inner.iter().map(|part| part.0).chain([offset]);
            let fits =
                |number: i128| number.checked_mul(factor).is_some_and(|p| p.abs() <= LARGEST);
            let (factor, offset, inner) = match numbers.into_iter().all(fits) {
                true => (factor, offset, inner),
                false => {
                    let product = vec![Term::new(Node::Int(factor)), term];
                    (1, 0, vec![(1, Term::new(Node::Apply("*", Sort::Int, product)))])
                }
            };
            constant += factor * offset;
            for (multiple, atom) in inner {
                let place = *places.entry(atom.clone()).or_insert(parts.len());
                if place == parts.len() {
                    parts.push((0, atom));
                }
                parts[place].0 += factor * multiple;
            }
        }
        parts.retain(|part| part.0 != 0);
        match &parts[..] {
            [] => Term::new(Node::Int(constant)),
            [(1, atom)] if constant == 0 => atom.clone(),
            _ => Term::new(Node::Sum(constant, parts)),
        }
    }

    /// SMT-LIB's `div`, which rounds down if the divisor is positive.
    pub fn div(&self, divisor: &Term) -> Term {
        self.divide("div", divisor, i128::div_euclid)
    }

    /// SMT-LIB's `mod`, which is never negative.
    pub fn modulo(&self, divisor: &Term) -> Term {
        self.divide("mod", divisor, i128::rem_euclid)
    }

    fn divide(&self, operator: &'static str, divisor: &Term, fold: fn(i128, i128) -> i128) -> Term {
        Term::new(match (self.node(), divisor.node()) {
            (Node::Int(a), Node::Int(b)) if *b != 0 => Node::Int(fold(*a, *b)),
            _ => Node::Apply(operator, Sort::Int, vec![self.clone(), divisor.clone()]),
        })
    }
}

impl Add for &Term {
    type Output = Term;

    fn add(self, other: &Term) -> Term {
        Term::sum([self.clone(), other.clone()])
    }
}

impl Sub for &Term {
    type Output = Term;

    fn sub(self, other: &Term) -> Term {
        Term::weighted([(1, self.clone()), (-1, other.clone())])
    }
}

impl Neg for &Term {
    type Output = Term;

    fn neg(self) -> Term {
        Term::weighted([(-1, self.clone())])
    }
}

impl Mul for &Term {
    type Output = Term;

    fn mul(self, other: &Term) -> Term {
        match (self.node(), other.node()) {
            (Node::Int(factor), _) => Term::weighted([(*factor, other.clone())]),
            (_, Node::Int(_)) => other * self,
            _ => Term::new(Node::Apply("*", Sort::Int, vec![self.clone(), other.clone()])),
        }
    }
}
