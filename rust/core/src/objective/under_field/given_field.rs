//! The exact answer in each field, from one diagram.

use rand::Rng;

use super::OverFields;
use crate::field::ROW;
use crate::network::{Demand, Problem};
use crate::number::Chance;
use crate::objective::{Isolation, Objective, Reliability};
use crate::parallel::try_map;
use crate::random::{in_rounds, stream};
use crate::sampling::{Dependence, Draws, Failures};
use crate::sweep::Prepared;
use crate::{Control, Error, Result};

/// Beyond these, a diagram costs more than it can save.
const MOST_LINKS: usize = 2000;
const MOST_BYTES: usize = 1_000_000;
const EFFORT: f64 = 3.0;
const TRIAL: Draws = Draws { samples: 512, seed: u64::MAX };
/// With a steeper curve, by beta over the field's deviation, a rare field can lose far more than
/// any that was seen, and the error would not show it.
const STEEPEST: f64 = 0.4;

enum Diagrams {
    Reliability(Reliability),
    Isolation(Box<Isolation>),
}

pub struct GivenField {
    diagrams: Diagrams,
    /// What each of the chances that it gives counts in the loss.
    weights: Vec<f64>,
    pub for_gradient: bool,
}

/// The sum of some numbers, that of their squares, and the largest.
#[derive(Clone, Copy, Default)]
struct Tally([f64; 3]);

impl Tally {
    fn merge(&mut self, Self([sum, squares, largest]): Self) {
        self.0 = [self.0[0] + sum, self.0[1] + squares, self.0[2].max(largest)];
    }

    /// The mean and its error. The next field may give three times the largest so far, or `most`.
    fn mean(self, count: f64, most: f64) -> (f64, f64) {
        let Self([sum, squares, largest]) = self;
        let variance = (squares / count - (sum / count).powi(2)).max(0.0) / (count - 1.0);
        (sum / count, variance.sqrt().hypot(most.min(3.0 * largest) / count))
    }
}

impl GivenField {
    /// None where a pattern for each field gives a smaller error in the same time.
    pub fn if_cheaper(
        problem: &Problem,
        dependence: &Dependence,
        people: &Option<(Demand, Vec<f64>)>,
        (chances, scenario): (&[Chance], usize),
        for_gradient: bool,
        control: &Control,
    ) -> Result<Option<Self>> {
        let steep = dependence.exposures().any(|e| e.curve.beta < STEEPEST * e.tau.hypot(e.phi));
        if steep || chances.len() > MOST_LINKS {
            return Ok(None);
        }
        let control = &control.without_deadline().with_memory(MOST_BYTES);
        let build = |for_gradient| match Self::new(problem, people, chances, for_gradient, control)
        {
            Err(Error::Memory | Error::TooLarge(_)) => Ok(None),
            built => built.map(Some),
        };
        let Some(exact) = build(false)? else { return Ok(None) };

        // Nanoseconds for one field, as measured.
        let (links, states) = (chances.len() as f64, exact.states() as f64);
        let (exposed, per_state) = (dependence.exposures().count() as f64, exact.cost_of_a_state());
        let [by_diagram, by_pattern] = match for_gradient {
            true => [900.0 + 150.0 * links + 3.0 * per_state * states, 200.0 + 50.0 * links],
            false => [300.0 + 60.0 * links + per_state * states, 20.0 + 6.0 * exposed],
        };
        let trial =
            exact.estimate(&dependence.patterns(chances, scenario), chances, TRIAL, control)?;
        let (mut of_fields, mut of_patterns) = (0.0, 0.0);
        for ((chance, error), weight) in trial.chances.iter().zip(trial.errors).zip(&exact.weights)
        {
            of_fields += weight * error * error * trial.samples as f64;
            of_patterns += weight * chance * (1.0 - chance);
        }
        match of_fields * by_diagram < of_patterns * by_pattern {
            true if for_gradient => build(true),
            cheaper => Ok(cheaper.then_some(exact)),
        }
    }

    fn new(
        problem: &Problem,
        people: &Option<(Demand, Vec<f64>)>,
        chances: &[Chance],
        for_gradient: bool,
        control: &Control,
    ) -> Result<Self> {
        let Some((demand, people)) = people else {
            let prepared = Prepared::new(problem, |_| None, EFFORT, control)?;
            let exact = Reliability::new(&prepared, chances, None, control)?;
            return Ok(Self {
                diagrams: Diagrams::Reliability(exact),
                weights: vec![1.0],
                for_gradient,
            });
        };
        let exact =
            Isolation::exact(problem, demand, people.clone(), for_gradient, EFFORT, control)?;
        Ok(Self {
            diagrams: Diagrams::Isolation(exact.into()),
            weights: people.clone(),
            for_gradient,
        })
    }

    pub fn objective(&self) -> &dyn Objective {
        match &self.diagrams {
            Diagrams::Reliability(exact) => exact,
            Diagrams::Isolation(exact) => &**exact,
        }
    }

    fn states(&self) -> usize {
        match &self.diagrams {
            Diagrams::Reliability(exact) => exact.states(),
            Diagrams::Isolation(exact) => exact.states(),
        }
    }

    fn cost_of_a_state(&self) -> f64 {
        if matches!(self.diagrams, Diagrams::Reliability(_)) { 4.0 } else { 20.0 }
    }

    /// The mean over fields. `chances` has those of the links that feel none.
    pub fn estimate(
        &self,
        patterns: &Failures,
        chances: &[Chance],
        draws: Draws,
        control: &Control,
    ) -> Result<OverFields> {
        // The loss comes after the chances.
        let none = vec![Tally::default(); self.weights.len() + 1];
        let some_fields = |&index: &u64| {
            let (mut exposed, mut own, mut tallies) = (Vec::new(), chances.to_vec(), none.clone());
            let seed = stream(draws.seed, index).next_u64();
            patterns.given_fields(seed, 0..ROW, |_, link, q, _| exposed.push((link, *q)));
            for lane in 0..ROW {
                exposed.iter().for_each(|(link, q)| own[*link] = failing_with(q[lane]));
                let mut found = match &self.diagrams {
                    Diagrams::Reliability(exact) => vec![exact.chance(&own, None, control)?.q()],
                    Diagrams::Isolation(exact) => exact.nodes(&own, 0, control)?.nodes,
                };
                found.push(found.iter().zip(&self.weights).map(|(q, weight)| q * weight).sum());
                tallies.iter_mut().zip(found).for_each(|(all, x)| all.merge(Tally([x, x * x, x])));
            }
            Ok(tallies)
        };
        let mut tallies = none.clone();
        let tasks = in_rounds(draws.samples.div_ceil(ROW as u64), control, |round| {
            for some in Vec::from_iter(round).chunks(16 * rayon::current_num_threads()) {
                for found in try_map(some, some_fields)? {
                    tallies.iter_mut().zip(found).for_each(|(all, one)| all.merge(one));
                }
            }
            Ok(())
        })?;
        let (samples, total) = (tasks * ROW as u64, tallies.pop().unwrap_or_default());
        let (loss, error) = total.mean(samples as f64, self.weights.iter().sum());
        let (chances, errors) =
            tallies.into_iter().map(|one| one.mean(samples as f64, 1.0)).unzip();
        Ok(OverFields { loss, error, chances, errors, samples, exact_given_field: true })
    }
}

pub fn failing_with(q: f32) -> Chance {
    Chance::failing(q.into())
}
