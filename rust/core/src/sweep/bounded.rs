//! The sweep that keeps only the heaviest states. The weight that it drops is a certified gap.

use super::Prepared;
use super::engine::Sweep;
use super::schedule::Schedule;
use super::spec::{Job, Spec, State, dispatch};
use crate::network::Problem;
use crate::number::{Bounds, Chance, Interval, Scaled, Weight};
use crate::parallel::try_map;
use crate::{Control, Result};

/// The chance if all that is unknown fails, and if it all works.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bracket {
    pub worst: Chance<Interval>,
    pub best: Chance<Interval>,
    /// About how much weight is unaccounted for; 0 only if none is.
    pub dropped: f64,
}

impl Bracket {
    pub fn exactly(chance: Chance<Interval>) -> Self {
        Self { worst: chance, best: chance, dropped: 0.0 }
    }

    pub fn series(self, other: Self) -> Self {
        Self {
            worst: self.worst.series(other.worst),
            best: self.best.series(other.best),
            dropped: self.dropped + other.dropped,
        }
    }

    pub fn bounds(self) -> Bounds {
        Bounds {
            worst: Chance { up: self.worst.up.low(), down: self.worst.down.high() },
            best: Chance { up: self.best.up.high(), down: self.best.down.low() },
        }
    }
}

/// Sweeps every block with about `states` states.
pub(super) fn bracket(
    prepared: &Prepared,
    chances: &[Chance<Interval>],
    states: usize,
    control: &Control,
) -> Result<Bracket> {
    let values = prepared.reduction.values(chances);
    let mut all = Bracket::exactly(prepared.reduction.factor(&values));
    for (block, schedule) in prepared.blocks() {
        let chances = block.chances(&values);
        all = all.series(bracket_block(&block.problem, schedule, &chances, states, control)?);
    }
    Ok(all)
}

pub(super) fn bracket_block(
    problem: &Problem,
    schedule: &Schedule,
    chances: &[Chance<Interval>],
    states: usize,
    control: &Control,
) -> Result<Bracket> {
    let hopes = &hopes(problem, schedule, chances);
    dispatch(problem, schedule, Run { schedule, chances, hopes, states, control })
}

/// For each step, a chance that no state after it can better.
///
/// A terminal that has not entered yet needs one of its links. Over terminals that share no link,
/// these events are independent.
fn hopes(
    problem: &Problem,
    schedule: &Schedule,
    chances: &[Chance<Interval>],
) -> Vec<Chance<Interval>> {
    let adjacency = problem.graph.adjacency();
    let alone = |node| {
        let links = adjacency.of(node).iter().map(|(_, link)| chances[link.index()]);
        links.fold(Chance::DOWN, Chance::parallel)
    };
    let mut terminals: Vec<_> =
        problem.question.terminals().into_iter().map(|v| (v, alone(v))).collect();
    terminals.sort_by(|a, b| b.1.down.log10().total_cmp(&a.1.down.log10()));
    let mut needs = vec![None; problem.graph.nodes];
    for (node, chance) in terminals {
        if adjacency.of(node).iter().all(|(other, _)| needs[other.index()].is_none()) {
            needs[node.index()] = Some(chance);
        }
    }
    let mut hopes = vec![Chance::UP];
    for step in schedule.moves.iter().skip(1).rev() {
        let entering = step.ends.iter().filter(|end| end.enters);
        let later = hopes[hopes.len() - 1];
        hopes.push(entering.filter_map(|end| needs[end.node.index()]).fold(later, Chance::series));
    }
    hopes.reverse();
    hopes
}

struct Run<'a> {
    schedule: &'a Schedule,
    chances: &'a [Chance<Interval>],
    hopes: &'a [Chance<Interval>],
    states: usize,
    control: &'a Control,
}

impl Job for Run<'_> {
    type Output = Bracket;

    fn run(self, spec: &impl Spec) -> Result<Bracket> {
        let mut sweep = Sweep::new(spec.start());
        let mut dropped = Chance { up: Scaled::ZERO, down: Scaled::ZERO };
        for ((step, planned), hope) in spec.steps().zip(&self.schedule.moves).zip(self.hopes) {
            sweep.advance(&step, self.chances[planned.link.index()], self.control)?;
            if sweep.layer.states() > self.states {
                let light = drop_lightest(&mut sweep.layer.shards, self.states)?;
                let light = Scaled::new(light, sweep.exponent);
                dropped = Chance {
                    up: dropped.up + light * hope.up,
                    down: dropped.down + light * hope.down,
                };
            }
        }
        let Chance { up, down } = sweep.decided;
        Ok(Bracket {
            worst: Chance { up, down: down + dropped.down + dropped.up },
            best: Chance { up: up + dropped.up, down: down + dropped.down },
            dropped: (dropped.up + dropped.down).unscaled().high,
        })
    }
}

/// Leaves about `keep` states, and returns the weight of the others.
fn drop_lightest<S: State>(shards: &mut [Vec<(S, Interval)>], keep: usize) -> Result<Interval> {
    // The digest breaks ties. Shards are random samples, so a few of them show the threshold.
    let rank = |(state, weight): &(S, Interval)| (weight.high.to_bits(), state.digest());
    let sample = shards[..shards.len().min(2)].iter().flatten();
    let mut ranks: Vec<_> = sample.map(rank).collect();
    let states: usize = shards.iter().map(Vec::len).sum();
    let lighter = ranks.len() * (states - keep) / states;
    let Some(&threshold) = (lighter < ranks.len()).then(|| &*ranks.select_nth_unstable(lighter).1)
    else {
        return Ok(Interval::ZERO);
    };
    let thin = |shard: &mut Vec<(S, Interval)>| {
        let mut dropped = Interval::ZERO;
        shard.retain(|entry| {
            let light = entry.1.high.to_bits() <= threshold.0 && rank(entry) < threshold;
            if light {
                dropped = dropped + entry.1;
            }
            !light
        });
        Ok(dropped)
    };
    Ok(try_map(shards, thin)?.into_iter().fold(Interval::ZERO, |all, one| all + one))
}
