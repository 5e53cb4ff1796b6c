//! Ever larger narrowed networks for one block, which all err on the same side.
//!
//! Deleting links can only lower the reliability, and contracting links can only raise it. Both
//! make the frontier narrower.

use std::sync::OnceLock;

use super::link_ranking::{corridor, near_cuts};
use crate::network::{CommonCauses, LinkId, NodeId, Problem};
use crate::number::Chance;
use crate::sweep::once::get_or_try;
use crate::sweep::prepared::Prepared;
use crate::{Control, Result};

/// The links of the smallest narrowed network, and the growth from one to the next.
const FIRST_LEVEL: f64 = 60.0;
const LEVEL_GROWTH: f64 = 1.22;

/// Each level keeps the first links of `ranking` as they are.
pub struct NestedMinors {
    ranking: Vec<LinkId>,
    /// Whether the other links are taken to work.
    others_work: bool,
    pub effort: f64,
    levels: Vec<(usize, OnceLock<Prepared>)>,
}

impl NestedMinors {
    pub fn new(
        problem: &Problem,
        terminals: &[NodeId],
        chances: &[Chance],
        others_work: bool,
        effort: f64,
        control: &Control,
    ) -> Result<Self> {
        // To rank the links, it is enough to let each fail with its common causes on its own.
        let chances = &problem.causes.in_series(chances);
        let plain = &Problem { causes: CommonCauses::default(), ..problem.clone() };
        let rank = if others_work { near_cuts } else { corridor };
        let ranking = rank(plain, terminals, chances, effort, control)?;
        let sizes = (0..).map(|level| (FIRST_LEVEL * LEVEL_GROWTH.powi(level)) as usize);
        let sizes = sizes.take_while(|&size| size < ranking.len()).chain([ranking.len()]);
        let narrower = sizes.filter(|&size| 10 * size < 9 * chances.len());
        let levels = narrower.map(|size| (size, OnceLock::new())).collect();
        Ok(Self { ranking, others_work, effort, levels })
    }

    pub fn levels(&self) -> usize {
        self.levels.len()
    }

    /// The state that a level takes for granted, for each link of `problem`.
    pub fn known(&self, problem: &Problem, level: usize) -> Vec<Option<bool>> {
        let mut known = vec![Some(self.others_work); problem.graph.links.len()];
        for link in &self.ranking[..self.levels[level].0] {
            let with_causes = problem.causes.of(*link).iter().chain([link]);
            with_causes.for_each(|kept| known[kept.index()] = None);
        }
        known
    }

    pub fn prepared(
        &self,
        problem: &Problem,
        level: usize,
        control: &Control,
    ) -> Result<&Prepared> {
        get_or_try(&self.levels[level].1, || {
            let known = self.known(problem, level);
            Prepared::new(problem, |link| known[link.index()], self.effort / 40.0, control)
        })
    }
}
