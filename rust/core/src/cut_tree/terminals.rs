//! The chance that some terminals are not all connected, and how it depends on each link.

use super::network::{Goal, Network, Task};
use super::schedule::{self, Effort, relative_error};
use super::tally::{Estimate, Rows};
use crate::network::{LinkId, NodeId, Problem};
use crate::number::Chance;
use crate::{Control, Error, Result};

pub struct TerminalEstimate {
    pub unreliability: Estimate,
    /// Each link's Birnbaum importance. It is 0 for one that never fails.
    pub gradient: Vec<Estimate>,
    pub samples: u64,
}

/// Each terminal but the first has a tree, for the patterns in which it is the first one cut off.
pub struct TerminalTrees {
    network: Network,
    others: Vec<NodeId>,
}

impl TerminalTrees {
    /// The terminals are connected if all links work.
    pub fn new(problem: &Problem) -> Result<Self> {
        let terminals =
            problem.connected_terminals().ok_or(Error::NotApplicable("two-way links"))?;
        let (network, named) = (Network::new(problem, terminals[0]), problem.terminal_flags());
        let others = network.graph.node_ids().skip(1);
        let others = others.filter(|node| named[network.nodes[node.index()].index()]).collect();
        Ok(Self { network, others })
    }

    /// What the least pass counts for.
    pub fn least_samples(&self) -> u64 {
        schedule::least_samples(&self.network)
    }

    /// The unreliability and each link's Birnbaum importance, unbiased. The cost is that of
    /// `effort`, as for `IsolationTrees::estimate`.
    pub fn estimate(
        &self,
        chances: &[Chance],
        effort: Effort,
        control: &Control,
    ) -> Result<TerminalEstimate> {
        let (network, goal) = (&self.network, Goal::Terminals(self.others.clone()));
        let task = Task { network, odds: network.odds(chances), goal };
        let rows = Rows::new(&task);
        let variables = || (0..task.odds.len()).map(LinkId::new);
        let gain = |found: &[Estimate], id| found[rows.gain(id, 0)].plus(found[rows.gain(id, 1)]);
        // Most links have next to no bearing on a few terminals, so the leading ones decide.
        let error_of = |found: &[Estimate]| {
            let total = found[Rows::TOTAL];
            let gains = variables().map(|id| gain(found, id));
            let leading = gains.filter(|gain| gain.value > total.value / 100.0);
            relative_error(leading, 0.5).max(total.error / total.value.min(1.0 - total.value).abs())
        };
        let (found, samples) = schedule::run(&task, effort, control, error_of)?;
        let mut gradient = vec![Estimate::default(); chances.len()];
        for id in variables().filter(|id| task.odds[id.index()].q > 0.0) {
            let derivative = gain(&found, id).times(1.0 / task.odds[id.index()].q);
            gradient[network.variables[id.index()].index()] = derivative.at_most(1.0);
        }
        Ok(TerminalEstimate { unreliability: found[Rows::TOTAL].at_most(1.0), gradient, samples })
    }
}
