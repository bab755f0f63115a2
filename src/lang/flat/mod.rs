//! One instance as a whole file in the core language, with a plain name for each state.
//!
//! Given every state and every effective interaction that can be reached, the file has the same
//! configurations, chances and verdicts as the instance. It goes beyond the core only for what the
//! core cannot say: weights, pictures, and some formulas.

mod formula;
mod names;
mod observe;
mod pictures;
mod term;

use std::collections::BTreeSet;

use itertools::Itertools;

use super::table::{Row, header};
use crate::error::{Error, Result};
use crate::geometry::Port;
use crate::ir::{
    Bound, Expr, Fault, Group, Instance, Interaction, MeasureKind, PropertyKind, Span, Starts,
    Value,
};
use formula::Flattener;
use names::Names;
use term::{Level, Term};

/// Two states, their ports and their bond. The ports mean nothing in a model without them.
type Meeting = ([Value; 2], [Port; 2], bool);

pub fn flat(
    instance: &Instance,
    states: &BTreeSet<Value>,
    meetings: &BTreeSet<Meeting>,
) -> Result<String> {
    let (protocol, starts) = (&*instance.protocol, instance.start_family()?);
    let names = Names::new(instance, states.iter().chain(&starts.shared))?;
    let mut flattener = Flattener::new(instance, &names);
    let init = flattener.init(&starts);
    let questions = flattener.questions()?;

    let mut lines = vec![
        format!("# The states that {} reaches at {}.", protocol.name, instance.label()),
        format!("protocol {}", title(&protocol.name)),
    ];
    lines.extend(header(protocol));
    if !starts.shared.is_empty() {
        // Any other `init` has its nodes counted out, and so fits no other size.
        lines.extend([format!("sizes {}", instance.n), format!("assume n == {}", instance.n)]);
    }
    let mut marks = vec![format!("output {}", names.at_least_one(&names.output))];
    if !names.halting.is_empty() {
        marks.push(format!("halt {}", names.list(&names.halting)));
    }
    let computes = protocol
        .properties
        .iter()
        .any(|p| matches!(p.kind, PropertyKind::Computes(_) | PropertyKind::Decides));
    if computes || !names.accepting.is_empty() {
        marks.push(format!("accept {}", names.at_least_one(&names.accepting)));
    }
    lines.push(format!("states {}", names.declared()));
    lines.extend(marks);
    lines.push(init);

    let rules = rules(instance, &names, meetings)?.iter().map(Row::to_string).collect();
    let sections = [lines, flattener.pictures.blocks(), rules, questions];
    let mut sections = sections.iter().filter(|lines| !lines.is_empty()).map(|l| l.join("\n"));
    Ok(sections.join("\n\n") + "\n")
}

/// A protocol without a `protocol` line is named after its file, which may be called anything.
fn title(name: &str) -> String {
    let fits = |c: char| c.is_alphanumeric() || "_-.".contains(c);
    let title = name.replace(|c| !fits(c), "_");
    if title.starts_with(char::is_alphanumeric) { title } else { format!("_{title}") }
}

fn rules(instance: &Instance, names: &Names, meetings: &BTreeSet<Meeting>) -> Result<Vec<Row>> {
    let protocol = &*instance.protocol;
    // Written weights add up, so an interaction must not come once for each way round.
    let turned = meetings.iter().map(|([a, b], [p, q], bond)| {
        let ends = [(a, *p), (b, *q)];
        let swap = !protocol.model.is_ordered() && ends[0] > ends[1];
        (if swap { [ends[1], ends[0]] } else { ends }, *bond)
    });
    let mut rows = Vec::new();
    for ([(a, p), (b, q)], bond) in turned.unique() {
        let ports = protocol.model.is_grid().then_some([p, q]);
        let interaction = Interaction { states: [a, b], ports, bond };
        let outcomes = instance.outcomes(&interaction).map_err(|fault| match fault {
            Fault::Error(error) => error,
            Fault::Range { rule, why } => instance.error(protocol.rules[rule].span, &why),
        })?;
        rows.extend(Row::of(protocol, &interaction, &outcomes, |state| names.of(state).to_owned()));
    }
    Ok(Row::canonical(rows, protocol.model))
}

