//! Expressions: operators, conditions, collections and fields.

use itertools::Itertools;

use super::define::truth;
use super::{Lower, PLACEHOLDER, Ty};
use crate::ir::{Binary, Builtin, Expr, Pattern, Span, Type, Value, VariantId};
use crate::lang::syntax::{Argument, Form, Term, Word};

impl<'a> Lower<'a> {
    pub(super) fn check(&mut self, term: &'a Term, wanted: &Ty) -> Expr {
        self.typed(term, wanted).0
    }

    pub(super) fn int(&mut self, term: &'a Term) -> Expr {
        self.check(term, &Ty::Int)
    }

    /// An expression that fits `wanted`, and its own type.
    pub(super) fn typed(&mut self, term: &'a Term, wanted: &Ty) -> (Expr, Ty) {
        let found = self.nested(term.span, |lower| lower.scoped(|lower| lower.infer(term, wanted)));
        match found {
            Some((expr, ty)) if ty.fits(wanted) => return (expr, ty),
            Some((_, ty)) => self.mismatch(term.span, wanted, &ty),
            None => {}
        }
        (PLACEHOLDER, Ty::Any)
    }

    /// One of several expressions that share the type `ty`, which this widens as needed.
    pub(super) fn alike(&mut self, term: &'a Term, ty: &mut Ty) -> Expr {
        let member = matches!(ty, Ty::Enum(id) if self.variant_in("none", *id).is_some());
        let wanted = match ty {
            Ty::Optional(inner) if **inner == Ty::Any => Ty::Any,
            _ if member || *ty == Ty::Any => ty.clone(),
            _ => ty.clone().optional(),
        };
        let (expr, found) = self.typed(term, &wanted);
        *ty = ty.join(&found).unwrap_or_default();
        expr
    }

    /// Expressions of one type. Those whose type is plain go first, and settle it for the others.
    fn all_alike(&mut self, terms: &'a [Term], wanted: &Ty) -> (Vec<Expr>, Ty) {
        let (mut exprs, mut ty) = (vec![PLACEHOLDER; terms.len()], wanted.present().clone());
        for at in (0..terms.len()).sorted_by_cached_key(|&at| self.is_vague(&terms[at])) {
            exprs[at] = self.alike(&terms[at], &mut ty);
        }
        (exprs, ty)
    }

    /// A test, which leaves in scope the variables that it binds when it is true.
    pub(super) fn condition(&mut self, term: &'a Term) -> Expr {
        let test = self.nested(term.span, |lower| match &term.form {
            Form::Binary(Binary::And, sides) => {
                let [a, b] = sides.each_ref().map(|side| lower.condition(side));
                lower.folded(Expr::binary(Binary::And, a, b), term.span)
            }
            Form::Is(sides)
                if sides[0].name() == Some("output") && lower.local("output").is_none() =>
            {
                lower.output_is(&sides[1], term.span)
            }
            Form::Is(sides) => {
                let (subject, ty) = lower.typed(&sides[0], &Ty::Any);
                Expr::Is(Box::new(subject), Box::new(lower.pattern(&sides[1], &ty)))
            }
            _ => lower.check(term, &Ty::Bool),
        });
        test.unwrap_or(PLACEHOLDER)
    }

    fn infer(&mut self, term: &'a Term, wanted: &Ty) -> (Expr, Ty) {
        let span = term.span;
        let (expr, ty) = match &term.form {
            Form::Number(digits) => (self.number(digits, span), Ty::Int),
            Form::Name(name) => return self.name(name, span, wanted),
            Form::Call(name, arguments) => self.call(name, arguments, span, wanted),
            Form::Binary(Binary::And, _) | Form::Is(_) => (self.condition(term), Ty::Bool),
            Form::Binary(op, sides) => self.binary(*op, sides),
            Form::Minus(inner) => {
                (Expr::binary(Binary::Sub, Expr::int(0), self.int(inner)), Ty::Int)
            }
            Form::Not(inner) => {
                (Expr::Builtin(Builtin::Not, vec![self.check(inner, &Ty::Bool)]), Ty::Bool)
            }
            Form::In(sides) => (self.membership(&sides[0], &sides[1]), Ty::Bool),
            Form::If(parts) => self.conditional(parts, wanted),
            Form::Let(name, parts) => self.local_definition(name, parts, wanted),
            Form::List(items) => {
                let (items, ty) = self.all_alike(items, &wanted.item());
                (Expr::List(items), Ty::List(Box::new(ty)))
            }
            Form::Set(items) => {
                let (items, ty) = self.all_alike(items, &wanted.item());
                (Expr::Set(items), Ty::Set(Box::new(ty)))
            }
            Form::Index(parts) => {
                let (list, ty) = self.typed(&parts[0], &Ty::List(Box::new(wanted.clone())));
                (Expr::Builtin(Builtin::Index, vec![list, self.int(&parts[1])]), ty.item())
            }
            Form::Field(subject, name) => {
                let (subject, ty) = self.typed(subject, &Ty::Any);
                let ty = self.field_type(&subject, &ty, &name.text, name.span);
                (Expr::Field(Box::new(subject), self.field_name(&name.text)), ty)
            }
            Form::Update(subject, changes) => self.update(subject, changes, wanted),
            Form::Blank if self.frame.node.is_some() => {
                let node =
                    self.frame.node.as_ref().map(|node| (node.value.clone(), node.ty.clone()));
                node.unwrap_or((PLACEHOLDER, Ty::Any))
            }
            other => {
                let found = match other {
                    Form::Range(_) => "a range",
                    Form::Optional(_) => "a type",
                    Form::Tuple(_) => "several values in brackets",
                    Form::For(..) => "an item of `init`",
                    _ => "a pattern",
                };
                let message = format!("expected {}, but this is {found}", self.describe(wanted));
                self.problems.at(span, message);
                (PLACEHOLDER, Ty::Any)
            }
        };
        (self.folded(expr, span), ty)
    }

