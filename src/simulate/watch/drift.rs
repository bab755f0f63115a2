//! Showing that a formula keeps its value throughout a batch, in whatever order the steps come.
//!
//! A number is bounded by an interval plus a linear function of how many steps of each kind have
//! been taken. Sums are thereby exact, so that a quantity which the rules conserve stays a point.
//! `None` means that nothing is known, and the batch is then halved.

use smallvec::SmallVec;

use super::Tallies;
use super::tallies::Share;
use crate::ir::{Binary, Builtin, Expr, Fold, Observable, Value};
use crate::simulate::world::Change;

/// A truth value is a number that is 0 or 1.
#[derive(Clone)]
struct Bounds {
    low: i64,
    high: i64,
    /// What one step of each change adds. Those that are left out add nothing.
    slopes: SmallVec<[i64; 8]>,
}

struct Drift<'d> {
    tallies: &'d Tallies<'d>,
    changes: &'d [Change],
}

impl Tallies<'_> {
    /// True only if no subset of the changes, none of which leaves the population silent, alters
    /// the formula's value or makes it fail.
    pub fn is_steady(&self, formula: &Expr, changes: &[Change]) -> bool {
        let drift = Drift { tallies: self, changes };
        drift.range_of(formula, &[]).is_some_and(|(low, high)| low == high)
    }
}

fn between(low: impl Into<i64>, high: impl Into<i64>) -> Bounds {
    Bounds { low: low.into(), high: high.into(), slopes: SmallVec::new() }
}

fn point(value: &Value) -> Option<Bounds> {
    match *value {
        Value::Int(number) => Some(between(number, number)),
        Value::Bool(truth) => Some(between(truth, truth)),
        _ => None,
    }
}

impl Bounds {
    fn times(mut self, factor: i64) -> Option<Bounds> {
        for number in self.slopes.iter_mut().chain([&mut self.low, &mut self.high]) {
            *number = number.checked_mul(factor)?;
        }
        Some(Bounds { low: self.low.min(self.high), high: self.low.max(self.high), ..self })
    }

    fn plus(mut self, other: &Bounds) -> Option<Bounds> {
        self.slopes.resize(self.slopes.len().max(other.slopes.len()), 0);
        for (slope, more) in self.slopes.iter_mut().zip(&other.slopes) {
            *slope = slope.checked_add(*more)?;
        }
        let (low, high) = (self.low.checked_add(other.low)?, self.high.checked_add(other.high)?);
        Some(Bounds { low, high, ..self })
    }
}

