//! A set that can be drawn from uniformly.

use std::hash::Hash;
use std::ops::Deref;

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;

/// The order of the items depends only on the order in which they came and went.
#[derive(Default)]
pub struct Bag<T> {
    items: Vec<T>,
    places: HashMap<T, u32>,
}

impl<T: Copy + Eq + Hash> Bag<T> {
    /// Puts the item in or takes it out.
    #[inline]
    pub fn set(&mut self, item: T, present: bool) {
        if present {
            if let Entry::Vacant(place) = self.places.entry(item) {
                place.insert(self.items.len() as u32);
                self.items.push(item);
            }
        } else if let Some(place) = self.places.remove(&item) {
            self.items.swap_remove(place as usize);
            if let Some(&moved) = self.items.get(place as usize) {
                self.places.insert(moved, place);
            }
        }
    }
}

impl<T> Deref for Bag<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items
    }
}
