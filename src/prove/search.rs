//! Looking for real counterexamples with the explorer, at small sizes.

use std::ops::RangeInclusive;
use std::sync::Arc;

use itertools::Itertools;

use super::{Claim, Cover, Finding, Verdict};
use crate::budget::Budget;
use crate::error::Result;
use crate::explore::{self, Stop};
use crate::ir::{Expr, Instance, Property, PropertyKind, Protocol, Sweep, Value};
use crate::lang::Addition;

pub struct Search<'a> {
    pub protocol: &'a Arc<Protocol>,
    /// If empty, the smallest sizes are tried, then those of the file.
    pub sizes: &'a [RangeInclusive<u64>],
    /// The file's own values of the parameters, or those that options give.
    pub assignments: &'a [Vec<Value>],
    /// Whether an option gives each parameter.
    pub given: &'a [bool],
    pub budget: &'a Budget,
    pub searched: Vec<Instance>,
}

const SMALLEST_SIZES: usize = 12;
/// The smallest size is sought up to here, and each later one within [`LONGEST_GAP`] of the last.
const LARGEST_FIRST: u64 = 512;
const LONGEST_GAP: u64 = 24;
const MOST_ASSIGNMENTS: usize = 32;
/// A failed obligation may suggest a size up to this one.
const LARGEST_SUSPECT: u64 = 1 << 16;

impl Search<'_> {
    fn instance(&self, n: u64, params: &[Value]) -> Option<Instance> {
        let instance = Instance::new(self.protocol.clone(), n, params.to_vec()).ok()?;
        (instance.excluded_by() == Ok(None) && instance.start_family().is_ok()).then_some(instance)
    }

    /// The instances to try at these values, smallest first.
    pub fn ladder(&self, params: &[Value]) -> Vec<Instance> {
        if !self.sizes.is_empty() {
            let sizes = self.sizes.iter().cloned().flatten().take(LARGEST_SUSPECT as usize);
            return sizes.sorted().dedup().filter_map(|n| self.instance(n, params)).collect();
        }
        let (mut ladder, mut limit, mut n) = (Vec::new(), LARGEST_FIRST, 1);
        while n <= limit && ladder.len() < SMALLEST_SIZES {
            if let Some(instance) = self.instance(n, params) {
                ladder.push(instance);
                limit = n + LONGEST_GAP;
            }
            n += 1;
        }
        let own = own_sizes(self.protocol, params).into_iter();
        let later = own.filter(|&size| size >= n).sorted().take(SMALLEST_SIZES);
        ladder.extend(later.filter_map(|size| self.instance(size, params)));
        ladder
    }

    /// Whether `init` works at some small size, whichever sizes were asked for.
    pub fn finds_a_start(&self) -> bool {
        let unasked = Search { sizes: &[], searched: Vec::new(), ..*self };
        self.assignments.iter().take(MOST_ASSIGNMENTS).any(|own| !unasked.ladder(own).is_empty())
    }

    /// Whether `assume` speaks of a parameter, and no option gives it. Then the file claims
    /// something of values other than its own.
    fn is_ranged(&self, param: usize) -> bool {
        let mut assumptions = self.protocol.assumptions.iter();
        !self.given[param] && assumptions.any(|a| a.formula.any(&mut |e| *e == Expr::Param(param)))
    }

    fn is_claimed(&self, params: &[Value]) -> bool {
        let agrees =
            |own: &Vec<Value>| (0..own.len()).all(|i| self.is_ranged(i) || own[i] == params[i]);
        self.assignments.iter().any(agrees)
    }

    /// The first assignment with one ranged parameter changed a little, or made small.
    fn nearby(&self) -> Vec<Vec<Value>> {
        let (own, mut nearby) = (&self.assignments[0], Vec::new());
        for param in (0..own.len()).filter(|&param| self.is_ranged(param)) {
            let values = match own[param] {
                Value::Int(k) => {
                    [0, 1, 2, k.saturating_sub(1), k.saturating_add(1)].map(Value::Int).to_vec()
                }
                Value::Bool(truth) => vec![Value::Bool(!truth)],
                _ => Vec::new(),
            };
            nearby.extend(
                values.into_iter().map(|v| [&own[..param], &[v], &own[param + 1..]].concat()),
            );
        }
        nearby.into_iter().unique().filter(|params| !self.assignments.contains(params)).collect()
    }

    /// Turns into violations those findings for which it finds a counterexample.
    pub fn refute(&mut self, findings: &mut [Finding], suspects: &[Instance]) -> Result<()> {
        let own = self.assignments.iter().take(MOST_ASSIGNMENTS).cloned();
        for params in own.chain(self.nearby()).collect_vec() {
            if findings.iter().any(|finding| is_open(finding, &params)) {
                for instance in self.ladder(&params) {
                    if !self.explore(&instance, findings)? && self.sizes.is_empty() {
                        break;
                    }
                }
            }
        }
        for suspect in suspects.iter().filter(|_| self.sizes.is_empty()) {
            let is_new =
                !self.searched.iter().any(|at| (at.n, &at.params) == (suspect.n, &suspect.params));
            if is_new
                && suspect.n <= LARGEST_SUSPECT
                && self.is_claimed(&suspect.params)
                && let Some(instance) = self.instance(suspect.n, &suspect.params)
            {
                self.explore(&instance, findings)?;
            }
        }
        Ok(())
    }

    /// Returns whether a larger size is worth trying.
    fn explore(&mut self, at: &Instance, findings: &mut [Finding]) -> Result<bool> {
        let table_is_flawed = findings.iter().any(|f| matches!(f.verdict, Verdict::Flawed(_)));
        let mut open = findings.iter_mut().filter(|f| is_open(f, &at.params)).collect_vec();
        if open.is_empty() || self.budget.poll().is_err() {
            return Ok(false);
        }
        let mut protocol = Protocol { properties: Vec::new(), ..Protocol::clone(self.protocol) };
        for finding in &open {
            match finding.claim {
                Claim::Property(at) => {
                    protocol.properties.push(self.protocol.properties[at].clone())
                }
                Claim::Hint(at) => ask_about_hint(&mut protocol, at, &finding.name),
                _ => {}
            }
        }
        let instance = Instance::new(Arc::new(protocol), at.n, at.params.clone())?;
        let checked = match explore::check_whole(&instance, self.budget) {
            Ok(checked) => checked,
            // The flaw is reachable, and has been reported with its values already.
            Err(_) if table_is_flawed => return Ok(false),
            Err(error) => return Err(error),
        };
        for found in
            checked.findings.into_iter().filter(|f| f.verdict == explore::Verdict::Violated)
        {
            let is_it = |f: &&mut &mut Finding| f.claim >= Claim::InRange && f.name == found.name;
            if let Some(finding) = open.iter_mut().find(is_it) {
                finding.verdict = Verdict::Violated(instance.clone(), found.trace.map(Box::new));
            }
        }
        self.searched.push(at.clone());
        Ok(!matches!(checked.stop, Some(Stop::Limit(_))))
    }
}

