//! Named sums of counters, over which invariants and rankings are sought and written down.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use itertools::Itertools;

use super::{Census, Counter, Net};
use crate::prove::smt::{Sort, Term};
use crate::prove::symbolic::Scope;

pub struct Quantity {
    pub name: String,
    counters: Vec<Counter>,
}

/// How a flow changes each quantity, by its index, where that is not 0.
pub type Changes = BTreeMap<usize, Term>;

impl Net<'_> {
    /// One quantity for each counter. Unless `by_kind`, the kinds of one class are taken together.
    pub fn quantities(&self, by_kind: bool) -> Vec<Quantity> {
        let mut quantities: Vec<Quantity> = Vec::new();
        for counter in self.counters() {
            let states =
                |kind| if by_kind { self.name(kind) } else { self.class(kind).name.clone() };
            let name = match counter {
                Counter::Nodes(kind) => format!("count({})", self.short(kind, states(kind))),
                Counter::Sum(kind, at) => {
                    let open = &self.class(kind).open;
                    let twins = open.iter().filter(|other| other.field == open[at].field).count();
                    let place = if twins > 1 { format!("[{at}]") } else { String::new() };
                    format!("{}.{}{place}", self.short(kind, states(kind)), open[at].field)
                }
                Counter::Bonds => "bonds".to_owned(),
                Counter::Built => "(components - degree(0))".to_owned(),
            };
            match quantities.iter_mut().find(|quantity| quantity.name == name) {
                Some(quantity) => quantity.counters.push(counter),
                None => quantities.push(Quantity { name, counters: vec![counter] }),
            }
        }
        quantities
    }

    /// A name without its fields, if all of them are open.
    fn short(&self, kind: usize, name: String) -> String {
        let fields = self.class(kind).open.iter().map(|open| format!("{}: _", open.field));
        name.replace(&format!("({})", fields.format(", ")), "")
    }

    /// For each flow, how it changes the quantities.
    pub fn changes(&self, quantities: &[Quantity]) -> Vec<Changes> {
        let mut places = HashMap::new();
        for (place, quantity) in quantities.iter().enumerate() {
            places.extend(quantity.counters.iter().map(|&counter| (counter, place)));
        }
        let of_flow = |flow: &super::Flow| {
            let mut changes = Changes::new();
            for (counter, amount) in &flow.changes {
                let total = changes.entry(places[counter]).or_insert(Term::int(0));
                *total = &*total + amount;
            }
            changes.retain(|_, amount| amount.as_int() != Some(0));
            changes
        };
        self.flows.iter().map(of_flow).collect()
    }
}

impl Quantity {
    pub fn counts_nodes(&self) -> bool {
        matches!(self.counters[0], Counter::Nodes(_))
    }

    /// A weighted sum of quantities in a census.
    pub fn weigh(quantities: &[Quantity], weights: &[i64], census: &Census<'_>) -> Term {
        let terms = quantities.iter().zip(weights).flat_map(|(quantity, &weight)| {
            quantity.counters.iter().map(move |&counter| (weight.into(), census.get(counter)))
        });
        Term::weighted(terms)
    }

    /// How each flow changes a weighted sum. The weights of counts are variables, so that the
    /// solver does the sums; the facts that are returned give them their values.
    pub fn differences(
        net: &Net<'_>,
        quantities: &[Quantity],
        weights: &[i64],
        name: &str,
    ) -> (Vec<Term>, Vec<Term>) {
        let (mut factors, mut facts) = (HashMap::new(), Vec::new());
        for (at, (quantity, &weight)) in quantities.iter().zip(weights).enumerate() {
            let mut factor = Term::int(weight);
            if weight != 0 && !matches!(quantity.counters[0], Counter::Sum(..)) {
                factor = Term::var(
                    Scope::printable(&format!("{name}.{at} {}", quantity.name)),
                    Sort::Int,
                );
                facts.push(factor.is(weight));
            }
            factors.extend(quantity.counters.iter().map(|&counter| (counter, factor.clone())));
        }
        let difference = |flow: &super::Flow| {
            Term::sum(flow.changes.iter().map(|(counter, amount)| &factors[counter] * amount))
        };
        (net.flows.iter().map(difference).collect(), facts)
    }

    /// The same sum in words, such as `count(a) - 2 * bonds`.
    pub fn spell(quantities: &[Quantity], weights: &[i64]) -> String {
        let names = quantities.iter().map(|quantity| quantity.name.clone());
        spell_sum(weights.iter().map(|&weight| weight.into()).zip(names))
    }
}

/// A sum of multiples of named things. An empty name stands for 1.
pub fn spell_sum(terms: impl Iterator<Item = (i128, String)>) -> String {
    let mut text = String::new();
    for (factor, name) in terms.filter(|term| term.0 != 0).sorted_by_key(|term| term.0 < 0) {
        text += match (text.is_empty(), factor < 0) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        text += &match factor.abs() {
            factor if name.is_empty() => factor.to_string(),
            1 => name,
            factor => format!("{factor} * {name}"),
        };
    }
    if text.is_empty() { "0".to_owned() } else { text }
}
