//! Carries weights through a program.

use multiversion::multiversion;

use super::program::{Arrivals, Level, Program, Sheet, VECTOR, VERDICTS};
use super::tasks;
use crate::{Control, Result};

pub fn sum(verdicts: impl IntoIterator<Item = [f64; VERDICTS]>) -> [f64; VERDICTS] {
    verdicts.into_iter().fold([0.0; VERDICTS], |all, one| [all[0] + one[0], all[1] + one[1]])
}

/// Makes the first layer. `weight` gives that of a state from what it carries.
pub fn load<C: Copy + Sync>(
    program: &Program,
    arrivals: &Arrivals<C>,
    weight: impl Fn(C) -> f64 + Sync,
    cells: &mut [f64],
) -> Result<()> {
    let parts = program.parts_mut(0, cells);
    let each = program.sheets.iter().zip(arrivals).zip(parts);
    let loaded = tasks::map(program.cells(0), each, |((sheet, chunks), part)| {
        part.fill(0.0);
        chunks.iter().flatten().for_each(|state| part[state.cell(sheet)] += weight(state.cargo));
        Ok(())
    });
    loaded.map(drop)
}

/// Makes the layer after one more link, and returns the weight that the link sends to each verdict.
pub fn advance(
    (program, level): (&Program, usize),
    sides: [f64; 2],
    (now, next): (&[f64], &mut [f64]),
    control: &Control,
) -> Result<[f64; VERDICTS]> {
    let (sheets, cells) = (&program.sheets, program.cells(level + 1));
    let now = program.parts(level, now);
    let each = sheets.iter().zip(now).zip(program.parts_mut(level + 1, next));
    let verdicts = tasks::map(
        cells / 2,
        each.filter(|((sheet, _), _)| sheet.stride > 0),
        |((sheet, now), next)| {
            control.check()?;
            let open = &now[sheet.open_rows(level).start * sheet.stride..];
            spread(&sheet.levels[level], sheet.stride, sides, open, next);
            Ok([0, 1].map(|verdict| next[verdict * sheet.stride..][..sheet.stride].iter().sum()))
        },
    )?;
    if sheets.iter().any(|sheet| !sheet.levels[level].transfers.is_empty()) {
        let (outgoing, open) = program.halves(level + 1, next);
        tasks::map(cells / 4, open.into_iter().enumerate(), |(target, open)| {
            for (sheet, outgoing) in sheets.iter().zip(&outgoing).skip(target + 1) {
                receive(sheet, level, outgoing, (target, sheets[target].stride), open);
            }
            Ok(())
        })?;
    }
    Ok(sum(verdicts))
}

/// Adds each open row to its two children.
#[multiversion(targets("x86_64+avx2"))]
fn spread(level: &Level, stride: usize, sides: [f64; 2], open: &[f64], next: &mut [f64]) {
    if stride == 1 {
        next.fill(0.0);
        for (children, weight) in level.children.iter().zip(open) {
            (0..2).for_each(|side| next[children[side] as usize] += sides[side] * weight);
        }
        return;
    }
    /// Rows are first used about in their order, so they are cleared while they are in the cache.
    const CLEAR_AHEAD: usize = 256;
    let (open, next) = (open.as_chunks::<VECTOR>().0, next.as_chunks_mut::<VECTOR>().0);
    let (stride, mut cleared) = (stride / VECTOR, 0);
    for (children, weights) in level.children.iter().zip(open.chunks_exact(stride)) {
        let needed = (children[0].max(children[1]) as usize + 1) * stride;
        if needed > cleared {
            let end = next.len().min(needed + CLEAR_AHEAD);
            next[std::mem::replace(&mut cleared, end)..end].fill([0.0; VECTOR]);
        }
        for (&child, side) in children.iter().zip(sides) {
            for (sum, weight) in next[child as usize * stride..][..stride].iter_mut().zip(weights) {
                *sum = std::array::from_fn(|lane| sum[lane] + side * weight[lane]);
            }
        }
    }
    next[cleared..].fill([0.0; VECTOR]);
}

/// Adds the `source`'s outgoing rows for one sheet to the open rows of that sheet.
fn receive(
    source: &Sheet,
    level: usize,
    outgoing: &[f64],
    (target, stride): (usize, usize),
    open: &mut [f64],
) {
    for transfer in source.levels[level].transfers_to(target) {
        let from = &outgoing[(VERDICTS + transfer.from as usize) * source.stride..];
        let to = &mut open[transfer.to as usize * stride..];
        for (destination, weight) in source.routes[transfer.route as usize].iter().zip(from) {
            to[destination.column as usize] += weight;
        }
    }
}
