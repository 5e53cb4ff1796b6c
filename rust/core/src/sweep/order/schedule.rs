//! Turns an order of links into moves on the slots of the frontier.

use std::collections::HashMap;

use super::beam::GROWTH;
use crate::network::{CommonCauses, LinkId, NodeId, Problem};

/// What happens to one end of a link as the link is decided.
#[derive(Clone, Copy, Debug)]
pub struct End {
    pub node: NodeId,
    pub slot: usize,
    /// This is the node's first link.
    pub enters: bool,
    /// This is the node's last link.
    pub leaves: bool,
    /// Larger for a node that leaves later; no two nodes have the same.
    pub departure: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub link: LinkId,
    pub ends: [End; 2],
    /// The nodes on the frontier afterwards.
    pub frontier: usize,
    /// It decides a common cause. Its ends are those of the next link, and neither enters nor
    /// leaves.
    pub is_cause: bool,
}

impl Move {
    /// A rough guess at the size of the layer afterwards.
    pub fn predicted_states(&self) -> f64 {
        GROWTH.powi(self.frontier as i32)
    }
}

/// What a move does with the bits that say which common causes have failed.
#[derive(Clone, Debug)]
pub enum Gate {
    Cause(usize),
    /// `frees` are those of `needs` that no later link needs.
    Link {
        needs: Vec<usize>,
        frees: Vec<usize>,
    },
}

#[derive(Clone, Debug)]
pub struct Schedule {
    pub moves: Vec<Move>,
    /// The slots used.
    pub width: usize,
    /// One for each move, if there are common causes.
    pub gates: Vec<Gate>,
    /// The bits that the gates use.
    pub bits: usize,
}

impl Schedule {
    /// `order` holds no loop.
    pub fn new(problem: &Problem, order: &[LinkId]) -> Self {
        let graph = &problem.graph;
        let mut departures = vec![0; graph.nodes];
        for (time, node) in order.iter().flat_map(|&id| graph.link(id).indices()).enumerate() {
            departures[node] = time as u32;
        }
        let mut slots = vec![None; graph.nodes];
        let (mut free, mut width) = (Vec::new(), 0);
        let mut moves = Vec::with_capacity(order.len());
        for (time, &link) in order.iter().enumerate() {
            let ends = graph.link(link).ends.map(|node| {
                let enters = slots[node.index()].is_none();
                let slot = *slots[node.index()].get_or_insert_with(|| free.pop().unwrap_or(width));
                width = width.max(slot + 1);
                let departure = departures[node.index()];
                End { node, slot, enters, leaves: departure as usize / 2 == time, departure }
            });
            free.extend(ends.iter().filter(|end| end.leaves).map(|end| end.slot));
            moves.push(Move { link, ends, frontier: width - free.len(), is_cause: false });
        }
        let plain = Self { moves, width, gates: Vec::new(), bits: 0 };
        if problem.causes.is_empty() { plain } else { plain.with_causes(&problem.causes) }
    }

    /// A rough guess at the states of all layers.
    pub fn predicted_states(&self) -> f64 {
        self.moves.iter().map(Move::predicted_states).sum()
    }

    /// Decides each common cause just before the first link that needs it.
    fn with_causes(mut self, causes: &CommonCauses) -> Self {
        let links = std::mem::take(&mut self.moves);
        let mut last_user = HashMap::new();
        for step in &links {
            last_user.extend(causes.of(step.link).iter().map(|&cause| (cause, step.link)));
        }
        let (mut bit_of, mut free) = (HashMap::new(), Vec::new());
        for step in links {
            let (mut needs, mut frees) = (Vec::new(), Vec::new());
            for &cause in causes.of(step.link) {
                let bit = *bit_of.entry(cause).or_insert_with(|| {
                    let bit = free.pop().unwrap_or(self.bits);
                    self.bits = self.bits.max(bit + 1);
                    let ends = step.ends.map(|end| End { enters: false, leaves: false, ..end });
                    self.moves.push(Move { link: cause, ends, is_cause: true, ..step });
                    self.gates.push(Gate::Cause(bit));
                    bit
                });
                needs.push(bit);
                frees.extend((last_user[&cause] == step.link).then_some(bit));
            }
            free.extend(&frees);
            self.moves.push(step);
            self.gates.push(Gate::Link { needs, frees });
        }
        self
    }
}
