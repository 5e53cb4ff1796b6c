//! The expected number of people who are cut off from a source, as an objective.

use super::pivots::Pivots;
use super::{Draws, Objective, Reliability, Sensitivity};
use crate::network::{Coin, Demand, Folding, Lanes, NodeId, Problem, Question, Spread};
use crate::number::{Chance, Scaled};
use crate::parallel::try_map;
use crate::random::{in_rounds, stream};
use crate::sweep::{IsolationDiagram, Prepared};
use crate::{Control, Error, Result};

enum Way {
    Swept(IsolationDiagram),
    /// The sweep of a smaller network, which gives no slopes.
    Folded(Folding, IsolationDiagram),
    /// With one-way links, each target has a diagram of its own.
    ByTarget(Vec<(NodeId, Reliability)>),
    Sampled(Draws, Spread, Box<Pivots>),
}

pub struct Isolation {
    source: NodeId,
    people: Vec<f64>,
    way: Way,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Isolated {
    /// Each node's chance of being cut off. It holds for the targets at least.
    pub nodes: Vec<f64>,
    pub total: f64,
    /// The standard error of the total, and the patterns drawn; both 0 if it is exact.
    pub error: f64,
    pub samples: u64,
}

impl Isolation {
    /// `people` has a number for each node, which is 0 except at the demand's targets.
    /// The result serves either `for_slopes` or for [`Self::nodes`].
    pub fn exact(
        problem: &Problem,
        demand: &Demand,
        people: Vec<f64>,
        for_slopes: bool,
        effort: f64,
        control: &Control,
    ) -> Result<Self> {
        let (graph, source, targets) = (&problem.graph, demand.source, &demand.targets);
        if graph.links.iter().all(|link| !link.oneway) {
            let sweep =
                |problem| IsolationDiagram::new(problem, source, for_slopes, effort, control);
            let way = if for_slopes {
                Way::Swept(sweep(problem)?)
            } else {
                let folding = Folding::new(problem, source);
                let diagram = sweep(&folding.problem)?;
                Way::Folded(folding, diagram)
            };
            return Ok(Self { source, people, way });
        }
        let share = &control.with_memory(control.memory() / targets.len().max(1));
        let one = |&target: &NodeId| {
            let problem =
                problem.asking(Question::Reached(vec![Demand::new(source, vec![target])]));
            let prepared =
                Prepared::new(&problem, |_| None, effort / targets.len() as f64 + 1.0, share)?;
            Ok((
                target,
                Reliability::new(&prepared, &vec![Chance::UP; graph.links.len()], None, share)?,
            ))
        };
        Ok(Self { source, people, way: Way::ByTarget(try_map(targets, one)?) })
    }

    pub fn sampled(problem: &Problem, source: NodeId, people: Vec<f64>, draws: Draws) -> Self {
        let problem = problem.asking(Question::Reached(vec![Demand::new(source, Vec::new())]));
        let (spread, pivots) = (Spread::new(&problem), Pivots::weighing(&problem, people.clone()));
        Self { source, people, way: Way::Sampled(draws, spread, pivots.into()) }
    }

    /// If it samples, it stops early when time is up.
    pub fn nodes(
        &self,
        chances: &[Chance],
        scenario: usize,
        control: &Control,
    ) -> Result<Isolated> {
        let nodes = match &self.way {
            Way::Sampled(draws, spread, _) => {
                return self.sample(chances, draws.in_scenario(scenario), spread, control);
            }
            Way::Swept(_) => return Err(Error::NotApplicable("an objective made without slopes")),
            Way::Folded(folding, diagram) => {
                folding.isolation(chances, |own| diagram.fates(own, self.people.len(), control))?
            }
            Way::ByTarget(targets) => {
                let mut nodes = vec![0.0; self.people.len()];
                for (target, route) in targets {
                    nodes[target.index()] = route.chance(chances, None, control)?.q();
                }
                nodes
            }
        };
        Ok(Isolated { total: self.weigh(&nodes), nodes, error: 0.0, samples: 0 })
    }

