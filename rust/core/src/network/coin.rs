use rand::Rng;

use super::Lanes;
use crate::number::Chance;
use crate::random::Random;

/// Draws a link's state in every lane.
#[derive(Clone, Copy)]
pub struct Coin {
    /// The probability of the rarer state, in units of 2^-64.
    rare: u64,
    rarely_up: bool,
}

impl Coin {
    pub fn new(chance: Chance) -> Self {
        let (p, q) = (chance.p(), chance.q());
        Self { rare: (p.min(q) * 2f64.powi(64)) as u64, rarely_up: p < q }
    }

    /// Compares a uniform number in each lane with the probability, one binary digit at a time.
    /// Each digit settles half of the lanes, so a word takes about eight draws.
    pub fn toss(self, random: &mut Random) -> Lanes {
        let rare = Lanes(std::array::from_fn(|_| {
            let (mut below, mut tied, mut digits) = (0, u64::MAX, self.rare);
            while tied != 0 && digits != 0 {
                // Four digits between tests of the loop save most mispredicted branches.
                for _ in 0..4 {
                    let (draw, digit) = (random.next_u64(), (digits as i64 >> 63) as u64);
                    below |= tied & digit & !draw;
                    tied &= !(draw ^ digit);
                    digits <<= 1;
                }
            }
            below
        }));
        if self.rarely_up { rare } else { !rare }
    }
}
