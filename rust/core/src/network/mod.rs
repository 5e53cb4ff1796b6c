//! Graphs, the questions asked of them, and the reductions that keep the answer.

mod blocks;
mod coin;
mod folding;
mod graph;
mod independent;
mod lanes;
mod problem;
mod ranking;
mod reduction;
mod routes;
mod sampling;
mod scenarios;
mod series_parallel;
mod switches;
mod union_find;

pub use blocks::cut_links;
pub(crate) use blocks::split as blocks_between;
pub(crate) use coin::Coin;
pub(crate) use folding::{Fates, Folding};
pub use graph::{Adjacency, Graph, Link, LinkId, NodeId};
pub(crate) use lanes::{Lanes, Spread};
pub use problem::{Demand, Problem, Question};
pub(crate) use ranking::Cheapest;
pub use ranking::{LinkSet, Ranked};
pub use reduction::{Block, Reduction};
pub use routes::{Routes, through_each_link};
pub use sampling::Count;
pub(crate) use sampling::count_patterns;
pub use scenarios::Scenario;
pub use switches::Switches;
pub(crate) use union_find::UnionFind;
