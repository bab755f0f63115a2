//! The values of a type: an arbitrary one, all of them, and whether one is among them.

use itertools::Itertools;

use super::{Case, Eval, Scope, Supported, Sym, unsupported};
use crate::geometry::Port;
use crate::ir::{Expr, Type, Value};
use crate::prove::smt::{Model, Sort, Term};

/// No type is listed value by value beyond this size.
const MOST_LISTED: usize = 64;
/// A list or set with room for more items than this is [`Sym::Long`].
const MOST_ITEMS: i64 = 8;

pub fn length_of_long(name: &Term) -> Term {
    let length = Term::uninterpreted("length_of", Sort::Int, vec![name.clone()]);
    length.at_least(0).times(&length)
}

impl Eval<'_> {
    /// A bound of a type. An instance in which one fails does not exist, so failures are dropped.
    pub fn bound(&self, expr: &Expr) -> Supported<Term> {
        Eval::new(self.scope).int(expr)
    }

    /// The least and the greatest value of a type of numbers or ports.
    pub fn bounds(&self, ty: &Type) -> Supported<Option<(Term, Term)>> {
        let ports = self.scope.protocol.model.ports().len() as i64;
        Ok(match ty {
            Type::Range(low, high) => Some((self.bound(low)?, self.bound(high)?)),
            Type::Id => Some((Term::int(0), &self.scope.n - &Term::int(1))),
            Type::Port => Some((Term::int(0), Term::int(ports - 1))),
            _ => None,
        })
    }

    /// Any value of the type. What that takes is added to the facts.
    pub fn arbitrary(&mut self, name: &str, ty: &Type) -> Supported<Sym> {
        let value = self.unconstrained(name, ty)?;
        let fits = self.fits(&value, ty)?;
        self.facts.push(fits);
        Ok(value)
    }

    /// A value that can be any of the type, or one out of range. Its facts can always be met.
    pub fn unconstrained(&mut self, name: &str, ty: &Type) -> Supported<Sym> {
        let scope = self.scope;
        let fresh = |sort| scope.fresh(name, sort);
        Ok(match ty {
            Type::Bool => Sym::Bool(fresh(Sort::Bool)),
            Type::Int | Type::Range(..) | Type::Id | Type::Port => Sym::Int(fresh(Sort::Int)),
            Type::Optional(inner) => {
                Sym::Maybe(fresh(Sort::Bool), Box::new(self.unconstrained(name, inner)?))
            }
            Type::Enum(id) => {
                let (tag, mut cases) = (fresh(Sort::Int), Vec::new());
                for &variant in &scope.protocol.enums[*id].variants {
                    let declared = scope.protocol.variant(variant);
                    let fields = declared.fields.iter().map(|field| {
                        let field_name = &scope.protocol.field_names[field.name];
                        let name = format!("{name}.{}.{field_name}", declared.name);
                        self.unconstrained(&name, &field.ty)
                    });
                    let fields = fields.try_collect()?;
                    cases.push(Case { when: tag.is(variant.into()), variant, fields });
                }
                self.facts.push(Term::any(cases.iter().map(|case| case.when.clone())));
                Sym::Variant(cases)
            }
            Type::List(inner, most) if let Some(room) = self.room(most)? => {
                let items = (0..room).map(|_| self.unconstrained(name, inner)).try_collect()?;
                let length = fresh(Sort::Int);
                self.facts.push(length.between(&Term::int(0), &Term::int(room)));
                Sym::List(length, items)
            }
            Type::Set(inner, _) if let Some(items) = self.listed(inner)? => {
                Sym::Set(items.into_iter().map(|item| (fresh(Sort::Bool), item)).collect())
            }
            Type::Set(inner, Some(most)) if let Some(room) = self.room(most)? => {
                let mut set = Sym::Set(Vec::new());
                for _ in 0..room {
                    set = set.inserting(&fresh(Sort::Bool), &self.unconstrained(name, inner)?)?;
                }
                set
            }
            Type::List(..) | Type::Set(..) => Sym::Long(fresh(Sort::Int)),
        })
    }

    fn room(&self, most: &Expr) -> Supported<Option<i64>> {
        Ok(self.bound(most)?.as_int().filter(|room| (0..=MOST_ITEMS).contains(room)))
    }

    /// Every value of a type, in order, if they are few and the same in every instance.
    pub fn listed(&self, ty: &Type) -> Supported<Option<Vec<Sym>>> {
        let protocol = &self.scope.protocol;
        let mut values = Vec::new();
        match ty {
            Type::Bool => values.extend([false, true].map(|truth| Sym::Bool(Term::bool(truth)))),
            Type::Optional(inner) if let Some(inner) = self.listed(inner)? => {
                values.extend([Sym::None].into_iter().chain(inner));
            }
            Type::Enum(id) => {
                for &variant in &protocol.enums[*id].variants {
                    let columns = protocol.variant(variant).fields.iter();
                    let columns: Vec<_> = columns.map(|f| self.listed(&f.ty)).try_collect()?;
                    let Some(columns) = Option::<Vec<_>>::from_iter(columns) else {
                        return Ok(None);
                    };
                    let rows = columns.into_iter().multi_cartesian_product().take(MOST_LISTED + 1);
                    values.extend(rows.map(|fields| Sym::make(variant, fields)));
                }
            }
            _ => match self.bounds(ty)?.and_then(|(low, high)| low.as_int().zip(high.as_int())) {
                Some((low, high)) => values
                    .extend((low..=high).take(MOST_LISTED + 1).map(|i| Sym::Int(Term::int(i)))),
                None => return Ok(None),
            },
        }
        Ok((values.len() <= MOST_LISTED).then_some(values))
    }

    /// Where a value is within the ranges of a type.
    pub fn fits(&self, value: &Sym, ty: &Type) -> Supported<Term> {
        let mut parts = Vec::new();
        match (value, ty) {
            (Sym::Failed, _) => {}
            (_, Type::Optional(inner)) => {
                let (present, value) = value.present();
                parts.push(present.implies(&self.fits(value, inner)?));
            }
            (Sym::None | Sym::Maybe(..), _) => {
                let (present, value) = value.present();
                parts.extend([present, self.fits(value, ty)?]);
            }
            (Sym::Int(number), _) => {
                parts.extend(self.bounds(ty)?.map(|(low, high)| number.between(&low, &high)));
            }
            (Sym::Variant(cases), _) => {
                for case in cases {
                    let declared = &self.scope.protocol.variant(case.variant).fields;
                    for (value, field) in case.fields.iter().zip(declared) {
                        parts.push(case.when.implies(&self.fits(value, &field.ty)?));
                    }
                }
            }
            (_, Type::List(inner, most) | Type::Set(inner, Some(most))) => {
                parts.push(self.length(value)?.at_most(&self.bound(most)?));
                parts.push(self.items_fit(value, inner)?);
            }
            (_, Type::Set(inner, None)) => parts.push(self.items_fit(value, inner)?),
            (Sym::Bool(_), _) => {}
            _ => return unsupported("a value that does not suit its type"),
        }
        Ok(Term::all(parts))
    }

    fn items_fit(&self, whole: &Sym, ty: &Type) -> Supported<Term> {
        if let Sym::Long(name) = whole {
            // Two fields may hold the same items within different ranges.
            let Some((low, high)) = self.bounds(ty)? else {
                return unsupported("a long list or set of anything but numbers");
            };
            return Ok(Term::uninterpreted("items_fit", Sort::Bool, vec![name.clone(), low, high]));
        }
        let fits = |(there, item): (Term, Sym)| Ok(there.implies(&self.fits(&item, ty)?));
        whole.items()?.into_iter().map(fits).process_results(|terms| Term::all(terms))
    }
}

