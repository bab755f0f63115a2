//! Finding a step that nothing else can interfere with.
//!
//! Hold the step's two nodes still, and collect for every other node the states that it may come to
//! have, as if any state of a node could meet any state of its neighbour. If none of those meetings
//! changes a bond, affects two components or involves one of the two nodes, then the step stays
//! possible until it is taken, and commutes with all that can happen before it.
//! `docs/reductions.md` says why the other steps may then wait.

use hashbrown::HashSet;

use super::body::NOBODY;
use super::moves::{Surface, Touch};
use super::reactor::Entry;
use super::species::SpeciesCache;
use super::{Effect, Meeting, Reactor, StateId, Table};
use crate::geometry::Port;
use crate::ir::{Instance, Sight};

/// A node: its entry in the configuration, and its index in that body. One body of each species
/// stands for all its copies.
type Place = (usize, u32);

/// The search in one configuration ends after trying so many meetings.
const MOST_EFFORT: u64 = 1 << 20;
/// So many pairs can be ruled out in the time that one meeting takes.
const GLANCES: u64 = 16;

/// What the other nodes can do while the two of one step are held.
struct Future<'f, 'a> {
    table: &'f mut Table<'a>,
    entries: &'f [Entry],
    cache: &'f SpeciesCache,
    held: [Place; 2],
    /// For each entry and node, the states whose meetings have been tried.
    states: Vec<Vec<Vec<StateId>>>,
    known: HashSet<(Place, StateId)>,
    pending: Vec<(Place, StateId)>,
    /// The entry, state and port of all that may face an empty cell.
    exposed: Vec<(usize, StateId, Port)>,
    effort: &'f mut u64,
}

impl<'f> Future<'f, '_> {
    fn surface(&self, entry: usize) -> &'f Surface {
        &self.cache.get(self.entries[entry].slot).surface
    }

    /// The node that faces a port, with its own port and whether the two are bonded.
    fn across(&self, (entry, node): Place, port: Port) -> Option<(Place, Port, bool)> {
        let (other, theirs, bond) = self.surface(entry).across(node, port)?;
        Some(((entry, other), theirs, bond))
    }

    fn add(&mut self, place: Place, state: StateId) {
        if self.known.insert((place, state)) {
            self.pending.push((place, state));
        }
    }

    /// `None` if something may interfere, or if that is too hard to tell.
    fn unfold(&mut self) -> Option<()> {
        for entry in 0..self.entries.len() {
            let nodes = &self.surface(entry).body.nodes;
            self.states.push(vec![Vec::new(); nodes.len()]);
            (0..).zip(nodes).for_each(|(index, node)| self.add((entry, index), node.state));
        }
        // Breadth first, which meets an obstacle soonest.
        let mut next = 0;
        while let Some(&(place, state)) = self.pending.get(next) {
            next += 1;
            *self.effort += 1;
            for port in Port::among(self.table.state(state).live_ports) {
                let is_loose = self.table.state(state).loose_ports & port.bit() != 0;
                match self.across(place, port) {
                    None | Some((.., false)) if !is_loose => {}
                    None => self.expose(place.0, state, port)?,
                    Some((other, ..)) if [place, other].iter().all(|p| self.held.contains(p)) => {}
                    Some((other, theirs, bond)) => {
                        let roles = self.table.state(state).roles[port as usize];
                        let others = self.states[other.0][other.1 as usize].len();
                        *self.effort += others as u64 / GLANCES;
                        for at in 0..others {
                            let states = [state, self.states[other.0][other.1 as usize][at]];
                            if roles.may_meet(self.table.state(states[1]).roles[theirs as usize]) {
                                let meeting = Meeting { states, ports: [port, theirs], bond };
                                self.meet([place, other], meeting)?;
                            }
                        }
                    }
                }
            }
            self.states[place.0][place.1 as usize].push(state);
            (*self.effort < MOST_EFFORT).then_some(())?;
        }
        Some(())
    }

    fn meet(&mut self, places: [Place; 2], meeting: Meeting) -> Option<()> {
        *self.effort += 1;
        let is_held = places.iter().any(|place| self.held.contains(place));
        // A fault among other nodes ends the execution, and is still there after the held step.
        let Ok(effects) = self.table.effects(meeting) else { return (!is_held).then_some(()) };
        for effect in effects.iter().filter(|effect| effect.effective) {
            if is_held || effect.bond != meeting.bond {
                return None;
            }
            let fresh = places.into_iter().zip(effect.states).filter(|&new| self.known.insert(new));
            self.pending.extend(fresh);
        }
        Some(())
    }

    fn expose(&mut self, entry: usize, state: StateId, port: Port) -> Option<()> {
        *self.effort += self.exposed.len() as u64 / GLANCES;
        if self.exposed.contains(&(entry, state, port)) {
            return Some(());
        }
        self.exposed.push((entry, state, port));
        for &(other, their_state, theirs) in &self.exposed {
            if other != entry || self.entries[entry].count > 1 {
                *self.effort += 1;
                let (states, ports) = ([state, their_state], [port, theirs]);
                let effects = self.table.effects(Meeting { states, ports, bond: false });
                effects.ok().filter(|effects| effects.is_empty())?;
            }
        }
        Some(())
    }

    /// Whether the held nodes surely have another step once they are in these states.
    fn goes_on(&mut self, after: [StateId; 2]) -> bool {
        itertools::iproduct!(0..2, Port::ALL).any(|(side, port)| {
            let is_live = self.table.state(after[side]).live_ports & port.bit() != 0;
            let facing = is_live.then(|| self.across(self.held[side], port)).flatten();
            let Some((other, theirs, bond)) = facing else { return false };
            let their_state = match self.states[other.0][other.1 as usize][..] {
                _ if other == self.held[1 - side] => after[1 - side],
                [only] => only,
                _ => return false,
            };
            let meeting =
                Meeting { states: [after[side], their_state], ports: [port, theirs], bond };
            self.table.effects(meeting).is_ok_and(|effects| !effects.is_empty())
        })
    }
}

