//! The spread of a measure over the runs, as bars in the terminal.

use itertools::Itertools;

use super::numbers::whole;
use crate::report::text::{columns, grouped};

const MOST_BINS: f64 = 16.0;
const WIDTH: usize = 40;
const EIGHTHS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];

/// The readings are whole numbers. So is the width of a bin: 1, 2 or 5 times a power of ten.
pub fn histogram(readings: &[f64]) -> String {
    let Some((least, most)) = readings.iter().copied().minmax().into_option() else {
        return String::new();
    };
    let mut widths = (0..).flat_map(|power| [1.0, 2.0, 5.0].map(|lead| lead * 10f64.powi(power)));
    let width = widths.find(|width| (most / width).floor() - (least / width).floor() < MOST_BINS);
    let width = width.expect("the widths grow without end");
    let first = (least / width).floor();
    let bin = |reading: f64| ((reading / width).floor() - first) as usize;
    let mut counts = vec![0; bin(most) + 1];
    readings.iter().for_each(|&reading| counts[bin(reading)] += 1);
    let tallest = counts.iter().copied().fold(1, usize::max);
    let row = |(at, &count): (usize, &usize)| {
        let (from, eighths) = ((first + at as f64) * width, (8 * WIDTH * count).div_ceil(tallest));
        let to = (width > 1.0).then(|| format!("to {}", whole(from + width - 1.0)));
        let bar = "█".repeat(eighths / 8) + EIGHTHS[eighths % 8];
        let ends = [format!("  {}", whole(from))].into_iter().chain(to);
        ends.chain([grouped(count as u64), bar]).collect()
    };
    columns(&counts.iter().enumerate().map(row).collect_vec(), if width > 1.0 { 3 } else { 2 })
}
