//! Takes the states that one stage leaves, and splits them into the next one's rows and columns.

use std::ops::Range;

use bytemuck::cast;
use wide::u8x16;

use super::SLOTS;
use super::column::in_row;
use super::compile::Keys;
use super::index::Key;
use super::layout::{Layout, kind};
use super::program::{Arrival, Program};
use super::shuffle::{NOWHERE, Shuffle, Shuffling, with_best_shuffle};
use super::step::{ACTIVE, MARK, POSITION};
use super::tasks;
use crate::sweep::state::Label;
use crate::{Control, Result};

/// The states in a chunk. All have one size, so that the allocator hands on those just read.
const CHUNK: usize = 512;
/// The cells that one task reads.
const TASK_CELLS: usize = 1 << 15;
/// Unlike any component's byte.
const EMPTY: u8 = 0x20;

/// What a state takes from its cell to the next stage.
pub trait Cargo: Copy + Send + Sync {
    /// Whether it is still needed once the first layer is made.
    const IS_KEPT: bool;

    fn of(cell: usize, weight: f64) -> Self;

    fn weight(self) -> f64;
}

impl Cargo for f64 {
    const IS_KEPT: bool = false;

    fn of(_: usize, weight: f64) -> Self {
        weight
    }

    fn weight(self) -> f64 {
        self
    }
}

/// States with a byte for each position of the next stage: that of its row for a node in an active
/// component, and otherwise a name that depends on the component alone.
type Chunk<C> = Vec<(Key, C)>;

/// The states on their way to one sheet.
pub struct Bag<C>(Vec<Chunk<C>>);

impl<C> Default for Bag<C> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<C: Cargo> Bag<C> {
    /// The one state before the first stage.
    pub fn start() -> Self {
        Self(vec![vec![(Key::default(), C::of(0, 1.0))]])
    }

    pub fn states(&self) -> usize {
        self.0.iter().map(Vec::len).sum()
    }

    /// Numbers the rows and the columns afresh.
    pub fn unpack(
        self,
        keys: &mut Keys,
        layout: &Layout,
        control: &Control,
    ) -> Result<Vec<Vec<Arrival<C>>>> {
        keys.rows.clear(self.states().isqrt());
        keys.columns.clear(self.states().isqrt());
        let unpack = |states: Chunk<C>| {
            let mut arrivals = Vec::with_capacity(states.len());
            with_best_shuffle(Unpack { states: &states, keys, layout, arrivals: &mut arrivals });
            control.check().map(|()| arrivals)
        };
        self.0.into_iter().map(unpack).collect()
    }
}

/// A bag for each kind of the `next` stage, from the cells of a program's last layer that hold any
/// weight.
pub fn pack<C: Cargo>(
    (program, keys): (&Program, &[Keys]),
    weights: &[f64],
    [own, next]: [&Layout; 2],
    control: &Control,
) -> Result<Vec<Bag<C>>> {
    let last = program.links.len();
    let mut tasks = Vec::<(usize, Vec<Part>)>::new();
    for ((sheet, keys), start) in program.sheets.iter().zip(keys).zip(program.starts(last)) {
        let (open, stride) = (sheet.open_rows(last), sheet.stride.max(1));
        for first in (0..open.len()).step_by(TASK_CELLS.div_ceil(stride)) {
            let rows = first..open.len().min(first + TASK_CELLS.div_ceil(stride));
            let cells = rows.len() * stride;
            let part = Part { keys, rows, stride, start: start + open.start * stride };
            match tasks.last_mut().filter(|task| task.0 + cells <= TASK_CELLS / 4) {
                Some((size, parts)) => (*size += cells, parts.push(part)).0,
                None => tasks.push((cells, vec![part])),
            }
        }
    }
    let packed = tasks::map(5 * program.cells(last), tasks, |(_, parts)| {
        let (mut full, mut filling) = (Vec::new(), vec![Chunk::new(); next.kinds()]);
        for part in parts {
            let (full, filling) = (&mut full, &mut filling[..]);
            with_best_shuffle(Pack { part, weights, own, next, full, filling });
        }
        filling.iter_mut().for_each(Vec::shrink_to_fit);
        full.extend(filling.into_iter().enumerate());
        control.check().map(|()| full)
    })?;
    let mut bags = Vec::from_iter((0..next.kinds()).map(|_| Bag::default()));
    for (kind, chunk) in packed.into_iter().flatten().filter(|(_, chunk)| !chunk.is_empty()) {
        bags[kind].0.push(chunk);
    }
    Ok(bags)
}

