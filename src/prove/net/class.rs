//! Classes of states.
//!
//! A number in a state is *open* if its range is long, or depends on what the proof leaves open.
//! A class fixes everything but the open numbers. Of those, a configuration keeps only the sums.

use std::ops::Index;

use hashbrown::HashMap;
use itertools::Itertools;

use super::within;
use crate::geometry::Port;
use crate::ir::{STATES, Type, Value, VariantId};
use crate::prove::smt::Term;
use crate::prove::symbolic::{Eval, Scope, Supported, Sym, unsupported};

pub struct Class {
    /// The state, with [`OPEN`] for each open number.
    template: Value,
    pub name: String,
    pub open: Vec<Open>,
}

#[derive(Clone)]
pub struct Open {
    pub field: String,
    pub low: Term,
    pub high: Term,
}

#[derive(Default)]
pub struct Classes {
    list: Vec<Class>,
    indices: HashMap<Value, usize>,
}

/// Where a symbolic state is of a class, and its open numbers there.
#[derive(Clone)]
pub struct Member {
    pub when: Term,
    pub class: usize,
    pub numbers: Vec<Term>,
}

/// No range that is listed holds this number.
const OPEN: i64 = i64::MIN;
const LONGEST_LISTED: i64 = 128;
const MOST_CASES: usize = 1024;

impl Class {
    pub fn state(&self, numbers: &[Term]) -> Sym {
        let mut numbers = numbers.iter();
        Sym::filling(&self.template, &mut |number| match number {
            OPEN => numbers.next().expect("each open number has a term").clone(),
            _ => Term::int(number),
        })
    }

    pub fn variant(&self) -> VariantId {
        self.template.variant().expect("a state is a variant")
    }
}

impl Index<usize> for Classes {
    type Output = Class;

    fn index(&self, class: usize) -> &Class {
        &self.list[class]
    }
}

impl Classes {
    /// The classes that a state may be of. Where it is in range, exactly one applies.
    pub fn split(&mut self, scope: &Scope, state: &Sym) -> Supported<Vec<Member>> {
        let member = |Part { when, mut values, open }| {
            let (template, (open, numbers)) = (values.remove(0), open.into_iter().unzip());
            let class = *self.indices.entry(template.clone()).or_insert(self.list.len());
            if class == self.list.len() {
                let name = scope.protocol.show(&template).replace(&OPEN.to_string(), "_");
                self.list.push(Class { template, name, open });
            }
            Member { when, class, numbers }
        };
        Ok(parts(scope, state, &Type::Enum(STATES), "")?.into_iter().map(member).collect())
    }
}

/// One case of a sequence of values.
#[derive(Clone)]
struct Part {
    when: Term,
    values: Vec<Value>,
    open: Vec<(Open, Term)>,
}

impl Part {
    fn of(when: Term, values: impl IntoIterator<Item = Value>) -> Part {
        Part { when, values: Vec::from_iter(values), open: Vec::new() }
    }

    fn wrapped(mut self, wrap: impl Fn(Vec<Value>) -> Value) -> Part {
        self.values = vec![wrap(self.values)];
        self
    }
}

/// Each way of taking one part from each column, where `when` is true.
fn product(when: &Term, columns: Vec<Vec<Part>>) -> Supported<Vec<Part>> {
    let mut rows = Vec::from_iter((!when.is_false()).then(|| Part::of(when.clone(), [])));
    for column in columns {
        let joined = |(row, part): (&Part, &Part)| Part {
            when: row.when.and(&part.when),
            values: [&row.values[..], &part.values].concat(),
            open: [&row.open[..], &part.open].concat(),
        };
        let longer = rows.iter().cartesian_product(&column).map(joined);
        rows = longer.filter(|row| !row.when.is_false()).collect();
        within("cases for the result of one rule", rows.len(), MOST_CASES)?;
    }
    Ok(rows)
}

fn parts(scope: &Scope, sym: &Sym, ty: &Type, field: &str) -> Supported<Vec<Part>> {
    let protocol = &scope.protocol;
    let mut all = Vec::new();
    match (sym, ty) {
        (Sym::Failed, _) => {}
        (_, Type::Optional(inner)) => {
            let (present, value) = sym.present();
            all = product(&present, vec![parts(scope, value, inner, field)?])?;
            all.push(Part::of(!present, [Value::None]));
        }
        (Sym::None | Sym::Maybe(..), _) => {
            let (present, value) = sym.present();
            all = product(&present, vec![parts(scope, value, ty, field)?])?;
        }
        (Sym::Bool(truth), _) => {
            let case = |value| Part::of(truth.equals(&Term::bool(value)), [Value::Bool(value)]);
            all.extend([false, true].map(case));
        }
        (Sym::Int(number), _) if let Some((low, high)) = Eval::new(scope).bounds(ty)? => {
            let short =
                |&(low, high): &(i64, i64)| low > OPEN && high.saturating_sub(low) < LONGEST_LISTED;
            let Some((first, last)) = low.as_int().zip(high.as_int()).filter(short) else {
                let open = vec![(Open { field: field.to_owned(), low, high }, number.clone())];
                return Ok(vec![Part { open, ..Part::of(Term::bool(true), [Value::Int(OPEN)]) }]);
            };
            let value = |i: i64| match ty {
                Type::Port => Value::Port(Port::ALL[i as usize]),
                _ => Value::Int(i),
            };
            let values = number.as_int().map_or(first..=last, |i| i.max(first)..=i.min(last));
            all.extend(values.map(|i| Part::of(number.is(i), [value(i)])));
        }
        (Sym::Variant(cases), _) => {
            for case in cases {
                let fields = case.fields.iter().zip(&protocol.variant(case.variant).fields);
                let columns =
                    fields.map(|(sym, f)| parts(scope, sym, &f.ty, &protocol.field_names[f.name]));
                let wrap =
                    |fields: Vec<_>| Value::Variant(case.variant, fields.into_iter().collect());
                let rows = product(&case.when, columns.try_collect()?)?;
                all.extend(rows.into_iter().map(|row| row.wrapped(wrap)));
            }
        }
        (Sym::List(length, items), Type::List(inner, _)) => {
            for taken in 0..=items.len() {
                let columns = items[..taken].iter().map(|item| parts(scope, item, inner, field));
                let rows = product(&length.is(taken as i64), columns.try_collect()?)?;
                let wrap = |items: Vec<_>| Value::List(items.into_iter().collect());
                all.extend(rows.into_iter().map(|row| row.wrapped(wrap)));
            }
        }
        (Sym::Set(items), Type::Set(inner, _)) => {
            let column = |(there, item): &(Term, Sym)| {
                let mut column = product(there, vec![parts(scope, item, inner, field)?])?;
                column.push(Part::of(!there, []));
                Ok(column)
            };
            let rows = product(&Term::bool(true), items.iter().map(column).try_collect()?)?;
            if rows.iter().any(|row| !row.open.is_empty()) {
                return unsupported("the nodes that hold a set of numbers from an open range");
            }
            all.extend(rows.into_iter().map(|row| row.wrapped(Value::set)));
        }
        _ => return unsupported("the nodes that hold a long list or set"),
    }
    all.retain(|part| !part.when.is_false());
    Ok(all)
}
