//! The instances that one run covers: every size, for every value of every parameter.

use std::ops::RangeInclusive;
use std::sync::Arc;

use itertools::Itertools;

use super::{Instance, Protocol, Type, Value, Values};
use crate::error::{Diagnostic, Error, Result};

/// Sizes and parameter values that replace the protocol's own.
#[derive(Clone, Debug, Default)]
pub struct Sweep {
    pub sizes: Vec<RangeInclusive<u64>>,
    /// Names, each with values as typed: `4`, `2..5`, `3,5`, `true` or a name.
    pub params: Vec<(String, String)>,
}

const MOST_INSTANCES: usize = 1_000_000;

impl Sweep {
    /// The instances, whether or not `assume` allows them. The size varies fastest.
    pub fn instances(&self, protocol: &Arc<Protocol>) -> Result<Vec<Instance>> {
        let (assignments, mut points) = (self.assignments(protocol)?, Vec::new());
        for params in &assignments {
            let partial = Instance::unsized_with(protocol.clone(), params.clone());
            points.extend(self.sizes_for(&partial)?.into_iter().map(|n| (n, params)));
            within_limit(points.len())?;
        }
        let instance =
            |(n, params): (u64, &Vec<_>)| Instance::new(protocol.clone(), n, params.clone());
        points.into_iter().map(instance).collect()
    }

    /// Every combination of values for the parameters.
    pub fn assignments(&self, protocol: &Arc<Protocol>) -> Result<Vec<Vec<Value>>> {
        let names = || protocol.params.iter().map(|param| param.name.as_str());
        if let Some((name, _)) = self.params.iter().find(|(name, _)| !names().contains(&**name)) {
            let known = match names().join(", ") {
                known if known.is_empty() => "it has no parameters".to_owned(),
                known => format!("its parameters are {known}"),
            };
            let message = format!("`{}` has no parameter `{name}`", protocol.name);
            return Err(Diagnostic::new(message).help(known).suggest(name, names()).into());
        }
        if let Some(name) = self.params.iter().map(|(name, _)| name).duplicates().next() {
            let twice = Diagnostic::new(format!("the parameter `{name}` is given twice"));
            return Err(twice.help(format!("to try several values, write `{name}=3,5`")).into());
        }
        let mut assignments = vec![Vec::new()];
        for param in &protocol.params {
            let given = self.params.iter().find(|(name, _)| *name == param.name);
            let mut longer = Vec::new();
            for earlier in assignments {
                let values = match given {
                    Some((name, text)) => parsed(protocol, name, &param.ty, text)?,
                    None => {
                        let partial = Instance::unsized_with(protocol.clone(), earlier.clone());
                        listed(&partial, &param.values)?
                    }
                };
                longer.extend(values.into_iter().map(|value| [&earlier[..], &[value]].concat()));
                within_limit(longer.len())?;
            }
            assignments = longer;
        }
        Ok(assignments)
    }

    fn sizes_for(&self, partial: &Instance) -> Result<Vec<u64>> {
        let protocol = &partial.protocol;
        if !self.sizes.is_empty() {
            let sizes = self.sizes.iter().cloned().flatten();
            return Ok(sizes.unique().take(MOST_INSTANCES + 1).collect());
        }
        let Some(first) = protocol.sizes.first() else {
            let missing = Diagnostic::new(format!("no size to run `{}` at", protocol.name))
                .help("give one with `-n`, such as `-n 2..9`, or add a `sizes` line to the file");
            return Ok(vec![partial.size_of_init().ok_or(missing)?]);
        };
        let size = |value| match value {
            Value::Int(n @ 1..) => Ok(n as u64),
            other => {
                let why = format!("a size must be at least 1, not {}", protocol.show(&other));
                Err(partial.error(first.span, &why))
            }
        };
        listed(partial, &protocol.sizes)?.into_iter().map(size).collect()
    }
}

fn within_limit(count: usize) -> Result<()> {
    match count <= MOST_INSTANCES {
        true => Ok(()),
        false => Err(Error::new(format!("a sweep may have at most {MOST_INSTANCES} instances"))),
    }
}

fn range(first: i64, last: i64) -> impl Iterator<Item = Value> {
    (first..=last).take(MOST_INSTANCES + 1).map(Value::Int)
}

fn listed(partial: &Instance, items: &[Values]) -> Result<Vec<Value>> {
    let mut values = Vec::new();
    for Values { first, last, span } in items {
        let Some(last) = last else {
            values.push(partial.constant(first, *span)?);
            continue;
        };
        let (first, last) = (partial.whole(first, *span)?, partial.whole(last, *span)?);
        if first > last {
            return Err(partial.error(*span, &format!("the range {first}..{last} is empty")));
        }
        values.extend(range(first, last));
    }
    Ok(values.into_iter().unique().collect())
}

fn parsed(protocol: &Protocol, name: &str, ty: &Type, text: &str) -> Result<Vec<Value>> {
    let named: Vec<Value> = match ty {
        Type::Bool => vec![Value::Bool(false), Value::Bool(true)],
        Type::Enum(id) => (protocol.enums[*id].variants.iter().copied())
            .filter(|&variant| protocol.variant(variant).fields.is_empty())
            .map(Value::plain)
            .collect(),
        _ => Vec::new(),
    };
    let mut values = Vec::new();
    for item in text.split(',').map(str::trim) {
        let bad = Diagnostic::new(format!("`{item}` is not a value for the parameter `{name}`"));
        if named.is_empty() {
            let (first, last) = item.split_once("..").unwrap_or((item, item));
            match (first.trim().parse(), last.trim().parse()) {
                (Ok(first), Ok(last)) if first <= last => values.extend(range(first, last)),
                _ => {
                    return Err(bad
                        .help("write 64-bit whole numbers: `4`, `2..5` or `3,5`")
                        .into());
                }
            }
        } else {
            let choices = || named.iter().map(|value| protocol.show(value)).join(", ");
            let value = named.iter().find(|value| protocol.show(value) == item);
            values
                .push(value.ok_or_else(|| bad.help(format!("choose from {}", choices())))?.clone());
        }
    }
    Ok(values.into_iter().unique().collect())
}
