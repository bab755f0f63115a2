//! The power law that fits a measure best. It describes the sizes that were run, and proves nothing.

use itertools::Itertools;
use serde_json::{Value, json};
use statrs::statistics::Statistics;

use super::Point;
use super::series::{Curves, Series};
use crate::report::text::columns;

/// Any two points fit a power law.
const LEAST_POINTS: usize = 3;

/// `factor * x^exponent`, by least squares on the logarithms.
pub struct Fit {
    pub exponent: f64,
    factor: f64,
    /// The slope between the last two points. If it is far from the exponent, the curve bends.
    last_exponent: f64,
    points: usize,
}

impl Fit {
    /// Points that are not positive, or beyond what a double holds, are left out.
    pub fn of(series: &Series<'_>) -> Option<Fit> {
        let known = series.points.iter().filter_map(|&(x, point)| Some((x, point.value?)));
        let usable = known.filter(|&(x, y)| x > 0.0 && y.is_normal() && 0.0 < y && y < f64::MAX);
        let (xs, ys): (Vec<f64>, Vec<f64>) = usable.map(|(x, y)| (x.ln(), y.ln())).unzip();
        let points = Some(xs.len()).filter(|&points| points >= LEAST_POINTS)?;
        let exponent = xs.iter().covariance(ys.iter()) / xs.iter().variance();
        let factor = (ys.iter().mean() - exponent * xs.iter().mean()).exp();
        let last_exponent = (ys[points - 1] - ys[points - 2]) / (xs[points - 1] - xs[points - 2]);
        (exponent + last_exponent).is_finite().then_some(Fit {
            exponent,
            factor,
            last_exponent,
            points,
        })
    }

    /// Such as `n^2.00`.
    pub fn power(axis: &str, exponent: f64) -> String {
        // Adding zero turns -0 into 0.
        format!("{axis}^{:.2}", (exponent * 100.0).round() / 100.0 + 0.0)
    }
}

/// A paragraph that starts with an empty line, or nothing if no measure has a fit.
pub fn growth_text(points: &[Point<'_>]) -> String {
    let Curves { axis, series } = Curves::of(points);
    let row = |series: &Series<'_>| {
        let fit = Fit::of(series)?;
        let left_out = match series.points.len() {
            all if all > fit.points => format!("; only {} of {all} points can be used", fit.points),
            _ => String::new(),
        };
        let last = Fit::power(axis, fit.last_exponent);
        Some(vec![
            format!("  {} {}", series.measure, series.label()).trim_end().to_owned(),
            Fit::power(axis, fit.exponent),
            format!("({last} between the last two{left_out})"),
        ])
    };
    match series.iter().filter_map(row).collect_vec() {
        rows if rows.is_empty() => String::new(),
        rows => format!("\nGrowth, fitted on a log-log scale:\n{}", columns(&rows, 0)),
    }
}

/// An array with an entry for each fit.
pub fn growth_json(points: &[Point<'_>]) -> Value {
    let Curves { axis, series } = Curves::of(points);
    let entry = |series: &Series<'_>| {
        let Fit { exponent, factor, last_exponent, points } = Fit::of(series)?;
        Some(json!({
            "measure": series.measure,
            "params": series.params,
            "in": axis,
            "exponent": exponent,
            "factor": factor,
            "last_exponent": last_exponent,
            "points": points,
        }))
    };
    series.iter().filter_map(entry).collect()
}
