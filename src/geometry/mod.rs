//! Ports, rotations, shapes and canonical forms. Nothing here knows a protocol.

mod cell;
mod figure;
mod labelling;
mod polyomino;
mod port;
mod rotation;

pub use cell::Cell;
pub use figure::Figure;
pub use labelling::canonical_places;
pub use polyomino::{MAX_POLYOMINO, marked_polyomino, marked_polyominoes};
pub use port::Port;
pub use rotation::Rotation;
