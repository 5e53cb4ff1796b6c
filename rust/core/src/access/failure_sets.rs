//! The likeliest minimal sets of failures that cut one place off, by branch and bound.
//!
//! With the cost -ln q, the likeliest set is a minimum cut. A group's cost is shared among its
//! links, which makes that cut a bound; branching on the group closes the gap.

use super::RoutingGraph;
use crate::flow::Flow;
use crate::heap::MinHeap;
use crate::network::NodeId;
use crate::{Control, Error, Result};

/// One of some exclusive events.
#[derive(Clone, Debug)]
pub struct ElementScenario {
    pub probability: f64,
    /// Elements with their probabilities of failing, where those differ from the usual.
    pub changes: Vec<(u32, f64)>,
}

impl ElementScenario {
    /// Each element's probability of failing in this scenario, from the usual ones.
    pub fn applied_to(&self, usual: &[f64]) -> Vec<f64> {
        let mut fails = usual.to_vec();
        self.changes.iter().for_each(|&(element, own)| fails[element as usize] = own);
        fails
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct FailureSet {
    pub elements: Vec<u32>,
    /// That all of them fail, whatever the others do.
    pub probability: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct FailureSets {
    /// The likeliest first.
    pub sets: Vec<FailureSet>,
    /// Whether time and memory were left to find all that were asked for.
    pub complete: bool,
}

/// The sets that have every element of `failed` and none of `spared`.
#[derive(Clone, Default)]
struct Branch {
    failed: Vec<u32>,
    spared: Vec<u32>,
}

enum Item {
    /// Its cost in the queue is its parent's.
    Unsolved(Branch),
    /// With the further elements that make its bound.
    Solved(Branch, Vec<u32>),
    Set(Vec<u32>),
}

struct Search<'a> {
    routing: &'a RoutingGraph,
    place: NodeId,
    fails: &'a [f64],
    arcs_in_cut: &'a [u32],
    scenarios: &'a [ElementScenario],
    /// The elements that fail in every scenario. They belong to no set.
    out: Vec<bool>,
    is_source: Vec<bool>,
    flow: Flow,
}

impl RoutingGraph {
    /// The `top` likeliest minimal sets of elements whose failure cuts `place` off from all
    /// sources.
    ///
    /// `fails` holds each element's usual probability of failing, and `arcs_in_cut` the most of its
    /// arcs that one cut can have. A place that is cut off anyway has one set, which is empty.
    ///
    /// By branch and bound on minimum cuts. A branch costs one maximum flow for each scenario, and
    /// about 256 bytes while it waits. Groups and scenarios can make the branches exponentially
    /// many, so it gives what it has when time or memory runs out.
    pub fn failure_sets(
        &self,
        place: NodeId,
        fails: &[f64],
        arcs_in_cut: &[u32],
        scenarios: &[ElementScenario],
        top: usize,
        control: &Control,
    ) -> Result<FailureSets> {
        let mut search = Search::new(self, place, fails, arcs_in_cut, scenarios)?;
        let (mut queue, mut sets) = (MinHeap::default(), Vec::new());
        queue.push(0.0, Item::Unsolved(Branch::default()));
        while sets.len() < top
            && let Some((cost, item)) = queue.pop()
        {
            let going = queue.check(256, control);
            match going.and_then(|()| search.step(cost, item, &mut queue, control)) {
                Ok(found) => sets.extend(found),
                Err(Error::Time | Error::Memory) => {
                    return Ok(FailureSets { sets, complete: false });
                }
                Err(error) => return Err(error),
            }
        }
        Ok(FailureSets { sets, complete: true })
    }
}

impl<'a> Search<'a> {
    fn new(
        routing: &'a RoutingGraph,
        place: NodeId,
        fails: &'a [f64],
        arcs_in_cut: &'a [u32],
        scenarios: &'a [ElementScenario],
    ) -> Result<Self> {
        let count = routing.element_count;
        let mut changed = scenarios.iter().flat_map(|scenario| &scenario.changes);
        if place.index() >= routing.graph.nodes
            || [fails.len(), arcs_in_cut.len()] != [count; 2]
            || changed.any(|&(element, _)| element as usize >= count)
        {
            return Err(Error::Input("every element needs a probability".into()));
        }
        let mut is_source = vec![false; routing.graph.nodes];
        routing.sources.iter().for_each(|source| is_source[source.index()] = true);
        let flow = Flow::new(&routing.graph, &vec![[0.0; 2]; routing.graph.links.len()]);
        let out = vec![true; count];
        let mut search =
            Self { routing, place, fails, arcs_in_cut, scenarios, out, is_source, flow };
        for scenario in scenarios {
            let fails = scenario.applied_to(search.fails);
            search.out.iter_mut().zip(fails).for_each(|(out, fails)| *out &= fails == 1.0);
        }
        Ok(search)
    }

    /// Works on the queue's cheapest item, and gives it if it is a minimal set.
    fn step(
        &mut self,
        cost: f64,
        item: Item,
        queue: &mut MinHeap<Item>,
        control: &Control,
    ) -> Result<Option<FailureSet>> {
        match item {
            Item::Unsolved(branch) => {
                let (bound, more) = self.solve(&branch, control)?;
                queue.push(bound.max(cost), Item::Solved(branch, more));
            }
            Item::Solved(mut branch, more) => {
                // Every other minimal set of the branch lacks one of these.
                for element in self.needed(&branch.failed, more) {
                    let mut without = branch.clone();
                    without.spared.push(element);
                    queue.push(cost, Item::Unsolved(without));
                    branch.failed.push(element);
                }
                queue.push(self.cost(&branch.failed), Item::Set(branch.failed));
            }
            Item::Set(mut elements) => {
                if self.needed(&[], elements.clone()).len() == elements.len() {
                    elements.sort_unstable();
                    let each = self.scenarios.iter().map(|scenario| {
                        scenario.probability * self.chances(&elements, scenario).product::<f64>()
                    });
                    let probability = if elements.is_empty() { 1.0 } else { each.sum() };
                    return Ok(Some(FailureSet { elements, probability }));
                }
            }
        }
        Ok(None)
    }

    /// A bound on the cost of the branch's sets, and the rest of its likeliest scenario's cut.
    fn solve(&mut self, branch: &Branch, control: &Control) -> Result<(f64, Vec<u32>)> {
        let (routing, mut bounds) = (self.routing, Vec::new());
        let (mut least, mut more) = (f64::INFINITY, Vec::new());
        for scenario in self.scenarios {
            control.check()?;
            let mut costs = scenario.applied_to(self.fails);
            costs.iter_mut().for_each(|each| *each = 0.0 - each.ln());
            let sunk: f64 = branch.failed.iter().map(|&e| costs[e as usize]).sum();
            branch.failed.iter().for_each(|&e| costs[e as usize] = 0.0);
            branch.spared.iter().for_each(|&e| costs[e as usize] = f64::INFINITY);
            let share =
                |&e: &u32| [costs[e as usize] / f64::from(self.arcs_in_cut[e as usize]), 0.0];
            self.flow.reset(&Vec::from_iter(routing.elements.iter().map(share)));
            let cut = self.flow.augment(|node| self.is_source[node.index()], &[self.place]);
            let bound = sunk + cut - scenario.probability.ln();
            bounds.push(bound);
            if bound < least {
                let far = |end: NodeId| self.flow.on_sink_side(end);
                let arcs = routing.graph.links.iter().zip(&routing.elements);
                let crossing = arcs.filter(|(arc, _)| !far(arc.ends[0]) && far(arc.ends[1]));
                (least, more) = (bound, crossing.map(|(_, &element)| element).collect());
            }
        }
        more.retain(|element| !self.out[*element as usize] && !branch.failed.contains(element));
        more.sort_unstable();
        more.dedup();
        Ok((either(&bounds), more))
    }

    /// As few of `more` as still cut the place off, together with `failed`.
    fn needed(&self, failed: &[u32], mut more: Vec<u32>) -> Vec<u32> {
        let mut down = self.out.clone();
        failed.iter().chain(&more).for_each(|&element| down[element as usize] = true);
        more.retain(|&element| {
            down[element as usize] = false;
            let open =
                |node, arc| self.routing.tail(arc) != node && !down[self.routing.element(arc)];
            let behind = self.routing.adjacency.breadth_first(self.place, open);
            down[element as usize] = behind.iter().any(|node| self.is_source[node.index()]);
            down[element as usize]
        });
        more
    }

    /// Minus the logarithm of the probability that all of `elements` fail.
    fn cost(&self, elements: &[u32]) -> f64 {
        let in_scenario = |scenario: &ElementScenario| {
            -scenario.probability.ln() - self.chances(elements, scenario).map(f64::ln).sum::<f64>()
        };
        either(&Vec::from_iter(self.scenarios.iter().map(in_scenario)))
    }

    fn chances(&self, elements: &[u32], scenario: &ElementScenario) -> impl Iterator<Item = f64> {
        let fails = scenario.applied_to(self.fails);
        elements.iter().map(move |&element| fails[element as usize])
    }
}

/// The cost of any one of some exclusive events, from the cost of each.
fn either(costs: &[f64]) -> f64 {
    let least = costs.iter().copied().fold(f64::INFINITY, f64::min);
    if least.is_finite() {
        least - costs.iter().map(|cost| (least - cost).exp()).sum::<f64>().ln()
    } else {
        least
    }
}
