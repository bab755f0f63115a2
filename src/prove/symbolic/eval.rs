//! Evaluating expressions.
//!
//! Both branches of a choice are evaluated, each under its condition. Where the concrete evaluator
//! would fail, a term is added to `failures`, and the value there means nothing.

use itertools::Itertools;

use super::{Case, Scope, Supported, Sym, unsupported};
use crate::ir::{Binary, Builtin, Expr, FieldName, Fold, Observable, Pattern, Slot, Type};
use crate::prove::smt::Term;

/// A configuration, as far as a formula can see it.
pub trait Observer {
    fn observe(&self, eval: &mut Eval<'_>, observable: &Observable) -> Supported<Sym>;
    fn fold(
        &self,
        eval: &mut Eval<'_>,
        fold: Fold,
        states: &Pattern,
        body: &Expr,
    ) -> Supported<Sym>;
}

pub struct Eval<'a> {
    pub scope: &'a Scope,
    /// Constraints on fresh variables. The true values of those variables meet them.
    pub facts: Vec<Term>,
    pub failures: Vec<Term>,
    observer: Option<&'a dyn Observer>,
    /// Where the expression at hand is evaluated at all.
    path: Term,
    pub(super) slots: Vec<Option<Sym>>,
}

impl<'a> Eval<'a> {
    pub fn new(scope: &'a Scope) -> Eval<'a> {
        let (facts, failures, slots) = (Vec::new(), Vec::new(), Vec::new());
        Eval { scope, facts, failures, observer: None, path: Term::bool(true), slots }
    }

    pub fn observing(scope: &'a Scope, observer: &'a dyn Observer) -> Eval<'a> {
        Eval { observer: Some(observer), ..Eval::new(scope) }
    }

    pub fn bind(&mut self, slot: Slot, value: Sym) {
        self.slots.resize(self.slots.len().max(slot + 1), None);
        self.slots[slot] = Some(value);
    }

    pub fn fail_if(&mut self, condition: &Term) {
        self.failures.extend(Some(self.path.and(condition)).filter(|term| !term.is_false()));
    }

    /// Runs `body` where `condition` is true, or gives `None` if that is plainly nowhere.
    pub fn under<T>(
        &mut self,
        condition: &Term,
        body: impl FnOnce(&mut Self) -> Supported<T>,
    ) -> Supported<Option<T>> {
        if condition.is_false() {
            return Ok(None);
        }
        let narrower = self.path.and(condition);
        let outer = std::mem::replace(&mut self.path, narrower);
        let result = body(self);
        self.path = outer;
        result.map(Some)
    }

    /// `first and second`, where the second is evaluated only if the first is true.
    pub fn both(
        &mut self,
        first: Term,
        second: impl FnOnce(&mut Self) -> Supported<Term>,
    ) -> Supported<Term> {
        Ok(self.under(&first, second)?.map_or(first.clone(), |second| first.and(&second)))
    }

    /// Runs `body` with `arguments` as the first slots of a fresh frame.
    pub fn calling<T>(&mut self, arguments: Vec<Sym>, body: impl FnOnce(&mut Self) -> T) -> T {
        let caller = std::mem::replace(&mut self.slots, arguments.into_iter().map(Some).collect());
        let result = body(self);
        self.slots = caller;
        result
    }

    /// Where a state matches a pattern of the protocol, such as `halt`.
    pub fn is_in(&mut self, states: &Pattern, state: &Sym) -> Supported<Term> {
        self.calling(Vec::new(), |eval| eval.matches(states, state))
    }

    /// A value that may not be `none`.
    pub(super) fn required(&mut self, expr: &Expr) -> Supported<Sym> {
        let value = self.value(expr)?;
        let (present, inner) = value.present();
        self.fail_if(&!present);
        Ok(inner.clone())
    }

    pub fn truth(&mut self, expr: &Expr) -> Supported<Term> {
        match self.required(expr)? {
            Sym::Bool(truth) => Ok(truth),
            Sym::Failed => Ok(Term::bool(false)),
            _ => unsupported("a condition that is neither true nor false"),
        }
    }

    pub fn int(&mut self, expr: &Expr) -> Supported<Term> {
        match self.required(expr)? {
            Sym::Int(number) => Ok(number),
            Sym::Failed => Ok(Term::int(0)),
            _ => unsupported("arithmetic on what is no number"),
        }
    }

