//! Certified bounds for networks too wide for dropping states alone.
//!
//! Deleting links can only lower the reliability, and contracting links can only raise it. Both
//! make the frontier narrower, so each bound comes from the narrowed network that serves it best.

use std::sync::OnceLock;

use super::Prepared;
use super::bounded::{Bracket, bracket, bracket_block};
use super::prepared::far_apart;
use super::schedule::Schedule;
use super::witnesses::{corridor, weak_spots};
use crate::network::{Block, LinkId, Problem, Switches};
use crate::number::{Bounds, Chance, Interval};
use crate::{Control, Result};

/// The links of the smallest narrowed network, and the growth from one to the next.
const FIRST_RUNG: f64 = 40.0;
const RUNG_GROWTH: f64 = 1.4;

/// Computes bounds with any number of states, and keeps what does not depend on that number.
pub struct Bounder {
    prepared: Prepared,
    values: Vec<Chance<Interval>>,
    plain: Vec<Chance>,
    effort: f64,
    /// For each block, the ladders for its lower and its upper bound.
    ladders: Vec<OnceLock<[Ladder; 2]>>,
}

/// Ever larger narrowed networks. Each keeps the first links of `ranking` as they are.
struct Ladder {
    ranking: Vec<LinkId>,
    /// Whether the other links are taken to work.
    others_work: bool,
    rungs: Vec<(usize, OnceLock<Prepared>)>,
}

impl Bounder {
    /// `effort` caps the search for narrower networks, as it does the order search.
    pub fn new(prepared: Prepared, chances: &[Chance], effort: f64) -> Self {
        let intervals: Vec<_> = chances.iter().map(|chance| chance.cast()).collect();
        let (values, plain) =
            (prepared.reduction.values(&intervals), prepared.reduction.values(chances));
        let ladders = prepared.blocks().map(|_| OnceLock::new()).collect();
        Self { prepared, values, plain, effort, ladders }
    }

    /// Bounds from sweeps of about `states` states, and whether rounding is all that parts them.
    pub fn bounds(&self, states: usize, control: &Control) -> Result<(Bounds, bool)> {
        let mut all = Bracket::exactly(self.prepared.reduction.factor(&self.values));
        for ((block, schedule), ladders) in self.prepared.blocks().zip(&self.ladders) {
            all = all.series(self.block(block, schedule, ladders, states, control)?);
        }
        Ok((all.bounds().and(Bounds::NONE), all.dropped == 0.0))
    }

    fn block(
        &self,
        block: &Block,
        schedule: &Schedule,
        ladders: &OnceLock<[Ladder; 2]>,
        states: usize,
        control: &Control,
    ) -> Result<Bracket> {
        let (problem, chances) = (&block.problem, &block.chances(&self.values));
        let whole = |states| bracket_block(problem, schedule, chances, states, control);
        let Some(terminals) = far_apart(problem, schedule).filter(|_| states >= 100) else {
            return whole(states);
        };
        let trial = states / 16;
        let first_try = whole(trial)?;
        if first_try.dropped == 0.0 {
            return Ok(first_try);
        }
        let ladders = get_or_try(ladders, || {
            let effort = self.effort * chances.len() as f64 / self.prepared.links() as f64;
            // To rank the links, it is enough to let each fail with its switches on its own.
            let plain = &problem.switches.folded(&block.chances(&self.plain));
            let problem = &Problem { switches: Switches::default(), ..problem.clone() };
            let (lower, upper) = rayon::join(
                || corridor(problem, terminals, plain, effort, control),
                || weak_spots(problem, terminals, plain, effort, control),
            );
            Ok([
                Ladder::new(lower?, false, chances.len()),
                Ladder::new(upper?, true, chances.len()),
            ])
        })?;
        let side = |ladder: &Ladder| {
            let rung = ladder.climb(block, chances, trial, first_try, self.effort, control)?;
            rung.map(|prepared| bracket(prepared, chances, states, control)).transpose()
        };
        let (lower, upper) = rayon::join(|| side(&ladders[0]), || side(&ladders[1]));
        Ok(match (lower?, upper?) {
            (Some(lower), Some(upper)) => {
                Bracket { worst: lower.worst, best: upper.best, dropped: 1.0 }
            }
            // The other bound is good already, and the whole network has the most links.
            (Some(lower), None) => Bracket { worst: lower.worst, dropped: 1.0, ..whole(states)? },
            (None, Some(upper)) => Bracket { best: upper.best, dropped: 1.0, ..whole(states)? },
            (None, None) => whole(states)?,
        })
    }
}

impl Ladder {
    fn new(ranking: Vec<LinkId>, others_work: bool, links: usize) -> Self {
        let sizes = (0..).map(|rung| (FIRST_RUNG * RUNG_GROWTH.powi(rung)) as usize);
        let sizes = sizes.take_while(|&size| size < ranking.len()).chain([ranking.len()]);
        let rungs = sizes.filter(|&size| 5 * size < 4 * links).map(|size| (size, OnceLock::new()));
        Self { rungs: rungs.collect(), ranking, others_work }
    }

    /// Predicts from a trial how good the real run's bound will be; the larger the better.
    fn merit(&self, trial: Bracket) -> f64 {
        if self.others_work {
            // What is dropped costs this bound little, so the last rung that is nearly whole wins.
            return if trial.dropped < 0.03 { 0.0 } else { -trial.dropped };
        }
        let (works, fails) = (trial.worst.up.high(), trial.best.down.high());
        if works.is_zero() {
            return f64::NEG_INFINITY;
        }
        // More states shrink a small gap a hundred times, and one near 1 hardly at all.
        let gap = trial.dropped.min(1.0);
        let gap = gap.powf(3.7).max(gap / 100.0);
        let known = Chance { up: works / (works + fails), down: fails / (works + fails) };
        let predicted = known.series(Chance::new(1.0 - gap, gap));
        predicted.up.log10() - predicted.down.log10()
    }

    /// The rung that does best with `states` states, if any does better than the `whole` block.
    fn climb(
        &self,
        block: &Block,
        chances: &[Chance<Interval>],
        states: usize,
        whole: Bracket,
        effort: f64,
        control: &Control,
    ) -> Result<Option<&Prepared>> {
        let (mut best, mut merit) = (None, f64::NEG_INFINITY);
        for (size, rung) in &self.rungs {
            let prepared = get_or_try(rung, || {
                let mut known = vec![Some(self.others_work); chances.len()];
                for link in &self.ranking[..*size] {
                    let with_switches = block.problem.switches.of(*link).iter().chain([link]);
                    with_switches.for_each(|kept| known[kept.index()] = None);
                }
                Prepared::new(&block.problem, |link| known[link.index()], effort / 40.0, control)
            })?;
            let found = bracket(prepared, chances, states, control)?;
            if self.merit(found) >= merit {
                (best, merit) = (Some(prepared), self.merit(found));
            } else if found.dropped > 0.1 {
                break;
            }
        }
        Ok(best.filter(|_| merit > self.merit(whole)))
    }
}

fn get_or_try<T>(cell: &OnceLock<T>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    match cell.get() {
        Some(value) => Ok(value),
        None => make().map(|value| cell.get_or_init(|| value)),
    }
}
