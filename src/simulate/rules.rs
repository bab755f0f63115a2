//! One thread's rule table, kept within a bound on its memory.
//!
//! State numbers depend on what the thread ran before, so no random choice may depend on them.

use crate::error::Result;
use crate::geometry::Port;
use crate::ir::{Fault, Instance, Value};
use crate::solution::{Effect, Meeting, State, StateId, Table};

pub struct Rules<'a> {
    table: Table<'a>,
    /// The rules that apply without a bond, which are all that can bring components together.
    unbonded: Vec<usize>,
    /// For each state and port, which of those rules it may match on either side, modulo 64.
    sides: Vec<[[u64; 2]; 6]>,
    /// The bytes in the fields of the states met so far.
    field_bytes: usize,
    room: usize,
}

/// About what the table spends on a state or an interaction.
const ENTRY_BYTES: usize = 200;

impl<'a> Rules<'a> {
    /// A table that asks to be emptied once it takes `room` bytes.
    pub fn new(instance: &'a Instance, room: usize) -> Rules<'a> {
        let rules = &instance.protocol.rules;
        let unbonded = (0..rules.len()).filter(|&rule| rules[rule].bond != Some(true)).collect();
        Rules { table: Table::new(instance), unbonded, sides: Vec::new(), field_bytes: 0, room }
    }

    pub fn instance(&self) -> &'a Instance {
        self.table.instance
    }

    #[inline]
    pub fn state(&self, id: StateId) -> &State {
        self.table.state(id)
    }

    #[inline]
    pub fn states(&self) -> &[State] {
        self.table.states()
    }

    pub fn intern(&mut self, value: &Value) -> Result<StateId> {
        let id = self.table.intern(value)?;
        self.catch_up();
        Ok(id)
    }

    #[inline]
    pub fn effects(&mut self, meeting: Meeting) -> Result<&[Effect], Fault> {
        self.table.effects(meeting)
    }

    /// Whether a meeting can change anything. A fault can: it ends the run that comes to it.
    #[inline]
    pub fn reacts(&mut self, meeting: Meeting) -> bool {
        !matches!(self.table.effects(meeting), Ok([]))
    }

    /// Whether two unbonded nodes react, with either of them as the initiator.
    #[inline]
    pub fn attracts(&mut self, states: [StateId; 2], ports: [Port; 2]) -> bool {
        let [a, b] = [0, 1].map(|i| self.sides(states[i], ports[i]));
        let [first, second] = states;
        (a[0] & b[1]) | (a[1] & b[0]) != 0
            && (self.reacts(Meeting { states, ports, bond: false })
                || (self.instance().protocol.model.is_ordered()
                    && self.reacts(Meeting::without_ports([second, first], false))))
    }

    /// False only if the port reacts with nothing that it is not bonded to.
    #[inline]
    pub fn may_attract(&mut self, state: StateId, port: Port) -> bool {
        self.sides(state, port) != [0, 0]
    }

    #[inline]
    fn sides(&mut self, state: StateId, port: Port) -> [u64; 2] {
        if self.sides.len() <= state.0 as usize {
            self.catch_up();
        }
        self.sides[state.0 as usize][port as usize]
    }

    fn catch_up(&mut self) {
        let instance = self.instance();
        let ports = instance.protocol.model.ports();
        for State { value, roles, .. } in &self.table.states()[self.sides.len()..] {
            let mut sides = [[0; 2]; 6];
            for (slot, sides) in sides.iter_mut().enumerate() {
                if roles[slot].is_empty() {
                    continue;
                }
                for (bit, &rule) in self.unbonded.iter().enumerate() {
                    for (side, bits) in sides.iter_mut().enumerate() {
                        let matches =
                            instance.may_match(rule, side, value, ports.get(slot).copied());
                        *bits |= u64::from(matches) << (bit % 64);
                    }
                }
            }
            self.sides.push(sides);
            self.field_bytes += field_bytes(value);
        }
    }

    fn bytes(&self) -> usize {
        self.table.entries() * ENTRY_BYTES + self.field_bytes
    }

    #[inline]
    pub fn is_full(&mut self) -> bool {
        if self.sides.len() < self.table.states().len() {
            self.catch_up();
        }
        self.bytes() > self.room
    }

    /// Forgets all but the states that `renumber` passes through the function that it is given.
    pub fn keep_only(&mut self, renumber: impl FnOnce(&mut dyn FnMut(StateId) -> StateId)) {
        let fresh = Rules::new(self.instance(), self.room);
        let old = std::mem::replace(self, fresh);
        renumber(&mut |id| self.intern(&old.state(id).value).expect("it was interned before"));
        self.room = self.room.max(2 * self.bytes());
    }
}

fn field_bytes(value: &Value) -> usize {
    match value {
        Value::Variant(_, items) | Value::List(items) | Value::Set(items) => {
            items.iter().map(|item| size_of::<Value>() + field_bytes(item)).sum()
        }
        _ => 0,
    }
}
