//! Maps on the current rayon pool.
//!
//! Rayon is compiled anew for each closure that it is given, which for the sweep's many kinds of
//! states would be most of the build. Here it sees only one.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rayon::prelude::*;

use crate::Result;

/// The result for each item, in order. After an error no further item starts.
pub fn try_map<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    run: impl Fn(T) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    let slots: Vec<_> = items.into_iter().map(|item| Mutex::new((Some(item), None))).collect();
    let failed = AtomicBool::new(false);
    for_each(slots.len(), &|index| {
        if let (Ok(mut slot), false) = (slots[index].lock(), failed.load(Relaxed)) {
            slot.1 = slot.0.take().map(&run);
            failed.fetch_or(matches!(slot.1, Some(Err(_))), Relaxed);
        }
    });
    slots.into_iter().filter_map(|slot| slot.into_inner().ok()?.1).collect()
}

#[inline(never)]
fn for_each(count: usize, run: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().with_max_len(1 + count / 256).for_each(run);
}
