//! Shares work among the threads where there is enough of it.

use crate::Result;
use crate::parallel::try_map;

/// About the nanoseconds below which waking other threads costs more than it saves.
const LEAST_SHARED: usize = 40_000;

/// The result for each item, in order. All of them together take about so many `nanoseconds`.
pub fn map<T: Send, R: Send>(
    nanoseconds: usize,
    items: impl IntoIterator<Item = T>,
    run: impl Fn(T) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    if nanoseconds < LEAST_SHARED || rayon::current_num_threads() == 1 {
        return items.into_iter().map(run).collect();
    }
    try_map(items, run)
}
