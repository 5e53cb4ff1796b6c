//! Every node's chance of being cut off from one source, from one pass back over a recording.

use std::array::from_fn;

use multiversion::multiversion;

use super::SLOTS;
use super::backward::{Pull, Values};
use super::plan::Plan;
use super::program::{FAILS, Fate};
use super::recording::Recording;
use crate::network::{LinkId, Problem};
use crate::number::Chance;
use crate::reduce::ConditionalIsolation;
use crate::{Control, Result};

pub struct IsolationRecording(Recording);

impl IsolationRecording {
    /// The problem's one terminal is the source. It costs what [`Recording::new`] does.
    pub fn new(problem: &Problem, plan: &Plan, control: &Control) -> Result<Self> {
        Recording::record(problem, plan, true, control).map(Self)
    }

    pub fn states(&self) -> usize {
        self.0.states()
    }

    /// As [`Recording::pays`].
    pub fn pays(&self) -> bool {
        self.0.pays()
    }

    /// What becomes of the ends of each link. It takes time cells x frontier.
    pub fn conditional(
        &self,
        chances: &[Chance],
        control: &Control,
    ) -> Result<Vec<ConditionalIsolation>> {
        let mut firsts = Vec::new();
        let verdicts = self.0.forward(chances, control, |first| firsts.push(first.to_vec()))?;
        // Once the source's component has left, all who remain are cut off.
        let before =
            |all: &mut f64, one: &[f64; 2]| Some(std::mem::replace(all, *all + one[FAILS]));
        let mut failed: Vec<_> = verdicts.iter().scan(0.0, before).collect();
        let mut conditional = vec![[[1.0; 2]; 2]; chances.len()];
        let found = |link: LinkId, sums: Vec<[f64; 4]>| {
            let failed = failed.pop().unwrap_or(0.0);
            let sum = |index: usize| failed + sums.iter().map(|sheet| sheet[index]).sum::<f64>();
            conditional[link.index()] = [[sum(0), sum(1)], [sum(2), sum(3)]];
        };
        match self.0.width {
            0..=12 => self.0.backward::<12, _>((chances, firsts), &CutOff, control, found)?,
            _ => self.0.backward::<SLOTS, _>((chances, firsts), &CutOff, control, found)?,
        }
        Ok(conditional)
    }
}

/// For each position of a state, the chance that its node never reaches the source.
struct CutOff;

impl<const N: usize> Values<N> for CutOff {
    /// The chances for the first end with the link down and up, and then for the second.
    type Sum = [f64; 4];

    fn of_verdict(&self, _: usize) -> [f64; N] {
        [1.0; N]
    }

    /// An end that has left shares the fate of the nodes that it took along.
    #[inline(always)]
    fn complete(values: &mut [f64; N], ends: [usize; 2], members: [u8; 2]) {
        for (end, member) in ends.into_iter().zip(members).filter(|&(_, member)| member > 0) {
            values[end] = values[usize::from(member)];
        }
    }

    #[inline(always)]
    fn rearranged(values: &[f64; N], went_to: &[u8; SLOTS]) -> [f64; N] {
        from_fn(|position| values[usize::from(went_to[position]).min(N - 1)])
    }

    fn gather(pull: Pull<N>) -> [f64; 4] {
        gather(pull)
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn gather<const N: usize>(pull: Pull<N>) -> [f64; 4] {
    let Pull { level, stride, sides: [q, p], ends, later, weights, now } = pull;
    let rows = weights.chunks_exact(stride).zip(now.chunks_exact_mut(stride));
    let mut sums = [0.0; 4];
    for ((children, fates), (weights, now)) in level.children.iter().zip(&level.fates).zip(rows) {
        // Each fate as a position, a factor and a constant, so that all take the same path.
        let fates = [fates[0][0], fates[1][0], fates[0][1], fates[1][1]];
        let positions: [usize; 4] = from_fn(|i| usize::from(fates[i].0).min(N - 1));
        let factors: [f64; 4] = from_fn(|i| f64::from(fates[i].0 < Fate::REACHES.0));
        let constants: [f64; 4] = from_fn(|i| f64::from(fates[i] == Fate::CUT_OFF));
        let child = |side: usize| &later[children[side] as usize * stride..][..stride];
        let (down, up) = (child(0), child(1));
        for (((own, weight), down), up) in now.iter_mut().zip(weights).zip(down).zip(up) {
            let shared: [f64; 4] = from_fn(|i| [down, up][i % 2][positions[i]]);
            let cut_off: [f64; 4] = from_fn(|i| shared[i] * factors[i] + constants[i]);
            sums = from_fn(|i| sums[i] + weight * cut_off[i]);
            *own = from_fn(|position| q * down[position] + p * up[position]);
            own[ends[0]] = q * cut_off[0] + p * cut_off[1];
            own[ends[1]] = q * cut_off[2] + p * cut_off[3];
        }
    }
    sums
}
