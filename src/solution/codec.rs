//! From a body to its species, by way of a canonical packed form, and back.
//!
//! A packed species starts with its number of nodes. One node is then just its state's value, and
//! in larger species a state is named by the id of that one-node species.
//!
//! A grid body is listed by a walk along its bonds from a root, in the root's own frame, so that
//! cells need no storing and rotations no trying. The roots that are tried are picked by properties
//! that do not change under rotation or renaming, and the least walk wins.

use hashbrown::HashMap;

use super::body::{Body, NOBODY, Node, Occupancy};
use super::bytes::{mix, put, put_value, take, take_byte, take_value};
use super::chemistry::{Chemistry, Species};
use super::{StateId, Table};
use crate::error::Result;
use crate::geometry::{Cell, Port, Rotation, canonical_places};

pub struct Codec<'a> {
    pub table: Table<'a>,
    pub chemistry: &'a Chemistry<'a>,
    /// For the first so many states of the table, what packing needs to know.
    known: Vec<Known>,
    by_id: HashMap<u32, StateId>,
    best: Vec<u8>,
    packed: Vec<u8>,
    order: Vec<u32>,
    seen: Vec<bool>,
    keys: Vec<u64>,
}

#[derive(Clone, Copy)]
struct Known {
    /// The species of one node in this state.
    lone: Species,
    /// Whether the orientation is kept.
    oriented: bool,
}

