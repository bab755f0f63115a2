//! Types: as the checker sees them, without bounds, and as the IR holds them.

use super::define::Key;
use super::{Lower, Reach, TypeName};
use crate::ir::{EnumId, Expr, STATES, Span, Type};
use crate::lang::syntax::{Form, Term};

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Ty {
    /// Fits everything: no type is asked for, the list is empty, or there has been an error.
    #[default]
    Any,
    Bool,
    Int,
    Port,
    Enum(EnumId),
    Optional(Box<Ty>),
    List(Box<Ty>),
    Set(Box<Ty>),
}

pub const STATE: Ty = Ty::Enum(STATES);
pub const BUILT_IN: [&str; 5] = ["bool", "int", "port", "id", "state"];

impl Ty {
    /// The type without its `?`.
    pub fn present(&self) -> &Ty {
        match self {
            Ty::Optional(inner) => inner,
            other => other,
        }
    }

    pub fn optional(self) -> Ty {
        if matches!(self, Ty::Optional(_)) { self } else { Ty::Optional(Box::new(self)) }
    }

    /// The type of the items of a list or set.
    pub fn item(&self) -> Ty {
        match self.present() {
            Ty::List(item) | Ty::Set(item) => (**item).clone(),
            _ => Ty::Any,
        }
    }

    /// The type that covers both, if there is one.
    pub fn join(&self, other: &Ty) -> Option<Ty> {
        Some(match (self, other) {
            (Ty::Any, ty) | (ty, Ty::Any) => ty.clone(),
            (Ty::Optional(_), _) | (_, Ty::Optional(_)) => {
                self.present().join(other.present())?.optional()
            }
            (Ty::List(a), Ty::List(b)) => Ty::List(Box::new(a.join(b)?)),
            (Ty::Set(a), Ty::Set(b)) => Ty::Set(Box::new(a.join(b)?)),
            _ => return (self == other).then(|| self.clone()),
        })
    }

    /// Whether a value of this type may stand where `wanted` is.
    ///
    /// A `T?` may stand for a `T`, and evaluation fails if it is `none`. Only a state must be sure.
    pub fn fits(&self, wanted: &Ty) -> bool {
        match (self, wanted) {
            (_, Ty::Any | Ty::Optional(_)) => self.join(wanted).is_some(),
            (Ty::Optional(inner), _) => {
                **inner != Ty::Any && *wanted != STATE && inner.fits(wanted)
            }
            (Ty::List(a), Ty::List(b)) | (Ty::Set(a), Ty::Set(b)) => a.fits(b),
            _ => self.join(wanted).is_some(),
        }
    }

    /// The enumeration that its values are or hold.
    pub fn enumeration(&self) -> Option<EnumId> {
        match self {
            Ty::Enum(id) => Some(*id),
            Ty::Optional(inner) | Ty::List(inner) | Ty::Set(inner) => inner.enumeration(),
            _ => None,
        }
    }
}

impl<'a> Lower<'a> {
    pub(super) fn describe(&self, ty: &Ty) -> String {
        match ty {
            Ty::Any => "a value".to_owned(),
            Ty::Bool => "true or false".to_owned(),
            Ty::Int => "a number".to_owned(),
            Ty::Port => "a port".to_owned(),
            Ty::Enum(STATES) => "a state".to_owned(),
            Ty::Enum(id) => format!("a member of `{}`", self.protocol.enums[*id].name),
            Ty::Optional(inner) if **inner == Ty::Any => "`none`".to_owned(),
            Ty::Optional(inner) => format!("{} or `none`", self.describe(inner)),
            Ty::List(item) if **item == Ty::Any => "a list".to_owned(),
            Ty::Set(item) if **item == Ty::Any => "a set".to_owned(),
            Ty::List(item) => format!("a list in which each item is {}", self.describe(item)),
            Ty::Set(item) => format!("a set in which each item is {}", self.describe(item)),
        }
    }

    pub(super) fn mismatch(&mut self, span: Span, wanted: &Ty, found: &Ty) {
        let (wanted, found) = (self.describe(wanted), self.describe(found));
        self.problems.at(span, format!("expected {wanted}, but this is {found}"));
    }

    /// Whether `term` is written as a type is.
    pub(super) fn is_type(&self, term: &Term) -> bool {
        match &term.form {
            Form::Range(_) | Form::Optional(_) => true,
            Form::Name(name) => BUILT_IN.contains(&&**name) || self.types.contains_key(&**name),
            Form::Call(name, arguments) => {
                matches!(&*name.text, "list" | "set") && arguments.iter().all(|a| a.label.is_none())
            }
            _ => false,
        }
    }

