//! Where a stage keeps the nodes of the frontier.

use bytemuck::cast;
use wide::u8x16;

use super::SLOTS;
use super::shuffle::NOWHERE;

/// The active nodes come first, those that leave sooner before the others. Then come the positions
/// that are spare for nodes that enter, and then the passive nodes in their order round the ring.
pub struct Layout {
    /// The active nodes that are on the frontier at the start.
    pub active: usize,
    pub first_passive: usize,
    pub width: usize,
    /// For each position, that which its node had at the end of the stage before, or [`NOWHERE`].
    pub came_from: [u8; SLOTS],
    /// For each set of passive nodes in a row: the shuffles that close its gaps, and open them.
    gaps: Vec<[u8x16; 2]>,
}

impl Layout {
    pub fn new(active: usize, passive: usize, width: usize, came_from: [u8; SLOTS]) -> Self {
        let first_passive = width - passive;
        let own = std::array::from_fn(|at| if at < first_passive { at as u8 } else { NOWHERE });
        let mut gaps: Vec<[[u8; SLOTS]; 2]> = vec![[own; 2]];
        for position in first_passive..width {
            gaps.extend_from_within(..);
            let half = gaps.len() / 2;
            for (set, [close, open]) in gaps[half..].iter_mut().enumerate() {
                let place = first_passive + set.count_ones() as usize;
                (close[place], open[position]) = (position as u8, place as u8);
            }
        }
        Self { active, first_passive, width, came_from, gaps: gaps.into_iter().map(cast).collect() }
    }

    /// After the last stage.
    pub fn empty() -> Self {
        Self::new(0, 0, 0, [NOWHERE; SLOTS])
    }

    /// For each byte of a row, its position. `in_row` has a bit for each position in the row.
    #[inline(always)]
    pub fn positions(&self, in_row: usize) -> u8x16 {
        self.gaps[in_row >> self.first_passive][0]
    }

    /// For each position, its byte of the row.
    #[inline(always)]
    pub fn places(&self, in_row: usize) -> u8x16 {
        self.gaps[in_row >> self.first_passive][1]
    }

    /// The number of kinds of state.
    pub fn kinds(&self) -> usize {
        2 * (self.width - self.first_passive + 1)
    }
}

/// States are of one kind if their rows hold equally many passive nodes, and they agree on whether
/// a passive component holds a terminal.
#[inline(always)]
pub fn kind(passive_in_row: usize, has_passive_mark: bool) -> usize {
    2 * passive_in_row + usize::from(has_passive_mark)
}

pub fn passive_in_row(kind: usize) -> usize {
    kind / 2
}

pub fn has_passive_mark(kind: usize) -> bool {
    kind % 2 == 1
}
