//! One genetic algorithm, and the problems given to it.

mod cuts;
mod genetic;
mod grades;
mod kernighan_lin;
mod partition;
mod parts;
mod planning;
mod upgrades;

pub use cuts::{MetCuts, genetic_cuts};
pub use genetic::{Evolution, Evolved, Individual, Species, evolve};
pub use grades::{Design, Effort, Grading};
pub use kernighan_lin::kernighan_lin;
pub use partition::{Shape, partition};
pub use parts::Parts;
pub use planning::Draft;
pub use upgrades::{Ledger, Plan, Project, Upgrades};
