//! Checking one instance, and what comes of it.

use std::fmt;
use std::time::Duration;

use super::{Protocol, Trace};
use crate::budget::Budget;
use crate::error::{Diagnostic, Result};
use crate::explore::{self, Checked, Finding, Verdict};
use crate::ir::{Instance, Sweep};
use crate::report::{self, text::plain};

/// The settings for a check of one size, from [`Protocol::check`].
///
/// A search that meets a limit is no error: what it has not decided is [`Verdict::Unknown`].
#[derive(Clone, Debug)]
#[must_use = "nothing is checked until `run`"]
pub struct Check {
    protocol: Protocol,
    sweep: Sweep,
    budget: Budget,
    timeout: Option<Duration>,
    reduce: bool,
}

/// What a check found. It displays as `fairsol check` prints it, without colour.
#[derive(Clone, Debug)]
pub struct Report {
    checked: Checked,
}

impl Check {
    pub(super) fn new(protocol: &Protocol, n: u64) -> Check {
        Check {
            protocol: protocol.clone(),
            sweep: Sweep { sizes: vec![n..=n], params: Vec::new() },
            budget: Budget::of_this_machine(),
            timeout: None,
            reduce: true,
        }
    }

    /// Sets a parameter to a number, a boolean or the name of a member of an enumeration.
    pub fn param(mut self, name: &str, value: impl fmt::Display) -> Check {
        self.sweep.params.retain(|(earlier, _)| earlier != name);
        self.sweep.params.push((name.to_owned(), value.to_string()));
        self
    }

    /// Gives up beyond this many configurations.
    pub fn max_configurations(mut self, count: u64) -> Check {
        self.budget.max_configurations = Some(count);
        self
    }

    /// Gives up beyond this many bytes. The default is 80% of the memory that is available.
    pub fn max_memory(mut self, bytes: u64) -> Check {
        self.budget.max_memory = Some(bytes);
        self
    }

    /// Gives up after this long.
    pub fn timeout(mut self, timeout: Duration) -> Check {
        self.timeout = Some(timeout);
        self
    }

    /// Explores to the end with no reduction. The counts then depend on the model alone, and
    /// stay the same from release to release.
    pub fn no_reduce(mut self) -> Check {
        self.reduce = false;
        self
    }

    /// Explores the configurations and decides each property.
    ///
    /// It fails if the size or a parameter does not suit the protocol, if a parameter has several
    /// values, or if a rule or a formula cannot be evaluated.
    pub fn run(&self) -> Result<Report> {
        let budget = self.budget.ending_in(self.timeout);
        Ok(Report { checked: explore::check(&self.instance()?, self.reduce, &budget)? })
    }

    fn instance(&self) -> Result<Instance> {
        let mut instances = self.sweep.instances(&self.protocol.0)?;
        if let [first, second, ..] = &instances[..] {
            let (first, second) = (first.label(), second.label());
            let message = format!("a check takes one instance, not both {first} and {second}");
            return Err(Diagnostic::new(message).help("choose one with `Check::param`").into());
        }
        let instance = instances.pop().expect("a sweep with a size has an instance");
        match instance.excluded_by()? {
            Some(span) => Err(instance.error(span, "`assume` rules out this instance")),
            None => Ok(instance),
        }
    }
}

impl Report {
    /// Whether there is a property, and every property holds.
    ///
    /// Bounds on measures, such as `probability eventually P >= 0.9`, are not among the properties
    /// that a check decides.
    pub fn holds(&self) -> bool {
        let has_property = !self.checked.instance.protocol.properties.is_empty();
        has_property && self.verdicts().all(|(_, verdict)| verdict == Verdict::Holds)
    }

    /// The verdict on a property, or `None` if the check had none of that name.
    pub fn verdict(&self, property: &str) -> Option<Verdict> {
        self.finding(property).map(|finding| finding.verdict)
    }

    /// Each property with its verdict, in the order of the file. A protocol whose states have
    /// fields has `in_range` at the end.
    pub fn verdicts(&self) -> impl Iterator<Item = (&str, Verdict)> {
        self.checked.findings.iter().map(|finding| (&*finding.name, finding.verdict))
    }

    /// The execution that violates a property. It is a shortest one unless a limit was met.
    /// A violated `possibly` has none.
    pub fn counterexample(&self, property: &str) -> Option<Trace> {
        self.trace(property, Verdict::Violated)
    }

    /// The execution that makes a `possibly` hold.
    pub fn witness(&self, property: &str) -> Option<Trace> {
        self.trace(property, Verdict::Holds)
    }

    /// Whether the whole graph was explored. If not, the counts are lower bounds.
    pub fn is_complete(&self) -> bool {
        self.checked.stop.is_none()
    }

    /// The number of configurations found.
    pub fn configurations(&self) -> u64 {
        self.checked.configurations as u64
    }

    /// The number of terminal classes found, or `None` if a limit came before they were counted.
    pub fn terminal_classes(&self) -> Option<u64> {
        self.checked.terminal_classes.map(|classes| classes as u64)
    }

    /// What `fairsol check --json` prints.
    pub fn to_json(&self) -> String {
        let protocol = &self.checked.instance.protocol;
        report::check::json(protocol, std::slice::from_ref(&self.checked)).to_string()
    }

    fn finding(&self, property: &str) -> Option<&Finding> {
        self.checked.findings.iter().find(|finding| finding.name == property)
    }

    fn trace(&self, property: &str, verdict: Verdict) -> Option<Trace> {
        let trace = self.finding(property).filter(|f| f.verdict == verdict)?.trace.clone()?;
        Some(Trace { instance: self.checked.instance.clone(), trace })
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let protocol = &self.checked.instance.protocol;
        let summary = report::check::summary(protocol, std::slice::from_ref(&self.checked));
        f.write_str(&plain(&summary.expect(super::trace::REPLAYED)))
    }
}
