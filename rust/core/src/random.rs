//! Seeded draws that threads don't change.

use std::time::Instant;

use rand::SeedableRng;

use crate::{Control, Result};

pub type Random = rand_xoshiro::Xoshiro256PlusPlus;

/// The generator for task number `task` of a run, so that threads never change the draws.
pub fn stream(seed: u64, task: u64) -> Random {
    Random::seed_from_u64(mix(mix(seed).wrapping_add(task)))
}

/// Numbers this far apart give, through [`mix`], the random sequence of SplitMix64.
pub const STRIDE: u64 = 0x9e37_79b9_7f4a_7c15;

/// Scrambles the bits of `x`, one to one (the output function of SplitMix64).
#[inline]
pub fn mix(x: u64) -> u64 {
    let x = x.wrapping_add(STRIDE);
    let x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

/// Hands the tasks `0..tasks` to `run` in short rounds until time is up, and counts those done.
pub fn in_rounds(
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
