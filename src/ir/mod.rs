//! The one representation of a protocol, and what its expressions and rules mean.
//!
//! A [`Protocol`] is symbolic in `n` and the parameters. An [`Instance`] fixes them, and can then
//! list the initial configurations, apply the rules to one interaction, and evaluate a formula on
//! any back end's [`View`] of a configuration. Nothing here knows a syntax or a back end.

mod bound;
mod builtin;
mod eval;
mod expr;
mod instance;
mod observe;
mod orientation;
mod property;
mod protocol;
mod rules;
mod sight;
mod source;
mod start;
mod sweep;
mod types;
mod value;

pub use eval::arithmetic;
pub use expr::{Binary, Builtin, Expr, Fold, Observable, Pattern, Shape, Slot};
pub use instance::Instance;
pub use observe::{Part, View};
pub use property::{Bound, Claim, Measure, MeasureKind, Property, PropertyKind};
pub use protocol::{
    Binder, Condition, Function, Init, InitItem, Model, Param, Picture, Protocol, Rule, Run,
    ShapeDef, Side, Values,
};
pub use rules::{Fault, Interaction, Outcome};
pub use sight::Sight;
pub use source::{Source, Span};
pub use start::{Group, Start, Starts};
pub use sweep::Sweep;
pub use types::{Domain, Enum, EnumId, Field, FieldName, STATES, Type, Variant, VariantId};
pub use value::{Fields, Value};
