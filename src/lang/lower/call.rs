//! `name(arguments)`: a state with its fields, a function, a built-in, or a fold.

use itertools::Itertools;

use super::define::Key;
use super::types::STATE;
use super::{Lower, PLACEHOLDER, Reach, Ty};
use crate::ir::{Builtin, Expr, Fold, Observable, Pattern, Span, VariantId};
use crate::lang::syntax::{Argument, Form, Term, Word};

/// What a built-in function takes or gives.
#[derive(Clone, Copy)]
enum Sort {
    Number,
    Port,
    /// A list or a set. All in one signature have the same type.
    Items,
    List,
    Item,
}

const BUILT_IN: [(&str, Builtin, &[Sort], Sort); 16] = {
    use Sort::{Item, Items, List, Number, Port};
    [
        ("min", Builtin::Min, &[Number, Number], Number),
        ("max", Builtin::Max, &[Number, Number], Number),
        ("abs", Builtin::Abs, &[Number], Number),
        ("sqrt", Builtin::Sqrt, &[Number], Number),
        ("log2", Builtin::Log2, &[Number], Number),
        ("polyominoes", Builtin::Polyominoes, &[Number], Number),
        ("opposite", Builtin::Opposite, &[Port], Port),
        ("clockwise", Builtin::Clockwise, &[Port], Port),
        ("anticlockwise", Builtin::Anticlockwise, &[Port], Port),
        ("len", Builtin::Len, &[Items], Number),
        ("add", Builtin::Add, &[Items, Item], Items),
        ("remove", Builtin::Remove, &[Items, Item], Items),
        ("union", Builtin::Union, &[Items, Items], Items),
        ("replace", Builtin::Replace, &[List, Number, Item], List),
        ("take", Builtin::Take, &[List, Number], List),
        ("drop", Builtin::Drop, &[List, Number], List),
    ]
};

/// The built-ins whose arguments are not plain values.
const SPECIAL: [&str; 9] =
    ["count", "degree", "width", "height", "area", "some", "sum", "exists", "all"];

fn fold_named(name: &str) -> Option<Fold> {
    Some(match name {
        "sum" => Fold::Sum,
        "max" => Fold::Max,
        "min" => Fold::Min,
        "exists" => Fold::Exists,
        "all" => Fold::All,
        _ => return None,
    })
}

impl<'a> Lower<'a> {
    pub(super) fn is_function(&self, name: &str) -> bool {
        self.functions.contains_key(name)
            || SPECIAL.contains(&name)
            || BUILT_IN.iter().any(|(known, ..)| *known == name)
    }

    /// The variant that `name(...)` makes or matches where `wanted` is, if it is not a call.
    pub(super) fn applied_variant(&mut self, name: &Word, wanted: &Ty) -> Option<VariantId> {
        let is_function = self.is_function(&name.text);
        let has_fields = |variant: &VariantId| !self.fields[*variant as usize].is_empty();
        if let Ty::Enum(id) = wanted.present() {
            return self.variant_in(&name.text, *id).filter(|v| has_fields(v) || !is_function);
        }
        let variants = self.variants.get(&*name.text).filter(|_| !is_function)?;
        let mut likely = variants.iter().copied().filter(has_fields);
        let first = likely.next().unwrap_or(variants[0]);
        if likely.next().is_some() && *wanted.present() == Ty::Any {
            let message = format!("several types have a member `{}`", name.text);
            self.problems.at(name.span, message).help("use it where the type is known");
        }
        Some(first)
    }

    pub(super) fn call(
        &mut self,
        name: &'a Word,
        arguments: &'a [Argument],
        span: Span,
        wanted: &Ty,
    ) -> (Expr, Ty) {
        let text = &*name.text;
        if let Some(variant) = self.applied_variant(name, wanted) {
            return (
                self.make(variant, arguments, span),
                Ty::Enum(self.protocol.variant(variant).of),
            );
        }
        if let (Some(fold), [Argument { label: Some(over), value, default: None }]) =
            (fold_named(text), arguments)
        {
            return self.fold(fold, over, value);
        }
        if !self.is_function(text) {
            self.unknown_function(name, arguments, wanted);
            return (PLACEHOLDER, Ty::Any);
        }
        let terms = self.unlabelled(arguments);
        if self.functions.contains_key(text) {
            let function = self.demand(Key::Function(text), name.span);
            let failed = function.value == Some(PLACEHOLDER);
            let values = if failed {
                Vec::new()
            } else {
                self.passed(text, &terms, &function.arguments, span)
            };
            return (function.value.unwrap_or(Expr::Call(function.index, values)), function.ty);
        }
        match BUILT_IN.iter().find(|(known, ..)| *known == text) {
            Some(&(_, builtin, takes, gives))
                if self.takes(text, takes.len(), terms.len(), span) =>
            {
                self.built_in(builtin, takes, gives, &terms, wanted)
            }
            Some(_) => (PLACEHOLDER, Ty::Any),
            None => self.special(text, &terms, span, wanted),
        }
    }

