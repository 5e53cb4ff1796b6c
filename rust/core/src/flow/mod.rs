//! Flows and cuts, for real-valued capacities.

mod max_flow;
mod ranked_cuts;

pub use max_flow::{Flow, Side};
pub use ranked_cuts::RankedCuts;