    pub(super) fn number(&mut self, digits: &str, span: Span) -> Expr {
        let power = |(factor, exponent): (&str, &str)| {
            10i64.checked_pow(exponent.parse().ok()?)?.checked_mul(factor.parse().ok()?)
        };
        let Some(number) = digits.split_once(['e', 'E']).map_or(digits.parse().ok(), power) else {
            if digits.contains(['.', '-']) {
                let problem = self.problems.at(span, "expected a whole number");
                problem.help("only the bound on a measure may have decimals");
            } else {
                self.problems.at(span, "overflow: this number does not fit in 64 bits");
            }
            return PLACEHOLDER;
        };
        Expr::int(number)
    }

    fn binary(&mut self, op: Binary, sides: &'a [Term; 2]) -> (Expr, Ty) {
        if let Form::Binary(first, inner) = &sides[0].form
            && compares(op)
            && compares(*first)
            && inner[0].span.start == sides[0].span.start
        {
            let problem = self.problems.at(sides[1].span, "comparisons do not chain");
            problem.help("join them with `and`, as in `a < b and b < c`");
            self.frame.unused.clear();
            return (PLACEHOLDER, Ty::Any);
        }
        let ([a, b], ty) = match op {
            Binary::Implies => {
                ([self.condition(&sides[0]), self.check(&sides[1], &Ty::Bool)], Ty::Bool)
            }
            Binary::Or => (sides.each_ref().map(|side| self.check(side, &Ty::Bool)), Ty::Bool),
            // `L == 1` means a count, and is told so when its sides are read as numbers.
            Binary::Eq | Binary::Ne if !self.equates_state_and_number(sides) => {
                let exprs = self.all_alike(sides, &Ty::Any).0;
                (exprs.try_into().unwrap_or([PLACEHOLDER; 2]), Ty::Bool)
            }
            Binary::Eq | Binary::Ne | Binary::Lt | Binary::Le | Binary::Gt | Binary::Ge => {
                (sides.each_ref().map(|side| self.int(side)), Ty::Bool)
            }
            _ => (sides.each_ref().map(|side| self.int(side)), Ty::Int),
        };
        (Expr::binary(op, a, b), ty)
    }

    fn conditional(&mut self, parts: &'a [Term; 3], wanted: &Ty) -> (Expr, Ty) {
        // The result is optional only if a branch is, whatever its place would allow.
        let mut ty = wanted.present().clone();
        let otherwise_first = self.is_vague(&parts[1]).then(|| self.alike(&parts[2], &mut ty));
        let (test, then) =
            self.scoped(|lower| (lower.condition(&parts[0]), lower.alike(&parts[1], &mut ty)));
        let otherwise = otherwise_first.unwrap_or_else(|| self.alike(&parts[2], &mut ty));
        let expr = match test {
            Expr::Const(Value::Bool(true)) => then,
            Expr::Const(Value::Bool(false)) => otherwise,
            test => Expr::If(Box::new(test), Box::new(then), Box::new(otherwise)),
        };
        (expr, ty)
    }

    fn local_definition(
        &mut self,
        name: &'a Word,
        parts: &'a [Term; 2],
        wanted: &Ty,
    ) -> (Expr, Ty) {
        let (value, ty) = self.typed(&parts[0], &Ty::Any);
        let slot = self.bind(&name.text, ty);
        let (body, ty) = self.typed(&parts[1], wanted);
        (
            Expr::Match(Box::new(value), vec![(Pattern::Bind(slot, Box::new(Pattern::Any)), body)]),
            ty,
        )
    }

    /// A list or a set of `item`s.
    pub(super) fn collection(&mut self, term: &'a Term, item: &Ty) -> (Expr, Ty) {
        let wanted = match term.form {
            Form::List(_) => Ty::List(Box::new(item.clone())),
            Form::Set(_) => Ty::Set(Box::new(item.clone())),
            _ => Ty::Any,
        };
        let (items, ty) = self.typed(term, &wanted);
        if !matches!(ty.present(), Ty::List(_) | Ty::Set(_) | Ty::Any) {
            let message = format!("expected a list or a set, but this is {}", self.describe(&ty));
            self.problems.at(term.span, message);
        } else if ty.item().join(item).is_none() {
            self.mismatch(term.span, &Ty::Set(Box::new(item.clone())), &ty);
        } else {
            return (items, ty.present().clone());
        }
        (PLACEHOLDER, Ty::Any)
    }

