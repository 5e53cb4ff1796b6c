//! Ever larger narrowed networks for one block, which all err on the same side.
//!
//! Deleting links can only lower the reliability, and contracting links can only raise it. Both
//! make the frontier narrower.

use std::sync::OnceLock;

use super::Prepared;
use super::witnesses::{corridor, weak_spots};
use crate::network::{LinkId, NodeId, Problem, Switches};
use crate::number::Chance;
use crate::{Control, Result};

/// The links of the smallest narrowed network, and the growth from one to the next.
const FIRST_RUNG: f64 = 60.0;
const RUNG_GROWTH: f64 = 1.22;

/// Each rung keeps the first links of `ranking` as they are.
pub struct Ladder {
    ranking: Vec<LinkId>,
    /// Whether the other links are taken to work.
    others_work: bool,
    effort: f64,
    rungs: Vec<(usize, OnceLock<Prepared>)>,
}

impl Ladder {
    pub fn new(
        problem: &Problem,
        terminals: &[NodeId],
        chances: &[Chance],
        others_work: bool,
        effort: f64,
        control: &Control,
    ) -> Result<Self> {
        // To rank the links, it is enough to let each fail with its switches on its own.
        let chances = &problem.switches.folded(chances);
        let plain = &Problem { switches: Switches::default(), ..problem.clone() };
        let rank = if others_work { weak_spots } else { corridor };
        let ranking = rank(plain, terminals, chances, effort, control)?;
        let sizes = (0..).map(|rung| (FIRST_RUNG * RUNG_GROWTH.powi(rung)) as usize);
        let sizes = sizes.take_while(|&size| size < ranking.len()).chain([ranking.len()]);
        let narrower = sizes.filter(|&size| 10 * size < 9 * chances.len());
        let rungs = narrower.map(|size| (size, OnceLock::new())).collect();
        Ok(Self { ranking, others_work, effort, rungs })
    }

    pub fn rungs(&self) -> usize {
        self.rungs.len()
    }

    /// The state that a rung takes for granted, for each link of `problem`.
    pub fn known(&self, problem: &Problem, rung: usize) -> Vec<Option<bool>> {
        let mut known = vec![Some(self.others_work); problem.graph.links.len()];
        for link in &self.ranking[..self.rungs[rung].0] {
            let with_switches = problem.switches.of(*link).iter().chain([link]);
            with_switches.for_each(|kept| known[kept.index()] = None);
        }
        known
    }

    pub fn prepared(&self, problem: &Problem, rung: usize, control: &Control) -> Result<&Prepared> {
        get_or_try(&self.rungs[rung].1, || {
            let known = self.known(problem, rung);
            Prepared::new(problem, |link| known[link.index()], self.effort / 40.0, control)
        })
    }
}

pub fn get_or_try<T>(cell: &OnceLock<T>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    match cell.get() {
        Some(value) => Ok(value),
        None => make().map(|value| cell.get_or_init(|| value)),
    }
}
