//! What becomes of two words that meet.

use hashbrown::HashMap;
use itertools::{Itertools, iproduct};
use num_rational::Ratio;

use super::compile::{Compiler, binary};
use super::term::{Machine, Term, Test};
use super::words::{VARIANTS, Word, variant_of};
use crate::ir::{self, Binary, Fault, Interaction};
use crate::solution::Rate;

pub struct Rules {
    rules: Vec<Rule>,
    /// For each pair of variants, the rules that may apply, each with whether its sides are swapped.
    candidates: Vec<Vec<(usize, bool)>>,
    halting: Test,
    /// The effective results that the interpreter gave.
    interpreted: HashMap<[Word; 2], Vec<Outcome>>,
}

/// Two new states, and their chance.
type Outcome = ([Word; 2], Ratio<u64>);

struct Rule {
    sides: [Test; 2],
    guard: Term,
    results: [Term; 2],
}

/// An effective step.
pub struct Transition {
    pub from: [Word; 2],
    pub to: [Word; 2],
    pub rate: Rate,
}

const MOST_INTERPRETED: usize = 1 << 16;

impl Rule {
    fn new(rule: &ir::Rule, halting: &Test, compiler: &mut Compiler<'_>) -> Rule {
        let sides = [0, 1].map(|at| {
            let (pattern, node) = (&rule.sides[at].state, compiler.register(ir::Rule::NODES[at]));
            let mut test = compiler.test_in(node, pattern);
            if pattern.is_wildcard() {
                let halts = halting.clone().of(Term::Register(node));
                test.conditions.push(binary(Binary::Eq, halts, Term::Const(0)));
            }
            test
        });
        let guard = match &rule.guard {
            _ if !rule.binders.is_empty() || rule.weight.is_some() => Term::unknown(),
            Some(guard) => compiler.term(guard),
            None => Term::Const(1),
        };
        Rule { sides, guard, results: [0, 1].map(|at| compiler.term(&rule.sides[at].result)) }
    }
}

impl Rules {
    pub fn new(compiler: &mut Compiler<'_>) -> Rules {
        let protocol = &compiler.instance.protocol;
        let halting = compiler.framed(|own| own.test(&protocol.halt));
        let rules = protocol.rules.iter();
        let rules = rules.map(|rule| compiler.framed(|own| Rule::new(rule, &halting, own)));
        let rules = rules.collect_vec();
        let mut candidates = vec![Vec::new(); VARIANTS * VARIANTS];
        for (at, rule) in rules.iter().enumerate() {
            let admitted = |side: usize| {
                (0..protocol.variants.len()).filter(move |&id| rule.sides[side].admits(id))
            };
            for (a, b) in iproduct!(admitted(0), admitted(1)) {
                candidates[a * VARIANTS + b].push((at, false));
                candidates[b * VARIANTS + a]
                    .extend((!protocol.model.is_ordered()).then_some((at, true)));
            }
        }
        Rules { rules, candidates, halting, interpreted: HashMap::new() }
    }

    #[inline]
    fn candidates(&self, [a, b]: [Word; 2]) -> &[(usize, bool)] {
        &self.candidates[variant_of(a) * VARIANTS + variant_of(b)]
    }

    /// Appends the effective steps of two states, which can meet in so many ways.
    #[inline]
    pub fn meet(
        &mut self,
        from: [Word; 2],
        ways: u128,
        (compiler, machine): (&Compiler<'_>, &mut Machine),
        transitions: &mut Vec<Transition>,
    ) -> Result<(), Fault> {
        if self.candidates(from).is_empty() {
            return Ok(());
        }
        let mut add = |to, (numer, denom)| {
            transitions.push(Transition { from, to, rate: Rate { ways, numer, denom } });
        };
        match self.only_result(from, machine) {
            Some(to) if to == from => {}
            Some(to) => add(to, (1, 1)),
            None => {
                let results = self.interpret(from, compiler)?;
                results.iter().for_each(|&(to, chance)| add(to, chance.into_raw()));
            }
        }
        Ok(())
    }

    /// The one result of two states that meet, which is the states themselves if no rule applies.
    /// `None` if there are several, or if anything is amiss.
    #[inline]
    fn only_result(&self, from: [Word; 2], machine: &mut Machine) -> Option<[Word; 2]> {
        let mut found = None;
        for &(rule, swapped) in self.candidates(from) {
            let Rule { sides, guard, results } = &self.rules[rule];
            let turned = |[a, b]: [Word; 2]| if swapped { [b, a] } else { [a, b] };
            let [a, b] = turned(from);
            if sides[0].matches(a, machine)?
                && sides[1].matches(b, machine)?
                && guard.run(machine)? != 0
            {
                let to = turned([results[0].run(machine)?, results[1].run(machine)?]);
                if found.replace(to).is_some_and(|other| other != to) {
                    return None;
                }
            }
        }
        let Some(to) = found.filter(|&to| to != from) else { return Some(from) };
        let halts =
            self.halting.matches(from[0], machine)? || self.halting.matches(from[1], machine)?;
        (!halts).then_some(to)
    }

    #[inline(never)]
    fn interpret(
        &mut self,
        from: [Word; 2],
        Compiler { instance, words, .. }: &Compiler<'_>,
    ) -> Result<&[Outcome], Fault> {
        if !self.interpreted.contains_key(&from) {
            if self.interpreted.len() >= MOST_INTERPRETED {
                self.interpreted.clear();
            }
            let states = from.map(|state| words.unpack(state));
            let interaction = Interaction { states: states.each_ref(), ports: None, bond: false };
            let outcomes = instance.outcomes(&interaction)?;
            let total: u64 = outcomes.iter().map(|outcome| outcome.weight).sum();
            let effective = outcomes.iter().filter(|outcome| outcome.is_effective(&interaction));
            let results = effective.map(|outcome| {
                let to =
                    outcome.states.each_ref().map(|to| words.pack(to).expect("it is in range"));
                (to, Ratio::new(outcome.weight, total))
            });
            self.interpreted.insert(from, results.collect());
        }
        Ok(&self.interpreted[&from])
    }
}