/// The sizes that the file names, at these values of the parameters.
pub fn own_sizes(protocol: &Arc<Protocol>, params: &[Value]) -> Vec<u64> {
    let named = protocol.params.iter().zip(params);
    let params = named.map(|(param, value)| (param.name.clone(), protocol.show(value))).collect();
    let instances = Sweep { sizes: Vec::new(), params }.instances(protocol);
    instances.unwrap_or_default().into_iter().map(|instance| instance.n).collect()
}

/// Whether the explorer could yet refute a finding at these values.
fn is_open(finding: &Finding, params: &[Value]) -> bool {
    let includes =
        |cover: &Cover| cover.iter().zip(params).all(|(c, p)| c.as_ref().is_none_or(|c| c == p));
    match &finding.verdict {
        _ if finding.claim == Claim::Guards => false,
        Verdict::Unknown(_) => true,
        Verdict::Proved { covers, .. } => !covers.iter().any(includes),
        Verdict::Flawed(_) | Verdict::Violated(..) => false,
    }
}

/// Adds a hint as a property, and to the sources as `--property` would, so that its trace replays.
fn ask_about_hint(protocol: &mut Protocol, at: usize, name: &str) {
    let hint = protocol.invariants[at].clone();
    let source =
        Addition::Property(format!("{name}: always {}", protocol.excerpt(hint.span))).source();
    protocol.sources.push(source);
    let kind = PropertyKind::Always(hint.formula);
    protocol.properties.push(Property { name: name.to_owned(), kind, span: hint.span });
}