impl Flattener<'_> {
    fn init(&mut self, starts: &Starts) -> String {
        let names = self.names;
        let groups = starts.with(&[]).groups;
        let items = groups.iter().map(|group| match group {
            Group::Lone(state, count) => (*count, names.of(state).to_owned()),
            Group::Bonded(nodes) => (1, self.pictures.bonded(nodes, names)),
        });
        let shared = starts.shared.iter().map(|state| names.of(state)).join(", ");
        let shared = (!shared.is_empty()).then(|| (1, format!("any({shared})")));
        format!("init {}", runs(items.chain(shared)))
    }

    fn questions(&mut self) -> Result<Vec<String>> {
        let (protocol, mut lines) = (&self.instance.protocol, Vec::new());
        for property in &protocol.properties {
            let mut about = |keyword, formula| format!("{keyword} {}", self.whole(formula));
            let body = match &property.kind {
                PropertyKind::Always(formula) => about("always", formula),
                PropertyKind::Possibly(formula) => about("possibly", formula),
                PropertyKind::Eventually(formula) => about("eventually", formula),
                PropertyKind::EventuallyAlways(formula) => about("eventually always", formula),
                PropertyKind::Computes(formula) => about("computes", formula),
                PropertyKind::Decides => "decides".to_owned(),
                PropertyKind::Terminates => "terminates".to_owned(),
                PropertyKind::Stabilizes(None) => "stabilizes".to_owned(),
                PropertyKind::Stabilizes(Some(shape)) => {
                    self.whole(shape).replacen("output is", "stabilizes to", 1)
                }
            };
            lines.push(self.line("property", &property.name, &body, property.span)?);
        }
        for claim in &protocol.claims {
            let measure = self.measure(&claim.measure, Level::Atom);
            let (sign, bound) = (term::sign(claim.comparison).0, self.bound(&claim.bound));
            let body = format!("{measure} {sign} {bound}");
            lines.push(self.line("property", &claim.name, &body, claim.span)?);
        }
        for measure in &protocol.measures {
            let body = self.measure(&measure.kind, Level::Loosest);
            lines.push(self.line("measure", &measure.name, &body, measure.span)?);
        }
        Ok(lines)
    }

    fn line(&mut self, keyword: &str, name: &str, body: &str, span: Span) -> Result<String> {
        if self.gave_up() {
            let mut error: Error = self.instance.error(span, "this is too large to write out flat");
            error.diagnostics[0].help = Some("name what to keep with `--only`".to_owned());
            return Err(error);
        }
        Ok(format!("{keyword} {name}: {body}"))
    }

    fn whole(&mut self, formula: &Expr) -> String {
        self.formula(formula).truth(Level::Loosest)
    }

    /// Its last formula binds as tightly as `level`.
    fn measure(&mut self, measure: &MeasureKind, level: Level) -> String {
        let (lead, goal) = match measure {
            MeasureKind::Probability(goal) => ("probability eventually".to_owned(), goal),
            MeasureKind::Steps { until, during: None } => {
                ("expected steps until".to_owned(), until)
            }
            MeasureKind::Steps { until, during: Some(during) } => {
                (format!("expected steps while {} until", self.whole(during)), until)
            }
            MeasureKind::Value { value, when } => {
                (format!("expected {} when", self.formula(value).number(Level::Loosest)), when)
            }
        };
        format!("{lead} {}", self.formula(goal).truth(level))
    }

    fn bound(&mut self, bound: &Bound) -> String {
        let mut inner = |bound: &Bound| match bound {
            Bound::Binary(..) => format!("({})", self.bound(bound)),
            _ => self.bound(bound),
        };
        match bound {
            Bound::Binary(op, a, b) => format!("{} {} {}", inner(a), term::sign(*op).0, inner(b)),
            Bound::Power(base, exponent) => {
                let nested = matches!(**base, Bound::Power(..));
                let base = if nested { format!("({})", inner(base)) } else { inner(base) };
                format!("{base}^{}", self.formula(exponent).number(Level::Atom))
            }
            Bound::Whole(expr) => match self.formula(expr) {
                known @ Term::Known(_) => known.number(Level::Atom),
                _ => "(1 / 0)".to_owned(),
            },
        }
    }
}

/// Items with their counts, as `a, 3 * b`.
fn runs(items: impl Iterator<Item = (u64, String)>) -> String {
    let merged = items.coalesce(|a, b| if a.1 == b.1 { Ok((a.0 + b.0, a.1)) } else { Err((a, b)) });
    let run = |(count, item)| if count == 1 { item } else { format!("{count} * {item}") };
    merged.map(run).join(", ")
}
