//! The frontier sweep: decide one link at a time, and merge the states that have the same future.
//!
//! `order` fixes the steps, `state` says what is remembered between them, and `engine` carries
//! weighted states through the steps without knowing about graphs. `dispatch` picks the state for
//! a problem. On these stand the four kinds of run: `exact`, `bounds`, `estimate` and `diagram`.
//! Where it can, `staged` does the work of the first and the last, several links at a time.

mod bounds;
mod diagram;
mod dispatch;
mod engine;
mod estimate;
mod exact;
mod forecast;
mod once;
mod order;
mod prepared;
mod staged;
mod state;

pub use bounds::{Bounder, SweptBounds};
pub use diagram::{BATCH_WIDTH, BlockDiagram, Diagram, IsolationDiagram, NodeDiagram};
pub(crate) use engine::Layer;
pub use estimate::{ConditionalSampler, Replicate, estimate};
pub use exact::{Exact, exact};
pub use order::link_order;
pub(crate) use order::refuse_if_wide;
pub use prepared::Prepared;
