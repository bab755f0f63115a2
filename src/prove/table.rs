//! Checks of the rule table itself, on two symbolic nodes in any states within their ranges.
//!
//! A flaw is reported only once the concrete rules confirm it on the values that Z3 gave.

use std::sync::Arc;

use itertools::{Itertools, iproduct};

use super::net::sizes_allowed;
use super::smt::{Answer, Model, Query, Solver, Sort, Term};
use super::symbolic::{Eval, Firing, Meeting, Scope, Supported, Sym};
use super::{Flaw, Gap, Obligation, Proof};
use crate::error::Diagnostic;
use crate::ir::{
    Fault, Instance, Interaction, Outcome, Pattern, Protocol, STATES, Type, Value, VariantId,
};

pub struct Table<'a> {
    scope: &'a Scope,
    solver: &'a Solver,
    meeting: Meeting,
    /// What is true of the instance and the two nodes.
    known: Query,
    rules: Vec<Applied>,
}

struct Applied {
    firings: Vec<Firing>,
    /// The rule applied a second time, with its sides as they are and swapped. Its choices are its own.
    again: [Vec<Firing>; 2],
    fails: Term,
}

pub enum Failure {
    Flawed(Vec<Flaw>),
    Unknown(Gap),
}

/// Rules, and where they are at fault.
type Suspect = (Vec<usize>, Term);
/// Proves, if it can, that no two nodes in these states are ever there together.
pub type Apart<'f> = &'f mut dyn FnMut([VariantId; 2]) -> Option<Obligation>;

const MOST_FLAWS: usize = 5;
const BY: &str = "the table alone";

impl From<Gap> for Failure {
    fn from(gap: Gap) -> Failure {
        Failure::Unknown(gap)
    }
}