    fn membership(&mut self, item: &'a Term, domain: &'a Term) -> Expr {
        if self.is_vague(item) {
            let (domain, mut ty) = self.domain(domain, &Ty::Any);
            let item = self.alike(item, &mut ty);
            return member_of(item, &ty, domain);
        }
        let (item, ty) = self.typed(item, &Ty::Any);
        member_of(item, &ty, self.domain(domain, &ty).0)
    }

    fn update(&mut self, subject: &'a Term, changes: &'a [Argument], wanted: &Ty) -> (Expr, Ty) {
        let (subject, ty) = self.typed(subject, wanted);
        let mut lowered = Vec::new();
        for change in changes {
            let Some((name, span)) = self.label(change) else {
                self.problems.at(change.value.span, "expected `field: value`");
                continue;
            };
            let wanted = self.field_type(&subject, &ty, name, span);
            let field = self.field_name(name);
            if lowered.iter().any(|(other, _)| *other == field) {
                self.problems.at(span, format!("the field `{name}` is given twice"));
            }
            lowered.push((field, self.check(&change.value, &wanted)));
        }
        (Expr::Update(Box::new(subject), lowered), ty.present().clone())
    }

    /// The variants that `subject` can be, as far as its form or its pattern tells.
    fn variants_of(&self, subject: &Expr) -> Option<Vec<VariantId>> {
        match subject {
            Expr::Const(Value::Variant(variant, _)) | Expr::Make(variant, _) => {
                Some(vec![*variant])
            }
            Expr::Update(inner, _) => self.variants_of(inner),
            _ => {
                let mut locals = self.frame.locals.iter().chain(&self.frame.node);
                locals.rfind(|local| local.value == *subject)?.variants.clone()
            }
        }
    }

    fn field_type(&mut self, subject: &Expr, ty: &Ty, name: &str, span: Span) -> Ty {
        let variants = match ty.present() {
            Ty::Any => return Ty::Any,
            Ty::Enum(id) => self
                .variants_of(subject)
                .unwrap_or_else(|| self.protocol.enums[*id].variants.clone()),
            _ => {
                self.problems.at(span, format!("{} has no fields", self.describe(ty)));
                return Ty::Any;
            }
        };
        let fields = variants.iter().flat_map(|&variant| &self.fields[variant as usize]);
        let mut types = fields.clone().filter(|field| field.name == name).map(|field| &field.ty);
        let Some(first) = types.next() else {
            let known = fields.map(|field| field.name).unique().collect_vec();
            self.unknown_field(name, span, &known);
            return Ty::Any;
        };
        types.try_fold(first.clone(), |ty, other| ty.join(other)).unwrap_or_else(|| {
            let message = format!("the field `{name}` has different types in different states");
            self.problems.at(span, message).help("name the state with a pattern: `x @ STATE`");
            Ty::Any
        })
    }

    /// The value of an operator on constants. Any other expression stays as it is.
    pub(super) fn folded(&mut self, expr: Expr, span: Span) -> Expr {
        let constant = |expr: &Expr| matches!(expr, Expr::Const(_));
        let present = |expr: &Expr| constant(expr) && *expr != PLACEHOLDER;
        let foldable = match &expr {
            Expr::Binary(_, a, b) => present(a) && present(b),
            Expr::Builtin(_, operands) => operands.iter().all(present),
            Expr::Make(_, items) | Expr::List(items) | Expr::Set(items) => {
                items.iter().all(constant)
            }
            _ => false,
        };
        if !foldable {
            return expr;
        }
        self.calculator.constant(&expr, Span::default()).map(Expr::Const).unwrap_or_else(|error| {
            let message = &error.diagnostics[0].message;
            self.problems.at(span, message.rsplit_once(" (at ").map_or(&**message, |(why, _)| why));
            PLACEHOLDER
        })
    }
}

fn compares(op: Binary) -> bool {
    matches!(op, Binary::Eq | Binary::Ne | Binary::Lt | Binary::Le | Binary::Gt | Binary::Ge)
}

/// Whether `item`, of type `ty`, is in `domain`. A range or a whole type is not listed for that.
pub fn member_of(item: Expr, ty: &Ty, domain: Expr) -> Expr {
    match domain {
        Expr::Values(values) if !matches!(ty, Ty::Optional(_)) => match *values {
            Type::Range(low, high) => Expr::binary(
                Binary::And,
                Expr::binary(Binary::Le, low, item.clone()),
                Expr::binary(Binary::Le, item, high),
            ),
            Type::Bool | Type::Int | Type::Port | Type::Enum(_) => truth(true),
            _ => Expr::Builtin(Builtin::Contains, vec![Expr::Values(values), item]),
        },
        _ => Expr::Builtin(Builtin::Contains, vec![domain, item]),
    }
}
