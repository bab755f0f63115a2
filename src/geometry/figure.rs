//! Recognising the shape of one connected part of the output.

use hashbrown::HashMap;

use super::{Cell, Port, Rotation};

/// A connected graph of nodes, with as much of its structure as any shape asks about.
#[derive(Clone, Copy, Debug)]
pub struct Figure<'a> {
    pub nodes: usize,
    pub bonds: usize,
    /// The most bonds at one node. Only networks need to fill it in.
    pub max_degree: usize,
    /// Where each node lies on a grid. Empty in a network.
    pub cells: &'a [Cell],
}

impl Figure<'_> {
    /// The sides, shorter first, if this is a flat rectangle with every bond present.
    pub fn rectangle(&self) -> Option<(usize, usize)> {
        let (low, high) = Cell::bounds(self.cells.iter().copied());
        let mut sides = (high - low).0.map(|extent| extent as usize + 1);
        sides.sort_unstable();
        let [depth, short, long] = sides;
        let full = depth == 1
            && self.cells.len() == short * long
            && self.bonds == short * (long - 1) + long * (short - 1);
        full.then_some((short, long))
    }

    pub fn is_line(&self) -> bool {
        if self.cells.is_empty() {
            self.bonds + 1 == self.nodes && self.max_degree <= 2
        } else {
            matches!(self.rectangle(), Some((1, _)))
        }
    }

    pub fn is_ring(&self) -> bool {
        self.bonds == self.nodes && self.max_degree == 2
    }

    pub fn is_star(&self) -> bool {
        self.bonds + 1 == self.nodes && self.max_degree == self.bonds
    }

    /// Whether some rotation lays this figure on `picture`, with every bond between neighbours
    /// present and `agrees(node, cell of the picture)` throughout.
    pub fn covers(
        &self,
        picture: &[Cell],
        spatial: bool,
        mut agrees: impl FnMut(usize, usize) -> bool,
    ) -> bool {
        if self.cells.len() != picture.len() {
            return false;
        }
        let places: HashMap<Cell, usize> = picture.iter().copied().zip(0..).collect();
        let neighbours = |&cell: &Cell| {
            let ahead = [Port::R, Port::U, Port::F].into_iter();
            ahead.filter(|port| places.contains_key(&(cell + port.step()))).count()
        };
        if self.bonds != picture.iter().map(neighbours).sum::<usize>() {
            return false;
        }
        let (corner, _) = Cell::bounds(picture.iter().copied());
        Rotation::all(spatial).any(|rotation| {
            let turned = self.cells.iter().map(|&cell| rotation.cell(cell));
            let shift = corner - Cell::bounds(turned.clone()).0;
            turned.enumerate().all(|(node, cell)| {
                places.get(&(cell + shift)).is_some_and(|&place| agrees(node, place))
            })
        })
    }
}
