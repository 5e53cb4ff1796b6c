//! A staged sweep that is kept, to be run with any probabilities and with no hashing.

use super::SLOTS;
use super::cells::Spare;
use super::chance::trusted;
use super::driver::Driver;
use super::forward::{advance, load, sum};
use super::plan::Plan;
use super::program::{Arrival, Arrivals, Program, VERDICTS};
use super::regroup::Cargo;
use crate::network::Problem;
use crate::number::Chance;
use crate::sweep::forecast::Forecast;
use crate::{Control, Error, Result};

/// About the memory that a state keeps for each link: its share of its stage's.
const KEPT_BYTES: usize = 3;

/// With fewer states in the mean layer, a pass spends its time on the sheets and not on their cells.
const LEAST_STATES: usize = 2000;

/// A state's cell in the last layer of the stage before.
#[derive(Clone, Copy)]
pub struct Origin(pub u32);

impl Cargo for Origin {
    const IS_KEPT: bool = true;

    fn of(cell: usize, _: f64) -> Self {
        Self(cell as u32)
    }

    /// With each side of each link weighing 1 too, a cell holds weight just if it can be reached.
    fn weight(self) -> f64 {
        1.0
    }
}

pub struct RecordedStage {
    pub program: Program,
    pub arrivals: Arrivals<Origin>,
    /// For each position at the end of the stage before, its node's at the start of this one.
    pub went_to: [u8; SLOTS],
    /// For each link, the positions of its ends.
    pub ends: Vec<[usize; 2]>,
}

pub struct Recording {
    pub(super) stages: Vec<RecordedStage>,
    pub(super) width: usize,
    pub(super) spare: Spare,
}

impl Recording {
    /// A recording for the reliability and its gradient.
    ///
    /// It takes the time of [`super::chance`], and keeps about 25 bytes for each state of each stage.
    pub fn new(problem: &Problem, plan: &Plan, control: &Control) -> Result<Self> {
        Self::record(problem, plan, false, control)
    }

    pub(super) fn record(
        problem: &Problem,
        plan: &Plan,
        with_fates: bool,
        control: &Control,
    ) -> Result<Self> {
        let chances = &vec![Chance::new(1.0, 1.0); problem.graph.links.len()];
        let forecast = Forecast::new(&plan.schedule, KEPT_BYTES);
        let mut recording =
            Self { stages: Vec::new(), width: plan.schedule.width, spare: Spare::default() };
        // A pass back holds the first layer of each stage, all layers of one, and two of values.
        let values = if with_fates { recording.width.next_multiple_of(4).max(12) } else { 1 };
        let (mut kept, mut most, mut most_replayed) = (0, 0, 0);
        Driver { plan, chances, with_fates, forecast }.run(
            control,
            |stage, program, arrivals| {
                most = program.most_cells().max(most);
                most_replayed = program.all_cells().max(most_replayed);
                u32::try_from(most).map_err(|_| Error::Memory)?;
                let states: usize = arrivals.iter().flatten().map(Vec::len).sum();
                kept +=
                    program.bytes() + states * size_of::<Arrival<Origin>>() + 8 * program.cells(0);
                control.reserve(kept + 8 * (most_replayed + 2 * values * most))?;
                let ends = stage.steps.iter().map(|step| step.ends.map(|end| end.slot)).collect();
                let new =
                    |old| stage.layout.came_from.iter().position(|&from| usize::from(from) == old);
                let went_to = std::array::from_fn(|old| new(old).unwrap_or(0) as u8);
                recording.stages.push(RecordedStage { program, arrivals, went_to, ends });
                Ok(kept)
            },
        )?;
        Ok(recording)
    }

    /// The states of all layers, taking each stage's first for its others.
    pub fn states(&self) -> usize {
        let of = |stage: &RecordedStage| {
            stage.ends.len() * stage.arrivals.iter().flatten().map(Vec::len).sum::<usize>()
        };
        self.stages.iter().map(of).sum()
    }

    pub(super) fn most_cells(&self) -> usize {
        self.stages.iter().map(|stage| stage.program.most_cells()).max().unwrap_or(0)
    }

    /// Whether its layers are large enough for a pass to be as quick as one over a plain diagram.
    pub fn pays(&self) -> bool {
        self.states()
            >= LEAST_STATES * self.stages.iter().map(|stage| stage.ends.len()).sum::<usize>()
    }

    /// The exact chance, unless it is too small for plain floats.
    pub fn chance(
        &self,
        problem: &Problem,
        chances: &[Chance],
        control: &Control,
    ) -> Result<Option<Chance>> {
        let verdicts = self.forward(chances, control, |_| ())?;
        Ok(trusted(sum(verdicts), problem, chances))
    }

    /// The weight that each link sends to the verdicts. `keep` is given each stage's first layer.
    pub(super) fn forward(
        &self,
        chances: &[Chance],
        control: &Control,
        mut keep: impl FnMut(&[f64]),
    ) -> Result<Vec<[f64; VERDICTS]>> {
        let control = &control.without_deadline();
        let (most, mut verdicts) = (self.most_cells(), Vec::new());
        self.spare.lend(2 * most, |cells| {
            let (mut now, mut next) = cells.split_at_mut(most);
            now[0] = 1.0;
            for RecordedStage { program, arrivals, .. } in &self.stages {
                load(program, arrivals, |Origin(cell)| now[cell as usize], next)?;
                keep(&next[..program.cells(0)]);
                std::mem::swap(&mut now, &mut next);
                for level in 0..program.links.len() {
                    let sides = program.sides(level, chances);
                    verdicts.push(advance((program, level), sides, (now, next), control)?);
                    std::mem::swap(&mut now, &mut next);
                }
            }
            Ok(verdicts)
        })
    }
}
