//! The types of fields. The states of a protocol are the variants of its first enumeration.

use super::{Expr, Span};

/// An index into [`Protocol::enums`](super::Protocol::enums).
pub type EnumId = usize;
/// An index into [`Protocol::variants`](super::Protocol::variants).
pub type VariantId = u32;
/// An index into [`Protocol::field_names`](super::Protocol::field_names).
pub type FieldName = usize;

/// The enumeration whose variants are the states.
pub const STATES: EnumId = 0;

/// A type. Its bounds may use `n` and the parameters. No enumeration contains itself.
#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Bool,
    /// Any whole number. For parameters and functions, never for a field.
    Int,
    /// The whole numbers from one bound to the other, both included.
    Range(Expr, Expr),
    /// A node's id: a whole number below `n`.
    Id,
    Port,
    Enum(EnumId),
    /// `none`, or a value of the inner type, which is not itself optional.
    Optional(Box<Type>),
    /// At most so many items.
    List(Box<Type>, Expr),
    Set(Box<Type>, Option<Expr>),
}

/// A type with its bounds worked out for one instance.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Domain {
    Bool,
    Range(i64, i64),
    Port,
    Enum(EnumId),
    Optional(Box<Domain>),
    List(Box<Domain>, usize),
    Set(Box<Domain>, usize),
}

#[derive(Clone, Debug)]
pub struct Enum {
    pub name: String,
    pub variants: Vec<VariantId>,
}

/// A state, or a member of another enumeration.
#[derive(Clone, Debug)]
pub struct Variant {
    pub name: String,
    pub of: EnumId,
    pub fields: Vec<Field>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Field {
    pub name: FieldName,
    pub ty: Type,
    /// The value of the field where a state is written without it.
    pub default: Option<Expr>,
}
