//! Takes the states through one stage after another.

use super::cells::Cells;
use super::compile::{Keys, compile};
use super::forward::{advance, load, sum};
use super::layout::Layout;
use super::plan::{Plan, Stage};
use super::program::{Arrivals, Program, VERDICTS};
use super::regroup::{Bag, Cargo, pack};
use super::tasks;
use crate::number::Chance;
use crate::sweep::forecast::Forecast;
use crate::{Control, Result};

/// The memory of a state between two stages, and of a cell in two layers.
const STATE_BYTES: usize = 28;
const CELL_BYTES: usize = 16;

pub struct Driver<'a> {
    pub plan: &'a Plan,
    pub chances: &'a [Chance],
    /// No step declares that the network works, and the programs say what becomes of each end.
    pub with_fates: bool,
    pub forecast: Forecast,
}

impl Driver<'_> {
    /// The weight of each verdict. `keep` is given each stage once it is done, and returns the memory
    /// that it holds by then.
    pub fn run<C: Cargo>(
        &mut self,
        control: &Control,
        mut keep: impl FnMut(Stage, Program, Arrivals<C>) -> Result<usize>,
    ) -> Result<[f64; VERDICTS]> {
        let (mut bags, mut keys) = (vec![Bag::<C>::start()], Vec::new());
        let mut cells = Cells::default();
        let (mut verdicts, mut states, mut kept, mut most_cells) = ([0.0; VERDICTS], 1, 0, 0);
        let (mut stages, end) = (self.plan.stages(self.with_fates).peekable(), Layout::empty());
        while let Some(stage) = stages.next() {
            let layouts = [&stage.layout, stages.peek().map_or(&end, |next| &next.layout)];
            keys.resize_with(keys.len().max(stage.layout.kinds()), Keys::default);
            let keys = &mut keys[..stage.layout.kinds()];
            bags.resize_with(keys.len(), Bag::default);
            let mut arrivals =
                tasks::map(5 * states, bags.into_iter().zip(&mut *keys), |(bag, keys)| {
                    bag.unpack(keys, &stage.layout, control)
                })?;

            let held = kept + states * STATE_BYTES + most_cells * CELL_BYTES;
            let rest = &control.with_memory(control.memory().saturating_sub(held));
            let program = compile(&stage, keys, self.with_fates, rest)?;
            most_cells = most_cells.max(program.most_cells());
            let fixed = kept + program.bytes() + most_cells * CELL_BYTES;
            control.reserve(fixed + states * STATE_BYTES)?;

            let (mut now, mut next) = cells.room(2 * most_cells).split_at_mut(most_cells);
            load(&program, &arrivals, C::weight, now)?;
            arrivals.retain(|_| C::IS_KEPT);
            for level in 0..stage.links.len() {
                let sides = program.sides(level, self.chances);
                verdicts =
                    sum([verdicts, advance((&program, level), sides, (now, next), control)?]);
                std::mem::swap(&mut now, &mut next);
            }
            let last = &now[..program.cells(stage.links.len())];
            control.reserve(
                fixed + last.iter().filter(|&&weight| weight != 0.0).count() * STATE_BYTES,
            )?;
            bags = pack((&program, keys), now, layouts, control)?;
            states = bags.iter().map(Bag::states).sum();
            self.forecast.update_after(
                stage.links.len(),
                states,
                STATE_BYTES + CELL_BYTES,
                control,
            )?;
            kept = keep(stage, program, arrivals)?;
        }
        Ok(verdicts)
    }
}
