//! Groups an order of links into stages, each of which touches only a few nodes of the frontier.

use crate::network::{Adjacency, LinkId, NodeId, Problem};

/// So many nodes may be active at once, however few that leaves passive.
const LEAST_ACTIVE: usize = 4;
/// More would make too many rows, and so would fewer passive nodes. These were the quickest on grids
/// and on parts of road networks.
const MOST_ACTIVE: usize = 7;
const LEAST_PASSIVE: usize = 8;
/// Active nodes that lie apart on the ring make sheets sparse, which matters with so many passive.
const APART_BELOW: usize = 7;
/// A pass back holds a layer for each link of a stage.
const MOST_LINKS: usize = 32;

/// Whether a stage may have so many `passive` nodes on a frontier that grows to `widest`.
fn allowed(widest: usize, passive: usize) -> bool {
    let active = widest - passive;
    active <= LEAST_ACTIVE || active <= MOST_ACTIVE && (passive >= LEAST_PASSIVE || passive == 0)
}

/// The links of `order`, stage by stage.
///
/// A stage also takes later links at its active nodes, if they don't widen the frontier. Such a
/// link widens no later frontier either, so the new order is as narrow as the old.
pub fn group(problem: &Problem, order: &[LinkId]) -> Vec<Vec<LinkId>> {
    let mut grouping = Grouping::new(problem, order);
    let (mut stages, mut waiting) = (Vec::new(), order.iter().copied().peekable());
    loop {
        let (mut links, mut active) = (Vec::new(), Vec::new());
        let (mut widest, mut passive) = (grouping.frontier, grouping.frontier);
        while links.len() < MOST_LINKS {
            while waiting.next_if(|link| grouping.decided[link.index()]).is_some() {}
            let wakes = |link| grouping.wakes(link, &active);
            let fits = |&link: &LinkId| {
                links.is_empty() || allowed(widest.max(grouping.after(link)), passive - wakes(link))
            };
            let harmless = active.iter().flat_map(|&node| grouping.harmless(node)).filter(fits);
            let best = harmless.min_by_key(|&link| (wakes(link), grouping.rank[link.index()]));
            let is_near = |&link: &LinkId| {
                let ends = problem.graph.link(link).ends;
                let touches = wakes(link) == 0 || ends.iter().any(|end| active.contains(end));
                links.is_empty() || touches || passive < APART_BELOW
            };
            let next = waiting.peek().copied().filter(fits).filter(is_near);
            let Some(link) = best.or(next) else { break };
            passive -= wakes(link);
            grouping.decide(link, &mut active);
            widest = widest.max(grouping.frontier);
            links.push(link);
        }
        if links.is_empty() {
            return stages;
        }
        stages.push(links);
    }
}

struct Grouping<'a> {
    problem: &'a Problem,
    adjacency: Adjacency,
    /// Each link's place in the old order.
    rank: Vec<usize>,
    decided: Vec<bool>,
    /// Each node's undecided links.
    open: Vec<usize>,
    /// The nodes that must not enter early, since their marks would multiply the states.
    marked: Vec<bool>,
    frontier: usize,
}

impl<'a> Grouping<'a> {
    fn new(problem: &'a Problem, order: &[LinkId]) -> Self {
        let (graph, adjacency) = (&problem.graph, problem.graph.adjacency());
        let mut rank = vec![0; graph.links.len()];
        order.iter().enumerate().for_each(|(place, link)| rank[link.index()] = place);
        let open = graph.node_ids().map(|node| adjacency.of(node).len()).collect();
        let marked = if problem.is_all_nodes() {
            vec![false; graph.nodes]
        } else {
            problem.terminal_flags()
        };
        let decided = vec![false; graph.links.len()];
        Self { problem, adjacency, rank, decided, open, marked, frontier: 0 }
    }

    fn has_entered(&self, node: NodeId) -> bool {
        self.open[node.index()] < self.adjacency.of(node).len()
    }

    /// The frontier's size once `link` is decided.
    fn after(&self, link: LinkId) -> usize {
        let ends = self.problem.graph.link(link).ends;
        let entering = ends.iter().filter(|&&end| !self.has_entered(end)).count();
        self.frontier + entering - ends.iter().filter(|end| self.open[end.index()] == 1).count()
    }

    /// How many passive nodes `link` would make active.
    fn wakes(&self, link: LinkId, active: &[NodeId]) -> usize {
        let ends = self.problem.graph.link(link).ends;
        ends.iter().filter(|&end| self.has_entered(*end) && !active.contains(end)).count()
    }

    /// The undecided links at a node of the frontier that can be decided now at no cost.
    fn harmless(&self, node: NodeId) -> impl Iterator<Item = LinkId> {
        let is_last = self.open[node.index()] == 1;
        self.adjacency.of(node).iter().filter_map(move |&(other, link)| {
            let free = self.has_entered(other) || is_last && !self.marked[other.index()];
            (free && !self.decided[link.index()]).then_some(link)
        })
    }

    fn decide(&mut self, link: LinkId, active: &mut Vec<NodeId>) {
        self.frontier = self.after(link);
        self.decided[link.index()] = true;
        for end in self.problem.graph.link(link).ends {
            self.open[end.index()] -= 1;
            active.retain(|&node| node != end);
            active.extend((self.open[end.index()] > 0).then_some(end));
        }
    }
}
