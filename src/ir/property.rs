//! What can be asked about a protocol: properties, measures, and claims that bound a measure.
//!
//! Each `span` covers the body, after the name and its colon.

use super::{Binary, Expr, Span};

#[derive(Clone, Debug)]
pub struct Property {
    pub name: String,
    pub kind: PropertyKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum PropertyKind {
    Always(Expr),
    Possibly(Expr),
    Eventually(Expr),
    EventuallyAlways(Expr),
    /// With a shape, the formula is `output is SHAPE`.
    Stabilizes(Option<Expr>),
    Terminates,
    /// The formula is read in the initial configuration.
    Computes(Expr),
    /// It computes some predicate: each initial configuration has only one consensus to end in.
    Decides,
}

#[derive(Clone, Debug)]
pub struct Measure {
    pub name: String,
    pub kind: MeasureKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum MeasureKind {
    /// The probability of ever reaching the formula.
    Probability(Expr),
    /// The mean number of steps before `until` is first true; infinite unless that is certain.
    /// With `during`, only steps taken from a configuration where it is true count.
    Steps { until: Expr, during: Option<Expr> },
    /// The mean of `value` where `when` is first true, given that it ever is.
    Value { value: Expr, when: Expr },
}

/// A measure compared with a bound. It is a property that only the probabilistic back ends decide.
#[derive(Clone, Debug)]
pub struct Claim {
    pub name: String,
    pub measure: MeasureKind,
    /// One of `Lt`, `Le`, `Gt`, `Ge` and `Eq`.
    pub comparison: Binary,
    pub bound: Bound,
    pub span: Span,
}

/// A rational number, in which division is exact and nothing overflows.
#[derive(Clone, Debug, PartialEq)]
pub enum Bound {
    Whole(Expr),
    /// One of `Add`, `Sub`, `Mul` and `Div`.
    Binary(Binary, Box<Bound>, Box<Bound>),
    /// The exponent is whole, and may be negative.
    Power(Box<Bound>, Expr),
}

impl Property {
    /// The name under which a field that leaves its range is reported. No file may use it.
    pub const IN_RANGE: &str = "in_range";
}

impl PropertyKind {
    pub fn formula(&self) -> Option<&Expr> {
        match self {
            PropertyKind::Always(formula)
            | PropertyKind::Possibly(formula)
            | PropertyKind::Eventually(formula)
            | PropertyKind::EventuallyAlways(formula)
            | PropertyKind::Computes(formula) => Some(formula),
            PropertyKind::Stabilizes(formula) => formula.as_ref(),
            PropertyKind::Terminates | PropertyKind::Decides => None,
        }
    }
}