impl Drift<'_> {
    fn range(&self, bounds: &Bounds) -> Option<(i64, i64)> {
        let (mut low, mut high) = (bounds.low, bounds.high);
        for (slope, change) in bounds.slopes.iter().zip(self.changes) {
            let end = if *slope < 0 { &mut low } else { &mut high };
            *end = end.checked_add(slope.checked_mul(change.count as i64)?)?;
        }
        Some((low, high))
    }

    fn range_of(&self, expr: &Expr, arguments: &[Bounds]) -> Option<(i64, i64)> {
        self.range(&self.bounds(expr, arguments)?)
    }

    fn bounds(&self, expr: &Expr, arguments: &[Bounds]) -> Option<Bounds> {
        let instance = self.tallies.terms.instance;
        let range = |expr| self.range_of(expr, arguments);
        Some(match expr {
            Expr::Const(value) => point(value)?,
            Expr::Param(at) => point(&instance.params[*at])?,
            Expr::Var(slot) => arguments.get(*slot)?.clone(),
            Expr::N | Expr::Observe(Observable::Components) => {
                point(&Value::Int(instance.n as i64))?
            }
            Expr::Observe(Observable::Silent | Observable::Bonds) => between(0, 0),
            Expr::Observe(Observable::Largest) => between(1, 1),
            Expr::Observe(_) | Expr::Nodes { .. } => {
                self.tally(self.tallies.terms.tally_of(expr)?)?
            }
            Expr::Binary(op, left, right) => self.binary(*op, left, right, arguments)?,
            Expr::Call(function, given) => {
                let given: Option<Vec<_>> =
                    given.iter().map(|e| self.bounds(e, arguments)).collect();
                self.bounds(&instance.protocol.functions[*function].body, &given?)?
            }
            Expr::If(condition, then, otherwise) => match range(condition)? {
                (1, 1) => self.bounds(then, arguments)?,
                (0, 0) => self.bounds(otherwise, arguments)?,
                _ => return None,
            },
            Expr::Builtin(builtin, operands) => {
                let ((low, high), last) = (range(operands.first()?)?, range(operands.last()?)?);
                match builtin {
                    Builtin::Not => between(1 - high, 1 - low),
                    Builtin::Min if operands.len() == 2 => {
                        between(low.min(last.0), high.min(last.1))
                    }
                    Builtin::Max if operands.len() == 2 => {
                        between(low.max(last.0), high.max(last.1))
                    }
                    Builtin::Abs => {
                        let (down, up) = (high.checked_neg()?, low.checked_neg()?);
                        between(low.max(down).max(0), high.max(up))
                    }
                    Builtin::Sqrt => between(low.checked_isqrt()?, high.checked_isqrt()?),
                    Builtin::Log2 => between(low.checked_ilog2()?, high.checked_ilog2()?),
                    _ => return None,
                }
            }
            _ => return None,
        })
    }

    fn tally(&self, at: usize) -> Option<Bounds> {
        let tally = &self.tallies.terms.tallies[at];
        let share = |state| self.tallies.share(state, at);
        if tally.range.is_some() || tally.degree.is_some_and(|degree| degree > 0) {
            let kept = |change: &Change| change.from.map(share) == change.to.map(share);
            return point(&self.tallies.value(at).filter(|_| self.changes.iter().all(kept))?);
        }
        let pair = |states: [_; 2]| match states.map(share) {
            [Share::Adds(a), Share::Adds(b)] => a.checked_add(b),
            _ => None,
        };
        let mut sum = point(&Value::Int(self.tallies.sum(at)?))?;
        for change in self.changes {
            sum.slopes.push(pair(change.to)?.checked_sub(pair(change.from)?)?);
        }
        let (low, high) = self.range(&sum)?;
        Some(match tally.fold {
            Fold::Exists => between(low > 0, high > 0),
            Fold::All => between(high <= 0, low <= 0),
            _ => sum,
        })
    }

    fn binary(
        &self,
        op: Binary,
        left: &Expr,
        right: &Expr,
        arguments: &[Bounds],
    ) -> Option<Bounds> {
        let left = self.bounds(left, arguments)?;
        let (a, b) = self.range(&left)?;
        let right = match op {
            Binary::And if b == 0 => return Some(between(0, 0)),
            Binary::Or if a == 1 => return Some(between(1, 1)),
            Binary::Implies if b == 0 => return Some(between(1, 1)),
            _ => self.bounds(right, arguments)?,
        };
        let (c, d) = self.range(&right)?;
        Some(match op {
            Binary::And => between(a.min(c), b.min(d)),
            Binary::Or => between(a.max(c), b.max(d)),
            Binary::Implies => between((1 - b).max(c), (1 - a).max(d)),
            Binary::Add => left.plus(&right)?,
            Binary::Sub => left.plus(&right.times(-1)?)?,
            Binary::Mul if c == d => left.times(c)?,
            Binary::Mul if a == b => right.times(a)?,
            Binary::Mul if a >= 0 && c >= 0 => between(a.checked_mul(c)?, b.checked_mul(d)?),
            Binary::Div if c == d && c > 0 => between(a.div_euclid(c), b.div_euclid(c)),
            Binary::Rem if c == d && c > 0 => {
                let kept = left.low == left.high && left.slopes.iter().all(|slope| slope % c == 0);
                let rest = left.low.rem_euclid(c);
                if kept { between(rest, rest) } else { between(0, c - 1) }
            }
            Binary::Pow if c == d && a >= 0 => {
                let power = |base: i64| base.checked_pow(c.try_into().ok()?);
                between(power(a)?, power(b)?)
            }
            Binary::Mul | Binary::Div | Binary::Rem | Binary::Pow => return None,
            Binary::Eq | Binary::Ne | Binary::Lt | Binary::Le | Binary::Gt | Binary::Ge => {
                let (low, high) = self.range(&left.plus(&right.times(-1)?)?)?;
                let (equal, apart) = (low == 0 && high == 0, low > 0 || high < 0);
                match op {
                    Binary::Eq => between(equal, !apart),
                    Binary::Ne => between(apart, !equal),
                    Binary::Lt => between(high < 0, low < 0),
                    Binary::Le => between(high <= 0, low <= 0),
                    Binary::Gt => between(low > 0, high > 0),
                    _ => between(low >= 0, high >= 0),
                }
            }
        })
    }
}
