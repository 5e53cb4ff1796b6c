//! The part of a state that is not in its row.
//!
//! A column has a byte for each position. That of a node in the row is [`ACTIVE`]. That of a node in
//! a passive component is the component's last position, plus [`MARK`] if it holds a terminal.

use bytemuck::cast;
use wide::u8x16;

use super::SLOTS;
use super::index::Key;
use super::layout::Layout;
use super::step::{ACTIVE, MARK, POSITION};
use crate::sweep::state::Label;

/// A bit for each position that is in the row.
#[inline(always)]
pub fn in_row(column: Key) -> usize {
    u8::find(cast(column), ACTIVE) as usize
}

/// The column whose passive components have any distinct names.
pub fn renamed(column: Key, layout: &Layout) -> Key {
    let old: [u8; SLOTS] = cast(column);
    let (mut new, mut last) = ([0; SLOTS], [0; 2 * SLOTS]);
    let name = |byte: u8| usize::from(byte & POSITION | (byte & ACTIVE) >> 2);
    (layout.first_passive..layout.width).for_each(|at| last[name(old[at])] = at as u8);
    last[name(ACTIVE)] = ACTIVE;
    (layout.first_passive..layout.width)
        .for_each(|at| new[at] = last[name(old[at])] | old[at] & MARK);
    cast(new)
}

/// The passive nodes that a row loses when the last active nodes of their components leave.
#[derive(Clone, Copy)]
pub struct Loss {
    /// For each end of the link, a bit for each byte of the row that goes with it.
    pub bytes: [u16; 2],
    pub marked: [bool; 2],
}

impl Loss {
    pub fn key(self) -> Key {
        let word = |i: usize| u64::from(self.bytes[i]) << 1 | u64::from(self.marked[i]);
        [[word(0), word(1)]]
    }

    pub fn count(self) -> usize {
        (self.bytes[0] | self.bytes[1]).count_ones() as usize
    }

    /// The row without them.
    pub fn shorten(self, row: Key) -> Key {
        let (mut row, mut bytes) = (u128::from_le_bytes(cast(row)), self.bytes[0] | self.bytes[1]);
        while bytes != 0 {
            let below = (1 << (8 * bytes.ilog2())) - 1;
            row = row & below | row >> 8 & !below;
            bytes ^= 1 << bytes.ilog2();
        }
        cast(row.to_le_bytes())
    }

    /// The column that holds them, and for each end a position of its component.
    #[inline(always)]
    pub fn extend(self, column: Key, layout: &Layout) -> (Key, [u8; 2]) {
        let positions: [u8; SLOTS] = cast(layout.positions(in_row(column)));
        let places = layout.places(in_row(column));
        let (mut column, mut lasts): (u8x16, _) = (cast(column), [0; 2]);
        for end in (0..2).filter(|&end| self.bytes[end] != 0) {
            lasts[end] = positions[self.bytes[end].ilog2() as usize];
            let name = lasts[end] | if self.marked[end] { MARK } else { 0 };
            let (mut bytes, mut members) = (self.bytes[end], u8x16::ZERO);
            while bytes != 0 {
                members |= places.simd_eq(u8x16::splat(bytes.trailing_zeros() as u8));
                bytes &= bytes - 1;
            }
            column = members.select(u8x16::splat(name), column);
        }
        (cast(column), lasts)
    }
}
