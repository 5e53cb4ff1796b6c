//! The objectives by cut trees.

use std::sync::Arc;

use pyo3::prelude::*;
use relnet_core::Error;
use relnet_core::cut_tree::{Effort, IsolationTrees};
use relnet_core::network::NodeId;
use relnet_core::objective::{self, ReliabilityTrees, WithEffort};
use relnet_core::sweep::Prepared;

use crate::control::Control;
use crate::objectives::interface::{Draws, Objective};
use crate::problem::Problem;
use crate::record::{Array, records};

records! {
    /// Who is cut off in one scenario, with each node's standard error.
    struct IsolatedByTrees {
        nodes: Array<f64>,
        errors: Array<f64>,
        total: f64,
        error: f64,
        samples: u64,
    }
}

enum Trees {
    Isolation(Arc<IsolationTrees>),
    Reliability(Arc<ReliabilityTrees>),
}

/// A problem that is ready for cut trees, with any probabilities and any effort.
#[pyclass(frozen, module = "relnet._core")]
pub struct CutTrees {
    trees: Trees,
    problem: Py<Problem>,
}

#[pymethods]
impl CutTrees {
    #[staticmethod]
    fn reliability(
        py: Python<'_>,
        problem: Py<Problem>,
        fixed: Vec<bool>,
        effort: f64,
        control: &Control,
    ) -> PyResult<Self> {
        let given = problem.get();
        given.require_independent()?;
        let known = |link| given.known_if_fixed(link, &fixed);
        let trees = control.run(py, |control| {
            let prepared = Prepared::new(&given.inner, known, effort, control)?;
            ReliabilityTrees::new(&prepared, &control.without_deadline())
        })?;
        Ok(Self { trees: Trees::Reliability(trees.into()), problem })
    }

    #[staticmethod]
    fn isolation(
        py: Python<'_>,
        problem: Py<Problem>,
        source: u32,
        people: Array<f64>,
        control: &Control,
    ) -> PyResult<Self> {
        problem.get().require_independent()?;
        let given = &problem.get().inner;
        let trees = control.run(py, |_| IsolationTrees::new(given, NodeId(source), people.0))?;
        Ok(Self { trees: Trees::Isolation(trees.into()), problem })
    }

    #[getter]
    fn least_samples(&self) -> u64 {
        match &self.trees {
            Trees::Isolation(trees) => trees.least_samples(),
            Trees::Reliability(trees) => trees.least_samples(),
        }
    }

    fn objective(&self, py: Python<'_>, draws: Draws, precision: f64) -> Objective {
        let effort = Effort { draws: draws.into(), precision };
        let inner: Arc<dyn objective::Objective> = match &self.trees {
            Trees::Isolation(trees) => Arc::new(WithEffort(trees.clone(), effort)),
            Trees::Reliability(trees) => Arc::new(WithEffort(trees.clone(), effort)),
        };
        Objective { inner, problem: self.problem.clone_ref(py) }
    }

    fn isolated(
        &self,
        py: Python<'_>,
        scenario: usize,
        draws: Draws,
        precision: f64,
        control: &Control,
    ) -> PyResult<IsolatedByTrees> {
        let effort = Effort { draws: draws.into(), precision }.in_scenario(scenario);
        let chances = &self.problem.get().chances_in(scenario);
        let found = control.run(py, |control| match &self.trees {
            Trees::Isolation(trees) => trees.estimate(chances, false, effort, control),
            Trees::Reliability(_) => Err(Error::NotApplicable("trees made for isolation")),
        })?;
        let (nodes, errors) = found.nodes.iter().map(|node| (node.value, node.error)).unzip();
        let (total, error, samples) = (found.total.value, found.total.error, found.samples);
        Ok(IsolatedByTrees { nodes: Array(nodes), errors: Array(errors), total, error, samples })
    }
}
