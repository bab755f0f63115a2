//! Symbolic values.

use itertools::{EitherOrBoth, Itertools};

use super::{Supported, unsupported};
use crate::ir::{Value, VariantId};
use crate::prove::smt::Term;

#[derive(Clone, Debug, PartialEq)]
pub enum Sym {
    /// The result of an evaluation that has failed. It may stand for any value.
    Failed,
    None,
    /// The value where the term is true, and `none` elsewhere.
    Maybe(Term, Box<Sym>),
    Bool(Term),
    /// A number, or a port by its index.
    Int(Term),
    /// Cases of distinct variants, of which exactly one applies.
    Variant(Vec<Case>),
    /// The first so many of the items.
    List(Term, Vec<Sym>),
    /// The items whose terms are true, which are distinct.
    Set(Vec<(Term, Sym)>),
    /// The list of the numbers from one bound to the other.
    Range(Term, Term),
    /// A list or set that is too long to spell out, known only by a number that names it.
    Long(Term),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    pub when: Term,
    pub variant: VariantId,
    pub fields: Vec<Sym>,
}

impl Sym {
    pub fn of(value: &Value) -> Sym {
        Sym::filling(value, &mut Term::int)
    }

    /// A value, with `number` making the term for each number in it, in order.
    pub fn filling(value: &Value, number: &mut dyn FnMut(i64) -> Term) -> Sym {
        let mut all = |items: &[Value]| items.iter().map(|v| Sym::filling(v, number)).collect_vec();
        match value {
            Value::None => Sym::None,
            Value::Bool(truth) => Sym::Bool(Term::bool(*truth)),
            Value::Port(port) => Sym::Int(Term::index(*port as usize)),
            Value::Variant(variant, fields) => Sym::make(*variant, all(fields)),
            Value::List(items) => Sym::list(all(items)),
            Value::Set(items) => {
                Sym::Set(all(items).into_iter().map(|item| (Term::bool(true), item)).collect())
            }
            Value::Int(int) => Sym::Int(number(*int)),
        }
    }

    pub fn make(variant: VariantId, fields: Vec<Sym>) -> Sym {
        Sym::Variant(vec![Case { when: Term::bool(true), variant, fields }])
    }

    pub fn list(items: Vec<Sym>) -> Sym {
        Sym::List(Term::index(items.len()), items)
    }

    /// Where this is not `none`, and what it is there.
    pub fn present(&self) -> (Term, &Sym) {
        match self {
            Sym::None => (Term::bool(false), &Sym::Failed),
            Sym::Maybe(present, inner) => (present.clone(), inner),
            other => (Term::bool(true), other),
        }
    }

    /// Where this is of the variant, with its fields there.
    pub fn case(&self, variant: VariantId) -> Option<(Term, &[Sym])> {
        let (present, Sym::Variant(cases)) = self.present() else { return None };
        let case = cases.iter().find(|case| case.variant == variant)?;
        Some((present.and(&case.when), &case.fields))
    }

    /// The possible items of a list or set, each with where it is one.
    pub fn items(&self) -> Supported<Vec<(Term, Sym)>> {
        match self {
            Sym::Failed => Ok(Vec::new()),
            Sym::Set(items) => Ok(items.clone()),
            Sym::List(length, items) => {
                Ok((1..).zip(items).map(|(at, item)| (length.at_least(at), item.clone())).collect())
            }
            Sym::Range(..) => unsupported("a fold over a range that is long or has open bounds"),
            _ => unsupported("the items of a list or set that is long or has an open bound"),
        }
    }

    /// Where this list or set has the item.
    pub fn contains(&self, item: &Sym) -> Supported<Term> {
        if let (Sym::Range(low, high), (present, Sym::Int(number))) = (self, item.present()) {
            return Ok(present.and(&number.between(low, high)));
        }
        let is = |(there, other): (Term, Sym)| Ok(there.and(&other.equals(item)?));
        self.items()?.into_iter().map(is).process_results(|terms| Term::any(terms))
    }

