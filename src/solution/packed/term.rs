//! Compiled code, and what it runs on.

use std::sync::Arc;

use super::words::{Bits, Word, variant_of};

/// Nothing is recursive, so every variable of every rule and function has a register of its own.
#[derive(Default)]
pub struct Machine {
    pub registers: Vec<Word>,
    /// The configuration: its states in increasing order, each with a count that is not 0.
    pub census: Vec<(Word, u64)>,
    pub silent: bool,
}

type Code = dyn Fn(&mut Machine) -> Option<Word> + Send + Sync;

/// An expression. Constants and variables are the commonest, and cost no call.
#[derive(Clone)]
pub enum Term {
    Const(Word),
    Register(usize),
    Code(Arc<Code>),
}

/// A pattern.
#[derive(Clone)]
pub struct Test {
    /// If the subject is a state, it can match only if its variant is among these.
    pub variants: u64,
    /// The register that takes the subject.
    pub subject: usize,
    /// Fields of the subject, each with the register that takes it.
    pub fields: Vec<(Bits, usize)>,
    /// What must then be true, in this order.
    pub conditions: Vec<Term>,
}

impl Term {
    pub fn code(code: impl Fn(&mut Machine) -> Option<Word> + Send + Sync + 'static) -> Term {
        Term::Code(Arc::new(code))
    }

    /// What is left to the interpreter.
    pub fn unknown() -> Term {
        Term::code(|_| None)
    }

    /// An operation on two values. Each `apply` gets code of its own.
    pub fn pair(
        left: Term,
        right: Term,
        apply: impl Fn(Word, Word) -> Option<Word> + Send + Sync + 'static,
    ) -> Term {
        Term::code(move |machine| apply(left.run(machine)?, right.run(machine)?))
    }

    pub fn choice(condition: Term, then: Term, otherwise: Term) -> Term {
        Term::code(move |m| if condition.run(m)? != 0 { then.run(m) } else { otherwise.run(m) })
    }

    /// The value, or `None` if the interpreter has to find it.
    #[inline(always)]
    pub fn run(&self, machine: &mut Machine) -> Option<Word> {
        match self {
            Term::Const(word) => Some(*word),
            Term::Register(at) => Some(machine.registers[*at]),
            Term::Code(code) => code(machine),
        }
    }
}

impl Test {
    #[inline]
    pub fn admits(&self, variant: usize) -> bool {
        self.variants >> variant & 1 == 1
    }

    #[inline(always)]
    pub fn matches(&self, subject: Word, machine: &mut Machine) -> Option<bool> {
        if !self.admits(variant_of(subject)) {
            return Some(false);
        }
        machine.registers[self.subject] = subject;
        for (bits, register) in &self.fields {
            machine.registers[*register] = bits.get(subject);
        }
        for condition in &self.conditions {
            if condition.run(machine)? == 0 {
                return Some(false);
            }
        }
        Some(true)
    }

    /// Whether the value of `subject` matches.
    pub fn of(self, subject: Term) -> Term {
        Term::code(move |m| self.matches(subject.run(m)?, m).map(Word::from))
    }

    /// Folds `body` over the states of the configuration that match, each with its count.
    pub fn fold(
        self,
        body: Term,
        of_nothing: Word,
        step: impl Fn(Option<Word>, Word, Word) -> Option<Word> + Send + Sync + 'static,
    ) -> Term {
        Term::code(move |machine| {
            let mut total = None;
            for at in 0..machine.census.len() {
                let (state, count) = machine.census[at];
                if self.matches(state, machine)? {
                    total = Some(step(total, body.run(machine)?, count as Word)?);
                }
            }
            Some(total.unwrap_or(of_nothing))
        })
    }
}
