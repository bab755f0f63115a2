//! A file as it is written.
//!
//! Expressions, patterns, types and shapes all parse as a [`Term`]. Only the place of a term says
//! which it is, and that is what lets a state be called `l` or `line`.

use crate::ir::{Binary, Model, Span};

#[derive(Clone, Debug)]
pub struct Word {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Term {
    pub form: Form,
    pub span: Span,
    /// The length of the longest path down to a leaf.
    pub height: usize,
}

#[derive(Clone, Debug)]
pub enum Form {
    Number(String),
    Name(String),
    /// `_`
    Blank,
    /// `*`
    Star,
    Call(Word, Vec<Argument>),
    Field(Box<Term>, Word),
    Update(Box<Term>, Vec<Argument>),
    Index(Box<[Term; 2]>),
    Binary(Binary, Box<[Term; 2]>),
    Minus(Box<Term>),
    Not(Box<Term>),
    In(Box<[Term; 2]>),
    Is(Box<[Term; 2]>),
    If(Box<[Term; 3]>),
    Let(Word, Box<[Term; 2]>),
    List(Vec<Term>),
    Set(Vec<Term>),
    Tuple(Vec<Term>),
    Range(Box<[Term; 2]>),
    /// `x @ pattern`
    Named(Word, Box<Term>),
    /// `a | b`
    Either(Vec<Term>),
    /// `T?`
    Optional(Box<Term>),
    /// `state for i in domain`
    For(Word, Box<[Term; 2]>),
}

/// `label: value = default`
#[derive(Clone, Debug)]
pub struct Argument {
    pub label: Option<Term>,
    pub value: Term,
    pub default: Option<Term>,
}

pub struct Line {
    pub item: Item,
    pub span: Span,
}

pub enum Item {
    Protocol(Word),
    Model(Model),
    Nondeterministic,
    Import(Word),
    /// `first`, or `then` with its cases.
    Stage {
        path: Word,
        handover: Option<Vec<Case>>,
    },
    Param(Param),
    Sizes(Vec<Term>),
    Assume(Term),
    Invariant(Term),
    States(Vec<Term>),
    Marked(Mark, Vec<Term>),
    Type(Word, Term),
    Function(Function),
    Shape(Shape),
    Machine(Machine),
    Init(Vec<InitItem>),
    Rule(Rule),
    /// The span is that of the body.
    Property(Word, Question, Span),
    Measure(Word, Quantity, Span),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    Output,
    Halt,
    Accept,
}

pub struct Param {
    pub name: Word,
    pub ty: Option<Term>,
    pub values: Vec<Term>,
}

/// A `fn`, or a `let`, which has no arguments.
pub struct Function {
    pub name: Word,
    pub arguments: Vec<(Word, Term)>,
    pub result: Option<Term>,
    pub body: Body,
    /// Whether it stands for machines. It may then bind variables that it does not use.
    pub made_up: bool,
}

pub enum Body {
    Term(Term),
    Cases(Vec<Case>),
}

/// `left, ... if guard -> right`
pub struct Case {
    pub left: Vec<Term>,
    pub guard: Option<Term>,
    pub right: Term,
}

pub struct Shape {
    pub name: Word,
    pub arguments: Vec<(Word, Term)>,
    pub drawing: Drawing,
}

pub enum Drawing {
    /// From the top down. `None` is an empty cell.
    Rows(Vec<Vec<Option<Term>>>),
    /// Never empty.
    Nodes(Vec<Node>),
    Formula(Box<Formula>),
    Term(Term),
    Cases(Vec<Case>),
}

/// `name: state, port node, ...`
pub struct Node {
    pub name: Word,
    pub state: Term,
    /// Each is a port, and the node that it is bonded to.
    pub bonds: Vec<[Word; 2]>,
    pub span: Span,
}

pub struct Formula {
    pub coordinates: [Word; 2],
    pub sides: [Term; 2],
    pub present: Option<Term>,
    pub state: Option<Term>,
}

pub struct Machine {
    pub name: Word,
    /// The term after `start`, if it has such a line.
    pub start: Option<Term>,
    /// Never empty.
    pub rows: Vec<MachineRow>,
}

/// `from, read -> to, write, movement if guard`
pub struct MachineRow {
    pub from: Term,
    pub read: Term,
    pub to: Term,
    pub write: Term,
    pub movement: Term,
    pub guard: Option<Term>,
    pub span: Span,
}

pub struct InitItem {
    pub rest: bool,
    pub term: Term,
}

pub struct Rule {
    pub left: Vec<Term>,
    pub right: Vec<Term>,
    pub schema: Vec<(Word, Term)>,
    pub guard: Option<Term>,
    pub weight: Option<Term>,
}

/// The parts of a rule, whichever model's way it is written in.
pub struct Parts<'a> {
    pub states: [&'a Term; 2],
    pub ports: Option<[&'a Term; 2]>,
    pub results: [&'a Term; 2],
    pub bonds: Option<[&'a Term; 2]>,
}

impl<'a> Parts<'a> {
    pub fn of(rule: &'a Rule) -> Option<Parts<'a>> {
        let unwrapped = |terms: &'a [Term]| match terms {
            [Term { form: Form::Tuple(inner), .. }] => &inner[..],
            _ => terms,
        };
        let ([a, b], [c, d], bonds) = match (unwrapped(&rule.left), unwrapped(&rule.right)) {
            ([a, b], [c, d]) => ([a, b], [c, d], None),
            ([a, b, old], [c, d, new]) => ([a, b], [c, d], Some([old, new])),
            _ => return None,
        };
        let (states, ports) = match [a, b].map(|term| unwrapped(std::slice::from_ref(term))) {
            [[a], [b]] => ([a, b], None),
            [[a, p], [b, q]] => ([a, b], Some([p, q])),
            _ => return None,
        };
        Some(Parts { states, ports, results: [c, d], bonds })
    }

    pub fn suit(&self, model: Model) -> bool {
        self.ports.is_some() == model.is_grid() && self.bonds.is_some() == model.has_bonds()
    }
}

pub enum Question {
    Always(Term),
    Possibly(Term),
    Eventually(Term),
    EventuallyAlways(Term),
    Stabilizes(Option<Term>),
    Terminates,
    Computes(Term),
    Decides,
    Bounded(Box<Quantity>, Binary, Term),
}

pub enum Quantity {
    Named(Word),
    Probability(Term),
    Steps { until: Term, during: Option<Term> },
    Value { value: Term, when: Term },
}

impl Term {
    pub fn new(form: Form, span: Span) -> Term {
        let height = 1 + form.children().iter().map(|child| child.height).max().unwrap_or(0);
        Term { form, span, height }
    }

    pub fn name(&self) -> Option<&str> {
        match &self.form {
            Form::Name(name) => Some(name),
            _ => None,
        }
    }

    /// The name and the arguments of `name` or of `name(arguments)`.
    pub fn applied(&self) -> Option<(&str, &[Argument])> {
        match &self.form {
            Form::Name(name) => Some((name, &[])),
            Form::Call(name, arguments) => Some((&name.text, arguments)),
            _ => None,
        }
    }

    /// The name of the variant that `name`, `name(...)` or `x @ name(...)` matches.
    pub fn head(&self) -> Option<Word> {
        match &self.form {
            Form::Name(name) => Some(Word { text: name.clone(), span: self.span }),
            Form::Call(name, _) => Some(name.clone()),
            Form::Named(_, inner) => inner.alternatives()[0].head(),
            _ => None,
        }
    }

    /// The alternatives of `a | b`, or else the term itself.
    pub fn alternatives(&self) -> &[Term] {
        match &self.form {
            Form::Either(terms) => terms,
            _ => std::slice::from_ref(self),
        }
    }
}

impl Form {
    pub fn children(&self) -> Vec<&Term> {
        fn within(arguments: &[Argument]) -> impl Iterator<Item = &Term> {
            arguments.iter().flat_map(|a| a.label.iter().chain([&a.value]).chain(&a.default))
        }
        match self {
            Form::Number(_) | Form::Name(_) | Form::Blank | Form::Star => Vec::new(),
            Form::Call(_, arguments) => within(arguments).collect(),
            Form::Update(term, arguments) => within(arguments).chain([&**term]).collect(),
            Form::Field(term, _)
            | Form::Minus(term)
            | Form::Not(term)
            | Form::Named(_, term)
            | Form::Optional(term) => vec![term],
            Form::Index(pair)
            | Form::Binary(_, pair)
            | Form::In(pair)
            | Form::Is(pair)
            | Form::Let(_, pair)
            | Form::Range(pair)
            | Form::For(_, pair) => pair.iter().collect(),
            Form::If(parts) => parts.iter().collect(),
            Form::List(terms) | Form::Set(terms) | Form::Tuple(terms) | Form::Either(terms) => {
                terms.iter().collect()
            }
        }
    }
}
