//! The frontier sweep: decide one link at a time, and merge the states that have the same future.
//!
//! [`order`] and [`schedule`] fix the steps. A [`spec::Spec`] says what a state is, and
//! [`engine`] carries weighted states through the steps without knowing about graphs.

mod beam;
mod bounded;
mod ceiling;
mod diagram;
mod engine;
mod exact;
mod groups;
mod isolation;
mod labels;
mod ladder;
mod layer;
mod narrowed;
mod order;
mod outlook;
mod prepared;
mod reach;
mod sampled;
mod schedule;
mod spec;
mod switched;
mod table;
mod thinning;
mod together;
mod witnesses;

pub use ceiling::Ceiling;
pub use diagram::Diagram;
pub use exact::{Exact, exact};
pub use isolation::IsolationDiagram;
pub(crate) use layer::Layer;
pub use narrowed::Bounder;
pub use order::link_order;
pub use prepared::Prepared;
pub use sampled::{Replicate, estimate};
pub use together::TOGETHER;
