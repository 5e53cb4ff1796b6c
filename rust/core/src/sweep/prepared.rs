use super::Diagram;
use super::order::{focused_orders, link_order};
use super::sampled::trial_noise;
use super::schedule::Schedule;
use crate::network::{Block, LinkId, NodeId, Problem, Reduction};
use crate::number::Chance;
use crate::parallel::try_map;
use crate::{Control, Result};

/// A problem that is reduced and ordered, ready to be swept with any probabilities.
#[derive(Clone, Debug)]
pub struct Prepared {
    pub(crate) reduction: Reduction,
    schedules: Vec<Schedule>,
}

impl Prepared {
    /// `known` gives the links that are up, or down, in every later run. `effort` caps the order
    /// search, as in [`link_order`].
    pub fn new(
        problem: &Problem,
        known: impl Fn(LinkId) -> Option<bool>,
        effort: f64,
        control: &Control,
    ) -> Result<Self> {
        let reduction = Reduction::new(problem, known);
        let size = |block: &Block| block.problem.graph.links.len() as f64;
        let links: f64 = reduction.blocks.iter().map(size).sum();
        let schedules = try_map(&reduction.blocks, |block| {
            let order = link_order(&block.problem, effort * size(block) / links, control)?;
            Ok(Schedule::new(&block.problem, &order))
        });
        Ok(Self { schedules: schedules?, reduction })
    }

    /// The same problem, ordered for a sampled sweep with these `chances`.
    pub fn focused(&self, chances: &[Chance], effort: f64, control: &Control) -> Result<Self> {
        const LINKS_PER_EFFORT: f64 = 7.0;
        let values = self.reduction.values(chances);
        let refocus = |(block, schedule): (&Block, &Schedule)| {
            let problem = &block.problem;
            let Some(terminals) = far_apart(problem, schedule) else { return Ok(schedule.clone()) };
            let effort = effort * schedule.moves.len() as f64 / self.links() as f64;
            let orders = focused_orders(problem, terminals, effort, control)?;
            let mut focused: Vec<_> =
                orders.iter().map(|order| Schedule::new(problem, order)).collect();
            focused.sort_by_key(|schedule| schedule.width);
            // Which end to start from can matter tenfold, and only a trial tells.
            if focused.len() > 1 && schedule.moves.len() as f64 <= LINKS_PER_EFFORT * effort {
                let noise = |one| trial_noise(problem, one, &block.chances(&values), control);
                if noise(&focused[1])? < noise(&focused[0])? {
                    focused.reverse();
                }
            }
            Ok(focused.into_iter().next().unwrap_or_else(|| schedule.clone()))
        };
        let schedules = self.blocks().map(refocus).collect::<Result<_>>()?;
        Ok(Self { reduction: self.reduction.clone(), schedules })
    }

    pub(super) fn blocks(&self) -> impl Iterator<Item = (&Block, &Schedule)> {
        self.reduction.blocks.iter().zip(&self.schedules)
    }

    pub(super) fn block(&self, index: usize) -> (&Block, &Schedule) {
        (&self.reduction.blocks[index], &self.schedules[index])
    }

    /// The slots that one block needs.
    pub(crate) fn width(&self, block: usize) -> usize {
        self.schedules[block].width
    }

    pub(crate) fn diagram(&self, block: usize, control: &Control) -> Result<Diagram> {
        Diagram::new(&self.reduction.blocks[block].problem, &self.schedules[block], control)
    }

    /// The links that are left to sweep.
    pub fn links(&self) -> usize {
        self.schedules.iter().map(|schedule| schedule.moves.len()).sum()
    }

    /// The most nodes on the frontier between two steps.
    pub fn frontier(&self) -> usize {
        let moves = self.schedules.iter().flat_map(|schedule| &schedule.moves);
        moves.map(|step| step.frontier).max().unwrap_or(0)
    }
}

/// The terminals, if they are a few places in a wide network, most of which matters little.
pub(super) fn far_apart<'a>(problem: &'a Problem, schedule: &Schedule) -> Option<&'a [NodeId]> {
    let few = |terminals: &&[NodeId]| terminals.len() <= 32.min(problem.graph.nodes / 8);
    problem.connected_terminals().filter(few).filter(|_| schedule.width > 12)
}
