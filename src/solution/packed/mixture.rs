//! One configuration of words at a time. Its key lists the states in order, each with its count.

use std::collections::BTreeMap;

use super::compile::Compiler;
use super::rules::{Rules, Transition};
use super::term::{Machine, Term};
use super::words::{Word, Words};
use crate::error::Result;
use crate::geometry::Figure;
use crate::ir::{Expr, Fault, Group, Instance, Part, Start, Value, View};
use crate::solution::bytes::{put, take};
use crate::solution::{Chemistry, Rate, Stepper};

pub struct Mixture<'a> {
    compiler: Compiler<'a>,
    rules: Rules,
    /// The formulas that were asked for, by the caller's number.
    formulas: Vec<Option<Term>>,
    machine: Machine,
    transitions: Vec<Transition>,
}

/// Appends a state to a key, and takes it into the key's hash.
#[inline(always)]
fn write(key: &mut Vec<u8>, hash: &mut u64, state: Word, count: u64) {
    if count > 0 {
        put(key, state as u64);
        put(key, count);
        let entry = (state as u64).wrapping_add(count.wrapping_mul(0xbf58_476d_1ce4_e5b9));
        *hash = (hash.rotate_left(29) ^ entry).wrapping_mul(0x94d0_49bb_1331_11eb);
    }
}

impl Mixture<'_> {
    /// Whether an instance can be explored in this way, and gains by it.
    pub fn suits(instance: &Instance) -> bool {
        let protocol = &instance.protocol;
        !protocol.model.has_bonds() && protocol.has_fields() && Words::new(instance).is_some()
    }

    pub fn rate(&self, transition: usize) -> Rate {
        self.transitions[transition].rate
    }

    /// The number of permitted interactions, effective or not.
    pub fn permitted(&self) -> u128 {
        let instance = self.compiler.instance;
        let n = u128::from(instance.n);
        n * (n - 1) / if instance.protocol.model.is_ordered() { 1 } else { 2 }
    }

    /// The value of a formula here, with 1 for true, or `None` if the interpreter has to find it.
    /// The caller gives each formula a small number of its own, under which its code is kept.
    #[inline]
    pub fn evaluate(&mut self, number: usize, formula: &Expr) -> Option<i64> {
        if self.formulas.get(number).is_none_or(Option::is_none) {
            self.compile(number, formula);
        }
        self.formulas[number].as_ref()?.run(&mut self.machine)
    }

    #[cold]
    fn compile(&mut self, number: usize, formula: &Expr) {
        self.formulas.resize(self.formulas.len().max(number + 1), None);
        self.formulas[number] = Some(self.compiler.framed(|own| own.term(formula)));
        self.machine.registers.resize(self.compiler.registers, 0);
    }
}

impl<'a> Stepper<'a> for Mixture<'a> {
    /// The instance must [suit](Mixture::suits) it.
    fn new(chemistry: &'a Chemistry<'a>) -> Mixture<'a> {
        let words = Words::new(chemistry.instance).expect("the states fit in words");
        let mut compiler = Compiler::new(chemistry.instance, words);
        let rules = Rules::new(&mut compiler);
        let machine = Machine { registers: vec![0; compiler.registers], ..Machine::default() };
        Mixture { compiler, rules, formulas: Vec::new(), machine, transitions: Vec::new() }
    }

    fn write_start(&mut self, start: &Start, key: &mut Vec<u8>) -> Result<u64> {
        let (mut counts, mut hash) = (BTreeMap::new(), 0);
        for group in &start.groups {
            let Group::Lone(state, count) = group else {
                unreachable!("a population has no bonds")
            };
            let state = self.compiler.words.pack(state).expect("a start is in range");
            *counts.entry(state).or_insert(0) += count;
        }
        counts.into_iter().for_each(|(state, count)| write(key, &mut hash, state, count));
        Ok(hash)
    }

    #[inline]
    fn load(&mut self, mut key: &[u8]) -> Result<(), Fault> {
        let Mixture { compiler, rules, machine, transitions, .. } = self;
        machine.census.clear();
        transitions.clear();
        while !key.is_empty() {
            machine.census.push((take(&mut key) as Word, take(&mut key)));
        }
        let ordered = compiler.instance.protocol.model.is_ordered();
        for i in 0..machine.census.len() {
            let (a, count) = machine.census[i];
            for j in if ordered { 0 } else { i }..machine.census.len() {
                let (b, others) = machine.census[j];
                let ways = u128::from(count) * u128::from(others - u64::from(i == j));
                if ways > 0 {
                    let ways = ways >> u8::from(i == j && !ordered);
                    rules.meet([a, b], ways, (compiler, machine), transitions)?;
                }
            }
        }
        machine.silent = transitions.is_empty();
        Ok(())
    }

    #[inline]
    fn transitions(&self) -> usize {
        self.transitions.len()
    }

    #[inline]
    fn write_successor(&self, transition: usize, key: &mut Vec<u8>) -> u64 {
        let Transition { from, to: [a, b], .. } = self.transitions[transition];
        let copies =
            |pair: [Word; 2], state| u64::from(pair[0] == state) + u64::from(pair[1] == state);
        // The new states that are still to be written, the least first. No state is `Word::MAX`.
        let (mut next, mut last) = (a.min(b), if a == b { Word::MAX } else { a.max(b) });
        let mut hash = 0;
        for &(state, count) in self.machine.census.iter() {
            while next <= state {
                if next < state {
                    write(key, &mut hash, next, copies([a, b], next));
                }
                (next, last) = (last, Word::MAX);
            }
            write(key, &mut hash, state, count + copies([a, b], state) - copies(from, state));
        }
        write(key, &mut hash, next, copies([a, b], next));
        write(key, &mut hash, last, copies([a, b], last));
        hash
    }
}

impl View for Mixture<'_> {
    fn census(&self, each: &mut dyn FnMut(&Value, u64)) {
        for &(state, count) in &self.machine.census {
            each(&self.compiler.words.unpack(state), count);
        }
    }

    fn degrees(&self, each: &mut dyn FnMut(&Value, u64, u64)) {
        self.census(&mut |state, count| each(state, 0, count));
    }

    fn output(&self, each: &mut dyn FnMut(&Part<'_>, u64)) {
        self.census(&mut |state, count| {
            if self.compiler.instance.is_output(state) == Ok(true) {
                let figure = Figure { nodes: 1, bonds: 0, max_degree: 0, cells: &[] };
                each(&Part { figure, states: &[state] }, count);
            }
        });
    }

    fn components(&self) -> u64 {
        self.compiler.instance.n
    }

    fn largest(&self) -> u64 {
        1
    }

    fn bonds(&self) -> u64 {
        0
    }

    fn silent(&self) -> bool {
        self.machine.silent
    }
}
