//! A protocol at one `n` and one value of each parameter.

use std::sync::Arc;

use itertools::Itertools;

use super::eval::{Eval, Evaluated};
use super::{Domain, Expr, Pattern, Protocol, Span, Type, Value, View, orientation};
use crate::error::{Error, Result};
use crate::geometry::Cell;

#[derive(Clone, Debug)]
pub struct Instance {
    pub protocol: Arc<Protocol>,
    pub n: u64,
    pub params: Vec<Value>,
    /// For each variant, the domain of each field.
    domains: Vec<Vec<Domain>>,
    /// For each rule and side, see [`orientation::blind_sides`].
    pub(super) blind_sides: Vec<[bool; 2]>,
}

/// No type is listed value by value beyond this size, and no list is longer.
pub(super) const MOST_VALUES: usize = 1 << 22;

impl Instance {
    pub fn new(protocol: Arc<Protocol>, n: u64, params: Vec<Value>) -> Result<Instance> {
        if n == 0 || i64::try_from(n).is_err() {
            return Err(Error::new(format!("n must be from 1 to {}, not {n}", i64::MAX)));
        }
        let mut instance = Instance::unsized_with(protocol.clone(), params);
        instance.n = n;
        instance.blind_sides = orientation::blind_sides(&protocol);
        for variant in &protocol.variants {
            let domains = variant.fields.iter().map(|f| Eval::new(&instance).domain(&f.ty));
            let domains =
                domains.try_collect().map_err(|why| instance.error(variant.span, &why))?;
            instance.domains.push(domains);
        }
        Ok(instance)
    }

    /// Good only for evaluating what does not depend on `n`: sizes and parameters.
    pub(super) fn unsized_with(protocol: Arc<Protocol>, params: Vec<Value>) -> Instance {
        Instance { protocol, n: 0, params, domains: Vec::new(), blind_sides: Vec::new() }
    }

    /// The instance in words: `n = 8, k = 4`.
    pub fn label(&self) -> String {
        let size = (self.n > 0).then(|| format!("n = {}", self.n));
        let params = (self.protocol.params.iter().zip(&self.params))
            .map(|(param, value)| format!("{} = {}", param.name, self.protocol.show(value)));
        size.into_iter().chain(params).join(", ")
    }

    /// The parameters as JSON: numbers, booleans, and names for the rest.
    pub fn params_json(&self) -> serde_json::Map<String, serde_json::Value> {
        let json = |value: &Value| match value {
            Value::Int(number) => (*number).into(),
            Value::Bool(truth) => (*truth).into(),
            other => self.protocol.show(other).into(),
        };
        let names = self.protocol.params.iter().map(|param| param.name.clone());
        names.zip(self.params.iter().map(json)).collect()
    }

    /// An error at `span` that says in which instance it arose.
    pub fn error(&self, span: Span, why: &str) -> Error {
        match self.label().as_str() {
            "" => self.protocol.error(span, why),
            label => self.protocol.error(span, format!("{why} (at {label})")),
        }
    }

    /// The value of an expression that reads no configuration.
    pub fn constant(&self, expr: &Expr, span: Span) -> Result<Value> {
        Eval::new(self).value(expr).map_err(|why| self.error(span, &why))
    }

    /// The value of a whole-number expression that reads no configuration.
    pub fn whole(&self, expr: &Expr, span: Span) -> Result<i64> {
        Eval::new(self).int(expr).map_err(|why| self.error(span, &why))
    }

    /// Whether a formula is true in a configuration.
    pub fn holds(&self, formula: &Expr, span: Span, view: &dyn View) -> Result<bool> {
        Eval::observing(self, view).truth(formula).map_err(|why| self.error(span, &why))
    }

    /// The value of a whole-number formula in a configuration.
    pub fn number(&self, formula: &Expr, span: Span, view: &dyn View) -> Result<i64> {
        Eval::observing(self, view).int(formula).map_err(|why| self.error(span, &why))
    }

    /// The cells of a shape, each with a pattern in which nothing is left to evaluate.
    pub fn picture(&self, shape: usize, arguments: &[Expr]) -> Result<Vec<(Cell, Pattern)>> {
        let span = self.protocol.shapes[shape].span;
        Eval::new(self).draw(shape, arguments).map_err(|why| self.error(span, &why))
    }

    /// The first `assume` that is false here.
    pub fn excluded_by(&self) -> Result<Option<Span>> {
        for assumption in &self.protocol.assumptions {
            if self.constant(&assumption.formula, assumption.span)? != Value::Bool(true) {
                return Ok(Some(assumption.span));
            }
        }
        Ok(None)
    }

    pub fn is_output(&self, state: &Value) -> Result<bool> {
        self.is_in(&self.protocol.output, state)
    }

    pub fn is_halting(&self, state: &Value) -> Result<bool> {
        self.is_in(&self.protocol.halt, state)
    }

