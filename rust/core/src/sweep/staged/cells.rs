//! Memory for layers.

use std::sync::Mutex;

use wide::f64x4;

use super::program::VECTOR;

/// An array of floats that starts where a vector may.
#[derive(Default)]
pub struct Cells(Vec<f64x4>);

impl Cells {
    /// Room for `count`. They are 0, or whatever was left in them.
    pub fn room(&mut self, count: usize) -> &mut [f64] {
        if self.0.len() * VECTOR < count {
            // Growing in place would copy what is of no more use.
            self.0 = Vec::new();
            self.0.resize(count.div_ceil(VECTOR), f64x4::ZERO);
        }
        &mut bytemuck::cast_slice_mut(&mut self.0)[..count]
    }
}

/// Keeps one array from pass to pass, since fresh memory costs more than a pass over it.
#[derive(Default)]
pub struct Spare(Mutex<Cells>);

impl Spare {
    pub fn lend<T>(&self, count: usize, work: impl FnOnce(&mut [f64]) -> T) -> T {
        match self.0.try_lock() {
            Ok(mut kept) => work(kept.room(count)),
            Err(_) => work(Cells::default().room(count)),
        }
    }
}
