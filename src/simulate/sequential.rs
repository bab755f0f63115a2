//! Testing a claim while the runs come in, and stopping as soon as they suffice.
//!
//! For a probability, the evidence that it is above a bound b is a mean of likelihood ratios
//! against b. If it is not above b, that is a supermartingale, and by Ville's inequality the chance
//! that it ever reaches 1 / error is at most the error. So looking again and again costs nothing.

use std::cmp::Ordering;

use dashu::rational::RBig;

use super::estimate::{Estimate, Sample};
use crate::error::Result;
use crate::ir::{Binary, Claim, Instance, MeasureKind};

/// What the runs say of a claim. Either decision is wrong with at most the error rate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Evidence {
    Supported,
    Refuted,
    Inconclusive,
    /// No outcome of so few runs could have supported it.
    TooSmall,
}

#[derive(Clone, Debug)]
pub struct Tested {
    pub evidence: Evidence,
    pub bound: f64,
    /// The runs after which it was decided.
    pub decided_after: Option<u64>,
    /// The fewest runs that could support it, if any number that can be counted could.
    pub runs_needed: Option<u64>,
    pub estimate: Estimate,
}

pub struct Test {
    comparison: Binary,
    bound: RBig,
    /// The bound, and one minus the bound, each to full precision.
    chances: [f64; 2],
    /// For each of the two sides of the bound.
    error: f64,
    /// On which side of the bound the measure was found to be, and after how many runs.
    decision: Option<(Ordering, u64)>,
    next_look: u64,
}

/// A mean is not tested on fewer numbers, since its test rests on the central limit theorem.
const FEWEST_FOR_MEAN: u64 = 100;

impl Test {
    pub fn new(instance: &Instance, claim: &Claim, error_rate: f64) -> Result<Test> {
        let (bound, comparison) = (instance.bound(claim)?, claim.comparison);
        let chances = [bound.to_f64().value(), (RBig::ONE - &bound).to_f64().value()];
        let error = error_rate / if comparison == Binary::Eq { 2.0 } else { 1.0 };
        Ok(Test { comparison, bound, chances, error, decision: None, next_look: 0 })
    }

    pub fn is_decided(&self) -> bool {
        self.decision.is_some()
    }

    /// Looks at the runs so far if they have grown by a hundredth, or if they are the `last`.
    pub fn look(&mut self, sample: &Sample<'_>, last: bool) {
        let runs = sample.runs();
        self.decision.take_if(|(side, _)| is_overturned(*side, sample));
        if self.decision.is_none() && (last || runs >= self.next_look) {
            self.next_look = runs + runs / 100;
            let side = match sample.kind {
                MeasureKind::Probability(_) => {
                    self.side_of_chance(sample.reached, sample.never, runs)
                }
                _ => self.side_of_mean(sample),
            };
            self.decision = side.map(|side| (side, runs));
        }
    }

    /// A run that is neither a hit nor a miss counts against either side.
    fn side_of_chance(&self, hits: u64, misses: u64, runs: u64) -> Option<Ordering> {
        let [bound, rest] = self.chances;
        let [at_zero, at_one] = [RBig::ZERO, RBig::ONE].map(|end| self.bound.cmp(&end));
        let above = at_zero.is_lt()
            || (at_zero.is_eq() && matches!(self.comparison, Binary::Ge | Binary::Lt));
        let below = at_one.is_gt()
            || (at_one.is_eq() && matches!(self.comparison, Binary::Le | Binary::Gt));
        let exceeds = |hits, chances| evidence(hits, runs, chances) * self.error >= 1.0;
        match () {
            () if above || (!below && exceeds(hits, [bound, rest])) => Some(Ordering::Greater),
            () if below || exceeds(misses, [rest, bound]) => Some(Ordering::Less),
            () => None,
        }
    }

