//! A measure over many sizes and parameters: as CSV, as a fitted power law, and as a plot.

mod csv;
mod growth;
mod plot;
mod scale;
mod series;

pub use csv::csv;
pub use growth::{growth_json, growth_text};
pub use plot::svg;

use crate::ir::Instance;

/// One measure in one instance.
#[derive(Clone, Debug)]
pub struct Point<'a> {
    pub instance: &'a Instance,
    pub measure: &'a str,
    /// `None` if it is not known. It may be infinite.
    pub value: Option<f64>,
    /// The ends of its interval. One that is not known is NaN.
    pub low: f64,
    pub high: f64,
    /// Further columns of the CSV, by name.
    pub more: Vec<(&'static str, String)>,
}
