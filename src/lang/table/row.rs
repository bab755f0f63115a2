//! One rule of a table, as text.

use std::cmp::Ordering;
use std::fmt;

use itertools::Itertools;
use num_rational::Ratio;

use crate::geometry::Port;
use crate::ir::{Interaction, Model, Outcome, Protocol, Span, Value};

/// Rows are compared by their text alone.
#[derive(Clone, Debug)]
pub struct Row {
    pub states: [String; 2],
    pub ports: Option<[String; 2]>,
    /// The bond before and after: `0`, `1` or `*`.
    pub bonds: Option<[String; 2]>,
    pub results: [String; 2],
    /// What follows `for`, `if` and `weight`.
    pub schema: Option<String>,
    pub guard: Option<String>,
    pub weight: Option<String>,
    /// The rules that it comes from.
    pub spans: Vec<Span>,
}

impl Row {
    /// The rules that give exactly these results, with the same chances. None if none is effective.
    pub(in crate::lang) fn of(
        protocol: &Protocol,
        interaction: &Interaction<'_>,
        outcomes: &[Outcome],
        name: impl Fn(&Value) -> String,
    ) -> Vec<Row> {
        if !outcomes.iter().any(|outcome| outcome.is_effective(interaction)) {
            return Vec::new();
        }
        // Between two like ends, one rule gives a result and its mirror image, and they share its
        // weight.
        let alike = !protocol.model.is_ordered()
            && interaction.states[0] == interaction.states[1]
            && interaction.ports.is_none_or(|[p, q]| p == q);
        let kept = outcomes.iter().filter(|o| !alike || o.states[0] <= o.states[1]).collect_vec();
        let weight = |o: &Outcome| o.weight << u8::from(alike && o.states[0] != o.states[1]);
        let unit = kept.iter().map(|outcome| weight(outcome)).reduce(common_divisor).unwrap_or(1);
        let even = outcomes.iter().map(|outcome| outcome.weight).all_equal();
        let row = |outcome: &Outcome| Row {
            states: interaction.states.map(&name),
            ports: interaction.ports.map(|ports| ports.map(|port| port.to_string())),
            bonds: (protocol.model.has_bonds())
                .then(|| [interaction.bond, outcome.bond].map(|bond| u8::from(bond).to_string())),
            results: outcome.states.each_ref().map(&name),
            schema: None,
            guard: None,
            weight: (!even).then(|| (weight(outcome) / unit).to_string()),
            spans: outcome.rules.iter().map(|&rule| protocol.rules[rule].span).collect(),
        };
        kept.into_iter().map(row).collect()
    }

    /// Turns each row so that its lesser side is first, sorts them, and drops idle repeats.
    pub(in crate::lang) fn canonical(rows: Vec<Row>, model: Model) -> Vec<Row> {
        let turned = |row: Row| if model.is_ordered() { row } else { row.swapped().min(row) };
        let mut rows = rows.into_iter().map(turned).sorted().collect_vec();
        rows.dedup_by(|again, first| {
            let idle = again == first && first.weight.is_none();
            if idle {
                first.spans.append(&mut again.spans);
            }
            idle
        });
        rows
    }

    fn swapped(&self) -> Row {
        let mut row = self.clone();
        let pairs = [&mut row.states, &mut row.results].into_iter().chain(&mut row.ports);
        pairs.for_each(|pair| pair.reverse());
        row
    }

    fn key(&self) -> impl Ord {
        let end = |side: usize| {
            let port = self.ports.as_ref().map(|ports| (Port::named(&ports[side]), &ports[side]));
            (&self.states[side], port)
        };
        (end(0), end(1), &self.bonds, &self.results, &self.schema, &self.guard, &self.weight)
    }

    /// What stands before the arrow.
    pub fn left(&self) -> String {
        let [a, b] = [0, 1].map(|side| match &self.ports {
            Some(ports) => format!("({},{})", self.states[side], ports[side]),
            None => self.states[side].clone(),
        });
        match &self.bonds {
            Some([bond, _]) => format!("{a}, {b}, {bond}"),
            None => format!("{a}, {b}"),
        }
    }

    /// What stands after the arrow, with the clauses.
    pub fn right(&self) -> String {
        let results = self.results.iter().chain(self.bonds.as_ref().map(|[_, bond]| bond));
        let mut text = results.format(", ").to_string();
        if self.ports.is_some() {
            text = format!("({text})");
        }
        let clauses = [("for", &self.schema), ("if", &self.guard), ("weight", &self.weight)];
        for (keyword, clause) in clauses {
            text.extend(clause.iter().map(|clause| format!(" {keyword} {clause}")));
        }
        text
    }
}

fn common_divisor(a: u64, b: u64) -> u64 {
    a / Ratio::new(a, b).numer()
}

impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} -> {}", self.left(), self.right())
    }
}

impl Ord for Row {
    fn cmp(&self, other: &Row) -> Ordering {
        self.key().cmp(&other.key())
    }
}

impl PartialOrd for Row {
    fn partial_cmp(&self, other: &Row) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Row {
    fn eq(&self, other: &Row) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Row {}
