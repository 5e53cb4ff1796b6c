//! Carries a layer of weighted states from one step to the next.

use std::iter::once;

use rayon::prelude::*;

use super::spec::{Next, State, Step};
use super::table::Table;
use crate::number::{Chance, Scaled, Weight, exponent_of};
use crate::{Control, Result};

/// A shard and its table should fit in a core's own cache.
const SHARD_BYTES: usize = 96 << 10;
const MOST_SHARDS: usize = 2048;

type Shard<S, W> = Vec<(S, W)>;

/// The weight that one step sends to each verdict, and the size of what stays open.
#[derive(Clone, Copy)]
struct Tally<W> {
    works: W,
    fails: W,
    open: f64,
}

impl<W: Weight> Tally<W> {
    #[inline(always)]
    fn add<S>(&mut self, child: Next<S>, weight: W, emit: &mut impl FnMut(S, W)) {
        match child {
            Next::Works => self.works = self.works + weight,
            Next::Fails => self.fails = self.fails + weight,
            Next::Open(state) => {
                self.open += weight.size();
                emit(state, weight);
            }
        }
    }
}

pub struct Sweep<S, W> {
    /// The open states, split by hash. The split depends on their number and not on the threads,
    /// and so does the order of every sum.
    shards: Vec<Shard<S, W>>,
    /// The weights are in units of 2 to this power.
    exponent: i64,
    /// The sum of their sizes.
    open: f64,
    /// The probabilities of the outcomes that are already known to work, and to fail.
    pub decided: Chance<W>,
    /// Children on their way, by the task that made them and the shard they go to.
    outboxes: Vec<Vec<Shard<S, W>>>,
    table: Table<S, W>,
    children: Shard<S, W>,
}

impl<S: State, W: Weight> Sweep<S, W> {
    pub fn new(start: S) -> Self {
        Self {
            shards: vec![vec![(start, W::ONE)]],
            exponent: 0,
            open: 1.0,
            decided: Chance { up: Scaled::ZERO, down: Scaled::ZERO },
            outboxes: Vec::new(),
            table: Table::default(),
            children: Vec::new(),
        }
    }

    pub fn states(&self) -> usize {
        self.shards.iter().map(Vec::len).sum()
    }

    fn state_bytes(&self) -> usize {
        let first = self.shards.iter().flatten().next();
        size_of::<(S, W)>() + first.map_or(0, |(state, _)| state.heap_bytes())
    }

    /// The memory that a step from `states` states may need: the layer, its children on their
    /// way, and the slack of growing lists.
    pub fn bytes_for(&self, states: usize) -> usize {
        states.saturating_mul(5 * self.state_bytes())
    }

    /// Decides one link.
    pub fn advance(
        &mut self,
        step: &impl Step<S>,
        chance: Chance<W>,
        control: &Control,
    ) -> Result<()> {
        let states = self.states();
        control.reserve(self.bytes_for(states))?;
        let rescale = exponent_of(self.open).clamp(-500, 500);
        self.exponent += rescale;
        let factors = [chance.down, chance.up].map(|side| side.shift(-rescale).unscaled());

        let shards = (states * self.state_bytes()).div_ceil(SHARD_BYTES).min(MOST_SHARDS);
        let tallies = if shards <= 1 {
            control.check()?;
            self.advance_alone(step, factors)
        } else {
            self.advance_sharded(step, factors, shards, control)?
        };
        let total = |part: fn(&Tally<W>) -> W| {
            Scaled::new(tallies.iter().map(part).fold(W::ZERO, W::add), self.exponent)
        };
        self.decided.up = self.decided.up + total(|tally| tally.works);
        self.decided.down = self.decided.down + total(|tally| tally.fails);
        self.open = tallies.iter().map(|tally| tally.open).sum();
        Ok(())
    }

    fn advance_alone(&mut self, step: &impl Step<S>, by: [W; 2]) -> Vec<Tally<W>> {
        let children = &mut self.children;
        children.clear();
        let mut add = |state, weight| children.push((state, weight));
        let tallies = self.shards.iter().map(|shard| expand(shard, step, by, &mut add)).collect();
        self.shards.truncate(1);
        self.table.merge(once(&children[..]), drop).clone_into(&mut self.shards[0]);
        tallies
    }

    fn advance_sharded(
        &mut self,
        step: &impl Step<S>,
        by: [W; 2],
        shards: usize,
        control: &Control,
    ) -> Result<Vec<Tally<W>>> {
        let per_task = self.shards.len().div_ceil(2 * rayon::current_num_threads());
        self.outboxes.resize_with(self.shards.len().div_ceil(per_task), Vec::new);
        let tasks = self.shards.par_chunks(per_task).zip(&mut self.outboxes);
        let tallies = tasks.map(|(sources, outbox)| {
            outbox.resize_with(shards, Vec::new);
            let expected = 2 * sources.iter().map(Vec::len).sum::<usize>() / shards;
            outbox.iter_mut().for_each(|list| recycle(list, expected));
            let mut send = |state: S, weight| {
                let shard = ((state.digest() >> 32) * shards as u64) >> 32;
                outbox[shard as usize].push((state, weight));
            };
            let one =
                |shard: &Shard<S, W>| control.check().map(|()| expand(shard, step, by, &mut send));
            sources.iter().map(one).collect()
        });
        let tallies: Vec<Vec<_>> = tallies.collect::<Result<_>>()?;

        self.shards.resize_with(shards, Vec::new);
        let outboxes = &self.outboxes;
        let per_task = shards.div_ceil(4 * rayon::current_num_threads());
        let targets = self.shards.par_iter_mut().enumerate().with_min_len(per_task);
        targets.try_for_each_init(Table::default, |table, (index, shard)| {
            let merged = table.merge(outboxes.iter().map(|outbox| &outbox[index][..]), drop);
            recycle(shard, merged.len());
            shard.extend_from_slice(merged);
            control.check()
        })?;
        Ok(tallies.concat())
    }
}

/// Empties `list` and leaves it room for about `size` items, reallocating only if it is far off.
fn recycle<T>(list: &mut Vec<T>, size: usize) {
    list.clear();
    if !(size..=size + size / 3 + 64).contains(&list.capacity()) {
        *list = Vec::with_capacity(size + size / 6 + 32);
    }
}

/// Gives `emit` the open children of each state, with the link down and up.
#[inline(always)]
fn expand<S: State, W: Weight>(
    shard: &[(S, W)],
    step: &impl Step<S>,
    [down, up]: [W; 2],
    emit: &mut impl FnMut(S, W),
) -> Tally<W> {
    let mut tally = Tally { works: W::ZERO, fails: W::ZERO, open: 0.0 };
    for (state, weight) in shard {
        let (when_down, when_up) = (*weight * down, *weight * up);
        match (step.child(state, false), step.child(state, true)) {
            // Often the link's ends are connected already, and it changes nothing.
            (Next::Open(one), Next::Open(other)) if one == other => {
                tally.add(Next::Open(one), when_down + when_up, emit);
            }
            (without, with) => {
                tally.add(without, when_down, emit);
                tally.add(with, when_up, emit);
            }
        }
    }
    tally
}