/// Takes one more word into a hash of a sequence.
#[inline]
fn absorb(hash: u64, word: u64) -> u64 {
    (hash.rotate_left(23) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl<'a> Codec<'a> {
    pub fn new(chemistry: &'a Chemistry<'a>) -> Codec<'a> {
        Codec {
            table: Table::new(chemistry.instance),
            chemistry,
            known: Vec::new(),
            by_id: HashMap::new(),
            best: Vec::new(),
            packed: Vec::new(),
            order: Vec::new(),
            seen: Vec::new(),
            keys: Vec::new(),
        }
    }

    /// Forgets all states, which makes every body meaningless.
    pub fn clear(&mut self) {
        self.table.clear();
        self.known.clear();
        self.by_id.clear();
    }

    /// Gives ids to the states that the table has met since the last call.
    #[inline]
    fn catch_up(&mut self) {
        while let Some(state) = self.table.states().get(self.known.len()) {
            self.packed.clear();
            self.packed.push(1);
            put_value(&mut self.packed, &state.value);
            let lone = self.chemistry.intern(state.hash, &self.packed);
            self.learn(lone);
        }
    }

    fn learn(&mut self, lone: Species) {
        let id = StateId(self.known.len() as u32);
        let forgets = self.chemistry.options.reduce
            && self.table.instance.ignores_orientation(&self.table.state(id).value);
        self.by_id.insert(lone.id, id);
        self.known.push(Known { lone, oriented: !forgets });
    }

    pub fn lone(&mut self, state: StateId) -> Species {
        self.catch_up();
        self.known[state.0 as usize].lone
    }

    pub fn encode(&mut self, body: &Body) -> Species {
        if let [node] = &body.nodes[..] {
            return self.lone(node.state);
        }
        self.catch_up();
        let hash = if body.edges.is_empty() { self.pack_grid(body) } else { self.pack_graph(body) };
        self.chemistry.intern(hash, &self.best)
    }

    fn pack_graph(&mut self, body: &Body) -> u64 {
        let colours: Vec<Species> =
            body.nodes.iter().map(|node| self.known[node.state.0 as usize].lone).collect();
        let places = canonical_places(&colours, &body.neighbours());
        let mut states = colours.clone();
        places.iter().zip(colours).for_each(|(&place, state)| states[place as usize] = state);
        let mut edges: Vec<_> = body.edges.iter().map(|e| e.map(|n| places[n as usize])).collect();
        edges.iter_mut().for_each(|edge| edge.sort_unstable());
        edges.sort_unstable();
        self.best.clear();
        put(&mut self.best, states.len() as u64);
        let ends = edges.iter().flatten().map(|&end| u64::from(end));
        let ids = states.iter().map(|state| u64::from(state.id));
        ids.chain(ends.clone()).for_each(|number| put(&mut self.best, number));
        mix(states.iter().map(|state| state.hash).chain(ends).fold(0, absorb))
    }

    fn pack_grid(&mut self, body: &Body) -> u64 {
        // Few roots tie when they are taken from the rarest bucket of nodes that look alike.
        let mut crowds = [0u32; 64];
        self.keys.clear();
        for node in &body.nodes {
            let known = self.known[node.state.0 as usize];
            let degree = node.links.iter().filter(|&&link| link != NOBODY).count() as u64;
            let key = absorb(known.lone.hash, degree) >> 33 << 1 | u64::from(!known.oriented);
            crowds[(key >> 26) as usize] += 1;
            self.keys.push(key);
        }
        let mut least = u64::MAX;
        for key in &mut self.keys {
            *key |= (*key & 1) << 63 | u64::from(crowds[(*key >> 26) as usize]) << 32;
            least = least.min(*key);
        }
        let mut best: Option<u64> = None;
        for (root, node) in body.nodes.iter().enumerate() {
            if self.keys[root] != least {
                continue;
            }
            // A root whose orientation is forgotten has no frame of its own, so all are tried.
            let spatial = self.table.instance.protocol.model.is_spatial();
            for turn in Rotation::all(spatial).take(if least & 1 == 1 { 24 } else { 1 }) {
                let hash = self.walk(body, root, node.rotation.after(turn));
                if best.is_none_or(|best| (hash, &self.packed) < (best, &self.best)) {
                    best = Some(hash);
                    std::mem::swap(&mut self.best, &mut self.packed);
                }
            }
        }
        best.expect("some node has the least key")
    }

    /// Packs the body as seen from `root` in `frame`, and returns the hash of that.
    fn walk(&mut self, body: &Body, root: usize, frame: Rotation) -> u64 {
        let model = self.table.instance.protocol.model;
        let (directions, back) = (&frame.ports()[..model.ports().len()], frame.inverse());
        self.packed.clear();
        put(&mut self.packed, body.nodes.len() as u64);
        self.seen.clear();
        self.seen.resize(body.nodes.len(), false);
        self.seen[root] = true;
        self.order.clear();
        self.order.push(root as u32);
        let mut hash = 0;
        for at in 0..body.nodes.len() {
            let node = &body.nodes[self.order[at] as usize];
            let mut bonds = 0;
            for (bit, &direction) in directions.iter().enumerate() {
                let link = node.links[direction as usize];
                if link != NOBODY {
                    bonds |= 1 << bit;
                    if !std::mem::replace(&mut self.seen[link as usize], true) {
                        self.order.push(link);
                    }
                }
            }
            let known = self.known[node.state.0 as usize];
            let rotation = if known.oriented { back.after(node.rotation).index() } else { 0 };
            put(&mut self.packed, known.lone.id.into());
            match model.is_spatial() {
                true => self.packed.extend([bonds, rotation]),
                false => self.packed.push(bonds | rotation << 4),
            }
            hash = absorb(hash, known.lone.hash ^ u64::from(u16::from_le_bytes([bonds, rotation])));
        }
        mix(hash)
    }

    /// The state of the one-node species `id`.
    #[inline]
    fn state(&mut self, id: u32) -> Result<StateId> {
        if let Some(&state) = self.by_id.get(&id) {
            return Ok(state);
        }
        self.catch_up();
        self.chemistry.fetch(id, &mut self.packed);
        let state = self.table.intern(&take_value(&mut &self.packed[1..]))?;
        if state.0 as usize == self.known.len() {
            self.learn(Species { hash: self.table.state(state).hash, id });
        }
        Ok(state)
    }

    /// Lays a species out in `body`, and returns its hash.
    pub fn decode(&mut self, id: u32, body: &mut Body, occupancy: &mut Occupancy) -> Result<u64> {
        body.clear();
        let mut packed = std::mem::take(&mut self.best);
        match self.by_id.contains_key(&id) {
            true => packed.splice(.., [1]).for_each(drop),
            false => self.chemistry.fetch(id, &mut packed),
        }
        let mut rest = &packed[..];
        let hash = match take(&mut rest) as usize {
            1 => {
                let state = self.state(id)?;
                body.nodes.push(Node::upright(state, Cell::ORIGIN));
                self.table.state(state).hash
            }
            size if self.table.instance.protocol.model.is_grid() => {
                self.unpack_grid(size, rest, body, occupancy)?
            }
            size => self.unpack_graph(size, rest, body)?,
        };
        self.best = packed;
        Ok(hash)
    }

    fn unpack_graph(&mut self, size: usize, mut packed: &[u8], body: &mut Body) -> Result<u64> {
        let mut hash = 0;
        for _ in 0..size {
            let state = self.state(take(&mut packed) as u32)?;
            body.nodes.push(Node::upright(state, Cell::ORIGIN));
            hash = absorb(hash, self.table.state(state).hash);
        }
        while !packed.is_empty() {
            body.edges.push([take(&mut packed) as u32, take(&mut packed) as u32]);
        }
        Ok(mix(body.edges.iter().flatten().map(|&end| u64::from(end)).fold(hash, absorb)))
    }

    fn unpack_grid(
        &mut self,
        size: usize,
        mut packed: &[u8],
        body: &mut Body,
        occupancy: &mut Occupancy,
    ) -> Result<u64> {
        let spatial = self.table.instance.protocol.model.is_spatial();
        let nodes = &mut body.nodes;
        occupancy.reset(size);
        *occupancy.entry(nodes, Cell::ORIGIN) = 0;
        nodes.push(Node::upright(StateId(0), Cell::ORIGIN));
        let (mut hash, mut last) = (0, (NOBODY, StateId(0)));
        for at in 0..size {
            let id = take(&mut packed) as u32;
            if id != last.0 {
                last = (id, self.state(id)?);
            }
            let byte = take_byte(&mut packed);
            let (bonds, rotation) =
                if spatial { (byte, take_byte(&mut packed)) } else { (byte & 15, byte >> 4) };
            let word = u64::from(u16::from_le_bytes([bonds, rotation]));
            hash = absorb(hash, self.table.state(last.1).hash ^ word);
            (nodes[at].state, nodes[at].rotation) = (last.1, Rotation::from_index(rotation));
            for direction in Port::among(bonds) {
                if nodes[at].links[direction as usize] == NOBODY {
                    let cell = nodes[at].cell + direction.step();
                    let other = occupancy.entry(nodes, cell);
                    if *other == NOBODY {
                        *other = nodes.len() as u32;
                        nodes.push(Node::upright(StateId(0), cell));
                    }
                    nodes[at].links[direction as usize] = *other;
                    nodes[*other as usize].links[direction.opposite() as usize] = at as u32;
                }
            }
        }
        Ok(mix(hash))
    }
}
