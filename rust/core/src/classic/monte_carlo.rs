use rayon::prelude::*;

use crate::network::{Coin, Lanes, Problem, Spread};
use crate::number::Chance;
use crate::random::{Random, in_rounds, stream};
use crate::{Control, Result};

/// How many sampled patterns there were, and how many of them worked.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Count {
    pub samples: u64,
    pub connected: u64,
}

/// Crude sampling: draws up to `samples` patterns, fewer if time runs out, but always some.
///
/// A shorter run is a prefix of a longer one with the same seed.
pub fn monte_carlo(
    problem: &Problem,
    chances: &[Chance],
    samples: u64,
    seed: u64,
    control: &Control,
) -> Result<Count> {
    let coins: Vec<_> = chances.iter().map(|&chance| Coin::new(chance)).collect();
    count_connected(problem, samples, seed, control, |random, up| {
        up.extend(coins.iter().map(|coin| coin.toss(random)));
    })
}

/// Counts the patterns that work, where `draw` lists the lanes in which each link is up.
pub(super) fn count_connected(
    problem: &Problem,
    samples: u64,
    seed: u64,
    control: &Control,
    draw: impl Fn(&mut Random, &mut Vec<Lanes>) + Sync,
) -> Result<Count> {
    let per_thread = (problem.graph.links.len() + problem.graph.nodes) * size_of::<Lanes>();
    control.reserve(per_thread * rayon::current_num_threads())?;
    let spread = Spread::new(problem);
    let lanes = Lanes::COUNT as u64;
    let batch = |(up, reached): &mut (Vec<_>, Vec<_>), index: u64| {
        up.clear();
        draw(&mut stream(seed, index), up);
        let among = Lanes::first((samples - index * lanes).min(lanes) as usize);
        Ok(spread.works(up, among, reached, control)?.count())
    };
    let mut connected = 0;
    let batches = in_rounds(samples.div_ceil(lanes), control, |round| {
        let counts = round.into_par_iter().map_init(Default::default, batch);
        connected += counts.try_reduce(|| 0, |a, b| Ok(a + b))?;
        Ok(())
    })?;
    Ok(Count { samples: samples.min(batches.saturating_mul(lanes)), connected })
}
