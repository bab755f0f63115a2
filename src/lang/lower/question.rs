//! Sizes, properties and measures, which only the main file and the options give, and assumptions.

use hashbrown::HashMap;
use itertools::Itertools;

use super::{Lower, Reach, Ty};
use crate::ir::{
    Binary, Bound, Claim, Condition, Expr, Measure, MeasureKind, Pattern, Property, PropertyKind,
    Span,
};
use crate::lang::files::is_option;
use crate::lang::syntax::{Form, Item, Line, Quantity, Question, Term, Word};

/// A decimal in a bound has at most so many digits, and an exponent of at most this size.
const MOST_DIGITS: usize = 1000;

impl<'a> Lower<'a> {
    pub(super) fn questions(&mut self) {
        let own = |source: usize| source == 0 || is_option(&self.protocol.sources[source].name);
        // An imported file's rules come with what they assume.
        let counts = |line: &&Line| own(line.span.source) || matches!(line.item, Item::Assume(_));
        let lines = self.lines().filter(counts).collect_vec();
        let mut names = HashMap::new();
        // Measures go first, since a property may bound one that is declared after it.
        for line in lines.iter().sorted_by_key(|line| !matches!(line.item, Item::Measure(..))) {
            match &line.item {
                Item::Sizes(terms) => {
                    let sizes = self.within(Reach::Parameters, "`sizes`", |lower| {
                        terms.iter().map(|term| lower.values(term, &mut Ty::Int)).collect_vec()
                    });
                    self.protocol.sizes.extend(sizes);
                }
                Item::Assume(term) => {
                    let formula =
                        self.within(Reach::Size, "`assume`", |l| l.check(term, &Ty::Bool));
                    self.protocol.assumptions.push(Condition { formula, span: term.span });
                }
                Item::Invariant(term) => {
                    let formula = self.test(term);
                    self.protocol.invariants.push(Condition { formula, span: term.span });
                }
                Item::Measure(name, quantity, span) => {
                    self.claim_name("measure", name, &mut names);
                    let measure = |kind| Measure { name: name.text.clone(), kind, span: *span };
                    let measure = self.quantity(quantity).map(measure);
                    self.protocol.measures.extend(measure);
                }
                Item::Property(name, question, span) => {
                    self.claim_name("property", name, &mut names);
                    self.property(name.text.clone(), question, *span);
                }
                _ => {}
            }
        }
    }

    fn claim_name(
        &mut self,
        what: &'static str,
        name: &'a Word,
        taken: &mut HashMap<(&'static str, &'a str), Span>,
    ) {
        if name.text == Property::IN_RANGE {
            let problem = self.problems.at(name.span, "`in_range` is a built-in property");
            problem.help("it says that every field stays in its range; choose another name");
        } else if let Some(first) = taken.insert((what, &name.text), name.span) {
            self.duplicate(what, &name.text, name.span, first);
        }
    }

    fn test(&mut self, term: &'a Term) -> Expr {
        self.framed(|lower| lower.check(term, &Ty::Bool)).0
    }

    fn property(&mut self, name: String, question: &'a Question, span: Span) {
        let kind = match question {
            Question::Always(term) => PropertyKind::Always(self.test(term)),
            Question::Possibly(term) => PropertyKind::Possibly(self.test(term)),
            Question::Eventually(term) => PropertyKind::Eventually(self.test(term)),
            Question::EventuallyAlways(term) => PropertyKind::EventuallyAlways(self.test(term)),
            Question::Stabilizes(shape) => PropertyKind::Stabilizes(
                shape.as_ref().map(|shape| self.framed(|lower| lower.output_is(shape, span)).0),
            ),
            Question::Terminates => PropertyKind::Terminates,
            Question::Computes(_) | Question::Decides => {
                let (word, kind) = match question {
                    Question::Computes(p) => ("computes", PropertyKind::Computes(self.test(p))),
                    _ => ("decides", PropertyKind::Decides),
                };
                if self.protocol.accept == Pattern::Or(Vec::new())
                    && !self.problems.excuses("accept")
                {
                    let problem =
                        self.problems.at(span, format!("`{word}` needs accepting states"));
                    problem.help("name them in an `accept` line");
                }
                kind
            }
            Question::Bounded(quantity, comparison, term) => {
                if *comparison == Binary::Ne {
                    self.problems
                        .at(span, "a measure is bounded with `<`, `<=`, `>`, `>=` or `==`");
                }
                let bound = self.within(Reach::Size, "a bound", |lower| lower.bound(term));
                if let Some(measure) = self.quantity(quantity) {
                    let comparison = *comparison;
                    self.protocol.claims.push(Claim { name, measure, comparison, bound, span });
                }
                return;
            }
        };
        self.protocol.properties.push(Property { name, kind, span });
    }

