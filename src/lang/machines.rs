//! Turing machines, which stand for four types and three functions.
//!
//! The blocks of all files are rewritten into those declarations before anything is lowered, so no
//! later stage knows of machines. Each made-up term has the place of the text that it came from.

use itertools::Itertools;

use super::problems::Problems;
use super::syntax::{Argument, Body, Case, Form, Function, Item, Line, Machine, Term, Word};
use crate::ir::Span;

/// The arguments of the functions. No file can spell them, so they hide none of its names.
const MACHINE: &str = "the machine";
const CONTROL: &str = "the state";
const SYMBOL: &str = "the symbol";

/// The declarations that the machines among `lines` stand for.
pub fn declarations<'a>(
    lines: impl Iterator<Item = &'a Line> + Clone,
    problems: &mut Problems,
) -> Vec<Line> {
    let machines = lines.clone().filter_map(|line| match &line.item {
        Item::Machine(machine) => Some(machine),
        _ => None,
    });
    let machines = machines.collect_vec();
    let Some(span) = machines.first().map(|first| first.name.span) else { return Vec::new() };
    let declares_symbols =
        |line: &Line| matches!(&line.item, Item::Type(name, _) if name.text == "Symbol");
    if !lines.into_iter().any(declares_symbols) && !problems.excuses("Symbol") {
        let problem = problems.at(span, "a machine needs a type called `Symbol` for its tape");
        problem.help("declare one, such as `type Symbol = blank | zero | one`");
        problems.excused.insert("Symbol".to_owned());
    }
    let at = At(span);
    let names = machines.iter().map(|machine| At(machine.name.span).name(&machine.name.text));
    let controls = machines.iter().flat_map(|machine| &machine.rows);
    let controls = controls.flat_map(|row| row.from.iter().chain(&row.to));
    let controls = controls.unique_by(|word| &word.text).map(|word| At(word.span).name(&word.text));
    let fields = [("control", "Control"), ("symbol", "Symbol"), ("move", "Move")];
    let fields = fields.map(|(field, ty)| (Some(at.name(field)), at.name(ty)));
    let types = [
        ("Machine", names.collect()),
        ("Control", controls.collect()),
        ("Move", ["left", "right", "stay"].map(|name| at.name(name)).into()),
        ("Transition", vec![at.transition(fields)]),
    ];
    let types = types.map(|(name, all)| Item::Type(at.word(name), at.term(Form::Either(all))));

    let every = |cases: fn(&Machine) -> Vec<Case>| machines.iter().copied().flat_map(cases);
    let otherwise = case(vec![at.term(Form::Blank); 2], None, at.name("true"));
    let functions = [
        at.function("initial", 1, "Control", every(initial).collect()),
        at.function("final", 2, "bool", every(working).chain([otherwise]).collect()),
        at.function("delta", 3, "Transition", every(transitions).collect()),
    ];
    types.into_iter().chain(functions).map(|item| Line { item, span }).collect()
}

fn case(left: Vec<Term>, guard: Option<Term>, right: Term) -> Case {
    Case { left, guard, right }
}

fn initial(machine: &Machine) -> Vec<Case> {
    let start = &machine.rows[0].from[0];
    vec![case(vec![named(&machine.name)], None, named(start))]
}

/// The states that have a row are not final.
fn working(machine: &Machine) -> Vec<Case> {
    let at = At(machine.name.span);
    let states = machine.rows.iter().flat_map(|row| &row.from).unique_by(|word| &word.text);
    let states = at.term(Form::Either(states.map(named).collect()));
    vec![case(vec![named(&machine.name), states], None, at.name("false"))]
}

fn transitions(machine: &Machine) -> Vec<Case> {
    let rows = machine.rows.iter().map(|row| {
        let at = At(row.span);
        let from = at.term(Form::Either(row.from.iter().map(named).collect()));
        let to = row.to.as_ref().map_or(at.name(CONTROL), named);
        let result = [to, with_symbol(&row.write), row.movement.clone()].map(|term| (None, term));
        let left = vec![named(&machine.name), from, row.read.clone()];
        case(left, row.guard.clone(), at.transition(result))
    });
    rows.collect()
}

/// `_` is the symbol that was read, and `_{...}` is that symbol with changes.
fn with_symbol(term: &Term) -> Term {
    let at = At(term.span);
    match &term.form {
        Form::Blank => at.name(SYMBOL),
        Form::Update(inner, changes) => {
            at.term(Form::Update(Box::new(with_symbol(inner)), changes.clone()))
        }
        Form::If(parts) => at.term(Form::If(Box::new(parts.each_ref().map(with_symbol)))),
        _ => term.clone(),
    }
}

fn named(word: &Word) -> Term {
    At(word.span).name(&word.text)
}

/// Makes syntax at one place.
#[derive(Clone, Copy)]
struct At(Span);

impl At {
    fn word(self, text: &str) -> Word {
        Word { text: text.to_owned(), span: self.0 }
    }

    fn term(self, form: Form) -> Term {
        Term::new(form, self.0)
    }

    fn name(self, text: &str) -> Term {
        self.term(Form::Name(text.to_owned()))
    }

    fn transition(self, fields: [(Option<Term>, Term); 3]) -> Term {
        let arguments = fields.map(|(label, value)| Argument { label, value, default: None });
        self.term(Form::Call(self.word("transition"), arguments.into()))
    }

    /// A table of cases over the first `arity` of a machine, its state and a symbol.
    fn function(self, name: &str, arity: usize, result: &str, cases: Vec<Case>) -> Item {
        let arguments = [(MACHINE, "Machine"), (CONTROL, "Control"), (SYMBOL, "Symbol")];
        let arguments = arguments[..arity].iter().map(|(a, ty)| (self.word(a), self.name(ty)));
        Item::Function(Function {
            name: self.word(name),
            arguments: arguments.collect(),
            result: Some(self.name(result)),
            body: Body::Cases(cases),
        })
    }
}