    /// The asymptotic confidence sequence of Waudby-Smith et al. (arXiv 2103.06476).
    fn side_of_mean(&self, sample: &Sample<'_>) -> Option<Ordering> {
        let (moments, is_steps) =
            (&sample.moments, matches!(sample.kind, MeasureKind::Steps { .. }));
        if is_steps && sample.never > 0 {
            return Some(Ordering::Greater);
        }
        if moments.count < FEWEST_FOR_MEAN || (sample.undecided > 0 && !is_steps) {
            return None;
        }
        // This makes the sequence tightest after a few hundred runs.
        let time = moments.count as f64 / 25.0;
        let width = (2.0 * (1.0 + 1.0 / time) * ((time + 1.0).sqrt() / self.error).ln()).sqrt();
        let (gap, radius) = (moments.mean - self.chances[0], width * moments.standard_error());
        // Numbers that are all alike say nothing of how far off a rare one may be, except that a
        // number of steps cannot be below 0.
        let above = radius > 0.0 || (is_steps && moments.mean * 0.9 > self.chances[0]);
        match () {
            () if gap > radius && above => Some(Ordering::Greater),
            () if -gap > radius && radius > 0.0 && sample.undecided == 0 => Some(Ordering::Less),
            () => None,
        }
    }

    /// The side of the bound on which the claim is true.
    fn claimed(&self) -> Ordering {
        match self.comparison {
            Binary::Lt | Binary::Le => Ordering::Less,
            Binary::Gt | Binary::Ge => Ordering::Greater,
            _ => Ordering::Equal,
        }
    }

    /// The fewest runs that could support the claim, if all went its way.
    pub fn runs_needed(&self, kind: &MeasureKind) -> Option<u64> {
        if !matches!(kind, MeasureKind::Probability(_)) {
            return self.claimed().is_ne().then_some(FEWEST_FOR_MEAN);
        }
        let suffice = |runs: u64| {
            let hits = if self.claimed().is_gt() { runs } else { 0 };
            self.side_of_chance(hits, runs - hits, runs) == Some(self.claimed())
        };
        let (mut few, mut enough) = (0, Some(1 << 50).filter(|&runs| suffice(runs))?);
        while enough - few > 1 {
            let middle = u64::midpoint(few, enough);
            *(if suffice(middle) { &mut enough } else { &mut few }) = middle;
        }
        Some(enough)
    }

    pub fn result(&self, sample: &Sample<'_>) -> Tested {
        let runs_needed = self.runs_needed(sample.kind);
        let is_chance =
            matches!(sample.kind, MeasureKind::Probability(_)) && self.claimed().is_ne();
        let evidence = match self.decision {
            Some((side, _)) if side == self.claimed() => Evidence::Supported,
            Some(_) => Evidence::Refuted,
            None if is_chance && runs_needed.is_none_or(|needed| needed > sample.runs()) => {
                Evidence::TooSmall
            }
            None => Evidence::Inconclusive,
        };
        let decided_after = self.decision.map(|(_, runs)| runs);
        let (bound, estimate) = (self.chances[0], sample.estimate());
        Tested { evidence, bound, decided_after, runs_needed, estimate }
    }
}

/// Whether later runs have voided a decision on a mean. One run can move a mean by any amount: if it
/// never gets there the steps are infinite, and if it is undecided they, or its value, may be anything.
fn is_overturned(side: Ordering, sample: &Sample<'_>) -> bool {
    match sample.kind {
        MeasureKind::Probability(_) => false,
        MeasureKind::Steps { .. } => side.is_lt() && sample.never + sample.undecided > 0,
        MeasureKind::Value { .. } => sample.undecided > 0,
    }
}

/// How much likelier so many hits are under a chance above `bound` than under `bound` itself.
/// The chances tried are 1, and those whose odds are e^8, e^4, ..., e^(1/256) times as high.
fn evidence(hits: u64, runs: u64, [bound, rest]: [f64; 2]) -> f64 {
    if hits == 0 || bound == 0.0 {
        return if hits == 0 { 0.0 } else { f64::INFINITY };
    }
    let (misses, runs) = ((runs - hits) as f64, runs as f64);
    let ratio = |tilt: f64| (-misses * tilt - runs * (rest * (-tilt).exp_m1()).ln_1p()).exp();
    let tilted: f64 = (-8..=3).map(|power| ratio(2f64.powi(power))).sum();
    let certain = if misses == 0.0 { (-runs * (-rest).ln_1p()).exp() } else { 0.0 };
    // The last ratio is not used where `rest` has lost the digits of a tiny bound.
    (tilted + if rest < 1.0 { certain } else { 0.0 }) / 13.0
}
