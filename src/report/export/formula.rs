//! A formula about a population, as a PRISM expression over the numbers of nodes in each state.

use itertools::Itertools;

use super::tree::Tree;
use crate::ir::{Binary, Builtin, Expr, Fold, Instance, Observable, Pattern, Span, Value};
use crate::trace::World;

/// Some operators repeat an operand, so that nesting them could make a text of any length.
const LONGEST: usize = 1 << 20;

pub(super) struct Translator<'a> {
    pub instance: &'a Instance,
    /// Each state, and the variable that counts its nodes.
    pub counters: &'a [(Value, String)],
}

/// `a + b + c`, in brackets, or `empty` if there is no term.
pub(super) fn joined(terms: impl Iterator<Item = String>, sign: &str, empty: &str) -> String {
    match &terms.collect_vec()[..] {
        [] => empty.to_owned(),
        terms => format!("({})", terms.join(&format!(" {sign} "))),
    }
}

fn number(number: i64) -> String {
    if number < 0 { format!("({number})") } else { number.to_string() }
}

impl Translator<'_> {
    /// `None` if PRISM's language has no counterpart to some part of it.
    pub fn text(&self, expr: &Expr) -> Option<String> {
        if !expr.any(&mut |part| self.observes(part)) {
            return match self.instance.constant(expr, Span::default()).ok()? {
                Value::Int(whole) => Some(number(whole)),
                Value::Bool(truth) => Some(truth.to_string()),
                _ => None,
            };
        }
        let all = |parts: &[Expr]| parts.iter().map(|p| self.text(p)).collect::<Option<Vec<_>>>();
        let text = match expr {
            Expr::Binary(op, left, right) => binary(*op, &self.text(left)?, &self.text(right)?),
            Expr::If(a, b, c) => {
                format!("({} ? {} : {})", self.text(a)?, self.text(b)?, self.text(c)?)
            }
            Expr::Builtin(builtin, parts) => match (builtin, &all(parts)?[..]) {
                (Builtin::Not, [a]) => format!("(!{a})"),
                (Builtin::Abs, [a]) => format!("max({a}, 0 - {a})"),
                (Builtin::Min, [a, b]) => format!("min({a}, {b})"),
                (Builtin::Max, [a, b]) => format!("max({a}, {b})"),
                _ => return None,
            },
            Expr::Call(function, arguments) if arguments.is_empty() => {
                self.text(&self.instance.protocol.functions[*function].body)?
            }
            Expr::Nodes { fold, states, body } if !body.any(&mut |part| self.observes(part)) => {
                self.fold(*fold, states, expr)?
            }
            Expr::Observe(observable) => self.observed(observable)?,
            _ => return None,
        };
        (text.len() <= LONGEST).then_some(text)
    }

    /// Whether this part itself, or a function that it calls, reads the configuration.
    fn observes(&self, part: &Expr) -> bool {
        match part {
            Expr::Observe(_) | Expr::Nodes { .. } => true,
            Expr::Call(function, _) => self.instance.protocol.functions[*function]
                .body
                .any(&mut |part| self.observes(part)),
            _ => false,
        }
    }

    fn observed(&self, observable: &Observable) -> Option<String> {
        let protocol = &self.instance.protocol;
        let count = |states: &Pattern| {
            self.fold(
                Fold::Sum,
                states,
                &Expr::Observe(Observable::Count(Box::new(states.clone()))),
            )
        };
        Some(match observable {
            Observable::Count(states) => count(states)?,
            Observable::Halted => count(&protocol.halt)?,
            Observable::Outputs => count(&protocol.output)?,
            Observable::Degree(k, states) => {
                format!("({} = 0 ? {} : 0)", self.text(k)?, count(states)?)
            }
            Observable::Components => "n".to_owned(),
            Observable::Largest => "1".to_owned(),
            Observable::Bonds => "0".to_owned(),
            Observable::Silent => "silent".to_owned(),
            Observable::OutputIs(..) => return None,
        })
    }

    /// `whole` folds something over the nodes in `states`. Its value for one node alone in each
    /// state gives its value for any numbers of them.
    fn fold(&self, fold: Fold, states: &Pattern, whole: &Expr) -> Option<String> {
        if states.any(&mut |part| self.observes(part)) {
            return None;
        }
        let (instance, span) = (self.instance, Span::default());
        let matches = Expr::Observe(Observable::Count(Box::new(states.clone())));
        let mut terms = Vec::new();
        for (state, counter) in self.counters {
            let alone = World::of(instance, Vec::new(), vec![(state.clone(), 1)]);
            if instance.number(&matches, span, &alone).ok()? == 1 {
                let value = match fold {
                    Fold::Exists | Fold::All => instance.holds(whole, span, &alone).map(i64::from),
                    Fold::Sum | Fold::Max | Fold::Min => instance.number(whole, span, &alone),
                };
                terms.push((value.ok()?, counter));
            }
        }
        let with = |wanted: i64| {
            let counters = terms.iter().filter(|(value, _)| *value == wanted);
            joined(counters.map(|(_, counter)| counter.to_string()), "+", "0")
        };
        let mut values = terms.iter().map(|(value, _)| *value).sorted().dedup().collect_vec();
        Some(match fold {
            Fold::Sum if values == [1] => with(1),
            Fold::Sum => {
                joined(values.iter().map(|&v| format!("{} * {}", number(v), with(v))), "+", "0")
            }
            Fold::Exists => format!("({} > 0)", with(1)),
            Fold::All => format!("({} = 0)", with(0)),
            Fold::Max | Fold::Min => {
                if fold == Fold::Min {
                    values.reverse();
                }
                let case =
                    |rest, value| format!("({} > 0 ? {} : {rest})", with(value), number(value));
                values.into_iter().fold("0".to_owned(), case)
            }
        })
    }
}

fn binary(op: Binary, a: &str, b: &str) -> String {
    // The factor 1.0 keeps a tool from dividing as whole numbers, which rounds towards 0.
    let quotient = || format!("floor(1.0 * {a} / {b})");
    let sign = match op {
        Binary::Div => return quotient(),
        Binary::Rem => return format!("({a} - {b} * {})", quotient()),
        Binary::Pow => return format!("pow({a}, {b})"),
        Binary::Eq => "=",
        Binary::And => "&",
        Binary::Or => "|",
        Binary::Implies => "=>",
        _ => Tree::sign(op),
    };
    format!("({a} {sign} {b})")
}
