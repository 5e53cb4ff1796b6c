//! Every kernel against the definition of what it computes, on small random multigraphs.

mod cases;
mod cities;
mod exact;
mod flows;
mod genetic;
mod sets;
