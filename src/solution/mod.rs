//! The one semantics: components, their interactions and their weights, for all four models.
//!
//! The system is treated as chemistry. Each component, up to renaming and rotation, is interned
//! once as a *species*, and a configuration is a multiset of species, packed as a *key*. What a
//! species or a pair of them can turn into is worked out once and kept as a list of *reactions*.
//!
//! Threads share a [`Chemistry`], and each has a [`Reactor`] with its own caches. The number that a
//! species gets depends on which thread meets it first, so nothing is ever ordered by that number.
//! Species, reactions and successors are ordered by hashes of their contents instead, which makes
//! every result the same for any number of threads. No hash is ever taken for an identity.

mod body;
#[cfg(feature = "prove")]
mod bonding;
mod bytes;
mod chemistry;
mod codec;
mod independent;
mod key;
mod moves;
mod named;
mod packed;
mod portrait;
mod reactions;
mod reactor;
mod species;
mod stepper;
mod successor;
mod table;
mod view;

pub use chemistry::{Chemistry, Coverage, Options};
pub use named::{Named, Pick};
pub use packed::Mixture;
pub use reactor::{Rate, Reactor};
pub use stepper::Stepper;
pub use table::{Effect, Meeting, Roles, State, StateId, Table};
