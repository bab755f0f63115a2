//! The value of a claim's bound, as a fraction.

use dashu::base::BitTest;
use dashu::rational::RBig;

use super::{Binary, Bound, Claim, Instance, Span};
use crate::error::Result;

/// A power in a bound may have this many bits.
const MOST_BITS: u64 = 1 << 24;

impl Instance {
    pub fn bound(&self, claim: &Claim) -> Result<RBig> {
        self.fraction(&claim.bound, claim.span)
    }

    fn fraction(&self, bound: &Bound, span: Span) -> Result<RBig> {
        let by_zero = || self.error(span, "division by zero in the bound");
        Ok(match bound {
            Bound::Whole(expr) => self.whole(expr, span)?.into(),
            Bound::Binary(op, left, right) => {
                let (left, right) = (self.fraction(left, span)?, self.fraction(right, span)?);
                match op {
                    Binary::Add => left + right,
                    Binary::Sub => left - right,
                    Binary::Mul => left * right,
                    _ if right.is_zero() => return Err(by_zero()),
                    _ => left / right,
                }
            }
            Bound::Power(base, exponent) => {
                let (base, exponent) = (self.fraction(base, span)?, self.whole(exponent, span)?);
                let bits = base.numerator().bit_len().max(base.denominator().bit_len()) as u64;
                if bits.saturating_mul(exponent.unsigned_abs()) > MOST_BITS {
                    let why = format!("overflow: a power in the bound has over {MOST_BITS} bits");
                    return Err(self.error(span, &why));
                } else if base.is_zero() && exponent < 0 {
                    return Err(by_zero());
                }
                base.pow(exponent as isize)
            }
        })
    }
}
