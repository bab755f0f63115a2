//! The result of `check` at one instance, as a shard stores it.

use serde::{Deserialize, Serialize};

use crate::budget::Limit;
use crate::explore::{Checked, Finding, Stop, Verdict};
use crate::ir::{Instance, Property};
use crate::solution::Coverage;
use crate::trace::Trace;

#[derive(Serialize, Deserialize)]
pub struct StoredCheck {
    configurations: usize,
    transitions: usize,
    terminal_classes: Option<usize>,
    stop: Option<StoredStop>,
    findings: Vec<StoredFinding>,
    /// The rules that fired and the states that were reached, by number.
    rules: Vec<usize>,
    variants: Vec<usize>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredStop {
    Limit(Limit),
    OutOfRange { at: u32, rule: usize, why: String },
    Enough,
}

#[derive(Serialize, Deserialize)]
struct StoredFinding {
    verdict: Verdict,
    trace: Option<Trace>,
    shortest: bool,
}

impl StoredCheck {
    pub fn new(checked: Checked) -> StoredCheck {
        let finding =
            |Finding { verdict, trace, shortest, .. }| StoredFinding { verdict, trace, shortest };
        StoredCheck {
            configurations: checked.configurations,
            transitions: checked.transitions,
            terminal_classes: checked.terminal_classes,
            stop: checked.stop.map(|stop| match stop {
                Stop::Limit(limit) => StoredStop::Limit(limit),
                Stop::OutOfRange { at, rule, why } => StoredStop::OutOfRange { at, rule, why },
                Stop::Enough => StoredStop::Enough,
            }),
            findings: checked.findings.into_iter().map(finding).collect(),
            rules: checked.coverage.rules.ones().collect(),
            variants: checked.coverage.variants.ones().collect(),
        }
    }

    pub fn limit(&self) -> Option<Limit> {
        if let Some(StoredStop::Limit(limit)) = self.stop { Some(limit) } else { None }
    }

    /// `None` if it cannot be a result of this instance.
    pub fn restore(self, instance: &Instance) -> Option<Checked> {
        let protocol = &instance.protocol;
        let names = protocol.properties.iter().map(|property| &*property.name);
        let names: Vec<&str> =
            names.chain(protocol.has_fields().then_some(Property::IN_RANGE)).collect();
        let fits = names.len() == self.findings.len()
            && self.rules.iter().all(|&rule| rule < protocol.rules.len())
            && self.variants.iter().all(|&variant| variant < protocol.variants.len());
        let finding = |(name, StoredFinding { verdict, trace, shortest }): (&str, _)| Finding {
            name: name.to_owned(),
            verdict,
            trace,
            shortest,
        };
        fits.then(|| Checked {
            instance: instance.clone(),
            configurations: self.configurations,
            transitions: self.transitions,
            terminal_classes: self.terminal_classes,
            stop: self.stop.map(|stop| match stop {
                StoredStop::Limit(limit) => Stop::Limit(limit),
                StoredStop::OutOfRange { at, rule, why } => Stop::OutOfRange { at, rule, why },
                StoredStop::Enough => Stop::Enough,
            }),
            findings: names.into_iter().zip(self.findings).map(finding).collect(),
            coverage: Coverage {
                rules: self.rules.into_iter().collect(),
                variants: self.variants.into_iter().collect(),
                ..Coverage::default()
            },
        })
    }
}
