//! Millions of short rows in one array.

use std::ops::Range;

/// Row ends are kept as their low 32 bits, with a list of the rows at which those wrap round.
#[derive(Clone, Debug)]
pub struct Jagged<T> {
    items: Vec<T>,
    /// Row i is from `bounds[i]` to `bounds[i + 1]`.
    bounds: Vec<u32>,
    wraps: Vec<usize>,
}

impl<T> Default for Jagged<T> {
    fn default() -> Jagged<T> {
        Jagged { items: Vec::new(), bounds: vec![0], wraps: Vec::new() }
    }
}

impl<T: Copy> Jagged<T> {
    #[inline]
    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    /// The items of all rows.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn bytes(&self) -> u64 {
        (size_of_val(&self.items[..]) + size_of_val(&self.bounds[..])) as u64
    }

    /// Where a row lies among all the items.
    #[inline]
    pub fn span(&self, row: usize) -> Range<usize> {
        let (start, end) = (self.bounds[row], self.bounds[row + 1]);
        let wraps =
            if self.wraps.is_empty() { 0 } else { self.wraps.partition_point(|&w| w <= row) };
        let first = ((wraps as u64) << 32 | u64::from(start)) as usize;
        first..first + end.wrapping_sub(start) as usize
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[T] {
        &self.items[self.span(row)]
    }

    /// Appends rows that lie end to end in `items`, each ending where `ends` says.
    pub fn extend(&mut self, items: &[T], ends: &[u32]) {
        let base = self.items.len() as u32;
        if let Some(wrapped) = ends.iter().position(|end| end.checked_add(base).is_none()) {
            self.wraps.push(self.bounds.len() + wrapped);
        }
        self.bounds.extend(ends.iter().map(|end| end.wrapping_add(base)));
        self.items.extend_from_slice(items);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn rows_are_found_beyond_four_thousand_million_items() {
        let (mut rows, items) = (super::Jagged::default(), [(); 3 << 30]);
        for _ in 0..3 {
            rows.extend(&items, &[1 << 30, 1 << 30, 3 << 30]);
        }
        let starts: Vec<_> = (0..9).map(|row| rows.span(row).start >> 30).collect();
        assert_eq!(starts, [0, 1, 1, 3, 4, 4, 6, 7, 7]);
        assert_eq!(rows.span(8), 7 << 30..9 << 30);
    }
}
