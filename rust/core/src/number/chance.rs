use super::{Scaled, Weight};

/// The probabilities that something works and that it fails, each to its own full precision.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Chance<W = f64> {
    pub up: Scaled<W>,
    pub down: Scaled<W>,
}

impl Chance {
    pub fn new(p: f64, q: f64) -> Self {
        Self { up: p.into(), down: q.into() }
    }

    /// From q alone, which keeps the digits of q but not those of a p near 0.
    pub fn failing(q: f64) -> Self {
        Self::new(1.0 - q, q)
    }

    pub fn p(self) -> f64 {
        self.up.unscaled()
    }

    pub fn q(self) -> f64 {
        self.down.unscaled()
    }

    /// The smaller side has the better digits, so it decides the other.
    pub fn balanced(self) -> Self {
        if self.q() < self.p() {
            Self { up: (1.0 - self.q()).into(), ..self }
        } else {
            Self { down: (1.0 - self.p()).into(), ..self }
        }
    }

    /// The logarithm of the probability that it works, from the side with the better digits.
    pub fn log10(self) -> f64 {
        if self.q() < self.p() {
            // Adding 0 turns -0 into 0.
            (-self.q()).ln_1p() / std::f64::consts::LN_10 + 0.0
        } else {
            self.up.log10()
        }
    }

    /// The chance over exclusive events, from the probability of each and the chance in it.
    pub fn mixture(weights: &[f64], chances: &[Self]) -> Self {
        let sum = |side: fn(&Self) -> Scaled<f64>| {
            let terms = chances.iter().zip(weights).map(|(one, &weight)| side(one) * weight.into());
            Scaled::sum(&Vec::from_iter(terms))
        };
        Self { up: sum(|chance| chance.up), down: sum(|chance| chance.down) }
    }

    /// The same chance in another kind of weight.
    pub fn cast<W: Weight>(self) -> Chance<W> {
        Chance { up: Scaled::from_scaled(self.up), down: Scaled::from_scaled(self.down) }
    }
}

impl<W: Weight> Chance<W> {
    pub const UP: Self = Self { up: Scaled::ONE, down: Scaled::ZERO };
    pub const DOWN: Self = Self { up: Scaled::ZERO, down: Scaled::ONE };

    /// Whether it works, where that is certain.
    pub fn certain(self) -> Option<bool> {
        (self.up.is_zero() || self.down.is_zero()).then_some(self.down.is_zero())
    }

    /// Both of two independent things work.
    pub fn series(self, other: Self) -> Self {
        Self { up: self.up * other.up, down: self.down + self.up * other.down }
    }

    /// At least one of two independent things works.
    pub fn parallel(self, other: Self) -> Self {
        Self { up: self.up + self.down * other.up, down: self.down * other.down }
    }

    /// Both work, given that at least one does.
    pub fn both_given_either(self, other: Self) -> Self {
        let either = self.parallel(other).up;
        if either.is_zero() {
            return Self::DOWN;
        }
        let just_one = self.up * other.down + self.down * other.up;
        Self { up: self.up * other.up / either, down: just_one / either }
    }
}