    /// A written type, without its bounds. This reports what is wrong with its form.
    pub(super) fn ty(&mut self, term: &'a Term) -> Ty {
        self.nested(term.span, |lower| match (&term.form, term.applied()) {
            (Form::Range(_), _) => Ty::Int,
            (Form::Optional(inner), _) => lower.ty(inner).optional(),
            (Form::Name(name), _) => lower.named_ty(name, term.span),
            (_, Some(("list", [item, _]))) => Ty::List(Box::new(lower.ty(&item.value))),
            (_, Some(("set", [item] | [item, _]))) => Ty::Set(Box::new(lower.ty(&item.value))),
            _ => {
                let help = "a type is `bool`, `A..B`, `port`, `id`, `T?`, `list(T, K)`, `set(T)`, \
                            `set(T, K)`, or a name declared with `type`";
                lower.problems.at(term.span, "expected a type").help(help);
                Ty::Any
            }
        })
        .unwrap_or_default()
    }

    fn named_ty(&mut self, name: &'a str, span: Span) -> Ty {
        match (self.types.get(name), name) {
            (Some(&TypeName::Enum(id)), _) => Ty::Enum(id),
            (Some(TypeName::Alias(_)), _) => self.demand(Key::Alias(name), span).ty,
            (_, "bool") => Ty::Bool,
            (_, "int" | "id") => Ty::Int,
            (_, "state") => STATE,
            (_, "port") => {
                if !self.protocol.model.is_grid() {
                    self.problems.at(span, "only nodes on a grid have ports");
                }
                Ty::Port
            }
            _ => {
                let mut known: Vec<&str> = self.types.keys().copied().chain(BUILT_IN).collect();
                known.sort_unstable();
                self.problems.unknown(span, "type", name, &known, "");
                Ty::Any
            }
        }
    }

    /// A written type with its bounds, and without them.
    pub(super) fn full_type(&mut self, term: &'a Term) -> (Type, Ty) {
        let ty = self.ty(term);
        (self.bounded(term, &ty), ty)
    }

    /// The written type whose form is known to be `ty`.
    pub(super) fn bounded(&mut self, term: &'a Term, ty: &Ty) -> Type {
        let alias = term.name().and_then(|name| self.types.get(name));
        if let (Some(&TypeName::Alias(aliased)), false) = (alias, *ty.present() == Ty::Any) {
            // The bounds of a named type cannot see the variables of the place that uses it.
            let locals = std::mem::take(&mut self.frame.locals);
            let full = self.nested(term.span, |lower| lower.bounded(aliased, ty));
            self.frame.locals = locals;
            return full.unwrap_or(Type::Bool);
        }
        match (&term.form, ty) {
            (Form::Range(ends), _) => Type::Range(self.int(&ends[0]), self.int(&ends[1])),
            (Form::Optional(inner), _) => match self.bounded(inner, ty.present()) {
                optional @ Type::Optional(_) => optional,
                inner => Type::Optional(Box::new(inner)),
            },
            (Form::Call(_, arguments), Ty::List(item) | Ty::Set(item)) => {
                let item = Box::new(self.bounded(&arguments[0].value, item));
                match (arguments.get(1).map(|most| self.int(&most.value)), ty) {
                    (Some(most), Ty::List(_)) => Type::List(item, most),
                    (most, _) => Type::Set(item, most),
                }
            }
            (_, Ty::Int) if term.name() == Some("id") => {
                self.reads(Reach::Size, term.span);
                Type::Id
            }
            (_, Ty::Int) => Type::Int,
            (_, Ty::Port) => Type::Port,
            (_, Ty::Enum(id)) => Type::Enum(*id),
            _ => Type::Bool,
        }
    }

    /// What `x in D` ranges over, as a list or set, and the type of an item.
    pub(super) fn domain(&mut self, term: &'a Term, item: &Ty) -> (Expr, Ty) {
        if self.is_type(term) && term.name().is_none_or(|name| self.local(name).is_none()) {
            let (full, ty) = self.full_type(term);
            if !ty.fits(item) {
                self.mismatch(term.span, item, &ty);
            }
            if full == Type::Port && self.is_planar(term.span) {
                return (super::rule::planar_ports(), ty);
            }
            return (Expr::Values(Box::new(full)), ty);
        }
        let (items, ty) = self.collection(term, item);
        (items, ty.item())
    }
}
