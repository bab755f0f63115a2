//! Mutation testing: which changes to one rule does no property notice?
//!
//! A mutant survives only if every property that held still holds in every instance. One whose
//! search was cut short is undecided.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::mutation::alterations;
use crate::budget::{Budget, Limit};
use crate::error::Result;
use crate::explore::{self, Checked, Stop, Verdict};
use crate::ir::{Instance, Protocol, Span};
use crate::lang::{Row, RuleTable};

pub struct Mutant {
    pub rule: Span,
    /// The change in words, or `None` if the rule is dropped.
    pub alteration: Option<String>,
    pub fate: Fate,
}

pub enum Fate {
    Survived,
    /// A property that held is violated, in the instance with this label.
    Caught {
        property: String,
        at: String,
    },
    /// It is no protocol: two rules conflict, a halted node moves, or arithmetic fails.
    Invalid(String),
    Undecided {
        limit: Limit,
        at: String,
    },
}

/// A mutant can reach vastly more than the original. Unless the budget has a limit of its own, its
/// search ends at so many times the original's configurations, and so many more.
const ALLOWANCE: (u64, u64) = (20, 100_000);

/// Tries every mutant against the original's `results`, which should be in order of size.
/// A rule that can be dropped is not also altered.
pub fn mutants(
    protocol: &Protocol,
    results: &[Checked],
    budget: impl Fn() -> Budget,
) -> Result<Vec<Mutant>> {
    let original = meaning(protocol)?;
    let mut mutants = Vec::new();
    for (index, rule) in protocol.rules.iter().enumerate() {
        let mut dropped = protocol.clone();
        dropped.rules.remove(index);
        let mut seen = BTreeSet::from_iter(original.iter().cloned().chain(meaning(&dropped)?));
        let fate = trial(dropped, results, &budget);
        let is_needless = matches!(fate, Fate::Survived);
        mutants.push(Mutant { rule: rule.span, alteration: None, fate });
        if is_needless {
            continue;
        }
        for (words, altered) in alterations(protocol, rule) {
            let mut mutant = protocol.clone();
            mutant.rules[index] = altered;
            if meaning(&mutant)?.is_none_or(|table| seen.insert(table)) {
                let fate = trial(mutant, results, &budget);
                mutants.push(Mutant { rule: rule.span, alteration: Some(words), fate });
            }
        }
    }
    Ok(mutants)
}

/// The table with every rule spelt out, by which equal mutants are known, if there is one.
fn meaning(protocol: &Protocol) -> Result<Option<Vec<Row>>> {
    if protocol.has_fields() {
        return Ok(None);
    }
    let table = RuleTable::of(protocol)?;
    Ok(table.expanded.then_some(table.rows))
}

fn trial(mutant: Protocol, results: &[Checked], budget: impl Fn() -> Budget) -> Fate {
    let mut fate = Fate::Survived;
    for original in results.iter().filter(|original| original.has(Verdict::Holds)) {
        let (mut budget, at) = (budget(), original.instance.label());
        if budget.is_interrupted() {
            return Fate::Undecided { limit: Limit::Interrupted, at };
        }
        let allowed = ALLOWANCE.0 * original.configurations as u64 + ALLOWANCE.1;
        budget.max_configurations.get_or_insert(allowed);
        let held = |name: &str| {
            original.findings.iter().any(|f| f.name == name && f.verdict == Verdict::Holds)
        };
        let mut asked = mutant.clone();
        asked.properties.retain(|property| held(&property.name));
        let Instance { n, params, .. } = &original.instance;
        let instance = Instance::new(Arc::new(asked), *n, params.clone());
        let checked = match instance.and_then(|instance| explore::check(&instance, true, &budget)) {
            Ok(checked) => checked,
            Err(error) => return Fate::Invalid(error.diagnostics[0].message.clone()),
        };
        if let Some(finding) = checked.findings.iter().find(|f| f.verdict == Verdict::Violated) {
            return Fate::Caught { property: finding.name.clone(), at };
        }
        if let (Some(Stop::Limit(limit)), Fate::Survived) = (&checked.stop, &fate)
            && checked.has(Verdict::Unknown)
        {
            fate = Fate::Undecided { limit: *limit, at };
        }
    }
    fate
}
