//! Checking one instance: a search, and a second one without shortcuts where the first needs it.

use std::sync::Arc;
use std::time::Duration;

use super::classes::Classes;
use super::judge::Judge;
use super::verdict::Court;
use super::{Checked, Explorer, Finding, Stop, Survey, Verdict};
use crate::budget::Budget;
use crate::error::Result;
use crate::ir::{Instance, PropertyKind};
use crate::solution::{Chemistry, Options};

/// What a search may leave out. None of it changes a verdict or a prefix.
#[derive(Clone, Copy, Debug)]
pub struct Reductions {
    /// Forget orientations that cannot matter.
    pub orientations: bool,
    /// Take independent steps in one order only.
    pub shortcuts: bool,
    /// End once every property is decided and one is violated.
    pub early_end: bool,
}

/// After a time-out or Ctrl-C, the part that was explored is searched for violations this long.
const GRACE: Duration = Duration::from_secs(2);

impl Reductions {
    pub fn all_or_none(reduce: bool) -> Reductions {
        Reductions { orientations: reduce, shortcuts: reduce, early_end: reduce }
    }
}

/// Decides every property of an instance.
pub fn check(instance: &Instance, reduce: bool, budget: &Budget) -> Result<Checked> {
    check_and_survey(instance, Reductions::all_or_none(reduce), budget, |_| Ok(()))
}

/// A search whose counts depend on no order of rules, and on no property.
pub fn check_whole(instance: &Instance, budget: &Budget) -> Result<Checked> {
    let reductions = Reductions { orientations: true, shortcuts: false, early_end: false };
    check_and_survey(instance, reductions, budget, |_| Ok(()))
}

/// Decides every property, and lets `look` see the graph once before it is dropped.
pub fn check_and_survey(
    instance: &Instance,
    reductions: Reductions,
    budget: &Budget,
    mut look: impl FnMut(&Survey<'_>) -> Result<()>,
) -> Result<Checked> {
    let plain = Reductions { shortcuts: false, ..reductions };
    match search(instance, reductions, budget, &mut look)? {
        Searched::Final(checked) => Ok(checked),
        Searched::Inconclusive(first) => {
            let mut second = check_plainly(instance, plain, budget, &mut look)?;
            for (earlier, finding) in first.findings.into_iter().zip(&mut second.findings) {
                if finding.verdict == Verdict::Unknown && earlier.trace.is_some() {
                    *finding = earlier;
                }
            }
            Ok(second)
        }
        Searched::Roundabout(mut checked) => {
            let is_long = |f: &Finding| f.verdict == Verdict::Violated && !f.shortest;
            let (mut protocol, mut narrowed) = ((*instance.protocol).clone(), instance.clone());
            let mut findings = checked.findings.iter();
            protocol.properties.retain(|_| findings.next().is_some_and(is_long));
            narrowed.protocol = Arc::new(protocol);
            let again = check_plainly(&narrowed, plain, budget, &mut |_| Ok(()))?;
            for (finding, new) in
                checked.findings.iter_mut().filter(|f| is_long(f)).zip(again.findings)
            {
                if new.trace.is_some() && new.prefix() <= finding.prefix() {
                    *finding = new;
                }
            }
            Ok(checked)
        }
    }
}

enum Searched {
    Final(Checked),
    /// The verdicts stand, but some counterexample may be shorter without shortcuts.
    Roundabout(Checked),
    /// Only the traces stand.
    Inconclusive(Checked),
}

type Look<'l> = &'l mut dyn FnMut(&Survey<'_>) -> Result<()>;

fn check_plainly(
    instance: &Instance,
    plain: Reductions,
    budget: &Budget,
    look: Look<'_>,
) -> Result<Checked> {
    match search(instance, plain, budget, look)? {
        Searched::Final(checked) => Ok(checked),
        _ => unreachable!("a search without shortcuts is final"),
    }
}

fn search(
    instance: &Instance,
    reductions: Reductions,
    budget: &Budget,
    look: Look<'_>,
) -> Result<Searched> {
    let options = Options { reduce: reductions.orientations, ..Options::default() };
    let (chemistry, mut judge) =
        (Chemistry::new(instance, options), Judge::new(instance, reductions));
    let mut explorer = Explorer::run(&chemistry, budget, &mut judge)?;
    explorer.shortcuts = std::mem::take(&mut judge.shortcuts);
    judge.mark_starts(&explorer)?;
    let budget = &if budget.poll().is_err() { budget.renewed(GRACE) } else { budget.clone() };

    let (graph, label) = (&explorer.graph, instance.label());
    budget.begin(format!("{label}: finding terminal classes"), "configurations", None);
    let mut classes = Classes::find(graph, budget);
    let (cut, mut unsound) = (explorer.shortcuts.len() > 0, false);
    if let Ok(found) = &mut classes {
        // Steps may have been put off for ever in a class with a shortcut, so it may not be terminal.
        unsound = cut && found.drop_active(|id| explorer.shortcuts.at(id).is_some());
        let members = Some(found.active.items().len() as u64);
        budget.begin(format!("{label}: judging terminal classes"), "configurations", members);
        classes = judge.mark_classes(found, &explorer, budget)?.and(classes);
    }
    let terminal_classes = classes.as_ref().ok().map(Classes::count);
    let stop = explorer.stop.clone().or(classes.as_ref().err().copied().map(Stop::Limit));
    // Which other properties are decided before a field leaves its range depends on the order.
    unsound |= cut && matches!(stop, Some(Stop::OutOfRange { .. }));

    budget.begin(format!("{label}: finding counterexamples"), "configurations", None);
    let court = Court { explorer: &explorer, classes: classes.unwrap_or_default(), stop };
    let mut findings = Vec::new();
    for (index, property) in instance.protocol.properties.iter().enumerate() {
        findings.push(court.decide(property, judge.marks(index))?);
    }
    if instance.protocol.has_fields() {
        findings.push(court.in_range()?);
    }
    let mut roundabout = false;
    if cut {
        // Every way to a silent configuration takes each step that was moved forward, so is no shorter.
        let ends_silent = !unsound && court.classes.active.len() == 0;
        let kinds = instance.protocol.properties.iter();
        let kinds =
            kinds.map(|p| !matches!(p.kind, PropertyKind::Always(_) | PropertyKind::Possibly(_)));
        for (finding, long_run) in findings.iter_mut().zip(kinds.chain([false])) {
            if finding.trace.is_some() && !(long_run && ends_silent) {
                finding.shortest = false;
                roundabout |= finding.verdict == Verdict::Violated;
            }
        }
    }
    if !unsound {
        look(&Survey::new(&explorer, &court.classes))?;
    }
    let checked = Checked {
        instance: instance.clone(),
        configurations: graph.found,
        transitions: graph.transitions(),
        terminal_classes,
        stop: court.stop,
        findings,
        coverage: explorer.coverage(),
    };
    Ok(match (unsound, roundabout) {
        (true, _) => Searched::Inconclusive(checked),
        (false, true) => Searched::Roundabout(checked),
        (false, false) => Searched::Final(checked),
    })
}
