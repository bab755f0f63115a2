//! Deciding each property of an instance from the graph and its terminal classes.
//!
//! A violation rests on a path, and on a class all of whose members were expanded, so it stands even
//! if the search was cut short. A pass rests on the whole graph, except that a `possibly` needs only
//! its witness.

use fixedbitset::FixedBitSet;

use super::classes::Classes;
use super::paths::{Path, ancestors, shortest};
use super::{Explorer, Id, Stop};
use crate::error::Result;
use crate::ir::{Instance, Property, PropertyKind};
use crate::solution::Coverage;
use crate::trace::{Shows, Trace};

/// What is known of a property at one size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// It is true of every fair execution.
    Holds,
    /// It is false.
    Violated,
    /// The search ended too early to tell.
    Unknown,
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub name: String,
    pub verdict: Verdict,
    /// The counterexample, or the witness of a `possibly` that holds.
    pub trace: Option<Trace>,
    /// False if a limit or a shortcut may hide a shorter trace.
    pub shortest: bool,
}

#[derive(Clone, Debug)]
pub struct Checked {
    pub instance: Instance,
    pub configurations: usize,
    pub transitions: usize,
    /// `None` if a limit was met before they were counted.
    pub terminal_classes: Option<usize>,
    /// `None` if the whole graph was explored and judged.
    pub stop: Option<Stop>,
    /// One for each property, and then `in_range` if the protocol has fields.
    pub findings: Vec<Finding>,
    pub coverage: Coverage,
}

impl Finding {
    /// The number of steps to the violation, or into the violating terminal class.
    pub fn prefix(&self) -> Option<usize> {
        self.trace.as_ref().map(|trace| trace.loop_start.unwrap_or(trace.steps.len()))
    }
}

impl Checked {
    pub fn has(&self, verdict: Verdict) -> bool {
        self.findings.iter().any(|finding| finding.verdict == verdict)
    }
}

pub(super) struct Court<'c> {
    pub explorer: &'c Explorer<'c>,
    /// Empty if they could not be found in time. Silent configurations are classes all the same.
    pub classes: Classes,
    pub stop: Option<Stop>,
}

/// A way into a terminal class, and the marks that say which of its members are wrong.
type Offence<'m> = (Path, Option<&'m FixedBitSet>);

