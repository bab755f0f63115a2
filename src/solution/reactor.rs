//! One thread's means of going from a configuration to its successors.

use std::ops::Range;

use fixedbitset::FixedBitSet;
use hashbrown::HashMap;

use super::Roles;
use super::body::{Body, NOBODY, Node};
use super::chemistry::{Chemistry, Coverage, Species};
use super::codec::Codec;
use super::key::Layout;
use super::reactions::{Bench, Reaction};
use super::species::SpeciesCache;
use super::successor::Edit;
use crate::error::Result;
use crate::ir::{Fault, Group, Start};

/// Holds one configuration at a time. It is also the [`View`](crate::ir::View) of that one.
pub struct Reactor<'a> {
    pub(super) codec: Codec<'a>,
    pub(super) cache: SpeciesCache,
    pub(super) bench: Bench,
    pub(super) reactions: Vec<Reaction>,
    /// The reactions of two species, by their slots.
    pairs: HashMap<[u32; 2], Range<u32>>,
    /// The numbers of permitted interactions, by slots; within one body the second is `NOBODY`.
    permitted: HashMap<[u32; 2], u64>,
    pub(super) layout: Layout,
    pub coverage: Coverage,
    // The configuration at hand.
    pub(super) key: Vec<u8>,
    pub(super) hash: u64,
    pub(super) entries: Vec<Entry>,
    pub(super) transitions: Vec<Transition>,
    /// Whether those are all its transitions.
    pub(super) is_whole: bool,
}

/// A species of the configuration at hand.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub species: Species,
    pub count: u64,
    pub slot: u32,
    /// Where its part of the key ends.
    pub end: u32,
    roles: Roles,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Transition {
    /// The entries of the reactants. Within one body the second is `NOBODY`.
    pub entries: [u32; 2],
    pub reaction: u32,
    pub edit: Edit,
}

/// How many permitted interactions lead along a transition, each weighted by the chance that it
/// does: `ways * numer / denom`. Over [`Reactor::permitted`], it is the chance of the step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rate {
    pub ways: u128,
    pub numer: u64,
    pub denom: u64,
}

// The caches are cleared beyond these sizes: a breadth-first search seldom comes back after long.
const MOST_REACTIONS: usize = 1 << 18;
const MOST_TABLE_ENTRIES: usize = 1 << 17;