    fn quantity(&mut self, quantity: &'a Quantity) -> Option<MeasureKind> {
        Some(match quantity {
            Quantity::Probability(term) => MeasureKind::Probability(self.test(term)),
            Quantity::Steps { until, during } => MeasureKind::Steps {
                until: self.test(until),
                during: during.as_ref().map(|term| self.test(term)),
            },
            Quantity::Value { value, when } => MeasureKind::Value {
                value: self.framed(|lower| lower.int(value)).0,
                when: self.test(when),
            },
            Quantity::Named(name) => {
                let measures = &self.protocol.measures;
                let found = measures.iter().find(|measure| measure.name == name.text);
                if found.is_none() {
                    let known = measures.iter().map(|measure| &*measure.name).collect_vec();
                    let help = "a formula needs `always`, `possibly` or `eventually` before it";
                    self.problems.unknown(name.span, "measure", &name.text, &known, help);
                }
                found?.kind.clone()
            }
        })
    }

    fn bound(&mut self, term: &'a Term) -> Bound {
        match &term.form {
            Form::Number(digits) if digits.parse::<i64>().is_err() => decimal(digits)
                .unwrap_or_else(|| {
                    let message = format!("a number in a bound has at most {MOST_DIGITS} digits");
                    self.problems.at(term.span, message);
                    whole(0)
                }),
            Form::Minus(inner) => combined(Binary::Sub, whole(0), self.bound(inner)),
            Form::Binary(Binary::Pow, sides) => {
                Bound::Power(Box::new(self.bound(&sides[0])), self.int(&sides[1]))
            }
            Form::Binary(op @ (Binary::Add | Binary::Sub | Binary::Mul | Binary::Div), sides) => {
                combined(*op, self.bound(&sides[0]), self.bound(&sides[1]))
            }
            _ => Bound::Whole(self.int(term)),
        }
    }
}

fn whole(number: i64) -> Bound {
    Bound::Whole(Expr::int(number))
}

fn combined(op: Binary, left: Bound, right: Bound) -> Bound {
    Bound::Binary(op, Box::new(left), Box::new(right))
}

/// The exact value of a number such as `0.95` or `1e-9`.
fn decimal(text: &str) -> Option<Bound> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (before, after) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent = i64::from(exponent.parse::<i32>().ok()?) - after.len() as i64;
    if mantissa.len().max(exponent.unsigned_abs() as usize) > MOST_DIGITS {
        return None;
    }
    let ten_to = |power: i64| Bound::Power(Box::new(whole(10)), Expr::int(power));
    // Eighteen digits at a time fit in 64 bits.
    let digits = [before, after].concat();
    let chunks = digits.as_bytes().rchunks(18).rev().map(|chunk| {
        whole(chunk.iter().fold(0, |number, digit| 10 * number + i64::from(digit - b'0')))
    });
    let number = chunks
        .reduce(|high, low| combined(Binary::Add, combined(Binary::Mul, high, ten_to(18)), low))?;
    Some(combined(
        if exponent < 0 { Binary::Div } else { Binary::Mul },
        number,
        ten_to(exponent.abs()),
    ))
}
