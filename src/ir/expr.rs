//! Expressions and patterns. Front ends hand them over well typed, with names resolved.

use super::{FieldName, Type, Value, VariantId};

/// A variable, numbered within its rule, function, shape or formula.
pub type Slot = usize;

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Const(Value),
    N,
    Param(usize),
    Var(Slot),
    Binary(Binary, Box<Expr>, Box<Expr>),
    Builtin(Builtin, Vec<Expr>),
    /// A function of the protocol. No function calls itself, directly or not.
    Call(usize, Vec<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    /// Whether the value matches. A match binds the pattern's variables for what follows.
    Is(Box<Expr>, Box<Pattern>),
    /// The result of the first arm that matches. It is an error if none does.
    Match(Box<Expr>, Vec<(Pattern, Expr)>),
    /// A variant, with all its fields in order.
    Make(VariantId, Vec<Expr>),
    Field(Box<Expr>, FieldName),
    /// The same variant with some fields changed.
    Update(Box<Expr>, Vec<(FieldName, Expr)>),
    List(Vec<Expr>),
    Set(Vec<Expr>),
    /// The list of all values of a type.
    Values(Box<Type>),
    /// Folds `body` over the items of a list or set, each bound to `slot`.
    Fold {
        fold: Fold,
        slot: Slot,
        over: Box<Expr>,
        body: Box<Expr>,
    },
    /// Folds `body` over the nodes whose state matches. Only in formulas.
    Nodes {
        fold: Fold,
        states: Box<Pattern>,
        body: Box<Expr>,
    },
    /// Only in formulas.
    Observe(Observable),
    /// How many cells a drawn shape has along x (0) or y (1), or with `None` in all.
    Extent(Box<Shape>, Option<usize>),
}

/// `And`, `Or` and `Implies` do not evaluate their right side unless they need it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    /// Rounds down.
    Div,
    /// Has the sign of the divisor.
    Rem,
    Pow,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    And,
    Or,
    Implies,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    Not,
    Abs,
    Min,
    Max,
    /// Rounded down, as is `Log2`.
    Sqrt,
    Log2,
    Opposite,
    Clockwise,
    Anticlockwise,
    /// The number of items of a list or set.
    Len,
    /// `(list or set, item)`
    Contains,
    /// `(list or set, item)`: appends to a list, and inserts into a set.
    Add,
    /// `(list or set, item)`: drops every copy of the item.
    Remove,
    /// `(set, set)`, or two lists joined.
    Union,
    /// `(list, index)`, counting from 0.
    Index,
    /// `(list, index, item)`
    Replace,
    /// `(list, k)`: the first k items.
    Take,
    /// `(list, k)`: all but the first k items.
    Drop,
    /// How many marked polyominoes have at most so many cells.
    Polyominoes,
}

/// Over nothing, `Sum`, `Max` and `Min` are 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fold {
    Sum,
    Max,
    Min,
    Exists,
    All,
}

