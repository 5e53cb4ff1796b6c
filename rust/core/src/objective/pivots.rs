//! Finds, in a sampled pattern, the links whose state alone decides who is reached.

use super::BATCH;
use crate::network::{Adjacency, Coin, Graph, Lanes, LinkId, NodeId};
use crate::number::Chance;
use crate::random::Random;
use crate::{Control, Result};

/// What counts in a pattern.
#[derive(Clone, Copy, PartialEq)]
pub enum Count {
    /// The weight that is not reached.
    Weight,
    /// 1 if any weight is not reached. The weights are whole numbers.
    Any,
}

pub struct Pivots {
    graph: Graph,
    adjacency: Adjacency,
    source: NodeId,
    weights: Vec<f64>,
    count: Count,
    directed: bool,
}

/// A node's part in the depth-first search.
#[derive(Clone, Copy, Default)]
struct Visit {
    /// Its number in the search, from 1; 0 if it is not reached.
    number: u32,
    lowest: u32,
    /// The weight of it and of all below it; if it is not reached, what it would bring along.
    weight: f64,
}

impl Pivots {
    pub fn new(graph: &Graph, source: NodeId, weights: Vec<f64>, count: Count) -> Self {
        let directed = graph.links.iter().any(|link| link.oneway);
        Self {
            adjacency: graph.adjacency(),
            graph: graph.clone(),
            source,
            weights,
            count,
            directed,
        }
    }

    /// Over one batch of patterns, the mean count and each link's mean slope.
    ///
    /// With one-way links only a failed link is seen to matter, so one that never fails gets 0.
    pub fn batch(
        &self,
        chances: &[Chance],
        random: &mut Random,
        control: &Control,
    ) -> Result<(f64, Vec<f64>)> {
        let up: Vec<Lanes> = chances.iter().map(|&chance| Coin::new(chance).toss(random)).collect();
        let (mut total, mut slopes) = (0.0, vec![0.0; chances.len()]);
        let (mut visits, mut losses) = (Vec::new(), Vec::new());
        for word in 0..BATCH as usize / 64 {
            let up: Vec<u64> = up.iter().map(|lanes| lanes.0[word]).collect();
            for lane in 0..64 {
                control.check_stop()?;
                let works = |link: LinkId| up[link.index()] >> lane & 1 == 1;
                self.search(works, &mut visits, &mut losses);
                let unreached =
                    self.graph.node_ids().filter(|node| visits[node.index()].number == 0);
                let unreached: Vec<_> = unreached.collect();
                let missing: f64 = unreached.iter().map(|node| self.weights[node.index()]).sum();
                let any = self.count == Count::Any;
                total += if any { f64::from(missing > 0.0) } else { missing };
                if !self.directed && (!any || missing == 0.0) {
                    losses.iter().for_each(|&(link, lost)| {
                        slopes[link.index()] += if any { 1.0 } else { lost }
                    });
                }
                if missing > 0.0 {
                    self.gains(works, &unreached, &mut visits, |link, gained| {
                        let gain = if any { f64::from(gained == missing) } else { gained };
                        slopes[link.index()] +=
                            if self.directed { gain / chances[link.index()].q() } else { gain };
                    });
                }
            }
        }
        slopes.iter_mut().for_each(|slope| *slope /= BATCH as f64);
        Ok((total / BATCH as f64, slopes))
    }

    /// Visits all that the source reaches, and lists the cut links with the weight behind each.
    fn search(
        &self,
        works: impl Fn(LinkId) -> bool,
        visits: &mut Vec<Visit>,
        losses: &mut Vec<(LinkId, f64)>,
    ) {
        visits.clear();
        visits.resize(self.graph.nodes, Visit::default());
        losses.clear();
        let (mut node, mut entry, mut number) = (self.source, LinkId(u32::MAX), 1);
        let (mut neighbours, mut path) = (self.adjacency.of(node).iter(), Vec::new());
        let mut here = Visit { number, lowest: number, weight: 0.0 };
        visits[node.index()] = here;
        loop {
            if let Some(&(next, link)) = neighbours.next() {
                if link == entry
                    || !works(link)
                    || (self.directed && !self.graph.link(link).leaves(node))
                {
                    continue;
                }
                if visits[next.index()].number > 0 {
                    here.lowest = here.lowest.min(visits[next.index()].number);
                    continue;
                }
                path.push((node, entry, neighbours, here));
                number += 1;
                here = Visit { number, lowest: number, weight: self.weights[next.index()] };
                visits[next.index()] = here;
                (node, entry, neighbours) = (next, link, self.adjacency.of(next).iter());
                continue;
            }
            let below = here;
            if below.lowest == below.number && below.weight > 0.0 && !path.is_empty() {
                losses.push((entry, below.weight));
            }
            let Some(above) = path.pop() else { return };
            (node, entry, neighbours, here) = above;
            here.lowest = here.lowest.min(below.lowest);
            here.weight += below.weight;
        }
    }

    /// Tells `found` each failed link that leads out of what is reached, and the weight it would add.
    fn gains(
        &self,
        works: impl Fn(LinkId) -> bool,
        unreached: &[NodeId],
        visits: &mut [Visit],
        mut found: impl FnMut(LinkId, f64),
    ) {
        // Here `lowest` marks the nodes that a search from an unreached node has seen.
        let mut beyond = Vec::new();
        for (mark, &start) in (1..).zip(unreached) {
            for &(from, link) in self.adjacency.of(start) {
                if visits[from.index()].number == 0 || !self.graph.link(link).leaves(from) {
                    continue;
                }
                let seen = visits[start.index()].lowest;
                if seen == 0 || (self.directed && seen != mark) {
                    beyond.clear();
                    beyond.push(start);
                    visits[start.index()].lowest = mark;
                    let mut done = 0;
                    while let Some(&node) = beyond.get(done) {
                        done += 1;
                        for &(next, id) in self.adjacency.of(node) {
                            let visit = &mut visits[next.index()];
                            if visit.number == 0
                                && visit.lowest != mark
                                && works(id)
                                && self.graph.link(id).leaves(node)
                            {
                                visit.lowest = mark;
                                beyond.push(next);
                            }
                        }
                    }
                    let weight = beyond.iter().map(|node| self.weights[node.index()]).sum();
                    beyond.iter().for_each(|node| visits[node.index()].weight = weight);
                }
                found(link, visits[start.index()].weight);
            }
        }
    }
}
