//! What a bare name means. It can have several meanings, and the wanted type picks one.

use itertools::Itertools;

use super::define::{Key, truth};
use super::{Lower, PLACEHOLDER, Reach, Ty};
use crate::geometry::Port;
use crate::ir::{Expr, Observable, STATES, Span, Value, VariantId};
use crate::lang::syntax::{Form, Term};

#[derive(Clone)]
pub enum Meaning<'a> {
    Local(Expr),
    /// A parameter, or a function without arguments.
    Defined(Key<'a>),
    Variant(VariantId),
    BuiltIn(Expr),
}

#[rustfmt::skip]
const WORDS: [&str; 10] =
    ["n", "true", "false", "none", "halted", "outputs", "components", "largest", "bonds", "silent"];

fn built_in(name: &str) -> Option<(Expr, Ty)> {
    let counted = |observable| (Expr::Observe(observable), Ty::Int);
    Some(match name {
        "n" => (Expr::N, Ty::Int),
        "true" | "false" => (truth(name == "true"), Ty::Bool),
        "none" => (Expr::Const(Value::None), Ty::Any.optional()),
        "halted" => counted(Observable::Halted),
        "outputs" => counted(Observable::Outputs),
        "components" => counted(Observable::Components),
        "largest" => counted(Observable::Largest),
        "bonds" => counted(Observable::Bonds),
        "silent" => (Expr::Observe(Observable::Silent), Ty::Bool),
        _ => return None,
    })
}

