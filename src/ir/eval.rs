//! Evaluating expressions and matching patterns. All arithmetic is checked.

use smallvec::SmallVec;

use super::instance::MOST_VALUES;
use super::{Binary, Expr, FieldName, Fields, Fold, Instance, Pattern, Slot, Value, View};

/// A value, or why there is none. The caller knows the place.
pub(super) type Evaluated<T> = Result<T, Box<str>>;

pub(super) struct Eval<'a> {
    pub instance: &'a Instance,
    pub view: Option<&'a dyn View>,
    /// The slots of every open call. The innermost call's begin at `base`.
    stack: SmallVec<[Value; 8]>,
    base: usize,
    /// The calls made and the items gone through so far.
    pub work: usize,
}

/// Every evaluation ends, but folds inside folds could take years. This much takes about a second.
const MOST_WORK: usize = 1 << 25;

type Values = SmallVec<[Value; 4]>;

impl<'a> Eval<'a> {
    pub fn new(instance: &'a Instance) -> Eval<'a> {
        Eval { instance, view: None, stack: SmallVec::new(), base: 0, work: 0 }
    }

    pub fn observing(instance: &'a Instance, view: &'a dyn View) -> Eval<'a> {
        Eval { view: Some(view), ..Eval::new(instance) }
    }

    pub fn bind(&mut self, slot: Slot, value: Value) {
        let at = self.base + slot;
        while self.stack.len() <= at {
            self.stack.push(Value::None);
        }
        self.stack[at] = value;
    }

    pub fn spend(&mut self, work: usize) -> Evaluated<()> {
        self.work += work;
        match self.work <= MOST_WORK {
            true => Ok(()),
            false => Err(format!("working this out takes more than {MOST_WORK} steps").into()),
        }
    }

    /// Runs `body` with `arguments` as the first slots of a fresh frame.
    pub fn calling<T>(
        &mut self,
        arguments: &[Expr],
        body: impl FnOnce(&mut Self) -> Evaluated<T>,
    ) -> Evaluated<T> {
        let arguments = self.values(arguments)?;
        let caller = std::mem::replace(&mut self.base, self.stack.len());
        self.stack.extend(arguments);
        let result = body(self);
        self.stack.truncate(self.base);
        self.base = caller;
        result
    }

    pub fn truth(&mut self, expr: &Expr) -> Evaluated<bool> {
        match self.value(expr)? {
            Value::Bool(truth) => Ok(truth),
            other => Err(self.expected("true or false", &other)),
        }
    }

    pub fn int(&mut self, expr: &Expr) -> Evaluated<i64> {
        let value = self.value(expr)?;
        self.as_int(&value)
    }

    pub fn count(&mut self, expr: &Expr) -> Evaluated<u64> {
        let number = self.int(expr)?;
        u64::try_from(number).map_err(|_| format!("a count comes to {number}, below 0").into())
    }

    pub fn items(&mut self, expr: &Expr) -> Evaluated<Fields> {
        match self.value(expr)? {
            Value::List(items) | Value::Set(items) => Ok(items),
            other => Err(self.expected("a list or a set", &other)),
        }
    }

    pub fn as_int(&self, value: &Value) -> Evaluated<i64> {
        match value {
            Value::Int(number) => Ok(*number),
            other => Err(self.expected("a number", other)),
        }
    }

    #[cold]
    pub fn expected(&self, what: &str, found: &Value) -> Box<str> {
        format!("expected {what}, but found `{}`", self.instance.protocol.show(found)).into()
    }

    fn values(&mut self, exprs: &[Expr]) -> Evaluated<Values> {
        let mut values = Values::new();
        for expr in exprs {
            values.push(self.value(expr)?);
        }
        Ok(values)
    }

