//! The expected number of people who are cut off from a source, as an objective.

use std::sync::Arc;

use super::sampled_isolation::{people_cut_off, share_error};
use super::{CutOff, Isolated, Objective, Reliability, SampledIsolation, Sensitivity};
use crate::network::{Demand, NodeId, Problem, Question};
use crate::number::{Chance, LossGradient};
use crate::parallel::try_map;
use crate::reduce::IsolationReduction;
use crate::sampling::{Draws, Independent};
use crate::sweep::{IsolationDiagram, NodeDiagram, Prepared, refuse_if_wide};
use crate::{Control, Error, Result};

enum Evaluator {
    Swept(IsolationDiagram),
    /// The sweep of a smaller network, which gives no gradient.
    Reduced(IsolationReduction, NodeDiagram),
    /// With one-way links, each target has a diagram of its own.
    ByTarget(Vec<(NodeId, Reliability)>),
    Sampled(Draws, Arc<SampledIsolation>),
}

/// The expected number of people whom the source doesn't reach, as an objective.
pub struct Isolation {
    people: Vec<f64>,
    evaluator: Evaluator,
}

impl Isolation {
    /// The exact expected number of people cut off from the demand's source, as an objective.
    ///
    /// `people` has a number for each node, which is 0 except at the demand's targets. The result
    /// serves either `for_gradient` or for [`Self::nodes`].
    ///
    /// With two-way links one decision diagram serves all targets. It costs the time of
    /// [`crate::sweep::exact`] and the memory of all its layers, times the frontier if it is for
    /// the gradient. An evaluation takes time states x frontier. With one-way links each target
    /// costs a diagram of its own.
    pub fn exact(
        problem: &Problem,
        demand: &Demand,
        people: Vec<f64>,
        for_gradient: bool,
        effort: f64,
        control: &Control,
    ) -> Result<Self> {
        let (graph, source, targets) = (&problem.graph, demand.source, &demand.targets);
        let two_way = graph.links.iter().all(|link| !link.oneway);
        // With one-way links, a few targets may need only a small part of the network.
        if two_way || 2 * targets.len() > graph.nodes {
            refuse_if_wide(graph, source, control)?;
        }
        if two_way {
            let evaluator = if for_gradient {
                Evaluator::Swept(IsolationDiagram::new(problem, source, effort, control)?)
            } else {
                let reduction = IsolationReduction::new(problem, source);
                let diagram = NodeDiagram::new(&reduction.problem, source, effort, control)?;
                Evaluator::Reduced(reduction, diagram)
            };
            return Ok(Self { people, evaluator });
        }
        let share = &control.with_memory(control.memory() / targets.len().max(1));
        let one = |&target: &NodeId| {
            let problem =
                problem.with_question(Question::Reached(vec![Demand::new(source, vec![target])]));
            let prepared =
                Prepared::new(&problem, |_| None, effort / targets.len() as f64 + 1.0, share)?;
            Ok((
                target,
                Reliability::new(&prepared, &vec![Chance::UP; graph.links.len()], None, share)?,
            ))
        };
        Ok(Self { people, evaluator: Evaluator::ByTarget(try_map(targets, one)?) })
    }

    /// The same objective, estimated from `draws` with independent links. [`SampledIsolation`] says
    /// what that costs.
    pub fn sampled(problem: &Problem, source: NodeId, people: Vec<f64>, draws: Draws) -> Self {
        let sampler = SampledIsolation::new(problem, source, people.clone());
        Self { people, evaluator: Evaluator::Sampled(draws, sampler.into()) }
    }

    /// Those of all its diagrams.
    pub(super) fn states(&self) -> usize {
        match &self.evaluator {
            Evaluator::Swept(diagram) => diagram.states(),
            Evaluator::Reduced(_, diagram) => diagram.states(),
            // Each has the work of its own reductions too.
            Evaluator::ByTarget(all) => {
                all.iter().map(|(_, one)| one.states() + 3 * self.people.len()).sum()
            }
            Evaluator::Sampled(..) => 0,
        }
    }

    /// Each node's chance of being cut off, and the expected number of people who are.
    ///
    /// It costs one evaluation. If it samples, it stops early when time is up.
    pub fn nodes(
        &self,
        chances: &[Chance],
        scenario: usize,
        control: &Control,
    ) -> Result<Isolated> {
        let nodes = match &self.evaluator {
            Evaluator::Sampled(draws, sampler) => {
                return sampler.nodes(
                    &Independent::new(chances),
                    draws.in_scenario(scenario),
                    control,
                );
            }
            Evaluator::Swept(_) => {
                return Err(Error::NotApplicable("an objective made without its gradient"));
            }
            Evaluator::Reduced(reduction, diagram) => reduction
                .isolation(chances, |own| diagram.conditional(own, self.people.len(), control))?,
            Evaluator::ByTarget(targets) => {
                let mut nodes = vec![0.0; self.people.len()];
                for (target, route) in targets {
                    nodes[target.index()] = route.chance(chances, None, control)?.q();
                }
                nodes
            }
        };
        Ok(Isolated { total: people_cut_off(&nodes, &self.people), nodes, error: 0.0, samples: 0 })
    }
}

impl Objective for Isolation {
    fn loss(&self, chances: &[Chance], scenario: usize, control: &Control) -> Result<f64> {
        match &self.evaluator {
            Evaluator::Swept(diagram) => diagram.total(chances, &self.people, control),
            _ => Ok(self.nodes(chances, scenario, &control.without_deadline())?.total),
        }
    }

    fn cut_off(&self, chances: &[Chance], scenario: usize, control: &Control) -> Result<CutOff> {
        let Isolated { nodes, total, error, samples } = self.nodes(chances, scenario, control)?;
        let errors = nodes.iter().map(|&share| share_error(share, samples)).collect();
        Ok(CutOff { total, error, chances: nodes, errors })
    }

    fn redrawn(&self, draws: Draws) -> Option<Box<dyn Objective>> {
        let Evaluator::Sampled(_, sampler) = &self.evaluator else { return None };
        let evaluator = Evaluator::Sampled(draws, sampler.clone());
        Some(Box::new(Self { people: self.people.clone(), evaluator }))
    }

    fn sensitivity(
        &self,
        chances: &[Chance],
        scenario: usize,
        control: &Control,
    ) -> Result<Sensitivity> {
        let found = match &self.evaluator {
            Evaluator::Sampled(draws, sampler) => {
                let draws = draws.in_scenario(scenario);
                return sampler.sensitivity(&Independent::new(chances), draws, control);
            }
            Evaluator::Reduced(..) => {
                return Err(Error::NotApplicable("an objective made for its gradient"));
            }
            Evaluator::Swept(diagram) => diagram.gradient(chances, &self.people, control)?,
            Evaluator::ByTarget(targets) => {
                let mut all = LossGradient { loss: 0.0, gradient: vec![0.0; chances.len()] };
                for (target, route) in targets {
                    let found = route.sensitivity(chances, scenario, control)?;
                    let people = self.people[target.index()];
                    all.loss += people * found.shortfall.value.unscaled();
                    for (sum, one) in all.gradient.iter_mut().zip(found.gradient) {
                        *sum += people * one.value.unscaled();
                    }
                }
                all
            }
        };
        Ok(Sensitivity::exact(found.into()))
    }
}
