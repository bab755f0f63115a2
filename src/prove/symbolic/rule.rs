//! What one rule makes of a symbolic interaction.

use super::{Eval, Supported, Sym};
use crate::ir::{Binder, Rule};
use crate::prove::smt::{Sort, Term};

/// Two nodes that meet, in the order in which a rule is to read them.
#[derive(Clone)]
pub struct Meeting {
    pub states: [Sym; 2],
    pub ports: Option<[Sym; 2]>,
    pub bond: Term,
}

/// One way in which a rule applies. A `for` over an open range leaves a fresh variable in it.
#[derive(Clone)]
pub struct Firing {
    pub when: Term,
    pub states: [Sym; 2],
    pub bond: Term,
}

impl Meeting {
    pub fn swapped(&self) -> Meeting {
        let swap = |[a, b]: &[Sym; 2]| [b.clone(), a.clone()];
        let (states, ports) = (swap(&self.states), self.ports.as_ref().map(swap));
        Meeting { states, ports, bond: self.bond.clone() }
    }
}

impl Firing {
    /// Where it leaves these states and this bond.
    pub fn gives(&self, [a, b]: [&Sym; 2], bond: &Term) -> Supported<Term> {
        Ok(Term::all([
            self.states[0].equals(a)?,
            self.states[1].equals(b)?,
            self.bond.equals(bond),
        ]))
    }

    /// Where it changes something.
    pub fn changes(&self, meeting: &Meeting) -> Supported<Term> {
        Ok(!self.gives(meeting.states.each_ref(), &meeting.bond)?)
    }
}

impl Eval<'_> {
    /// Where one side of a rule matches a node. The first side is to be matched first.
    pub fn side(
        &mut self,
        rule: &Rule,
        at: usize,
        state: &Sym,
        port: Option<&Sym>,
    ) -> Supported<Term> {
        let (side, protocol) = (&rule.sides[at], &self.scope.protocol);
        self.bind(Rule::NODES[at], state.clone());
        let awake = match side.state.is_wildcard() {
            true => !self.is_in(&protocol.halt, state)?,
            false => Term::bool(true),
        };
        let fits = self.both(awake, |eval| eval.matches(&side.state, state))?;
        match port {
            Some(port) => self.both(fits, |eval| eval.matches(&side.port, port)),
            None => Ok(fits),
        }
    }

    /// The ways in which the rule applies with its sides as they are.
    pub fn fire(&mut self, rule: &Rule, meeting: &Meeting) -> Supported<Vec<Firing>> {
        let mut when = rule.bond.map_or(Term::bool(true), |b| meeting.bond.equals(&Term::bool(b)));
        for at in 0..2 {
            let port = meeting.ports.as_ref().map(|ports| &ports[at]);
            when = self.both(when, |eval| eval.side(rule, at, &meeting.states[at], port))?;
        }
        let bond = rule.new_bond.map_or(meeting.bond.clone(), Term::bool);
        let found = self.under(&when, |eval| eval.choices(rule, &rule.binders))?;
        let firing =
            |(chosen, states)| Firing { when: when.and(&chosen), states, bond: bond.clone() };
        Ok(found.into_iter().flatten().map(firing).collect())
    }

    fn choices(&mut self, rule: &Rule, binders: &[Binder]) -> Supported<Vec<(Term, [Sym; 2])>> {
        let Some((binder, later)) = binders.split_first() else {
            return Ok(Vec::from_iter(self.results(rule)?));
        };
        let items = match self.required(&binder.over)? {
            Sym::Range(low, high) => {
                let choice = self.scope.fresh("choice", Sort::Int);
                vec![(choice.between(&low, &high), Sym::Int(choice))]
            }
            other => other.items()?,
        };
        let mut all = Vec::new();
        for (there, item) in items {
            self.bind(binder.slot, item);
            let found = self.under(&there, |eval| eval.choices(rule, later))?;
            all.extend(found.into_iter().flatten().map(|(when, to)| (there.and(&when), to)));
        }
        Ok(all)
    }

    fn results(&mut self, rule: &Rule) -> Supported<Option<(Term, [Sym; 2])>> {
        let mut when =
            rule.guard.as_ref().map_or(Ok(Term::bool(true)), |guard| self.truth(guard))?;
        if let Some(weight) = &rule.weight {
            when = self.both(when, |eval| {
                let weight = eval.int(weight)?;
                eval.fail_if(&!weight.between(&Term::int(0), &Term::int(u32::MAX.into())));
                Ok(!weight.is(0))
            })?;
        }
        let [first, second] = &rule.sides;
        let states =
            self.under(&when, |eval| Ok([eval.value(&first.result)?, eval.value(&second.result)?]));
        Ok(states?.map(|states| (when, states)))
    }
}
