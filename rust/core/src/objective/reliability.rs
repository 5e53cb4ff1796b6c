//! Reliability as an objective.

use std::sync::Arc;

use super::critical_links::{CriticalLinks, PatternLoss};
use super::sensitivity::{BATCH, SLICE};
use super::{Objective, Sensitivity};
use crate::network::{Problem, Scenario};
use crate::number::{Chance, ChanceGradient, LossGradient, Scaled};
use crate::parallel::try_map;
use crate::reduce::Reduction;
use crate::sampling::{Draws, Independent, count_connected};
use crate::sweep::{BATCH_WIDTH, BlockDiagram, Prepared};
use crate::{Control, Error, Result};

/// When sampling, a block is still swept exactly if its frontier is no wider than this.
pub(super) const NARROW: usize = 6;

enum Part {
    Exact(BlockDiagram),
    Sampled(Box<CriticalLinks<AnyMissed>>),
}

#[derive(Clone)]
pub struct Reliability {
    reduction: Arc<Reduction>,
    /// One for each block.
    parts: Arc<Vec<Part>>,
    draws: Option<Draws>,
    /// Whether the loss is the unreliability, or else minus the reliability.
    reliable: bool,
}

impl Reliability {
    /// The reliability as an objective: exact without `draws`, and otherwise sampled in all but the
    /// narrowest blocks.
    ///
    /// An exact block is recorded as a decision diagram, which costs the time of
    /// [`crate::sweep::exact`] and the memory of all its layers. A loss or a gradient is then
    /// linear in the diagram's states. In a sampled block a loss costs what [`count_connected`]
    /// does, and a gradient a depth-first search for each pattern.
    ///
    /// The chances only choose the side whose digits the loss keeps.
    pub fn new(
        prepared: &Prepared,
        chances: &[Chance],
        draws: Option<Draws>,
        control: &Control,
    ) -> Result<Self> {
        Self::build(prepared, chances, draws, false, control)
    }

    /// The same, with wide blocks recorded in stages. That is several times as quick and as small,
    /// but [`Self::in_each`] then takes a pass for each scenario.
    pub fn staged(
        prepared: &Prepared,
        chances: &[Chance],
        draws: Option<Draws>,
        control: &Control,
    ) -> Result<Self> {
        Self::build(prepared, chances, draws, true, control)
    }

    fn build(
        prepared: &Prepared,
        chances: &[Chance],
        draws: Option<Draws>,
        may_stage: bool,
        control: &Control,
    ) -> Result<Self> {
        let (mut parts, mut held) = (Vec::new(), 0);
        for (index, block) in prepared.reduction.blocks.iter().enumerate() {
            parts.push(if draws.is_none() || prepared.width(index) <= NARROW {
                let diagram = BlockDiagram::new(
                    prepared,
                    index,
                    may_stage,
                    &control.with_memory(control.memory().saturating_sub(held)),
                )?;
                held += 8 * diagram.states();
                Part::Exact(diagram)
            } else {
                Part::Sampled(critical_links(&block.problem).into())
            });
        }
        let (reduction, parts) = (prepared.reduction.clone().into(), parts.into());
        let mut objective = Self { reduction, parts, draws, reliable: true };
        let trial = draws.map(|draws| Draws { samples: BATCH, ..draws });
        objective.reliable = objective.chance(chances, trial, control)?.p() >= 0.5;
        Ok(objective)
    }

    /// The exact chance in each scenario.
    ///
    /// One pass over the diagrams serves eight scenarios, and holds two layers of 64 bytes a state.
    pub fn in_each(
        &self,
        base: &[Chance],
        scenarios: &[Scenario],
        control: &Control,
    ) -> Result<Vec<Chance>> {
        let share = &control.with_memory(control.memory() / (2 * rayon::current_num_threads()));
        let pass = |some: &[Scenario]| {
            let values: Vec<_> =
                some.iter().map(|one| self.reduction.values(&one.chances(base))).collect();
            let mut all: Vec<_> = values.iter().map(|one| self.reduction.factor(one)).collect();
            for (block, part) in self.reduction.blocks.iter().zip(&*self.parts) {
                let Part::Exact(diagram) = part else { return Err(Error::Memory) };
                let sets: Vec<_> = values.iter().map(|one| block.chances(one)).collect();
                for (all, found) in all.iter_mut().zip(diagram.batch(&sets, share)?) {
                    *all = all.series(found);
                }
            }
            control.check().map(|()| all)
        };
        Ok(try_map(scenarios.chunks(BATCH_WIDTH), pass)?.concat())
    }

