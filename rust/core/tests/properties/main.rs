//! Every kernel against the definition of what it computes, on small random multigraphs.

mod cases;
mod cities;
mod exact;
mod genetic;
mod sets;
