use std::ops::{Add, Div, Mul};

use super::{Scaled, Weight};

/// A range that holds the true value: every operation rounds outward.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    /// Widens two rounded results by one float each. A true zero stays one.
    #[inline(always)]
    fn outward(low: f64, high: f64, zero: bool) -> Self {
        Self {
            low: f64::from_bits(low.to_bits().saturating_sub(1)),
            high: f64::from_bits(high.to_bits() + u64::from(!zero)),
        }
    }
}

impl Scaled<Interval> {
    pub fn low(self) -> Scaled<f64> {
        Scaled::new(self.mantissa.low, self.exponent)
    }

    pub fn high(self) -> Scaled<f64> {
        Scaled::new(self.mantissa.high, self.exponent)
    }
}

impl Add for Interval {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let high = self.high + other.high;
        Self::outward(self.low + other.low, high, high == 0.0)
    }
}

impl Mul for Interval {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self::outward(
            self.low * other.low,
            self.high * other.high,
            self.high.min(other.high) == 0.0,
        )
    }
}

impl Div for Interval {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        Self::outward(self.low / other.high, self.high / other.low, self.high == 0.0)
    }
}

impl Weight for Interval {
    const ZERO: Self = Self { low: 0.0, high: 0.0 };
    const ONE: Self = Self { low: 1.0, high: 1.0 };

    /// Holds also the decimal of which `value` is the nearest float.
    fn from_scaled(value: Scaled<f64>) -> Self {
        Self::outward(value.mantissa, value.mantissa, value.is_zero()).shift(value.exponent)
    }

    fn size(self) -> f64 {
        self.high
    }

    fn shift(self, exponent: i64) -> Self {
        // Shifting is exact unless it underflows.
        let (low, high) = (self.low.shift(exponent), self.high.shift(exponent));
        let least = if self.high == 0.0 { 0.0 } else { f64::MIN_POSITIVE };
        Self { low: if low <= f64::MIN_POSITIVE { 0.0 } else { low }, high: high.max(least) }
    }
}
