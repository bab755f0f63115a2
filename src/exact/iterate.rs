//! Gauss-Seidel iteration, and the certificate that bounds the error of any solution.
//!
//! That an iteration has slowed down proves nothing, so its result counts only once certified.
//! Write the system as `y A = inflow`; the inverse of A has no negative entry. Let `f[j]` be the
//! flux `y[j] * total[j]` of the solution at hand. If its residual is at most `d * f`, and some
//! *margins* z have `z A >= c * f` with c > 0, then its error is at most `z * d / c`.

use super::block::Block;
use super::number::{Meter, Number};
use super::wide::Wide;
use crate::budget::Limit;

/// One rounding.
const UNIT: f64 = f64::EPSILON / 2.0;
/// A certificate for a larger relative error than this is not worth having.
const WORST_ERROR: f64 = 1e-6;

pub struct Iteration<'b> {
    block: &'b Block<Wide>,
    /// For each state in turn, its predecessors with their rates over its own total.
    inward: Vec<(u32, Wide)>,
    /// Where each state's part of `inward` begins, and then its length.
    starts: Vec<usize>,
    /// The sojourns, once they have stopped moving. From then on the margins are being found.
    sojourns: Option<Vec<Wide>>,
    /// The right-hand side, over the totals.
    given: Vec<Wide>,
    values: Vec<Wide>,
    pub sweeps: u64,
    /// Whether it has ended without a certificate.
    pub has_failed: bool,
}

impl<'b> Iteration<'b> {
    pub fn bytes(block: &Block<Wide>) -> usize {
        block.edges() * size_of::<(u32, Wide)>() + block.rows.len() * (16 + 6 * size_of::<Wide>())
    }

    pub fn new(block: &'b Block<Wide>) -> Iteration<'b> {
        let size = block.rows.len();
        let totals: Vec<Wide> = (0..size).map(|state| block.total(state)).collect();
        let mut starts = vec![0; size + 1];
        block.rows.iter().flatten().for_each(|&(next, _)| starts[next as usize] += 1);
        (1..=size).for_each(|state| starts[state] += starts[state - 1]);
        let mut inward = vec![(0, Wide::default()); starts[size]];
        for (from, row) in (0..).zip(&block.rows) {
            for &(next, rate) in row {
                starts[next as usize] -= 1;
                inward[starts[next as usize]] = (from, rate.over(&totals[next as usize]));
            }
        }
        Iteration {
            block,
            inward,
            starts,
            sojourns: None,
            given: block.inflow.iter().zip(&totals).map(|(inflow, all)| inflow.over(all)).collect(),
            values: vec![Wide::default(); size],
            sweeps: 0,
            has_failed: false,
        }
    }

    /// Sweeps for about so many operations. Returns the sojourns and their roundings, if it is done.
    pub fn advance(
        &mut self,
        operations: u64,
        meter: &mut Meter<'_>,
    ) -> Result<Option<(Vec<Wide>, u64)>, Limit> {
        for _ in 0..operations.div_ceil(self.inward.len() as u64) {
            if self.has_failed {
                break;
            }
            meter.spend::<Wide>(self.inward.len())?;
            if self.sweep() {
                continue;
            }
            match self.sojourns.take() {
                None => {
                    self.given.clone_from(&self.values);
                    self.sojourns = Some(self.values.clone());
                }
                Some(sojourns) => match certify(self.block, &sojourns, &self.values) {
                    Some(roundings) => return Ok(Some((sojourns, roundings))),
                    None => self.has_failed = true,
                },
            }
        }
        Ok(None)
    }

    /// Updates every state, upwards and downwards by turns. Returns whether one moved enough to
    /// matter: a sojourn by more than its roundings, or a margin by an eighth of the sojourn.
    fn sweep(&mut self) -> bool {
        let (size, mut moved) = (self.values.len(), false);
        let part = Wide::new(if self.sojourns.is_some() { 0.125 } else { 4.0 * UNIT });
        self.sweeps += 1;
        for step in 0..size {
            let state = if self.sweeps % 2 == 1 { step } else { size - 1 - step };
            let mut value = self.given[state];
            for (source, weight) in &self.inward[self.starts[state]..self.starts[state + 1]] {
                value.add(&self.values[*source as usize].times(weight));
            }
            let mut old = std::mem::replace(&mut self.values[state], value);
            if !moved {
                old.add(&self.sojourns.as_ref().map_or(value, |all| all[state]).times(&part));
                moved = value > old;
            }
        }
        moved
    }
}

/// The most roundings between `sojourns` and the truth, if `margins` prove a useful bound.
pub fn certify(block: &Block<Wide>, sojourns: &[Wide], margins: &[Wide]) -> Option<u64> {
    let mut arriving: Vec<_> = block.inflow.iter().map(|&y| (y, Wide::default(), 0u32)).collect();
    for (from, row) in block.rows.iter().enumerate() {
        for (next, rate) in row {
            let (flux, margin, terms) = &mut arriving[*next as usize];
            flux.add(&sojourns[from].times(rate));
            margin.add(&margins[from].times(rate));
            *terms += 1;
        }
    }
    let (mut residual, mut slack, mut widest) = (0f64, 1f64, 0f64);
    for (state, (flux_in, margin_in, terms)) in arriving.into_iter().enumerate() {
        let flux = sojourns[state].times(&block.total(state));
        if flux.is_zero() {
            return None;
        }
        let [balance, brought] = [flux_in, margin_in].map(|sum| sum.over(&flux).to_f64());
        let width = margins[state].over(&sojourns[state]).to_f64();
        // The roundings in those three quotients, and some to spare for the lines below.
        let roundings = u64::from(terms) + block.rows[state].len() as u64 + 2 * block.roundings + 8;
        let doubt = roundings as f64 * UNIT / (1.0 - roundings as f64 * UNIT);
        if !(balance + brought + width).is_finite() {
            return None;
        }
        residual = residual.max((balance - 1.0).abs() + doubt * balance);
        slack = slack.min(width - brought - doubt * (width + brought));
        widest = widest.max(width);
    }
    let error = widest * residual / slack;
    // The hundredth covers the roundings of this line and the one before.
    (slack > 0.0 && error < WORST_ERROR).then(|| (1.01 * error / UNIT).ceil() as u64)
}