    fn values(&mut self, exprs: &[Expr]) -> Supported<Vec<Sym>> {
        exprs.iter().map(|expr| self.value(expr)).collect()
    }

    pub fn value(&mut self, expr: &Expr) -> Supported<Sym> {
        let scope = self.scope;
        Ok(match expr {
            Expr::Const(value) => Sym::of(value),
            Expr::N => Sym::Int(scope.n.clone()),
            Expr::Param(index) if let Some(value) = scope.params.get(*index) => value.clone(),
            Expr::Var(slot) if let Some(Some(value)) = self.slots.get(*slot) => value.clone(),
            Expr::Param(_) | Expr::Var(_) => return unsupported("a name that has no value yet"),
            Expr::Binary(op, left, right) => self.binary(*op, left, right)?,
            Expr::Builtin(Builtin::Contains, arguments)
                if let [Expr::Values(ty), item] = &arguments[..]
                    && !matches!(**ty, Type::Range(..)) =>
            {
                let item = self.value(item)?;
                Sym::Bool(self.fits(&item, ty)?)
            }
            Expr::Builtin(builtin, arguments) => self.builtin(*builtin, arguments)?,
            Expr::Call(function, arguments) => {
                let (arguments, function) =
                    (self.values(arguments)?, &scope.protocol.functions[*function]);
                self.calling(arguments, |eval| eval.value(&function.body))?
            }
            Expr::If(condition, then, otherwise) => {
                let test = self.truth(condition)?;
                let then = self.under(&test, |eval| eval.value(then))?;
                let otherwise = self.under(&!&test, |eval| eval.value(otherwise))?;
                let [then, otherwise] = [then, otherwise].map(|sym| sym.unwrap_or(Sym::Failed));
                Sym::choose(&test, &then, &otherwise)?
            }
            Expr::Is(subject, pattern) => {
                let subject = self.value(subject)?;
                Sym::Bool(self.matches(pattern, &subject)?)
            }
            Expr::Match(subject, arms) => {
                let subject = self.value(subject)?;
                self.first_arm(&subject, arms)?
            }
            Expr::Make(variant, fields) => Sym::make(*variant, self.values(fields)?),
            Expr::Field(subject, name) => {
                let mut value = Sym::Failed;
                for case in self.cases_with(subject, &[*name])? {
                    let at = self.place_of(&case, *name).expect("the case has the field");
                    value = Sym::choose(&case.when, &case.fields[at], &value)?;
                }
                value
            }
            Expr::Update(subject, changes) => self.update(subject, changes)?,
            Expr::List(items) => Sym::list(self.values(items)?),
            Expr::Set(items) => {
                let insert = |set: Sym, item| set.inserting(&Term::bool(true), item);
                self.values(items)?.iter().try_fold(Sym::Set(Vec::new()), insert)?
            }
            Expr::Values(ty) => self.all_values(ty)?,
            Expr::Fold { fold, slot, over, body } => {
                let mut terms = Vec::new();
                for (there, item) in self.required(over)?.items()? {
                    self.bind(*slot, item);
                    let term = self.under(&there, |eval| eval.term_of(*fold, body))?;
                    terms.extend(term.map(|term| (there, term)));
                }
                Sym::folded(*fold, terms)
            }
            Expr::Nodes { fold, states, body } if let Some(observer) = self.observer => {
                observer.fold(self, *fold, states, body)?
            }
            Expr::Observe(observable) if let Some(observer) = self.observer => {
                observer.observe(self, observable)?
            }
            Expr::Nodes { .. } | Expr::Observe(_) => {
                return unsupported("a look at the configuration outside a formula");
            }
            Expr::Extent(..) => return unsupported("the width, height or area of a shape"),
        })
    }

    /// The body of a fold.
    pub fn term_of(&mut self, fold: Fold, body: &Expr) -> Supported<Term> {
        if matches!(fold, Fold::Exists | Fold::All) { self.truth(body) } else { self.int(body) }
    }

    fn all_values(&mut self, ty: &Type) -> Supported<Sym> {
        // The bounds of a range that is written in an expression may use its variables.
        let ty = match ty {
            Type::Range(low, high) => {
                let (low, high) = (self.int(low)?, self.int(high)?);
                match low.as_int().zip(high.as_int()) {
                    Some((low, high)) => &Type::Range(Expr::int(low), Expr::int(high)),
                    None => return Ok(Sym::Range(low, high)),
                }
            }
            other => other,
        };
        match (self.listed(ty)?, self.bounds(ty)?) {
            (Some(values), _) => Ok(Sym::list(values)),
            (None, Some((low, high))) => Ok(Sym::Range(low, high)),
            (None, None) => unsupported("all the values of a large type"),
        }
    }

