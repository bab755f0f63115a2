//! Partial evaluation of a formula: `n`, the parameters and the fields go, and the counts stay.
//!
//! Where an operation needs a value that depends on the configuration, as `count(done(bonds))`
//! does, the formula is split into a case for each value that it can have.

use super::names::Names;
use super::pictures::Pictures;
use super::term::{FALSE, TRUE, Term, hull};
use crate::ir::{Binary, Builtin, Expr, Fold, Instance, Pattern, Slot, Span, Type, Value};

/// The most work on one file's formulas, in terms made and in bytes of their text.
const MOST_STEPS: usize = 1 << 24;
const BYTES_A_STEP: usize = 16;
const STEPS_A_BRANCH: usize = 16;

pub struct Flattener<'a> {
    pub instance: &'a Instance,
    pub names: &'a Names,
    pub pictures: Pictures,
    /// For each function, whether it reads the configuration.
    observes: Vec<bool>,
    /// The variables of the formula or function that is being evaluated.
    frame: Vec<Term>,
    steps: usize,
}

/// What to make of the values in one case.
type Then<'a, 'f, T> = &'f dyn Fn(&mut Flattener<'a>, T) -> Term;

impl<'a> Flattener<'a> {
    pub fn new(instance: &'a Instance, names: &'a Names) -> Flattener<'a> {
        let mut observes = Vec::new();
        for function in &instance.protocol.functions {
            // A function comes after those that it calls; one that did not would only be slower.
            let reads = function.body.any(&mut |expr| match expr {
                Expr::Call(callee, _) => observes.get(*callee) != Some(&false),
                _ => matches!(expr, Expr::Observe(_) | Expr::Nodes { .. }),
            });
            observes.push(reads);
        }
        let pictures = Pictures::default();
        Flattener { instance, names, pictures, observes, frame: Vec::new(), steps: 0 }
    }

    /// Whether there has been too much work. No term made since then may be used.
    pub fn gave_up(&self) -> bool {
        self.steps > MOST_STEPS
    }

    pub fn spend(&mut self, steps: usize) {
        self.steps += steps;
    }

    pub fn formula(&mut self, expr: &Expr) -> Term {
        self.framed(Vec::new(), expr)
    }

    fn framed(&mut self, arguments: Vec<Term>, body: &Expr) -> Term {
        let outer = std::mem::replace(&mut self.frame, arguments);
        let result = self.term(body);
        self.frame = outer;
        result
    }

    fn bind(&mut self, slot: Slot, term: Term) {
        self.frame.resize(self.frame.len().max(slot + 1), Term::Fails);
        self.frame[slot] = term;
    }

    pub fn term(&mut self, expr: &Expr) -> Term {
        let term = if self.gave_up() { Term::Fails } else { self.unmetered(expr) };
        self.spend(1 + term.size() / BYTES_A_STEP);
        term
    }

    pub fn terms<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) -> Vec<Term> {
        exprs.into_iter().map(|expr| self.term(expr)).collect()
    }

    fn unmetered(&mut self, expr: &Expr) -> Term {
        let first = |mut operands: Vec<Expr>| Box::new(operands.swap_remove(0));
        match expr {
            Expr::Const(value) => Term::Known(value.clone()),
            Expr::Var(slot) => self.frame.get(*slot).cloned().unwrap_or(Term::Fails),
            Expr::Binary(op @ (Binary::And | Binary::Or | Binary::Implies), a, b) => {
                match (op, self.term(a)) {
                    (Binary::And | Binary::Implies, a @ FALSE) | (Binary::Or, a @ TRUE) => {
                        Term::logic(*op, a, Term::Fails)
                    }
                    (_, a) => Term::logic(*op, a, self.term(b)),
                }
            }
            Expr::Binary(op, a, b) => {
                let (a, b) = (self.term(a), self.term(b));
                self.binary(*op, a, b)
            }
            Expr::Builtin(builtin, arguments) => {
                let arguments = self.terms(arguments);
                self.builtin(*builtin, &arguments)
            }
            Expr::Call(function, arguments) => {
                let arguments = self.terms(arguments);
                let known = arguments.iter().all(|term| matches!(term, Term::Known(_)));
                if self.observes[*function] || !known && !arguments.contains(&Term::Fails) {
                    return self
                        .framed(arguments, &self.instance.protocol.functions[*function].body);
                }
                self.strict(&arguments, &|values| Expr::Call(*function, values))
            }
            Expr::If(test, a, b) => match self.term(test) {
                TRUE => self.term(a),
                FALSE => self.term(b),
                test => Term::choice(test, self.term(a), self.term(b)),
            },
            Expr::Is(subject, pattern) => {
                let subject = self.term(subject);
                self.matches(pattern, &subject)
            }
            Expr::Match(subject, arms) => {
                let subject = self.term(subject);
                self.first_arm(&subject, arms)
            }
            Expr::Make(variant, fields) => self.on(fields, &|all| Expr::Make(*variant, all)),
            Expr::Field(subject, name) => self.on([&**subject], &|v| Expr::Field(first(v), *name)),
            Expr::Update(subject, changes) => {
                let operands = [&**subject].into_iter().chain(changes.iter().map(|(_, new)| new));
                self.on(operands, &|mut values| {
                    let changes = changes.iter().map(|(name, _)| *name).zip(values.split_off(1));
                    Expr::Update(first(values), changes.collect())
                })
            }
            Expr::List(items) => self.on(items, &Expr::List),
            Expr::Set(items) => self.on(items, &Expr::Set),
            Expr::Values(ty) if let Type::Range(low, high) = &**ty => self.on([low, high], &|v| {
                Expr::Values(Box::new(Type::Range(v[0].clone(), v[1].clone())))
            }),
            Expr::N | Expr::Param(_) | Expr::Values(_) => self.calculate(expr),
            Expr::Fold { fold, slot, over, body } => {
                let over = self.term(over);
                self.split(&over, &|this, over| this.fold(*fold, *slot, &over, body))
            }
            Expr::Nodes { fold, states, body } => self.over_nodes(*fold, states, Some(body)),
            Expr::Observe(observable) => self.observe(observable),
            Expr::Extent(shape, axis) => self.extent(shape, *axis),
        }
    }

    pub fn calculate(&self, expr: &Expr) -> Term {
        self.instance.constant(expr, Span::default()).map_or(Term::Fails, Term::Known)
    }

    fn on<'e>(
        &mut self,
        operands: impl IntoIterator<Item = &'e Expr>,
        build: &dyn Fn(Vec<Expr>) -> Expr,
    ) -> Term {
        let operands = self.terms(operands);
        self.strict(&operands, build)
    }

    /// An operation that needs the values of its operands, which `build` gets as constants.
    pub fn strict(&mut self, operands: &[Term], build: &dyn Fn(Vec<Expr>) -> Expr) -> Term {
        self.split_all(operands, &[], &|this, values| this.calculate(&build(values)))
    }

    pub fn split_all(
        &mut self,
        open: &[Term],
        so_far: &[Expr],
        then: Then<'a, '_, Vec<Expr>>,
    ) -> Term {
        let mut values = so_far.to_vec();
        for (at, term) in open.iter().enumerate() {
            let Term::Known(value) = term else {
                return self.split(term, &|this, value| {
                    let values = [&values[..], &[Expr::Const(value)]].concat();
                    this.split_all(&open[at + 1..], &values, then)
                });
            };
            values.push(Expr::Const(value.clone()));
        }
        then(self, values)
    }

    /// A case for each value of `term`.
    fn split(&mut self, term: &Term, then: Then<'a, '_, Value>) -> Term {
        let parts = match term {
            _ if self.gave_up() => return Term::Fails,
            Term::Fails => return Term::Fails,
            Term::Known(value) => return then(self, value.clone()),
            Term::Number(_, [low, high]) if low >= high => return then(self, Value::Int(*low)),
            Term::Number(_, [low, high]) => {
                let middle = low.saturating_add_unsigned(high.abs_diff(*low) / 2);
                let test = Term::arithmetic(Binary::Le, term.clone(), Term::int(middle));
                [
                    test,
                    term.clone().within([*low, middle]),
                    term.clone().within([middle + 1, *high]),
                ]
            }
            Term::Truth(_) => [term.clone(), TRUE, FALSE],
            Term::Choice(parts) => (**parts).clone(),
        };
        let [test, a, b] = parts;
        self.branch(test, |this| this.split(&a, then), |this| this.split(&b, then))
    }

    /// Works out two cases. A variable that they bind takes its value from the case that holds.
    fn branch(
        &mut self,
        test: Term,
        a: impl FnOnce(&mut Self) -> Term,
        b: impl FnOnce(&mut Self) -> Term,
    ) -> Term {
        let before = self.frame.clone();
        let a = a(self);
        let after_a = std::mem::replace(&mut self.frame, before);
        let b = b(self);
        for (slot, in_a) in after_a.into_iter().enumerate() {
            let merged = match self.frame.get(slot) {
                None | Some(Term::Fails) => in_a,
                Some(_) if in_a == Term::Fails => continue,
                Some(in_b) => Term::choice(test.clone(), in_a, in_b.clone()),
            };
            self.spend(merged.size() / BYTES_A_STEP);
            self.bind(slot, merged);
        }
        let chosen = Term::choice(test, a, b);
        self.spend(STEPS_A_BRANCH + chosen.size() / BYTES_A_STEP);
        chosen
    }

    pub fn binary(&mut self, op: Binary, a: Term, b: Term) -> Term {
        let open = matches!(a, Term::Number(..)) || matches!(b, Term::Number(..));
        if open && a.bounds().is_some() && b.bounds().is_some() {
            return Term::arithmetic(op, a, b);
        }
        self.strict(&[a, b], &|v| Expr::binary(op, v[0].clone(), v[1].clone()))
    }

    fn builtin(&mut self, builtin: Builtin, arguments: &[Term]) -> Term {
        let bounds: Option<Vec<_>> = arguments.iter().map(Term::bounds).collect();
        let open = arguments.iter().any(|term| matches!(term, Term::Number(..)));
        match (builtin, bounds.as_deref().filter(|_| open)) {
            (Builtin::Not, _) if arguments[0].is_truth() => arguments[0].clone().not(),
            (Builtin::Contains, _)
                if let [
                    Term::Known(Value::List(items) | Value::Set(items)),
                    item @ Term::Number(..),
                ] = arguments =>
            {
                let equal = |value: &Value| {
                    self.binary(Binary::Eq, item.clone(), Term::Known(value.clone()))
                };
                let tests = items.iter().map(equal).collect();
                self.combined(Fold::Exists, tests)
            }
            (Builtin::Min, Some(&[[a, z], [b, y]])) => {
                Term::call("min", arguments, [a.min(b), z.min(y)])
            }
            (Builtin::Max, Some(&[[a, z], [b, y]])) => {
                Term::call("max", arguments, [a.max(b), z.max(y)])
            }
            (Builtin::Abs, Some(&[[a, z]])) => {
                Term::call("abs", arguments, hull([0, a, z].map(i64::saturating_abs)))
            }
            (Builtin::Sqrt, Some(&[[_, z]])) => {
                Term::call("sqrt", arguments, [0, z.max(0).isqrt()])
            }
            (Builtin::Log2, Some(&[[_, z]])) => {
                Term::call("log2", arguments, [0, z.max(1).ilog2().into()])
            }
            _ => self.strict(arguments, &|values| Expr::Builtin(builtin, values)),
        }
    }

    fn fold(&mut self, fold: Fold, slot: Slot, over: &Value, body: &Expr) -> Term {
        let (Value::List(items) | Value::Set(items)) = over else { return Term::Fails };
        let bodies = items.iter().map(|item| {
            self.bind(slot, Term::Known(item.clone()));
            self.term(body)
        });
        let bodies = bodies.collect();
        self.combined(fold, bodies)
    }

    /// The fold of these terms, which are all evaluated.
    pub fn combined(&mut self, fold: Fold, terms: Vec<Term>) -> Term {
        let this = std::cell::RefCell::new(self);
        let join = |a, b| match fold {
            Fold::Sum => this.borrow_mut().binary(Binary::Add, a, b),
            Fold::Max => this.borrow_mut().builtin(Builtin::Max, &[a, b]),
            Fold::Min => this.borrow_mut().builtin(Builtin::Min, &[a, b]),
            Fold::Exists => Term::logic(Binary::Or, a, b),
            Fold::All => Term::logic(Binary::And, a, b),
        };
        match terms.contains(&Term::Fails) {
            true => Term::Fails,
            false => Term::chain(terms, join).unwrap_or(Term::Known(fold.of_nothing())),
        }
    }

    fn first_arm(&mut self, subject: &Term, arms: &[(Pattern, Expr)]) -> Term {
        let mut cases = Vec::new();
        for (pattern, result) in arms {
            let test = self.matches(pattern, subject);
            if test != FALSE {
                cases.push((test.clone(), self.term(result)));
            }
            if test == TRUE {
                break;
            }
        }
        cases.into_iter().rfold(Term::Fails, |later, (test, then)| Term::choice(test, then, later))
    }

    /// Whether `subject` matches. The pattern's variables are bound as they are where it does.
    pub fn matches(&mut self, pattern: &Pattern, subject: &Term) -> Term {
        match pattern {
            _ if *subject == Term::Fails => Term::Fails,
            Pattern::Any => TRUE,
            Pattern::Const(value) if let Term::Known(known) = subject => {
                Term::Known(Value::Bool(value == known))
            }
            Pattern::Const(value) => {
                self.binary(Binary::Eq, subject.clone(), Term::Known(value.clone()))
            }
            Pattern::Equal(expr) => {
                let value = self.term(expr);
                self.binary(Binary::Eq, subject.clone(), value)
            }
            Pattern::Bind(slot, inner) => {
                self.bind(*slot, subject.clone());
                self.matches(inner, subject)
            }
            Pattern::Or(alternatives) => self.either(alternatives, subject),
            _ => self.split(subject, &|this, value| match (pattern, &value) {
                (Pattern::Some(inner), _) if value != Value::None => {
                    this.matches(inner, &Term::Known(value.clone()))
                }
                (Pattern::Variant(wanted, parts), Value::Variant(variant, fields))
                    if wanted == variant =>
                {
                    this.all_match(parts, fields)
                }
                (Pattern::List(parts), Value::List(items)) if parts.len() == items.len() => {
                    this.all_match(parts, items)
                }
                _ => FALSE,
            }),
        }
    }

    fn either(&mut self, alternatives: &[Pattern], subject: &Term) -> Term {
        for (at, alternative) in alternatives.iter().enumerate() {
            match self.matches(alternative, subject) {
                FALSE => {}
                known @ (TRUE | Term::Fails) => return known,
                test => {
                    let later = &alternatives[at + 1..];
                    return self.branch(test, |_| TRUE, |this| this.either(later, subject));
                }
            }
        }
        FALSE
    }

    fn all_match(&mut self, patterns: &[Pattern], values: &[Value]) -> Term {
        let mut all = TRUE;
        for (pattern, value) in patterns.iter().zip(values) {
            if all != FALSE {
                all = Term::logic(
                    Binary::And,
                    all,
                    self.matches(pattern, &Term::Known(value.clone())),
                );
            }
        }
        all
    }
}