impl<'a> Reactor<'a> {
    pub fn new(chemistry: &'a Chemistry<'a>) -> Reactor<'a> {
        let protocol = &chemistry.instance.protocol;
        Reactor {
            codec: Codec::new(chemistry),
            cache: SpeciesCache::default(),
            bench: Bench::default(),
            reactions: Vec::new(),
            pairs: HashMap::new(),
            permitted: HashMap::new(),
            layout: Layout::for_size(chemistry.instance.n),
            coverage: Coverage {
                rules: FixedBitSet::with_capacity(protocol.rules.len()),
                variants: FixedBitSet::with_capacity(protocol.variants.len()),
                ..Coverage::default()
            },
            key: Vec::new(),
            hash: 0,
            entries: Vec::new(),
            transitions: Vec::new(),
            is_whole: true,
        }
    }

    /// One body of a group, its nodes named from 0, and how many there are.
    pub(super) fn body_of(&mut self, group: &Group) -> Result<(Body, u64)> {
        let table = &mut self.codec.table;
        let (nodes, copies) = match group {
            Group::Lone(state, count) => (&[(Default::default(), state.clone())][..], *count),
            Group::Bonded(nodes) => (&nodes[..], 1),
        };
        let nodes = (0..).zip(nodes).map(|(name, (cell, state))| {
            Ok(Node { name, ..Node::upright(table.intern(state)?, *cell) })
        });
        let nodes = nodes.collect::<Result<_>>()?;
        Ok((Body::drawn(nodes, table.instance.protocol.model.is_grid()), copies))
    }

    /// Appends the key of an initial configuration, and returns its hash.
    pub fn write_start(&mut self, start: &Start, key: &mut Vec<u8>) -> Result<u64> {
        let mut counts = std::collections::BTreeMap::new();
        for group in &start.groups {
            let (body, copies) = self.body_of(group)?;
            *counts.entry(self.codec.encode(&body)).or_insert(0) += copies;
        }
        counts.iter().for_each(|(&species, &count)| self.layout.put(key, species, count));
        let hashes = counts.iter().map(|(species, &count)| species.hash.wrapping_mul(count));
        Ok(hashes.fold(0, u64::wrapping_add))
    }

    /// Takes up a configuration and finds its transitions.
    #[inline]
    pub fn load(&mut self, key: &[u8]) -> Result<(), Fault> {
        if self.codec.table.entries() > MOST_TABLE_ENTRIES {
            self.codec.clear();
            self.forget_species();
        }
        self.load_keeping_states(key)
    }

    fn forget_species(&mut self) {
        self.cache.clear();
        self.reactions.clear();
        self.pairs.clear();
        self.permitted.clear();
        self.key.clear();
    }

    pub(super) fn load_keeping_states(&mut self, key: &[u8]) -> Result<(), Fault> {
        let cached = self.reactions.len() + self.pairs.len() + self.permitted.len();
        if self.cache.is_full() || cached > MOST_REACTIONS {
            self.forget_species();
        }
        let found = match self.recount(key) {
            Some(true) => return Ok(()),
            Some(false) => self.find_transitions(),
            None => self.find_entries(key).and_then(|()| self.find_transitions()),
        };
        // What is left of a configuration with a fault must not be taken over by the next one.
        found.inspect_err(|_| self.key.clear())
    }

    /// Takes up `key` if it has the species of the configuration at hand, as most do in a large
    /// population, and says whether it has the same transitions too.
    #[inline]
    fn recount(&mut self, key: &[u8]) -> Option<bool> {
        if key.len() != self.key.len() {
            return None;
        }
        let (mut rest, mut hash, mut alike) = (key, 0u64, self.is_whole);
        for entry in &mut self.entries {
            let (id, count) = self.layout.take(&mut rest);
            if id != entry.species.id {
                return None;
            }
            alike &= (count == 1) == (entry.count == 1);
            entry.count = count;
            hash = hash.wrapping_add(entry.species.hash.wrapping_mul(count));
        }
        self.hash = hash;
        self.key.copy_from_slice(key);
        Some(alike)
    }

    fn find_entries(&mut self, key: &[u8]) -> Result<(), Fault> {
        self.key.clear();
        self.key.extend_from_slice(key);
        self.entries.clear();
        self.hash = 0;
        let mut rest = key;
        while !rest.is_empty() {
            let (id, count) = self.layout.take(&mut rest);
            let slot = self.cache.slot(id, &mut self.codec, &mut self.coverage);
            let slot = slot.map_err(Fault::Error)?;
            let (laid, end) = (self.cache.get(slot), (key.len() - rest.len()) as u32);
            let (species, roles) = (laid.species, laid.surface.roles);
            self.hash = self.hash.wrapping_add(species.hash.wrapping_mul(count));
            self.entries.push(Entry { species, count, slot, end, roles });
        }
        Ok(())
    }

    #[inline]
    fn find_transitions(&mut self) -> Result<(), Fault> {
        self.transitions.clear();
        self.is_whole = true;
        for i in 0..self.entries.len() {
            let Entry { slot, count, roles, .. } = self.entries[i];
            let alone = match self.cache.get(slot).alone.clone() {
                Some(alone) => alone,
                None => self.react([slot, NOBODY])?,
            };
            self.add_transitions([i as u32, NOBODY], alone);
            for j in i + usize::from(count == 1)..self.entries.len() {
                if roles.may_meet(self.entries[j].roles) {
                    let slots = [slot, self.entries[j].slot];
                    let together = match self.pairs.get(&slots) {
                        Some(together) => together.clone(),
                        None => self.react(slots)?,
                    };
                    self.add_transitions([i as u32, j as u32], together);
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn add_transitions(&mut self, entries: [u32; 2], reactions: Range<u32>) {
        for reaction in reactions {
            let edit =
                Edit::new(&self.entries, entries, &self.reactions[reaction as usize].products);
            self.transitions.push(Transition { entries, reaction, edit });
        }
    }

    #[inline(never)]
    fn react(&mut self, slots: [u32; 2]) -> Result<Range<u32>, Fault> {
        let surface = |slot| &self.cache.get(slot).surface;
        let surfaces = (surface(slots[0]), (slots[1] != NOBODY).then(|| surface(slots[1])));
        let (met, reactions) = (&mut self.coverage, &mut self.reactions);
        let found = self.bench.reactions(&mut self.codec, surfaces, met, reactions)?;
        match slots {
            [slot, NOBODY] => self.cache.get_mut(slot).alone = Some(found.clone()),
            _ => drop(self.pairs.insert(slots, found.clone())),
        }
        Ok(found)
    }

    /// The number of transitions. Each is effective, though it may lead back to the same key.
    #[inline]
    pub fn transitions(&self) -> usize {
        self.transitions.len()
    }

    pub fn changes_output(&self, transition: usize) -> bool {
        self.reactions[self.transitions[transition].reaction as usize].changes_output
    }

    /// How many bodies, or unordered pairs of bodies, two entries stand for.
    fn ways(&self, [i, j]: [u32; 2]) -> u128 {
        let count = |at: u32| u128::from(self.entries[at as usize].count);
        match j {
            NOBODY => count(i),
            _ if i == j => count(i) * (count(i) - 1) / 2,
            _ => count(i) * count(j),
        }
    }

    pub fn rate(&self, transition: usize) -> Result<Rate> {
        let Transition { entries, reaction, .. } = self.transitions[transition];
        let (numer, denom) = self.reactions[reaction as usize].exact_share()?.into_raw();
        Ok(Rate { ways: self.ways(entries), numer, denom })
    }

    /// The number of permitted interactions, effective or not. It needs `Options::counts_steps`.
    pub fn permitted(&mut self) -> Result<u128> {
        let instance = self.codec.table.instance;
        let (model, n) = (instance.protocol.model, u128::from(instance.n));
        debug_assert!(self.codec.chemistry.options.counts_steps);
        if !model.is_grid() {
            return Ok(n * (n - 1) / if model.is_ordered() { 1 } else { 2 });
        }
        let (mut total, last) = (Some(0u128), self.entries.len() as u32);
        for entries in (0..last).flat_map(|i| (i..last).chain([NOBODY]).map(move |j| [i, j])) {
            let ways = self.ways(entries);
            let slots = entries.map(|at| self.entries.get(at as usize).map_or(NOBODY, |e| e.slot));
            let surface = |slot| &self.cache.get(slot).surface;
            if ways > 0 {
                let each = *self.permitted.entry(slots).or_insert_with(|| match slots {
                    [slot, NOBODY] => surface(slot).permitted_within(model),
                    [host, guest] => surface(host).permitted_with(surface(guest), model),
                });
                total = total.and_then(|total| total.checked_add(ways.checked_mul(each.into())?));
            }
        }
        let why = "overflow: there are too many interactions to count in 128 bits";
        total.ok_or_else(|| instance.error(instance.protocol.init.span, why))
    }
}
