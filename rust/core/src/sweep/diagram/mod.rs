//! A sweep that is recorded, so that it can be run again with other probabilities, and backward.

mod batch;
mod block;
mod isolation;
mod nodes;

pub use batch::BATCH_WIDTH;
pub use block::BlockDiagram;
pub use isolation::IsolationDiagram;
pub use nodes::NodeDiagram;

use std::iter::once;

use crate::network::{LinkId, Problem};
use crate::number::{Chance, ChanceGradient, Scaled, Weight, exponent_of};
use crate::sweep::dispatch::{Job, dispatch};
use crate::sweep::engine::{Next, Spec, State, Step, Table};
use crate::sweep::forecast::Forecast;
use crate::sweep::order::Schedule;
use crate::sweep::prepared::Prepared;
use crate::{Control, Result};

/// Every layer starts with the two verdicts, which no step changes; the open states follow.
const FAILS: usize = 0;
const WORKS: usize = 1;
const VERDICTS: usize = 2;

struct Level {
    pub link: LinkId,
    /// For each open state, its children's places in the next layer, with the link down and up.
    pub children: Vec<[u32; 2]>,
    /// The length of the next layer.
    pub next: usize,
}

/// Holds for any probabilities, 0 and 1 included.
pub struct Diagram {
    levels: Vec<Level>,
}

struct Record<'a>(&'a Schedule, &'a Control);

impl Job for Record<'_> {
    type Output = Diagram;

    fn run(self, spec: &impl Spec) -> Result<Diagram> {
        Diagram::record(spec, self.0, 16, self.1, |_, _| ())
    }
}

impl Diagram {
    /// Records the sweep of block number `index`.
    pub(crate) fn new(prepared: &Prepared, index: usize, control: &Control) -> Result<Self> {
        let (block, schedule) = prepared.block(index);
        Self::of(&block.problem, schedule, control)
    }

    fn of(problem: &Problem, schedule: &Schedule, control: &Control) -> Result<Self> {
        dispatch(problem, schedule, Record(schedule, control))
    }

    /// `visit` sees each step with the states before it. Each state will need `kept_bytes`.
    fn record<S: Spec>(
        spec: &S,
        schedule: &Schedule,
        kept_bytes: usize,
        control: &Control,
        mut visit: impl FnMut(&S::Step, &[(S::State, f64)]),
    ) -> Result<Self> {
        let (mut layer, mut open) = (vec![(spec.start(), 0.0)], Vec::new());
        let (mut table, mut sides, mut levels) = (Table::default(), Vec::new(), Vec::new());
        let mut forecast = Forecast::new(schedule, kept_bytes);
        for (step, planned) in spec.steps().zip(&schedule.moves) {
            control.check()?;
            visit(&step, &layer);
            let mut children = vec![[FAILS as u32; 2]; layer.len()];
            let places = children.as_flattened_mut();
            open.clear();
            sides.clear();
            for (index, (state, _)) in layer.iter().enumerate() {
                for up in [false, true] {
                    let side = 2 * index + usize::from(up);
                    match step.child(state, up) {
                        Next::Fails => {}
                        Next::Works => places[side] = WORKS as u32,
                        Next::Open(child) => {
                            open.push((child, 0.0));
                            sides.push(side as u32);
                        }
                    }
                }
            }
            let mut sides = sides.iter();
            let placed = |place| {
                sides
                    .next()
                    .into_iter()
                    .for_each(|&side| places[side as usize] = (VERDICTS + place) as u32)
            };
            table.merge(once(&open[..]), placed).clone_into(&mut layer);
            levels.push(Level { link: planned.link, children, next: VERDICTS + layer.len() });
            let bytes =
                size_of::<(S::State, f64)>() + layer.first().map_or(0, |one| one.0.heap_bytes());
            forecast.update(layer.len(), 10 * bytes, control)?;
        }
        Ok(Self { levels })
    }

