//! One strongly connected component as a linear system, and the choice of how to solve it.
//!
//! The sojourns y balance the flow at each state j: `y[j] * total[j] = inflow[j] + Σ y[i] * rate[i][j]`,
//! where `total[j]` is the sum of all rates out of j. Some rate leaves the component.

use dashu::rational::RBig;

use super::eliminate::Elimination;
use super::iterate::{Iteration, certify};
use super::number::{Meter, Number, Rounded};
use super::wide::Wide;
use crate::budget::Limit;

#[derive(Default)]
pub struct Block<N> {
    /// For each state, the rate to each other state that it leads to.
    pub rows: Vec<Vec<(u32, N)>>,
    /// For each state, the rate out of the component.
    pub exits: Vec<N>,
    pub inflow: Vec<N>,
    /// No rate has more roundings than this.
    pub roundings: u64,
}

pub trait Solver: Number {
    /// The sojourns, and the most roundings in one of them if the inflow has none.
    fn sojourns(block: &Block<Self>, meter: Meter<'_>) -> Result<(Vec<Self>, u64), Limit>;
}

/// How many operations each method gets before the other has its turn.
const TURN: u64 = 1 << 24;
/// Below this many roundings, a tighter bound would not show in any digit that is printed.
const FEW_ROUNDINGS: u64 = 1 << 12;
/// Once elimination has run out of memory, iteration gets this many sweeps.
const MOST_SWEEPS: u64 = 1 << 20;

impl<N: Number> Block<N> {
    /// An edge names the place of its successor in the component, if that is in it.
    pub fn add_state(
        &mut self,
        inflow: N,
        edges: impl Iterator<Item = (Option<usize>, Rounded<N>)>,
        meter: &mut Meter<'_>,
    ) -> Result<(), Limit> {
        let mut edges: Vec<_> = edges.collect();
        edges.sort_by_key(|&(next, _)| next);
        let (mut row, mut exit) = (Vec::with_capacity(edges.len()), N::default());
        for alike in edges.chunk_by(|a, b| a.0 == b.0) {
            let mut rate = Rounded::default();
            alike.iter().for_each(|(_, part)| rate.add(part));
            self.roundings = self.roundings.max(rate.roundings);
            match alike[0].0 {
                Some(next) => row.push((next as u32, rate.value)),
                None => exit = rate.value,
            }
        }
        meter.reserve(size_of_val(&row) + size_of_val(&row[..]) + 2 * size_of::<N>())?;
        self.rows.push(row);
        self.exits.push(exit);
        self.inflow.push(inflow);
        meter.spend::<N>(edges.len())
    }

    pub fn edges(&self) -> usize {
        self.rows.iter().map(Vec::len).sum()
    }

