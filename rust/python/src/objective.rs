use pyo3::prelude::*;
use relnet_core::network::{Demand, NodeId};
use relnet_core::objective::{self, Draws, Isolation, Measure, Reliability};
use relnet_core::sweep::Prepared;

use crate::control::Control;
use crate::problem::{Problem, Wide, wide};

enum Kind {
    Reliability(Reliability),
    Isolation(Isolation),
}

/// Reliability or isolation, ready to be evaluated with other probabilities.
#[pyclass(frozen, module = "relnet._core")]
pub struct Objective {
    kind: Kind,
    pub problem: Py<Problem>,
}

/// A value and its standard error.
type Measured = (Wide, Wide);

#[pymethods]
impl Objective {
    /// Exact unless `draws` gives a number of samples and a seed. The links marked `fixed` keep
    /// their probabilities, so those that are certain can be taken out.
    #[staticmethod]
    fn reliability(
        py: Python<'_>,
        problem: Py<Problem>,
        fixed: Vec<bool>,
        effort: f64,
        draws: Option<(u64, u64)>,
        control: &Control,
    ) -> PyResult<Self> {
        let (given, draws) = (problem.get(), draws.map(|(samples, seed)| Draws { samples, seed }));
        let known = |link: relnet_core::network::LinkId| {
            given.known(link).filter(|_| fixed.get(link.index()) == Some(&true))
        };
        let found = control.run(py, |control| {
            let prepared = Prepared::new(&given.inner, known, effort, control)?;
            let control = if draws.is_some() { &control.unhurried() } else { control };
            Reliability::new(&prepared, &given.chances, draws, control)
        })?;
        Ok(Self { kind: Kind::Reliability(found), problem })
    }

    /// `places` holds the source, and then the targets.
    #[staticmethod]
    #[allow(clippy::too_many_arguments)]
    fn isolation(
        py: Python<'_>,
        problem: Py<Problem>,
        places: (u32, Vec<u32>),
        people: Vec<f64>,
        for_slopes: bool,
        effort: f64,
        draws: Option<(u64, u64)>,
        control: &Control,
    ) -> PyResult<Self> {
        let graph = &problem.get().inner.graph;
        let demand = Demand {
            source: NodeId(places.0),
            targets: places.1.into_iter().map(NodeId).collect(),
        };
        let found = control.run(py, |control| match draws {
            None => Isolation::exact(graph, &demand, people, for_slopes, effort, control),
            Some((samples, seed)) => {
                Ok(Isolation::sampled(graph, demand.source, people, Draws { samples, seed }))
            }
        })?;
        Ok(Self { kind: Kind::Isolation(found), problem })
    }

    /// The two totals, the links' slopes, and the samples drawn.
    fn sensitivity(
        &self,
        py: Python<'_>,
        control: &Control,
    ) -> PyResult<([Measured; 2], Vec<Measured>, u64)> {
        let found = control
            .run(py, |control| self.inner().sensitivity(&self.problem.get().chances, control))?;
        let pair = |measure: Measure| (wide(measure.value), wide(measure.error));
        Ok((found.totals.map(pair), found.slopes.into_iter().map(pair).collect(), found.samples))
    }

    /// Each node's isolation, the total with its standard error, and the samples drawn.
    fn isolated(&self, py: Python<'_>, control: &Control) -> PyResult<(Vec<f64>, f64, f64, u64)> {
        let Kind::Isolation(isolation) = &self.kind else {
            return Err(pyo3::exceptions::PyTypeError::new_err("the objective is not isolation"));
        };
        let found =
            control.run(py, |control| isolation.nodes(&self.problem.get().chances, control))?;
        Ok((found.nodes, found.total, found.error, found.samples))
    }

    /// The reliability, or the number cut off.
    fn value(&self, py: Python<'_>, control: &Control) -> PyResult<f64> {
        Ok(self.value_of(
            control.run(py, |control| self.inner().loss(&self.problem.get().chances, control))?,
        ))
    }
}

impl Objective {
    pub fn inner(&self) -> &dyn objective::Objective {
        match &self.kind {
            Kind::Reliability(reliability) => reliability,
            Kind::Isolation(isolation) => isolation,
        }
    }

    pub fn value_of(&self, loss: f64) -> f64 {
        match &self.kind {
            Kind::Reliability(reliability) => reliability.value_of(loss),
            Kind::Isolation(_) => loss,
        }
    }
}
