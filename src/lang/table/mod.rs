//! The canonical rule table: one text for a protocol, however its rules are ordered or turned.

mod count;
mod row;
mod written;

use itertools::Itertools;

pub use count::{Finiteness, most_states};
pub use row::Row;

use super::ground::Ground;
use crate::error::Result;
use crate::ir::{Instance, Model, Pattern, Protocol, Value};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RuleTable {
    /// The model, the states, and each definition that the rules use. One may have several lines.
    pub declarations: Vec<String>,
    /// Sorted.
    pub rows: Vec<Row>,
    /// Whether there is one row for each result of each effective interaction. Otherwise the rows
    /// are the rules as they are written, with their variables.
    pub expanded: bool,
}

impl RuleTable {
    pub fn of(protocol: &Protocol) -> Result<RuleTable> {
        let expanded = Ground::of(protocol).filter(|ground| ground.whole);
        let mut table = match expanded.as_ref().and_then(RuleTable::expanded) {
            Some(table) => table,
            None => written::table(protocol)?,
        };
        table.declarations.splice(..0, header(protocol));
        table.rows = Row::canonical(table.rows, protocol.model);
        Ok(table)
    }

    /// `None` if arithmetic fails in some interaction, which then has no result to show.
    fn expanded(ground: &Ground) -> Option<RuleTable> {
        let (instance, protocol) = (&ground.instance, &*ground.instance.protocol);
        let mut rows = Vec::new();
        for (interaction, outcomes) in ground.interactions() {
            rows.extend(Row::of(protocol, &interaction, &outcomes.ok()?, |s| protocol.show(s)));
        }
        let states = protocol.states().iter().map(|&state| Value::plain(state)).collect_vec();
        let line = |keyword: &str, test: fn(&Instance, &Value) -> Result<bool>| {
            let members = states.iter().filter(|state| test(instance, state) == Ok(true));
            let members = members.map(|state| protocol.show(state)).sorted().join(", ");
            (!members.is_empty()).then(|| format!("{keyword} {members}"))
        };
        let declarations = [
            line("states", |_, _| Ok(true)),
            line("output", Instance::is_output).filter(|_| protocol.output != Pattern::Any),
            line("halt", Instance::is_halting),
            line("accept", Instance::is_accepting),
        ];
        let declarations = declarations.into_iter().flatten().collect();
        Some(RuleTable { declarations, rows, expanded: true })
    }
}

pub fn model_name(model: Model) -> &'static str {
    match model {
        Model::Population { ordered: false } => "population",
        Model::Population { ordered: true } => "population ordered",
        Model::Network => "network",
        Model::Grid2d => "grid2d",
        Model::Grid3d { keyed: false } => "grid3d",
        Model::Grid3d { keyed: true } => "grid3d keyed",
    }
}

/// The `model` line, and `nondeterministic` if the protocol is.
pub(super) fn header(protocol: &Protocol) -> impl Iterator<Item = String> {
    let model = format!("model {}", model_name(protocol.model));
    [model].into_iter().chain(protocol.nondeterministic.then(|| "nondeterministic".to_owned()))
}
