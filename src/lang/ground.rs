//! The part of a rule table that can be written out with no `n` and no parameters.
//!
//! Its states are those without fields, and those that a rule spells out in full. Its rules are
//! those that read neither `n` nor a parameter. A fault in this part is a fault at every size.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use itertools::{Itertools, iproduct};

use super::mentions::Mentions;
use crate::geometry::Port;
use crate::ir::{Expr, Fault, Instance, Interaction, Outcome, Pattern, Protocol, Type, Value};

/// How often in all the rules that are not spelt out in full may be tried.
const MOST_TRIALS: usize = 1 << 17;

/// A state, by its place among the states, and a port.
type End = (usize, Option<Port>);
/// Rules, each with whether its sides are swapped.
type Trials = Vec<(usize, bool)>;

pub struct Ground {
    /// Good for the rules of this part only: it has made-up values for `n` and the ranges.
    pub instance: Instance,
    /// Whether this part is the whole table.
    pub whole: bool,
    states: Vec<Value>,
    /// Unless the model is ordered, only one of two mirrored interactions is here.
    meetings: BTreeMap<([End; 2], bool), Trials>,
}

impl Ground {
    /// `None` if even the halting states depend on `n` or a parameter.
    pub fn of(protocol: &Protocol) -> Option<Ground> {
        let varying = Mentions::of_size_or_parameters(protocol);
        if varying.pattern(&protocol.halt) {
            return None;
        }
        let mut detached = protocol.clone();
        let fields = detached.variants.iter_mut().flat_map(|variant| &mut variant.fields);
        fields.filter(|field| varying.ty(&field.ty)).for_each(|field| field.ty = Type::Int);
        let plain = protocol.states().iter().filter(|&&v| protocol.variant(v).fields.is_empty());
        let mut states: BTreeSet<Value> = plain.copied().map(Value::plain).collect();
        for side in protocol.rules.iter().flat_map(|rule| &rule.sides) {
            states.extend(spelt_out(&side.state).into_iter().flatten().cloned());
        }
        let mut ground = Ground {
            instance: Instance::new(Arc::new(detached), 1, Vec::new()).ok()?,
            whole: !protocol.has_fields()
                && !varying.pattern(&protocol.output)
                && !varying.pattern(&protocol.accept),
            states: states.into_iter().collect(),
            meetings: BTreeMap::new(),
        };
        let mut spent = 0;
        for (index, rule) in protocol.rules.iter().enumerate() {
            let added = !varying.rule(rule) && ground.add(index, &mut spent);
            ground.whole &= added;
        }
        Some(ground)
    }

    /// Notes the interactions to which a rule may apply, unless they are too many.
    fn add(&mut self, index: usize, spent: &mut usize) -> bool {
        let protocol = &*self.instance.protocol;
        let rule = &protocol.rules[index];
        let schema = rule.binders.iter().map(|binder| length(&binder.over).unwrap_or(4));
        let schema = schema.fold(1, usize::saturating_mul);
        let literal = rule.sides.iter().all(|side| matches!(side.state, Pattern::Const(_)));
        if !literal && *spent > MOST_TRIALS {
            return false;
        }
        let [first, second] = [0, 1].map(|side| self.ends(index, side));
        if !literal || schema > 1 {
            *spent = spent.saturating_add((first.len() * second.len()).saturating_mul(schema));
            if *spent > MOST_TRIALS {
                return false;
            }
        }
        let bonds = [false, true].into_iter().take(1 + usize::from(protocol.model.has_bonds()));
        let bonds = bonds.filter(|&bond| rule.bond.is_none_or(|needed| needed == bond));
        for (a, b, bond) in iproduct!(first, second, bonds) {
            let ordered = protocol.model.is_ordered();
            if ordered || a <= b {
                self.meetings.entry(([a, b], bond)).or_default().push((index, false));
            }
            if !ordered && a >= b {
                self.meetings.entry(([b, a], bond)).or_default().push((index, true));
            }
        }
        true
    }

    fn ends(&self, rule: usize, side: usize) -> Vec<End> {
        let protocol = &self.instance.protocol;
        let states = match spelt_out(&protocol.rules[rule].sides[side].state) {
            Some(all) => all.iter().flat_map(|s| self.states.binary_search(s)).unique().collect(),
            None => (0..self.states.len()).collect_vec(),
        };
        let ports = protocol.model.ports().iter().copied().map(Some);
        let ports = ports.chain((!protocol.model.is_grid()).then_some(None));
        iproduct!(states, ports)
            .filter(|&(state, port)| self.instance.may_match(rule, side, &self.states[state], port))
            .collect()
    }

    /// Each interaction that some rule may apply to, with its results, which have not been vetted.
    pub fn interactions(
        &self,
    ) -> impl Iterator<Item = (Interaction<'_>, Result<Vec<Outcome>, Fault>)> {
        self.meetings.iter().map(|(&([(a, p), (b, q)], bond), trials)| {
            let states = [&self.states[a], &self.states[b]];
            let interaction = Interaction { states, ports: p.zip(q).map(Into::into), bond };
            let trials = trials.iter().copied().sorted();
            (interaction, self.instance.unvetted(&interaction, trials))
        })
    }
}

/// The values that a pattern matches, if it lists them.
fn spelt_out(pattern: &Pattern) -> Option<Vec<&Value>> {
    match pattern {
        Pattern::Const(value) => Some(vec![value]),
        Pattern::Bind(_, inner) => spelt_out(inner),
        Pattern::Or(all) => Some(all.iter().map(spelt_out).collect::<Option<Vec<_>>>()?.concat()),
        _ => None,
    }
}

/// The number of items in a schema's domain, if it is a constant list, set or range.
pub fn length(domain: &Expr) -> Option<usize> {
    match domain {
        Expr::Const(Value::List(items) | Value::Set(items)) => Some(items.len()),
        Expr::Values(ty) => match **ty {
            Type::Range(Expr::Const(Value::Int(low)), Expr::Const(Value::Int(high))) => {
                Some(high.saturating_sub(low).saturating_add(1).max(0) as usize)
            }
            _ => None,
        },
        _ => None,
    }
}
