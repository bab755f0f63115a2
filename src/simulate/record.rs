//! Writing a run down as a trace. The nodes of a population get their names here.

use std::ops::Range;

use hashbrown::HashMap;

use super::rules::Rules;
use super::world::Encounter;
use crate::ir::{Group, Instance, Start, Value};
use crate::solution::StateId;
use crate::trace::{Contact, Shows, Step, Trace};

/// No trace has more effective steps than this.
pub const MOST_RECORDED: u64 = 2_000_000;

pub struct Record {
    pub trace: Trace,
    /// In a population, the nodes in each state. Any of them will do for a step.
    names: HashMap<Value, Vec<Range<u64>>>,
}

impl Record {
    pub fn new(instance: &Instance, start: &Start) -> Record {
        let (mut names, mut first) = (HashMap::<_, Vec<_>>::new(), 0);
        for group in start.groups.iter().filter(|_| !instance.protocol.model.has_bonds()) {
            if let Group::Lone(state, count) = group {
                names.entry(state.clone()).or_default().push(first..first + count);
                first += count;
            }
        }
        Record { trace: Trace::starting(instance, start, Shows::Run), names }
    }

    /// Names the two nodes. In a population they are then in no state until [`Record::step`].
    pub fn contact(&mut self, encounter: &Encounter, rules: &Rules) -> Contact {
        let (model, meeting) = (rules.instance().protocol.model, encounter.meeting);
        let nodes = match model.has_bonds() {
            true => encounter.nodes.map(u64::from),
            false => meeting.states.map(|state| self.take(&rules.state(state).value)),
        };
        Contact { nodes, ports: model.is_grid().then_some(meeting.ports), twist: encounter.twist }
    }

    fn take(&mut self, state: &Value) -> u64 {
        let ranges = self.names.get_mut(state).expect("a node is in that state");
        let node = ranges.last_mut().and_then(Iterator::next).expect("no range is empty");
        ranges.pop_if(|range| range.is_empty());
        if ranges.is_empty() {
            self.names.remove(state);
        }
        node
    }

    pub fn step(&mut self, encounter: &Encounter, states: [StateId; 2], bond: bool, rules: &Rules) {
        let (protocol, contact) = (&rules.instance().protocol, self.contact(encounter, rules));
        let states = states.map(|state| &rules.state(state).value);
        if !protocol.model.has_bonds() {
            for (state, node) in states.into_iter().zip(contact.nodes) {
                self.names.entry(state.clone()).or_default().push(node..node + 1);
            }
        }
        self.trace.steps.push(Step { contact, states: states.map(|s| protocol.show(s)), bond });
    }
}
