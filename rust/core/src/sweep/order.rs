//! Searches for an order of the nodes that keeps the frontier narrow.

use std::collections::HashSet;

use rand::RngExt;
use rayon::prelude::*;

use crate::network::{Adjacency, LinkId, NodeId, Problem};
use crate::random::{mix, stream};
use crate::{Control, Result};

/// One more node on the frontier multiplies a layer by about this much.
pub const GROWTH: f64 = 3.0;
/// A prefix is ranked by its frontier, the links that leave it, and a fading mean of its past.
const FADING: f32 = 0.02;
const LINK_WEIGHT: f32 = 0.3;
const HISTORY_WEIGHT: f32 = 20.0;

/// An order in which to decide the links of a connected problem, loops left out.
///
/// Rounds of ever wider beam searches go on while they cost less than the sweep they predict, and
/// while the work stays below `effort`, whose unit takes about a millisecond. The clock plays no
/// part, so the same effort gives the same order.
pub fn link_order(problem: &Problem, effort: f64, control: &Control) -> Result<Vec<LinkId>> {
    const WORK_PER_EFFORT: f64 = 1e5;
    const WORK_PER_STATE: f64 = 0.5;
    let adjacency = problem.graph.adjacency();
    let terminals = problem.question.terminals();
    let marked = if problem.is_all_nodes() { Vec::new() } else { problem.terminal_flags() };
    let search = Search { adjacency: &adjacency, marked: &marked, control };
    let far_from = |node| *adjacency.breadth_first(node, |_, _| true).last().unwrap_or(&node);
    let mut random = stream(0, 0);
    let mut any_node = || NodeId::new(random.random_range(0..adjacency.nodes()));

    let (first, last) = (terminals[0], terminals[terminals.len() - 1]);
    let mut starts = [far_from(first), far_from(far_from(first)), first, last];
    let mut best = Found { cost: f64::INFINITY, ..Found::default() };
    let (mut beam, mut work, mut stale) = (1, 0.0, 0);
    loop {
        let round: Vec<_> =
            starts.par_iter().map(|&start| search.run(start, beam)).collect::<Result<_>>()?;
        let round_work: f64 = round.iter().map(|found| found.work).sum();
        work += round_work;
        let before = best.cost;
        for found in round {
            let reversed = search.score(found.nodes.iter().rev().copied().collect());
            best = [best, found, reversed].into_iter().reduce(Found::better).unwrap_or_default();
        }
        // Each round in a row that gains next to nothing halves the hope for the next.
        stale = if best.cost < 0.9 * before { 0 } else { stale + 1 };
        let worth = best.cost * WORK_PER_STATE * 0.5f64.powi(stale);
        let allowance = (effort * WORK_PER_EFFORT).min(worth);
        if work + 2.0 * round_work > allowance || beam >= 4096 {
            return Ok(links_by_node(&adjacency, &best.nodes));
        }
        beam *= 2;
        let ends = [best.nodes[0], best.nodes[best.nodes.len() - 1]];
        starts = [ends[0], ends[1], far_from(any_node()), any_node()];
    }
}

/// Each node's links to earlier nodes; first those whose other end leaves the frontier soonest.
fn links_by_node(adjacency: &Adjacency, nodes: &[NodeId]) -> Vec<LinkId> {
    let position = positions(adjacency, nodes);
    let last: Vec<_> = (0..adjacency.nodes())
        .map(|node| adjacency.of(NodeId::new(node)).iter().map(|(v, _)| position[v.index()]).max())
        .collect();
    let mut order = Vec::new();
    for &node in nodes {
        let earlier = |(other, _): &&(NodeId, _)| position[other.index()] < position[node.index()];
        let mut links: Vec<_> = adjacency.of(node).iter().filter(earlier).collect();
        links.sort_by_key(|(other, _)| last[other.index()]);
        order.extend(links.into_iter().map(|&(_, link)| link));
    }
    order
}

fn positions(adjacency: &Adjacency, nodes: &[NodeId]) -> Vec<usize> {
    let mut position = vec![0; adjacency.nodes()];
    nodes.iter().enumerate().for_each(|(index, node)| position[node.index()] = index);
    position
}

#[derive(Default)]
struct Found {
    nodes: Vec<NodeId>,
    /// The states that a sweep is predicted to expand.
    cost: f64,
    work: f64,
}

impl Found {
    fn better(self, other: Self) -> Self {
        if other.cost < self.cost || self.nodes.is_empty() { other } else { self }
    }
}

/// The start of an order, summed up by a few numbers.
#[derive(Clone, Copy, Default)]
struct Prefix {
    /// Its place in the beam, one node earlier, and the node that was added.
    parent: u32,
    node: NodeId,
    /// A hash of its set of nodes.
    key: u64,
    frontier: i32,
    marks: u32,
    /// The beam keeps the lowest.
    rank: f32,
    history: f32,
}

struct Search<'a> {
    adjacency: &'a Adjacency,
    /// The terminals, unless all nodes are. Their marks multiply the states.
    marked: &'a [bool],
    control: &'a Control,
}

