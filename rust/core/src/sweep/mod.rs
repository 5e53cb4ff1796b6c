//! The frontier sweep: decide one link at a time, and merge the states that have the same future.
//!
//! [`order`] and [`schedule`] fix the steps. A [`spec::Spec`] says what a state is, and
//! [`engine`] carries weighted states through the steps without knowing about graphs.

mod engine;
mod exact;
mod groups;
mod labels;
mod layer;
mod order;
mod prepared;
mod reach;
mod schedule;
mod spec;
mod table;

pub use exact::{Exact, exact};
pub(crate) use layer::Layer;
pub use order::link_order;
pub use prepared::Prepared;
