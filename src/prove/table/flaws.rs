//! Asking Z3 which rules are at fault.
//!
//! A flaw is reported only once the concrete rules confirm it on the values that Z3 gave.

use std::sync::Arc;

use itertools::Itertools;

use super::{Apart, Failure, Suspect, Table};
use crate::ir::{Fault, Instance, Interaction, Outcome, Protocol, STATES, Type, Value, VariantId};
use crate::prove::smt::{Answer, Model, Query, Term};
use crate::prove::{Flaw, Gap, Obligation, Proof};

enum Found {
    Nothing(Obligation),
    /// Rules, and a model in which they are at fault.
    Fault(Vec<usize>, Model),
}

const MOST_FLAWS: usize = 5;
const BY: &str = "the table alone";

impl Table<'_> {
    fn ask(&self, title: &str, known: &Query, suspects: &[Suspect]) -> Result<Found, Gap> {
        let faults = Term::any(suspects.iter().map(|(_, fault)| fault.clone()));
        let query = known.clone().with("a fault", [self.scope.n.at_least(2), faults]);
        match self.solver.ask(&query) {
            Answer::Unsat => Ok(Found::Nothing(Obligation::new(title, &query))),
            Answer::Unknown(why) => Err(Gap::new(title, why)),
            Answer::Sat(model) => {
                let model = self.solver.shrink(&query, &self.scope.n, model);
                let first = |test: fn(&Term) -> bool| {
                    suspects.iter().position(|s| test(&model.value(&s.1)))
                };
                let at = first(Term::is_true).or(first(|term| !term.is_false())).unwrap_or(0);
                Ok(Found::Fault(suspects[at].0.clone(), model))
            }
        }
    }

    pub(super) fn locally(&self, title: &str, suspects: &[Suspect]) -> Result<Proof, Gap> {
        match self.ask(title, &self.known, suspects)? {
            Found::Nothing(obligation) => Ok(Proof::new(BY, [obligation])),
            Found::Fault(rules, model) => Err(self.doubt(title, &rules, &model)),
        }
    }

    fn doubt(&self, title: &str, rules: &[usize], model: &Model) -> Gap {
        let protocol = &self.scope.protocol;
        let texts = rules.iter().map(|&rule| protocol.excerpt(protocol.rules[rule].span));
        let mut why = format!("nothing rules out a fault in `{}`", texts.format("` and `"));
        if let Some((instance, values, _)) = self.replay(model, rules) {
            why += &format!(" when {values}, at {}", instance.label());
        }
        Gap::new(title, why)
    }

    /// Clears the suspects, except on states that never meet, or finds a few that are at fault.
    pub(super) fn clear(
        &self,
        title: &str,
        mut suspects: Vec<Suspect>,
        apart: Apart<'_>,
    ) -> Result<Proof, Failure> {
        let (mut known, mut excuses) = (self.known.clone(), Vec::new());
        let (mut flaws, mut doubts) = (Vec::new(), Vec::new());
        while flaws.len() + doubts.len() < MOST_FLAWS {
            let (rules, model) = match self.ask(title, &known, &suspects) {
                Ok(Found::Fault(rules, model)) => (rules, model),
                Ok(Found::Nothing(obligation)) if flaws.is_empty() && doubts.is_empty() => {
                    let by = if excuses.is_empty() { BY } else { "the table and the invariants" };
                    return Ok(Proof::new(by, excuses.into_iter().chain([obligation])));
                }
                last => {
                    doubts.extend(last.err());
                    break;
                }
            };
            let variants = self.states(&model).map(|s| s.variant().expect("it is a state"));
            if let Some(excuse) = apart(variants) {
                known = known.with(&excuse.title, [!self.are(variants)]);
                excuses.push(excuse);
                continue;
            }
            let span = |&rule: &usize| self.scope.protocol.rules[rule].span;
            let lines = |rules: &[usize]| rules.iter().map(span).dedup().collect_vec();
            suspects.retain(|(others, _)| lines(others) != lines(&rules));
            match self.replay(&model, &rules) {
                Some((instance, values, Err(Fault::Error(mut error)))) => {
                    let diagnostic = error.diagnostics.remove(0);
                    flaws.push(Flaw { rules, at: Some((instance, values)), diagnostic });
                }
                _ => doubts.push(self.doubt(title, &rules, &model)),
            }
        }
        flaws.sort_by(|a, b| a.rules.cmp(&b.rules));
        Err(if flaws.is_empty() { doubts.remove(0).into() } else { Failure::Flawed(flaws) })
    }

    /// Whether the two nodes are in these states, in either order.
    fn are(&self, [x, y]: [VariantId; 2]) -> Term {
        let is = |side: usize, variant| {
            self.meeting.states[side].case(variant).map_or(Term::bool(false), |(when, _)| when)
        };
        is(0, x).and(&is(1, y)).or(&is(0, y).and(&is(1, x)))
    }

    fn states(&self, model: &Model) -> [Value; 2] {
        self.meeting
            .states
            .each_ref()
            .map(|sym| self.scope.value_in(model, sym, &Type::Enum(STATES)))
    }

    /// What the concrete rules, taken as deterministic, make of a model's interaction.
    pub(super) fn replay(
        &self,
        model: &Model,
        rules: &[usize],
    ) -> Option<(Instance, String, Result<Vec<Outcome>, Fault>)> {
        let mut instance = self.scope.instance(model)?;
        if instance.protocol.nondeterministic {
            instance.protocol =
                Arc::new(Protocol { nondeterministic: false, ..(*instance.protocol).clone() });
        }
        let states = self.states(model);
        let ports = self.meeting.ports.as_ref().map(|ports| {
            ports.each_ref().map(|sym| match self.scope.value_in(model, sym, &Type::Port) {
                Value::Port(port) => port,
                other => unreachable!("{other:?} is no port"),
            })
        });
        if states.iter().any(|state| instance.out_of_range(state).is_some()) {
            return None;
        }
        let bond = model.holds(&self.meeting.bond);
        let interaction = Interaction { states: states.each_ref(), ports, bond };
        let outcomes = instance.outcomes_among(&interaction, |rule, _| rules.contains(&rule));
        Some((instance.clone(), instance.describe(&interaction), outcomes))
    }
}
