//! The likeliest minimal sets of failures that cut one place off, by branch and bound.
//!
//! With the cost -ln q, the likeliest set is a minimum cut. A group's cost is shared among its
//! roads, which makes that cut a bound; branching on the group closes the gap.

use super::Access;
use crate::flow::Flow;
use crate::network::{Cheapest, NodeId};
use crate::{Control, Error, Result};

/// One of some exclusive events.
#[derive(Clone, Debug)]
pub struct Case {
    pub probability: f64,
    /// Elements with their probabilities of failing, where those differ from the usual.
    pub changes: Vec<(u32, f64)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct FailureSet {
    pub elements: Vec<u32>,
    /// That all of them fail, whatever the others do.
    pub probability: f64,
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
    access: &'a Access,
    place: NodeId,
    fails: &'a [f64],
    roads: &'a [u32],
    cases: &'a [Case],
    /// The elements that fail in every case. They belong to no set.
    out: Vec<bool>,
    is_source: Vec<bool>,
    flow: Flow,
}

impl Access {
    /// The `top` likeliest sets, and whether time was left to find them all.
    ///
    /// `fails` holds each element's usual probability of failing, and `roads` the most of its
    /// arcs that one cut can have. A place that is cut off anyway has one set, which is empty.
    pub fn explain(
        &self,
        place: NodeId,
        fails: &[f64],
        roads: &[u32],
        cases: &[Case],
        top: usize,
        control: &Control,
    ) -> Result<(Vec<FailureSet>, bool)> {
        let mut search = Search::new(self, place, fails, roads, cases)?;
        let (mut queue, mut sets) = (Cheapest::default(), Vec::new());
        queue.push(0.0, Item::Unsolved(Branch::default()));
        while sets.len() < top
            && let Some((cost, item)) = queue.pop()
        {
            let going = queue.check(256, control);
            match going.and_then(|()| search.step(cost, item, &mut queue, control)) {
                Ok(found) => sets.extend(found),
                Err(Error::Time | Error::Memory) => return Ok((sets, false)),
                Err(error) => return Err(error),
            }
        }
        Ok((sets, true))
    }
}

impl<'a> Search<'a> {
    fn new(
        access: &'a Access,
        place: NodeId,
        fails: &'a [f64],
        roads: &'a [u32],
        cases: &'a [Case],
    ) -> Result<Self> {
        let count = access.element_count;
        let mut changed = cases.iter().flat_map(|case| &case.changes);
        if place.index() >= access.graph.nodes
            || [fails.len(), roads.len()] != [count; 2]
            || changed.any(|&(element, _)| element as usize >= count)
        {
            return Err(Error::Input("every element needs a probability".into()));
        }
        let mut is_source = vec![false; access.graph.nodes];
        access.sources.iter().for_each(|source| is_source[source.index()] = true);
        let flow = Flow::new(&access.graph, &vec![[0.0; 2]; access.graph.links.len()]);
        let out = vec![true; count];
        let mut search = Self { access, place, fails, roads, cases, out, is_source, flow };
        for case in cases {
            let fails = search.fails_in(case);
            search.out.iter_mut().zip(fails).for_each(|(out, fails)| *out &= fails == 1.0);
        }
        Ok(search)
    }

    /// Works on the queue's cheapest item, and gives it if it is a minimal set.
    fn step(
        &mut self,
        cost: f64,
        item: Item,
        queue: &mut Cheapest<Item>,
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
                    let each = self.cases.iter().map(|case| {
                        case.probability * self.chances(&elements, case).product::<f64>()
                    });
                    let probability = if elements.is_empty() { 1.0 } else { each.sum() };
                    return Ok(Some(FailureSet { elements, probability }));
                }
            }
        }
        Ok(None)
    }

    /// A bound on the cost of the branch's sets, and the rest of its likeliest case's cut.
    fn solve(&mut self, branch: &Branch, control: &Control) -> Result<(f64, Vec<u32>)> {
        let (access, mut bounds) = (self.access, Vec::new());
        let (mut least, mut more) = (f64::INFINITY, Vec::new());
        for case in self.cases {
            control.check()?;
            let mut costs = self.fails_in(case);
            costs.iter_mut().for_each(|each| *each = 0.0 - each.ln());
            let sunk: f64 = branch.failed.iter().map(|&e| costs[e as usize]).sum();
            branch.failed.iter().for_each(|&e| costs[e as usize] = 0.0);
            branch.spared.iter().for_each(|&e| costs[e as usize] = f64::INFINITY);
            let share = |&e: &u32| [costs[e as usize] / f64::from(self.roads[e as usize]), 0.0];
            self.flow.reset(&Vec::from_iter(access.elements.iter().map(share)));
            let cut = self.flow.augment(|node| self.is_source[node.index()], &[self.place]);
            let bound = sunk + cut - case.probability.ln();
            bounds.push(bound);
            if bound < least {
                let far = |end: NodeId| self.flow.on_sink_side(end);
                let arcs = access.graph.links.iter().zip(&access.elements);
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
            let open = |node, arc| self.access.tail(arc) != node && !down[self.access.element(arc)];
            let behind = self.access.adjacency.breadth_first(self.place, open);
            down[element as usize] = behind.iter().any(|node| self.is_source[node.index()]);
            down[element as usize]
        });
        more
    }

    /// Minus the logarithm of the probability that all of `elements` fail.
    fn cost(&self, elements: &[u32]) -> f64 {
        let in_case = |case: &Case| {
            -case.probability.ln() - self.chances(elements, case).map(f64::ln).sum::<f64>()
        };
        either(&Vec::from_iter(self.cases.iter().map(in_case)))
    }

    fn chances(&self, elements: &[u32], case: &Case) -> impl Iterator<Item = f64> {
        let fails = self.fails_in(case);
        elements.iter().map(move |&element| fails[element as usize])
    }

    fn fails_in(&self, case: &Case) -> Vec<f64> {
        let mut fails = self.fails.to_vec();
        case.changes.iter().for_each(|&(element, own)| fails[element as usize] = own);
        fails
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
