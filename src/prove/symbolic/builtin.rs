//! Arithmetic, and the built-in functions on numbers, ports, lists and sets.

use itertools::Itertools;

use super::types::length_of_long;
use super::{Eval, Supported, Sym, unsupported};
use crate::geometry::{Port, marked_polyominoes};
use crate::ir::{Binary, Builtin, Expr};
use crate::prove::smt::{Sort, Term};

/// A power with a larger exponent than this is an uninterpreted function.
const MOST_FACTORS: i64 = 64;

impl Eval<'_> {
    pub(super) fn arithmetic(&mut self, op: Binary, a: &Term, b: &Term) -> Term {
        match op {
            Binary::Add => a + b,
            Binary::Sub => a - b,
            Binary::Mul => a * b,
            Binary::Div | Binary::Rem => {
                self.fail_if(&b.is(0));
                match op {
                    _ if b.is(0).is_true() => Term::int(0),
                    Binary::Div => b.at_least(0).ite(&a.div(b), &(-a).div(&-b)),
                    _ => b.at_least(0).ite(&a.modulo(b), &-&(-a).modulo(&-b)),
                }
            }
            Binary::Pow => {
                self.fail_if(&!b.at_least(0));
                match b.as_int().filter(|&exponent| exponent <= MOST_FACTORS) {
                    Some(exponent) => (0..exponent).fold(Term::int(1), |power, _| &power * a),
                    None => Term::uninterpreted("power_of", Sort::Int, vec![a.clone(), b.clone()]),
                }
            }
            _ => unreachable!("{op:?} is not arithmetic"),
        }
    }

    pub(super) fn length(&self, whole: &Sym) -> Supported<Term> {
        Ok(match whole {
            Sym::List(length, _) => length.clone(),
            Sym::Long(name) => length_of_long(name),
            Sym::Range(low, high) => low.at_most(high).times(&(&(high - low) + &Term::int(1))),
            _ => Term::sum(whole.items()?.iter().map(|(there, _)| there.times(&Term::int(1)))),
        })
    }

    pub(super) fn builtin(&mut self, builtin: Builtin, arguments: &[Expr]) -> Supported<Sym> {
        use Builtin::{Add, Contains, Remove, Replace};
        use Sym::{Bool, Int, List, Long, Set};
        // An item, which comes last, is the one argument that may be `none`.
        let takes_item = matches!(builtin, Add | Contains | Remove | Replace);
        let value = |(at, argument)| match takes_item && at + 1 == arguments.len() {
            true => self.value(argument),
            false => self.required(argument),
        };
        let arguments: Vec<Sym> = arguments.iter().enumerate().map(value).try_collect()?;
        let of_long = |function, sort, name: &Term, item: &Term| {
            Term::uninterpreted(function, sort, vec![name.clone(), item.clone()])
        };
        Ok(match (builtin, &arguments[..]) {
            _ if arguments.contains(&Sym::Failed) => Sym::Failed,
            (Builtin::Not, [Bool(truth)]) => Bool(!truth),
            (Builtin::Abs, [Int(a)]) => Int(a.at_least(0).ite(a, &-a)),
            (Builtin::Min, [Int(a), Int(b)]) => Int(a.at_most(b).ite(a, b)),
            (Builtin::Max, [Int(a), Int(b)]) => Int(a.at_most(b).ite(b, a)),
            (Builtin::Sqrt, [Int(a)]) => self.shrinking("root_of", a, 0, i64::isqrt),
            (Builtin::Log2, [Int(a)]) => self.shrinking("log_of", a, 1, |a| a.ilog2().into()),
            (Builtin::Opposite, [Int(port)]) => turned(port, Port::opposite),
            (Builtin::Clockwise, [Int(port)]) => turned(port, Port::clockwise),
            (Builtin::Anticlockwise, [Int(port)]) => {
                turned(port, |port| port.clockwise().clockwise().clockwise())
            }
            (Builtin::Len, [whole]) => Int(self.length(whole)?),
            (Contains, [Long(name), Int(item)]) => {
                Bool(of_long("has_item", Sort::Bool, name, item))
            }
            (Add, [Long(name), Int(item)]) => Long(of_long("with_item", Sort::Int, name, item)),
            (Remove, [Long(name), Int(item)]) => Long(of_long("less_item", Sort::Int, name, item)),
            (Contains, [whole, item]) => Bool(whole.contains(item)?),
            (Add, [whole @ (Set(_) | List(..)), item]) => extended(whole, &Term::bool(true), item)?,
            (Builtin::Union, [first @ (Set(_) | List(..)), second]) => {
                let add = |whole: Sym, (there, item): &(Term, Sym)| extended(&whole, there, item);
                second.items()?.iter().try_fold(first.clone(), add)?
            }
            (Remove, [whole @ (Set(_) | List(..)), unwanted]) => {
                filtered(whole, |_, item| Ok(!item.equals(unwanted)?))?
            }
            (Builtin::Take, [list @ List(..), Int(k)]) => filtered(list, |at, _| Ok(at.below(k)))?,
            (Builtin::Drop, [list @ List(..), Int(k)]) => {
                filtered(list, |at, _| Ok(k.at_most(at)))?
            }
            (Builtin::Index, [List(length, items), Int(at)]) => {
                self.fail_if(&!at.at_least(0).and(&at.below(length)));
                let pick = |other: Sym, (i, item)| Sym::choose(&at.is(i), item, &other);
                (0..).zip(items).try_fold(Sym::Failed, pick)?
            }
            (Replace, [List(length, items), Int(at), new]) => {
                self.fail_if(&!at.at_least(0).and(&at.below(length)));
                let items = (0..).zip(items).map(|(i, old)| Sym::choose(&at.is(i), new, old));
                List(length.clone(), items.try_collect()?)
            }
            (Builtin::Polyominoes, [Int(cells)])
                if let Some(cells) = cells.as_int().and_then(|cells| cells.try_into().ok())
                    && let Some(count) = marked_polyominoes(cells) =>
            {
                Int(Term::index(count))
            }
            _ => {
                let name = format!("{builtin:?}").to_lowercase();
                return unsupported(&format!("`{name}` of a long list or set, or of an open size"));
            }
        })
    }

    /// A function that is defined from `least` up, with values from 0 to its argument.
    fn shrinking(
        &mut self,
        name: &'static str,
        a: &Term,
        least: i64,
        exact: fn(i64) -> i64,
    ) -> Sym {
        self.fail_if(&!a.at_least(least));
        Sym::Int(match a.as_int() {
            Some(a) => Term::int(exact(a.max(least))),
            None => {
                let value = Term::uninterpreted(name, Sort::Int, vec![a.clone()]);
                value.between(&Term::int(0), a).times(&value)
            }
        })
    }
}