impl Search<'_> {
    fn marks(&self, node: NodeId) -> u32 {
        u32::from(self.marked.get(node.index()) == Some(&true))
    }

    /// The predicted size of a layer, as a power of [`GROWTH`].
    fn level(frontier: i32, marks: u32) -> f32 {
        frontier as f32 + 0.8 * marks.min(3) as f32
    }

    fn score(&self, nodes: Vec<NodeId>) -> Found {
        let position = positions(self.adjacency, &nodes);
        let mut open: Vec<_> = nodes.iter().map(|&node| self.adjacency.of(node).len()).collect();
        let (mut frontier, mut marks, mut cost) = (0, 0, 0.0);
        for (here, &node) in nodes.iter().enumerate() {
            let earlier = self.adjacency.of(node).iter().map(|(other, _)| position[other.index()]);
            let mut links = 0;
            for there in earlier.filter(|&there| there < here) {
                open[there] -= 1;
                frontier -= i32::from(open[there] == 0);
                links += 1;
            }
            open[here] -= links;
            frontier += i32::from(open[here] > 0);
            marks += self.marks(node);
            // Beyond any exact sweep, growth slows so that the cost stays finite and comparable.
            let level = f64::from(Self::level(frontier, marks));
            cost += links as f64 * GROWTH.powf(level.min(30.0 + 30.0 * (level / 30.0).ln().abs()));
        }
        Found { nodes, cost, work: 0.0 }
    }

    /// One beam search. A prefix is known by the links that leave it, so a step costs the width
    /// of the frontier and not the size of the graph.
    fn run(&self, start: NodeId, beam: usize) -> Result<Found> {
        let nodes = self.adjacency.nodes();
        let mut chosen = vec![Prefix { node: start, frontier: 1, ..Prefix::default() }];
        chosen[0].marks = self.marks(start);
        let (mut cuts, mut next_cuts) = (vec![Vec::new(); beam], vec![Vec::new(); beam]);
        let mut counts = vec![Counts::default(); nodes];
        let (mut trail, mut candidates) = (Vec::with_capacity(nodes), Vec::new());
        let (mut seen, mut work) = (HashSet::new(), 0);
        while !chosen.is_empty() {
            self.control.check_stop()?;
            trail.push(chosen.iter().map(|one| (one.parent, one.node)).collect::<Vec<_>>());
            candidates.clear();
            for (place, (prefix, cut)) in chosen.iter().zip(&mut next_cuts).enumerate() {
                self.extend(&cuts[prefix.parent as usize], prefix.node, cut, &mut counts);
                self.propose(prefix, place as u32, cut, &mut counts, &mut candidates);
                work += cut.len() + 8;
            }
            std::mem::swap(&mut cuts, &mut next_cuts);
            let by_rank =
                |a: &Prefix, b: &Prefix| a.rank.total_cmp(&b.rank).then(a.key.cmp(&b.key));
            if candidates.len() > 3 * beam {
                candidates.select_nth_unstable_by(3 * beam, by_rank);
                candidates.truncate(3 * beam);
            }
            candidates.sort_unstable_by(by_rank);
            seen.clear();
            chosen.clear();
            chosen.extend(candidates.iter().filter(|one| seen.insert(one.key)).take(beam));
        }
        let mut place = 0;
        let back = trail.iter().rev().map(|level| {
            let (parent, node) = level[place];
            place = parent as usize;
            node
        });
        let mut order: Vec<_> = back.collect();
        order.reverse();
        Ok(Found { work: work as f64, ..self.score(order) })
    }

    /// Writes to `cut` the links, as (inside, outside), that leave a prefix once `node` joins it.
    fn extend(&self, old: &[Pair], node: NodeId, cut: &mut Vec<Pair>, counts: &mut [Counts]) {
        cut.clear();
        for &(inside, outside) in old {
            if outside == node {
                counts[inside.index()].links = 1;
            } else {
                cut.push((inside, outside));
            }
        }
        let neighbours = self.adjacency.of(node).iter().map(|&(other, _)| other);
        cut.extend(neighbours.clone().filter(|v| counts[v.index()].links == 0).map(|v| (node, v)));
        neighbours.for_each(|other| counts[other.index()].links = 0);
    }

    /// Adds to `candidates` every way to grow `prefix` by a neighbour.
    fn propose(
        &self,
        prefix: &Prefix,
        place: u32,
        cut: &[Pair],
        counts: &mut [Counts],
        candidates: &mut Vec<Prefix>,
    ) {
        for &(inside, outside) in cut {
            counts[inside.index()].links += 1;
            counts[outside.index()].links += 1;
        }
        for &(inside, outside) in cut {
            counts[outside.index()].frees += i32::from(counts[inside.index()].links == 1);
        }
        for &(inside, node) in cut {
            counts[inside.index()] = Counts::default();
            let Counts { links, frees } = std::mem::take(&mut counts[node.index()]);
            if links == 0 {
                continue;
            }
            let onward = self.adjacency.of(node).len() as i32 - links;
            let frontier = prefix.frontier + i32::from(onward > 0) - frees;
            let marks = prefix.marks + self.marks(node);
            let level = Self::level(frontier, marks);
            let history = prefix.history + FADING * (level - prefix.history);
            let leaving = (cut.len() as i32 - links + onward) as f32;
            let rank = level + LINK_WEIGHT * leaving + HISTORY_WEIGHT * history;
            let key = prefix.key ^ mix(node.0.into());
            candidates.push(Prefix { parent: place, node, key, frontier, marks, rank, history });
        }
    }
}

type Pair = (NodeId, NodeId);

/// Working space for one node: its links in the cut, and the frontier nodes that need it alone.
#[derive(Clone, Copy, Default)]
struct Counts {
    links: i32,
    frees: i32,
}
