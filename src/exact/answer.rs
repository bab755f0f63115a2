//! What a measure comes to, and what that says of a claim. All the arithmetic here is exact.

use std::cmp::Ordering;

use dashu::integer::{IBig, UBig};
use dashu::rational::RBig;
use serde::{Deserialize, Serialize};

use super::number::{Number, Rounded};
use crate::budget::Limit;
use crate::explore::Verdict;
use crate::ir::Binary;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Answer {
    Finite(Enclosure),
    /// The mean number of steps to a target that may never be reached.
    Infinite,
    /// The mean of a value at a target that cannot be reached.
    Undefined,
    /// A limit came first.
    Unknown,
}

/// The truth is certain to lie from `low` to `high`, and so does `value`, the best guess.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(into = "[String; 3]", try_from = "[String; 3]")]
pub struct Enclosure {
    pub low: RBig,
    pub value: RBig,
    pub high: RBig,
}

impl Enclosure {
    /// k roundings are a factor between 1 - ku and its inverse, by Bernoulli's inequality.
    pub(super) fn of<N: Number>(number: &Rounded<N>) -> Result<Enclosure, Limit> {
        const UNITS: u64 = 1 << f64::MANTISSA_DIGITS;
        let roundings = if N::EXACT { 0 } else { number.roundings };
        if roundings >= UNITS {
            return Err(Limit::Capacity);
        }
        let factor = RBig::from_parts((UNITS - roundings).into(), UNITS.into());
        let value = number.value.fraction();
        Ok(Enclosure { low: &value * &factor, high: &value / &factor, value })
    }

    /// The truth, if it is known.
    pub fn exactly(&self) -> Option<&RBig> {
        (self.low == self.high).then_some(&self.value)
    }

    /// `self / (self + other)`. As a probability, it is as precise near 1 as it is near 0.
    pub(super) fn share_beside(&self, other: &Enclosure) -> Enclosure {
        let share = |own: &RBig, other: &RBig| own / (own + other);
        Enclosure {
            low: share(&self.low, &other.high),
            value: share(&self.value, &other.value),
            high: share(&self.high, &other.low),
        }
    }

    /// Neither may be negative.
    pub(super) fn over(&self, other: &Enclosure) -> Enclosure {
        Enclosure {
            low: &self.low / &other.high,
            value: &self.value / &other.value,
            high: &self.high / &other.low,
        }
    }

    pub(super) fn minus(&self, other: &Enclosure) -> Enclosure {
        Enclosure {
            low: &self.low - &other.high,
            value: &self.value - &other.value,
            high: &self.high - &other.low,
        }
    }

    /// The same, given that the truth lies from `least` to `most`.
    pub(super) fn within(self, least: &RBig, most: &RBig) -> Enclosure {
        let clamp = |number: RBig| number.clamp(least.clone(), most.clone());
        Enclosure { low: clamp(self.low), value: clamp(self.value), high: clamp(self.high) }
    }
}

impl From<Enclosure> for [String; 3] {
    fn from(Enclosure { low, value, high }: Enclosure) -> [String; 3] {
        [low, value, high].map(|number| number.to_string())
    }
}

impl TryFrom<[String; 3]> for Enclosure {
    type Error = &'static str;

    fn try_from(texts: [String; 3]) -> Result<Enclosure, &'static str> {
        let fraction = |text: String| {
            let (above, below) = text.split_once('/').unwrap_or((&text, "1"));
            let below = below.parse::<UBig>().ok().filter(|below| !below.is_zero())?;
            Some(RBig::from_parts(above.parse::<IBig>().ok()?, below))
        };
        match texts.map(fraction) {
            [Some(low), Some(value), Some(high)] if low <= value && value <= high => {
                Ok(Enclosure { low, value, high })
            }
            _ => Err("an interval must be three fractions in order"),
        }
    }
}

impl Answer {
    /// Whether solving with fractions would tell more.
    pub fn is_rounded(&self) -> bool {
        matches!(self, Answer::Finite(enclosure) if enclosure.exactly().is_none())
    }

    /// A verdict is given only if every value that the measure may have agrees on it.
    pub fn compared(&self, comparison: Binary, bound: &RBig) -> Verdict {
        let possible = match self {
            Answer::Finite(Enclosure { low, high, .. }) => low.cmp(bound)..=high.cmp(bound),
            Answer::Infinite => Ordering::Greater..=Ordering::Greater,
            Answer::Undefined | Answer::Unknown => return Verdict::Unknown,
        };
        let meets = |ordering: Ordering| match comparison {
            Binary::Lt => ordering.is_lt(),
            Binary::Le => ordering.is_le(),
            Binary::Gt => ordering.is_gt(),
            Binary::Ge => ordering.is_ge(),
            Binary::Eq => ordering.is_eq(),
            other => unreachable!("a claim cannot compare with {other:?}"),
        };
        let orderings = [Ordering::Less, Ordering::Equal, Ordering::Greater].into_iter();
        let mut orderings = orderings.filter(|ordering| possible.contains(ordering));
        match (orderings.clone().any(meets), orderings.all(meets)) {
            (false, _) => Verdict::Violated,
            (true, true) => Verdict::Holds,
            (true, false) => Verdict::Unknown,
        }
    }
}
