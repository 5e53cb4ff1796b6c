//! Chooses the links that the topology transformation shorts.

use std::collections::{BTreeSet, VecDeque};

use super::subnetwork::Subnetwork;
use crate::network::{Adjacency, Graph, LinkId, NodeId, UnionFind};
use crate::sweep::Prepared;
use crate::{Control, Result};

/// The widest frontier of a small network.
const NARROW: usize = 8;
const ORDER_EFFORT: f64 = 5.0;

/// Links whose shorting leaves only small networks between the two terminals, sorted.
///
/// A network is small if it is narrow and has at most three quarters of all links. Any other is
/// split by shorting a line of links across it. Where two branches meet only at the terminals, no
/// line crosses both, so each is split alone.
pub(super) fn choose(network: &Subnetwork, control: &Control) -> Result<Vec<LinkId>> {
    let (mut shorted, mut waiting) = (Vec::new(), network.blocks());
    while let Some(block) = waiting.pop() {
        control.check()?;
        if 4 * block.ids.len() <= 3 * network.ids.len()
            && Prepared::new(&block.problem, |_| None, ORDER_EFFORT, control)?.frontier() <= NARROW
        {
            continue;
        }
        let branches = block.branches();
        if branches.len() > 1 {
            waiting.extend(branches.iter().flat_map(Subnetwork::blocks));
        } else if block.ids.len() > 1 {
            let line = line_across(&block, control)?;
            shorted.extend(line.iter().map(|id| block.ids[id.index()]));
            waiting.extend(block.contracted(|id| line.contains(&id)).blocks());
        }
    }
    shorted.sort_unstable();
    Ok(shorted)
}

/// The fewest links found that tie a separator in the middle third of a branch into one node.
fn line_across(branch: &Subnetwork, control: &Control) -> Result<BTreeSet<LinkId>> {
    let (graph, terminals) = (&branch.problem.graph, branch.problem.question.terminals());
    let adjacency = graph.adjacency();
    let [near, far] = [0, 1].map(|end| Forest::new(&adjacency, &terminals[end..=end], &[]).depth);
    let position = |node: NodeId| near[node.index()] as i64 - far[node.index()] as i64;
    let reach = position(terminals[1]) / 3;
    let mut levels: Vec<_> = (-reach..=reach + 1).collect();
    levels.sort_by_key(|level| level.abs());
    let lines = levels.into_iter().map(|level| {
        control.check()?;
        let separator = graph.links.iter().filter_map(|link| {
            let mut ends = link.ends;
            ends.sort_by_key(|&end| position(end));
            let crosses = position(ends[0]) < level && level <= position(ends[1]);
            crosses.then(|| if ends[1] == terminals[1] { ends[0] } else { ends[1] })
        });
        Ok(tie(graph, &adjacency, &Vec::from_iter(separator), &terminals))
    });
    let lines: Vec<_> = lines.collect::<Result<_>>()?;
    Ok(lines.into_iter().min_by_key(BTreeSet::len).unwrap_or_default())
}

/// A short tree that joins `nodes` and avoids the `barred` ones (Mehlhorn's Steiner tree).
fn tie(
    graph: &Graph,
    adjacency: &Adjacency,
    nodes: &[NodeId],
    barred: &[NodeId],
) -> BTreeSet<LinkId> {
    let forest = Forest::new(adjacency, nodes, barred);
    let open = |&id: &LinkId| graph.link(id).ends.iter().all(|end| !barred.contains(end));
    let mut links: Vec<_> = graph.link_ids().filter(open).collect();
    links
        .sort_by_key(|&id| graph.link(id).indices().map(|v| forest.depth[v]).iter().sum::<usize>());
    let (mut joined, mut tree) = (UnionFind::new(graph.nodes), BTreeSet::new());
    for id in links {
        if joined.join(graph.link(id).indices().map(|end| forest.root[end])) {
            tree.insert(id);
            for mut node in graph.link(id).ends {
                while let Some(link) = forest.parent[node.index()].filter(|&up| tree.insert(up)) {
                    node = graph.link(link).other_end(node);
                }
            }
        }
    }
    tree
}

/// For each node, a route of the fewest links to the nearest of some roots.
pub(super) struct Forest {
    /// `usize::MAX` where there is no route.
    pub depth: Vec<usize>,
    root: Vec<usize>,
    parent: Vec<Option<LinkId>>,
}

impl Forest {
    pub fn new(adjacency: &Adjacency, roots: &[NodeId], barred: &[NodeId]) -> Self {
        let nodes = adjacency.nodes();
        let (mut depth, mut parent) = (vec![usize::MAX; nodes], vec![None; nodes]);
        let mut root: Vec<_> = (0..nodes).collect();
        roots.iter().for_each(|node| depth[node.index()] = 0);
        let mut waiting = VecDeque::from_iter(roots.iter().copied());
        while let Some(node) = waiting.pop_front() {
            for &(next, link) in adjacency.of(node) {
                let (here, there) = (node.index(), next.index());
                if depth[there] == usize::MAX && !barred.contains(&next) {
                    (depth[there], root[there]) = (depth[here] + 1, root[here]);
                    parent[there] = Some(link);
                    waiting.push_back(next);
                }
            }
        }
        Self { depth, root, parent }
    }
}
