//! Turing machines, which stand for four types and three functions.
//!
//! The blocks of all files are rewritten into those declarations before anything is lowered, so no
//! later stage knows of machines. Each made-up term has the place of the text that it came from.

use itertools::Itertools;

use super::problems::Problems;
use super::syntax::{
    Argument, Body, Case, Form, Function, Item, Line, Machine, MachineRow, Term, Word,
};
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
    let declares = |wanted: &str| {
        lines.clone().any(|line| matches!(&line.item, Item::Type(name, _) if name.text == wanted))
    };
    if !declares("Symbol") && !problems.excuses("Symbol") {
        let problem = problems.at(span, "a machine needs a type called `Symbol` for its tape");
        problem.help("declare one, such as `type Symbol = blank | zero | one`");
        problems.excused.insert("Symbol".to_owned());
        problems.table_unsure = true;
    }
    let at = At(span);
    let names = machines.iter().map(|machine| At(machine.name.span).name(&machine.name.text));
    let rows = machines.iter().flat_map(|machine| &machine.rows);
    let controls = rows.flat_map(|row| [&row.from, &row.to]).flat_map(states_in);
    let controls = controls.unique_by(|term| term.head().map(|word| word.text)).collect_vec();
    let own_controls = declares("Control") || problems.excuses("Control");
    if let Some(call) = controls.iter().find(|term| term.name().is_none() && !own_controls) {
        let problem = problems.at(call.span, "a machine's state with fields must be declared");
        problem.help("list all the states, as in `type Control = accept | add(carry: 0..1 = 0)`");
        problems.file_missing = true;
        return Vec::new();
    }
    let fields = [("control", "Control"), ("symbol", "Symbol"), ("move", "Move")];
    let fields = fields.map(|(field, ty)| (Some(at.name(field)), at.name(ty)));
    let types = [
        ("Machine", names.collect()),
        ("Control", controls.into_iter().cloned().collect()),
        ("Move", ["left", "right", "stay"].map(|name| at.name(name)).into()),
        ("Transition", vec![at.transition(fields)]),
    ];
    let types = types.into_iter().filter(|(name, _)| !(own_controls && *name == "Control"));
    let types = types.map(|(name, all)| Item::Type(at.word(name), at.term(Form::Either(all))));

    let every = |cases: fn(&Machine) -> Vec<Case>| machines.iter().copied().flat_map(cases);
    let otherwise = case(vec![at.term(Form::Blank); 2], None, at.name("true"));
    let functions = [
        at.function("initial", 1, "Control", every(initial).collect()),
        at.function("final", 2, "bool", every(working).chain([otherwise]).collect()),
        at.function("delta", 3, "Transition", every(transitions).collect()),
    ];
    types.chain(functions).map(|item| Line { item, span }).collect()
}

fn case(left: Vec<Term>, guard: Option<Term>, right: Term) -> Case {
    Case { left, guard, right }
}

/// The states that a row's pattern or result names.
fn states_in(term: &Term) -> Vec<&Term> {
    match &term.form {
        Form::Name(_) | Form::Call(..) => vec![term],
        Form::Either(all) => all.iter().flat_map(states_in).collect(),
        Form::If(parts) => parts[1..].iter().flat_map(states_in).collect(),
        Form::Named(_, inner) => states_in(inner),
        _ => Vec::new(),
    }
}

fn initial(machine: &Machine) -> Vec<Case> {
    let first = || machine.rows[0].from.alternatives()[0].head().as_ref().map(named);
    let start = machine.start.clone().or_else(first);
    start.map(|start| case(vec![named(&machine.name)], None, start)).into_iter().collect()
}

/// The states that have a row are not final.
fn working(machine: &Machine) -> Vec<Case> {
    let left = |row: &MachineRow| vec![named(&machine.name), row.from.clone()];
    machine.rows.iter().map(|row| case(left(row), None, At(row.span).name("false"))).collect()
}

fn transitions(machine: &Machine) -> Vec<Case> {
    let rows = machine.rows.iter().map(|row| {
        let result = [filled(&row.to, CONTROL), filled(&row.write, SYMBOL), row.movement.clone()];
        let left = vec![named(&machine.name), row.from.clone(), row.read.clone()];
        case(left, row.guard.clone(), At(row.span).transition(result.map(|term| (None, term))))
    });
    rows.collect()
}

/// `_` is the argument as it was, and `_{...}` is the argument with changes.
fn filled(term: &Term, argument: &str) -> Term {
    let at = At(term.span);
    match &term.form {
        Form::Blank => at.name(argument),
        Form::Update(inner, changes) => {
            at.term(Form::Update(Box::new(filled(inner, argument)), changes.clone()))
        }
        Form::If(parts) => {
            at.term(Form::If(Box::new(parts.each_ref().map(|part| filled(part, argument)))))
        }
        Form::Let(name, parts) => {
            let parts = parts.each_ref().map(|part| filled(part, argument));
            at.term(Form::Let(name.clone(), Box::new(parts)))
        }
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
            made_up: true,
        })
    }
}
