//! What is left of an expression once all but the configuration is known.

use std::rc::Rc;

use itertools::Itertools;

use crate::ir::{Binary, Value};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Known(Value),
    Truth(Text),
    /// It lies between the two bounds.
    Number(Text, [i64; 2]),
    /// A condition and two values that no formula on plain states can spell, such as lists.
    Choice(Rc<[Term; 3]>),
    /// Evaluating it is an error, in the flat file as in the original.
    Fails,
}

/// A formula, and how tightly its outermost operator binds.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Text(Rc<str>, Level);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Level {
    Loosest,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Power,
    Atom,
}

pub const TRUE: Term = Term::Known(Value::Bool(true));
pub const FALSE: Term = Term::Known(Value::Bool(false));
const ANY_NUMBER: [i64; 2] = [i64::MIN, i64::MAX];

/// A longer chain is bracketed in groups, to stay within the parser's limit on nesting.
const LONGEST_CHAIN: usize = 16;

/// An operator's sign, its own level, and the levels of its two sides.
pub fn sign(op: Binary) -> (&'static str, [Level; 3]) {
    use Level::{And, Atom, Comparison, Loosest, Not, Or, Power, Product, Sum};
    let (sum, product) = ([Sum, Sum, Product], [Product, Product, Power]);
    let comparison = [Comparison, Sum, Sum];
    match op {
        Binary::Add => ("+", sum),
        Binary::Sub => ("-", sum),
        Binary::Mul => ("*", product),
        Binary::Div => ("/", product),
        Binary::Rem => ("%", product),
        Binary::Pow => ("^", [Power, Atom, Atom]),
        Binary::Eq => ("==", comparison),
        Binary::Ne => ("!=", comparison),
        Binary::Lt => ("<", comparison),
        Binary::Le => ("<=", comparison),
        Binary::Gt => (">", comparison),
        Binary::Ge => (">=", comparison),
        Binary::And => ("and", [And, And, Not]),
        Binary::Or => ("or", [Or, Or, And]),
        Binary::Implies => ("implies", [Loosest, Or, Or]),
    }
}

impl Text {
    pub fn new(text: impl Into<Rc<str>>, level: Level) -> Text {
        Text(text.into(), level)
    }

    fn at(&self, level: Level) -> String {
        if self.1 >= level { self.0.to_string() } else { format!("({})", self.0) }
    }
}

impl Term {
    pub fn int(number: i64) -> Term {
        Term::Known(Value::Int(number))
    }

    /// Its text as a condition, for a place that binds as tightly as `level`.
    pub fn truth(&self, level: Level) -> String {
        let text = match self {
            Term::Truth(text) => return text.at(level),
            Term::Known(Value::Bool(truth)) => format!("1 == {}", u8::from(*truth)),
            Term::Choice(parts) => return Term::spelt_choice(parts, Term::truth).at(level),
            _ => format!("{} == 0", Term::Fails.number(Level::Sum)),
        };
        Text::new(text, Level::Comparison).at(level)
    }

    /// The same for a number.
    pub fn number(&self, level: Level) -> String {
        match self {
            Term::Number(text, _) => text.at(level),
            Term::Known(Value::Int(number @ 0..)) => number.to_string(),
            Term::Known(Value::Int(number)) => format!("(0 - {})", number.unsigned_abs()),
            Term::Choice(parts) => Term::spelt_choice(parts, Term::number).at(level),
            // A constant division by zero would be refused even where it is never evaluated.
            _ => Text::new("1 / (0 * n)", Level::Product).at(level),
        }
    }

    fn spelt_choice([test, a, b]: &[Term; 3], spell: fn(&Term, Level) -> String) -> Text {
        let (test, a, b) = (test.truth(Level::Or), spell(a, Level::Or), spell(b, Level::Or));
        Text::new(format!("if {test} then {a} else {b}"), Level::Loosest)
    }

    /// The length of its text.
    pub fn size(&self) -> usize {
        match self {
            Term::Truth(text) | Term::Number(text, _) => text.0.len(),
            _ => 0,
        }
    }

    /// The least and the most that it can be, if it is a number.
    pub fn bounds(&self) -> Option<[i64; 2]> {
        match self {
            Term::Known(Value::Int(number)) => Some([*number; 2]),
            Term::Number(_, bounds) => Some(*bounds),
            _ => None,
        }
    }

    pub fn is_truth(&self) -> bool {
        matches!(self, Term::Truth(_) | Term::Known(Value::Bool(_)))
    }

    pub fn within(self, bounds: [i64; 2]) -> Term {
        if let Term::Number(text, _) = self { Term::Number(text, bounds) } else { self }
    }

    pub fn not(self) -> Term {
        match self {
            Term::Known(Value::Bool(truth)) => Term::Known(Value::Bool(!truth)),
            Term::Fails => self,
            _ => Term::Truth(Text::new(format!("not {}", self.truth(Level::Atom)), Level::Not)),
        }
    }

