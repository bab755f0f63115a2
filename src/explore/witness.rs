//! From paths in the graph to traces on named nodes.

use itertools::Itertools;

use super::paths::{Path, shortest};
use super::{Explorer, Id};
use crate::error::{Error, Result};
use crate::ir::Start;
use crate::solution::{Named, Pick};
use crate::trace::{self, Contact, Shows, Step, Trace};

fn contact(Pick { nodes, ports, twist }: Pick) -> Contact {
    Contact { nodes, ports, twist }
}

impl Explorer<'_> {
    /// A shortest path from a start to a configuration that has been found.
    pub fn path_to(&self, id: Id) -> Path {
        self.route(0..self.graph.starts as Id, |other| other == id)
    }

    /// A shortest path, where one is known to exist.
    fn route(&self, from: impl IntoIterator<Item = Id>, to: impl Fn(Id) -> bool) -> Path {
        let path = shortest(&self.graph, from, |_| true, to, &self.gauge);
        path.expect("the target is reachable")
    }

    /// The transitions of a loop in a terminal class, from `entry` through a `wrong` configuration.
    /// Where it can, the loop leaves that one by a transition that changes the output.
    pub(super) fn loop_from(&self, entry: Id, wrong: impl Fn(Id) -> bool) -> Vec<usize> {
        let there = self.route([entry], wrong);
        let changing = self.with_reactor(|reactor| {
            self.reload(reactor, there.last);
            (0..reactor.transitions()).find(|&transition| reactor.changes_output(transition))
        });
        let successors = self.graph.successors(there.last);
        let exits = changing.map_or(successors, |only| &successors[only..=only]);
        let back = self.route(exits.iter().copied(), |id| id == entry);
        let exit = changing.or_else(|| successors.iter().position(|&id| id == back.first));
        there.transitions.into_iter().chain(exit).chain(back.transitions).collect()
    }

    fn start(&self, id: Id) -> Result<Start> {
        let mut key = Vec::new();
        for start in self.chemistry.instance.starts()? {
            key.clear();
            self.with_reactor(|reactor| reactor.write_start(&start, &mut key))?;
            if key == self.keys.row(id as usize) {
                return Ok(start);
            }
        }
        unreachable!("configuration {id} was made from one of the starts")
    }

    /// The path and then the loop as a trace, which the plain replayer has accepted.
    /// Without `shows`, the path ends where a field can leave its range.
    pub fn trace(&self, path: &Path, lap: &[usize], shows: Option<Shows>) -> Result<Trace> {
        self.vouched(self.transcribe(path, lap, shows)?)
    }

    pub(super) fn transcribe(
        &self,
        path: &Path,
        lap: &[usize],
        shows: Option<Shows>,
    ) -> Result<Trace> {
        let instance = self.chemistry.instance;
        let start = self.start(path.first)?;
        let mut named = Named::new(self.chemistry, &start)?;
        let transitions = self.shortcuts.transitions(&self.graph, path).chain(lap.iter().copied());
        let steps = transitions.map(|transition| -> Result<Step> {
            let (pick, states, bond) = named.step(transition)?;
            let states = states.map(|state| instance.protocol.show(&state));
            Ok(Step { contact: contact(pick), states, bond })
        });
        let steps = steps.try_collect()?;
        let shows = match shows {
            Some(shows) => shows,
            None => Shows::OutOfRange { interaction: contact(named.out_of_range()?) },
        };
        let loop_start = (!lap.is_empty()).then_some(path.transitions.len());
        Ok(Trace { steps, loop_start, ..Trace::starting(instance, &start, shows) })
    }

    pub(super) fn vouched(&self, trace: Trace) -> Result<Trace> {
        let instance = self.chemistry.instance;
        match trace::replay(instance, &trace) {
            Ok(_) => Ok(trace),
            Err(why) => Err(Error::new(format!(
                "internal error: the replayer rejects a trace of the explorer (at {}): {why}",
                instance.label()
            ))),
        }
    }
}
