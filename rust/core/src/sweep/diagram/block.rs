//! A block's recorded sweep, in stages where that pays.

use std::sync::OnceLock;

use super::Diagram;
use crate::network::Problem;
use crate::number::{Chance, ChanceGradient};
use crate::sweep::once::get_or_try;
use crate::sweep::order::Schedule;
use crate::sweep::prepared::Prepared;
use crate::sweep::staged::{Plan, Recording, if_it_fits};
use crate::{Control, Result};

pub enum BlockDiagram {
    Plain(Diagram),
    Staged(Box<Staged>),
}

pub struct Staged {
    recording: Recording,
    problem: Problem,
    schedule: Schedule,
    /// It is made if a chance turns out too small for the recording.
    plain: OnceLock<Diagram>,
}

impl BlockDiagram {
    /// Records the sweep of block number `index`, if it `may_stage` in stages. They are much quicker
    /// to record, but take one set of chances at a time.
    pub(crate) fn new(
        prepared: &Prepared,
        index: usize,
        may_stage: bool,
        control: &Control,
    ) -> Result<Self> {
        let (block, schedule) = prepared.block(index);
        let plan = may_stage.then(|| Plan::new(&block.problem, schedule)).flatten();
        let recording = plan.map(|plan| if_it_fits(Recording::new(&block.problem, &plan, control)));
        let Some(recording) = recording.transpose()?.flatten().filter(Recording::pays) else {
            return Diagram::new(prepared, index, control).map(Self::Plain);
        };
        let (problem, schedule) = (block.problem.clone(), schedule.clone());
        Ok(Self::Staged(Staged { recording, problem, schedule, plain: OnceLock::new() }.into()))
    }

    /// The states of all layers.
    pub fn states(&self) -> usize {
        match self {
            Self::Plain(diagram) => diagram.states(),
            Self::Staged(staged) => staged.recording.states(),
        }
    }

    pub fn chance(&self, chances: &[Chance], control: &Control) -> Result<Chance> {
        if let Self::Staged(staged) = self
            && let Some(chance) = staged.recording.chance(&staged.problem, chances, control)?
        {
            return Ok(chance);
        }
        self.plain(control)?.chance(chances, control)
    }

    /// As [`Diagram::gradient`].
    pub fn gradient(&self, chances: &[Chance], control: &Control) -> Result<ChanceGradient> {
        if let Self::Staged(staged) = self
            && let Some(found) = staged.recording.gradient(&staged.problem, chances, control)?
        {
            return Ok(found);
        }
        self.plain(control)?.gradient(chances, control)
    }

    /// As [`Diagram::batch`].
    pub fn batch(&self, sets: &[Vec<Chance>], control: &Control) -> Result<Vec<Chance>> {
        match self {
            Self::Plain(diagram) => diagram.batch(sets, control),
            Self::Staged(_) => sets.iter().map(|chances| self.chance(chances, control)).collect(),
        }
    }

    fn plain(&self, control: &Control) -> Result<&Diagram> {
        match self {
            Self::Plain(diagram) => Ok(diagram),
            Self::Staged(staged) => get_or_try(&staged.plain, || {
                Diagram::of(&staged.problem, &staged.schedule, control)
            }),
        }
    }
}
