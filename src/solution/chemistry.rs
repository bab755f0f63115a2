//! What the threads of one exploration share: the numbering of species.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard};

use fixedbitset::FixedBitSet;
use hashbrown::HashTable;

use crate::geometry::Port;
use crate::ir::{Instance, Model, Value};

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Forget the orientation of a node once no rule can depend on it.
    pub reduce: bool,
    /// Ineffective interactions will be counted. With keyed bonds, whether one is permitted
    /// depends on orientations that no rule depends on, so then none is forgotten.
    pub counts_steps: bool,
    /// Fill in [`Coverage::states`] and [`Coverage::interactions`].
    pub records: bool,
}

/// What was met in the configurations that were expanded.
#[derive(Clone, Debug, Default)]
pub struct Coverage {
    /// The rules that had an effect.
    pub rules: FixedBitSet,
    pub variants: FixedBitSet,
    pub states: BTreeSet<Value>,
    /// The states, ports and bond of each interaction with an effect.
    pub interactions: BTreeSet<([Value; 2], [Port; 2], bool)>,
}

/// A species: its number in this run, and a hash of it that is the same in every run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Species {
    pub hash: u64,
    pub id: u32,
}

pub struct Chemistry<'a> {
    pub instance: &'a Instance,
    pub(super) options: Options,
    shards: Vec<Shard>,
    bytes: AtomicU64,
    full: AtomicBool,
}

/// Each lock has its own cache line.
#[derive(Default)]
#[repr(align(128))]
struct Shard(Mutex<Packed>);

/// Species in packed form. An id is an index here, followed by the shard's number.
#[derive(Default)]
struct Packed {
    bytes: Vec<u8>,
    ends: Vec<u32>,
    /// Half of the hash, so that growing the table reads nothing else, and the index.
    index: HashTable<(u32, u32)>,
}

const SHARD_BITS: u32 = 6;

impl Coverage {
    pub fn merge(&mut self, mut other: Coverage) {
        self.rules.union_with(&other.rules);
        self.variants.union_with(&other.variants);
        self.states.append(&mut other.states);
        self.interactions.append(&mut other.interactions);
    }
}

impl Packed {
    fn get(&self, index: u32) -> &[u8] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.bytes[start as usize..self.ends[index as usize] as usize]
    }

    fn size(&self) -> usize {
        self.bytes.capacity() + 4 * self.ends.capacity() + self.index.allocation_size()
    }
}

impl<'a> Chemistry<'a> {
    pub fn new(instance: &'a Instance, mut options: Options) -> Chemistry<'a> {
        let model = instance.protocol.model;
        options.reduce &=
            model.is_grid() && !(options.counts_steps && model == Model::Grid3d { keyed: true });
        Chemistry {
            instance,
            options,
            shards: (0..1 << SHARD_BITS).map(|_| Shard::default()).collect(),
            bytes: AtomicU64::new(0),
            full: AtomicBool::new(false),
        }
    }

    /// The memory that the species take.
    pub fn bytes(&self) -> u64 {
        self.bytes.load(Relaxed)
    }

    /// Whether a species could not be numbered. Nothing worked out since then may be used.
    pub fn is_full(&self) -> bool {
        self.full.load(Relaxed)
    }

    fn shard(&self, number: u32) -> MutexGuard<'_, Packed> {
        let shard = &self.shards[(number & ((1 << SHARD_BITS) - 1)) as usize];
        shard.0.lock().expect("no thread panics while it holds a shard")
    }

    pub(super) fn intern(&self, hash: u64, packed: &[u8]) -> Species {
        let (number, half) = (hash as u32 & ((1 << SHARD_BITS) - 1), (hash >> 32) as u32);
        let spread = |half: u32| u64::from(half) << 32 | u64::from(half);
        let species = |index: u32| Species { hash, id: index << SHARD_BITS | number };
        let shard = &mut *self.shard(number);
        let same = |&(other, index): &(u32, u32)| other == half && shard.get(index) == packed;
        if let Some(&(_, index)) = shard.index.find(spread(half), same) {
            return species(index);
        }
        let (index, before) = (shard.ends.len() as u32, shard.size());
        let end = u32::try_from(shard.bytes.len() + packed.len());
        let Some(end) = end.ok().filter(|_| index < u32::MAX >> SHARD_BITS) else {
            self.full.store(true, Relaxed);
            return species(0);
        };
        shard.bytes.extend_from_slice(packed);
        shard.ends.push(end);
        shard.index.insert_unique(spread(half), (half, index), |&(half, _)| spread(half));
        if shard.size() != before {
            self.bytes.fetch_add((shard.size() - before) as u64, Relaxed);
        }
        species(index)
    }

    /// Replaces `packed` with the packed form of a species.
    pub(super) fn fetch(&self, id: u32, packed: &mut Vec<u8>) {
        packed.clear();
        packed.extend_from_slice(self.shard(id).get(id >> SHARD_BITS));
    }
}
