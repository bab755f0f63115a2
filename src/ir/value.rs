//! Values: what fields hold and expressions give. A state is a value too.

use std::ops::Deref;
use std::sync::Arc;

use itertools::Itertools;

use super::{Expr, Protocol, VariantId};
use crate::geometry::Port;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    /// The empty optional. A present one is just its value.
    #[default]
    None,
    Bool(bool),
    Int(i64),
    Port(Port),
    Variant(VariantId, Fields),
    List(Fields),
    /// Sorted, and without repeats.
    Set(Fields),
}

/// A shared sequence of values. The empty one, which every plain state has, is not allocated.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fields(Option<Arc<[Value]>>);

impl Deref for Fields {
    type Target = [Value];

    fn deref(&self) -> &[Value] {
        self.0.as_deref().unwrap_or_default()
    }
}

impl FromIterator<Value> for Fields {
    fn from_iter<I: IntoIterator<Item = Value>>(values: I) -> Fields {
        let values = values.into_iter();
        if values.size_hint().1 == Some(0) {
            return Fields(None);
        }
        Fields(Some(Arc::from_iter(values)).filter(|values: &Arc<[Value]>| !values.is_empty()))
    }
}

impl Value {
    /// A state, or another variant, that has no fields.
    pub fn plain(variant: VariantId) -> Value {
        Value::Variant(variant, Fields::default())
    }

    pub fn set(items: impl IntoIterator<Item = Value>) -> Value {
        Value::Set(items.into_iter().sorted().dedup().collect())
    }

    pub fn variant(&self) -> Option<VariantId> {
        match self {
            Value::Variant(variant, _) => Some(*variant),
            _ => None,
        }
    }
}

impl Protocol {
    /// A value as it would be typed, leaving out fields that have their default.
    ///
    /// Saved traces name states by this text, so it may not change between releases.
    pub fn show(&self, value: &Value) -> String {
        let items = |items: &Fields| items.iter().map(|item| self.show(item)).join(", ");
        match value {
            Value::None => "none".to_owned(),
            Value::Bool(truth) => truth.to_string(),
            Value::Int(number) => number.to_string(),
            Value::Port(port) => port.to_string(),
            Value::List(list) => format!("[{}]", items(list)),
            Value::Set(set) => format!("{{{}}}", items(set)),
            Value::Variant(variant, values) => {
                let variant = self.variant(*variant);
                let fields = (variant.fields.iter().zip(values.iter()))
                    .filter(|(field, value)| {
                        !matches!(&field.default, Some(Expr::Const(default)) if default == *value)
                    })
                    .map(|(field, value)| {
                        format!("{}: {}", self.field_names[field.name], self.show(value))
                    })
                    .join(", ");
                match fields.is_empty() {
                    true => variant.name.clone(),
                    false => format!("{}({fields})", variant.name),
                }
            }
        }
    }
}
