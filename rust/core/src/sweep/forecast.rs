//! Refuses a sweep early if its layers will not fit in the time or the memory.

use std::time::Instant;

use crate::sweep::order::{GROWTH, Schedule};
use crate::{Control, Error, Result};

/// Extrapolates the layers seen so far to the widest part of the frontier.
pub struct Forecast {
    frontiers: Vec<i32>,
    done: usize,
    /// The states expanded so far, and the most in one layer.
    work: f64,
    pub largest: usize,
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

    /// It never looks ahead, and so refuses only a layer that doesn't fit itself.
    pub fn without_looking_ahead(self) -> Self {
        Self { next_look: usize::MAX, ..self }
    }

    /// Takes note of the layer after one more step, and fails if the rest clearly can't fit.
    pub fn update(&mut self, states: usize, state_bytes: usize, control: &Control) -> Result<()> {
        self.update_after(1, states, state_bytes, control)
    }

    /// The same after several `steps`.
    pub fn update_after(
        &mut self,
        steps: usize,
        states: usize,
        state_bytes: usize,
        control: &Control,
    ) -> Result<()> {
        // Layers grow faster than this on every network measured, so a refusal is rarely wrong.
        const SLOW_GROWTH: f64 = 2.0;
        self.done += steps;
        let here = self.frontiers[self.done - 1];
        self.work += (steps * states) as f64;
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
