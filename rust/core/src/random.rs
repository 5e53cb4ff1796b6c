use rand::SeedableRng;

pub type Random = rand_xoshiro::Xoshiro256PlusPlus;

/// The generator for task number `task` of a run, so that threads never change the draws.
pub fn stream(seed: u64, task: u64) -> Random {
    Random::seed_from_u64(mix(mix(seed).wrapping_add(task)))
}

/// Scrambles the bits of `x`, one to one (the output function of SplitMix64).
pub fn mix(x: u64) -> u64 {
    let x = x.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}