fn turned(port: &Term, turn: fn(Port) -> Port) -> Sym {
    let image = |other: Term, from: Port| {
        port.is(from as i64).ite(&Term::index(turn(from) as usize), &other)
    };
    Sym::Int(Port::ALL.into_iter().fold(port.clone(), image))
}

/// A list or set with one more item where `when` is true.
fn extended(whole: &Sym, when: &Term, item: &Sym) -> Supported<Sym> {
    let Sym::List(length, items) = whole else { return whole.inserting(when, item) };
    if when.is_false() {
        return Ok(whole.clone());
    }
    let old = (0..).zip(items).map(|(at, old)| Sym::choose(&length.is(at), item, old));
    let items = old.chain([Ok(item.clone())]).try_collect()?;
    Ok(Sym::List(length + &when.times(&Term::int(1)), items))
}

/// The items for which `keep(place, item)`.
fn filtered(whole: &Sym, keep: impl Fn(&Term, &Sym) -> Supported<Term>) -> Supported<Sym> {
    let mut kept = whole.items()?;
    for (at, (there, item)) in kept.iter_mut().enumerate() {
        *there = there.and(&keep(&Term::index(at), item)?);
    }
    match whole {
        Sym::Set(_) => Ok(Sym::Set(kept)),
        _ => kept
            .iter()
            .try_fold(Sym::list(Vec::new()), |list, (there, item)| extended(&list, there, item)),
    }
}