    fn first_arm(&mut self, subject: &Sym, arms: &[(Pattern, Expr)]) -> Supported<Sym> {
        let (mut open, mut results) = (Term::bool(true), Vec::new());
        for (pattern, arm) in arms {
            let Some(fits) = self.under(&open, |eval| eval.matches(pattern, subject))? else {
                break;
            };
            let result = self.under(&open.and(&fits), |eval| eval.value(arm))?;
            open = open.and(&!&fits);
            results.extend(result.map(|result| (fits, result)));
        }
        self.fail_if(&open);
        let earlier = |later: Sym, (fits, result): &(Term, Sym)| Sym::choose(fits, result, &later);
        results.iter().rev().try_fold(Sym::Failed, earlier)
    }

    fn place_of(&self, case: &Case, name: FieldName) -> Option<usize> {
        self.scope.protocol.variant(case.variant).fields.iter().position(|f| f.name == name)
    }

    /// The cases of `subject` that have these fields. In the others, evaluation fails.
    fn cases_with(&mut self, subject: &Expr, names: &[FieldName]) -> Supported<Vec<Case>> {
        let cases = match self.required(subject)? {
            Sym::Variant(cases) => cases,
            Sym::Failed => Vec::new(),
            _ => return unsupported("a field of what has none"),
        };
        let has_all = |case: &Case| names.iter().all(|&name| self.place_of(case, name).is_some());
        let (with, without): (Vec<Case>, Vec<Case>) = cases.into_iter().partition(has_all);
        self.fail_if(&Term::any(without.into_iter().map(|case| case.when)));
        Ok(with)
    }

    fn update(&mut self, subject: &Expr, changes: &[(FieldName, Expr)]) -> Supported<Sym> {
        let names = changes.iter().map(|(name, _)| *name).collect_vec();
        let mut cases = self.cases_with(subject, &names)?;
        for (name, change) in changes {
            let value = self.value(change)?;
            for case in &mut cases {
                let at = self.place_of(case, *name).expect("the case has the field");
                case.fields[at] = value.clone();
            }
        }
        Ok(if cases.is_empty() { Sym::Failed } else { Sym::Variant(cases) })
    }

    fn binary(&mut self, op: Binary, left: &Expr, right: &Expr) -> Supported<Sym> {
        Ok(Sym::Bool(match op {
            Binary::And => {
                let first = self.truth(left)?;
                self.both(first, |eval| eval.truth(right))?
            }
            Binary::Or | Binary::Implies => {
                let first = self.truth(left)?;
                let undecided = if op == Binary::Or { !first } else { first };
                !self.both(undecided, |eval| Ok(!eval.truth(right)?))?
            }
            Binary::Eq => self.value(left)?.equals(&self.value(right)?)?,
            Binary::Ne => !self.value(left)?.equals(&self.value(right)?)?,
            _ => {
                let (a, b) = (self.int(left)?, self.int(right)?);
                match op {
                    Binary::Lt => a.below(&b),
                    Binary::Le => a.at_most(&b),
                    Binary::Gt => b.below(&a),
                    Binary::Ge => b.at_most(&a),
                    _ => return Ok(Sym::Int(self.arithmetic(op, &a, &b))),
                }
            }
        }))
    }
}

impl Sym {
    /// The fold of the terms whose conditions are true.
    pub fn folded(fold: Fold, terms: Vec<(Term, Term)>) -> Sym {
        let terms = terms.into_iter();
        match fold {
            Fold::Exists => Sym::Bool(Term::any(terms.map(|(there, term)| there.and(&term)))),
            Fold::All => Sym::Bool(Term::all(terms.map(|(there, term)| there.implies(&term)))),
            Fold::Sum => Sym::Int(Term::sum(terms.map(|(there, term)| there.times(&term)))),
            Fold::Max | Fold::Min => {
                let (mut begun, mut best) = (Term::bool(false), Term::int(0));
                for (there, term) in terms {
                    let better =
                        if fold == Fold::Max { best.below(&term) } else { term.below(&best) };
                    best = there.and(&begun.implies(&better)).ite(&term, &best);
                    begun = begun.or(&there);
                }
                Sym::Int(best)
            }
        }
    }
}