/// Some open rows of a sheet.
struct Part<'a> {
    keys: &'a Keys,
    rows: Range<usize>,
    stride: usize,
    /// The cell at which the sheet's open rows start.
    start: usize,
}

struct Pack<'a, C> {
    part: Part<'a>,
    weights: &'a [f64],
    own: &'a Layout,
    next: &'a Layout,
    /// Each with its kind.
    full: &'a mut Vec<(usize, Chunk<C>)>,
    /// One for each kind.
    filling: &'a mut [Chunk<C>],
}

impl<C: Cargo> Shuffling for Pack<'_, C> {
    #[inline(always)]
    fn run(self, shuffle: impl Shuffle) {
        let Self { part: Part { keys, rows, stride, start }, weights, own, next, full, filling } =
            self;
        let (all_rows, columns) = (keys.rows.keys(), keys.columns.keys());
        // Which cells are empty can't be predicted, so the others are listed without a branch.
        let (mut held, mut count) = (vec![[0u32; 2]; rows.len() * columns.len()], 0);
        for row in rows {
            for (column, weight) in
                weights[start + row * stride..][..columns.len()].iter().enumerate()
            {
                held[count] = [row as u32, column as u32];
                count += usize::from(*weight != 0.0);
            }
        }
        let came_from: u8x16 = cast(next.came_from);
        let empty = came_from.simd_eq(u8x16::splat(NOWHERE)) & u8x16::splat(EMPTY);
        for [row, column] in held[..count].iter().map(|both| both.map(|index| index as usize)) {
            let from_row = shuffle(cast(all_rows[row]), own.places(in_row(columns[column])));
            // A position is either active or passive, so the two kinds of names differ.
            let whole =
                (from_row | cast::<_, u8x16>(columns[column])) & u8x16::splat(MARK | POSITION);
            let (state, kind) = split(shuffle(whole, came_from) | empty, next, shuffle);
            let chunk = &mut filling[kind];
            if chunk.len() == chunk.capacity() {
                full.push((kind, std::mem::replace(chunk, Chunk::with_capacity(CHUNK))));
            }
            let cell = start + row * stride + column;
            chunk.push((state, C::of(cell, weights[cell])));
        }
    }
}

/// Gives the active components of a state their bytes, and finds its kind.
#[inline(always)]
fn split(state: u8x16, layout: &Layout, shuffle: impl Shuffle) -> (Key, usize) {
    let (mut position, mut active) = (u8x16::ZERO, u8x16::ZERO);
    for _ in 0..layout.active {
        let members = state.simd_eq(shuffle(state, position));
        active = active.max(members & (position | u8x16::splat(ACTIVE)));
        position += u8x16::splat(1);
    }
    let passive = active.simd_eq(u8x16::ZERO);
    let in_row = (passive.to_bitmask() ^ ((1 << SLOTS) - 1)) >> layout.first_passive;
    let kind = kind(in_row.count_ones() as usize, u8::any_marked(state & passive));
    (cast(active | state & (passive | u8x16::splat(MARK)) & u8x16::splat(!EMPTY)), kind)
}

struct Unpack<'a, C> {
    states: &'a [(Key, C)],
    keys: &'a mut Keys,
    layout: &'a Layout,
    arrivals: &'a mut Vec<Arrival<C>>,
}

impl<C: Cargo> Shuffling for Unpack<'_, C> {
    #[inline(always)]
    fn run(self, shuffle: impl Shuffle) {
        let (Keys { rows, columns, .. }, flag) = (self.keys, u8x16::splat(ACTIVE));
        for &(state, cargo) in self.states {
            let state: u8x16 = cast(state);
            let active = (state & flag).simd_eq(flag);
            let row = shuffle(state, self.layout.positions(active.to_bitmask() as usize));
            let (row, column) =
                (rows.number(cast(row)), columns.number(cast(active.select(flag, state))));
            self.arrivals.push(Arrival { row: row as u32, column: column as u32, cargo });
        }
    }
}
