//! The distributions that a run draws from. Each draw takes constant time at any size.

use std::sync::LazyLock;

use rand::{RngExt, SeedableRng};
use rand_distr::Binomial;
use rand_xoshiro::Xoshiro256PlusPlus;
use sha2::{Digest, Sha256};

/// The random numbers of one run.
pub struct Random(Xoshiro256PlusPlus);

/// The source of all runs of one instance. A run's numbers depend on nothing but the seed, the
/// instance and the run's number, so neither threads nor shards nor the rest of a sweep matter.
#[derive(Clone, Copy)]
pub struct Streams(u64);

impl Streams {
    pub fn new(seed: u64, instance: &str) -> Streams {
        let digest = Sha256::new().chain_update(seed.to_le_bytes()).chain_update(instance);
        Streams(u64::from_le_bytes(*digest.finalize().first_chunk().expect("it has 32 bytes")))
    }

    pub fn of_run(self, run: u64) -> Random {
        Random::seeded(self.0 ^ run)
    }
}

impl Random {
    pub fn seeded(seed: u64) -> Random {
        Random(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub fn seed(&mut self) -> u64 {
        self.0.random()
    }

    #[inline]
    pub fn below(&mut self, bound: u128) -> u128 {
        match u64::try_from(bound) {
            Ok(bound) => self.0.random_range(0..bound).into(),
            Err(_) => self.0.random_range(0..bound),
        }
    }

    #[inline]
    pub fn index(&mut self, len: usize) -> usize {
        self.0.random_range(0..len as u64) as usize
    }

    /// Two different indices.
    #[inline]
    pub fn two_indices(&mut self, len: usize) -> [usize; 2] {
        let (first, second) = (self.index(len), self.index(len - 1));
        [first, second + usize::from(second >= first)]
    }

    /// One of the items, with a chance proportional to its weight. `total` is their sum.
    #[inline]
    pub fn weighted<T>(&mut self, total: u128, items: impl IntoIterator<Item = (T, u128)>) -> T {
        let mut left = self.below(total);
        for (item, weight) in items {
            match left.checked_sub(weight) {
                Some(rest) => left = rest,
                None => return item,
            }
        }
        unreachable!("the weights add up to the total")
    }

    /// Uniform above 0 and up to 1.
    #[inline]
    pub fn unit(&mut self) -> f64 {
        1.0 - self.0.random::<f64>()
    }

    /// How many picks among `total` things miss before one hits any of `hits` of them.
    #[inline]
    pub fn misses(&mut self, hits: u128, total: u128) -> u128 {
        if hits == total {
            return 0;
        }
        whole(self.unit().ln() / ln_1p(-real(hits) / real(total)))
    }

    /// A uniformly random way to write `total` as an ordered sum of `parts` counts.
    pub fn sharing(&mut self, total: u64, parts: usize) -> Vec<u64> {
        let places = total + parts.saturating_sub(1) as u64;
        let mut bars = std::collections::BTreeSet::new();
        while bars.len() + 1 < parts {
            bars.insert(self.0.random_range(0..places));
        }
        let mut from = 0;
        let ends = bars.into_iter().chain([places]).take(parts);
        ends.map(|end| end - std::mem::replace(&mut from, end + 1)).collect()
    }

    /// How many of `trials` succeed, each with a chance of `weight` in `total`.
    #[inline]
    pub fn binomial(&mut self, trials: u64, weight: u64, total: u64) -> u64 {
        if weight == total {
            return trials;
        }
        self.0.sample(Binomial::new(trials, weight as f64 / total as f64).expect("it is a chance"))
    }

    /// How many random pairs of `n` nodes come before the first that shares a node with another.
    pub fn disjoint_pairs(&mut self, n: u64) -> u64 {
        let (unit, all) = (self.unit(), n as f64);
        if n < 4096 {
            let mut chance = 1.0;
            let apart = (0..n / 2).take_while(|pairs| {
                let free = (n - 2 * pairs) as f64;
                chance *= free * (free - 1.0) / (all * (all - 1.0));
                chance >= unit
            });
            return apart.count() as u64;
        }
        // The logarithm of the chance that so many pairs are disjoint, by Stirling's series.
        let (wanted, per_pair) = (unit.ln(), ln_1p(-1.0 / all));
        let ln_chance = |pairs: u64| {
            let (taken, free) = (2.0 * pairs as f64, (n - 2 * pairs) as f64);
            let series = taken + taken / (12.0 * all * free) + pairs as f64 * per_pair;
            -(free + 0.5) * ln_1p(-taken / all) - series
        };
        let mut pairs = ((-all * wanted / 2.0).sqrt() as u64).max(1);
        while ln_chance(pairs + 1) >= wanted {
            pairs += 1;
        }
        while pairs > 1 && ln_chance(pairs) < wanted {
            pairs -= 1;
        }
        pairs
    }

    /// How many of `marked` things among `total` are in a sample of `drawn`, without replacement.
    ///
    /// `rand_distr` is not used: for a mean below 10 it takes time linear in `total`.
    pub fn hypergeometric(&mut self, total: u64, marked: u64, drawn: u64) -> u64 {
        if marked == 0 || drawn == 0 {
            return 0;
        }
        if marked > total - marked {
            return drawn - self.hypergeometric(total, total - marked, drawn);
        }
        if drawn > total - drawn {
            return marked - self.hypergeometric(total, marked, total - drawn);
        }
        // The distribution is symmetric in the two.
        let (few, many) = (marked.min(drawn), marked.max(drawn));
        if few > 12 {
            return self.ratio_of_uniforms(total, few, many);
        }
        (0..few)
            .fold(0, |hits, i| hits + u64::from(self.0.random_range(0..total - i) < many - hits))
    }

    /// Stadlober's ratio-of-uniforms method (1990), for `few <= many <= total / 2`.
    fn ratio_of_uniforms(&mut self, total: u64, few: u64, many: u64) -> u64 {
        /// 2 sqrt(2 / e), and 3 - 2 sqrt(3 / e).
        const HAT: [f64; 2] = [1.715_527_769_921_413_5, 0.898_916_162_058_898_8];
        let (all, share) = (total as f64, many as f64 / total as f64);
        let mean = few as f64 * share;
        let variance = mean * (1.0 - share) * (all - few as f64) / (all - 1.0);
        let width = HAT[0] * (variance + 0.5).sqrt() + HAT[1];
        let mode = match (few + 1).checked_mul(many + 1) {
            Some(product) => product / (total + 2),
            None => (u128::from(few + 1) * u128::from(many + 1) / u128::from(total + 2)) as u64,
        };
        let cells = |hits: u64| [hits, few - hits, many - hits, total - few - many + hits];
        loop {
            let u = self.unit();
            let x = mean + 0.5 + width * (self.unit() - 0.5) / u;
            if x < 0.0 || x >= (few + 1) as f64 {
                continue;
            }
            let hits = (x as u64).min(few);
            let ratios = cells(mode).into_iter().zip(cells(hits));
            let log_density: f64 = ratios.map(|(a, b)| ln_factorial_ratio(a, b)).sum();
            // u - 1/u <= 2 ln u <= u (4 - u) - 3, which mostly saves the logarithm.
            if u * (4.0 - u) - 3.0 <= log_density
                || (u * (u - log_density) < 1.0 && 2.0 * u.ln() <= log_density)
            {
                return hits;
            }
        }
    }
}

/// Conversions of 128-bit numbers are slow library calls, and seldom needed.
#[inline]
pub fn real(number: u128) -> f64 {
    #[cold]
    #[inline(never)]
    fn wide(number: u128) -> f64 {
        number as f64
    }
    i64::try_from(number).map_or_else(|_| wide(number), |number| number as f64)
}

#[inline]
fn whole(number: f64) -> u128 {
    if number < 1e18 { u128::from(number as u64) } else { number as u128 }
}

/// ln(1 + x). Most arguments here are so small that six terms of the series give every digit.
#[inline]
fn ln_1p(x: f64) -> f64 {
    match x.abs() < 2e-3 {
        true => x + x * x * (-0.5 + x * (1.0 / 3.0 + x * (-0.25 + x * (0.2 - x * (1.0 / 6.0))))),
        false => x.ln_1p(),
    }
}

/// ln(a! / b!), without the cancellation that two huge logarithms would suffer.
#[inline]
fn ln_factorial_ratio(a: u64, b: u64) -> f64 {
    const LISTED: usize = 4096;
    static LOGS: LazyLock<Vec<f64>> = LazyLock::new(|| {
        (0..LISTED as u64).map(statrs::function::factorial::ln_factorial).collect()
    });
    let logs = &**LOGS;
    match (logs.get(a as usize), logs.get(b as usize)) {
        (Some(a), Some(b)) => a - b,
        (Some(a), None) => a - statrs::function::factorial::ln_factorial(b),
        (None, Some(b)) => statrs::function::factorial::ln_factorial(a) - b,
        // Stirling's series, whose next term is below 1e-13 here.
        (None, None) => {
            let (gap, a, b) = (a.wrapping_sub(b) as i64 as f64, a as f64, b as f64);
            (b + 0.5) * ln_1p(gap / b) + gap * (a.ln() - 1.0) - gap / (12.0 * a * b)
        }
    }
}

#[cfg(test)]
mod tests {
    use statrs::distribution::{ChiSquared, ContinuousCDF};

    use super::*;

    /// The series must pick the very number that the product of the chances picks.
    #[test]
    fn the_length_of_a_batch_inverts_its_distribution() {
        for (n, seed) in itertools::iproduct!([2, 9, 4095, 4096, 100_003, 1 << 30], 0..300) {
            let (unit, pairs) =
                (Random::seeded(seed).unit(), Random::seeded(seed).disjoint_pairs(n));
            let apart = |free: f64| free * (free - 1.0) / (n as f64 * (n - 1) as f64);
            let chance: f64 = (0..pairs).map(|before| apart((n - 2 * before) as f64)).product();
            assert!(chance >= unit && chance * apart((n - 2 * pairs) as f64) < unit, "{n}, {seed}");
        }
    }

    #[test]
    fn hypergeometric_draws_follow_the_exact_distribution_at_every_size() {
        const DRAWS: usize = 100_000;
        let mut random = Streams::new(1, "").of_run(0);
        for (total, marked, drawn) in [
            (10, 4, 7),
            (60, 45, 26),
            (1000, 13, 13),
            (20_000, 8200, 8190),
            (1_000_000_000, 30_000, 20_000),
            (1_000_000_000, 999_999_000, 40_000),
            (1_000_000_000, 400_000_000, 40_000),
            (1 << 62, 1 << 60, 100_000),
        ] {
            let mut seen = vec![0.0; drawn as usize + 1];
            (0..DRAWS)
                .for_each(|_| seen[random.hypergeometric(total, marked, drawn) as usize] += 1.0);
            // Each probability follows from the one before it.
            let first = (marked + drawn).saturating_sub(total);
            let mut logs = vec![0.0];
            for k in first..marked.min(drawn) {
                let up = (marked - k) as f64 * (drawn - k) as f64;
                let down = (k + 1) as f64 * (total + k + 1 - marked - drawn) as f64;
                logs.push(logs[logs.len() - 1] + (up / down).ln());
            }
            let peak = logs.iter().copied().fold(0.0, f64::max);
            let scale = DRAWS as f64 / logs.iter().map(|log| (log - peak).exp()).sum::<f64>();
            let (mut bins, mut open) = (Vec::new(), (0.0, 0.0));
            for (log, seen) in logs.iter().zip(&seen[first as usize..]) {
                if open.0 >= 50.0 {
                    bins.push(std::mem::take(&mut open));
                }
                open = (open.0 + (log - peak).exp() * scale, open.1 + seen);
            }
            let last = bins.last_mut().unwrap();
            *last = (last.0 + open.0, last.1 + open.1);
            let statistic = bins.iter().map(|(due, seen)| (due - seen).powi(2) / due).sum();
            let chance = ChiSquared::new(bins.len() as f64 - 1.0).unwrap().sf(statistic);
            assert!(chance > 1e-3, "{total}, {marked}, {drawn}: {chance}");
        }
    }
}
