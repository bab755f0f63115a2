//! One thread's cache of species, laid out for working on.

use std::ops::Range;

use fixedbitset::FixedBitSet;
use hashbrown::HashMap;

use super::chemistry::{Coverage, Species};
use super::codec::Codec;
use super::moves::Surface;
use crate::error::Result;

pub struct Laid {
    pub species: Species,
    pub surface: Surface,
    /// The reactions of one body by itself, once they are worked out.
    pub alone: Option<Range<u32>>,
}

/// A species has a *slot* here from when it is first needed until the cache is cleared.
///
/// Where each species is met once, the cache is fastest if it stays near the processor. So it starts
/// small, and doubles whenever much of it was filled with species that it had held before.
#[derive(Default)]
pub struct SpeciesCache {
    /// Those beyond the slots in use are kept for their buffers.
    laid: Vec<Laid>,
    slots: HashMap<u32, u32>,
    /// How many nodes the species in use have together.
    nodes: usize,
    /// How many of those belong to species that were laid out before the last clearing too.
    repeated: usize,
    ever: FixedBitSet,
    doublings: u32,
}

const LEAST_NODES: usize = 1 << 11;
const MOST_DOUBLINGS: u32 = 9;

impl SpeciesCache {
    #[inline]
    pub fn get(&self, slot: u32) -> &Laid {
        &self.laid[slot as usize]
    }

    pub fn get_mut(&mut self, slot: u32) -> &mut Laid {
        &mut self.laid[slot as usize]
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.nodes > LEAST_NODES << self.doublings
    }

    pub fn clear(&mut self) {
        if self.is_full() && 4 * self.repeated > self.nodes {
            self.doublings = MOST_DOUBLINGS.min(self.doublings + 1);
        }
        // Buffers grow to the largest body ever put in them, so they are dropped before they
        // outweigh the bodies.
        let held: usize = self.laid.iter().map(|laid| laid.surface.body.nodes.capacity()).sum();
        if held > 8 * self.nodes {
            self.laid.clear();
        }
        self.slots.clear();
        (self.nodes, self.repeated) = (0, 0);
    }

    #[inline]
    pub fn slot(&mut self, id: u32, codec: &mut Codec<'_>, met: &mut Coverage) -> Result<u32> {
        match self.slots.get(&id) {
            Some(&slot) => Ok(slot),
            None => self.lay_out(id, codec, met),
        }
    }

    #[inline(never)]
    fn lay_out(&mut self, id: u32, codec: &mut Codec<'_>, met: &mut Coverage) -> Result<u32> {
        let slot = self.slots.len();
        if slot == self.laid.len() {
            let species = Species { hash: 0, id };
            self.laid.push(Laid { species, surface: Surface::default(), alone: None });
        }
        let Laid { species, surface, alone } = &mut self.laid[slot];
        let hash = codec.decode(id, &mut surface.body, &mut surface.occupancy)?;
        surface.survey(&codec.table);
        *species = Species { hash, id };
        *alone = surface.inner.is_empty().then_some(0..0);
        for alike in surface.body.nodes.chunk_by(|a, b| a.state == b.state) {
            let value = &codec.table.state(alike[0].state).value;
            met.variants.insert(value.variant().expect("a state is a variant") as usize);
            if codec.chemistry.options.records {
                met.states.insert(value.clone());
            }
        }
        self.nodes += surface.body.nodes.len();
        if self.ever.len() <= id as usize {
            self.ever.grow(2 * id as usize + 1);
        }
        self.repeated += surface.body.nodes.len() * usize::from(self.ever.put(id as usize));
        self.slots.insert(id, slot as u32);
        Ok(slot as u32)
    }
}
