//! Objectives. A new one needs a constructor here, and nothing else.

use std::any::Any;
use std::sync::Arc;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use relnet_core::network::{Demand, NodeId};
use relnet_core::objective::{self, Isolation, Reliability, UnderField};
use relnet_core::sampling;
use relnet_core::sweep::Prepared;

use crate::control::Control;
use crate::graph::nodes;
use crate::number::{Chance, Scaled};
use crate::objectives::field::{OverFields, under_field};
use crate::problem::Problem;
use crate::record::{Array, Span, each, records};

records! {
    /// How many patterns to draw, and from which seed.
    struct Draws #[new] { samples: u64, seed: u64 }

    /// Who is cut off in one scenario.
    struct Isolated from objective::Isolated {
        nodes: Array<f64>,
        total: f64,
        error: f64,
        samples: u64,
    }
}

impl From<Draws> for sampling::Draws {
    fn from(Draws { samples, seed }: Draws) -> Self {
        Self { samples, seed }
    }
}

/// An objective in one scenario, and its derivative in each link's probability.
#[pyclass(frozen, module = "relnet._core")]
pub struct Sensitivity(pub objective::Sensitivity);

#[pymethods]
impl Sensitivity {
    #[getter]
    fn value(&self) -> Scaled {
        Scaled(self.0.value.value)
    }

    #[getter]
    fn shortfall(&self) -> Scaled {
        Scaled(self.0.shortfall.value)
    }

    #[getter]
    fn error(&self) -> Scaled {
        Scaled(self.0.value.error)
    }

    #[getter]
    fn samples(&self) -> u64 {
        self.0.samples
    }

    #[getter]
    fn exponent(&self) -> i64 {
        const OUTWEIGHED_BY_ANY: i64 = -1_000_000_000;
        let (value, gradient) = (self.0.value.value, self.0.gradient.iter().map(|one| one.value));
        if !value.is_zero() {
            return value.exponent;
        }
        let exponents = gradient.filter(|one| one.mantissa > 0.0).map(|one| one.exponent);
        exponents.max().unwrap_or(OUTWEIGHED_BY_ANY)
    }

    fn gradient(&self, exponent: i64) -> Array<f64> {
        Array(self.0.gradient.iter().map(|one| finite_units(one.value, exponent)).collect())
    }

    fn gradient_errors(&self, exponent: i64) -> Array<f64> {
        Array(self.0.gradient.iter().map(|one| finite_units(one.error, exponent)).collect())
    }
}

/// Capped, so that a sum of them is finite too, and a product with 0 is 0.
fn finite_units(number: relnet_core::number::Scaled<f64>, exponent: i64) -> f64 {
    number.in_units(exponent.max(number.exponent - 1000))
}

/// What a planner wants to improve, ready to be evaluated with other probabilities.
#[pyclass(frozen, module = "relnet._core")]
pub struct Objective {
    pub inner: Arc<dyn objective::Objective>,
    pub problem: Py<Problem>,
}

#[pymethods]
impl Objective {
    #[staticmethod]
    fn reliability(
        py: Python<'_>,
        problem: Py<Problem>,
        fixed: Vec<bool>,
        for_gradient: bool,
        effort: f64,
        draws: Option<Draws>,
        control: &Control,
    ) -> PyResult<Self> {
        if problem.get().dependence.has_field() {
            return under_field(py, problem, None, for_gradient, draws, control);
        }
        let (given, draws) = (problem.get(), draws.map(Into::into));
        let known = |link| given.known_if_fixed(link, &fixed);
        let found = control.run(py, |control| {
            let prepared = Prepared::new(&given.inner, known, effort, control)?;
            let control = if draws.is_some() { &control.without_deadline() } else { control };
            let build = if for_gradient { Reliability::staged } else { Reliability::new };
            build(&prepared, &given.chances, draws, control)
        })?;
        Ok(Self { inner: Arc::new(found), problem })
    }

    #[staticmethod]
    #[expect(clippy::too_many_arguments)]
    fn isolation(
        py: Python<'_>,
        problem: Py<Problem>,
        source: u32,
        targets: Vec<u32>,
        people: Vec<f64>,
        for_gradient: bool,
        effort: f64,
        draws: Option<Draws>,
        control: &Control,
    ) -> PyResult<Self> {
        let (given, demand) = (&problem.get().inner, Demand::new(NodeId(source), nodes(targets)));
        if problem.get().dependence.has_field() {
            return under_field(py, problem, Some((demand, people)), for_gradient, draws, control);
        }
        let found = control.run(py, |control| match draws {
            None => Isolation::exact(given, &demand, people, for_gradient, effort, control),
            Some(draws) => Ok(Isolation::sampled(given, demand.source, people, draws.into())),
        })?;
        Ok(Self { inner: Arc::new(found), problem })
    }

    fn redrawn(&self, py: Python<'_>, draws: Draws) -> PyResult<Self> {
        let inner = self.inner.redrawn(draws.into());
        let inner = inner.ok_or_else(|| PyTypeError::new_err("the objective draws no patterns"))?;
        Ok(Self { inner: inner.into(), problem: self.problem.clone_ref(py) })
    }

    fn sensitivity(
        &self,
        py: Python<'_>,
        scenario: usize,
        control: &Control,
    ) -> PyResult<Sensitivity> {
        let chances = &self.problem.get().chances_in(scenario);
        control
            .run(py, |control| self.inner.sensitivity(chances, scenario, control))
            .map(Sensitivity)
    }

    fn isolated(&self, py: Python<'_>, scenario: usize, control: &Control) -> PyResult<Isolated> {
        let isolation: &Isolation = self.as_type()?;
        let chances = &self.problem.get().chances_in(scenario);
        control.run(py, |control| isolation.nodes(chances, scenario, control)).map(Into::into)
    }

    fn over_fields(
        &self,
        py: Python<'_>,
        scenario: usize,
        control: &Control,
    ) -> PyResult<OverFields> {
        let objective: &UnderField = self.as_type()?;
        let chances = &self.problem.get().chances_in(scenario);
        control.run(py, |control| objective.estimate(chances, scenario, control)).map(Into::into)
    }

    fn in_each(&self, py: Python<'_>, scenarios: Span, control: &Control) -> PyResult<Vec<Chance>> {
        let reliability: &Reliability = self.as_type()?;
        let Problem { chances, scenarios: all, .. } = self.problem.get();
        let some = &all[scenarios.start as usize..scenarios.stop as usize];
        control.run(py, |control| reliability.in_each(chances, some, control)).map(each)
    }
}

impl Objective {
    /// The objective as the type `T`, for what only that type can tell.
    pub fn as_type<T: objective::Objective>(&self) -> PyResult<&T> {
        let any: &dyn Any = &*self.inner;
        any.downcast_ref().ok_or_else(|| PyTypeError::new_err("the objective is of another kind"))
    }
}
