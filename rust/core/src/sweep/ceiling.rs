//! Sampling with a narrowed network as the control.
//!
//! The network can work only where the narrowed one does, and that chance is known exactly. So only
//! the few failures that the narrowed network misses are left to chance.

use super::Bounder;
use super::exact::{Exact, exact, exact_block};
use crate::network::{Coin, Count, LinkId, Problem, Spread, count_patterns};
use crate::number::Chance;
use crate::{Control, Error, Result};

/// The memory of an exact sweep that counts as quick.
const QUICK_BYTES: usize = 6 << 20;
/// A narrowed network that works less often would leave too few patterns to count.
const LEAST_RELIABILITY: f64 = 0.01;

pub struct Ceiling {
    /// The exact chance of the narrowed network.
    pub chance: Chance,
    wide: Vec<Wide>,
}

/// A block that is too wide to be swept exactly.
struct Wide {
    coins: Vec<Coin>,
    nodes: usize,
    whole: Spread,
    /// Its narrowed network, and the links of the block that remain in it.
    narrowed: Option<(Spread, Vec<LinkId>)>,
}

impl Ceiling {
    pub fn new(bounder: &Bounder, control: &Control) -> Result<Self> {
        let quick = &control.with_memory(QUICK_BYTES);
        let mut chance = bounder.prepared.reduction.factor(&bounder.plain);
        let mut wide = Vec::new();
        for (index, (block, schedule)) in bounder.prepared.blocks().enumerate() {
            let (problem, chances) = (&block.problem, &block.chances(&bounder.plain));
            if let Some(own) = if_it_fits(exact_block(problem, schedule, chances, quick))? {
                chance = chance.series(own);
                continue;
            }
            let mut highest = None;
            if let Some(ladder) = bounder.ladder(index, true, control)? {
                for rung in 0..ladder.rungs() {
                    let found = exact(ladder.prepared(problem, rung, control)?, chances, quick);
                    let Some(own) = if_it_fits(found)?.filter(|own| own.p() >= LEAST_RELIABILITY)
                    else {
                        break;
                    };
                    highest = Some((own, ladder.known(problem, rung)));
                }
            }
            let (own, known) = highest.unzip();
            chance = chance.series(own.unwrap_or(Chance::UP));
            wide.push(Wide::new(problem, chances, known));
        }
        Ok(Self { chance, wide })
    }

    /// Whether nothing had to be narrowed, so that [`Self::chance`] is the answer.
    pub fn is_exact(&self) -> bool {
        self.wide.is_empty()
    }

    /// Draws up to `samples` patterns, and counts those in which the narrowed network works.
    pub fn sample(&self, samples: u64, seed: u64, control: &Control) -> Result<Count> {
        let size = self.wide.iter().map(|block| block.coins.len() + block.nodes).max().unwrap_or(0);
        count_patterns(size, samples, seed, control, &|random, among, (up, reached)| {
            let (mut counted, mut working) = (among, among);
            for block in &self.wide {
                up.clear();
                up.extend(block.coins.iter().map(|coin| coin.toss(random)));
                if let Some((spread, links)) = &block.narrowed {
                    let own: Vec<_> = links.iter().map(|link| up[link.index()]).collect();
                    counted = spread.works(&own, counted, reached, control)?;
                }
                working = block.whole.works(up, working & counted, reached, control)?;
            }
            Ok([counted, working])
        })
    }
}

impl Wide {
    fn new(problem: &Problem, chances: &[Chance], known: Option<Vec<Option<bool>>>) -> Self {
        let narrowed = known.map(|known| problem.given(|link| known[link.index()]));
        Self {
            coins: chances.iter().map(|&chance| Coin::new(chance)).collect(),
            nodes: problem.graph.nodes,
            whole: Spread::new(problem),
            narrowed: narrowed.map(|(problem, links)| (Spread::new(&problem), links)),
        }
    }
}

fn if_it_fits(found: Result<Exact>) -> Result<Option<Chance>> {
    match found {
        Err(Error::Memory) => Ok(None),
        found => found.map(|exact| Some(exact.chance)),
    }
}
