//! The state for two-way links: the frontier's partition into connected groups.
//!
//! A group's label is the slot of its member that leaves the frontier last, marked if the group
//! holds a terminal. A free slot has its own number. Equal partitions are thus equal bytes.

use std::hint::select_unpredictable;
use std::marker::PhantomData;

use super::labels::{Label, Labels};
use super::schedule::Schedule;
use super::spec::{Next, Spec, Step};
use crate::network::Problem;

pub struct Groups<'a, L> {
    schedule: &'a Schedule,
    terminal: Vec<bool>,
    /// Every node is a terminal.
    all: bool,
    endless: bool,
    labels: PhantomData<L>,
}

impl<'a, L> Groups<'a, L> {
    pub fn new(problem: &Problem, schedule: &'a Schedule) -> Self {
        Self {
            schedule,
            terminal: problem.terminal_flags(),
            all: problem.is_all_nodes(),
            endless: false,
            labels: PhantomData,
        }
    }

    /// Marks the terminals' groups, but never declares that the network works.
    pub fn endless(problem: &Problem, schedule: &'a Schedule) -> Self {
        Self { endless: true, ..Self::new(problem, schedule) }
    }
}

impl<L: Labels> Spec for Groups<'_, L> {
    type State = L;
    type Step = GroupStep<L>;

    fn start(&self) -> L {
        let mut start = L::zeros(self.schedule.width);
        start.labels_mut().iter_mut().enumerate().for_each(|(i, label)| *label = Label::of(i));
        start
    }

    fn steps(&self) -> impl Iterator<Item = GroupStep<L>> {
        let width = self.schedule.width;
        let mut departures = vec![0; width];
        let mut waiting = self.terminal.iter().filter(|&&terminal| terminal).count();
        self.schedule.moves.iter().map(move |step| {
            let [mut marks, mut keep, mut reset] = [width; 3].map(L::zeros);
            keep.labels_mut().fill(Label::FULL);
            for end in &step.ends {
                departures[end.slot] = end.departure;
                if end.enters && self.terminal[end.node.index()] {
                    marks.labels_mut()[end.slot] = Label::MARK;
                    waiting -= 1;
                }
                if end.leaves {
                    keep.labels_mut()[end.slot] = Label::ZERO;
                    reset.labels_mut()[end.slot] = Label::of(end.slot);
                }
            }
            GroupStep {
                slots: step.ends.map(|end| end.slot),
                end_marks: step.ends.map(|end| marks.labels()[end.slot]),
                lost: step.ends.map(|end| end.leaves.then(|| L::Label::of(end.slot) | Label::MARK)),
                departures: departures.clone(),
                all_entered: waiting == 0 && !self.endless,
                only_widens: step.ends.iter().all(|end| !end.leaves)
                    && step
                        .ends
                        .iter()
                        .any(|end| end.enters && (self.all || !self.terminal[end.node.index()])),
                marks,
                keep,
                reset,
            }
        })
    }
}

pub struct GroupStep<L: Labels> {
    slots: [usize; 2],
    end_marks: [L::Label; 2],
    /// For an end that leaves, the label which means that a terminal's group leaves with it.
    lost: [Option<L::Label>; 2],
    /// Ranks the slots by when they leave.
    departures: Vec<u32>,
    all_entered: bool,
    /// A node enters, adds no new mark, and none leaves: the parent can be read off any child.
    only_widens: bool,
    /// The marks of the terminals that enter.
    marks: L,
    /// Masks that free the slots which leave.
    keep: L,
    reset: L,
}

/// What becomes of a node as it leaves: the slot whose fate it shares, or its fate.
#[derive(Clone, Copy, PartialEq)]
pub struct Heir(u8);

impl Heir {
    const MARKED: Self = Self(254);
    pub const CUT_OFF: Self = Self(255);

    pub fn slot(self) -> Option<usize> {
        (self.0 < Self::MARKED.0).then_some(self.0.into())
    }

    /// Its chance of being cut off, given that of each slot.
    #[inline(always)]
    pub fn isolation(self, slots: &[f64]) -> f64 {
        let shared = slots[usize::from(self.0).min(slots.len() - 1)];
        select_unpredictable(self.0 < Self::MARKED.0, shared, f64::from(self == Self::CUT_OFF))
    }
}

impl<L: Labels> GroupStep<L> {
    /// The labels of the link's ends, and their label once joined.
    #[inline(always)]
    fn ends(&self, state: &L) -> (L::Label, L::Label, L::Label) {
        let label = |end: usize| state.labels()[self.slots[end]] | self.end_marks[end];
        let (a, b) = (label(0), label(1));
        let later =
            select_unpredictable(self.departures[a.slot()] > self.departures[b.slot()], a, b);
        (a, b, later | ((a | b) & Label::MARK))
    }

    #[inline(always)]
    pub fn heirs(&self, state: &L, up: bool) -> [Heir; 2] {
        let (a, b, joined) = self.ends(state);
        let heir = |label: L::Label| {
            let last = (self.lost[0] == Some(label | Label::MARK))
                | (self.lost[1] == Some(label | Label::MARK));
            let open = select_unpredictable(last, Heir::CUT_OFF, Heir(label.slot() as u8));
            select_unpredictable(label.marked(), Heir::MARKED, open)
        };
        if up { [heir(joined); 2] } else { [heir(a), heir(b)] }
    }
}

impl<L: Labels> Step<L> for GroupStep<L> {
    fn merges(&self) -> bool {
        !self.only_widens
    }

    #[inline(always)]
    fn child(&self, state: &L, up: bool) -> Next<L> {
        let (a, b, joined) = self.ends(state);
        if up && self.all_entered && (a & b).marked() {
            let others = |i| L::Label::replace(state.vector(i), [a, b], Label::ZERO);
            if !(0..state.as_ref().len()).map(others).any(L::Label::any_marked) {
                return Next::Works;
            }
        }
        let ends = if up { [joined; 2] } else { [a, b] };
        if (self.lost[0] == Some(ends[0])) | (self.lost[1] == Some(ends[1])) {
            return Next::Fails;
        }
        let mut child = state.clone();
        for (i, chunk) in child.as_mut().iter_mut().enumerate() {
            let entered = state.vector(i) | self.marks.vector(i);
            let linked = if up { L::Label::replace(entered, [a, b], joined) } else { entered };
            *chunk = bytemuck::cast((linked & self.keep.vector(i)) | self.reset.vector(i));
        }
        Next::Open(child)
    }
}