/// What a formula can ask of a configuration.
#[derive(Clone, Debug, PartialEq)]
pub enum Observable {
    /// The nodes whose state matches.
    Count(Box<Pattern>),
    /// The nodes whose state matches and that have exactly so many bonds.
    Degree(Box<Expr>, Box<Pattern>),
    /// The nodes in halting states.
    Halted,
    /// The nodes in output states.
    Outputs,
    Components,
    Largest,
    Bonds,
    Silent,
    /// The output is exactly so many copies of the shape.
    OutputIs(Box<Expr>, Box<Shape>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    Line(Option<Expr>),
    Square(Option<Expr>),
    Rectangle(Option<(Expr, Expr)>),
    Ring(Option<Expr>),
    Star(Option<Expr>),
    /// One of [`Protocol::shapes`](super::Protocol::shapes), with its arguments.
    Drawn(usize, Vec<Expr>),
    /// The same cells, with any state in each.
    Outline(usize, Vec<Expr>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Pattern {
    Any,
    Const(Value),
    /// Binds the value, and then matches it against the inner pattern.
    Bind(Slot, Box<Pattern>),
    /// Equal to the value of an expression, whose variables are bound by now.
    Equal(Expr),
    /// Anything but `none`, matched against the inner pattern.
    Some(Box<Pattern>),
    /// A variant, with a pattern for each of its fields in order.
    Variant(VariantId, Vec<Pattern>),
    /// A list of exactly these items.
    List(Vec<Pattern>),
    /// The first alternative that matches. All bind the same variables. An empty one never matches.
    Or(Vec<Pattern>),
}

impl Expr {
    pub fn int(number: i64) -> Expr {
        Expr::Const(Value::Int(number))
    }

    pub fn binary(op: Binary, left: Expr, right: Expr) -> Expr {
        Expr::Binary(op, Box::new(left), Box::new(right))
    }

    /// Whether `test` is true of this expression or of one inside it. Calls are not followed.
    pub fn any<'e>(&'e self, test: &mut dyn FnMut(&'e Expr) -> bool) -> bool {
        if test(self) {
            return true;
        }
        match self {
            Expr::Const(_) | Expr::N | Expr::Param(_) | Expr::Var(_) => false,
            Expr::Binary(_, a, b) | Expr::Fold { over: a, body: b, .. } => {
                a.any(test) || b.any(test)
            }
            Expr::Builtin(_, items)
            | Expr::Call(_, items)
            | Expr::Make(_, items)
            | Expr::List(items)
            | Expr::Set(items) => items.iter().any(|item| item.any(test)),
            Expr::If(a, b, c) => a.any(test) || b.any(test) || c.any(test),
            Expr::Is(a, pattern) | Expr::Nodes { body: a, states: pattern, .. } => {
                a.any(test) || pattern.any(test)
            }
            Expr::Match(a, arms) => {
                a.any(test) || arms.iter().any(|(pattern, arm)| pattern.any(test) || arm.any(test))
            }
            Expr::Field(a, _) => a.any(test),
            Expr::Update(a, fields) => a.any(test) || fields.iter().any(|(_, b)| b.any(test)),
            Expr::Values(ty) => ty.any(test),
            Expr::Extent(shape, _) => shape.any(test),
            Expr::Observe(Observable::Count(pattern)) => pattern.any(test),
            Expr::Observe(Observable::Degree(a, pattern)) => a.any(test) || pattern.any(test),
            Expr::Observe(Observable::OutputIs(a, shape)) => a.any(test) || shape.any(test),
            Expr::Observe(_) => false,
        }
    }

    pub fn uses(&self, slot: Slot) -> bool {
        self.any(&mut |expr| *expr == Expr::Var(slot))
    }
}

impl Pattern {
    /// Whether `test` is true of an expression inside this pattern.
    pub fn any<'e>(&'e self, test: &mut dyn FnMut(&'e Expr) -> bool) -> bool {
        match self {
            Pattern::Any | Pattern::Const(_) => false,
            Pattern::Bind(_, inner) | Pattern::Some(inner) => inner.any(test),
            Pattern::Equal(expr) => expr.any(test),
            Pattern::Variant(_, parts) | Pattern::List(parts) | Pattern::Or(parts) => {
                parts.iter().any(|part| part.any(test))
            }
        }
    }

    /// False only if this matches no value of the variant.
    pub fn may_be(&self, variant: VariantId) -> bool {
        match self {
            Pattern::Const(value) => value.variant() == Some(variant),
            Pattern::Variant(other, _) => *other == variant,
            Pattern::Bind(_, inner) | Pattern::Some(inner) => inner.may_be(variant),
            Pattern::Or(alternatives) => alternatives.iter().any(|other| other.may_be(variant)),
            Pattern::Any | Pattern::Equal(_) | Pattern::List(_) => true,
        }
    }

    /// Whether this matches every value.
    pub fn is_wildcard(&self) -> bool {
        match self {
            Pattern::Any => true,
            Pattern::Bind(_, inner) => inner.is_wildcard(),
            _ => false,
        }
    }
}

impl Shape {
    fn any<'e>(&'e self, test: &mut dyn FnMut(&'e Expr) -> bool) -> bool {
        match self {
            Shape::Line(size) | Shape::Square(size) | Shape::Ring(size) | Shape::Star(size) => {
                size.iter().any(|size| size.any(test))
            }
            Shape::Rectangle(sides) => sides.iter().any(|(a, b)| a.any(test) || b.any(test)),
            Shape::Drawn(_, arguments) | Shape::Outline(_, arguments) => {
                arguments.iter().any(|argument| argument.any(test))
            }
        }
    }
}

impl Type {
    fn any<'e>(&'e self, test: &mut dyn FnMut(&'e Expr) -> bool) -> bool {
        match self {
            Type::Bool | Type::Int | Type::Id | Type::Port | Type::Enum(_) => false,
            Type::Range(low, high) => low.any(test) || high.any(test),
            Type::Optional(inner) | Type::Set(inner, None) => inner.any(test),
            Type::List(inner, most) | Type::Set(inner, Some(most)) => {
                inner.any(test) || most.any(test)
            }
        }
    }
}
