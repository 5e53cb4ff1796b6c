//! What one link does to a row.
//!
//! A row has a byte for each active position, and then one for each passive node that is tied to an
//! active one. The byte is [`ACTIVE`], plus the position of the component's active node that leaves
//! last, plus [`MARK`] if it holds a terminal. The other bytes are 0.

use std::hint::select_unpredictable;

use bytemuck::cast;
use wide::u8x16;

use super::SLOTS;
use super::index::Key;
use crate::sweep::order::End;
use crate::sweep::state::Label;

pub const MARK: u8 = 0x80;
pub const ACTIVE: u8 = 0x40;
pub const POSITION: u8 = 0x0f;

/// Equal to no byte of a row.
const STAYS: u8 = 0x3f;

pub struct RowStep {
    /// Their slots are positions.
    pub ends: [End; 2],
    /// The bytes of the ends that enter, alone and in their places.
    new: [u8; 2],
    entering: u8x16,
    /// A mask that frees the positions which leave.
    keep: u8x16,
    /// For an end that leaves, the byte of a component that has no other active node, less its mark.
    lost: [u8; 2],
    /// For each position, when it leaves and then its byte, so that a maximum names the later.
    departures: [u64; SLOTS],
    /// All terminals have entered, so the network may work.
    pub settles: bool,
    /// As [`crate::sweep::engine::Step::unique`].
    pub unique: [bool; 2],
}

/// A row once the link is decided, before its ends leave.
#[derive(Clone, Copy)]
pub struct Linked {
    row: u8x16,
    /// The ends' bytes.
    pub ends: [u8; 2],
}

impl RowStep {
    /// `terminal` says which ends are. `departures` has that of the node in each position.
    pub fn new(
        ends: [End; 2],
        terminal: [bool; 2],
        departures: [u32; SLOTS],
        (settles, all_nodes): (bool, bool),
    ) -> Self {
        let (mut entering, mut keep) = ([0u8; SLOTS], [u8::MAX; SLOTS]);
        for (end, terminal) in ends.iter().zip(terminal) {
            if end.enters {
                entering[end.slot] = ACTIVE | end.slot as u8 | if terminal { MARK } else { 0 };
            }
            if end.leaves {
                keep[end.slot] = 0;
            }
        }
        let traces = |i: usize| ends[i].enters && !ends[i].leaves && (all_nodes || !terminal[i]);
        Self {
            new: ends.map(|end| entering[end.slot]),
            entering: cast(entering),
            keep: cast(keep),
            lost: ends.map(|end| if end.leaves { ACTIVE | end.slot as u8 } else { STAYS }),
            departures: std::array::from_fn(|position| {
                u64::from(departures[position]) << 8 | u64::from(ACTIVE) | position as u64
            }),
            settles,
            unique: [ends.iter().all(|end| !end.leaves), traces(0) || traces(1)],
            ends,
        }
    }

    /// The row with the link down and up.
    #[inline(always)]
    pub fn link(&self, row: &Key) -> [Linked; 2] {
        let bytes: &[u8; SLOTS] = bytemuck::cast_ref(row);
        let end = |i: usize| bytes[self.ends[i].slot % SLOTS] | self.new[i];
        let (a, b) = (end(0), end(1));
        let departure = |byte: u8| self.departures[usize::from(byte & POSITION)];
        let joined = departure(a).max(departure(b)) as u8 | (a | b) & MARK;
        let row = cast::<_, u8x16>(*row) | self.entering;
        let up = Linked { row: u8::replace(row, [a, b], joined), ends: [joined; 2] };
        [Linked { row, ends: [a, b] }, up]
    }

    /// Whether the link has joined the last two components that hold terminals.
    #[inline(always)]
    pub fn connects(&self, [down, up]: [Linked; 2]) -> bool {
        (down.ends[0] & down.ends[1]).marked() && !u8::any_marked(u8::replace(up.row, up.ends, 0))
    }

    /// For each end, whether it is the last active node of its component, and leaves.
    #[inline(always)]
    pub fn loses(&self, linked: Linked) -> [bool; 2] {
        [linked.ends[0] & !MARK == self.lost[0], linked.ends[1] & !MARK == self.lost[1]]
    }

    /// The row once the ends have left.
    #[inline(always)]
    pub fn child(&self, linked: Linked) -> Key {
        cast(linked.row & self.keep)
    }

    /// For each end, a bit for each passive node that it takes out of the row.
    #[inline(always)]
    pub fn takes_along(&self, linked: Linked) -> [u16; 2] {
        let (row, loses) = (linked.row & self.keep, self.loses(linked));
        let of = |i: usize| select_unpredictable(loses[i], u8::find(row, linked.ends[i]) as u16, 0);
        [of(0), of(1)]
    }
}