    pub fn is_accepting(&self, state: &Value) -> Result<bool> {
        self.is_in(&self.protocol.accept, state)
    }

    pub(super) fn is_in(&self, states: &Pattern, state: &Value) -> Result<bool> {
        Eval::new(self).matches(states, state).map_err(|why| {
            let state = self.protocol.show(state);
            Error::new(format!("{why}, in the `output`, `halt` or `accept` pattern for `{state}`"))
        })
    }

    /// The domains of a variant's fields.
    pub fn fields(&self, variant: super::VariantId) -> &[Domain] {
        &self.domains[variant as usize]
    }

    /// Says which field of `value` is outside its range, if one is.
    pub fn out_of_range(&self, value: &Value) -> Option<String> {
        match value {
            Value::Variant(id, values) => {
                let variant = self.protocol.variant(*id);
                values.iter().zip(self.fields(*id)).enumerate().find_map(|(i, (value, domain))| {
                    let Some(why) = self.misfit(value, domain) else {
                        return self.out_of_range(value);
                    };
                    let field = &self.protocol.field_names[variant.fields[i].name];
                    Some(format!("field `{field}` of `{}` would hold {why}", variant.name))
                })
            }
            Value::List(items) | Value::Set(items) => {
                items.iter().find_map(|item| self.out_of_range(item))
            }
            _ => None,
        }
    }

    fn misfit(&self, value: &Value, domain: &Domain) -> Option<String> {
        match (value, domain) {
            (Value::None, Domain::Optional(_)) => None,
            (Value::None, _) => Some("none, but it is not optional".to_owned()),
            (_, Domain::Optional(inner)) => self.misfit(value, inner),
            (Value::Int(number), Domain::Range(low, high)) if number < low || number > high => {
                Some(format!("{number}, outside its range {low}..{high}"))
            }
            (Value::List(items), Domain::List(inner, most))
            | (Value::Set(items), Domain::Set(inner, most)) => match items.len() > *most {
                true => Some(format!("{} items, but has room for {most}", items.len())),
                false => items.iter().find_map(|item| self.misfit(item, inner)),
            },
            _ => None,
        }
    }
}

impl Eval<'_> {
    pub(super) fn domain(&mut self, ty: &Type) -> Evaluated<Domain> {
        Ok(match ty {
            Type::Bool => Domain::Bool,
            Type::Int => Domain::Range(i64::MIN, i64::MAX),
            Type::Range(low, high) => Domain::Range(self.int(low)?, self.int(high)?),
            Type::Id => Domain::Range(0, self.int(&Expr::N)? - 1),
            Type::Port => Domain::Port,
            Type::Enum(id) => Domain::Enum(*id),
            Type::Optional(inner) => Domain::Optional(Box::new(self.domain(inner)?)),
            Type::List(inner, most) => {
                Domain::List(Box::new(self.domain(inner)?), self.count(most)? as usize)
            }
            Type::Set(inner, most) => {
                let most = most.as_ref().map_or(Ok(u64::MAX), |most| self.count(most))?;
                Domain::Set(Box::new(self.domain(inner)?), most as usize)
            }
        })
    }

    /// Every value of a domain, in order.
    pub(super) fn all_values(&mut self, domain: &Domain) -> Evaluated<Vec<Value>> {
        let protocol = &*self.instance.protocol;
        match domain {
            Domain::Bool => listed([false, true].into_iter().map(Value::Bool)),
            Domain::Range(low, high) => listed((*low..=*high).map(Value::Int)),
            Domain::Port => listed(protocol.model.ports().iter().copied().map(Value::Port)),
            Domain::Optional(inner) => {
                listed([Value::None].into_iter().chain(self.all_values(inner)?))
            }
            Domain::Enum(id) => {
                let mut values = Vec::new();
                for &variant in &protocol.enums[*id].variants {
                    let mut columns = Vec::new();
                    for field in &protocol.variant(variant).fields {
                        let domain = self.domain(&field.ty)?;
                        columns.push(self.all_values(&domain)?);
                    }
                    let rows = columns.into_iter().multi_cartesian_product();
                    let more = rows.map(|row| Value::Variant(variant, row.into_iter().collect()));
                    values = listed(values.into_iter().chain(more))?;
                }
                Ok(values)
            }
            Domain::List(..) | Domain::Set(..) => {
                Err("the values of a list or set type cannot be listed".into())
            }
        }
    }
}

fn listed(values: impl Iterator<Item = Value>) -> Evaluated<Vec<Value>> {
    let too_many = values.size_hint().0 > MOST_VALUES;
    let values: Vec<Value> = values.take(if too_many { 0 } else { MOST_VALUES + 1 }).collect();
    match too_many || values.len() > MOST_VALUES {
        true => Err(format!("a range or type has more than {MOST_VALUES} values to list").into()),
        false => Ok(values),
    }
}
