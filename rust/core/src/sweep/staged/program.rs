//! What a stage does to the weights, with no states left in it.
//!
//! A layer is one array of cells: sheet after sheet, row after row. A sheet starts with a row for
//! each verdict. Then come its outgoing rows, which have just lost passive nodes and so belong in
//! other sheets and columns, and then its open rows.

use std::ops::Range;

use crate::network::LinkId;
use crate::number::Chance;

pub const FAILS: usize = 0;
pub const WORKS: usize = 1;
pub const VERDICTS: usize = 2;
/// Sheets start at a multiple of so many cells, and so do rows of more than one.
pub const VECTOR: usize = 4;

pub struct Program {
    pub links: Vec<LinkId>,
    /// One for each kind of state.
    pub sheets: Vec<Sheet>,
}

#[derive(Default)]
pub struct Sheet {
    /// The cells of a row.
    pub stride: usize,
    /// The open rows at the start.
    pub open: usize,
    /// One for each link.
    pub levels: Vec<Level>,
    /// For each way of losing passive nodes, where it takes each column.
    pub routes: Vec<Vec<Destination>>,
}

#[derive(Default)]
pub struct Level {
    /// For each open row, its children's rows in the next layer, with the link down and up.
    pub children: Vec<[u32; 2]>,
    /// One for each outgoing row of the next layer, sorted by their sheets.
    pub transfers: Vec<Transfer>,
    /// The open rows of the next layer.
    pub open: usize,
    /// If they are asked for: for each open row, the ends' fates with the link down and up.
    pub fates: Vec<[[Fate; 2]; 2]>,
}

#[derive(Clone, Copy)]
pub struct Transfer {
    /// Which of the outgoing rows it is.
    pub from: u32,
    pub sheet: u32,
    /// Which of that sheet's open rows it is added to.
    pub to: u32,
    pub route: u32,
}

#[derive(Clone, Copy)]
pub struct Destination {
    pub column: u32,
    /// For each end, the position of one of the passive nodes that it took along, or else 0.
    pub members: [u8; 2],
}

/// Whether an end of a link reaches a terminal, or else the position of a node that shares its fate.
#[derive(Clone, Copy, PartialEq)]
pub struct Fate(pub u8);

impl Fate {
    pub const REACHES: Self = Self(254);
    pub const CUT_OFF: Self = Self(255);
}

/// A state in the first layer of a stage.
#[derive(Clone, Copy)]
pub struct Arrival<C> {
    /// Which of the open rows.
    pub row: u32,
    pub column: u32,
    pub cargo: C,
}

/// For each sheet, its states in chunks.
pub type Arrivals<C> = Vec<Vec<Vec<Arrival<C>>>>;

impl<C> Arrival<C> {
    /// Its cell within its sheet.
    pub fn cell(&self, sheet: &Sheet) -> usize {
        (VERDICTS + self.row as usize) * sheet.stride + self.column as usize
    }
}

impl Level {
    /// The transfers to one sheet.
    pub fn transfers_to(&self, sheet: usize) -> &[Transfer] {
        let before =
            |sheet: usize| self.transfers.partition_point(|one| (one.sheet as usize) < sheet);
        &self.transfers[before(sheet)..before(sheet + 1)]
    }
}

impl Sheet {
    /// The open rows in the layer after so many links.
    pub fn open_rows(&self, layer: usize) -> Range<usize> {
        let Some(level) = layer.checked_sub(1).map(|before| &self.levels[before]) else {
            return VERDICTS..VERDICTS + self.open;
        };
        let first = VERDICTS + level.transfers.len();
        first..first + level.open
    }

    pub fn cells(&self, layer: usize) -> usize {
        (self.open_rows(layer).end * self.stride).next_multiple_of(VECTOR)
    }
}

impl Program {
    /// The cells in the layer after so many links.
    pub fn cells(&self, layer: usize) -> usize {
        self.sheets.iter().map(|sheet| sheet.cells(layer)).sum()
    }

    pub fn most_cells(&self) -> usize {
        (0..=self.links.len()).map(|layer| self.cells(layer)).max().unwrap_or(0)
    }

    /// Those of the layers before each link.
    pub fn all_cells(&self) -> usize {
        (0..self.links.len()).map(|layer| self.cells(layer)).sum()
    }

    /// The first cell of each sheet.
    pub fn starts(&self, layer: usize) -> impl Iterator<Item = usize> {
        self.sheets
            .iter()
            .scan(0, move |end, sheet| Some(std::mem::replace(end, *end + sheet.cells(layer))))
    }

    /// Each sheet's part of a layer.
    pub fn parts<'a, T>(&self, layer: usize, mut cells: &'a [T]) -> Vec<&'a [T]> {
        let part = |sheet: &Sheet| cells.split_off(..sheet.cells(layer)).unwrap_or_default();
        self.sheets.iter().map(part).collect()
    }

    pub fn parts_mut<'a, T>(&self, layer: usize, mut cells: &'a mut [T]) -> Vec<&'a mut [T]> {
        let part = |sheet: &Sheet| cells.split_off_mut(..sheet.cells(layer)).unwrap_or_default();
        self.sheets.iter().map(part).collect()
    }

    /// Each sheet's part of a layer, split where its open rows start.
    pub fn halves<'a, T>(
        &self,
        layer: usize,
        cells: &'a mut [T],
    ) -> (Vec<&'a mut [T]>, Vec<&'a mut [T]>) {
        let parts = self.parts_mut(layer, cells).into_iter().zip(&self.sheets);
        parts
            .map(|(part, sheet)| part.split_at_mut(sheet.open_rows(layer).start * sheet.stride))
            .unzip()
    }

    /// The q and p of the link at this level.
    pub fn sides(&self, level: usize, chances: &[Chance]) -> [f64; 2] {
        let chance = chances[self.links[level].index()];
        [chance.q(), chance.p()]
    }

    pub fn bytes(&self) -> usize {
        let level = |level: &Level| {
            size_of::<Level>()
                + size_of_val(&*level.children)
                + size_of_val(&*level.transfers)
                + size_of_val(&*level.fates)
        };
        let sheet = |sheet: &Sheet| {
            let routes = sheet.routes.iter().map(|route| size_of_val(&**route));
            sheet.levels.iter().map(level).chain(routes).sum::<usize>()
        };
        self.sheets.iter().map(sheet).sum()
    }
}
