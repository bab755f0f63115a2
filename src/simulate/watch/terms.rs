//! The terms of the formulas that read the configuration, and what each formula depends on.

use super::shapes::Wanted;
use crate::ir::{Expr, Fold, Instance, Observable, Pattern, Shape, Slot, Span, Value};

/// A set of things that a step can change. Tallies that share a bit only cause more evaluations.
pub type Inputs = u64;

const TALLY_BITS: usize = 60;
pub const STATES: Inputs = 1 << TALLY_BITS;
pub const BONDS: Inputs = STATES << 1;
/// The nodes and bonds of the output.
pub const OUTPUT: Inputs = STATES << 2;
/// The states of the nodes in the output.
pub const COLOURS: Inputs = STATES << 3;

pub fn tally_bit(at: usize) -> Inputs {
    1 << (at % TALLY_BITS)
}

/// A term to which each node adds a share that depends on its state alone.
pub struct Tally<'a> {
    pub term: &'a Expr,
    pub fold: Fold,
    /// Only nodes with so many bonds have a share.
    pub degree: Option<u64>,
    /// For a maximum or a minimum, the number of nodes that it ranges over.
    pub range: Option<Expr>,
}

/// An `output is`.
pub struct Likeness<'a> {
    pub term: &'a Expr,
    pub wanted: Wanted,
    pub inputs: Inputs,
}

/// Terms are known by their addresses, so the formulas must be the instance's own.
pub struct Terms<'a> {
    pub instance: &'a Instance,
    pub tallies: Vec<Tally<'a>>,
    pub likenesses: Vec<Likeness<'a>>,
    /// A place for errors that are never shown: a term that fails is left to its formula.
    pub span: Span,
}

impl<'a> Terms<'a> {
    pub fn new(instance: &'a Instance) -> Terms<'a> {
        let span = instance.protocol.init.span;
        Terms { instance, tallies: Vec::new(), likenesses: Vec::new(), span }
    }

    #[inline]
    pub fn tally_of(&self, term: &Expr) -> Option<usize> {
        self.tallies.iter().position(|tally| std::ptr::eq(tally.term, term))
    }

    pub fn likeness_of(&self, term: &Expr) -> Option<usize> {
        self.likenesses.iter().position(|likeness| std::ptr::eq(likeness.term, term))
    }

    /// Follows the terms of a formula from now on. Its value can change only with the inputs
    /// returned, or by the configuration falling silent.
    pub fn follow(&mut self, formula: &'a Expr) -> Inputs {
        let terms = readings(self.instance, formula);
        terms.into_iter().fold(0, |inputs, term| inputs | self.follow_term(term))
    }

    fn follow_term(&mut self, term: &'a Expr) -> Inputs {
        let instance = self.instance;
        let plain = is_closed(term) && readings(instance, term).len() == 1;
        let (fold, degree, range) = match term {
            Expr::Observe(Observable::Silent) => return 0,
            Expr::Observe(Observable::Components | Observable::Largest | Observable::Bonds) => {
                return BONDS;
            }
            _ if !plain => return STATES | BONDS,
            Expr::Observe(Observable::OutputIs(copies, shape)) => {
                let inputs = OUTPUT | if matches!(**shape, Shape::Drawn(..)) { COLOURS } else { 0 };
                if self.likeness_of(term).is_none() {
                    let wanted = Wanted::new(instance, copies, shape);
                    self.likenesses.push(Likeness { term, wanted, inputs });
                }
                return inputs;
            }
            Expr::Observe(Observable::Degree(bonds, _)) => {
                match instance.constant(bonds, self.span) {
                    Ok(Value::Int(bonds @ 0..)) => (Fold::Sum, Some(bonds as u64), None),
                    _ => return 0,
                }
            }
            Expr::Nodes { fold: fold @ (Fold::Max | Fold::Min), states, .. } => {
                (*fold, None, Some(Expr::Observe(Observable::Count(states.clone()))))
            }
            Expr::Nodes { fold, .. } => (*fold, None, None),
            _ => (Fold::Sum, None, None),
        };
        tally_bit(self.tally_of(term).unwrap_or_else(|| {
            self.tallies.push(Tally { term, fold, degree, range });
            self.tallies.len() - 1
        }))
    }
}

/// The terms that read the configuration, in a formula and in the functions that it calls.
fn readings<'a>(instance: &'a Instance, formula: &'a Expr) -> Vec<&'a Expr> {
    let (mut terms, mut called, mut pending) = (Vec::new(), Vec::new(), vec![formula]);
    while let Some(body) = pending.pop() {
        body.any(&mut |expr| {
            match expr {
                Expr::Nodes { .. } | Expr::Observe(_) => terms.push(expr),
                Expr::Call(function, _) if !called.contains(function) => {
                    called.push(*function);
                    pending.push(&instance.protocol.functions[*function].body);
                }
                _ => {}
            }
            false
        });
    }
    terms
}

/// Whether the term binds every variable that it uses.
fn is_closed(term: &Expr) -> bool {
    let (mut used, mut bound) = (Vec::new(), Vec::new());
    term.any(&mut |expr| {
        match expr {
            Expr::Var(slot) => used.push(*slot),
            Expr::Fold { slot, .. } => bound.push(*slot),
            Expr::Match(_, arms) => arms.iter().for_each(|(arm, _)| binders(arm, &mut bound)),
            Expr::Is(_, pattern)
            | Expr::Nodes { states: pattern, .. }
            | Expr::Observe(Observable::Count(pattern) | Observable::Degree(_, pattern)) => {
                binders(pattern, &mut bound);
            }
            _ => {}
        }
        false
    });
    used.iter().all(|slot| bound.contains(slot))
}

fn binders(pattern: &Pattern, slots: &mut Vec<Slot>) {
    match pattern {
        Pattern::Any | Pattern::Const(_) | Pattern::Equal(_) => {}
        Pattern::Bind(slot, inner) => {
            slots.push(*slot);
            binders(inner, slots);
        }
        Pattern::Some(inner) => binders(inner, slots),
        Pattern::Variant(_, parts) | Pattern::List(parts) | Pattern::Or(parts) => {
            parts.iter().for_each(|part| binders(part, slots));
        }
    }
}
