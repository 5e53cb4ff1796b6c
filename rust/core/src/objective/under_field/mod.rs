//! Reliability and isolation where a hazard's field makes links fail together.
//!
//! Every sample has a field of its own, so the spread of the samples is the whole error.

mod given_field;
mod rates;

use std::sync::Arc;

use self::given_field::GivenField;
use super::sampled_isolation::share_error;
use super::{CutOff, Flips, Objective, SampledIsolation, Sensitivity};
use crate::network::{Demand, Problem};
use crate::number::Chance;
use crate::sampling::{Dependence, Draws, Failures, count_connected};
use crate::{Control, Result};

/// An estimate of the unreliability, or of the people cut off.
#[derive(Clone, Debug, PartialEq)]
pub struct OverFields {
    pub loss: f64,
    pub error: f64,
    /// For isolation each node's chance of being cut off, and else just the loss.
    pub chances: Vec<f64>,
    /// Their standard errors, which allow for what no sample showed.
    pub errors: Vec<f64>,
    pub samples: u64,
    /// Each field was evaluated exactly, and not by one pattern.
    pub exact_given_field: bool,
}

struct Evaluators {
    problem: Arc<Problem>,
    dependence: Dependence,
    isolation: Option<SampledIsolation>,
    flips: Flips,
    given_field: Option<GivenField>,
}

/// Its gradient has two numbers for each link, as [`Sensitivity::gradient`] describes.
#[derive(Clone)]
pub struct UnderField {
    shared: Arc<Evaluators>,
    draws: Draws,
}

impl UnderField {
    /// With a demand and the people at each node it counts those cut off. Without, it is the
    /// reliability.
    ///
    /// A field is evaluated exactly, on one diagram, where a short trial with the `usual` chances
    /// and scenario shows that to be cheaper for the same error. The clock plays no part in that.
    pub fn new(
        problem: Arc<Problem>,
        dependence: Dependence,
        people: Option<(Demand, Vec<f64>)>,
        usual: (&[Chance], usize),
        for_gradient: bool,
        draws: Draws,
        control: &Control,
    ) -> Result<Self> {
        let given_field =
            GivenField::if_cheaper(&problem, &dependence, &people, usual, for_gradient, control)?;
        let (isolation, flips) = match people {
            None => (None, Flips::reliability(&problem)),
            Some((Demand { source, .. }, people)) => (
                Some(SampledIsolation::new(&problem, source, people.clone())),
                Flips::isolation(&problem, source, people),
            ),
        };
        let shared = Evaluators { problem, dependence, isolation, flips, given_field };
        Ok(Self { shared: shared.into(), draws })
    }

    /// The mean loss over the drawn fields, in time proportional to their number. It stops early
    /// when time is up.
    pub fn estimate(
        &self,
        chances: &[Chance],
        scenario: usize,
        control: &Control,
    ) -> Result<OverFields> {
        let patterns = &self.shared.dependence.patterns(chances, scenario);
        match self.shared.given_field.as_ref().filter(|exact| !exact.for_gradient) {
            Some(exact) => {
                exact.estimate(patterns, chances, self.draws.in_scenario(scenario), control)
            }
            None => self.by_patterns(patterns, scenario, control),
        }
    }

    fn by_patterns(
        &self,
        patterns: &Failures,
        scenario: usize,
        control: &Control,
    ) -> Result<OverFields> {
        let draws = self.draws.in_scenario(scenario);
        control.reserve(rayon::current_num_threads() * self.shared.dependence.bytes_to_draw())?;
        let (chances, samples, total) = match &self.shared.isolation {
            Some(isolation) => {
                let found = isolation.nodes(patterns, draws, control)?;
                (found.nodes, found.samples, Some((found.total, found.error)))
            }
            None => {
                let count = count_connected(&self.shared.problem, patterns, draws, control)?;
                (vec![count.failed as f64 / count.samples as f64], count.samples, None)
            }
        };
        let errors = Vec::from_iter(chances.iter().map(|&share| share_error(share, samples)));
        let (loss, error) = total.unwrap_or((chances[0], errors[0]));
        Ok(OverFields { loss, error, chances, errors, samples, exact_given_field: false })
    }
}

impl Objective for UnderField {
    /// Always by patterns: on common draws they are remembered, and so cost far less than fields.
    fn loss(&self, chances: &[Chance], scenario: usize, control: &Control) -> Result<f64> {
        let patterns = &self.shared.dependence.paired(chances, scenario);
        Ok(self.by_patterns(patterns, scenario, &control.without_deadline())?.loss)
    }

    fn value_of(&self, loss: f64) -> f64 {
        self.shared.flips.value_of(loss)
    }

    fn cut_off(&self, chances: &[Chance], scenario: usize, control: &Control) -> Result<CutOff> {
        let OverFields { loss, error, chances, errors, .. } =
            self.estimate(chances, scenario, control)?;
        Ok(CutOff { total: loss, error, chances, errors })
    }

    fn redrawn(&self, draws: Draws) -> Option<Box<dyn Objective>> {
        Some(Box::new(Self { draws, ..self.clone() }))
    }

    fn sensitivity(
        &self,
        chances: &[Chance],
        scenario: usize,
        control: &Control,
    ) -> Result<Sensitivity> {
        self.sensitivity_toward(chances, &vec![Chance::UP; chances.len()], scenario, control)
    }

    fn has_field(&self) -> bool {
        true
    }

    fn sensitivity_toward(
        &self,
        chances: &[Chance],
        best: &[Chance],
        scenario: usize,
        control: &Control,
    ) -> Result<Sensitivity> {
        self.shared.rates(chances, best, scenario, self.draws.in_scenario(scenario), control)
    }
}
