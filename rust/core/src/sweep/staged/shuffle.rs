//! Runs code with the processor's byte shuffle, which the oldest x86-64 lack.

use wide::u8x16;

/// Byte `i` of the result is the byte of the first vector that byte `i` of the second names. A name
/// is below 16, or else [`NOWHERE`], which gives 0.
pub trait Shuffle: Fn(u8x16, u8x16) -> u8x16 + Copy {}

impl<F: Fn(u8x16, u8x16) -> u8x16 + Copy> Shuffle for F {}

pub const NOWHERE: u8 = 0x80;

/// Work that shuffles. It is a trait because a closure can't be generic.
pub trait Shuffling {
    /// It must be inlined, to be compiled for the processor's features.
    fn run(self, shuffle: impl Shuffle);
}

pub fn with_best_shuffle(work: impl Shuffling) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("popcnt") {
        // SAFETY: the function needs only the features that were just detected.
        return unsafe { with_avx2(work) };
    }
    work.run(u8x16::shuffle_zeroing)
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,popcnt")]
fn with_avx2(work: impl Shuffling) {
    use bytemuck::cast;
    work.run(|bytes, names| {
        let shuffled = cast(std::arch::x86_64::_mm_shuffle_epi8(cast(bytes), cast(names)));
        debug_assert_eq!(shuffled, u8x16::shuffle_zeroing(bytes, names));
        shuffled
    })
}
