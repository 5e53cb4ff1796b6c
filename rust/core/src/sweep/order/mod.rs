//! The order in which to decide the links of a connected problem.
//!
//! The unit of `effort` takes about a millisecond. The same effort gives the same order, unless
//! the deadline ends a long search.

mod beam;
mod probe;
mod schedule;

pub use beam::GROWTH;
pub use probe::refuse_if_wide;
pub use schedule::{End, Gate, Move, Schedule};

use rand::RngExt;

use self::beam::{NodeOrder, Search, positions};
use crate::network::{Adjacency, LinkId, NodeId, Problem};
use crate::parallel::try_map;
use crate::random::stream;
use crate::{Control, Result};

const WORK_PER_EFFORT: f64 = 1e5;
const WIDEST_BEAM: usize = 4096;

/// An order of the links, loops left out, that keeps the frontier of an exact sweep narrow.
///
/// It is a heuristic: a beam search over orders of the nodes. Rounds of ever wider beams go on
/// while they cost less than the sweep that they predict, and less than `effort`. A round takes
/// time nodes x beam x frontier, and memory nodes x beam.
pub fn link_order(problem: &Problem, effort: f64, control: &Control) -> Result<Vec<LinkId>> {
    let adjacency = &problem.graph.adjacency();
    let terminals = problem.question.terminals();
    let marked = &if problem.is_all_nodes() { Vec::new() } else { problem.terminal_flags() };
    let search = Search { adjacency, marked, delays: &[], control };
    let nearest_first = |node| adjacency.breadth_first(node, |_, _| true);
    let far_from = |node| *nearest_first(node).last().unwrap_or(&node);
    let mut random = stream(0, 0);
    let mut any_node = || NodeId::new(random.random_range(0..adjacency.nodes()));

    let (first, last) = (terminals[0], terminals[terminals.len() - 1]);
    let mut starts = [far_from(first), far_from(far_from(first)), first, last];
    // If even the narrowest beam costs too much, a breadth-first order has to do.
    let mut best = search.score(nearest_first(starts[0]));
    let (mut beam, mut work, mut stale) = (1, 0.0, 0);
    let most = effort * WORK_PER_EFFORT;
    loop {
        let round = try_map(starts, |start| search.run(start, beam, most / 4.0))?;
        let round_work: f64 = round.iter().map(|(work, _)| work).sum();
        work += round_work;
        let before = best.cost;
        for found in round.into_iter().filter_map(|(_, found)| found) {
            let reversed = search.score(found.nodes.iter().rev().copied().collect());
            best = best.better(found).better(reversed);
        }
        // Each round in a row that gains next to nothing halves the hope for the next.
        stale = if best.cost < 0.9 * before { 0 } else { stale + 1 };
        let worth = best.cost * work_per_state(problem, best.cost) * 0.5f64.powi(stale);
        let late = work > 100.0 * WORK_PER_EFFORT && control.seconds_left() == 0.0;
        if work + 2.0 * round_work > most.min(worth) || beam >= WIDEST_BEAM || late {
            return Ok(links_by_node(adjacency, &best.nodes));
        }
        beam *= 2;
        let ends = [best.nodes[0], best.nodes[best.nodes.len() - 1]];
        starts = [ends[0], ends[1], far_from(any_node()), any_node()];
    }
}

/// What it is worth to spare the sweep one of the `states` that are predicted.
fn work_per_state(problem: &Problem, states: f64) -> f64 {
    let large = states > 1e4 * problem.graph.links.len() as f64;
    let in_stages = large && problem.connected_terminals().is_some() && problem.causes.is_empty();
    if in_stages { 0.25 } else { 0.5 }
}

/// Orders for a sampled sweep between a few `terminals`, as far as the effort allows.
///
/// Most failures happen near a terminal. Such an order opens out from one and closes in on the
/// others, so the frontier is small just there, and those links are summed rather than sampled.
pub fn focused_orders(
    problem: &Problem,
    terminals: &[NodeId],
    effort: f64,
    control: &Control,
) -> Result<Vec<Vec<LinkId>>> {
    /// The nodes that count as near a terminal, and how strongly they are drawn to their end.
    const NEAR: f32 = 300.0;
    const PULL: f32 = 3.0;
    let adjacency = &problem.graph.adjacency();
    let from = |start: NodeId| {
        let mut delays = vec![0.0; adjacency.nodes()];
        for &terminal in terminals {
            let pull = if terminal == start { -PULL } else { PULL };
            for (rank, node) in adjacency.breadth_first(terminal, |_, _| true).iter().enumerate() {
                delays[node.index()] += pull * (NEAR / (rank + 1) as f32).ln().max(0.0);
            }
        }
        let search = Search { adjacency, marked: &[], delays: &delays, control };
        let (mut left, mut best) = (effort * WORK_PER_EFFORT / 2.0, None::<NodeOrder>);
        for beam in [1, 4, 16, 64] {
            let (work, found) = search.run(start, beam, left)?;
            best = best.into_iter().chain(found).reduce(NodeOrder::better);
            left -= work;
            if left < 4.0 * work {
                break;
            }
        }
        Ok(best)
    };
    let (one, other) = rayon::join(|| from(terminals[0]), || from(terminals[terminals.len() - 1]));
    Ok(one?.iter().chain(&other?).map(|found| links_by_node(adjacency, &found.nodes)).collect())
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
