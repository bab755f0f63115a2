//! Patterns, and the choice between a constant and a new variable for a bare name.

use itertools::Itertools;

use super::define::Key;
use super::name::Meaning;
use super::scope::Local;
use super::types::STATE;
use super::{Lower, Ty};
use crate::ir::{Expr, Pattern, Slot, Span, Value, VariantId};
use crate::lang::syntax::{Argument, Form, Term};

/// Names that look like ports, and so are never taken for variables in the place of one.
const NOT_PORTS: [&str; 12] =
    ["u", "r", "d", "l", "f", "b", "up", "right", "down", "left", "front", "back"];

/// A range in a pattern stands for its values, of which there may be so many.
const WIDEST_RANGE: i64 = 1024;

impl<'a> Lower<'a> {
    /// Any of several patterns for states. Their variables go no further.
    pub(super) fn states(&mut self, terms: impl Iterator<Item = &'a Term>) -> Pattern {
        any_of(terms.map(|term| self.scoped(|lower| lower.pattern(term, &STATE))).collect())
    }

    /// A pattern for values of type `ty`. Its variables stay in scope.
    pub(super) fn pattern(&mut self, term: &'a Term, ty: &Ty) -> Pattern {
        let pattern = self.nested(term.span, |lower| match &term.form {
            Form::Blank | Form::Star => Pattern::Any,
            Form::Name(name) => lower.bare(name, term, ty),
            Form::Named(name, inner) => {
                if lower.local(&name.text).is_some() {
                    lower.problems.at(name.span, format!("`{}` is a variable already", name.text));
                }
                let inner = lower.pattern(inner, ty);
                let slot = lower.variable(&name.text, ty, variants(&inner));
                Pattern::Bind(slot, Box::new(inner))
            }
            Form::Either(alternatives) => lower.either(alternatives, ty),
            Form::List(items) if matches!(ty.present(), Ty::List(_) | Ty::Any) => {
                Pattern::List(items.iter().map(|item| lower.pattern(item, &ty.item())).collect())
            }
            Form::Range(ends) if Ty::Int.fits(ty) => lower.range(ends, term.span),
            Form::Call(name, arguments) => {
                match (lower.applied_variant(name, ty), &arguments[..]) {
                    (Some(variant), _) => lower.variant(variant, arguments, term.span, ty),
                    (None, [inner])
                        if name.text == "some" && matches!(ty, Ty::Optional(_) | Ty::Any) =>
                    {
                        Pattern::Some(Box::new(lower.pattern(&inner.value, ty.present())))
                    }
                    (None, _) if lower.is_function(&name.text) => lower.computed(term, ty),
                    (None, _) => {
                        lower.check(term, ty);
                        lower.salvage(term)
                    }
                }
            }
            _ => lower.computed(term, ty),
        });
        pattern.unwrap_or(Pattern::Any)
    }

    /// Brings the names of a faulty pattern into scope, so that their uses are not errors too.
    fn salvage(&mut self, term: &'a Term) -> Pattern {
        match &term.form {
            Form::Name(name) if self.looks_ahead(term) => drop(self.bind(name, Ty::Any)),
            Form::Named(name, _) => drop(self.bind(&name.text, Ty::Any)),
            _ => {}
        }
        for child in term.form.children() {
            self.salvage(child);
        }
        Pattern::Any
    }

    /// Equal to the value of an expression.
    fn computed(&mut self, term: &'a Term, ty: &Ty) -> Pattern {
        if self.frame.deferred.is_some() && term.name().is_none() && self.looks_ahead(term) {
            let slot = self.fresh_slot();
            self.frame.deferred.get_or_insert_default().push((slot, ty.clone(), term));
            return Pattern::Bind(slot, Box::new(Pattern::Any));
        }
        match self.check(term, ty) {
            Expr::Const(value) => Pattern::Const(value),
            expr => Pattern::Equal(expr),
        }
    }

    fn bare(&mut self, name: &'a str, term: &'a Term, ty: &Ty) -> Pattern {
        let bind = |slot| Pattern::Bind(slot, Box::new(Pattern::Any));
        let shared = self.frame.shared.iter().any(|local| local.name == name);
        if self.local(name).is_none() && (shared || self.frame.schema.contains(&name)) {
            return bind(self.variable(name, ty, None));
        }
        match self.meaning(name, term.span, ty) {
            Some((Meaning::Variant(variant), _)) => {
                return self.variant(variant, &[], term.span, ty);
            }
            // What a formula observes is no constant, and leaves its name free.
            Some((Meaning::BuiltIn(Expr::Observe(_)), _)) | None => {}
            Some((meaning, _)) => {
                if let Meaning::Defined(key) = meaning {
                    self.refuse_capture(key, term.span);
                }
                return self.computed(term, ty);
            }
        }
        let like_port = *ty.present() == Ty::Port && NOT_PORTS.contains(&&*name.to_lowercase());
        let literal = ["true", "false", "none"].contains(&name);
        if *ty.present() == STATE || like_port || literal || self.local(name).is_some() {
            self.misplaced(name, term.span, ty);
            return Pattern::Any;
        }
        let slot = self.variable(name, ty, None);
        if !name.starts_with('_') {
            let local = Local { name, value: Expr::Var(slot), ty: ty.clone(), variants: None };
            self.frame.unused.push((local, term.span));
        }
        bind(slot)
    }

