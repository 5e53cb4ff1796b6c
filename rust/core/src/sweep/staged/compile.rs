//! Makes a stage's program, by taking the rows through its steps.

use std::hint::select_unpredictable;

use super::column::{Loss, renamed};
use super::index::{Index, Key};
use super::layout::{Layout, has_passive_mark, kind, passive_in_row};
use super::plan::Stage;
use super::program::{
    Destination, FAILS, Fate, Level, Program, Sheet, Transfer, VECTOR, VERDICTS, WORKS,
};
use super::step::{Linked, POSITION, RowStep};
use super::tasks;
use crate::sweep::state::Label;
use crate::{Control, Result};

/// The memory of a row while its children are found, and what it leaves in the program.
const WORKING_ROW_BYTES: usize = 200;
const KEPT_ROW_BYTES: usize = 16;
/// Marks a child that is outgoing, until the rows have their final numbers.
const OUTGOING: u32 = 1 << 31;

/// The rows and columns of one sheet. It serves one stage after another, to keep its memory.
#[derive(Default)]
pub struct Keys {
    pub rows: Index,
    pub columns: Index,
    parents: Vec<Key>,
    losses: (Index, Vec<Loss>),
    /// The outgoing rows, as they will be in their new sheets.
    outgoing: Vec<Key>,
}

/// `keys` start as those of the first layer, and end as those of the last.
pub fn compile(
    stage: &Stage,
    keys: &mut [Keys],
    fates: bool,
    control: &Control,
) -> Result<Program> {
    let mut sheets = Vec::from_iter(keys.iter_mut().map(|own| own.start(&stage.layout)));
    let mut kept = 0;
    for step in &stage.steps {
        let rows: usize = keys.iter().map(|own| own.rows.keys().len()).sum();
        kept += rows * KEPT_ROW_BYTES;
        control.reserve(kept + rows * WORKING_ROW_BYTES)?;
        let mut levels = tasks::map(10 * rows, keys.iter_mut().enumerate(), |(kind, own)| {
            control.check().map(|()| own.advance(kind, step, fates))
        })?;
        // The rows only get shorter, so all arrivals come from later sheets.
        for (source, level) in levels.iter_mut().enumerate() {
            let (targets, own) = keys.split_at_mut(source);
            for transfer in &mut level.transfers {
                let row = own[0].outgoing[transfer.from as usize];
                transfer.to = targets[transfer.sheet as usize].rows.number(row) as u32;
            }
        }
        for ((sheet, own), level) in sheets.iter_mut().zip(&*keys).zip(levels) {
            sheet.levels.push(Level { open: own.rows.keys().len(), ..level });
        }
    }
    for (source, sheet) in sheets.iter_mut().enumerate().rev() {
        let (targets, own) = keys.split_at_mut(source);
        let columns = own[0].columns.keys();
        sheet.stride =
            if columns.len() > 1 { columns.len().next_multiple_of(VECTOR) } else { columns.len() };
        kept += own[0].losses.1.len() * columns.len() * size_of::<Destination>();
        control.reserve(kept)?;
        for &loss in &own[0].losses.1 {
            control.check()?;
            let target = &mut targets[kind_after(source, loss)].columns;
            let destination = |&column| {
                let (column, members) = loss.extend(column, &stage.layout);
                Destination { column: target.number(column) as u32, members }
            };
            sheet.routes.push(columns.iter().map(destination).collect());
        }
    }
    Ok(Program { links: stage.links.clone(), sheets })
}

fn kind_after(before: usize, loss: Loss) -> usize {
    let marked = has_passive_mark(before) || loss.marked.contains(&true);
    kind(passive_in_row(before) - loss.count(), marked)
}

impl Keys {
    fn start(&mut self, layout: &Layout) -> Sheet {
        self.columns.keys().clone_into(&mut self.parents);
        self.columns.clear(2 * self.parents.len());
        self.parents.iter().for_each(|&key| _ = self.columns.number_in_room(renamed(key, layout)));
        self.losses.0.clear(0);
        self.losses.1.clear();
        Sheet { open: self.rows.keys().len(), ..Sheet::default() }
    }

