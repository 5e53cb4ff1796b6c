//! Dinic's algorithm. It searches back from the sinks and stops at the first source, so a flow
//! between neighbours touches only their surroundings.

use crate::network::{Adjacency, Graph, LinkId, NodeId};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Side {
    Source,
    Sink,
}

/// One direction of a link: twice its id, plus one if it runs from the second end to the first.
type Arc = usize;

/// A flow on a graph, kept as the room that is left on each arc.
#[derive(Clone, Debug)]
pub struct Flow {
    adjacency: Adjacency,
    first_ends: Vec<NodeId>,
    capacities: Vec<[f64; 2]>,
    room: Vec<f64>,
    /// The links whose room differs from their capacity.
    touched: Vec<LinkId>,
    /// The distance to a sink plus one, or 0 for a node not in `found`.
    levels: Vec<u32>,
    found: Vec<NodeId>,
    /// For each node, how many of its links the present phase has used up.
    tried: Vec<u32>,
    path: Vec<(NodeId, Arc)>,
}

impl Flow {
    /// No flow yet. Each link has a capacity forward and one backward; either may be infinite.
    pub fn new(graph: &Graph, capacities: &[[f64; 2]]) -> Self {
        Self {
            adjacency: graph.adjacency(),
            first_ends: graph.links.iter().map(|link| link.ends[0]).collect(),
            capacities: capacities.to_vec(),
            room: capacities.concat(),
            touched: Vec::new(),
            levels: vec![0; graph.nodes],
            found: Vec::new(),
            tried: vec![0; graph.nodes],
            path: Vec::new(),
        }
    }

    pub fn adjacency(&self) -> &Adjacency {
        &self.adjacency
    }

    /// Takes away the flow, and whatever [`Self::widen`] added.
    pub fn clear(&mut self) {
        for link in self.touched.drain(..) {
            self.room[2 * link.index()..][..2].copy_from_slice(&self.capacities[link.index()]);
        }
    }

    /// Adds capacity to a link, and keeps the flow.
    pub fn widen(&mut self, link: LinkId, extra: [f64; 2]) {
        self.room[2 * link.index()] += extra[0];
        self.room[2 * link.index() + 1] += extra[1];
        self.touched.push(link);
    }

    /// Sends all that still fits from the sources to the `sinks`, and says how much that was.
    pub fn augment(&mut self, is_source: impl Fn(NodeId) -> bool, sinks: &[NodeId]) -> f64 {
        let mut sent = 0.0;
        while sent < f64::INFINITY && self.find_levels(&is_source, sinks) {
            for position in 0..self.found.len() {
                if is_source(self.found[position]) {
                    sent += self.drain(self.found[position]);
                }
            }
        }
        sent
    }

    /// After a finite [`Self::augment`], whether `node` lies on the sinks' side of the minimum
    /// cut that is nearest to them.
    pub fn on_sink_side(&self, node: NodeId) -> bool {
        self.levels[node.index()] > 0
    }

    fn arc_from(&self, node: NodeId, link: LinkId) -> Arc {
        2 * link.index() + usize::from(self.first_ends[link.index()] != node)
    }

    /// Finds the distances to the sinks as far as the nearest sources, and says if there are any.
    fn find_levels(&mut self, is_source: impl Fn(NodeId) -> bool, sinks: &[NodeId]) -> bool {
        for node in self.found.drain(..) {
            (self.levels[node.index()], self.tried[node.index()]) = (0, 0);
        }
        self.found.extend(sinks);
        sinks.iter().for_each(|sink| self.levels[sink.index()] = 1);
        let (mut done, mut source_level) = (0, u32::MAX);
        while let Some(&node) = self.found.get(done) {
            let level = self.levels[node.index()];
            if level >= source_level {
                break;
            }
            done += 1;
            for &(before, link) in self.adjacency.of(node) {
                if self.levels[before.index()] == 0 && self.room[self.arc_from(before, link)] > 0.0
                {
                    self.levels[before.index()] = level + 1;
                    self.found.push(before);
                    if is_source(before) {
                        source_level = level + 1;
                    }
                }
            }
        }
        source_level < u32::MAX
    }

    /// Fills the shortest paths from `source`. Each leaves one arc with a room of exactly 0, so
    /// no tolerance is needed.
    fn drain(&mut self, source: NodeId) -> f64 {
        let (mut node, mut sent) = (source, 0.0);
        self.path.clear();
        loop {
            let level = self.levels[node.index()];
            if level == 1 {
                let rooms = self.path.iter().map(|&(_, arc)| self.room[arc]);
                let amount = rooms.fold(f64::INFINITY, f64::min);
                if amount == f64::INFINITY {
                    return amount;
                }
                for (_, arc) in self.path.drain(..) {
                    self.room[arc] -= amount;
                    self.room[arc ^ 1] += amount;
                    self.touched.push(LinkId::new(arc / 2));
                }
                (node, sent) = (source, sent + amount);
                continue;
            }
            let Some(&(next, link)) =
                self.adjacency.of(node).get(self.tried[node.index()] as usize)
            else {
                let Some((before, _)) = self.path.pop() else { return sent };
                node = before;
                self.tried[node.index()] += 1;
                continue;
            };
            let arc = self.arc_from(node, link);
            if self.levels[next.index()] == level - 1 && self.room[arc] > 0.0 {
                self.path.push((node, arc));
                node = next;
            } else {
                self.tried[node.index()] += 1;
            }
        }
    }
}
