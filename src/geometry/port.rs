//! The six ports of a node, which double as the six directions of the grid.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Cell;

/// A port of a node or, once a [`Rotation`](super::Rotation) is applied, a direction in space.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Port {
    /// +y
    U,
    /// +x
    R,
    /// -y
    D,
    /// -x
    L,
    /// +z
    F,
    /// -z
    B,
}

impl Port {
    /// The four ports of the plane, clockwise, and then the two that leave it.
    pub const ALL: [Port; 6] = [Port::U, Port::R, Port::D, Port::L, Port::F, Port::B];

    pub const fn opposite(self) -> Port {
        [Port::D, Port::L, Port::U, Port::R, Port::B, Port::F][self as usize]
    }

    /// A quarter turn about z, which leaves `f` and `b` where they are.
    pub const fn clockwise(self) -> Port {
        [Port::R, Port::D, Port::L, Port::U, Port::F, Port::B][self as usize]
    }

    /// The unit vector in this direction.
    pub const fn step(self) -> Cell {
        const STEPS: [[i32; 3]; 6] =
            [[0, 1, 0], [1, 0, 0], [0, -1, 0], [-1, 0, 0], [0, 0, 1], [0, 0, -1]];
        Cell(STEPS[self as usize])
    }

    /// This port's place in a set of ports kept as a byte.
    pub const fn bit(self) -> u8 {
        1 << self as u8
    }

    /// The ports of such a set, in order.
    #[inline]
    pub fn among(mut set: u8) -> impl Iterator<Item = Port> {
        std::iter::from_fn(move || {
            let port = *Port::ALL.get(set.trailing_zeros() as usize)?;
            set &= set - 1;
            Some(port)
        })
    }

    pub const fn name(self) -> &'static str {
        ["u", "r", "d", "l", "f", "b"][self as usize]
    }

    pub fn named(name: &str) -> Option<Port> {
        Port::ALL.into_iter().find(|port| port.name() == name)
    }
}

impl fmt::Display for Port {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