    /// Replaces the rows by their children. The transfers don't have their new rows yet.
    fn advance(&mut self, kind: usize, step: &RowStep, fates: bool) -> Level {
        if self.rows.keys().is_empty() {
            return Level::default();
        }
        let mut parents = std::mem::take(&mut self.parents);
        self.rows.keys().clone_into(&mut parents);
        self.rows.clear(2 * parents.len());
        self.outgoing.clear();
        let mut level = Level { children: vec![[0; 2]; parents.len()], ..Level::default() };
        let settles = step.settles && !has_passive_mark(kind);
        for (row, children) in parents.iter().zip(&mut level.children) {
            let linked = step.link(row);
            let works = settles && step.connects(linked);
            let [down, up] = [step.child(linked[0]), step.child(linked[1])];
            if works | (step.loses(linked[0]) != [false; 2]) {
                let up = if works {
                    WORKS as u32
                } else {
                    self.place(kind, step, linked[1], &mut level.transfers)
                };
                *children = [self.place(kind, step, linked[0], &mut level.transfers), up];
                continue;
            }
            let rows = &mut self.rows;
            let [down, up] = match step.unique {
                [true, true] => [rows.append(down), rows.append(up)],
                [true, false] => {
                    let [up, down] = rows.number_with_unique(up, down);
                    [down, up]
                }
                [false, true] => rows.number_with_unique(down, up),
                [false, false] => [rows.number_in_room(down), rows.number_in_room(up)],
            };
            *children = [(VERDICTS + down) as u32, (VERDICTS + up) as u32];
        }
        if !level.transfers.is_empty() {
            let outgoing = level.transfers.len() as u32;
            for child in level.children.as_flattened_mut() {
                let open = if *child < VERDICTS as u32 { *child } else { *child + outgoing };
                *child = if *child < OUTGOING { open } else { *child - OUTGOING + VERDICTS as u32 };
            }
            level.transfers.sort_by_key(|transfer| transfer.sheet);
        }
        if fates {
            let both = |[down, up]: [Linked; 2]| [fates_of(step, down), fates_of(step, up)];
            level.fates = parents.iter().map(|row| both(step.link(row))).collect();
        }
        self.parents = parents;
        level
    }

    /// The child of a row in which a component may lose its last active node.
    #[inline(always)]
    fn place(
        &mut self,
        kind: usize,
        step: &RowStep,
        linked: Linked,
        transfers: &mut Vec<Transfer>,
    ) -> u32 {
        let (bytes, loses) = (step.takes_along(linked), step.loses(linked));
        let marked = [loses[0] & linked.ends[0].marked(), loses[1] & linked.ends[1].marked()];
        if (0..2).any(|end| marked[end] && bytes[end] == 0) {
            return FAILS as u32;
        }
        if bytes == [0; 2] {
            return (VERDICTS + self.rows.number_in_room(step.child(linked))) as u32;
        }
        let loss = Loss { bytes, marked };
        let route = self.losses.0.number(loss.key());
        self.losses.1.extend((route == self.losses.1.len()).then_some(loss));
        let (from, sheet) = (self.outgoing.len() as u32, kind_after(kind, loss) as u32);
        self.outgoing.push(loss.shorten(step.child(linked)));
        transfers.push(Transfer { from, sheet, to: 0, route: route as u32 });
        OUTGOING + from
    }
}

#[inline(always)]
fn fates_of(step: &RowStep, linked: Linked) -> [Fate; 2] {
    let (bytes, loses) = (step.takes_along(linked), step.loses(linked));
    let gone = |end: usize| loses[end] & (bytes[end] == 0);
    let cut_off =
        |byte| (gone(0) & (linked.ends[0] == byte)) | (gone(1) & (linked.ends[1] == byte));
    let fate = |byte: u8| {
        let open = select_unpredictable(cut_off(byte), Fate::CUT_OFF, Fate(byte & POSITION));
        select_unpredictable(byte.marked(), Fate::REACHES, open)
    };
    [fate(linked.ends[0]), fate(linked.ends[1])]
}
