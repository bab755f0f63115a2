//! Definitions that are lowered when first needed: parameters, functions, shapes and defaults.

use itertools::Itertools;

use super::{Lower, PLACEHOLDER, Reach, Ty, TypeName};
use crate::ir::{
    Expr, Field, FieldName, Function, Param, Pattern, Span, Type, Value, Values, VariantId,
};
use crate::lang::syntax::{self, Body, Case, Form, Item, Term, Word};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Key<'a> {
    Alias(&'a str),
    Param(&'a str),
    Function(&'a str),
    Shape(&'a str),
    Default(VariantId, usize),
}

#[derive(Clone, Default)]
pub struct Defined {
    /// Its place among the protocol's functions or shapes.
    pub index: usize,
    /// What a use of it is replaced by, if it is not called.
    pub value: Option<Expr>,
    pub ty: Ty,
    pub arguments: Vec<Ty>,
    pub reach: Reach,
    pub depth: usize,
}

impl<'a> Lower<'a> {
    /// Lowers every definition, so that those that nothing uses are checked too.
    pub(super) fn define_all(&mut self) {
        for line in self.lines() {
            let key = match &line.item {
                Item::Param(param) => Key::Param(&param.name.text),
                Item::Function(function) => Key::Function(&function.name.text),
                Item::Shape(shape) => Key::Shape(&shape.name.text),
                Item::Type(name, term) if self.is_type(term) => {
                    self.within(Reach::Size, "a type", |lower| lower.full_type(term));
                    match self.types.get(&*name.text) {
                        Some(TypeName::Alias(_)) => Key::Alias(&name.text),
                        _ => continue,
                    }
                }
                _ => continue,
            };
            self.framed(|lower| lower.demand(key, line.span));
        }
        for variant in 0..self.fields.len() {
            for (at, field) in self.fields[variant].clone().into_iter().enumerate() {
                let written = &field.written.value;
                let ty = self.within(Reach::Size, "a type", |l| l.bounded(written, &field.ty));
                if is_unbounded(&ty) {
                    let problem = self.problems.at(written.span, "a field cannot hold any `int`");
                    problem.help("give its range, such as `0..n`");
                }
                let (default, _) =
                    self.framed(|l| l.default(variant as VariantId, at, written.span));
                let name = self.field_name(field.name);
                self.protocol.variants[variant].fields.push(Field { name, ty, default });
            }
        }
    }

    pub(super) fn field_name(&mut self, name: &str) -> FieldName {
        let names = &mut self.protocol.field_names;
        names.iter().position(|known| known == name).unwrap_or_else(|| {
            names.push(name.to_owned());
            names.len() - 1
        })
    }

    pub(super) fn default(&mut self, variant: VariantId, field: usize, at: Span) -> Option<Expr> {
        self.fields[variant as usize][field].written.default.as_ref()?;
        self.demand(Key::Default(variant, field), at).value
    }

    /// A definition, for a use of it at `span`.
    pub(super) fn demand(&mut self, key: Key<'a>, span: Span) -> Defined {
        let failed = || Defined { value: Some(PLACEHOLDER), ..Defined::default() };
        let defined = match self.defined.get(&key) {
            Some(Some(defined)) => defined.clone(),
            Some(None) => {
                let problem = self.problems.at(span, "this is defined in terms of itself");
                if matches!(key, Key::Function(_)) {
                    problem.help("a function may not call itself; try `sum`, `exists` or `all`");
                }
                return failed();
            }
            None => {
                self.defined.insert(key, None);
                // Lowering a definition takes more stack than lowering an operator.
                self.depth += 2;
                let (defined, frame) = self.framed(|l| l.nested(span, |l| l.define(key)));
                self.depth -= 2;
                let (reach, depth) = (frame.reach.0, frame.deepest.saturating_sub(self.depth));
                match key {
                    Key::Param(_) => self.confine(frame.reach, Reach::Parameters, "a parameter"),
                    Key::Shape(_) => self.confine(frame.reach, Reach::Size, "a shape"),
                    Key::Default(..) => self.confine(frame.reach, Reach::Size, "a default"),
                    Key::Alias(_) | Key::Function(_) => {}
                }
                let defined = Defined { reach, depth, ..defined.unwrap_or_else(failed) };
                self.defined.insert(key, Some(defined.clone()));
                defined
            }
        };
        if !matches!(defined.value, Some(Expr::Const(_) | Expr::Param(_))) {
            self.reads(defined.reach, span);
            if !self.descends(defined.depth, span) {
                return failed();
            }
        }
        defined
    }

    fn define(&mut self, key: Key<'a>) -> Defined {
        match key {
            Key::Alias(name) => match self.types[name] {
                TypeName::Alias(term) => Defined { ty: self.ty(term), ..Defined::default() },
                TypeName::Enum(id) => Defined { ty: Ty::Enum(id), ..Defined::default() },
            },
            Key::Param(name) => self.define_param(self.params[name]),
            Key::Function(name) => self.define_function(self.functions[name]),
            Key::Shape(name) => self.define_shape(self.shapes[name]),
            Key::Default(variant, field) => {
                let field = self.fields[variant as usize][field].clone();
                let value = field.written.default.as_ref().map(|term| self.check(term, &field.ty));
                // A default is copied into other frames, so its own variables need a call.
                let value = value.map(|body| match self.frame.slots {
                    0 => body,
                    _ => {
                        let name = format!("default_{}", field.name);
                        let function = Function { name, arguments: Vec::new(), body };
                        Expr::Call(self.add_function(function), Vec::new())
                    }
                });
                Defined { value, ..Defined::default() }
            }
        }
    }

    pub(super) fn add_function(&mut self, function: Function) -> usize {
        self.protocol.functions.push(function);
        self.protocol.functions.len() - 1
    }

    /// A parameter is numbered once its values are lowered, and so after all that it uses.
    fn define_param(&mut self, param: &'a syntax::Param) -> Defined {
        let Word { text: name, span } = &param.name;
        let mut ty = param.ty.as_ref().map_or(Ty::Any, |term| self.ty(term));
        let values = param.values.iter().map(|term| self.values(term, &mut ty)).collect();
        let full = match ty {
            Ty::Int | Ty::Any => Type::Int,
            Ty::Bool => Type::Bool,
            Ty::Enum(id) => {
                if let Some(member) = self.variant_in(name, id) {
                    self.duplicate("name", name, *span, self.protocol.variant(member).span);
                }
                Type::Enum(id)
            }
            _ => {
                let message = "a parameter is a number, a boolean or a member of an enumeration";
                self.problems.at(*span, message);
                Type::Int
            }
        };
        if let Some(term) = param.ty.as_ref().filter(|t| ty == Ty::Int && t.name() != Some("int")) {
            let problem = self.problems.at(term.span, "a parameter has no range");
            problem.help("limit its values with `assume`");
        }
        let value = Some(Expr::Param(self.protocol.params.len()));
        self.protocol.params.push(Param { name: name.clone(), ty: full, values, span: *span });
        Defined { value, ty, ..Defined::default() }
    }

    /// One value or a range of them. The first settles `ty`.
    pub(super) fn values(&mut self, term: &'a Term, ty: &mut Ty) -> Values {
        let (first, last) = match &term.form {
            Form::Range(ends) if Ty::Int.fits(ty) => {
                *ty = Ty::Int;
                (self.int(&ends[0]), Some(self.int(&ends[1])))
            }
            _ => (self.alike(term, ty), None),
        };
        Values { first, last, span: term.span }
    }

    /// Binds the arguments of a function or shape to its first slots.
    pub(super) fn bind_arguments(&mut self, arguments: &'a [(Word, Term)]) -> Vec<(Type, Ty)> {
        let types = arguments.iter().map(|(_, term)| self.framed(|l| l.full_type(term)).0);
        let types = types.collect_vec();
        for (at, (name, _)) in arguments.iter().enumerate() {
            if let Some((first, _)) = arguments[..at].iter().find(|(a, _)| a.text == name.text) {
                self.duplicate("argument", &name.text, name.span, first.span);
            }
            self.bind(&name.text, types[at].1.clone());
        }
        types
    }

    fn define_function(&mut self, function: &'a syntax::Function) -> Defined {
        let (full, arguments): (Vec<_>, Vec<_>) =
            self.bind_arguments(&function.arguments).into_iter().unzip();
        let mut ty = function.result.as_ref().map_or(Ty::Any, |term| self.ty(term));
        let declared = function.result.as_ref().map(|_| ty.clone());
        let body = match (&function.body, &declared) {
            (Body::Term(term), Some(declared)) => self.check(term, declared),
            (Body::Term(term), None) => self.alike(term, &mut ty),
            (Body::Cases(cases), _) => self.cases(cases, &arguments, &mut ty, None),
        };
        if function.made_up && function.name.text == "final" {
            self.frame.unused.clear();
        }
        if let Some(declared) = declared.filter(|declared| !ty.fits(declared)) {
            self.mismatch(function.name.span, &declared, &ty);
        }
        if arguments.is_empty() && matches!(body, Expr::Const(_)) {
            return Defined { value: Some(body), ty, ..Defined::default() };
        }
        let names = function.arguments.iter().map(|(name, _)| name.text.clone());
        let name = function.name.text.clone();
        let index =
            self.add_function(Function { name, arguments: names.zip(full).collect(), body });
        Defined { index, ty, arguments, ..Defined::default() }
    }

    /// A table of cases over the first slots, which gives `otherwise` where none fits.
    pub(super) fn cases(
        &mut self,
        cases: &'a [Case],
        arguments: &[Ty],
        ty: &mut Ty,
        otherwise: Option<Expr>,
    ) -> Expr {
        let slots = || (0..arguments.len()).map(Expr::Var);
        let subject = slots().exactly_one().unwrap_or_else(|all| Expr::List(all.collect()));
        // A guard is one more pattern, which must equal `true`. So no table is deeper than its rows.
        let guarded = cases.iter().any(|case| case.guard.is_some());
        let mut arms = Vec::new();
        for case in cases {
            if case.left.len() != arguments.len() {
                let (wanted, given) = (arguments.len(), case.left.len());
                let message = format!("this case has {given} patterns for {wanted} arguments");
                self.problems.at(case.left[0].span, message);
                continue;
            }
            arms.push(self.scoped(|lower| {
                let parts = case.left.iter().zip(arguments).map(|(t, ty)| lower.pattern(t, ty));
                let mut parts = parts.collect_vec();
                if guarded {
                    let guard = case.guard.as_ref().map(|guard| lower.condition(guard));
                    parts.push(guard.map_or(Pattern::Any, Pattern::Equal));
                }
                let pattern = parts.into_iter().exactly_one();
                let pattern = pattern.unwrap_or_else(|parts| Pattern::List(parts.collect()));
                (pattern, lower.alike(&case.right, ty))
            }));
        }
        if !guarded {
            arms.extend(otherwise.map(|value| (Pattern::Any, value)));
            return Expr::Match(Box::new(subject), arms);
        }
        // A match without arms fails, and its message shows the arguments.
        arms.push((Pattern::Any, otherwise.unwrap_or(Expr::Match(Box::new(subject), Vec::new()))));
        Expr::Match(Box::new(Expr::List(slots().chain([truth(true)]).collect())), arms)
    }
}

fn is_unbounded(ty: &Type) -> bool {
    match ty {
        Type::Optional(inner) | Type::List(inner, _) | Type::Set(inner, _) => is_unbounded(inner),
        other => *other == Type::Int,
    }
}

pub fn truth(value: bool) -> Expr {
    Expr::Const(Value::Bool(value))
}
