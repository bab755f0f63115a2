//! Floating point that neither underflows nor overflows.
//!
//! A chance of 2^-n is below the least `f64` from n = 1075 on, and waiting for it takes more steps
//! than the greatest.

use dashu::integer::UBig;
use dashu::rational::RBig;

use super::number::Number;
use crate::solution::Rate;

/// `mantissa * STEP^scale`, with the mantissa in `LOW..HIGH` unless it is zero. So each number has
/// one form, the derived order is the right one, and most numbers have scale 0.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
#[repr(Rust, packed(4))]
pub struct Wide {
    scale: i32,
    mantissa: f64,
}

const STEP_BITS: i32 = 512;
const STEP: f64 = two_to(STEP_BITS);
const LOW: f64 = two_to(-STEP_BITS / 2);
const HIGH: f64 = two_to(STEP_BITS / 2);

const fn two_to(power: i32) -> f64 {
    f64::from_bits(((1023 + power) as u64) << 52)
}

impl Default for Wide {
    fn default() -> Wide {
        // Below every other scale, with room to add two of them.
        Wide { scale: i32::MIN / 2, mantissa: 0.0 }
    }
}

impl Wide {
    /// For a number within one `STEP` of `LOW..HIGH`.
    #[inline]
    pub fn new(number: f64) -> Wide {
        Wide::scaled(number, 0)
    }

    #[inline]
    fn scaled(mantissa: f64, scale: i32) -> Wide {
        if (LOW..HIGH).contains(&mantissa) {
            Wide { scale, mantissa }
        } else {
            Wide::rescaled(mantissa, scale)
        }
    }

    #[cold]
    fn rescaled(mantissa: f64, scale: i32) -> Wide {
        match mantissa {
            0.0 => Wide::default(),
            ..LOW => Wide { scale: scale - 1, mantissa: mantissa * STEP },
            _ => Wide { scale: scale + 1, mantissa: mantissa / STEP },
        }
    }

    /// Exact within 2^±768, and zero or infinite beyond.
    pub fn to_f64(self) -> f64 {
        match self.scale {
            ..-1 => 0.0,
            2.. => f64::INFINITY,
            scale => self.mantissa * two_to(STEP_BITS * scale),
        }
    }
}

impl Number for Wide {
    const EXACT: bool = false;

    #[inline]
    fn whole(number: u32) -> Wide {
        Wide::new(number.into())
    }

    fn of(rate: Rate) -> Wide {
        Wide::new(rate.ways as f64 * rate.numer as f64 / rate.denom as f64)
    }

    #[inline]
    fn is_zero(&self) -> bool {
        self.mantissa == 0.0
    }

    #[inline]
    fn add(&mut self, other: &Wide) {
        if self.scale == other.scale {
            *self = Wide::scaled(self.mantissa + other.mantissa, self.scale);
            return;
        }
        let (large, small) =
            if self.scale > other.scale { (*self, *other) } else { (*other, *self) };
        *self = match large.scale - small.scale {
            1 => Wide::scaled(large.mantissa + small.mantissa / STEP, large.scale),
            // The smaller is far below one rounding of the larger.
            _ => large,
        };
    }

    #[inline]
    fn times(&self, other: &Wide) -> Wide {
        Wide::scaled(self.mantissa * other.mantissa, self.scale + other.scale)
    }

    #[inline]
    fn over(&self, other: &Wide) -> Wide {
        debug_assert!(!other.is_zero());
        Wide::scaled(self.mantissa / other.mantissa, self.scale - other.scale)
    }

    fn fraction(&self) -> RBig {
        if self.is_zero() {
            return RBig::ZERO;
        }
        let mantissa = RBig::try_from(self.mantissa).expect("it is finite");
        let power = UBig::ONE << (self.scale.unsigned_abs() as usize * STEP_BITS as usize);
        if self.scale < 0 { mantissa / power } else { mantissa * power }
    }

    #[inline]
    fn heap_bytes(&self) -> u64 {
        0
    }
}

#[cfg(test)]
mod tests {
    use dashu::base::Abs;
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn each_operation_rounds_once_at_any_scale() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let mut random = || {
            let mantissa = rng.random_range(1.0..2.0) * two_to(rng.random_range(-4..4) * 64);
            let edge = [1.0, two_to(63)][rng.random_range(0..2)];
            Wide::scaled(mantissa * edge, rng.random_range(-3..3))
        };
        let unit = RBig::try_from(f64::EPSILON / 2.0).unwrap();
        for _ in 0..2000 {
            let (a, b) = (random(), random());
            let (x, y, mut sum) = (a.fraction(), b.fraction(), a);
            sum.add(&b);
            assert_eq!(a < b, x < y);
            for (found, truth) in [(sum, &x + &y), (a.times(&b), &x * &y), (a.over(&b), &x / &y)] {
                assert!((found.fraction() - &truth).abs() <= truth * &unit, "{a:?}, {b:?}");
                assert!((LOW..HIGH).contains(&{ found.mantissa }));
            }
            sum = Wide::default();
            assert!(sum < a && sum.times(&a) == sum && sum.over(&a) == sum);
            sum.add(&a);
            assert_eq!(sum, a);
        }
    }
}