    fn unknown_function(&mut self, name: &Word, arguments: &[Argument], wanted: &Ty) {
        // What the arguments would have used must not be reported as unused.
        if !arguments.is_empty() {
            self.frame.unused.clear();
        }
        if matches!(wanted.present(), Ty::Enum(_)) {
            return self.unknown_name(&name.text, name.span, wanted);
        }
        let built_in = BUILT_IN.iter().map(|(name, ..)| *name).chain(SPECIAL);
        let known = self.functions.keys().copied().sorted().chain(built_in).collect_vec();
        self.problems.unknown(name.span, "function", &name.text, &known, "");
    }

    pub(super) fn unlabelled(&mut self, arguments: &'a [Argument]) -> Vec<&'a Term> {
        if let Some(label) = arguments.iter().find_map(|argument| argument.label.as_ref()) {
            self.problems.at(label.span, "only fields are given by name");
        }
        arguments.iter().map(|argument| &argument.value).collect()
    }

    /// Whether `name` is given as many arguments as it takes.
    pub(super) fn takes(&mut self, name: &str, wanted: usize, given: usize, span: Span) -> bool {
        if wanted != given {
            let plural = if wanted == 1 { "" } else { "s" };
            self.problems
                .at(span, format!("`{name}` takes {wanted} argument{plural}, not {given}"));
            self.frame.unused.clear();
        }
        wanted == given
    }

    pub(super) fn passed(
        &mut self,
        name: &str,
        terms: &[&'a Term],
        types: &[Ty],
        span: Span,
    ) -> Vec<Expr> {
        self.takes(name, types.len(), terms.len(), span);
        terms.iter().zip(types).map(|(term, ty)| self.check(term, ty)).collect()
    }

    fn built_in(
        &mut self,
        builtin: Builtin,
        takes: &[Sort],
        gives: Sort,
        terms: &[&'a Term],
        wanted: &Ty,
    ) -> (Expr, Ty) {
        let (mut items, mut values) = (Ty::Any, Vec::new());
        let expected = if matches!(gives, Sort::Number) { Ty::Any } else { wanted.item() };
        for (term, sort) in terms.iter().zip(takes) {
            values.push(match sort {
                Sort::Number => self.int(term),
                Sort::Port => self.check(term, &Ty::Port),
                Sort::Items if values.is_empty() => {
                    let (value, ty) = self.collection(term, &expected);
                    items = ty;
                    value
                }
                Sort::Items => self.alike(term, &mut items),
                Sort::List => {
                    items = Ty::List(Box::new(expected.clone()));
                    self.alike(term, &mut items)
                }
                Sort::Item => {
                    let mut item = items.item().join(&expected).unwrap_or_default();
                    let value = self.alike(term, &mut item);
                    if let Ty::List(old) | Ty::Set(old) = &mut items {
                        **old = item;
                    }
                    value
                }
            });
        }
        let ty = match gives {
            Sort::Number => Ty::Int,
            Sort::Port => Ty::Port,
            Sort::Items | Sort::List | Sort::Item => items,
        };
        (Expr::Builtin(builtin, values), ty)
    }

    fn special(&mut self, name: &str, terms: &[&'a Term], span: Span, wanted: &Ty) -> (Expr, Ty) {
        let observable = match (name, terms) {
            ("some", [inner]) => {
                let (value, ty) = self.typed(inner, wanted.present());
                return (value, ty.optional());
            }
            ("width", [shape]) => return (self.extent(shape, Some(0)), Ty::Int),
            ("height", [shape]) => return (self.extent(shape, Some(1)), Ty::Int),
            ("area", [shape]) => return (self.extent(shape, None), Ty::Int),
            ("count", [_, ..]) => Observable::Count(Box::new(self.states(terms.iter().copied()))),
            ("degree", [bonds, states @ ..]) => {
                let states = match states {
                    [] => Pattern::Any,
                    _ => self.states(states.iter().copied()),
                };
                Observable::Degree(Box::new(self.int(bonds)), Box::new(states))
            }
            _ => {
                let usage = match name {
                    "count" => "STATE, ...",
                    "degree" => "K, STATE, ...",
                    "some" => "VALUE",
                    "sum" | "exists" | "all" => "x in D: BODY",
                    _ => "SHAPE",
                };
                self.problems.at(span, format!("expected `{name}({usage})`"));
                return (PLACEHOLDER, Ty::Any);
            }
        };
        self.reads(Reach::Configuration, span);
        (Expr::Observe(observable), Ty::Int)
    }

    fn fold(&mut self, fold: Fold, over: &'a Term, body: &'a Term) -> (Expr, Ty) {
        let ty = if matches!(fold, Fold::Exists | Fold::All) { Ty::Bool } else { Ty::Int };
        let expr = if let Form::In(sides) = &over.form
            && let Some(name) = sides[0].name()
        {
            let (over, item) = self.domain(&sides[1], &Ty::Any);
            let slot = self.bind(name, item);
            Expr::Fold { fold, slot, over: Box::new(over), body: Box::new(self.check(body, &ty)) }
        } else {
            self.reads(Reach::Configuration, over.span);
            let states = Box::new(self.pattern(over, &STATE));
            Expr::Nodes { fold, states, body: Box::new(self.check(body, &ty)) }
        };
        (expr, ty)
    }

    /// The name in `name: value`.
    pub(super) fn label(&mut self, argument: &'a Argument) -> Option<(&'a str, Span)> {
        if let Some(default) = &argument.default {
            self.problems.at(default.span, "a default belongs in the declaration of a field");
        }
        let label = argument.label.as_ref()?;
        Some((label.name()?, label.span))
    }

    pub(super) fn unknown_field(&mut self, name: &str, span: Span, known: &[&str]) {
        let help = match known {
            [] => "there are no fields here".to_owned(),
            _ => format!("the fields here are {}", known.join(", ")),
        };
        self.problems.unknown(span, "field", name, known, &help);
    }

    /// Each argument with the place of its field, in the order written. None if one has no field.
    pub(super) fn by_field(
        &mut self,
        variant: VariantId,
        arguments: &'a [Argument],
    ) -> Option<Vec<(usize, &'a Term)>> {
        let names = self.fields[variant as usize].iter().map(|field| field.name).collect_vec();
        let mut placed: Vec<(usize, &Term)> = Vec::new();
        for (position, argument) in arguments.iter().enumerate() {
            let span = argument.label.as_ref().unwrap_or(&argument.value).span;
            let at = match self.label(argument) {
                Some((name, _)) => names.iter().position(|known| *known == name).or_else(|| {
                    self.unknown_field(name, span, &names);
                    None
                })?,
                None if position < names.len() && argument.label.is_none() => position,
                None => {
                    let name = &self.protocol.variant(variant).name;
                    let problem = self.problems.at(span, format!("`{name}` has no field for this"));
                    problem.also(self.protocol.variant(variant).span, "declared here");
                    return None;
                }
            };
            if placed.iter().any(|(other, _)| *other == at) {
                self.problems.at(span, format!("the field `{}` is given twice", names[at]));
            }
            placed.push((at, &argument.value));
        }
        Some(placed)
    }

    pub(super) fn make(
        &mut self,
        variant: VariantId,
        arguments: &'a [Argument],
        span: Span,
    ) -> Expr {
        let Some(given) = self.by_field(variant, arguments) else {
            self.frame.unused.clear();
            return PLACEHOLDER;
        };
        let (mut values, mut missing) = (Vec::new(), Vec::new());
        for (at, field) in self.fields[variant as usize].clone().iter().enumerate() {
            match given.iter().find(|(place, _)| *place == at) {
                Some((_, term)) => values.push(self.check(term, &field.ty)),
                None => match self.default(variant, at, span) {
                    Some(default) => values.push(default),
                    None => missing.push(field.name),
                },
            }
        }
        if !missing.is_empty() {
            let (name, missing) = (&self.protocol.variant(variant).name, missing.join("`, `"));
            self.problems.at(span, format!("`{name}` needs a value for `{missing}`"));
            return PLACEHOLDER;
        }
        self.folded(Expr::Make(variant, values), span)
    }
}
