//! Each link's effect on the reliability, from one pass back over a recording.

use std::array::from_fn;

use multiversion::multiversion;

use super::backward::{Pull, Values};
use super::chance::trusted;
use super::forward::sum;
use super::program::{FAILS, VECTOR, WORKS};
use super::recording::Recording;
use crate::network::Problem;
use crate::number::{Chance, ChanceGradient, Scaled, Weight};
use crate::{Control, Result};

impl Recording {
    /// The chance, and for each link the reliability with it perfect less that with it gone; unless
    /// the chance is too small for plain floats.
    ///
    /// It takes two passes forward and one back, each linear in the cells.
    pub fn gradient(
        &self,
        problem: &Problem,
        chances: &[Chance],
        control: &Control,
    ) -> Result<Option<ChanceGradient>> {
        let mut firsts = Vec::new();
        let verdicts = self.forward(chances, control, |first| firsts.push(first.to_vec()))?;
        let Some(chance) = trusted(sum(verdicts), problem, chances) else { return Ok(None) };
        // Carry back the rarer verdict: its differences keep the more digits.
        let (rare, sign) = if chance.p() < 0.5 { (WORKS, 1.0) } else { (FAILS, -1.0) };
        let mut gradient = vec![Scaled::ZERO; chances.len()];
        self.backward((chances, firsts), &ChanceOf(rare), control, |link, sums| {
            gradient[link.index()] = f64::max(sign * sums.iter().sum::<f64>(), 0.0).into();
        })?;
        Ok(Some(ChanceGradient { chance, gradient }))
    }
}

/// A state's chance of ending in this verdict.
struct ChanceOf(usize);

impl Values<1> for ChanceOf {
    /// The derivative.
    type Sum = f64;

    fn of_verdict(&self, verdict: usize) -> [f64; 1] {
        [f64::from(verdict == self.0)]
    }

    fn gather(pull: Pull<1>) -> f64 {
        if pull.stride == 1 { gather::<1>(pull) } else { gather::<VECTOR>(pull) }
    }
}

/// Takes `LANES` columns at a time.
#[multiversion(targets("x86_64+avx2"))]
fn gather<const LANES: usize>(pull: Pull<1>) -> f64 {
    let Pull { level, stride, sides: [q, p], later, weights, now, .. } = pull;
    let (stride, later) = (stride / LANES, later.as_flattened().as_chunks::<LANES>().0);
    let weights = weights.as_chunks::<LANES>().0.chunks_exact(stride);
    let now = now.as_flattened_mut().as_chunks_mut::<LANES>().0.chunks_exact_mut(stride);
    let mut derivative = [0.0; LANES];
    for ((children, weights), now) in level.children.iter().zip(weights).zip(now) {
        let child = |side: usize| &later[children[side] as usize * stride..][..stride];
        let (down, up) = (child(0), child(1));
        for (((own, weight), down), up) in now.iter_mut().zip(weights).zip(down).zip(up) {
            derivative = from_fn(|lane| derivative[lane] + weight[lane] * (up[lane] - down[lane]));
            *own = from_fn(|lane| q * down[lane] + p * up[lane]);
        }
    }
    derivative.iter().sum()
}
