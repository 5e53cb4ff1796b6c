//! The published methods for connectivity, one a file.

mod enumeration;
mod monte_carlo;

pub use enumeration::{Enumeration, enumeration};
pub use monte_carlo::{Count, monte_carlo};
