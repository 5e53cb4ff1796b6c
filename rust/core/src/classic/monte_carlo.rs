use std::time::Instant;

use rand::Rng;
use rayon::prelude::*;

use crate::network::{Lanes, Problem, Spread};
use crate::number::Chance;
use crate::random::{Random, stream};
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

/// Hands the tasks `0..tasks` to `run` in short rounds until time is up, and counts those done.
pub(crate) fn in_rounds(
    tasks: u64,
    control: &Control,
    mut run: impl FnMut(std::ops::Range<u64>) -> Result<()>,
) -> Result<u64> {
    const ROUND_SECONDS: f64 = 0.05;
    let threads = rayon::current_num_threads() as u64;
    let (mut done, mut size) = (0, threads);
    while done < tasks && size > 0 {
        control.check_stop()?;
        let (start, end) = (Instant::now(), tasks.min(done + size));
        run(done..end)?;
        let rate = (end - done) as f64 / start.elapsed().as_secs_f64().max(1e-9);
        let fitting = (rate * control.seconds_left()) as u64;
        size = ((rate * ROUND_SECONDS) as u64).min(4 * size).max(threads).min(fitting);
        done = end;
        control.report(done as f64 / tasks as f64);
    }
    Ok(done)
}

/// Draws a link's state in every lane.
#[derive(Clone, Copy)]
pub(crate) struct Coin {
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