    pub fn value(&mut self, expr: &Expr) -> Evaluated<Value> {
        let instance = self.instance;
        Ok(match expr {
            Expr::Const(value) => value.clone(),
            Expr::N if instance.n == 0 => return Err("`n` is not known yet here".into()),
            Expr::N => Value::Int(instance.n as i64),
            Expr::Param(index) => match instance.params.get(*index) {
                Some(value) => value.clone(),
                None => return Err("a parameter is used before it has a value".into()),
            },
            Expr::Var(slot) => match self.stack.get(self.base + slot) {
                Some(value) => value.clone(),
                None => return Err("a variable is used before it has a value".into()),
            },
            Expr::Binary(op, left, right) => self.binary(*op, left, right)?,
            Expr::Builtin(builtin, arguments) => {
                let arguments = self.values(arguments)?;
                let value = self.builtin(*builtin, &arguments)?;
                if matches!(&value, Value::List(items) if items.len() > MOST_VALUES) {
                    return Err(format!("a list has more than {MOST_VALUES} items").into());
                }
                value
            }
            Expr::Call(function, arguments) => {
                let body = &instance.protocol.functions[*function].body;
                self.spend(1)?;
                self.calling(arguments, |eval| eval.value(body))?
            }
            Expr::If(condition, then, otherwise) => {
                let branch = if self.truth(condition)? { then } else { otherwise };
                self.value(branch)?
            }
            Expr::Is(subject, pattern) => {
                let subject = self.value(subject)?;
                Value::Bool(self.matches(pattern, &subject)?)
            }
            Expr::Match(subject, arms) => {
                let subject = self.value(subject)?;
                for (pattern, arm) in arms {
                    if self.matches(pattern, &subject)? {
                        return self.value(arm);
                    }
                }
                return Err(format!("no case fits `{}`", instance.protocol.show(&subject)).into());
            }
            Expr::Make(variant, fields) => Value::Variant(*variant, self.fields(fields)?),
            Expr::Field(subject, name) => {
                let subject = self.value(subject)?;
                let (fields, at) = self.field(&subject, *name)?;
                fields[at].clone()
            }
            Expr::Update(subject, changes) => self.update(subject, changes)?,
            Expr::List(items) => Value::List(self.fields(items)?),
            Expr::Set(items) => Value::set(self.values(items)?),
            Expr::Values(ty) => {
                let domain = self.domain(ty)?;
                Value::List(self.all_values(&domain)?.into_iter().collect())
            }
            Expr::Fold { fold, slot, over, body } => {
                let (items, mut total) = (self.items(over)?, None);
                self.spend(items.len())?;
                for item in items.iter() {
                    self.bind(*slot, item.clone());
                    self.accumulate(*fold, &mut total, body, 1)?;
                }
                total.unwrap_or(fold.of_nothing())
            }
            Expr::Nodes { .. } | Expr::Observe(_)
                if let Some(value) = self.view.and_then(|view| view.recall(expr)) =>
            {
                value
            }
            Expr::Nodes { fold, states, body } => self.over_nodes(*fold, states, body)?,
            Expr::Observe(observable) => self.observe(observable)?,
            Expr::Extent(shape, axis) => Value::Int(self.extent(shape, *axis)?),
        })
    }

    fn fields(&mut self, exprs: &[Expr]) -> Evaluated<Fields> {
        // A slice's iterator has a trusted length, which saves the `Arc` a second allocation.
        Ok(self.values(exprs)?.iter_mut().map(std::mem::take).collect())
    }