    /// Those of all its diagrams.
    pub(super) fn states(&self) -> usize {
        self.parts
            .iter()
            .map(|part| if let Part::Exact(one) = part { one.states() } else { 0 })
            .sum()
    }

    pub(super) fn chance(
        &self,
        chances: &[Chance],
        draws: Option<Draws>,
        control: &Control,
    ) -> Result<Chance> {
        let values = self.reduction.values(chances);
        let mut all = self.reduction.factor(&values);
        for (index, (block, part)) in self.reduction.blocks.iter().zip(&*self.parts).enumerate() {
            let chances = &block.chances(&values);
            all = all.series(match (part, draws) {
                (Part::Exact(diagram), _) => diagram.chance(chances, control)?,
                (Part::Sampled(_), draws) => {
                    let Draws { samples, seed } =
                        draws.unwrap_or(Draws { samples: BATCH, seed: 0 });
                    let seed = crate::random::mix(seed) ^ index as u64;
                    let (patterns, draws) = (Independent::new(chances), Draws { samples, seed });
                    let count = count_connected(
                        &block.problem,
                        &patterns,
                        draws,
                        &control.without_deadline(),
                    )?;
                    let share = |part: u64| part as f64 / count.samples as f64;
                    Chance::new(share(count.connected), share(count.samples - count.connected))
                }
            });
        }
        Ok(all)
    }
}

impl Objective for Reliability {
    fn loss(&self, chances: &[Chance], scenario: usize, control: &Control) -> Result<f64> {
        let draws = self.draws.map(|draws| draws.in_scenario(scenario));
        let chance = self.chance(chances, draws, control)?;
        Ok(if self.reliable { chance.q() } else { -chance.p() })
    }

    fn value_of(&self, loss: f64) -> f64 {
        if self.reliable { 1.0 - loss } else { f64::min(-loss, 1.0) }
    }

    fn redrawn(&self, draws: Draws) -> Option<Box<dyn Objective>> {
        self.draws.map(|_| Box::new(Self { draws: Some(draws), ..self.clone() }) as _)
    }

    fn sensitivity(
        &self,
        chances: &[Chance],
        scenario: usize,
        control: &Control,
    ) -> Result<Sensitivity> {
        let (values, blocks) = (&self.reduction.values(chances), &self.reduction.blocks);
        let exact = blocks.iter().zip(&*self.parts).map(|(block, part)| match part {
            Part::Exact(diagram) => diagram.gradient(&block.chances(values), control),
            Part::Sampled(_) => Ok(ChanceGradient { chance: Chance::UP, gradient: Vec::new() }),
        });
        let exact = exact.collect::<Result<Vec<_>>>()?;
        let whole = |found: &[ChanceGradient]| self.reduction.gradient(values, found).into();
        let sampled = self.parts.iter().enumerate().filter_map(|(index, part)| {
            let Part::Sampled(critical_links) = part else { return None };
            Some((index, critical_links, Independent::new(&blocks[index].chances(values))))
        });
        let sampled: Vec<_> = sampled.collect();
        let Some(draws) = self.draws.filter(|_| !sampled.is_empty()) else {
            return Ok(Sensitivity::exact(whole(&exact)));
        };
        Sensitivity::sampled(draws.in_scenario(scenario), SLICE, control, |random, lanes| {
            let mut found = exact.clone();
            for (index, critical_links, patterns) in &sampled {
                let LossGradient { loss, gradient } =
                    critical_links.batch(patterns, random, lanes.clone(), control)?;
                let gradient = gradient.into_iter().map(Scaled::from).collect();
                found[*index] = ChanceGradient { chance: Chance::failing(loss), gradient };
            }
            Ok(whole(&found))
        })
    }
}

/// A pattern loses 1 if any target is not reached.
struct AnyMissed;

impl PatternLoss for AnyMissed {
    fn of(_: f64) -> f64 {
        1.0
    }

    fn fall(missing: f64, gained: f64) -> f64 {
        f64::from(gained == missing)
    }

    fn rise(now: f64, _: f64) -> f64 {
        1.0 - now
    }
}

fn critical_links(problem: &Problem) -> CriticalLinks<AnyMissed> {
    CriticalLinks::new(problem, |demand| {
        let mut weights = vec![0.0; problem.graph.nodes];
        demand.targets.iter().for_each(|target| weights[target.index()] = 1.0);
        weights
    })
}
