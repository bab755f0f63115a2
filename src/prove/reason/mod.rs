//! The proof rules. `docs/proof-rules.md` argues that each is sound.
//!
//! Searching and proving are kept apart. Whatever a search finds, be it an invariant, a ranking or a
//! set of layers, counts only once Z3 has refuted the [`Obligation`](super::Obligation) for it.

mod bonds;
mod cuts;
mod endgame;
mod goals;
mod grow;
mod layers;
mod linear;
mod ranking;
mod reach;
mod setting;

pub use bonds::{bond_table, links_are_inductive, possible_events};
pub use goals::Prover;
pub use grow::grow;