    /// `and`, `or` or `implies`.
    pub fn logic(op: Binary, a: Term, b: Term) -> Term {
        match (op, &a, &b) {
            (_, Term::Fails, _) => a,
            (Binary::And, &FALSE, _) | (Binary::Or, &TRUE, _) => a,
            (Binary::Implies, &FALSE, _) => TRUE,
            (_, &TRUE | &FALSE, _) => b,
            (Binary::And, _, &TRUE) | (Binary::Or, _, &FALSE) => a,
            (Binary::And, _, &FALSE) | (Binary::Or | Binary::Implies, _, &TRUE) => b,
            (Binary::Implies, _, &FALSE) => a.not(),
            _ => {
                let (sign, [own, left, right]) = sign(op);
                Term::Truth(Text::new(format!("{} {sign} {}", a.truth(left), b.truth(right)), own))
            }
        }
    }

    /// Arithmetic or a comparison on numbers, of which one at least is not known.
    pub fn arithmetic(op: Binary, a: Term, b: Term) -> Term {
        let is = |term: &Term, number| *term == Term::int(number);
        match op {
            _ if a == Term::Fails || b == Term::Fails => return Term::Fails,
            Binary::Add | Binary::Sub if is(&b, 0) => return a,
            Binary::Mul | Binary::Div if is(&b, 1) => return a,
            Binary::Add if is(&a, 0) => return b,
            Binary::Mul if is(&a, 1) => return b,
            _ => {}
        }
        let (sign, [own, left, right]) = sign(op);
        let text = Text::new(format!("{} {sign} {}", a.number(left), b.number(right)), own);
        let [[a, z], [b, y]] = [a, b].map(|term| term.bounds().unwrap_or(ANY_NUMBER));
        let corners = |f: fn(i64, i64) -> i64| hull([f(a, b), f(a, y), f(z, b), f(z, y)]);
        let size = |low: i64, high: i64| low.saturating_abs().max(high.saturating_abs());
        let bounds = match op {
            Binary::Add => corners(i64::saturating_add),
            Binary::Sub => corners(i64::saturating_sub),
            Binary::Mul => corners(i64::saturating_mul),
            Binary::Div if b > 0 => corners(i64::div_euclid),
            Binary::Div => [-size(a, z), size(a, z)],
            Binary::Rem => hull([0, b, y]),
            Binary::Pow => {
                let most = size(a, z).max(1).saturating_pow(y.clamp(0, 64) as u32);
                [if a < 0 { (-most).saturating_sub(1) } else { 0 }, most]
            }
            _ => return Term::Truth(text),
        };
        Term::Number(text, bounds)
    }

    /// A built-in function on numbers.
    pub fn call(name: &str, arguments: &[Term], bounds: [i64; 2]) -> Term {
        let arguments = arguments.iter().map(|term| term.number(Level::Loosest)).join(", ");
        Term::Number(Text::new(format!("{name}({arguments})"), Level::Atom), bounds)
    }

    /// `a` where `test` is true, and `b` elsewhere.
    pub fn choice(test: Term, a: Term, b: Term) -> Term {
        let numeric = |term: &Term| term.bounds().is_some() || *term == Term::Fails;
        let logical = |term: &Term| term.is_truth() || *term == Term::Fails;
        match test {
            TRUE => a,
            FALSE => b,
            Term::Known(_) | Term::Fails => Term::Fails,
            _ if a == b => a,
            _ if logical(&a) && logical(&b) => {
                let otherwise = Term::logic(Binary::And, test.clone().not(), b);
                Term::logic(Binary::Or, Term::logic(Binary::And, test, a), otherwise)
            }
            _ if numeric(&a) && numeric(&b) => {
                let bounds = hull([&a, &b].into_iter().filter_map(Term::bounds).flatten());
                Term::Number(Term::spelt_choice(&[test, a, b], Term::number), bounds)
            }
            _ => Term::Choice(Rc::new([test, a, b])),
        }
    }

    /// Joins terms with an associative operator. `None` if there are none.
    pub fn chain(mut terms: Vec<Term>, join: impl Fn(Term, Term) -> Term) -> Option<Term> {
        let bracketed = |Text(text, _): Text| Text::new(format!("({text})"), Level::Atom);
        while terms.len() > LONGEST_CHAIN {
            let groups = terms.chunks(LONGEST_CHAIN).flat_map(|g| g.iter().cloned().reduce(&join));
            let groups = groups.map(|group| match group {
                Term::Truth(text) => Term::Truth(bracketed(text)),
                Term::Number(text, bounds) => Term::Number(bracketed(text), bounds),
                other => other,
            });
            terms = groups.collect();
        }
        terms.into_iter().reduce(join)
    }
}

/// The least and the greatest of some numbers.
pub fn hull(numbers: impl IntoIterator<Item = i64>) -> [i64; 2] {
    numbers.into_iter().minmax().into_option().map_or([0, 0], Into::into)
}
