//! A quick guess at how likely a state is to fail later. A poor guess costs precision, no more.

use super::labels::{Label, Labels};
use super::schedule::{Move, Schedule};
use crate::network::{Problem, Routes};
use crate::number::Chance;

/// What the links still to come mean for one node of the frontier.
#[derive(Clone, Copy, Debug)]
struct Prospect {
    /// The chance that they lead it nowhere.
    stuck: f64,
    /// How much that matters if its group holds no terminal.
    stake: f64,
}

const FREE: Prospect = Prospect { stuck: 1.0, stake: 0.0 };

/// The prospects of each link's ends, once that link is decided.
pub struct Outlook {
    after: Vec<[Prospect; 2]>,
    width: usize,
}

impl Outlook {
    pub fn new(problem: &Problem, schedule: &Schedule, chances: &[Chance]) -> Self {
        let (graph, terminals) = (&problem.graph, problem.question.terminals());
        let hops =
            Routes::search(&graph.adjacency(), &terminals, |_, _, _| 1.0, |_| false).distances;
        let chances = problem.switches.folded(chances);
        let mut stuck = vec![1.0; graph.nodes];
        let mut after = vec![[FREE; 2]; graph.links.len()];
        for step in schedule.moves.iter().rev().filter(|step| !step.is_switch) {
            let (p, q) = (chances[step.link.index()].p(), chances[step.link.index()].q());
            let nodes = step.ends.map(|end| end.node.index());
            after[step.link.index()] = nodes.map(|node| Prospect {
                stuck: stuck[node],
                stake: 0.5f64.powf(hops[node]).max(1e-6),
            });
            // A link leads nowhere also if it brings in a node that then gets stuck itself.
            let beyond =
                [1, 0].map(|far| if step.ends[far].enters { stuck[nodes[far]] } else { 0.0 });
            for (node, beyond) in nodes.into_iter().zip(beyond) {
                stuck[node] *= q + p * beyond;
            }
        }
        Self { after, width: schedule.width }
    }

    pub fn start(&self) -> View<'_> {
        let slots = vec![FREE; self.width];
        View {
            outlook: self,
            groups: slots.clone(),
            slots,
            taken: Vec::new(),
            frontier: 0,
            probes: [0; 3],
            members: Vec::new(),
        }
    }
}

/// The outlook at one step of a sweep.
pub struct View<'a> {
    outlook: &'a Outlook,
    slots: Vec<Prospect>,
    /// For each vector of labels, a bit for each slot that is in use.
    taken: Vec<u32>,
    frontier: usize,
    /// Three slots in use, which vote for the main group.
    probes: [usize; 3],
    /// Working space: a prospect for each group, by its label, and the slots looked at.
    groups: Vec<Prospect>,
    members: Vec<usize>,
}

impl View<'_> {
    pub fn advance(&mut self, step: &Move) {
        if step.is_switch {
            return;
        }
        for (end, prospect) in step.ends.iter().zip(self.outlook.after[step.link.index()]) {
            self.slots[end.slot] = if end.leaves { FREE } else { prospect };
        }
        self.frontier = step.frontier;
        self.taken.clear();
    }

    fn survey(&mut self, per_chunk: usize) {
        let in_use = |slot: &usize| self.slots[*slot].stake > 0.0;
        let used: Vec<_> = (0..self.slots.len()).filter(in_use).collect();
        self.taken.resize(self.slots.len().div_ceil(per_chunk), 0);
        used.iter().for_each(|slot| self.taken[slot / per_chunk] |= 1 << (slot % per_chunk));
        self.probes = [0, 1, 2].map(|third| used.get(third * used.len() / 3).copied().unwrap_or(0));
    }

    /// The sum, over the groups of a partition, of the chance that the group gets stuck.
    pub fn risk<L: Labels>(&mut self, state: &L) -> f64 {
        let per_chunk = state.labels().len() / state.as_ref().len();
        if self.taken.is_empty() {
            self.survey(per_chunk);
        }
        let labels = &state.labels()[..self.slots.len()];
        // Most slots are usually in one group. If it is large, it will not get stuck.
        let [a, b, c] = self.probes.map(|slot| labels[slot]);
        let main = if a == b { a } else { c };
        self.members.clear();
        for (chunk, &taken) in self.taken.iter().enumerate() {
            let mut others = taken & !L::Label::find(state.vector(chunk), main);
            while others != 0 {
                self.members.push(chunk * per_chunk + others.trailing_zeros() as usize);
                others &= others - 1;
            }
        }
        if self.frontier - self.members.len() < 12 {
            self.members.clear();
            self.members.extend(0..labels.len());
        }
        for &slot in &self.members {
            let (label, own) = (labels[slot], self.slots[slot]);
            let group = &mut self.groups[label.slot()];
            group.stuck *= own.stuck;
            group.stake = if label.marked() { 1.0 } else { group.stake.max(own.stake) };
        }
        let each = |&slot: &usize| std::mem::replace(&mut self.groups[labels[slot].slot()], FREE);
        self.members.iter().map(each).map(|group| group.stuck * group.stake).sum()
    }
}