    /// The sum of the rates out of a state. It adds one rounding for each entry of the row.
    pub fn total(&self, state: usize) -> N {
        let mut total = self.exits[state].clone();
        self.rows[state].iter().for_each(|(_, rate)| total.add(rate));
        total
    }
}

impl Solver for RBig {
    fn sojourns(block: &Block<RBig>, meter: Meter<'_>) -> Result<(Vec<RBig>, u64), Limit> {
        let mut elimination = Elimination::new(block, meter)?;
        elimination.advance(u64::MAX)?;
        Ok((elimination.solve(block.inflow.clone())?, 0))
    }
}

impl Solver for Wide {
    /// Elimination does not mind how long the chain stays in the component, but may fill the
    /// matrix in. Iteration fills nothing in, but takes as many sweeps as the chain takes steps.
    /// Neither cost is known ahead, so they take turns until one is done.
    fn sojourns(block: &Block<Wide>, mut meter: Meter<'_>) -> Result<(Vec<Wide>, u64), Limit> {
        meter.reserve(Iteration::bytes(block))?;
        let (mut elimination, mut iteration) = (Elimination::new(block, meter.clone()), None);
        loop {
            match elimination.as_mut().map_err(|limit| *limit).and_then(|e| e.advance(TURN)) {
                Ok(true) => return eliminated(block, elimination?),
                Ok(false) => {}
                Err(Limit::MaxMemory) => elimination = Err(Limit::MaxMemory),
                Err(limit) => return Err(limit),
            }
            let iteration = iteration.get_or_insert_with(|| Iteration::new(block));
            if let Some(solved) = iteration.advance(TURN, &mut meter)? {
                return Ok(solved);
            } else if elimination.is_err()
                && (iteration.has_failed || iteration.sweeps > MOST_SWEEPS)
            {
                return Err(Limit::MaxMemory);
            }
        }
    }
}

/// The count of roundings in an elimination grows with the fill, so a certificate often beats it.
fn eliminated(
    block: &Block<Wide>,
    mut elimination: Elimination<'_, Wide>,
) -> Result<(Vec<Wide>, u64), Limit> {
    let (sojourns, mut roundings) =
        (elimination.solve(block.inflow.clone())?, elimination.roundings);
    if roundings > FEW_ROUNDINGS {
        let flux = sojourns.iter().enumerate().map(|(state, y)| y.times(&block.total(state)));
        let margins = elimination.solve(flux.collect())?;
        roundings = roundings.min(certify(block, &sojourns, &margins).unwrap_or(u64::MAX));
    }
    Ok((sojourns, roundings))
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::budget::Budget;
    use crate::exact::Enclosure;
    use crate::solution::Rate;

    /// A ring with chords, whose rates spread over `bits` binary orders of magnitude.
    fn random<N: Number>(seed: u64, bits: u32, meter: &mut Meter<'_>) -> Block<N> {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed);
        let (size, mut block) = (rng.random_range(2..16), Block::default());
        for state in 0..size {
            let chord = Some(rng.random_range(0..size)).filter(|&next| next != state);
            let exit = (state == 0).then_some(None);
            let ends = [Some((state + 1) % size), chord].into_iter().chain(exit);
            let edges = ends.map(|next| {
                let ways = 1 << rng.random_range(0..bits);
                (next, Rounded::of(Rate { ways, numer: 1, denom: rng.random_range(1..8) }))
            });
            block.add_state(N::whole(state as u32 % 2), edges, meter).unwrap();
        }
        block
    }

    fn encloses((sojourns, roundings): (Vec<Wide>, u64), truth: &[RBig]) -> bool {
        sojourns.into_iter().zip(truth).all(|(value, truth)| {
            let found = Enclosure::of(&Rounded { value, roundings }).unwrap();
            found.low <= *truth && *truth <= found.high
        })
    }

    #[test]
    fn both_methods_enclose_the_fractions() {
        let budget = Budget::default();
        let meter = &mut Meter::new(&budget, 0);
        for (seed, bits) in itertools::iproduct!(0..60, [3, 120]) {
            let (truth, _) = RBig::sojourns(&random(seed, bits, meter), meter.clone()).unwrap();
            let block = random::<Wide>(seed, bits, meter);
            let eliminated = Wide::sojourns(&block, meter.clone()).unwrap();
            assert!(eliminated.1 < 10_000 && encloses(eliminated, &truth), "seed {seed}");
            if bits == 3 {
                let iterated = Iteration::new(&block).advance(1 << 30, meter).unwrap().unwrap();
                assert!(iterated.1 < 1 << 22 && encloses(iterated, &truth), "seed {seed}");
            }
        }
    }

    #[test]
    fn a_certificate_owns_up_to_a_wrong_solution() {
        let budget = Budget::default();
        let meter = &mut Meter::new(&budget, 0);
        for seed in 0..60 {
            let (truth, _) = RBig::sojourns(&random(seed, 3, meter), meter.clone()).unwrap();
            let mut block = random::<Wide>(seed, 3, meter);
            let (mut sojourns, _) = Wide::sojourns(&block, meter.clone()).unwrap();
            let flux = (0..sojourns.len()).map(|j| sojourns[j].times(&block.total(j))).collect();
            let inflow = std::mem::replace(&mut block.inflow, flux);
            let (margins, _) = Wide::sojourns(&block, meter.clone()).unwrap();
            block.inflow = inflow;
            assert_eq!(certify(&block, &sojourns, &vec![Wide::default(); truth.len()]), None);
            // An error in all the sojourns alike leaves the smallest residual.
            sojourns.iter_mut().for_each(|y| *y = y.times(&Wide::new(1.0 + 1e-11)));
            let roundings = certify(&block, &sojourns, &margins).unwrap();
            assert!(encloses((sojourns, roundings), &truth), "seed {seed}");
        }
    }
}