impl<'a> Lower<'a> {
    fn definition(&self, name: &'a str) -> Option<Key<'a>> {
        let constant = self.functions.get(name).filter(|function| function.arguments.is_empty());
        (self.params.get(name).map(|_| Key::Param(name))).or(constant.map(|_| Key::Function(name)))
    }

    /// The meanings that need no definition to be lowered: variants, then built-in words and ports.
    fn fixed_meanings(&self, name: &str) -> Vec<(Meaning<'a>, Ty)> {
        let variants = self.variants.get(name).into_iter().flatten();
        let port = Port::named(name).filter(|port| self.protocol.model.ports().contains(port));
        let words = built_in(name).or(port.map(|port| (Expr::Const(Value::Port(port)), Ty::Port)));
        (variants.map(|&id| (Meaning::Variant(id), Ty::Enum(self.protocol.variant(id).of))))
            .chain(words.map(|(value, ty)| (Meaning::BuiltIn(value), ty)))
            .collect()
    }

    /// The meaning of `name` that fits `wanted`: a variable, else a definition, else the rest.
    pub(super) fn meaning(
        &mut self,
        name: &'a str,
        span: Span,
        wanted: &Ty,
    ) -> Option<(Meaning<'a>, Ty)> {
        if let Some(local) = self.local(name).filter(|local| local.ty.fits(wanted)) {
            return Some((Meaning::Local(local.value.clone()), local.ty.clone()));
        }
        let mut fixed = self.fixed_meanings(name);
        fixed.retain(|(_, ty)| ty.fits(wanted));
        // Inside its own definition, a name can only have its other meanings.
        let open = |key: &Key<'a>| matches!(self.defined.get(key), Some(None));
        if let Some(key) = self.definition(name).filter(|key| fixed.is_empty() || !open(key)) {
            let ty = self.framed(|lower| lower.demand(key, span).ty).0;
            if ty.fits(wanted) {
                if let (Some((Meaning::Variant(id), _)), Ty::Enum(_)) = (fixed.first(), wanted) {
                    let problem = self.problems.at(span, format!("`{name}` has two meanings here"));
                    problem.also(self.protocol.variant(*id).span, "a definition has this name too");
                }
                return Some((Meaning::Defined(key), ty));
            }
        }
        if let [(_, a), (_, b), ..] = &fixed[..] {
            let (a, b) = (self.describe(a), self.describe(b));
            let problem = self.problems.at(span, format!("`{name}` could be {a} or {b} here"));
            problem.help("rename one of them, or use it where the type is known");
            return Some((Meaning::BuiltIn(PLACEHOLDER), Ty::Any));
        }
        fixed.pop()
    }

    pub(super) fn name(&mut self, name: &'a str, span: Span, wanted: &Ty) -> (Expr, Ty) {
        let Some((meaning, ty)) = self.meaning(name, span, wanted) else {
            self.misplaced(name, span, wanted);
            return (PLACEHOLDER, Ty::Any);
        };
        let value = match meaning {
            Meaning::Local(value) => {
                self.frame.unused.retain(|(local, _)| local.value != value);
                value
            }
            Meaning::Defined(key) => {
                let defined = self.demand(key, span);
                defined.value.unwrap_or(Expr::Call(defined.index, Vec::new()))
            }
            Meaning::Variant(variant) => self.make(variant, &[], span),
            Meaning::BuiltIn(value) => {
                match value {
                    Expr::N => self.reads(Reach::Size, span),
                    Expr::Observe(_) => self.reads(Reach::Configuration, span),
                    _ => {}
                }
                value
            }
        };
        (value, ty)
    }

    /// Reports a name that has no meaning of the wanted type.
    pub(super) fn misplaced(&mut self, name: &'a str, span: Span, wanted: &Ty) {
        let other = match self.local(name) {
            Some(local) => Some(local.ty.clone()),
            None if matches!(wanted.present(), Ty::Enum(_) | Ty::Port) => None,
            None => match self.definition(name) {
                Some(key) => Some(self.demand(key, span).ty),
                None => self.fixed_meanings(name).into_iter().next().map(|(_, ty)| ty),
            },
        };
        self.frame.unused.retain(|(local, _)| local.name != name);
        match other {
            Some(Ty::Enum(STATES)) if *wanted == Ty::Int && self.local(name).is_none() => {
                let problem = self.problems.at(span, "expected a number, but this is a state");
                problem.help(format!("the number of nodes in it is `count({name})`"));
            }
            Some(found) => self.mismatch(span, wanted, &found),
            None if self.functions.contains_key(name) && self.definition(name).is_none() => {
                self.problems.at(span, format!("the function `{name}` needs its arguments"));
            }
            None => self.unknown_name(name, span, wanted),
        }
    }

    pub(super) fn unknown_name(&mut self, name: &str, span: Span, wanted: &Ty) {
        let known = if self.problems.is_full() { Vec::new() } else { self.names_of(wanted) };
        let choices = || format!("choose from {}", known.iter().take(20).join(", "));
        let (what, help) = match wanted.present() {
            Ty::Enum(STATES) => ("state".to_owned(), "declare it in a `states` line".to_owned()),
            Ty::Enum(id) => (format!("`{}` member", self.protocol.enums[*id].name), choices()),
            Ty::Port => ("port".to_owned(), choices()),
            _ => ("name".to_owned(), String::new()),
        };
        let locals = self.frame.locals.iter().filter(|local| local.ty.fits(wanted));
        let known = known.iter().map(String::as_str).chain(locals.map(|local| local.name));
        // Every letter is one edit away from every other, so only its case is worth suggesting.
        let telling =
            |other: &&str| name.len() > 1 || other.len() > 1 || other.eq_ignore_ascii_case(name);
        let known = known.filter(|other| *other != name).filter(telling).collect_vec();
        self.problems.unknown(span, &what, name, &known, &help);
    }

    /// The constants that could be meant where `wanted` is.
    pub(super) fn names_of(&self, wanted: &Ty) -> Vec<String> {
        let protocol = &self.protocol;
        let members = |id: usize| protocol.enums[id].variants.iter();
        let names = match wanted.present() {
            Ty::Enum(id) => members(*id).map(|&v| &*protocol.variant(v).name).collect_vec(),
            Ty::Port => protocol.model.ports().iter().map(|port| port.name()).collect(),
            _ => {
                let definitions = self.params.keys().chain(self.functions.keys()).copied().sorted();
                let fits = |word: &&str| built_in(word).is_some_and(|(_, ty)| ty.fits(wanted));
                let variants = protocol.variants.iter().filter(|_| *wanted == Ty::Any);
                let words = WORDS.into_iter().filter(fits);
                definitions.chain(words).chain(variants.map(|variant| &*variant.name)).collect()
            }
        };
        names.into_iter().map(str::to_owned).collect()
    }

    /// Whether one side can only be the name of a state, and the other only a number.
    pub(super) fn equates_state_and_number(&self, [a, b]: &'a [Term; 2]) -> bool {
        let only = |term: &'a Term, wanted: Ty| match &term.form {
            Form::Number(_) => wanted == Ty::Int,
            Form::Name(name) if self.local(name).is_none() && self.definition(name).is_none() => {
                matches!(&self.fixed_meanings(name)[..], [(_, ty)] if *ty == wanted)
            }
            _ => false,
        };
        [(a, b), (b, a)].into_iter().any(|(a, b)| only(a, Ty::Enum(STATES)) && only(b, Ty::Int))
    }

    /// Whether the type of `term` depends on the type that is wanted.
    pub(super) fn is_vague(&self, term: &'a Term) -> bool {
        match &term.form {
            Form::Name(name) if self.local(name).is_none() => {
                let defined = usize::from(self.definition(name).is_some());
                name == "none" || self.fixed_meanings(name).len() + defined != 1
            }
            Form::Call(name, _) => self.variants.contains_key(&*name.text),
            Form::List(items) | Form::Set(items) => items.iter().all(|item| self.is_vague(item)),
            Form::If(parts) => parts[1..].iter().all(|branch| self.is_vague(branch)),
            _ => false,
        }
    }

    /// Whether `term` uses a name that only a later pattern or a `for` clause can give a meaning.
    pub(super) fn looks_ahead(&self, term: &'a Term) -> bool {
        match &term.form {
            Form::Name(name) if self.local(name).is_none() => {
                let constant = |(meaning, _): &(Meaning<'a>, Ty)| match meaning {
                    Meaning::BuiltIn(value) => !matches!(value, Expr::Observe(_)),
                    _ => false,
                };
                self.frame.schema.contains(&&**name)
                    || self.definition(name).is_none()
                        && !self.fixed_meanings(name).iter().any(constant)
            }
            form => form.children().into_iter().any(|child| self.looks_ahead(child)),
        }
    }
}
