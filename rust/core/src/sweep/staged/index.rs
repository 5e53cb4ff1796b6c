//! Numbers distinct keys in the order of their appearance.

use std::hint::select_unpredictable;

use crate::sweep::engine::State;
use crate::sweep::state::Narrow;

pub type Key = Narrow<1>;

#[derive(Default)]
pub struct Index {
    /// An open-addressing table of numbers. 0 is free, and the others are one too large.
    cells: Vec<u32>,
    /// It has room for one more than the table takes.
    keys: Vec<Key>,
    count: usize,
    shift: u32,
}

impl Index {
    /// So many cells for each key keep collisions, which are mispredicted, rare.
    const SPREAD: usize = 8;

    /// Forgets all keys, and makes room for `room`.
    pub fn clear(&mut self, room: usize) {
        let size = (Self::SPREAD * room.max(8)).next_power_of_two();
        self.cells.clear();
        self.cells.resize(size, 0);
        self.keys.resize(self.keys.len().max(size / Self::SPREAD + 1), Key::default());
        (self.count, self.shift) = (0, 64 - size.ilog2());
    }

    pub fn keys(&self) -> &[Key] {
        &self.keys[..self.count]
    }

    #[inline(always)]
    fn home(&self, [[low, high]]: Key) -> usize {
        let mixed =
            low.wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ high.wrapping_mul(0xbf58_476d_1ce4_e5b9);
        ((mixed ^ mixed >> 32).wrapping_mul(0x94d0_49bb_1331_11eb) >> self.shift) as usize
    }

    /// For keys that are mostly known. It makes room as it goes.
    #[inline(always)]
    pub fn number(&mut self, key: Key) -> usize {
        let known = (self.cells[self.home(key)] as usize).wrapping_sub(1);
        match self.keys.get(known) {
            Some(found) if found.same(&key) => known,
            _ => self.number_with_growth(key),
        }
    }

    #[cold]
    fn number_with_growth(&mut self, key: Key) -> usize {
        if Self::SPREAD * self.count >= self.cells.len() {
            let count = self.count;
            self.clear(4 * count);
            (0..count).for_each(|old| _ = self.number_in_room(self.keys[old]));
        }
        self.number_in_room(key)
    }

    /// For keys that are as often new as known: both take the same path. There must be room.
    #[inline(always)]
    pub fn number_in_room(&mut self, key: Key) -> usize {
        self.keys[self.count] = key;
        let mut cell = self.home(key);
        loop {
            let taken = self.cells[cell] as usize;
            let number = select_unpredictable(taken == 0, self.count, taken.wrapping_sub(1));
            if self.keys[number].same(&key) {
                self.cells[cell] = number as u32 + 1;
                self.count += usize::from(taken == 0);
                return number;
            }
            cell = (cell + 1) & (self.cells.len() - 1);
        }
    }

    /// The numbers of `key`, and of one that is either the same or never asked for again.
    #[inline(always)]
    pub fn number_with_unique(&mut self, key: Key, unique: Key) -> [usize; 2] {
        let (number, same) = (self.number_in_room(key), key.same(&unique));
        let own = self.append(unique);
        self.count -= usize::from(same);
        [number, select_unpredictable(same, number, own)]
    }

    /// For a key that is never asked for again. There must be room.
    #[inline(always)]
    pub fn append(&mut self, key: Key) -> usize {
        self.keys[self.count] = key;
        self.count += 1;
        self.count - 1
    }
}
