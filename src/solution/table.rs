//! The rule table, filled in as states are met.
//!
//! States with fields have a huge product space and a small reachable one, so nothing is listed
//! ahead. A table belongs to one thread, and its [`StateId`]s mean nothing to any other table.

use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::quality::FixedState;
use hashbrown::{HashMap, HashTable};
use smallvec::SmallVec;

use crate::error::Result;
use crate::geometry::Port;
use crate::ir::{Fault, Instance, Interaction, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateId(pub u32);

#[derive(Clone, Debug)]
pub struct State {
    pub value: Value,
    /// Depends on the value alone, so it orders states alike on every thread and in every run.
    pub hash: u64,
    pub output: bool,
    /// The rules that may apply through each port. Without ports, the first entry says it all.
    pub roles: [Roles; 6],
    /// Bit p is set if port p has a role.
    pub live_ports: u8,
    /// The same for the rules that need no bond.
    pub loose_ports: u8,
}

/// The rules in which a node may stand on the first side, and on the second.
///
/// Rule i has bit i % 64. Rules that share a bit only make the filter let more through.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Roles([u64; 2]);

/// One result of an interaction. Its chance is its share of the weights of all the results.
#[derive(Clone, Debug)]
pub struct Effect {
    pub states: [StateId; 2],
    pub bond: bool,
    pub effective: bool,
    /// Whether a node joins or leaves the output, or a bond of the output changes.
    pub changes_output: bool,
    pub weight: u64,
    pub rules: SmallVec<[usize; 2]>,
}

/// Two states, their ports and their bond. Where the model has no ports, both are [`Port::U`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Meeting {
    pub states: [StateId; 2],
    pub ports: [Port; 2],
    pub bond: bool,
}

pub struct Table<'a> {
    pub instance: &'a Instance,
    states: Vec<State>,
    ids: HashTable<StateId>,
    /// For each variant, the sides of rules that could match one of its values.
    sides: Vec<Vec<(usize, usize)>>,
    meetings: HashMap<Meeting, Range<u32>>,
    effects: Vec<Effect>,
}

impl Roles {
    /// False only if no rule applies to the two, either way round.
    #[inline]
    pub fn may_meet(self, other: Roles) -> bool {
        (self.0[0] & other.0[1]) | (self.0[1] & other.0[0]) != 0
    }

    #[inline]
    pub fn union(self, other: Roles) -> Roles {
        Roles([self.0[0] | other.0[0], self.0[1] | other.0[1]])
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 == [0, 0]
    }
}

impl Meeting {
    pub fn without_ports(states: [StateId; 2], bond: bool) -> Meeting {
        Meeting { states, ports: [Port::U; 2], bond }
    }
}

impl<'a> Table<'a> {
    pub fn new(instance: &'a Instance) -> Table<'a> {
        let protocol = &instance.protocol;
        let sides_for = |variant| {
            let all = itertools::iproduct!(0..protocol.rules.len(), 0..2);
            all.filter(|&(rule, side)| protocol.rules[rule].sides[side].state.may_be(variant))
                .collect()
        };
        Table {
            instance,
            states: Vec::new(),
            ids: HashTable::new(),
            sides: (0..protocol.variants.len() as u32).map(sides_for).collect(),
            meetings: HashMap::new(),
            effects: Vec::new(),
        }
    }

    #[inline]
    pub fn state(&self, id: StateId) -> &State {
        &self.states[id.0 as usize]
    }

    /// The states met so far. A [`StateId`] is an index into them.
    pub fn states(&self) -> &[State] {
        &self.states
    }

    /// How many states and interactions are remembered.
    pub fn entries(&self) -> usize {
        self.states.len() + self.meetings.len()
    }

    /// Forgets everything, which makes every [`StateId`] given out so far meaningless.
    pub fn clear(&mut self) {
        self.states.clear();
        self.ids.clear();
        self.meetings.clear();
        self.effects.clear();
    }

    pub fn intern(&mut self, value: &Value) -> Result<StateId> {
        let hash = FixedState::default().hash_one(value);
        if let Some(&id) = self.ids.find(hash, |&id| self.state(id).value == *value) {
            return Ok(id);
        }
        let id = StateId(self.states.len() as u32);
        let (roles, loose_ports) = self.roles(value);
        self.states.push(State {
            value: value.clone(),
            hash,
            output: self.instance.is_output(value)?,
            roles,
            live_ports: (0..6).map(|port| u8::from(!roles[port].is_empty()) << port).sum(),
            loose_ports,
        });
        self.ids.insert_unique(hash, id, |id| self.states[id.0 as usize].hash);
        Ok(id)
    }

    /// A state's roles, and its loose ports.
    fn roles(&self, value: &Value) -> ([Roles; 6], u8) {
        let (mut roles, mut loose) = ([Roles::default(); 6], 0);
        let ports = self.instance.protocol.model.ports();
        for &(rule, side) in value.variant().map_or(&[][..], |v| &self.sides[v as usize]) {
            if !self.instance.may_match(rule, side, value, None) {
                continue;
            }
            let through = |port: &&Port| self.instance.may_match(rule, side, value, Some(**port));
            let slots = ports.iter().filter(through).map(|&port| port as usize);
            for slot in slots.chain(ports.is_empty().then_some(0)) {
                roles[slot].0[side] |= 1 << (rule % 64);
                loose |= u8::from(self.instance.protocol.rules[rule].bond != Some(true)) << slot;
            }
        }
        (roles, loose)
    }

    /// The results of an interaction, or none at all if none of them is effective.
    #[inline]
    pub fn effects(&mut self, meeting: Meeting) -> Result<&[Effect], Fault> {
        let roles = [0, 1].map(|i| self.state(meeting.states[i]).roles[meeting.ports[i] as usize]);
        if !roles[0].may_meet(roles[1]) {
            return Ok(&[]);
        }
        let found = match self.meetings.get(&meeting) {
            Some(found) => found.clone(),
            None => self.tabulate(meeting, roles)?,
        };
        Ok(&self.effects[found.start as usize..found.end as usize])
    }

    fn tabulate(&mut self, meeting: Meeting, roles: [Roles; 2]) -> Result<Range<u32>, Fault> {
        let interaction = Interaction {
            states: meeting.states.map(|id| &self.state(id).value),
            ports: self.instance.protocol.model.is_grid().then_some(meeting.ports),
            bond: meeting.bond,
        };
        let outcomes = self.instance.outcomes_among(&interaction, |rule, swapped| {
            let first = usize::from(swapped);
            (roles[first].0[0] & roles[1 - first].0[1]) >> (rule % 64) & 1 == 1
        })?;
        let start = self.effects.len() as u32;
        if outcomes.iter().any(|outcome| outcome.is_effective(&interaction)) {
            for outcome in outcomes {
                let mut id = |i: usize| self.intern(&outcome.states[i]).map_err(Fault::Error);
                let states = [id(0)?, id(1)?];
                let [before, after] =
                    [meeting.states, states].map(|pair| pair.map(|id| self.state(id).output));
                let rebonds = outcome.bond != meeting.bond;
                self.effects.push(Effect {
                    states,
                    bond: outcome.bond,
                    effective: rebonds || states != meeting.states,
                    changes_output: before != after || (rebonds && after == [true; 2]),
                    weight: outcome.weight,
                    rules: outcome.rules,
                });
            }
        }
        let found = start..self.effects.len() as u32;
        self.meetings.insert(meeting, found.clone());
        Ok(found)
    }
}
