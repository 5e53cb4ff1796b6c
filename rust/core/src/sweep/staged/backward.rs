//! Carries values from the verdicts back through a recording.

use super::SLOTS;
use super::forward::advance;
use super::program::{Level, Program, VERDICTS};
use super::recording::{RecordedStage, Recording};
use super::tasks;
use crate::network::LinkId;
use crate::number::Chance;
use crate::{Control, Result};

/// What a pass carries: `N` values for each state.
pub trait Values<const N: usize>: Sync {
    /// What it adds up for each link.
    type Sum: Send;

    fn of_verdict(&self, verdict: usize) -> [f64; N];

    /// Completes the values of an outgoing cell, which has those of the cell that it goes to.
    fn complete(_values: &mut [f64; N], _ends: [usize; 2], _members: [u8; 2]) {}

    /// The values of a state in the stage before.
    fn rearranged(values: &[f64; N], _went_to: &[u8; SLOTS]) -> [f64; N] {
        *values
    }

    /// Fills the open rows of one sheet from their children.
    fn gather(pull: Pull<N>) -> Self::Sum;
}

/// One link in one sheet.
pub struct Pull<'a, const N: usize> {
    pub level: &'a Level,
    pub stride: usize,
    pub sides: [f64; 2],
    pub ends: [usize; 2],
    /// All rows of the next layer.
    pub later: &'a [[f64; N]],
    /// The open rows' weights, and their values.
    pub weights: &'a [f64],
    pub now: &'a mut [[f64; N]],
}

impl Recording {
    /// Hands `found` each link, from the last to the first, with the sum of each sheet.
    ///
    /// The layers of a stage are made again from its first, which `firsts` holds. A cell that can't
    /// be reached gets any value, and has no weight.
    pub(super) fn backward<const N: usize, V: Values<N>>(
        &self,
        (chances, firsts): (&[Chance], Vec<Vec<f64>>),
        values: &V,
        control: &Control,
        mut found: impl FnMut(LinkId, Vec<V::Sum>),
    ) -> Result<()> {
        let control = &control.without_deadline();
        let replayed = self.stages.iter().map(|stage| stage.program.all_cells()).max().unwrap_or(0);
        let most = self.most_cells();
        self.spare.lend(replayed + 2 * N * most, |cells| {
            let (weights, cells) = cells.split_at_mut(replayed);
            let (mut later, mut now) = cells.as_chunks_mut().0.split_at_mut(most);
            for (stage, first) in self.stages.iter().zip(firsts).rev() {
                let layers = replay(&stage.program, chances, &first, weights, control)?;
                for (level, weights) in layers.into_iter().enumerate().rev() {
                    fill_closed_rows(stage, level, values, later)?;
                    let sides = stage.program.sides(level, chances);
                    let sums =
                        gather::<N, V>((stage, level), sides, weights, (later, now), control)?;
                    found(stage.program.links[level], sums);
                    std::mem::swap(&mut later, &mut now);
                }
                hand_back::<N, V>(stage, later, now);
                std::mem::swap(&mut later, &mut now);
            }
            Ok(())
        })
    }
}

/// Makes the layer before each link of a stage, in `room`.
fn replay<'a>(
    program: &Program,
    chances: &[Chance],
    first: &[f64],
    room: &'a mut [f64],
    control: &Control,
) -> Result<Vec<&'a [f64]>> {
    let (own, mut room) = room.split_at_mut(first.len());
    own.copy_from_slice(first);
    let mut layers = vec![&*own];
    for level in 0..program.links.len() - 1 {
        let next;
        (next, room) = room.split_at_mut(program.cells(level + 1));
        advance((program, level), program.sides(level, chances), (layers[level], next), control)?;
        layers.push(next);
    }
    Ok(layers)
}

/// Gives their values to the open rows before a link, and returns the sum of each sheet.
fn gather<const N: usize, V: Values<N>>(
    (stage, level): (&RecordedStage, usize),
    sides: [f64; 2],
    weights: &[f64],
    (later, now): (&[[f64; N]], &mut [[f64; N]]),
    control: &Control,
) -> Result<Vec<V::Sum>> {
    let (program, ends) = (&stage.program, stage.ends[level]);
    let (weights, later) = (program.parts(level, weights), program.parts(level + 1, later));
    let each = program.sheets.iter().zip(program.halves(level, now).1).enumerate();
    let pulls = each.filter(|(_, (sheet, _))| sheet.stride > 0).map(|(kind, (sheet, now))| Pull {
        level: &sheet.levels[level],
        stride: sheet.stride,
        sides,
        ends,
        later: later[kind],
        weights: &weights[kind][sheet.open_rows(level).start * sheet.stride..],
        now,
    });
    let work = program.cells(level) * N.div_ceil(4);
    tasks::map(work, pulls, |pull| control.check().map(|()| V::gather(pull)))
}

/// Copies the values of a stage's `first` layer to the last layer of the stage before.
fn hand_back<const N: usize, V: Values<N>>(
    stage: &RecordedStage,
    first: &[[f64; N]],
    last: &mut [[f64; N]],
) {
    let sheets = stage.program.sheets.iter().zip(stage.program.parts(0, first));
    for ((sheet, own), chunks) in sheets.zip(&stage.arrivals) {
        for state in chunks.iter().flatten() {
            last[state.cargo.0 as usize] = V::rearranged(&own[state.cell(sheet)], &stage.went_to);
        }
    }
}

/// Gives their values to the verdicts and the outgoing rows that a link leads to.
fn fill_closed_rows<const N: usize, V: Values<N>>(
    stage: &RecordedStage,
    level: usize,
    values: &V,
    layer: &mut [[f64; N]],
) -> Result<()> {
    let sheets = &stage.program.sheets;
    let (closed, open) = stage.program.halves(level + 1, layer);
    let cells: usize = closed.iter().map(|rows| rows.len()).sum();
    let filled = tasks::map(cells * N.div_ceil(4), sheets.iter().zip(closed), |(sheet, closed)| {
        for verdict in 0..VERDICTS {
            closed[verdict * sheet.stride..][..sheet.stride].fill(values.of_verdict(verdict));
        }
        for transfer in &sheet.levels[level].transfers {
            let target = transfer.sheet as usize;
            let to = &open[target][transfer.to as usize * sheets[target].stride..];
            let from = &mut closed[(VERDICTS + transfer.from as usize) * sheet.stride..];
            for (destination, own) in sheet.routes[transfer.route as usize].iter().zip(from) {
                *own = to[destination.column as usize];
                V::complete(own, stage.ends[level], destination.members);
            }
        }
        Ok(())
    });
    filled.map(drop)
}
