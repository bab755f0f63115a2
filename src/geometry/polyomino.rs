//! A numbering of the polyominoes with one marked cell, for families of starts.
//!
//! Turned copies count as different, since the nodes of a start are all upright and a protocol can
//! tell which way the shape lies. The order is by size, then by cells, then by the marked cell.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use super::{Cell, Port};

/// The most cells for which polyominoes are numbered.
pub const MAX_POLYOMINO: usize = 10;

/// How many marked polyominoes have at most `cells` cells.
pub fn marked_polyominoes(cells: usize) -> Option<usize> {
    (cells <= MAX_POLYOMINO).then(|| (1..=cells).map(|size| size * of_size(size).len()).sum())
}

/// The cells of the marked polyomino with this number, and the marked one's place among them.
pub fn marked_polyomino(mut number: usize) -> Option<(&'static [Cell], usize)> {
    for size in 1..=MAX_POLYOMINO {
        let shapes = of_size(size);
        if let Some(shape) = shapes.get(number / size) {
            return Some((shape, number % size));
        }
        number -= size * shapes.len();
    }
    None
}

fn of_size(size: usize) -> &'static [Vec<Cell>] {
    static SHAPES: [OnceLock<Vec<Vec<Cell>>>; MAX_POLYOMINO] =
        [const { OnceLock::new() }; MAX_POLYOMINO];
    SHAPES[size - 1].get_or_init(|| match size {
        1 => vec![vec![Cell::ORIGIN]],
        _ => Vec::from_iter(BTreeSet::from_iter(of_size(size - 1).iter().flat_map(|s| grown(s)))),
    })
}

fn grown(shape: &[Cell]) -> impl Iterator<Item = Vec<Cell>> {
    let around = shape.iter().flat_map(|&cell| Port::ALL[..4].iter().map(move |p| cell + p.step()));
    around.filter(|cell| !shape.contains(cell)).map(|extra| {
        let cells = shape.iter().copied().chain([extra]);
        let (corner, _) = Cell::bounds(cells.clone());
        Vec::from_iter(BTreeSet::from_iter(cells.map(|cell| cell - corner)))
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_counts_are_those_of_fixed_polyominoes() {
        let counts: Vec<_> = (1..=6).map(|size| super::of_size(size).len()).collect();
        assert_eq!(counts, [1, 2, 6, 19, 63, 216]);
        assert_eq!(super::marked_polyominoes(3), Some(1 + 4 + 18));
        assert_eq!(super::marked_polyomino(22).map(|(s, marked)| (s.len(), marked)), Some((3, 2)));
    }
}
