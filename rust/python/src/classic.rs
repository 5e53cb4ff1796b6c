use pyo3::prelude::*;
use relnet_core::classic;

use crate::control::Control;
use crate::problem::{Problem, Sampled, sampled};

#[pyfunction]
pub fn enumeration(
    py: Python<'_>,
    problem: &Problem,
    control: &Control,
) -> PyResult<(f64, f64, [u64; 3])> {
    let Problem { inner, chances, .. } = problem;
    let found = control.run(py, |control| classic::enumeration(inner, chances, control))?;
    Ok((found.reliability, found.unreliability, [found.skipped, found.screened, found.connected]))
}

#[pyfunction]
pub fn monte_carlo(
    py: Python<'_>,
    problem: &Problem,
    samples: u64,
    seed: u64,
    control: &Control,
) -> PyResult<Sampled> {
    let Problem { inner, chances, .. } = problem;
    control
        .run(py, |control| classic::monte_carlo(inner, chances, samples, seed, control))
        .map(sampled)
}
