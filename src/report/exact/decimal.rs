//! Fractions of any size as decimals and as doubles, with no digit that the error could spoil.

use dashu::base::{Abs, Approximation, Sign, UnsignedAbs};
use dashu::float::round::Round;
use dashu::float::round::mode::{HalfEven, Up};
use dashu::rational::RBig;

use crate::exact::Enclosure;

/// With fewer good digits than this, the error is written beside the value.
const LEAST_DIGITS: usize = 6;

/// `number` to so many significant digits, without trailing zeros.
pub fn decimal(number: &RBig, digits: usize) -> String {
    rounded::<HalfEven>(number, digits)
}

/// A bound on an error, rounded up to two digits.
pub fn at_most(error: &RBig) -> String {
    rounded::<Up>(error, 2)
}

fn rounded<R: Round>(number: &RBig, digits: usize) -> String {
    if number.is_zero() {
        return "0".to_owned();
    }
    let (significand, exponent) = number.to_float::<R, 10>(digits).value().into_repr().into_parts();
    let sign = if number.sign() == Sign::Negative { "-" } else { "" };
    let all = significand.unsigned_abs().to_string();
    let (figures, power) = (all.trim_end_matches('0'), exponent + all.len() as isize - 1);
    let split = |at: usize| match figures.split_at_checked(at) {
        Some((whole, rest)) if !rest.is_empty() => format!("{whole}.{rest}"),
        _ => format!("{figures:0<at$}"),
    };
    match power {
        -4..0 => format!("{sign}0.{}{figures}", "0".repeat(power.unsigned_abs() - 1)),
        0.. if power < digits as isize => format!("{sign}{}", split(power as usize + 1)),
        _ => format!("{sign}{}e{power}", split(1)),
    }
}

/// The furthest that the truth can be from the value.
pub fn error(found: &Enclosure) -> RBig {
    (&found.high - &found.value).max(&found.value - &found.low)
}

/// The error over the size of the value, unless that is too large for [`shown`] to leave it out.
pub fn relative_error(found: &Enclosure) -> Option<RBig> {
    good_digits(found, LEAST_DIGITS).map(|_| match found.exactly() {
        Some(_) => RBig::ZERO,
        None => error(found) / found.value.clone().abs(),
    })
}

/// The most digits, up to `most`, that are within one unit of the truth in the last place.
fn good_digits(found: &Enclosure, most: usize) -> Option<usize> {
    let (error, size) = (error(found), found.value.clone().abs());
    (LEAST_DIGITS..=most)
        .rev()
        .find(|&digits| &error * RBig::from(2 * 10u64.pow(digits as u32)) <= size)
}

/// The value to at most `most` digits, which is at most 18.
pub fn shown(found: &Enclosure, most: usize) -> String {
    if let Some(digits) = good_digits(found, most) {
        return decimal(&found.value, digits);
    }
    // Terms of both signs have cancelled. The error also covers the rounding of the value.
    let (error, size) = (error(found), found.value.clone().abs());
    match size <= error {
        true => format!("0 ± {}", at_most(&(error + size))),
        false => {
            let rounding = size / RBig::from(10u64.pow(LEAST_DIGITS as u32 - 1));
            format!("{} ± {}", decimal(&found.value, LEAST_DIGITS), at_most(&(error + rounding)))
        }
    }
}

/// The nearest finite double.
pub fn nearest(number: &RBig) -> f64 {
    number.to_f64().value().clamp(f64::MIN, f64::MAX)
}

/// The closest doubles between which the truth is certain to lie.
pub fn outward(found: &Enclosure) -> [f64; 2] {
    let low = match found.low.to_f64() {
        Approximation::Inexact(above, Sign::Positive) => above.next_down(),
        other => other.value(),
    };
    let high = match found.high.to_f64() {
        Approximation::Inexact(below, Sign::Negative) => below.next_up(),
        other => other.value(),
    };
    [low, high]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> RBig {
        text.parse().unwrap()
    }

    #[test]
    fn decimals_are_rounded_to_significant_digits() {
        for (fraction, written) in [
            ("580/3", "193.333"),
            ("-2/3", "-0.666667"),
            ("1200", "1200"),
            ("9999999/10", "1e6"),
            ("1/8000", "0.000125"),
            ("1/80000", "1.25e-5"),
        ] {
            assert_eq!(decimal(&number(fraction), 6), written);
        }
        assert_eq!(decimal(&RBig::from(2).pow(-2000), 6), "8.70981e-603");
    }

    #[test]
    fn doubles_enclose_the_truth_at_any_size() {
        let powers = [-2000, -1074, -1060, -1022, 0, 1023, 2000];
        for (power, factor) in itertools::iproduct!(powers, ["1/3", "-1/3", "5/7", "-5/7", "1"]) {
            let value = RBig::from(2).pow(power) * number(factor);
            let found = Enclosure { low: value.clone(), high: value.clone(), value };
            let [low, high] = outward(&found);
            let exact = |double: f64| RBig::try_from(double).unwrap();
            assert!(low == f64::NEG_INFINITY || exact(low) <= found.value, "{power}, {factor}");
            assert!(high == f64::INFINITY || exact(high) >= found.value, "{power}, {factor}");
            assert!(high <= low.next_up(), "{power}, {factor}");
        }
    }
}
