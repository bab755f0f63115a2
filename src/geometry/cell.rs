//! Cells of the cubic grid.

use std::ops::{Add, Sub};

use serde::{Deserialize, Serialize};

/// A cell, or the offset between two, as `[x, y, z]`. The plane is `z = 0`.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct Cell(pub [i32; 3]);

impl Cell {
    pub const ORIGIN: Cell = Cell([0; 3]);

    pub const fn planar(x: i32, y: i32) -> Cell {
        Cell([x, y, 0])
    }

    /// The lowest and the highest corner of the box around `cells`.
    #[inline]
    pub fn bounds(cells: impl IntoIterator<Item = Cell>) -> (Cell, Cell) {
        let mut cells = cells.into_iter();
        let first = cells.next().unwrap_or_default();
        cells.fold((first, first), |(low, high), cell| {
            (low.zip(cell, i32::min), high.zip(cell, i32::max))
        })
    }

    #[inline]
    fn zip(self, other: Cell, f: impl Fn(i32, i32) -> i32) -> Cell {
        Cell([f(self.0[0], other.0[0]), f(self.0[1], other.0[1]), f(self.0[2], other.0[2])])
    }
}

impl Add for Cell {
    type Output = Cell;

    #[inline]
    fn add(self, other: Cell) -> Cell {
        self.zip(other, |a, b| a + b)
    }
}

impl Sub for Cell {
    type Output = Cell;

    #[inline]
    fn sub(self, other: Cell) -> Cell {
        self.zip(other, |a, b| a - b)
    }
}
