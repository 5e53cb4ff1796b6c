//! A hazard's correlated fields.

use std::sync::Arc;

use pyo3::prelude::*;
use relnet_core::field::{Curve, GaussianField};
use relnet_core::network::{Demand, LinkId, Scenario};
use relnet_core::number::Chance;
use relnet_core::objective::{self, UnderField};
use relnet_core::sampling::{self, Exposure, Failures};

use crate::control::{Control, input_error};
use crate::objectives::interface::{Draws, Objective};
use crate::problem::{Problem, Scenarios, chances};
use crate::record::{Array, Links, records};

records! {
    /// Fragility curves without their medians, and how uncertain the intensity is at each.
    struct Curves #[new] {
        beta: Array<f64>,
        power: Array<f64>,
        weibull: Array<bool>,
        tau: Array<f64>,
        phi: Array<f64>,
    }
    impl {
        fn risks(&self, py: Python<'_>, margins: Array<f64>) -> PyResult<Array<f64>> {
            let exposures = self.exposures(margins.0.len())?;
            let risk = |(Exposure { tau, phi, curve, .. }, margin): (Exposure, f64)| {
                -curve.chance(margin, tau.hypot(phi)).log10() * std::f64::consts::LN_10
            };
            Ok(Array(py.detach(|| exposures.into_iter().zip(margins.0).map(risk).collect())))
        }
    }

    /// The unreliability or the people cut off, as a mean over fields.
    struct OverFields from objective::OverFields {
        loss: f64,
        error: f64,
        chances: Array<f64>,
        errors: Array<f64>,
        samples: u64,
        exact_given_field: bool,
    }
}

impl Curves {
    /// Each has a site of its own, in order.
    fn exposures(&self, count: usize) -> PyResult<Vec<Exposure>> {
        let numbers = [&self.beta.0, &self.power.0, &self.tau.0, &self.phi.0];
        let fit =
            |all: &Vec<f64>| all.len() == count && all.iter().all(|x| x.is_finite() && *x >= 0.0);
        if !numbers.into_iter().all(fit) || self.weibull.0.len() != count {
            return Err(input_error("every exposed link needs a curve and its deviations"));
        }
        let exposure = |at: usize| {
            let [beta, power, tau, phi] = numbers.map(|all| all[at]);
            let curve = Curve { beta, power, weibull: self.weibull.0[at] };
            Exposure { site: at as u32, tau, phi, curve }
        };
        Ok((0..count).map(exposure).collect())
    }
}

/// What ties the failures of a network's elements together.
#[pyclass(frozen, module = "relnet._core")]
pub struct Dependence(pub sampling::Dependence);

#[pymethods]
impl Dependence {
    #[staticmethod]
    fn none() -> Self {
        Self(sampling::Dependence::default())
    }

    #[new]
    #[expect(clippy::too_many_arguments)]
    fn new(
        py: Python<'_>,
        exposed: Array<isize>,
        curves: Curves,
        points: Array<f64>,
        own_p: Array<f64>,
        own_q: Array<f64>,
        scenarios: &Scenarios,
        control: &Control,
    ) -> PyResult<Self> {
        let (count, points) = (own_p.0.len(), points.0.as_chunks().0);
        if points.len() != exposed.0.len() || exposed.0.iter().any(|&at| at as usize >= count) {
            return Err(input_error("every exposed link needs a site"));
        }
        let (own, mut exposures) = (chances(own_p, own_q, count)?, vec![None; count]);
        for (&element, exposure) in exposed.0.iter().zip(curves.exposures(points.len())?) {
            exposures[element as usize] = Some(exposure);
        }
        let field = control.run(py, |control| GaussianField::new(points, control))?;
        Ok(Self(sampling::Dependence::new(field.into(), exposures, own, scenarios.0.clone())))
    }

    fn all_fail(
        &self,
        py: Python<'_>,
        sets: Vec<Links>,
        q: Array<f64>,
        scenario: usize,
        draws: Draws,
    ) -> Array<f64> {
        let sets: Vec<Vec<LinkId>> = sets.into_iter().map(Links::ids).collect();
        let draws = sampling::Draws::from(draws).in_scenario(scenario);
        Array(py.detach(|| self.patterns(&q.0, scenario).all_fail(&sets, draws)))
    }
}

impl Dependence {
    /// From each element's probability of failing in one scenario.
    pub fn patterns(&self, q: &[f64], scenario: usize) -> Failures<'_> {
        self.0.patterns(&Vec::from_iter(q.iter().map(|&q| Chance::failing(q))), scenario)
    }
}

/// The objective of a correlated problem, which can't be exact.
pub fn under_field(
    py: Python<'_>,
    problem: Py<Problem>,
    people: Option<(Demand, Vec<f64>)>,
    for_gradient: bool,
    draws: Option<Draws>,
    control: &Control,
) -> PyResult<Objective> {
    let given = problem.get();
    let draws = draws.ok_or_else(Problem::not_independent)?.into();
    let harm = |one: &Scenario| {
        one.probability * one.changes.iter().map(|(_, chance)| chance.q()).sum::<f64>()
    };
    let harms = given.scenarios.iter().map(harm).enumerate();
    let scenario = harms.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index);
    let usual = (&given.chances_in(scenario)[..], scenario);
    let (inner, dependence) = (given.inner.clone(), given.dependence.clone());
    let found = control.run(py, |control| {
        UnderField::new(inner, dependence, people, usual, for_gradient, draws, control)
    })?;
    Ok(Objective { inner: Arc::new(found), problem })
}