    fn weigh(&self, nodes: &[f64]) -> f64 {
        nodes.iter().zip(&self.people).map(|(chance, people)| chance * people).sum()
    }

    fn sample(
        &self,
        chances: &[Chance],
        draws: Draws,
        spread: &Spread,
        control: &Control,
    ) -> Result<Isolated> {
        let threads = rayon::current_num_threads();
        control.reserve(threads * (chances.len() + 2 * self.people.len()) * size_of::<Lanes>())?;
        let coins: Vec<_> = chances.iter().map(|&chance| Coin::new(chance)).collect();
        let batch = |&index: &u64| {
            let random = &mut stream(draws.seed, index);
            let up: Vec<_> = coins.iter().map(|coin| coin.toss(random)).collect();
            let mut reached = vec![Lanes::NONE; self.people.len()];
            reached[self.source.index()] = Lanes::ALL;
            spread.flood(&up, &mut reached, control)?;
            let mut totals = [0.0; Lanes::COUNT];
            for (reached, people) in reached.iter().zip(&self.people) {
                (!*reached).lanes().for_each(|lane| totals[lane] += people);
            }
            let counts: Vec<_> = reached.iter().map(|&lanes| (!lanes).count() as u32).collect();
            Ok((counts, totals.iter().map(|total| total * total).sum::<f64>()))
        };
        let (mut nodes, mut squares) = (vec![0.0; self.people.len()], 0.0);
        let batches = in_rounds(draws.samples.div_ceil(Lanes::COUNT as u64), control, |round| {
            for some in Vec::from_iter(round).chunks(16 * threads) {
                for (counts, square) in try_map(some, batch)? {
                    nodes.iter_mut().zip(counts).for_each(|(sum, count)| *sum += f64::from(count));
                    squares += square;
                }
            }
            Ok(())
        })?;
        let samples = batches * Lanes::COUNT as u64;
        nodes.iter_mut().for_each(|count| *count /= samples as f64);
        let total = self.weigh(&nodes);
        let variance = (squares / samples as f64 - total * total).max(0.0);
        Ok(Isolated { nodes, total, error: (variance / (samples - 1) as f64).sqrt(), samples })
    }
}

impl Objective for Isolation {
    fn loss(&self, chances: &[Chance], scenario: usize, control: &Control) -> Result<f64> {
        match &self.way {
            Way::Swept(diagram) => diagram.total(chances, &self.people, control),
            _ => Ok(self.nodes(chances, scenario, &control.unhurried())?.total),
        }
    }

    fn sensitivity(
        &self,
        chances: &[Chance],
        scenario: usize,
        control: &Control,
    ) -> Result<Sensitivity> {
        let listed = |(total, slopes): (f64, Vec<f64>)| {
            Vec::from_iter([total, total].into_iter().chain(slopes).map(Scaled::from))
        };
        match &self.way {
            Way::Swept(diagram) => {
                Ok(Sensitivity::exact(listed(diagram.slopes(chances, &self.people, control)?)))
            }
            Way::Folded(..) => Err(Error::NotApplicable("an objective made for slopes")),
            Way::Sampled(draws, _, pivots) => {
                Sensitivity::sampled(draws.in_scenario(scenario), control, |random| {
                    pivots.batch(chances, random, control).map(listed)
                })
            }
            Way::ByTarget(targets) => {
                let (mut total, mut slopes) = (0.0, vec![0.0; chances.len()]);
                for (target, route) in targets {
                    let (found, people) = (
                        route.sensitivity(chances, scenario, control)?,
                        self.people[target.index()],
                    );
                    total += people * found.totals[1].value.unscaled();
                    slopes
                        .iter_mut()
                        .zip(found.slopes)
                        .for_each(|(sum, one)| *sum += people * one.value.unscaled());
                }
                Ok(Sensitivity::exact(listed((total, slopes))))
            }
        }
    }
}
