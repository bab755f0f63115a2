//! Terms over the booleans and the unbounded integers.
//!
//! Each constructor folds constants, so a term without variables or uninterpreted functions is a
//! constant.

use std::cell::RefCell;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Not;
use std::rc::Rc;

use foldhash::fast::FixedState;
use hashbrown::{HashMap, HashSet, HashTable};

/// A node, with its hash. Equal terms share one node, so comparing them never descends.
#[derive(Clone, Debug, Eq)]
pub struct Term(Rc<(u64, Node)>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Bool,
    Int,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Bool(bool),
    Int(i128),
    Var(String, Sort),
    /// A constant, and multiples of distinct terms that are neither sums nor constants.
    Sum(i128, Vec<(i128, Term)>),
    /// An operator of SMT-LIB, by its name there.
    Apply(&'static str, Sort, Vec<Term>),
    /// A function of integers about which nothing is known.
    Uninterpreted(&'static str, Sort, Vec<Term>),
}

thread_local! {
    static TERMS: RefCell<HashTable<Term>> = const { RefCell::new(HashTable::new()) };
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.0);
    }
}

impl Term {
    pub(super) fn new(node: Node) -> Term {
        let hash = FixedState::default().hash_one(&node);
        TERMS.with_borrow_mut(|terms| {
            if terms.len() == terms.capacity() {
                terms.retain(|term| Rc::strong_count(&term.0) > 1);
                terms.reserve(terms.len() + 1024, |term| term.0.0);
            }
            let entry = terms.entry(hash, |term| term.0.1 == node, |term| term.0.0);
            entry.or_insert_with(|| Term(Rc::new((hash, node)))).get().clone()
        })
    }

    pub(super) fn node(&self) -> &Node {
        &self.0.1
    }

    pub fn bool(truth: bool) -> Term {
        Term::new(Node::Bool(truth))
    }

    pub fn int(number: i64) -> Term {
        Term::new(Node::Int(number.into()))
    }

    pub fn index(index: usize) -> Term {
        Term::int(index as i64)
    }

    /// Equal names are one variable. A name holds neither `|` nor `\`.
    pub fn var(name: impl Into<String>, sort: Sort) -> Term {
        Term::new(Node::Var(name.into(), sort))
    }

    pub fn uninterpreted(name: &'static str, sort: Sort, arguments: Vec<Term>) -> Term {
        Term::new(Node::Uninterpreted(name, sort, arguments))
    }

    pub fn sort(&self) -> Sort {
        match self.node() {
            Node::Bool(_) => Sort::Bool,
            Node::Int(_) | Node::Sum(..) => Sort::Int,
            Node::Var(_, sort) | Node::Apply(_, sort, _) | Node::Uninterpreted(_, sort, _) => *sort,
        }
    }

    pub fn as_bool(&self) -> Option<bool> {
        if let Node::Bool(truth) = self.node() { Some(*truth) } else { None }
    }

    pub fn as_int(&self) -> Option<i64> {
        if let Node::Int(number) = self.node() { (*number).try_into().ok() } else { None }
    }

    pub fn is_true(&self) -> bool {
        self.as_bool() == Some(true)
    }

    pub fn is_false(&self) -> bool {
        self.as_bool() == Some(false)
    }

    /// The arguments, if this applies `operator`.
    pub fn applies(&self, operator: &str) -> Option<&[Term]> {
        match self.node() {
            Node::Apply(name, _, arguments) if *name == operator => Some(arguments),
            _ => None,
        }
    }

    fn junction(operator: &'static str, unit: bool, terms: impl IntoIterator<Item = Term>) -> Term {
        let (mut parts, mut seen) = (Vec::new(), HashSet::new());
        for term in terms {
            match term.as_bool() {
                Some(truth) if truth == unit => continue,
                Some(_) => return term,
                None => {}
            }
            let inner = term.applies(operator).unwrap_or(std::slice::from_ref(&term));
            parts.extend(inner.iter().filter(|&part| seen.insert(part.clone())).cloned());
        }
        match parts.len() {
            0 => Term::bool(unit),
            1 => parts.remove(0),
            _ => Term::new(Node::Apply(operator, Sort::Bool, parts)),
        }
    }