impl Scope {
    /// The value that a model gives. A long list or set is guessed to be empty.
    pub fn value_in(&self, model: &Model, sym: &Sym, ty: &Type) -> Value {
        let items = |inner: &Type| {
            let items = sym.items().unwrap_or_default().into_iter();
            let items = items.filter(|(there, _)| model.holds(there));
            items.map(|(_, item)| self.value_in(model, &item, inner)).collect_vec()
        };
        match (sym, ty) {
            (Sym::Maybe(present, inner), _) if model.holds(present) => {
                self.value_in(model, inner, ty)
            }
            (Sym::None | Sym::Maybe(..), _) => Value::None,
            (_, Type::Optional(inner)) => self.value_in(model, sym, inner),
            (_, Type::List(inner, _)) => Value::List(items(inner).into_iter().collect()),
            (_, Type::Set(inner, _)) => Value::set(items(inner)),
            (Sym::Bool(truth), _) => Value::Bool(model.holds(truth)),
            (Sym::Int(index), Type::Port) => {
                Value::Port(Port::ALL[model.int(index).clamp(0, 5) as usize])
            }
            (Sym::Int(number), _) => Value::Int(model.int(number)),
            (Sym::Variant(cases), _)
                if let Some(case) =
                    cases.iter().find(|c| model.holds(&c.when)).or(cases.first()) =>
            {
                let fields = case.fields.iter().zip(&self.protocol.variant(case.variant).fields);
                let fields = fields.map(|(sym, field)| self.value_in(model, sym, &field.ty));
                Value::Variant(case.variant, fields.collect())
            }
            _ => Value::None,
        }
    }
}
