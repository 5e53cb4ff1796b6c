use std::time::Instant;

use super::Prepared;
use super::beam::GROWTH;
use super::engine::Sweep;
use super::schedule::Schedule;
use super::spec::{Job, Spec, dispatch};
use crate::network::Problem;
use crate::number::{Chance, Scaled, Weight};
use crate::{Control, Error, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Exact<W = f64> {
    pub chance: Chance<W>,
    /// The size of the largest layer.
    pub states: usize,
}

/// The exact reliability. Refuses as soon as the layers' growth shows that it can't fit.
///
/// ```
/// use relnet_core::network::{Graph, NodeId, Problem, Question};
/// use relnet_core::sweep::{Prepared, exact};
/// use relnet_core::{Control, number::Chance};
///
/// let corners = Question::Connected(vec![NodeId(0), NodeId(8)]);
/// let problem = Problem::new(Graph::grid(3, 3), corners)?;
/// let control = Control::default();
/// let prepared = Prepared::new(&problem, |_| None, 1.0, &control)?;
/// let answer = exact(&prepared, &[Chance::new(0.5, 0.5); 12], &control)?;
/// assert_eq!(answer.chance.p(), 1135.0 / 4096.0);
/// # Ok::<(), relnet_core::Error>(())
/// ```
pub fn exact(prepared: &Prepared, chances: &[Chance], control: &Control) -> Result<Exact> {
    let values = prepared.reduction.values(chances);
    let mut all = Exact { chance: prepared.reduction.factor(&values), states: 0 };
    for (block, schedule) in prepared.blocks() {
        let one = exact_block(&block.problem, schedule, &block.chances(&values), control)?;
        all = Exact { chance: all.chance.series(one.chance), states: all.states.max(one.states) };
    }
    Ok(all)
}

pub(super) fn exact_block(
    problem: &Problem,
    schedule: &Schedule,
    chances: &[Chance],
    control: &Control,
) -> Result<Exact> {
    // A layer shares one exponent. If its weights may lie too far apart, each gets its own.
    let weakest = chances.iter().filter(|c| !c.up.is_zero()).map(|chance| chance.up.log10());
    if weakest.fold(0.0, f64::min) * 2.0 * schedule.width as f64 > -280.0 {
        return dispatch(problem, schedule, Run { schedule, chances, control });
    }
    let chances: &Vec<Chance<Scaled<f64>>> = &chances.iter().map(|chance| chance.cast()).collect();
    let Exact { chance, states } = dispatch(problem, schedule, Run { schedule, chances, control })?;
    Ok(Exact { chance: Chance { up: chance.up.unscaled(), down: chance.down.unscaled() }, states })
}

struct Run<'a, W> {
    schedule: &'a Schedule,
    chances: &'a [Chance<W>],
    control: &'a Control,
}

impl<W: Weight> Job for Run<'_, W> {
    type Output = Exact<W>;

    fn run(self, spec: &impl Spec) -> Result<Exact<W>> {
        let moves = &self.schedule.moves;
        let mut sweep = Sweep::new(spec.start());
        let mut forecast = Forecast::new(self.schedule, 0);
        for (step, planned) in spec.steps().zip(moves) {
            sweep.advance(&step, self.chances[planned.link.index()], self.control)?;
            forecast.update(sweep.layer.states(), sweep.layer.bytes_per_state(), self.control)?;
        }
        Ok(Exact { chance: sweep.decided, states: forecast.largest })
    }
}

/// Extrapolates the layers seen so far to the widest part of the frontier.
pub(super) struct Forecast {
    frontiers: Vec<i32>,
    done: usize,
    /// The states expanded so far, and the most in one layer.
    work: f64,
    largest: usize,
    /// The layer size at which to look ahead next.
    next_look: usize,
    expected: f64,
    start: Instant,
    kept_bytes: f64,
}

impl Forecast {
    /// `kept_bytes` is the memory that each state of every layer keeps to the end.
    pub fn new(schedule: &Schedule, kept_bytes: usize) -> Self {
        let frontiers = schedule.moves.iter().map(|step| step.frontier as i32).collect();
        let (start, expected) = (Instant::now(), f64::INFINITY);
        Self {
            frontiers,
            done: 0,
            work: 0.0,
            largest: 0,
            next_look: 50_000,
            expected,
            start,
            kept_bytes: kept_bytes as f64,
        }
    }

    /// Takes note of the layer after one more step, and fails if the rest clearly can't fit.
    pub fn update(&mut self, states: usize, state_bytes: usize, control: &Control) -> Result<()> {
        // Layers grow faster than this on every network measured, so a refusal is rarely wrong.
        const SLOW_GROWTH: f64 = 2.0;
        let here = self.frontiers[self.done];
        self.done += 1;
        self.work += states as f64;
        self.largest = self.largest.max(states);
        let kept = self.work * self.kept_bytes;
        control.reserve(kept as usize + states * state_bytes)?;
        if states >= self.next_look {
            self.next_look = states + states / 2;
            let ahead = |growth: f64| {
                let frontiers = self.frontiers[self.done..].iter();
                frontiers.map(move |frontier| states as f64 * growth.powi(frontier - here))
            };
            self.expected = self.work + ahead(GROWTH).sum::<f64>();
            control
                .reserve((ahead(SLOW_GROWTH).fold(0.0, f64::max) * state_bytes as f64) as usize)?;
            control.reserve((kept + ahead(SLOW_GROWTH).sum::<f64>() * self.kept_bytes) as usize)?;
            let rate = self.work / self.start.elapsed().as_secs_f64();
            if ahead(SLOW_GROWTH).sum::<f64>() / rate > 2.0 * control.seconds_left() {
                return Err(Error::Time);
            }
        }
        let by_steps = self.done as f64 / self.frontiers.len() as f64;
        control.report(if self.expected.is_finite() {
            self.work / self.expected
        } else {
            by_steps
        });
        Ok(())
    }
}