    pub fn all(terms: impl IntoIterator<Item = Term>) -> Term {
        Term::junction("and", true, terms)
    }

    pub fn any(terms: impl IntoIterator<Item = Term>) -> Term {
        Term::junction("or", false, terms)
    }

    pub fn and(&self, other: &Term) -> Term {
        Term::all([self.clone(), other.clone()])
    }

    pub fn or(&self, other: &Term) -> Term {
        Term::any([self.clone(), other.clone()])
    }

    pub fn implies(&self, other: &Term) -> Term {
        (!self).or(other)
    }

    pub fn ite(&self, then: &Term, otherwise: &Term) -> Term {
        match (self.as_bool(), then.as_bool(), otherwise.as_bool()) {
            (Some(false), ..) => otherwise.clone(),
            (Some(true), ..) => then.clone(),
            _ if then == otherwise => then.clone(),
            (_, Some(true), _) => self.or(otherwise),
            (_, Some(false), _) => (!self).and(otherwise),
            (_, _, Some(true)) => self.implies(then),
            (_, _, Some(false)) => self.and(then),
            _ => {
                let arguments = vec![self.clone(), then.clone(), otherwise.clone()];
                Term::new(Node::Apply("ite", then.sort(), arguments))
            }
        }
    }

    /// `amount` where this is true, and 0 elsewhere.
    pub fn times(&self, amount: &Term) -> Term {
        self.ite(amount, &Term::int(0))
    }

    pub fn equals(&self, other: &Term) -> Term {
        match (self.as_bool(), other.as_bool()) {
            _ if self == other => Term::bool(true),
            (Some(truth), _) => {
                if truth {
                    other.clone()
                } else {
                    !other
                }
            }
            (_, Some(_)) => other.equals(self),
            _ if self.sort() == Sort::Int => self.compare("=", other, |gap| gap == 0),
            _ => Term::new(Node::Apply("=", Sort::Bool, vec![self.clone(), other.clone()])),
        }
    }

    pub(super) fn children(&self) -> Vec<&Term> {
        match self.node() {
            Node::Bool(_) | Node::Int(_) | Node::Var(..) => Vec::new(),
            Node::Sum(_, parts) => parts.iter().map(|part| &part.1).collect(),
            Node::Apply(.., arguments) | Node::Uninterpreted(.., arguments) => {
                arguments.iter().collect()
            }
        }
    }

    /// This term with each key of `known` replaced by its value. `known` also serves as a cache.
    pub fn replacing(&self, known: &mut HashMap<Term, Term>) -> Term {
        if let Some(replaced) = known.get(self) {
            return replaced.clone();
        }
        let new: Vec<Term> = self.children().iter().map(|child| child.replacing(known)).collect();
        let replaced = match self.node() {
            Node::Bool(_) | Node::Int(_) | Node::Var(..) => return self.clone(),
            Node::Sum(constant, parts) => {
                let factors = parts.iter().map(|part| part.0);
                Term::weighted(factors.zip(new).chain([(*constant, Term::int(1))]))
            }
            Node::Uninterpreted(name, sort, _) => Term::uninterpreted(name, *sort, new),
            Node::Apply(operator, ..) => match *operator {
                "and" => Term::all(new),
                "or" => Term::any(new),
                "not" => !&new[0],
                "ite" => new[0].ite(&new[1], &new[2]),
                "=" => new[0].equals(&new[1]),
                "<=" => new[0].at_most(&new[1]),
                "*" => &new[0] * &new[1],
                "div" => new[0].div(&new[1]),
                "mod" => new[0].modulo(&new[1]),
                other => unreachable!("no constructor makes `{other}`"),
            },
        };
        known.insert(self.clone(), replaced.clone());
        replaced
    }
}

impl Not for &Term {
    type Output = Term;

    fn not(self) -> Term {
        match (self.as_bool(), self.applies("not")) {
            (Some(truth), _) => Term::bool(!truth),
            (_, Some([inner])) => inner.clone(),
            _ => Term::new(Node::Apply("not", Sort::Bool, vec![self.clone()])),
        }
    }
}

impl Not for Term {
    type Output = Term;

    fn not(self) -> Term {
        !&self
    }
}
