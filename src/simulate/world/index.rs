//! Things in classes, and a uniform draw among the pairs of things whose classes are linked.
//!
//! Only classes with members are kept. A change costs as much as its class has links, and a new
//! class as much as there are classes, however many things there are.

use std::cmp::Ordering;
use std::hash::Hash;

use hashbrown::HashMap;

use crate::simulate::random::Random;

/// The number of a class, which another class may get once this one is empty.
pub type Slot = usize;

pub struct Class<K> {
    pub key: K,
    pub count: u64,
    /// The linked classes, which may include this one.
    pub partners: Vec<Slot>,
    /// The members of those classes.
    reach: u64,
    linked_to_itself: bool,
}

pub struct Index<K> {
    classes: Vec<Class<K>>,
    live: Vec<Slot>,
    vacant: Vec<Slot>,
    slots: HashMap<K, Slot>,
    pairs: u128,
}

impl<K> Class<K> {
    /// How many things each member can pair with.
    #[inline]
    fn choices(&self) -> u128 {
        (self.reach - u64::from(self.linked_to_itself)).into()
    }
}

impl<K: Copy + Eq + Hash> Index<K> {
    pub fn new() -> Index<K> {
        let (classes, live, vacant) = Default::default();
        Index { classes, live, vacant, slots: HashMap::new(), pairs: 0 }
    }

    /// The ordered pairs of two different things in linked classes.
    pub fn pairs(&self) -> u128 {
        self.pairs
    }

    pub fn live(&self) -> &[Slot] {
        &self.live
    }

    #[inline]
    pub fn class(&self, slot: Slot) -> &Class<K> {
        &self.classes[slot]
    }

    #[inline]
    pub fn slot(&self, key: K) -> Option<Slot> {
        self.slots.get(&key).copied()
    }

    /// Adds members. `linked` must be symmetric, and is asked only if the class is new.
    #[inline]
    pub fn add(&mut self, key: K, more: u64, linked: impl FnMut(K, K) -> bool) -> Slot {
        let slot = self.slot(key).unwrap_or_else(|| self.open(key, linked));
        self.resize(slot, self.classes[slot].count + more);
        slot
    }

    #[inline]
    pub fn remove(&mut self, slot: Slot, fewer: u64) {
        let left = self.classes[slot].count - fewer;
        self.resize(slot, left);
        if left == 0 {
            self.close(slot);
        }
    }

    #[inline]
    fn resize(&mut self, slot: Slot, count: u64) {
        let Class { count: old, reach, linked_to_itself, .. } = self.classes[slot];
        let others = u128::from(reach - if linked_to_itself { old } else { 0 });
        let pairs_with = |count: u64| {
            let own = if linked_to_itself { count.saturating_sub(1) } else { 0 };
            u128::from(count) * (2 * others + u128::from(own))
        };
        self.pairs = self.pairs - pairs_with(old) + pairs_with(count);
        self.classes[slot].count = count;
        for at in 0..self.classes[slot].partners.len() {
            let partner = self.classes[slot].partners[at];
            let reach = &mut self.classes[partner].reach;
            *reach = *reach - old + count;
        }
    }

    fn open(&mut self, key: K, mut linked: impl FnMut(K, K) -> bool) -> Slot {
        let slot = self.vacant.pop().unwrap_or_else(|| {
            let partners = Vec::new();
            self.classes.push(Class { key, count: 0, partners, reach: 0, linked_to_itself: false });
            self.classes.len() - 1
        });
        let (mut partners, mut reach) = (std::mem::take(&mut self.classes[slot].partners), 0);
        for &other in &self.live {
            let class = &mut self.classes[other];
            if linked(key, class.key) {
                class.partners.push(slot);
                partners.push(other);
                reach += class.count;
            }
        }
        let linked_to_itself = linked(key, key);
        partners.extend(linked_to_itself.then_some(slot));
        self.classes[slot] = Class { key, count: 0, partners, reach, linked_to_itself };
        self.live.push(slot);
        self.slots.insert(key, slot);
        slot
    }

    fn close(&mut self, slot: Slot) {
        let strike = |slots: &mut Vec<Slot>| {
            if let Some(at) = slots.iter().rposition(|&other| other == slot) {
                slots.swap_remove(at);
            }
        };
        while let Some(partner) = self.classes[slot].partners.pop() {
            strike(&mut self.classes[partner].partners);
        }
        strike(&mut self.live);
        self.slots.remove(&self.classes[slot].key);
        self.vacant.push(slot);
    }

    /// The classes of a uniformly random one of the [`Index::pairs`].
    #[inline]
    pub fn draw(&self, random: &mut Random) -> [Slot; 2] {
        let weight = |class: &Class<K>| u128::from(class.count) * class.choices();
        let firsts = self.live.iter().map(|&slot| (slot, weight(&self.classes[slot])));
        let first = random.weighted(self.pairs, firsts);
        let class = &self.classes[first];
        if let [only] = class.partners[..] {
            return [first, only];
        }
        let members = |slot: Slot| u128::from(self.classes[slot].count - u64::from(slot == first));
        let seconds = class.partners.iter().map(|&slot| (slot, members(slot)));
        [first, random.weighted(class.choices(), seconds)]
    }

    /// Puts the classes in an order that does not depend on how they came about.
    pub fn sort_by(&mut self, order: impl Fn(K, K) -> Ordering) {
        let sort = |slots: &mut Vec<Slot>, classes: &[Class<K>]| {
            slots.sort_unstable_by(|&a, &b| order(classes[a].key, classes[b].key));
        };
        sort(&mut self.live, &self.classes);
        for &slot in &self.live {
            let mut partners = std::mem::take(&mut self.classes[slot].partners);
            sort(&mut partners, &self.classes);
            self.classes[slot].partners = partners;
        }
    }

    /// Gives the classes new keys, one for one, and changes nothing else.
    pub fn rekey(&mut self, mut new: impl FnMut(K) -> K) {
        self.slots.clear();
        for &slot in &self.live {
            let key = &mut self.classes[slot].key;
            *key = new(*key);
            self.slots.insert(*key, slot);
        }
    }
}