impl Court<'_> {
    fn finding(&self, name: &str, found: Option<(Verdict, Trace)>, otherwise: Verdict) -> Finding {
        let otherwise = if self.stop.is_none() { otherwise } else { Verdict::Unknown };
        let (verdict, trace) = found.map_or((otherwise, None), |(verdict, t)| (verdict, Some(t)));
        Finding { name: name.to_owned(), verdict, trace, shortest: true }
    }

    pub fn in_range(&self) -> Result<Finding> {
        let found = match self.stop {
            Some(Stop::OutOfRange { at, .. }) => {
                let trace = self.explorer.trace(&self.explorer.path_to(at), &[], None)?;
                Some((Verdict::Violated, trace))
            }
            _ => None,
        };
        Ok(self.finding(Property::IN_RANGE, found, Verdict::Holds))
    }

    pub fn decide(&self, property: &Property, marks: &[FixedBitSet]) -> Result<Finding> {
        let (explorer, name) = (self.explorer, &property.name);
        let violation = Shows::Violation { property: name.clone() };
        let (shows, found, otherwise) = match property.kind {
            PropertyKind::Always(_) => (violation, Verdict::Violated, Verdict::Holds),
            PropertyKind::Possibly(_) => {
                (Shows::Witness { property: name.clone() }, Verdict::Holds, Verdict::Violated)
            }
            PropertyKind::Decides => return self.decide_consensus(property, marks, violation),
            _ => return self.decide_long_run(property, marks, violation),
        };
        let path = marks[0].minimum().map(|first| explorer.path_to(first as Id));
        let trace = path.map(|path| explorer.trace(&path, &[], Some(shows))).transpose()?;
        Ok(self.finding(name, trace.map(|trace| (found, trace)), otherwise))
    }

    fn decide_long_run(
        &self,
        property: &Property,
        marks: &[FixedBitSet],
        shows: Shows,
    ) -> Result<Finding> {
        let trace = self
            .offence(&property.kind, marks)
            .map(|offence| self.explorer.trace(&offence.0, &self.lap(&offence), Some(shows)));
        let found = trace.transpose()?.map(|trace| (Verdict::Violated, trace));
        // A class that was not explored to its end may be entered sooner.
        let shortest = self.stop.is_none();
        Ok(Finding { shortest, ..self.finding(&property.name, found, Verdict::Holds) })
    }

    /// `decides` fails where one start can end with a node that rejects, and with one that accepts.
    fn decide_consensus(
        &self,
        property: &Property,
        marks: &[FixedBitSet],
        shows: Shows,
    ) -> Result<Finding> {
        let (explorer, rejecting, accepting) = (self.explorer, &marks[1], &marks[2]);
        let may_accept = ancestors(&explorer.graph, accepting);
        let starts = (0..explorer.graph.starts as Id).filter(|&id| may_accept[id as usize]);
        let trace = self.way_to_wrong(starts, rejecting).map(|offence| {
            let other = self.way_to_wrong([offence.0.first].into_iter(), accepting);
            let other = other.expect("this start may end with an accepting node");
            let mut trace =
                explorer.transcribe(&offence.0, &self.lap(&offence), Some(shows.clone()))?;
            let rival = explorer.transcribe(&other.0, &self.lap(&other), Some(shows))?;
            trace.rival = (rival != trace).then(|| Box::new(rival));
            explorer.vouched(trace)
        });
        let found = trace.transpose()?.map(|trace| (Verdict::Violated, trace));
        let shortest = self.stop.is_none();
        Ok(Finding { shortest, ..self.finding(&property.name, found, Verdict::Holds) })
    }

    /// A loop through the class in which an offence ends, or nothing if that is silent.
    fn lap(&self, (path, wrong): &Offence<'_>) -> Vec<usize> {
        let wrong = |id: Id| wrong.is_none_or(|wrong| wrong.contains(id as usize));
        let silent = self.explorer.graph.successors(path.last).is_empty();
        if silent { Vec::new() } else { self.explorer.loop_from(path.last, wrong) }
    }

    fn offence<'m>(&self, kind: &PropertyKind, marks: &'m [FixedBitSet]) -> Option<Offence<'m>> {
        let graph = &self.explorer.graph;
        let marked = |id: Id| marks[0].contains(id as usize);
        let starts = 0..graph.starts.min(graph.expanded()) as Id;
        match kind {
            PropertyKind::Eventually(_) => {
                let silent =
                    (0..graph.expanded() as Id).filter(|&id| graph.successors(id).is_empty());
                let active = self.active().filter(|class| !class.iter().copied().any(marked));
                let never = silent.filter(|&id| !marked(id)).chain(active.flatten().copied());
                self.way_into(never, starts, |id| !marked(id)).map(|path| (path, None))
            }
            PropertyKind::Computes(_) => {
                let from_true =
                    self.way_to_wrong(starts.clone().filter(|&id| marked(id)), &marks[1]);
                let from_false = self.way_to_wrong(starts.filter(|&id| !marked(id)), &marks[2]);
                from_true
                    .into_iter()
                    .chain(from_false)
                    .min_by_key(|(path, _)| path.transitions.len())
            }
            _ => self.way_to_wrong(starts, &marks[0]),
        }
    }

    fn active(&self) -> impl Iterator<Item = &[Id]> {
        (0..self.classes.active.len()).map(|class| self.classes.active.row(class))
    }

    /// The shortest way into a terminal class with a `wrong` member.
    fn way_to_wrong<'m>(
        &self,
        starts: impl Iterator<Item = Id>,
        wrong: &'m FixedBitSet,
    ) -> Option<Offence<'m>> {
        if wrong.is_clear() {
            return None;
        }
        let active =
            self.active().filter(|class| class.iter().any(|&id| wrong.contains(id as usize)));
        let targets = wrong.ones().map(|id| id as Id).chain(active.flatten().copied());
        self.way_into(targets, starts, |_| true).map(|path| (path, Some(wrong)))
    }

    fn way_into(
        &self,
        targets: impl Iterator<Item = Id>,
        starts: impl Iterator<Item = Id>,
        allowed: impl Fn(Id) -> bool,
    ) -> Option<Path> {
        let mut set = FixedBitSet::with_capacity(self.explorer.graph.found);
        set.extend(targets.map(|id| id as usize));
        if set.is_clear() {
            return None;
        }
        shortest(
            &self.explorer.graph,
            starts,
            allowed,
            |id| set.contains(id as usize),
            &self.explorer.gauge,
        )
    }
}