    /// A definition in a file that this one does not import must not turn its variable into a
    /// constant.
    fn refuse_capture(&mut self, key: Key<'a>, span: Span) {
        use crate::lang::syntax::Item;
        let (name, declared) = match key {
            Key::Param(name) => (name, self.params[name].name.span),
            Key::Function(name) => (name, self.functions[name].name.span),
            _ => return,
        };
        let visible = &self.files[span.source].closure;
        let mut lines = visible.iter().flat_map(|&file| &self.files[file].lines);
        if !visible.contains(&declared.source)
            && !lines.any(|line| matches!(&line.item, Item::Param(p) if p.name.text == name))
        {
            let message = format!("`{name}` could be a new variable, or another file's constant");
            let help = format!("write `{name} @ _` for a variable, or compare with it in a guard");
            self.problems.at(span, message).also(declared, "the constant").help(help);
        }
    }

    /// Binds a variable, in the slot that an earlier alternative gave it if there is one.
    fn variable(&mut self, name: &'a str, ty: &Ty, variants: Option<Vec<VariantId>>) -> Slot {
        let slot = match self.frame.shared.iter().rfind(|local| local.name == name) {
            Some(Local { value: Expr::Var(slot), .. }) => *slot,
            _ => self.fresh_slot(),
        };
        self.frame.locals.push(Local { name, value: Expr::Var(slot), ty: ty.clone(), variants });
        slot
    }

    fn either(&mut self, alternatives: &'a [Term], ty: &Ty) -> Pattern {
        // A comparison cannot be put off until it is no longer known which alternative matched.
        let deferred = self.frame.deferred.take();
        let (outer, shared) = (self.frame.locals.len(), self.frame.shared.len());
        let mut patterns = vec![self.pattern(&alternatives[0], ty)];
        let mut bound = self.frame.locals.split_off(outer);
        self.frame.shared.extend(bound.iter().cloned());
        for alternative in &alternatives[1..] {
            let before = self.problems.count();
            patterns.push(self.pattern(alternative, ty));
            let again = self.frame.locals.split_off(outer);
            let mut agree = again.len() == bound.len();
            for local in &mut bound {
                let other = again.iter().find(|other| other.name == local.name);
                let joined = other.and_then(|other| other.ty.join(&local.ty));
                agree &= joined.is_some();
                (local.ty, local.variants) = (joined.unwrap_or_default(), None);
            }
            if !agree && self.problems.count() == before {
                let message = "every alternative must bind the same variables, with the same types";
                self.problems.at(alternative.span, message);
            }
        }
        self.frame.shared.truncate(shared);
        self.frame.locals.extend(bound);
        self.frame.deferred = deferred;
        any_of(patterns)
    }

    fn range(&mut self, ends: &'a [Term; 2], span: Span) -> Pattern {
        match ends.each_ref().map(|end| self.int(end)) {
            [Expr::Const(Value::Int(low)), Expr::Const(Value::Int(high))]
                if high.saturating_sub(low) < WIDEST_RANGE =>
            {
                any_of((low..=high).map(|number| Pattern::Const(Value::Int(number))).collect())
            }
            _ => {
                let message = "a range in a pattern must be short, and have constant ends";
                self.problems.at(span, message).help("name the value, and test it in a guard");
                Pattern::Any
            }
        }
    }

    fn variant(
        &mut self,
        variant: VariantId,
        arguments: &'a [Argument],
        span: Span,
        ty: &Ty,
    ) -> Pattern {
        let own = Ty::Enum(self.protocol.variant(variant).of);
        if !own.fits(ty) {
            self.mismatch(span, ty, &own);
        }
        let fields = self.fields[variant as usize].clone();
        let Some(given) = self.by_field(variant, arguments) else {
            arguments.iter().for_each(|argument| drop(self.salvage(&argument.value)));
            return Pattern::Any;
        };
        if !arguments.is_empty()
            && arguments.iter().all(|argument| argument.label.is_none())
            && let Some(field) = fields[given.len()..].iter().find(|f| f.written.default.is_none())
        {
            let problem = self.problems.at(span, format!("the field `{}` is left out", field.name));
            problem.help("write `_` for it, or give the others by name");
        }
        // Fields are matched in the order of their declaration, however they are written.
        let mut parts = vec![Pattern::Any; fields.len()];
        for (at, term) in given.into_iter().sorted_by_key(|(at, _)| *at) {
            parts[at] = self.pattern(term, &fields[at].ty);
        }
        let constants = parts.iter().map(|part| match part {
            Pattern::Const(value) => Some(value.clone()),
            _ => None,
        });
        match constants.collect() {
            Some(values) => Pattern::Const(Value::Variant(variant, values)),
            None => Pattern::Variant(variant, parts),
        }
    }
}

pub fn any_of(patterns: Vec<Pattern>) -> Pattern {
    patterns.into_iter().exactly_one().unwrap_or_else(|all| Pattern::Or(all.collect()))
}

/// The variants that a pattern can match, if it names them.
pub fn variants(pattern: &Pattern) -> Option<Vec<VariantId>> {
    match pattern {
        Pattern::Const(Value::Variant(variant, _)) | Pattern::Variant(variant, _) => {
            Some(vec![*variant])
        }
        Pattern::Bind(_, inner) | Pattern::Some(inner) => variants(inner),
        Pattern::Or(all) => Some(all.iter().map(variants).collect::<Option<Vec<_>>>()?.concat()),
        _ => None,
    }
}
