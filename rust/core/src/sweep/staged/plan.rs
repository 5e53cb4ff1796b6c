//! Cuts a schedule into stages, each with its own positions for the nodes and its steps on them.

use super::SLOTS;
use super::grouping::group;
use super::layout::Layout;
use super::ring::Conductances;
use super::shuffle::NOWHERE;
use super::step::RowStep;
use crate::network::{LinkId, Problem};
use crate::sweep::order::{End, Move, Schedule};

/// With fewer states predicted for the mean layer, the plain sweep is as quick.
const LEAST_STATES: f64 = 3000.0;

pub struct Stage {
    pub layout: Layout,
    pub links: Vec<LinkId>,
    pub steps: Vec<RowStep>,
}

pub struct Plan {
    pub schedule: Schedule,
    /// The links in each stage.
    lengths: Vec<usize>,
    terminal: Vec<bool>,
}

impl Plan {
    /// There is none with one-way links or common causes, for a frontier that needs more than 16
    /// slots, or for one so narrow that stages would not pay.
    pub fn new(problem: &Problem, schedule: &Schedule) -> Option<Self> {
        let suits = problem.connected_terminals().is_some() && schedule.bits == 0;
        let pays = schedule.predicted_states() > LEAST_STATES * schedule.moves.len() as f64;
        // The new order may need one slot less.
        if !suits || schedule.width > SLOTS + 1 || !pays {
            return None;
        }
        let order: Vec<LinkId> = schedule.moves.iter().map(|step| step.link).collect();
        let stages = group(problem, &order);
        let schedule = Schedule::new(problem, &stages.concat());
        let (lengths, terminal) = (stages.iter().map(Vec::len).collect(), problem.terminal_flags());
        (schedule.width <= SLOTS).then_some(Self { schedule, lengths, terminal })
    }

    /// If it is `endless`, no step declares that the network works.
    pub fn stages(&self, endless: bool) -> impl Iterator<Item = Stage> {
        let terminals = self.terminal.iter().filter(|&&terminal| terminal).count();
        let mut frontier = Frontier {
            nodes: [None; SLOTS],
            conductances: Conductances::default(),
            terminal: &self.terminal,
            all_nodes: terminals == self.terminal.len(),
            waiting: terminals + usize::from(endless),
        };
        let mut rest = &self.schedule.moves[..];
        self.lengths.iter().map(move |&length| {
            let own;
            (own, rest) = rest.split_at(length);
            frontier.pass(own)
        })
    }
}

struct Frontier<'a> {
    /// For each slot of the schedule that holds a node, its position and its departure.
    nodes: [Option<(usize, u32)>; SLOTS],
    conductances: Conductances,
    terminal: &'a [bool],
    all_nodes: bool,
    /// The terminals that have yet to enter.
    waiting: usize,
}

impl Frontier<'_> {
    fn pass(&mut self, moves: &[Move]) -> Stage {
        let layout = self.rearrange(moves);
        let mut departures = [0; SLOTS];
        self.nodes.iter().flatten().for_each(|&(position, time)| departures[position] = time);
        let mut free: Vec<_> = (layout.active..layout.first_passive).rev().collect();
        let step = |step: &Move| {
            self.conductances.add(step);
            let ends = step.ends.map(|end| {
                let place = || (free.pop().expect("the layout has room"), end.departure);
                let (slot, _) = *self.nodes[end.slot].get_or_insert_with(place);
                departures[slot] = end.departure;
                End { slot, ..end }
            });
            for (end, placed) in step.ends.iter().zip(ends).filter(|(end, _)| end.leaves) {
                self.nodes[end.slot] = None;
                free.push(placed.slot);
            }
            let terminal = ends.map(|end| self.terminal[end.node.index()]);
            self.waiting -= (0..2).filter(|&i| ends[i].enters && terminal[i]).count();
            RowStep::new(ends, terminal, departures, (self.waiting == 0, self.all_nodes))
        };
        let steps = moves.iter().map(step).collect();
        Stage { layout, links: moves.iter().map(|step| step.link).collect(), steps }
    }

    /// Moves the nodes to their positions for a stage with these moves.
    fn rearrange(&mut self, moves: &[Move]) -> Layout {
        let ends = || moves.iter().flat_map(|step| &step.ends);
        let is_active = |slot: &usize| ends().any(|end| end.slot == *slot);
        let mut ring: Vec<_> = (0..SLOTS).filter(|&slot| self.nodes[slot].is_some()).collect();
        self.conductances.arrange(&mut ring);
        let start = ring.iter().position(is_active).unwrap_or(0);
        ring.rotate_left(start);
        let (mut active, passive): (Vec<_>, Vec<_>) = ring.into_iter().partition(is_active);
        active.sort_by_key(|&slot| self.nodes[slot].map(|(_, departure)| departure));

        let leaving = |step: &Move| step.ends.iter().filter(|end| end.leaves).count();
        let width = moves.iter().map(|step| step.frontier + leaving(step)).max().unwrap_or(0);
        let mut came_from = [NOWHERE; SLOTS];
        for (new, slot) in (0..).zip(&active).chain((width - passive.len()..).zip(&passive)) {
            if let Some((position, _)) = &mut self.nodes[*slot] {
                came_from[new] = std::mem::replace(position, new) as u8;
            }
        }
        Layout::new(active.len(), passive.len(), width, came_from)
    }
}
