//! A trace as data, which is also its file format. `docs/traces.md` describes each field.

use serde::{Deserialize, Serialize};

use crate::error::{Diagnostic, Place, Result};
use crate::geometry::{Cell, Port};
use crate::ir::{Group, Instance, Source, Start};

/// The version of the format that this release writes.
pub const FORMAT: u32 = 1;

/// An execution on named nodes, with the protocol that it belongs to and what it shows.
///
/// Nodes are numbered from 0 in the order of `start`, and states are named by `Protocol::show`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Trace {
    pub format: u32,
    pub protocol: String,
    pub n: u64,
    pub params: serde_json::Map<String, serde_json::Value>,
    pub shows: Shows,
    pub start: Vec<StartGroup>,
    pub steps: Vec<Step>,
    /// If present, the steps from this one on return to where they began, up to renaming.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub loop_start: Option<usize>,
    /// Against `decides`: a second execution from the same start, in whose end a node accepts.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rival: Option<Box<Trace>>,
    /// The protocol's text. Reports leave it out; saved traces have it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sources: Vec<Source>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Shows {
    /// A counterexample to the property.
    Violation { property: String },
    /// A way to reach what a `possibly` asks for.
    Witness { property: String },
    /// After the last step, this interaction is possible and takes a field out of its range.
    OutOfRange { interaction: Contact },
    /// One execution, which claims nothing.
    Run,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum StartGroup {
    Lone {
        state: String,
        count: u64,
    },
    /// Upright nodes, with a bond between any two neighbours.
    Bonded {
        cells: Vec<Cell>,
        states: Vec<String>,
    },
}

/// Two nodes that interact. In an `ordered` model the first is the initiator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Contact {
    pub nodes: [u64; 2],
    /// Each node's own port, on a grid.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ports: Option<[Port; 2]>,
    /// Between two components on a grid: the twist, as `Rotation::joining` numbers it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub twist: u8,
}

/// An effective interaction and its result.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Step {
    #[serde(flatten)]
    pub contact: Contact,
    /// The two nodes' new states.
    pub states: [String; 2],
    /// Whether the two are bonded afterwards.
    #[serde(default, skip_serializing_if = "is_default")]
    pub bond: bool,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl StartGroup {
    pub fn list(instance: &Instance, start: &Start) -> Vec<StartGroup> {
        let show = |state| instance.protocol.show(state);
        let group = |group| match group {
            &Group::Lone(ref state, count) => StartGroup::Lone { state: show(state), count },
            Group::Bonded(nodes) => StartGroup::Bonded {
                cells: nodes.iter().map(|(cell, _)| *cell).collect(),
                states: nodes.iter().map(|(_, state)| show(state)).collect(),
            },
        };
        start.groups.iter().map(group).collect()
    }
}

impl Trace {
    /// A trace with no steps yet.
    pub fn starting(instance: &Instance, start: &Start, shows: Shows) -> Trace {
        Trace {
            format: FORMAT,
            protocol: instance.protocol.name.clone(),
            n: instance.n,
            params: instance.params_json(),
            shows,
            start: StartGroup::list(instance, start),
            steps: Vec::new(),
            loop_start: None,
            rival: None,
            sources: Vec::new(),
        }
    }

    /// The initial configuration of the instance in which the trace begins, if there is one.
    pub fn start_in(&self, instance: &Instance) -> Result<Option<Start>> {
        let starts = instance.start_family()?;
        let fixed = StartGroup::list(instance, &starts.with(&[]));
        let alone = |groups: &[StartGroup], name: &str| {
            groups.iter().fold(0, |sum: u64, group| match group {
                StartGroup::Lone { state, count } if state == name => sum.saturating_add(*count),
                _ => sum,
            })
        };
        let names = starts.shared.iter().map(|state| instance.protocol.show(state));
        let counts: Vec<u64> = names
            .map(|name| alone(&self.start, &name).saturating_sub(alone(&fixed, &name)))
            .collect();
        let shared = counts.iter().try_fold(0, |sum: u64, count| sum.checked_add(*count));
        let whole = counts.is_empty() || shared == Some(starts.spare);
        Ok(Some(starts.with(&counts))
            .filter(|start| whole && StartGroup::list(instance, start) == self.start))
    }

    /// The text of a trace file, which holds the protocol too.
    pub fn to_file(&self, instance: &Instance) -> String {
        let whole = Trace { sources: instance.protocol.sources.clone(), ..self.clone() };
        serde_json::to_string_pretty(&whole).expect("a trace is plain data") + "\n"
    }

    pub fn from_file(name: &str, text: &str) -> Result<Trace> {
        #[derive(Deserialize)]
        struct Header {
            format: u32,
        }
        let malformed = |error: serde_json::Error| {
            let before = text.split_inclusive('\n').take(error.line().saturating_sub(1));
            let at = before.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
            let message = error.to_string();
            let cause = message.split(" at line ").next().unwrap_or(&message);
            Diagnostic::new(format!("this is not a fairsol trace: {cause}"))
                .at(Place::within(name, text, at, at))
        };
        let Header { format } = serde_json::from_str(text).map_err(malformed)?;
        if format != FORMAT {
            let message = format!("{name} has trace format {format}; this release reads {FORMAT}");
            return Err(Diagnostic::new(message).help("a newer fairsol may read it").into());
        }
        Ok(serde_json::from_str(text).map_err(malformed)?)
    }
}
