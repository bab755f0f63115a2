//! Rules.

use super::define::truth;
use super::expr::member_of;
use super::pattern::{any_of, variants};
use super::scope::Local;
use super::types::STATE;
use super::{Lower, PLACEHOLDER, Reach, Ty};
use crate::ir::{Binary, Binder, Expr, Model, Pattern, Rule, Side, Span, Value};
use crate::lang::ground;
use crate::lang::syntax::{self, Form, Item, Parts, Term};

pub fn planar_ports() -> Expr {
    Expr::Const(Value::List(Model::Grid2d.ports().iter().copied().map(Value::Port).collect()))
}

impl<'a> Lower<'a> {
    pub(super) fn rules(&mut self) {
        for line in self.lines() {
            let Item::Rule(rule) = &line.item else { continue };
            let (model, before) = (self.protocol.model, self.problems.count());
            let Some(parts) =
                Parts::of(rule).filter(|parts| parts.suit(model) || !self.model_known)
            else {
                let (place, form) = match model {
                    Model::Population { .. } => ("in a population", "a, b -> c, d"),
                    Model::Network => ("in a network", "a, b, 0 -> c, d, 1"),
                    _ => ("on a grid", "(a,p), (b,q), 0 -> (c, d, 1)"),
                };
                let problem = self.problems.at(line.span, "this rule does not fit the model");
                problem.help(format!("{place}, a rule reads `{form}`"));
                continue;
            };
            let rule = self.within(Reach::Size, "a rule", |l| l.rule(rule, &parts, line.span));
            if self.problems.count() == before {
                self.protocol.rules.push(rule);
            }
        }
    }

    /// Whether this is a place in a `grid2d` file that has been imported into space. Its rules
    /// still see only the four ports of the plane.
    pub(super) fn is_planar(&self, span: Span) -> bool {
        self.protocol.model.is_spatial() && self.models[span.source] == Some(Model::Grid2d)
    }

    fn rule(&mut self, rule: &'a syntax::Rule, parts: &Parts<'a>, span: Span) -> Rule {
        self.frame.slots = Rule::NODES.len();
        self.frame.schema = rule.schema.iter().map(|(name, _)| &*name.text).collect();
        self.frame.deferred = Some(Vec::new());
        let mut sides = [0, 1].map(|side| Side {
            state: self.pattern(parts.states[side], &STATE),
            port: parts.ports.map_or(Pattern::Any, |ports| self.port(ports[side])),
            result: PLACEHOLDER,
        });
        let deferred = self.frame.deferred.take().unwrap_or_default();
        self.frame.schema.clear();
        let (binders, mut tests) = self.schema(rule, &mut sides);
        for (slot, ty, term) in deferred {
            tests.push(Expr::binary(Binary::Eq, Expr::Var(slot), self.check(term, &ty)));
        }
        tests.retain(|test| *test != truth(true));
        // The tests are chained, and the binders run inside each other.
        let levels = tests.len() + binders.len();
        let levels =
            if self.descends(levels, span) { levels } else { return self.blank(sides, span) };
        self.depth += levels;
        tests.extend(rule.guard.as_ref().map(|guard| self.condition(guard)));
        let guard = tests.into_iter().reduce(|a, b| Expr::binary(Binary::And, a, b));
        for (at, side) in sides.iter_mut().enumerate() {
            let (value, variants) = (Expr::Var(Rule::NODES[at]), variants(&side.state));
            self.frame.node = Some(Local { name: "_", value, ty: STATE, variants });
            side.result = self.check(parts.results[at], &STATE);
        }
        self.frame.node = None;
        let weight = rule.weight.as_ref().map(|weight| self.weight(weight));
        self.depth -= levels;
        let [bond, new_bond] = parts.bonds.map_or([None; 2], |terms| terms.map(|t| self.bond(t)));
        Rule { sides, bond, binders, guard, new_bond, weight, span }
    }

    fn blank(&self, sides: [Side; 2], span: Span) -> Rule {
        let binders = Vec::new();
        Rule { sides, bond: None, binders, guard: None, new_bond: None, weight: None, span }
    }

    fn port(&mut self, term: &'a Term) -> Pattern {
        let pattern = self.pattern(term, &Ty::Port);
        if !self.is_planar(term.span) {
            return pattern;
        }
        match pattern {
            Pattern::Any => one_of(&planar_ports()).unwrap_or(pattern),
            Pattern::Bind(slot, inner) if *inner == Pattern::Any => {
                Pattern::Bind(slot, Box::new(one_of(&planar_ports()).unwrap_or(*inner)))
            }
            _ => pattern,
        }
    }

    /// The `for` clause: binders for new variables, and tests for those that a pattern has bound.
    fn schema(
        &mut self,
        rule: &'a syntax::Rule,
        sides: &mut [Side; 2],
    ) -> (Vec<Binder>, Vec<Expr>) {
        let (mut binders, mut tests) = (Vec::new(), Vec::new());
        for (at, (name, domain)) in rule.schema.iter().enumerate() {
            if let Some((first, _)) = rule.schema[..at].iter().find(|(a, _)| a.text == name.text) {
                self.duplicate("variable", &name.text, name.span, first.span);
            }
            let Some(Local { value, ty, .. }) = self.local(&name.text).cloned() else {
                let (over, ty) = self.domain(domain, &Ty::Any);
                binders.push(Binder { slot: self.bind(&name.text, ty), over });
                continue;
            };
            let (over, _) = self.domain(domain, &ty);
            // A whole state is better listed in its pattern: a wildcard would skip halting states.
            let whole = sides.iter_mut().find_map(|side| match &mut side.state {
                Pattern::Bind(slot, inner) if value == Expr::Var(*slot) && inner.is_wildcard() => {
                    Some(inner)
                }
                _ => None,
            });
            match whole.filter(|inner| ***inner == Pattern::Any).zip(one_of(&over)) {
                Some((inner, listed)) => **inner = listed,
                None => tests.push(member_of(value, &ty, over)),
            }
        }
        let sizes = binders.iter().map(|binder| ground::length(&binder.over).unwrap_or(1));
        if sizes.fold(1, usize::saturating_mul) > Rule::LARGEST_SCHEMA {
            let span = Span {
                end: rule.schema[rule.schema.len() - 1].1.span.end,
                ..rule.schema[0].0.span
            };
            let help = "a variable that a pattern binds costs nothing, however large its range";
            self.problems.at(span, Rule::too_large_a_schema()).help(help);
        }
        (binders, tests)
    }

    fn weight(&mut self, term: &'a Term) -> Expr {
        if !self.protocol.nondeterministic && !self.problems.excuses("nondeterministic") {
            let problem =
                self.problems.at(term.span, "a weight needs several results to choose from");
            problem.help("add the line `nondeterministic`");
        }
        let weight = self.int(term);
        if matches!(weight, Expr::Const(Value::Int(number)) if u32::try_from(number).is_err()) {
            self.problems.at(term.span, format!("a weight must lie in 0..{}", u32::MAX));
        }
        weight
    }

    fn bond(&mut self, term: &Term) -> Option<bool> {
        match &term.form {
            Form::Number(digit) if digit == "0" || digit == "1" => return Some(digit == "1"),
            Form::Star | Form::Blank => {}
            _ => drop(self.problems.at(term.span, "a bond is `0`, `1` or `*`")),
        }
        None
    }
}

/// The pattern that matches the items of a constant list or set.
fn one_of(items: &Expr) -> Option<Pattern> {
    let Expr::Const(Value::List(items) | Value::Set(items)) = items else { return None };
    Some(any_of(items.iter().cloned().map(Pattern::Const).collect()))
}
