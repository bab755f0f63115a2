//! Matching patterns.

use super::{Eval, Supported, Sym, unsupported};
use crate::ir::{Pattern, Slot};
use crate::prove::smt::Term;

impl Eval<'_> {
    /// Where the value matches. The pattern's variables are bound as they would be there.
    pub fn matches(&mut self, pattern: &Pattern, value: &Sym) -> Supported<Term> {
        match pattern {
            Pattern::Any => Ok(Term::bool(true)),
            Pattern::Const(constant) => Sym::of(constant).equals(value),
            Pattern::Equal(expr) => self.value(expr)?.equals(value),
            Pattern::Bind(slot, inner) => {
                self.bind(*slot, value.clone());
                self.matches(inner, value)
            }
            Pattern::Some(inner) => {
                let (present, value) = value.present();
                self.both(present, |eval| eval.matches(inner, value))
            }
            Pattern::Variant(variant, parts) => match value.case(*variant) {
                Some((when, fields)) => self.all_match(when, parts, fields),
                None => Ok(Term::bool(false)),
            },
            Pattern::List(parts) => match value.present() {
                (present, Sym::List(length, items)) if parts.len() <= items.len() => {
                    self.all_match(present.and(&length.is(parts.len() as i64)), parts, items)
                }
                (_, Sym::Long(_) | Sym::Range(..)) => unsupported("a pattern for a long list"),
                _ => Ok(Term::bool(false)),
            },
            Pattern::Or(alternatives) => self.first_match(alternatives, value),
        }
    }

    fn all_match(&mut self, so_far: Term, parts: &[Pattern], values: &[Sym]) -> Supported<Term> {
        let next = |so_far, (part, value)| self.both(so_far, |eval| eval.matches(part, value));
        parts.iter().zip(values).try_fold(so_far, next)
    }

    fn first_match(&mut self, alternatives: &[Pattern], value: &Sym) -> Supported<Term> {
        let mut slots = Vec::new();
        alternatives.iter().for_each(|alternative| bound_by(alternative, &mut slots));
        let (mut matched, mut bound) = (Term::bool(false), vec![Sym::Failed; slots.len()]);
        for alternative in alternatives {
            let fits = self.under(&!&matched, |eval| eval.matches(alternative, value))?;
            let Some(fits) = fits.filter(|fits| !fits.is_false()) else { continue };
            for (&slot, earlier) in slots.iter().zip(&mut bound) {
                let Some(Some(new)) = self.slots.get(slot) else {
                    return unsupported("alternatives that bind different variables");
                };
                *earlier = Sym::choose(&matched, earlier, new)?;
            }
            matched = matched.or(&fits);
        }
        slots.into_iter().zip(bound).for_each(|(slot, value)| self.bind(slot, value));
        Ok(matched)
    }
}

fn bound_by(pattern: &Pattern, slots: &mut Vec<Slot>) {
    match pattern {
        Pattern::Any | Pattern::Const(_) | Pattern::Equal(_) => {}
        Pattern::Some(inner) => bound_by(inner, slots),
        Pattern::Bind(slot, inner) => {
            slots.extend((!slots.contains(slot)).then_some(*slot));
            bound_by(inner, slots);
        }
        Pattern::Variant(_, parts) | Pattern::List(parts) | Pattern::Or(parts) => {
            parts.iter().for_each(|part| bound_by(part, slots));
        }
    }
}
