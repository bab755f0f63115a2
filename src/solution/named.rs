//! Following a path of configurations on particular nodes.
//!
//! Bodies here keep their nodes' names and true orientations, and are filed under their species.
//! For each transition, bodies of the reacting species are taken out and all their moves are tried
//! until one gives the transition's products.

use std::collections::VecDeque;
use std::ops::Range;

use hashbrown::HashMap;

use super::body::{Body, Occupancy};
use super::moves::{Surface, Touch};
use super::{Chemistry, Reactor};
use crate::error::{Error, Result};
use crate::geometry::Port;
use crate::ir::{Fault, Start, Value};

/// An interaction of two named nodes.
#[derive(Clone, Copy, Debug)]
pub struct Pick {
    pub nodes: [u64; 2],
    pub ports: Option<[Port; 2]>,
    pub twist: u8,
}

pub struct Named<'a> {
    reactor: Reactor<'a>,
    key: Vec<u8>,
    /// The bodies of each species.
    stock: HashMap<u32, VecDeque<Stocked>>,
    numbers: Vec<u64>,
}

/// A body, and the number of the first node of each copy of it. A body that has moved has no copies,
/// and its nodes' names are indices into `numbers`.
type Stocked = (Body, Option<Range<u64>>);

fn lost() -> Error {
    Error::new("internal error: a path of the graph cannot be followed on named nodes")
}

impl<'a> Named<'a> {
    pub fn new(chemistry: &'a Chemistry<'a>, start: &Start) -> Result<Named<'a>> {
        let reactor = Reactor::new(chemistry);
        let mut named = Named { reactor, key: vec![], stock: HashMap::new(), numbers: vec![] };
        named.reactor.write_start(start, &mut named.key)?;
        let mut first = 0;
        for group in &start.groups {
            let (body, copies) = named.reactor.body_of(group)?;
            let (size, species) = (body.nodes.len() as u64, named.reactor.codec.encode(&body));
            named
                .stock
                .entry(species.id)
                .or_default()
                .push_back((body, Some(first..first + copies)));
            first += size * copies;
        }
        Ok(named)
    }

    fn take(&mut self, species: u32) -> Result<Surface> {
        let stock = self.stock.get_mut(&species).ok_or_else(lost)?;
        let (mut body, copies) = stock.pop_front().ok_or_else(lost)?;
        if let Some(Range { start, end }) = copies {
            if start + 1 < end {
                stock.push_front((body.clone(), Some(start + 1..end)));
            }
            for node in &mut body.nodes {
                let name = std::mem::replace(&mut node.name, self.numbers.len() as u32);
                self.numbers.push(start + u64::from(name));
            }
        }
        let table = &self.reactor.codec.table;
        let mut surface = Surface::default();
        if table.instance.protocol.model.is_grid() {
            surface.occupancy = Occupancy::of(&body.nodes);
        }
        surface.body = body;
        surface.survey(table);
        Ok(surface)
    }

    fn put_back(&mut self, body: Body) {
        let species = self.reactor.codec.encode(&body);
        self.stock.entry(species.id).or_default().push_front((body, None));
    }

    /// Takes out one body for each of the entries, of which the second may be absent.
    fn reactants(&mut self, entries: [u32; 2]) -> Result<(Surface, Option<Surface>)> {
        let [host, guest] = entries.map(|at| self.reactor.entries.get(at as usize).copied());
        let host = self.take(host.ok_or_else(lost)?.species.id)?;
        Ok((host, guest.map(|guest| self.take(guest.species.id)).transpose()?))
    }

    fn pick(&self, bodies: &(Surface, Option<Surface>), touch: Touch, reversed: bool) -> Pick {
        let bodies = [&bodies.0, bodies.1.as_ref().unwrap_or(&bodies.0)];
        let number = |side: usize| {
            let body = &bodies[side ^ usize::from(reversed)].body;
            self.numbers[body.nodes[touch.nodes[side] as usize].name as usize]
        };
        let grid = self.reactor.codec.table.instance.protocol.model.is_grid();
        let twist = touch.twists.trailing_zeros() as u8;
        Pick { nodes: [0, 1].map(number), ports: grid.then_some(touch.meeting.ports), twist }
    }

    /// Takes a transition of the current configuration. Returns the two new states and the bond.
    pub fn step(&mut self, transition: usize) -> Result<(Pick, [Value; 2], bool)> {
        self.reactor.load_keeping_states(&self.key).map_err(|_| lost())?;
        self.key.clear();
        self.reactor.write_successor(transition, &mut self.key);
        let transition = self.reactor.transitions[transition];
        let wanted = self.reactor.reactions[transition.reaction as usize].clone();
        let bodies = self.reactants(transition.entries)?;
        let (Reactor { bench, codec, .. }, mut found) = (&mut self.reactor, None);
        let tried = bench.moves(codec, (&bodies.0, bodies.1.as_ref()), |codec, step| {
            if found.is_none() && step.reaction.outcome() == wanted.outcome() {
                let states = step.effect.states.map(|state| codec.table.state(state).value.clone());
                let result = (states, step.effect.bond, step.products.to_vec());
                found = Some((step.touch, step.reversed, step.twist, result));
            }
        });
        let (touch, reversed, twist, (states, bond, products)) =
            tried.ok().and(found).ok_or_else(lost)?;
        products.into_iter().for_each(|body| self.put_back(body));
        Ok((Pick { twist, ..self.pick(&bodies, touch, reversed) }, states, bond))
    }

    /// An interaction of the current configuration that takes a field out of its range.
    pub fn out_of_range(mut self) -> Result<Pick> {
        // Loading fails, as it did in the search, but only after it has listed the species.
        let _ = self.reactor.load_keeping_states(&self.key);
        let last = self.reactor.entries.len() as u32;
        for i in 0..last {
            let twice = self.reactor.entries[i as usize].count > 1;
            for j in i + u32::from(!twice)..=last {
                let bodies = self.reactants([i, j])?;
                let Reactor { bench, codec, .. } = &mut self.reactor;
                if let Err(mishap) = bench.moves(codec, (&bodies.0, bodies.1.as_ref()), |_, _| {})
                    && matches!(mishap.fault, Fault::Range { .. })
                {
                    return Ok(self.pick(&bodies, mishap.touch, mishap.reversed));
                }
                bodies.1.into_iter().chain([bodies.0]).for_each(|taken| self.put_back(taken.body));
            }
        }
        Err(lost())
    }
}
