//! Turns an order of links into moves on the slots of the frontier.

use crate::network::{Graph, LinkId, NodeId};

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
}

#[derive(Clone, Debug)]
pub struct Schedule {
    pub moves: Vec<Move>,
    /// The slots used.
    pub width: usize,
}

impl Schedule {
    /// `order` holds no loop.
    pub fn new(graph: &Graph, order: &[LinkId]) -> Self {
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
            moves.push(Move { link, ends, frontier: width - free.len() });
        }
        Self { moves, width }
    }
}
