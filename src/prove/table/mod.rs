//! Checks of the rule table itself, on two symbolic nodes in any states within their ranges.

mod flaws;

use itertools::{Itertools, iproduct};

use super::net::sizes_allowed;
use super::smt::{Answer, Query, Solver, Sort, Term};
use super::symbolic::{Eval, Firing, Meeting, Scope, Supported, Sym};
use super::{Flaw, Gap, Obligation, Proof};
use crate::error::Diagnostic;
use crate::ir::{Pattern, Protocol, STATES, Type, VariantId};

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
