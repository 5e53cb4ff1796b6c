//! The sweep in stages, for wide frontiers of two-way links.
//!
//! A stage is a run of links that touch only a few nodes of the frontier, the *active* ones. It can
//! join only the components that hold such a node. Those make a state's *row*, and the rest its
//! *column*. The weights of states with like rows form a matrix, a *sheet*. Each row goes through
//! the steps once for all columns, which leaves only sums of whole rows of weights. So a state is
//! hashed once a stage, and not once a link.
//!
//! `grouping`, `ring` and `plan` choose the stages and their `layout`. For each, the `driver` has
//! the states split by `regroup`, has `compile` make a `program` from the rows' `step`s, and runs
//! it `forward`. A `recording` keeps the programs, for `gradient` and `isolation` to run `backward`.
//!
//! Nothing assumes a planar network, but the nearer it is to one, the fuller are the sheets.

mod backward;
mod cells;
mod chance;
mod column;
mod compile;
mod driver;
mod enclosure;
mod forward;
mod gradient;
mod grouping;
mod index;
mod isolation;
mod layout;
mod plan;
mod program;
mod recording;
mod regroup;
mod ring;
mod shuffle;
mod step;
mod tasks;

use crate::{Error, Result};

pub use chance::chance;
pub use enclosure::enclosure;
pub use isolation::IsolationRecording;
pub use plan::Plan;
pub use recording::Recording;

/// The most nodes that a state holds.
const SLOTS: usize = 16;

/// Nothing if the stages don't fit in memory. Far from a planar network, the plain sweep needs less.
pub fn if_it_fits<T>(found: Result<T>) -> Result<Option<T>> {
    match found {
        Err(Error::Memory) => Ok(None),
        found => found.map(Some),
    }
}