    /// The fields of `subject`, and the place among them of the one called `name`.
    fn field<'v>(&self, subject: &'v Value, name: FieldName) -> Evaluated<(&'v Fields, usize)> {
        let protocol = &self.instance.protocol;
        if let Value::Variant(variant, values) = subject
            && let Some(at) = protocol.variant(*variant).fields.iter().position(|f| f.name == name)
        {
            return Ok((values, at));
        }
        let (subject, name) = (protocol.show(subject), &protocol.field_names[name]);
        Err(format!("`{subject}` has no field `{name}`").into())
    }

    fn update(&mut self, subject: &Expr, changes: &[(FieldName, Expr)]) -> Evaluated<Value> {
        let subject = self.value(subject)?;
        let Value::Variant(variant, values) = &subject else {
            return Err(self.expected("something with fields", &subject));
        };
        let mut values = values.to_vec();
        for (name, change) in changes {
            let (_, at) = self.field(&subject, *name)?;
            values[at] = self.value(change)?;
        }
        Ok(Value::Variant(*variant, values.into_iter().collect()))
    }

    /// Folds `times` copies of the value of `body` into `total`.
    pub fn accumulate(
        &mut self,
        fold: Fold,
        total: &mut Option<Value>,
        body: &Expr,
        times: u64,
    ) -> Evaluated<()> {
        let so_far = if let Some(Value::Int(number)) = total { Some(*number) } else { None };
        // The body is always evaluated: whether it fails must not depend on the order of nodes.
        *total = Some(match fold {
            Fold::Sum => {
                let term = arithmetic(Binary::Mul, self.int(body)?, times as i64)?;
                Value::Int(arithmetic(Binary::Add, so_far.unwrap_or(0), term)?)
            }
            Fold::Max => Value::Int(self.int(body)?.max(so_far.unwrap_or(i64::MIN))),
            Fold::Min => Value::Int(self.int(body)?.min(so_far.unwrap_or(i64::MAX))),
            Fold::Exists => Value::Bool(self.truth(body)? || *total == Some(Value::Bool(true))),
            Fold::All => Value::Bool(self.truth(body)? && *total != Some(Value::Bool(false))),
        });
        Ok(())
    }

    fn binary(&mut self, op: Binary, left: &Expr, right: &Expr) -> Evaluated<Value> {
        Ok(Value::Bool(match op {
            Binary::And => self.truth(left)? && self.truth(right)?,
            Binary::Or => self.truth(left)? || self.truth(right)?,
            Binary::Implies => !self.truth(left)? || self.truth(right)?,
            Binary::Eq => self.value(left)? == self.value(right)?,
            Binary::Ne => self.value(left)? != self.value(right)?,
            Binary::Lt => self.int(left)? < self.int(right)?,
            Binary::Le => self.int(left)? <= self.int(right)?,
            Binary::Gt => self.int(left)? > self.int(right)?,
            Binary::Ge => self.int(left)? >= self.int(right)?,
            _ => return Ok(Value::Int(arithmetic(op, self.int(left)?, self.int(right)?)?)),
        }))
    }

    pub fn matches(&mut self, pattern: &Pattern, value: &Value) -> Evaluated<bool> {
        Ok(match (pattern, value) {
            (Pattern::Any, _) => true,
            (Pattern::Const(constant), _) => constant == value,
            (Pattern::Bind(slot, inner), _) => {
                self.bind(*slot, value.clone());
                self.matches(inner, value)?
            }
            (Pattern::Equal(expr), _) => self.value(expr)? == *value,
            (Pattern::Some(inner), _) => *value != Value::None && self.matches(inner, value)?,
            (Pattern::Variant(wanted, parts), Value::Variant(variant, fields)) => {
                wanted == variant && self.all_match(parts, fields)?
            }
            (Pattern::List(parts), Value::List(items)) => {
                parts.len() == items.len() && self.all_match(parts, items)?
            }
            (Pattern::Variant(..) | Pattern::List(_), _) => false,
            (Pattern::Or(alternatives), _) => {
                for alternative in alternatives {
                    if self.matches(alternative, value)? {
                        return Ok(true);
                    }
                }
                false
            }
        })
    }

    fn all_match(&mut self, patterns: &[Pattern], values: &[Value]) -> Evaluated<bool> {
        for (pattern, value) in patterns.iter().zip(values) {
            if !self.matches(pattern, value)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl Fold {
    pub fn of_nothing(self) -> Value {
        match self {
            Fold::Sum | Fold::Max | Fold::Min => Value::Int(0),
            Fold::Exists => Value::Bool(false),
            Fold::All => Value::Bool(true),
        }
    }
}

pub fn arithmetic(op: Binary, a: i64, b: i64) -> Evaluated<i64> {
    // Rust rounds towards zero, which is one too high when the signs differ and something is left.
    let rounded_up = || a.wrapping_rem(b) != 0 && (a < 0) != (b < 0);
    let (sign, result) = match op {
        Binary::Div | Binary::Rem if b == 0 => return Err("division by zero".into()),
        Binary::Pow if b < 0 => return Err(format!("the exponent {b} is negative").into()),
        Binary::Add => ("+", a.checked_add(b)),
        Binary::Sub => ("-", a.checked_sub(b)),
        Binary::Mul => ("*", a.checked_mul(b)),
        Binary::Div => ("/", a.checked_div(b).map(|q| q - i64::from(rounded_up()))),
        Binary::Rem => ("%", Some(a.wrapping_rem(b) + if rounded_up() { b } else { 0 })),
        // Beyond 64 only the exponent's parity matters: any base but 0, 1 and -1 overflows.
        Binary::Pow => ("^", a.checked_pow(b.min(64 + b % 2) as u32)),
        _ => unreachable!("{op:?} is not arithmetic"),
    };
    result.ok_or_else(|| format!("overflow: {a} {sign} {b} does not fit in 64 bits").into())
}