impl Reactor<'_> {
    /// A transition that commutes with all that can happen before it, and that none of `sights` can
    /// see. It adds the number of meetings that it tried to `effort`.
    pub fn independent(&mut self, sights: &[&Sight], effort: &mut u64) -> Option<usize> {
        let instance: &Instance = self.codec.table.instance;
        if self.transitions.len() < 2 || self.transitions.iter().any(|t| t.entries[1] != NOBODY) {
            return None;
        }
        let (steps, mut spent) = (self.certain_steps()?, 0);
        let found = steps.into_iter().find(|(entry, touch, effect)| {
            let table = &mut self.codec.table;
            let [before, after] = [touch.meeting.states, effect.states]
                .map(|states| states.map(|state| &table.state(state).value));
            spent += 1;
            if spent >= MOST_EFFORT || !sights.iter().all(|s| s.misses(instance, before, after)) {
                return false;
            }
            let mut future = Future {
                table,
                entries: &self.entries,
                cache: &self.cache,
                held: touch.nodes.map(|node| (*entry, node)),
                states: Vec::new(),
                known: HashSet::new(),
                pending: Vec::new(),
                exposed: Vec::new(),
                effort: &mut spent,
            };
            future.unfold().is_some()
                && (sights.iter().all(|sight| !sight.silence) || future.goes_on(effect.states))
        });
        *effort += spent;
        let (entry, touch, effect) = found?;
        let (body, mut products) =
            (&self.cache.get(self.entries[entry].slot).surface.body, Default::default());
        let product =
            self.codec.encode(&touch.perform((body, None), (&effect, 0), true, &mut products)[0]);
        self.transitions.iter().position(|transition| {
            transition.entries[0] == entry as u32
                && self.reactions[transition.reaction as usize].products[..] == [product]
        })
    }

    /// The interactions with just one effective result, within bodies of which there is just one.
    /// `None` if any interaction within a body changes a bond.
    fn certain_steps(&mut self) -> Option<Vec<(usize, Touch, Effect)>> {
        let mut steps = Vec::new();
        for (at, entry) in self.entries.iter().enumerate() {
            for &touch in &self.cache.get(entry.slot).surface.inner {
                let effects = self.codec.table.effects(touch.meeting).ok()?;
                if effects.iter().any(|effect| effect.bond != touch.meeting.bond) {
                    return None;
                }
                let mut effective = effects.iter().filter(|effect| effect.effective);
                if let (Some(only), None, 1) = (effective.next(), effective.next(), entry.count) {
                    steps.push((at, touch, only.clone()));
                }
            }
        }
        Some(steps)
    }

    /// Drops every transition of the configuration at hand but one.
    pub fn keep_only(&mut self, transition: usize) {
        self.transitions.swap(0, transition);
        self.transitions.truncate(1);
        self.is_whole = false;
    }
}