impl<'a> Table<'a> {
    pub fn new(scope: &'a Scope, solver: &'a Solver) -> Supported<Table<'a>> {
        let (model, mut eval) = (scope.protocol.model, Eval::new(scope));
        let mut pair = |what: &str, ty: Type| -> Supported<[Sym; 2]> {
            Ok([
                eval.arbitrary(&format!("a{what}"), &ty)?,
                eval.arbitrary(&format!("b{what}"), &ty)?,
            ])
        };
        let meeting = Meeting {
            states: pair("", Type::Enum(STATES))?,
            ports: model.is_grid().then(|| pair(".port", Type::Port)).transpose()?,
            bond: Term::bool(model.has_bonds()).and(&Term::var("bond", Sort::Bool)),
        };
        let sizes = sizes_allowed(scope).map_or(scope.premise.clone(), |(facts, _)| facts);
        let known = Query::default().with("the instance", sizes).with("two nodes", eval.facts);
        let mut rules = Vec::new();
        for rule in &scope.protocol.rules {
            let mut eval = Eval::new(scope);
            let (firings, fails) = (eval.fire(rule, &meeting)?, Term::any(eval.failures));
            let mut swapped = Eval::new(scope).fire(rule, &meeting.swapped())?;
            swapped.iter_mut().for_each(|firing| firing.states.swap(0, 1));
            swapped.retain(|_| !model.is_ordered());
            rules.push(Applied {
                firings,
                again: [Eval::new(scope).fire(rule, &meeting)?, swapped],
                fails,
            });
        }
        Ok(Table { scope, solver, meeting, known, rules })
    }

    /// No interaction has two results, but for the two ways round of nodes that are alike.
    pub fn function(&self, apart: Apart<'_>) -> Result<Proof, Failure> {
        let suspects = self.conflicts().map_err(Gap::from)?;
        self.clear("no interaction has two results", suspects, apart)
    }

    fn conflicts(&self) -> Supported<Vec<Suspect>> {
        let (Meeting { states: [a, b], ports, .. }, protocol) =
            (&self.meeting, &self.scope.protocol);
        let same_port = ports.as_ref().map_or(Ok(Term::bool(true)), |[p, q]| p.equals(q))?;
        let alike = Term::all([Term::bool(!protocol.model.is_ordered()), a.equals(b)?, same_port]);
        let mut suspects = Vec::new();
        for (i, j) in (0..self.rules.len()).flat_map(|j| (0..=j).map(move |i| (i, j))) {
            let mut cases = Vec::new();
            for way in (0..2).filter(|&way| may_overlap(protocol, [i, j], way)) {
                for (one, other) in iproduct!(&self.rules[i].firings, &self.rules[j].again[way]) {
                    let [c, d] = &other.states;
                    let mirrors = alike.and(&one.gives([d, c], &other.bond)?);
                    let differs = !one.gives([c, d], &other.bond)?.or(&mirrors);
                    cases.push(Term::all([one.when.clone(), other.when.clone(), differs]));
                }
            }
            suspects.push(([i, j].into_iter().dedup().collect(), Term::any(cases)));
        }
        Ok(suspects)
    }

    pub fn inert(&self, apart: Apart<'_>) -> Result<Proof, Failure> {
        let halts = |state| Eval::new(self.scope).is_in(&self.scope.protocol.halt, state);
        let [a, b] = self.meeting.states.each_ref().map(halts);
        let halted = a.map_err(Gap::from)?.or(&b.map_err(Gap::from)?);
        let suspects =
            self.each_firing(|firing| Ok(halted.and(&firing.changes(&self.meeting)?)))?;
        self.clear("no halting state takes part in an effective rule", suspects, apart)
    }

    /// No rule can take a field out of its range, even from states that are never reached.
    pub fn in_range(&self) -> Result<Proof, Gap> {
        let fits = |state: &Sym| Eval::new(self.scope).fits(state, &Type::Enum(STATES));
        let suspects = self.each_firing(|f| Ok(!fits(&f.states[0])?.and(&fits(&f.states[1])?)))?;
        self.locally("no rule takes a field out of its range", &suspects)
    }

    /// No expression in a rule can fail, even on states that are never reached.
    pub fn defined(&self) -> Result<Proof, Gap> {
        let suspects =
            self.rules.iter().enumerate().map(|(at, rule)| (vec![at], rule.fails.clone()));
        self.locally("every expression in a rule has a value", &suspects.collect_vec())
    }

    /// Each rule applies to some interaction. The concrete rules check each witness.
    pub fn guards(&self) -> Result<Proof, Failure> {
        let (protocol, mut flaws, mut gap) = (&self.scope.protocol, Vec::new(), None);
        for rules in super::lines(protocol) {
            let rule = &protocol.rules[rules[0]];
            let firings = rules.iter().flat_map(|&at| &self.rules[at].firings);
            let applies = Term::any(firings.map(|firing| firing.when.clone()));
            let why = match self.solver.ask(&self.known.clone().with("it applies", [applies])) {
                Answer::Unknown(why) => why,
                Answer::Sat(model) => match self.replay(&model, &rules) {
                    Some((.., outcomes)) if outcomes != Ok(Vec::new()) => continue,
                    _ => "it does not apply to the values that Z3 guessed".to_owned(),
                },
                Answer::Unsat => {
                    let diagnostic =
                        Diagnostic::new("no two states within their ranges satisfy this rule");
                    let diagnostic = diagnostic.at(protocol.place(rule.span));
                    flaws.push(Flaw { rules, at: None, diagnostic });
                    continue;
                }
            };
            gap.get_or_insert(Gap::new(
                &format!("`{}` can apply", protocol.excerpt(rule.span)),
                why,
            ));
        }
        match gap {
            _ if !flaws.is_empty() => Err(Failure::Flawed(flaws)),
            Some(gap) => Err(gap.into()),
            None => Ok(Proof::new("an example for each rule", [])),
        }
    }

    fn each_firing(&self, wrong: impl Fn(&Firing) -> Supported<Term>) -> Result<Vec<Suspect>, Gap> {
        let suspect = |(at, rule): (usize, &Applied)| {
            let cases = rule.firings.iter().map(|firing| Ok(firing.when.and(&wrong(firing)?)));
            Ok::<_, Gap>((vec![at], Term::any(cases.collect::<Supported<Vec<_>>>()?)))
        };
        self.rules.iter().enumerate().map(suspect).collect()
    }

    /// The obligation that none of the suspects is at fault, or else one that is, with its model.
    fn ask(
        &self,
        title: &str,
        known: &Query,
        suspects: &[Suspect],
    ) -> Result<Result<Obligation, (usize, Model)>, Gap> {
        let faults = Term::any(suspects.iter().map(|(_, fault)| fault.clone()));
        let query = known.clone().with("a fault", [self.scope.n.at_least(2), faults]);
        match self.solver.ask(&query) {
            Answer::Unsat => Ok(Ok(Obligation::new(title, &query))),
            Answer::Unknown(why) => Err(Gap::new(title, why)),
            Answer::Sat(model) => {
                let model = self.solver.shrink(&query, &self.scope.n, model);
                let first = |test: fn(&Term) -> bool| {
                    suspects.iter().position(|s| test(&model.value(&s.1)))
                };
                Ok(Err((
                    first(Term::is_true).or(first(|term| !term.is_false())).unwrap_or(0),
                    model,
                )))
            }
        }
    }

    fn locally(&self, title: &str, suspects: &[Suspect]) -> Result<Proof, Gap> {
        match self.ask(title, &self.known, suspects)? {
            Ok(obligation) => Ok(Proof::new(BY, [obligation])),
            Err((at, model)) => Err(self.doubt(title, &suspects[at].0, &model)),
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
    fn clear(
        &self,
        title: &str,
        mut suspects: Vec<Suspect>,
        apart: Apart<'_>,
    ) -> Result<Proof, Failure> {
        let (mut known, mut obligations, mut flaws) = (self.known.clone(), Vec::new(), Vec::new());
        let mut gap = None;
        for _ in 0..MOST_FLAWS {
            let (at, model) = loop {
                match self.ask(title, &known, &suspects) {
                    Ok(Err((at, model))) => {
                        let variants =
                            self.states(&model).map(|state| state.variant().unwrap_or(0));
                        let Some(obligation) = apart(variants) else { break (at, model) };
                        known = known.with(&obligation.title, [!self.are(variants)]);
                        obligations.push(obligation);
                    }
                    _ if !flaws.is_empty() => return Err(Failure::Flawed(flaws)),
                    Err(gap) => return Err(gap.into()),
                    Ok(Ok(_)) if let Some(gap) = gap => return Err(Failure::Unknown(gap)),
                    Ok(Ok(obligation)) => {
                        let by = if obligations.is_empty() {
                            BY
                        } else {
                            "the table and the invariants"
                        };
                        return Ok(Proof::new(by, obligations.into_iter().chain([obligation])));
                    }
                }
            };
            let spans = |rules: &[usize]| {
                rules.iter().map(|&rule| self.scope.protocol.rules[rule].span).dedup().collect_vec()
            };
            let rules = suspects[at].0.clone();
            suspects.retain(|(others, _)| spans(others) != spans(&rules));
            match self.replay(&model, &rules) {
                Some((instance, values, Err(Fault::Error(mut error)))) => {
                    let diagnostic = error.diagnostics.remove(0);
                    flaws.push(Flaw { rules, at: Some((instance, values)), diagnostic });
                }
                _ => gap = gap.or(Some(self.doubt(title, &rules, &model))),
            }
        }
        Err(gap.filter(|_| flaws.is_empty()).map_or(Failure::Flawed(flaws), Failure::Unknown))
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
    fn replay(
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

/// False only if two rules plainly never apply together, the second with its sides swapped or not.
fn may_overlap(protocol: &Protocol, rules: [usize; 2], swapped: usize) -> bool {
    let [one, other] = rules.map(|rule| &protocol.rules[rule]);
    let sides_agree = |side: usize| {
        let (a, b) = (&one.sides[side], &other.sides[side ^ swapped]);
        !matches!((&a.port, &b.port), (Pattern::Const(p), Pattern::Const(q)) if p != q)
            && protocol.states().iter().any(|&state| a.state.may_be(state) && b.state.may_be(state))
    };
    one.bond.zip(other.bond).is_none_or(|(x, y)| x == y) && sides_agree(0) && sides_agree(1)
}