    pub fn equals(&self, other: &Sym) -> Supported<Term> {
        let mut parts = Vec::new();
        match (self, other) {
            (Sym::Failed, _) | (_, Sym::Failed) => return Ok(Term::bool(false)),
            _ if self == other => {}
            (Sym::None | Sym::Maybe(..), _) | (_, Sym::None | Sym::Maybe(..)) => {
                let ((here, a), (there, b)) = (self.present(), other.present());
                parts.extend([here.equals(&there), here.implies(&a.equals(b)?)]);
            }
            (Sym::Bool(a), Sym::Bool(b))
            | (Sym::Int(a), Sym::Int(b))
            | (Sym::Long(a), Sym::Long(b)) => parts.push(a.equals(b)),
            (Sym::Variant(cases), Sym::Variant(_)) => {
                for case in cases {
                    if let Some((when, fields)) = other.case(case.variant) {
                        let same = case.fields.iter().zip(fields).map(|(a, b)| a.equals(b));
                        let same = same.process_results(|terms| Term::all(terms))?;
                        parts.push(Term::all([case.when.clone(), when, same]));
                    }
                }
                return Ok(Term::any(parts));
            }
            (Sym::List(length, items), Sym::List(other_length, others)) => {
                parts.push(length.equals(other_length));
                for (at, (a, b)) in (1..).zip(items.iter().zip(others)) {
                    parts.push(length.at_least(at).implies(&a.equals(b)?));
                }
            }
            (Sym::Set(items), Sym::Set(others)) => {
                for (items, whole) in [(items, other), (others, self)] {
                    for (there, item) in items {
                        parts.push(there.implies(&whole.contains(item)?));
                    }
                }
            }
            _ => return unsupported("a comparison with a long list or set"),
        }
        Ok(Term::all(parts))
    }

    /// `then` where `test` is true, and `otherwise` elsewhere.
    pub fn choose(test: &Term, then: &Sym, otherwise: &Sym) -> Supported<Sym> {
        let merged = |these: &[Sym], those: &[Sym]| -> Supported<Vec<Sym>> {
            let merge = |pair| match pair {
                EitherOrBoth::Both(a, b) => Sym::choose(test, a, b),
                EitherOrBoth::Left(only) | EitherOrBoth::Right(only) => Ok(only.clone()),
            };
            these.iter().zip_longest(those).map(merge).collect()
        };
        Ok(match (then, otherwise) {
            _ if test.is_true() || then == otherwise => then.clone(),
            _ if test.is_false() => otherwise.clone(),
            (Sym::Failed, only) | (only, Sym::Failed) => only.clone(),
            (Sym::None | Sym::Maybe(..), _) | (_, Sym::None | Sym::Maybe(..)) => {
                let ((here, a), (there, b)) = (then.present(), otherwise.present());
                Sym::Maybe(test.ite(&here, &there), Box::new(Sym::choose(test, a, b)?))
            }
            (Sym::Bool(a), Sym::Bool(b)) => Sym::Bool(test.ite(a, b)),
            (Sym::Int(a), Sym::Int(b)) => Sym::Int(test.ite(a, b)),
            (Sym::Long(a), Sym::Long(b)) => Sym::Long(test.ite(a, b)),
            (Sym::List(length, items), Sym::List(other_length, others)) => {
                Sym::List(test.ite(length, other_length), merged(items, others)?)
            }
            (Sym::Variant(these), Sym::Variant(those)) => {
                let case = |variant| {
                    let absent = || (Term::bool(false), &[][..]);
                    let [(here, a), (there, b)] =
                        [then, otherwise].map(|sym| sym.case(variant).unwrap_or_else(absent));
                    Ok(Case { when: test.ite(&here, &there), variant, fields: merged(a, b)? })
                };
                let variants = these.iter().chain(those).map(|case| case.variant).unique();
                Sym::Variant(variants.map(case).try_collect()?)
            }
            (Sym::Set(these), Sym::Set(those)) => {
                let mut items = Vec::new();
                for (there, item) in these {
                    gather(&mut items, test.and(there), item);
                }
                for (there, item) in those {
                    gather(&mut items, (!test).and(there), item);
                }
                Sym::Set(items)
            }
            _ => return unsupported("a choice between a long list or set and a short one"),
        })
    }

    /// A set with one more item where `when` is true.
    pub fn inserting(&self, when: &Term, item: &Sym) -> Supported<Sym> {
        let (mut items, new) = (self.items()?, !self.contains(item)?);
        gather(&mut items, when.and(&new), item);
        Ok(Sym::Set(items))
    }
}

/// Adds an item, under one entry with any that is spelt the same.
fn gather(items: &mut Vec<(Term, Sym)>, when: Term, item: &Sym) {
    match items.iter_mut().find(|(_, other)| other == item) {
        Some((there, _)) => *there = there.or(&when),
        None if when.is_false() => {}
        None => items.push((when, item.clone())),
    }
}
