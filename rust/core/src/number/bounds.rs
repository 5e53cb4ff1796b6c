use super::{Chance, Scaled};

/// Certified bounds on a reliability and on its unreliability, rounding included.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The least that the reliability can be, and the most that the unreliability can.
    pub worst: Chance,
    pub best: Chance,
}

impl Bounds {
    pub const NONE: Self = Self { worst: Chance::DOWN, best: Chance::UP };

    /// What both say together.
    pub fn and(self, other: Self) -> Self {
        let (a, b) = (self, other);
        Self {
            worst: Chance {
                up: sorted(a.worst.up, b.worst.up)[1],
                down: sorted(a.worst.down, b.worst.down)[0],
            },
            best: Chance {
                up: sorted(a.best.up, b.best.up)[0],
                down: sorted(a.best.down, b.best.down)[1],
            },
        }
    }
}

fn sorted(a: Scaled<f64>, b: Scaled<f64>) -> [Scaled<f64>; 2] {
    if b.is_zero() || (a / b).unscaled() > 1.0 { [b, a] } else { [a, b] }
}
