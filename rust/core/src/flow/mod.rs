//! Flows and cuts, for real-valued capacities.

mod damage;
mod max_flow;
mod ranked_cuts;
mod repair;
mod traffic;

pub use damage::{BATCH, Draws, Grade, Hazard};
pub use max_flow::{Flow, Mark, Side};
pub use ranked_cuts::RankedCuts;
pub use repair::{Repairs, Stage, repair_order};
pub use traffic::{Roads, Traffic};
