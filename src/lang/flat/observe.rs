//! What a formula reads of the configuration, in terms of the counts of plain states.

use hashbrown::HashMap;
use itertools::Itertools;

use super::formula::Flattener;
use super::names::StateId;
use super::term::{FALSE, Level, TRUE, Term, Text, hull};
use crate::ir::{Binary, Expr, Fold, Observable, Pattern};

/// The states that share one term.
type Classes<T> = Vec<(T, Vec<StateId>)>;

impl Flattener<'_> {
    fn n(&self) -> i64 {
        self.instance.n as i64
    }

    fn nodes(&self, text: String) -> Term {
        Term::Number(Text::new(text, Level::Atom), [0, self.n()])
    }

    fn count(&self, states: &[StateId]) -> Term {
        match states {
            [] => Term::int(0),
            _ => self.nodes(format!("count({})", self.names.list(states))),
        }
    }

    pub fn observe(&mut self, observable: &Observable) -> Term {
        match observable {
            Observable::Count(states) => self.over_nodes(Fold::Sum, states, None),
            Observable::Degree(bonds, states) => {
                let bonds = self.term(bonds).number(Level::Loosest);
                if states.is_wildcard() {
                    return self.nodes(format!("degree({bonds})"));
                }
                let classes = self.classes(states, None).into_iter().map(|((test, _), states)| {
                    let nodes =
                        self.nodes(format!("degree({bonds}, {})", self.names.list(&states)));
                    Term::choice(test, nodes, Term::int(0))
                });
                let classes = classes.collect();
                self.combined(Fold::Sum, classes).within([0, self.n()])
            }
            Observable::Halted => self.count(&self.names.halting),
            Observable::Outputs => self.count(&self.names.output),
            Observable::Components => self.nodes("components".to_owned()),
            Observable::Largest => self.nodes("largest".to_owned()),
            Observable::Bonds => {
                let most = self.n().saturating_mul(self.n() - 1) / 2;
                self.nodes("bonds".to_owned()).within([0, most])
            }
            Observable::Silent => Term::Truth(Text::new("silent", Level::Atom)),
            Observable::OutputIs(copies, shape) => {
                let copies = match self.term(copies) {
                    one if one == Term::int(1) => String::new(),
                    copies => format!("{} * ", copies.number(Level::Atom)),
                };
                let text = format!("output is {copies}{}", self.shape(shape));
                Term::Truth(Text::new(text, Level::Comparison))
            }
        }
    }

    /// The states that may match, grouped by when they do and by what `body`, or else 1, is then.
    fn classes(&mut self, pattern: &Pattern, body: Option<&Expr>) -> Classes<(Term, Term)> {
        let (mut classes, mut places) = (Classes::new(), HashMap::new());
        self.spend(self.names.states.len() / 4);
        for (id, state) in self.names.states.iter().enumerate() {
            let test = self.matches(pattern, &Term::Known(state.clone()));
            if test != FALSE {
                let class = (test, body.map_or(Term::int(1), |body| self.term(body)));
                let place = *places.entry(class.clone()).or_insert(classes.len());
                classes.extend((place == classes.len()).then(|| (class, Vec::new())));
                classes[place].1.push(id);
            }
        }
        classes
    }

    /// A fold over the nodes that match. Without a body, each counts as 1.
    pub fn over_nodes(&mut self, fold: Fold, states: &Pattern, body: Option<&Expr>) -> Term {
        let classes = self.classes(states, body);
        let bounds = classes.iter().filter_map(|((_, body), _)| body.bounds()).flatten();
        let [low, high] = hull(bounds.chain([0]));
        let present = |this: &mut Self, test, states: &[StateId]| {
            let some = this.binary(Binary::Gt, this.count(states), Term::int(0));
            Term::logic(Binary::And, some, test)
        };
        if let Fold::Max | Fold::Min = fold {
            let known = classes.iter().map(|((test, body), states)| match body {
                Term::Known(_) if *test == TRUE => Some((body.bounds()?[0], states.clone())),
                _ => None,
            });
            if let Some(known) = known.collect::<Option<Vec<_>>>() {
                let sign = if fold == Fold::Max { -1 } else { 1 };
                let known = known.into_iter().sorted_by_key(|(v, _)| i128::from(*v) * sign);
                return self.first_present(known.as_slice()).within([low, high]);
            }
        }
        let (mut terms, mut any) = (Vec::new(), Vec::new());
        for ((test, body), states) in classes {
            let (count, present) = (self.count(&states), present(self, test.clone(), &states));
            terms.push(match fold {
                Fold::Exists => Term::logic(Binary::And, present.clone(), body),
                Fold::All => Term::logic(Binary::Implies, present.clone(), body),
                Fold::Sum if body == Term::int(0) => continue,
                Fold::Sum => {
                    // A body is evaluated only if a node has the state, and may fail otherwise.
                    let needed =
                        if matches!(body, Term::Known(_)) { test } else { present.clone() };
                    Term::choice(needed, self.binary(Binary::Mul, body, count), Term::int(0))
                }
                Fold::Max => Term::choice(present.clone(), body, Term::int(low)),
                Fold::Min => Term::choice(present.clone(), body, Term::int(high)),
            });
            any.push(present);
        }
        let total = self.combined(fold, terms);
        match fold {
            Fold::Sum => total.within([low, high].map(|bound| bound.saturating_mul(self.n()))),
            Fold::Exists | Fold::All => total,
            _ => Term::choice(self.combined(Fold::Exists, any), total, Term::int(0)),
        }
    }

    /// The first of the values whose states some node has, or 0, in the core's arithmetic alone.
    ///
    /// As `/` rounds down, `(n - count) / n` is 1 if the count is 0, and 0 otherwise.
    fn first_present(&mut self, values: &[(i64, Vec<StateId>)]) -> Term {
        let absent = |this: &Self, values: &[(i64, Vec<StateId>)]| {
            let states = values.iter().flat_map(|(_, states)| states).copied().sorted();
            let others =
                Term::arithmetic(Binary::Sub, Term::int(this.n()), this.count(states.as_slice()));
            Term::arithmetic(Binary::Div, others, Term::int(this.n()))
        };
        match values {
            [] | [(0, _)] => Term::int(0),
            [(value, _)] => {
                let present = Term::arithmetic(Binary::Sub, Term::int(1), absent(self, values));
                Term::arithmetic(Binary::Mul, Term::int(*value), present)
            }
            _ => {
                let (early, late) = values.split_at(values.len() / 2);
                let otherwise = match self.first_present(late) {
                    zero @ Term::Known(_) => zero,
                    late => Term::arithmetic(Binary::Mul, absent(self, early), late),
                };
                let early = self.first_present(early);
                self.binary(Binary::Add, early, otherwise)
            }
        }
    }
}