    /// The states of all layers.
    pub fn states(&self) -> usize {
        self.levels.iter().map(|level| level.children.len()).sum()
    }

    /// Runs forward. `keep` gets each layer before its step, in units of a power of two.
    fn forward(
        &self,
        chances: &[Chance],
        control: &Control,
        mut keep: impl FnMut(&[f64], i64),
    ) -> Result<Chance> {
        let mut decided = Chance { up: Scaled::ZERO, down: Scaled::ZERO };
        let (mut weights, mut next, mut exponent) = (vec![0.0, 0.0, 1.0], Vec::new(), 0);
        for level in &self.levels {
            control.check_stop()?;
            let open = &weights[VERDICTS..];
            keep(open, exponent);
            let rescale = magnitude(open);
            exponent += rescale;
            let [q, p] = factors(chances[level.link.index()], rescale);
            next.clear();
            next.resize(level.next, 0.0);
            for (&[down, up], weight) in level.children.iter().zip(open) {
                next[down as usize] += q * weight;
                next[up as usize] += p * weight;
            }
            decided.up = decided.up + Scaled::new(next[WORKS], exponent);
            decided.down = decided.down + Scaled::new(next[FAILS], exponent);
            std::mem::swap(&mut weights, &mut next);
        }
        Ok(decided)
    }

    pub fn chance(&self, chances: &[Chance], control: &Control) -> Result<Chance> {
        self.forward(chances, control, |_, _| ())
    }

    /// The chance, and for each link the reliability with it perfect less that with it gone.
    ///
    /// One pass forward and one back over the diagram: time and memory are linear in its states.
    pub fn gradient(&self, chances: &[Chance], control: &Control) -> Result<ChanceGradient> {
        let mut layers = Vec::new();
        let chance = self
            .forward(chances, control, |open, exponent| layers.push((open.to_vec(), exponent)))?;
        // Carry back the rarer verdict: its differences keep the more digits.
        let (rare, sign) = if chance.p() < 0.5 { (WORKS, 1.0) } else { (FAILS, -1.0) };
        let (mut later, mut now, mut exponent) = (vec![0.0; VERDICTS], Vec::new(), 0);
        let mut gradient = vec![Scaled::ZERO; chances.len()];
        for (level, (weights, unit)) in self.levels.iter().zip(layers).rev() {
            control.check_stop()?;
            // A verdict is worth 1, which the present unit may not hold. It then outweighs the
            // rest.
            if exponent < -900 && level.children.as_flattened().contains(&(rare as u32)) {
                later.iter_mut().for_each(|value: &mut f64| *value = value.shift(exponent));
                exponent = 0;
            }
            later[rare] = 1.0.shift(-exponent);
            let rescale = magnitude(&later[VERDICTS..]).max(-100).min(-exponent);
            let [q, p] = factors(chances[level.link.index()], rescale);
            let mut derivative = 0.0;
            now.clear();
            now.extend([0.0; VERDICTS]);
            now.extend(level.children.iter().zip(weights).map(|(&[down, up], weight)| {
                let (down, up) = (later[down as usize], later[up as usize]);
                derivative += weight * (up - down);
                q * down + p * up
            }));
            gradient[level.link.index()] =
                Scaled::new(f64::max(sign * derivative, 0.0), unit + exponent);
            exponent += rescale;
            std::mem::swap(&mut later, &mut now);
        }
        Ok(ChanceGradient { chance, gradient })
    }
}

/// A power of two near the largest of `values`, judged from a sample.
fn magnitude(values: &[f64]) -> i64 {
    let largest = values.iter().step_by(1 + values.len() / 64).fold(0.0, |a, &b| f64::max(a, b));
    let rough = exponent_of(largest);
    if rough.abs() < 64 && largest > 0.0 {
        0
    } else {
        exponent_of(values.iter().sum()).clamp(-500, 500)
    }
}

fn factors(chance: Chance, rescale: i64) -> [f64; 2] {
    [chance.down, chance.up].map(|side| side.shift(-rescale).unscaled())
}
