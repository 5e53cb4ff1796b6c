//! Both objectives, estimated by cut trees.

use std::sync::Arc;

use super::reliability::NARROW;
use super::{CutOff, Measure, Objective, Sensitivity};
use crate::cut_tree::{Effort, Estimate, IsolationTrees, TerminalTrees};
use crate::network::{Named, NodeId, Problem, Question};
use crate::number::{Chance, ChanceGradient, Scaled, Weight};
use crate::reduce::Reduction;
use crate::sampling::Draws;
use crate::sweep::{Diagram, Prepared};
use crate::{Control, Error, Result};

/// Trees that are costly to set up, with an effort that is free to change.
pub struct WithEffort<T>(pub Arc<T>, pub Effort);

impl From<Estimate> for Measure {
    fn from(Estimate { value, error }: Estimate) -> Self {
        Self { value: value.into(), error: error.into() }
    }
}

impl Objective for WithEffort<IsolationTrees> {
    fn loss(&self, chances: &[Chance], scenario: usize, control: &Control) -> Result<f64> {
        let (effort, control) = (self.1.in_scenario(scenario), &control.without_deadline());
        Ok(self.0.estimate(chances, false, effort, control)?.total.value)
    }

    fn cut_off(&self, chances: &[Chance], scenario: usize, control: &Control) -> Result<CutOff> {
        let found = self.0.estimate(chances, false, self.1.in_scenario(scenario), control)?;
        let (chances, errors) = found.nodes.iter().map(|node| (node.value, node.error)).unzip();
        Ok(CutOff { total: found.total.value, error: found.total.error, chances, errors })
    }

    fn redrawn(&self, draws: Draws) -> Option<Box<dyn Objective>> {
        Some(Box::new(Self(self.0.clone(), Effort { draws, ..self.1 })))
    }

    fn sensitivity(
        &self,
        chances: &[Chance],
        scenario: usize,
        control: &Control,
    ) -> Result<Sensitivity> {
        let found = self.0.estimate(chances, true, self.1.in_scenario(scenario), control)?;
        let (total, gradient) = (found.total.into(), found.gradient.into_iter().map(Into::into));
        let samples = found.samples;
        Ok(Sensitivity { value: total, shortfall: total, gradient: gradient.collect(), samples })
    }
}

/// The reliability: narrow blocks are swept, and cut trees take all the others together.
pub struct ReliabilityTrees {
    reduction: Reduction,
    /// For each block, its diagram if it is narrow.
    diagrams: Vec<Option<Diagram>>,
    /// On the wide blocks joined at a terminal, with the block and place of each of their links.
    trees: Option<(TerminalTrees, Vec<[usize; 2]>)>,
}

impl ReliabilityTrees {
    /// Records the sweep of each narrow block, and leaves the others to cut trees.
    pub fn new(prepared: &Prepared, control: &Control) -> Result<Self> {
        let (mut diagrams, mut links) = (Vec::new(), Vec::new());
        let (mut terminals, mut nodes) = (vec![NodeId(0)], 1);
        for (index, block) in prepared.reduction.blocks.iter().enumerate() {
            let narrow = prepared.width(index) <= NARROW;
            diagrams.push(narrow.then(|| Diagram::new(prepared, index, control)).transpose()?);
            if narrow {
                continue;
            }
            let problem = &block.problem;
            let own = problem.connected_terminals().ok_or(Error::NotApplicable("two-way links"))?;
            let name = |v: NodeId| if v == own[0] { NodeId(0) } else { NodeId(nodes + v.0) };
            terminals.extend(own.iter().map(|&node| name(node)));
            for id in problem.graph.link_ids() {
                let Named { mut link, needs, .. } = problem.named(id);
                link.ends = link.ends.map(name);
                let needs = needs.iter().map(|cause| [index, cause.index()]).collect();
                links.extend((!link.is_loop()).then_some(Named {
                    link,
                    name: [index, id.index()],
                    needs,
                }));
            }
            nodes += problem.graph.nodes as u32;
        }
        let mut trees = None;
        if !links.is_empty() {
            let (joined, places) = Problem::assemble(links, &Question::Connected(terminals));
            trees = Some((TerminalTrees::new(&joined)?, places));
        }
        Ok(Self { reduction: prepared.reduction.clone(), diagrams, trees })
    }

    /// The least work, in samples.
    pub fn least_samples(&self) -> u64 {
        self.trees.as_ref().map_or(1, |(trees, _)| trees.least_samples())
    }
}

impl Objective for WithEffort<ReliabilityTrees> {
    fn loss(&self, chances: &[Chance], scenario: usize, control: &Control) -> Result<f64> {
        let found = self.sensitivity(chances, scenario, &control.without_deadline())?;
        Ok(found.shortfall.value.unscaled())
    }

    fn value_of(&self, loss: f64) -> f64 {
        1.0 - loss
    }

    fn sensitivity(
        &self,
        chances: &[Chance],
        scenario: usize,
        control: &Control,
    ) -> Result<Sensitivity> {
        let ReliabilityTrees { reduction, diagrams, trees } = &*self.0;
        let values = &reduction.values(chances);
        let own = Vec::from_iter(reduction.blocks.iter().map(|block| block.chances(values)));
        let swept = diagrams.iter().zip(&own).map(|(diagram, chances)| match diagram {
            Some(diagram) => diagram.gradient(chances, &control.without_deadline()),
            None => Ok(ChanceGradient { chance: Chance::UP, gradient: Vec::new() }),
        });
        let swept = swept.collect::<Result<Vec<_>>>()?;
        // With the wide blocks perfect. The whole is this times their reliability.
        let rest = reduction.gradient(values, &swept);
        let Some((trees, places)) = trees else { return Ok(Sensitivity::exact(rest.into())) };

        let chances = Vec::from_iter(places.iter().map(|&[block, link]| own[block][link]));
        let found = trees.estimate(&chances, self.1.in_scenario(scenario), control)?;
        let fails = found.unreliability;
        let gradient = |reliability: f64, part: fn(&Estimate) -> f64| {
            let mut blocks = swept.clone();
            for (block, own) in blocks.iter_mut().zip(&own) {
                block.gradient = vec![Scaled::ZERO; own.len()];
            }
            for (&[block, link], derivative) in places.iter().zip(&found.gradient) {
                blocks[block].gradient[link] = part(derivative).into();
            }
            let mut blocks = reduction.through_blocks(values, &blocks);
            for (wide, &rest) in blocks.iter_mut().zip(&rest.gradient) {
                *wide = *wide + rest * reliability.into();
            }
            blocks
        };
        let errors = gradient(fails.error, |derivative| derivative.error);
        let gradient = gradient(1.0 - fails.value, |derivative| derivative.value).into_iter();
        let whole = rest.chance.series(Chance::failing(fails.value));
        let error = rest.chance.up * fails.error.into();
        Ok(Sensitivity {
            value: Measure { value: whole.up, error },
            shortfall: Measure { value: whole.down, error },
            gradient: gradient.zip(errors).map(|(value, error)| Measure { value, error }).collect(),
            samples: found.samples,
        })
    }
}
