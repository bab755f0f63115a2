//! From expressions and patterns to code on words.

use hashbrown::HashMap;
use itertools::Itertools;
use smallvec::SmallVec;

use super::term::{Term, Test};
use super::words::{Bits, Word, Words, variant_of};
use crate::ir::{Binary, Builtin, Expr, FieldName, Fold, Instance, Observable, Pattern, Slot};

pub struct Compiler<'a> {
    pub instance: &'a Instance,
    pub words: Words,
    /// How many registers the code so far needs.
    pub registers: usize,
    /// The registers of the variables of the rule, function or formula at hand.
    frame: HashMap<Slot, usize>,
    /// The registers of each function's arguments, and its body.
    functions: HashMap<usize, (Vec<usize>, Term)>,
}

impl<'a> Compiler<'a> {
    pub fn new(instance: &'a Instance, words: Words) -> Compiler<'a> {
        Compiler { instance, words, registers: 0, frame: HashMap::new(), functions: HashMap::new() }
    }

    /// Compiles something that numbers its variables afresh.
    pub fn framed<T>(&mut self, compile: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::take(&mut self.frame);
        let compiled = compile(self);
        self.frame = outer;
        compiled
    }

    fn spare(&mut self) -> usize {
        self.registers += 1;
        self.registers - 1
    }

    pub fn register(&mut self, slot: Slot) -> usize {
        let register = self.frame.get(&slot).copied().unwrap_or_else(|| self.spare());
        *self.frame.entry(slot).or_insert(register)
    }

    pub fn term(&mut self, expr: &Expr) -> Term {
        self.known_term(expr).unwrap_or_else(Term::unknown)
    }

    fn known_term(&mut self, expr: &Expr) -> Option<Term> {
        let instance = self.instance;
        Some(match expr {
            Expr::Const(value) => Term::Const(self.words.pack(value)?),
            Expr::N => Term::Const(instance.n as Word),
            Expr::Param(at) => Term::Const(self.words.pack(&instance.params[*at])?),
            Expr::Var(slot) => Term::Register(self.register(*slot)),
            Expr::Binary(op, left, right) => binary(*op, self.term(left), self.term(right)),
            Expr::Builtin(builtin, arguments) => self.builtin(*builtin, arguments)?,
            Expr::Call(function, arguments) => self.call(*function, arguments),
            Expr::If(condition, then, otherwise) => {
                Term::choice(self.term(condition), self.term(then), self.term(otherwise))
            }
            Expr::Is(subject, pattern) => self.test(pattern).of(self.term(subject)),
            Expr::Match(subject, arms) => {
                let subject = self.term(subject);
                let arms = arms.iter().map(|(case, arm)| (self.test(case), self.term(arm)));
                let arms = arms.collect_vec();
                Term::code(move |machine| {
                    let subject = subject.run(machine)?;
                    for (case, arm) in &arms {
                        if case.matches(subject, machine)? {
                            return arm.run(machine);
                        }
                    }
                    None
                })
            }
            Expr::Make(variant, values) => {
                let places = self.words.fields(*variant)?.to_vec();
                let fields = places.into_iter().zip(values).map(|(at, e)| (at, self.term(e)));
                let (fields, blank) = (fields.collect_vec(), Word::from(*variant));
                Term::code(move |m| {
                    fields.iter().try_fold(blank, |state, (at, term)| at.set(state, term.run(m)?))
                })
            }
            Expr::Field(subject, name) => {
                let (subject, places) = (self.term(subject), self.places(*name));
                Term::code(move |machine| {
                    let state = subject.run(machine)?;
                    Some(places.get(variant_of(state))?.as_ref()?.get(state))
                })
            }
            Expr::Update(subject, changes) => {
                changes.iter().fold(self.term(subject), |state, (name, value)| {
                    let places = self.places(*name);
                    Term::pair(state, self.term(value), move |state, value| {
                        places.get(variant_of(state))?.as_ref()?.set(state, value)
                    })
                })
            }
            Expr::Nodes { fold, states, body } => {
                over_nodes(*fold, self.test(states), self.term(body))
            }
            Expr::Observe(Observable::Silent) => Term::code(|machine| Some(machine.silent.into())),
            Expr::Observe(observable) => {
                let states = match observable {
                    Observable::Count(states) => self.test(states),
                    Observable::Halted => self.framed(|own| own.test(&instance.protocol.halt)),
                    Observable::Outputs => self.framed(|own| own.test(&instance.protocol.output)),
                    _ => return None,
                };
                over_nodes(Fold::Sum, states, Term::Const(1))
            }
            _ => return None,
        })
    }

    /// For each variant, where it keeps the field of this name.
    fn places(&self, name: FieldName) -> Vec<Option<Bits>> {
        let place = |(id, variant): (u32, &crate::ir::Variant)| {
            let at = variant.fields.iter().position(|field| field.name == name)?;
            Some(self.words.fields(id)?[at])
        };
        (0..).zip(&self.instance.protocol.variants).map(place).collect()
    }

    fn builtin(&mut self, builtin: Builtin, arguments: &[Expr]) -> Option<Term> {
        let first = self.term(arguments.first()?);
        let second = arguments.get(1).map_or(Term::Const(0), |second| self.term(second));
        Some(match builtin {
            Builtin::Not => Term::pair(first, second, |truth, _| Some(1 - truth)),
            Builtin::Abs => Term::pair(first, second, |a, _| a.checked_abs()),
            Builtin::Sqrt => Term::pair(first, second, |a, _| a.checked_isqrt()),
            Builtin::Log2 => Term::pair(first, second, |a, _| a.checked_ilog2().map(Word::from)),
            Builtin::Min => Term::pair(first, second, |a, b| Some(a.min(b))),
            Builtin::Max => Term::pair(first, second, |a, b| Some(a.max(b))),
            _ => return None,
        })
    }

    fn call(&mut self, function: usize, arguments: &[Expr]) -> Term {
        if !self.functions.contains_key(&function) {
            let body = &self.instance.protocol.functions[function].body;
            let compiled = self.framed(|own| {
                ((0..arguments.len()).map(|slot| own.register(slot)).collect(), own.term(body))
            });
            self.functions.insert(function, compiled);
        }
        let (registers, body) = self.functions[&function].clone();
        let arguments = arguments.iter().map(|argument| self.term(argument)).collect_vec();
        Term::code(move |machine| {
            // An argument may call the same function, so none is stored until all are known.
            let mut values = SmallVec::<[Word; 8]>::new();
            for argument in &arguments {
                values.push(argument.run(machine)?);
            }
            registers.iter().zip(values).for_each(|(&at, value)| machine.registers[at] = value);
            body.run(machine)
        })
    }

    pub fn test(&mut self, pattern: &Pattern) -> Test {
        match pattern {
            Pattern::Bind(slot, inner) => {
                let subject = self.register(*slot);
                self.test_in(subject, inner)
            }
            _ => {
                let subject = self.spare();
                self.test_in(subject, pattern)
            }
        }
    }

    /// A test that leaves its subject in this register.
    pub fn test_in(&mut self, subject: usize, pattern: &Pattern) -> Test {
        let mut test = Test { variants: !0, subject, fields: Vec::new(), conditions: Vec::new() };
        let equals = |other: Term| binary(Binary::Eq, Term::Register(subject), other);
        match pattern {
            Pattern::Any => {}
            Pattern::Const(value) => match self.words.pack(value) {
                Some(word) => {
                    test.variants = 1 << variant_of(word);
                    let is_plain = value
                        .variant()
                        .and_then(|id| self.words.fields(id))
                        .is_some_and(<[Bits]>::is_empty);
                    test.conditions.extend((!is_plain).then(|| equals(Term::Const(word))));
                }
                None => test.conditions.push(Term::unknown()),
            },
            Pattern::Equal(expr) => test.conditions.push(equals(self.term(expr))),
            Pattern::Bind(..) => {
                let inner = self.test(pattern);
                test.variants = inner.variants;
                test.conditions.push(inner.of(Term::Register(subject)));
            }
            Pattern::Variant(variant, parts) if let Some(places) = self.words.fields(*variant) => {
                test.variants = 1 << variant;
                for (part, bits) in parts.iter().zip(places.to_owned()) {
                    if *part != Pattern::Any {
                        // A field is not a state, so its conditions say all there is.
                        let field = self.test(part);
                        test.fields.push((bits, field.subject));
                        test.conditions.extend(field.conditions);
                    }
                }
            }
            Pattern::Or(cases) => {
                let cases = cases.iter().map(|case| self.test(case)).collect_vec();
                test.variants = cases.iter().fold(0, |all, case| all | case.variants);
                let cases = cases.into_iter().map(|case| case.of(Term::Register(subject)));
                let any = cases.tree_reduce(|first, second| binary(Binary::Or, first, second));
                test.conditions.push(any.unwrap_or(Term::Const(0)));
            }
            _ => test.conditions.push(Term::unknown()),
        }
        test
    }
}

pub fn binary(op: Binary, left: Term, right: Term) -> Term {
    match op {
        Binary::And => Term::choice(left, right, Term::Const(0)),
        Binary::Or => Term::choice(left, Term::Const(1), right),
        Binary::Implies => Term::choice(left, right, Term::Const(1)),
        Binary::Eq => Term::pair(left, right, |a, b| Some((a == b).into())),
        Binary::Ne => Term::pair(left, right, |a, b| Some((a != b).into())),
        Binary::Lt => Term::pair(left, right, |a, b| Some((a < b).into())),
        Binary::Le => Term::pair(left, right, |a, b| Some((a <= b).into())),
        Binary::Gt => Term::pair(left, right, |a, b| Some((a > b).into())),
        Binary::Ge => Term::pair(left, right, |a, b| Some((a >= b).into())),
        Binary::Add => Term::pair(left, right, Word::checked_add),
        Binary::Sub => Term::pair(left, right, Word::checked_sub),
        Binary::Mul => Term::pair(left, right, Word::checked_mul),
        Binary::Div | Binary::Rem | Binary::Pow => {
            Term::pair(left, right, move |a, b| crate::ir::arithmetic(op, a, b).ok())
        }
    }
}

fn over_nodes(fold: Fold, states: Test, body: Term) -> Term {
    match fold {
        Fold::Sum => states.fold(body, 0, |total, term, count| {
            term.checked_mul(count)?.checked_add(total.unwrap_or(0))
        }),
        Fold::Max | Fold::Exists => states.fold(body, 0, |most, term, _| most.max(Some(term))),
        Fold::Min | Fold::All => states.fold(body, (fold == Fold::All).into(), |least, term, _| {
            Some(term.min(least.unwrap_or(term)))
        }),
    }
}
