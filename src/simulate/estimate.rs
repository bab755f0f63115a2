//! From the readings of one measure to its estimate and its 95% interval.

use statrs::distribution::{Beta, ContinuousCDF, StudentsT};

use super::outcome::Reading;
use crate::ir::MeasureKind;

/// The chance that the truth lies beyond one given end of an interval.
const TAIL: f64 = 0.025;
/// The readings that are kept for a histogram.
const MOST_KEPT: usize = 100_000;

#[derive(Clone, Debug)]
pub struct Estimate {
    /// `None` if no run gave a value to take the mean of.
    pub value: Option<f64>,
    pub low: f64,
    pub high: f64,
    pub runs: u64,
    /// The runs in which the formula came true, and those that ended too early to tell.
    pub reached: u64,
    pub undecided: u64,
    /// The first steps or values that were read.
    pub readings: Vec<f64>,
}

pub struct Sample<'a> {
    pub kind: &'a MeasureKind,
    pub reached: u64,
    pub never: u64,
    pub undecided: u64,
    /// Of the values, or of the steps, where an undecided run has those that it got to.
    pub moments: Moments,
    kept: Vec<f64>,
}

/// Welford's running mean and sum of squared deviations.
#[derive(Default)]
pub struct Moments {
    pub count: u64,
    pub mean: f64,
    squares: f64,
}

impl Moments {
    fn add(&mut self, number: f64) {
        self.count += 1;
        let deviation = number - self.mean;
        self.mean += deviation / self.count as f64;
        self.squares += deviation * (number - self.mean);
    }

    /// Of the mean, from two numbers or more.
    pub fn standard_error(&self) -> f64 {
        (self.squares / (self.count as f64 - 1.0) / self.count as f64).sqrt()
    }

    fn radius(&self) -> f64 {
        if self.count < 2 {
            return f64::INFINITY;
        }
        // More degrees of freedom than this change the quantile by less than 0.002%.
        let student = StudentsT::new(0.0, 1.0, (self.count - 1).min(100_000) as f64);
        student.expect("there is a degree of freedom").inverse_cdf(1.0 - TAIL)
            * self.standard_error()
    }
}

impl<'a> Sample<'a> {
    pub fn new(kind: &'a MeasureKind) -> Sample<'a> {
        let (moments, kept) = Default::default();
        Sample { kind, reached: 0, never: 0, undecided: 0, moments, kept }
    }

    pub fn runs(&self) -> u64 {
        self.reached + self.never + self.undecided
    }

    pub fn add(&mut self, reading: Reading) {
        match reading {
            Reading::Never => self.never += 1,
            Reading::Reached(number) => {
                self.reached += 1;
                self.moments.add(number);
                if self.kept.len() < MOST_KEPT && !matches!(self.kind, MeasureKind::Probability(_))
                {
                    self.kept.push(number);
                }
            }
            Reading::Undecided(steps) => {
                self.undecided += 1;
                if let MeasureKind::Steps { .. } = self.kind {
                    self.moments.add(steps);
                }
            }
        }
    }

    /// An undecided run moves each end of the interval as far as its worst outcome would.
    pub fn estimate(&self) -> Estimate {
        let (runs, mean) = (self.runs(), self.moments.mean);
        let radius = self.moments.radius();
        let open = if self.undecided > 0 { f64::INFINITY } else { radius };
        let (value, low, high) = match self.kind {
            MeasureKind::Probability(_) => {
                let value = (runs > 0).then(|| self.reached as f64 / runs as f64);
                (value, least_chance(self.reached, runs), 1.0 - least_chance(self.never, runs))
            }
            MeasureKind::Steps { .. } if self.never > 0 => {
                (Some(f64::INFINITY), f64::INFINITY, f64::INFINITY)
            }
            MeasureKind::Steps { .. } => {
                ((runs > 0).then_some(mean), (mean - radius).max(0.0), mean + open)
            }
            MeasureKind::Value { .. } => {
                ((self.reached > 0).then_some(mean), mean - open, mean + open)
            }
        };
        let (reached, undecided, readings) = (self.reached, self.undecided, self.kept.clone());
        Estimate { value, low, high, runs, reached, undecided, readings }
    }
}

/// The lower end of the Clopper-Pearson interval.
fn least_chance(hits: u64, runs: u64) -> f64 {
    let Ok(beta) = Beta::new(hits as f64, (runs - hits + 1) as f64) else {
        return 0.0;
    };
    // Halving is safe at any size, and keeps the end on the safe side.
    let (mut low, mut high) = (0.0, hits as f64 / runs as f64);
    for _ in 0..60 {
        let middle = (low + high) / 2.0;
        *(if beta.cdf(middle) < TAIL { &mut low } else { &mut high }) = middle;
    }
    low
}
