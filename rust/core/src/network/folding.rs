//! Takes out dead ends and links in series or in parallel, and works out afterwards how likely each
//! node that went is to be cut off from a source.

use std::collections::BTreeMap;

use super::{Link, NodeId, Problem};
use crate::Result;
use crate::number::Chance;

/// For each end of a link, its chance of being cut off with the link down, and with it up.
pub type Fates = [[f64; 2]; 2];

/// Links are given by position. Two that merge go on as the first.
enum Fold {
    /// The link leads from the first node to the second, which has no other.
    DeadEnd(usize, [usize; 2]),
    /// The links lead from the first node through the second to the third.
    Series([usize; 2], [usize; 3]),
    Parallel([usize; 2]),
}

pub struct Folding {
    /// It has the same nodes and links. The links that went are loops, and those that could have
    /// gone start at their lower end.
    pub problem: Problem,
    source: NodeId,
    folds: Vec<Fold>,
}

impl Folding {
    /// No link is one-way. The links that need switches stay, with their ends.
    pub fn new(problem: &Problem, source: NodeId) -> Self {
        let graph = &problem.graph;
        let mut folding = Self { problem: problem.clone(), source, folds: Vec::new() };
        let mut neighbours = vec![BTreeMap::new(); graph.nodes];
        let mut pinned = vec![false; graph.nodes];
        pinned[source.index()] = true;
        for id in graph.link_ids().filter(|&id| !graph.link(id).is_loop()) {
            let [a, b] = graph.link(id).indices();
            if problem.switches.of(id).is_empty() {
                folding.add(id.index(), [a, b], &mut neighbours);
            } else {
                (pinned[a], pinned[b]) = (true, true);
            }
        }
        let mut waiting: Vec<_> = (0..graph.nodes).collect();
        while let Some(node) = waiting.pop() {
            if pinned[node] || neighbours[node].len() > 2 {
                continue;
            }
            let links = Vec::from_iter(std::mem::take(&mut neighbours[node]));
            for &(other, link) in &links {
                neighbours[other].remove(&node);
                folding.problem.graph.links[link] = Link::between(0, 0);
                waiting.push(other);
            }
            match links[..] {
                [(stem, link)] => folding.folds.push(Fold::DeadEnd(link, [stem, node])),
                [(a, first), (b, second)] => {
                    folding.folds.push(Fold::Series([first, second], [a, node, b]));
                    folding.add(first, [a, b], &mut neighbours);
                }
                _ => {}
            }
        }
        folding
    }

    fn add(&mut self, link: usize, [a, b]: [usize; 2], neighbours: &mut [BTreeMap<usize, usize>]) {
        let links = &mut self.problem.graph.links;
        links[link] = Link::between(a.min(b), a.max(b));
        neighbours[b].insert(a, link);
        if let Some(other) = neighbours[a].insert(b, link) {
            links[other] = Link::between(0, 0);
            self.folds.push(Fold::Parallel([link, other]));
        }
    }

    /// Each node's chance of being cut off. `solve` gives the links' fates in the folded problem.
    pub fn isolation(
        &self,
        chances: &[Chance],
        solve: impl FnOnce(&[Chance]) -> Result<Vec<Fates>>,
    ) -> Result<Vec<f64>> {
        let (mut chances, mut earlier) = (chances.to_vec(), Vec::new());
        for fold in &self.folds {
            let (&[first, second], merge): (_, fn(_, _) -> _) = match fold {
                Fold::DeadEnd(..) => continue,
                Fold::Series(links, _) => (links, Chance::series),
                Fold::Parallel(links) => (links, Chance::parallel),
            };
            earlier.push(chances[first]);
            chances[first] = merge(chances[first], chances[second]);
        }
        let mut fates = solve(&chances)?;
        let mut nodes = vec![1.0; self.problem.graph.nodes];
        let links = self.problem.graph.links.iter().enumerate();
        for (link, ends) in links.filter(|(_, link)| !link.is_loop()) {
            for (node, fate) in ends.indices().into_iter().zip(fates[link]) {
                nodes[node] = mean(chances[link], fate);
            }
        }
        nodes[self.source.index()] = 0.0;

        for fold in self.folds.iter().rev() {
            if let Fold::Series([first, _], _) | Fold::Parallel([first, _]) = *fold {
                chances[first] = earlier.pop().unwrap_or(Chance::DOWN);
            }
            match *fold {
                Fold::DeadEnd(link, [stem, end]) => {
                    fates[link] = seen_from([stem, end], [[nodes[stem]; 2], [1.0, nodes[stem]]]);
                    nodes[end] = mean(chances[link], [1.0, nodes[stem]]);
                }
                Fold::Series([first, second], [a, middle, b]) => {
                    let [at_a, at_b] = seen_from([a, b], fates[first]);
                    let half = |near: [f64; 2], far: [f64; 2], other: usize| {
                        let joined = mean(chances[other], near);
                        [[near[0], joined], [mean(chances[other], [1.0, far[0]]), joined]]
                    };
                    fates[first] = seen_from([a, middle], half(at_a, at_b, second));
                    fates[second] = seen_from([b, middle], half(at_b, at_a, first));
                    nodes[middle] = mean(chances[first], half(at_a, at_b, second)[1]);
                }
                Fold::Parallel([first, second]) => {
                    let both = fates[first];
                    let beside = |other: usize| both.map(|end| [mean(chances[other], end), end[1]]);
                    (fates[first], fates[second]) = (beside(second), beside(first));
                }
            }
        }
        Ok(nodes)
    }
}

/// Turns fates from the order of these ends to the order by number, or back.
fn seen_from([a, b]: [usize; 2], [one, other]: Fates) -> Fates {
    if a < b { [one, other] } else { [other, one] }
}

fn mean(chance: Chance, [down, up]: [f64; 2]) -> f64 {
    (chance.q() * down + chance.p() * up).min(1.0)
}
