//! A lower bound from the exact sweep of a network that is thinned until that is affordable.
//!
//! Where links often fail, the weight is spread over too many states for any to be dropped. The
//! samples decide only how tight the bound is, never whether it holds.

use super::link_worth::link_worth;
use super::thinning::thin;
use super::truncated::{Allowance, bracket_block};
use crate::network::Problem;
use crate::number::{Chance, Interval};
use crate::sampling::Draws;
use crate::sweep::order::Schedule;
use crate::sweep::prepared::Prepared;
use crate::sweep::staged::{Plan, enclosure, if_it_fits};
use crate::{Control, Result};

/// The work of the last sweep for each link and state.
const WORK_PER_STATE: f64 = 11.0;
/// The share of the predicted states that a round leaves.
const LEFT_BY_ROUND: f64 = 0.5;
const MOST_ROUNDS: u64 = 40;
/// A first sweep, with this many predicted states for each unit of the work, shows their real cost.
const TRIAL_SHARE: f64 = 0.01;
/// If that is few, it has more, so that its mean layer is large enough for stages.
const LEAST_TRIAL_STATES: f64 = 10_000.0;
/// The work grows as this power of the predicted states.
const WORK_POWER: f64 = 1.35;

/// A chance that is no better than the true one.
///
/// It takes about as long as a truncated sweep with so many `states`.
pub(super) fn thinned_bound(
    prepared: &Prepared,
    chances: &[Chance<Interval>],
    states: usize,
    control: &Control,
) -> Result<Chance<Interval>> {
    let values = prepared.reduction.values(chances);
    let mut all = prepared.reduction.factor(&values);
    for (block, schedule) in prepared.blocks() {
        let (problem, schedule) = (block.problem.clone(), schedule.clone());
        let whole = Subnetwork { problem, schedule, chances: block.chances(&values) };
        all = all.series(block_bound(whole, states, control)?);
    }
    Ok(all)
}

fn block_bound(whole: Subnetwork, states: usize, control: &Control) -> Result<Chance<Interval>> {
    let work = WORK_PER_STATE * states as f64 * whole.chances.len() as f64;
    let for_stages = LEAST_TRIAL_STATES * whole.chances.len() as f64;
    let first = for_stages.clamp(TRIAL_SHARE * work, 4.0 * TRIAL_SHARE * work);
    let (mut wider, mut thinnest) = (Vec::new(), whole);
    for seed in 0..MOST_ROUNDS {
        if thinnest.schedule.predicted_states() <= first {
            break;
        }
        let draws = Draws { samples: states as u64, seed };
        let Some(next) = thinnest.thinned(draws, control)? else { break };
        wider.push(std::mem::replace(&mut thinnest, next));
    }
    // The last round may have left too few states for stages, which the one before has.
    if Plan::new(&thinnest.problem, &thinnest.schedule).is_none()
        && let Some(before) = wider.pop_if(|one| Plan::new(&one.problem, &one.schedule).is_some())
    {
        thinnest = before;
    }
    let Some((trial, trial_work)) = thinnest.exact(work, control)? else {
        let (Subnetwork { problem, schedule, chances }, allowance) =
            (&thinnest, Allowance { states, lower_only: true });
        return Ok(bracket_block(problem, schedule, chances, allowance, control)?.worst);
    };
    let most = thinnest.schedule.predicted_states() * (work / trial_work).powf(1.0 / WORK_POWER);
    for network in wider.iter().filter(|one| one.schedule.predicted_states() <= most) {
        if let Some((chance, _)) = network.exact(2.0 * work, control)? {
            return Ok(chance);
        }
    }
    Ok(trial)
}

/// Some links of a block, in the order of its sweep.
struct Subnetwork {
    problem: Problem,
    schedule: Schedule,
    chances: Vec<Chance<Interval>>,
}

impl Subnetwork {
    /// There is none with one-way links or common causes, if no link can go, or if the terminals
    /// would be parted.
    fn thinned(&self, draws: Draws, control: &Control) -> Result<Option<Self>> {
        let Self { problem, schedule, chances } = self;
        if problem.connected_terminals().is_none() || !problem.causes.is_empty() {
            return Ok(None);
        }
        let plain = Vec::from_iter(
            chances.iter().map(|one| Chance { up: one.up.high(), down: one.down.low() }),
        );
        let worth = link_worth(problem, &plain, draws, control)?;
        let stays = thin(schedule, &problem.terminal_flags(), &worth, LEFT_BY_ROUND, control)?;
        let left = schedule.moves.iter().zip(stays).filter(|(_, stays)| *stays);
        let (links, chances): (Vec<_>, Vec<_>) = left
            .map(|(step, _)| (problem.graph.link(step.link), chances[step.link.index()]))
            .unzip();
        let problem = Problem::compact(links, &problem.question);
        if chances.len() == self.chances.len() || !problem.works(|_| true) {
            return Ok(None);
        }
        let schedule = Schedule::new(&problem, &Vec::from_iter(problem.graph.link_ids()));
        Ok(Some(Self { problem, schedule, chances }))
    }

    /// Its chance and the work that it took, if it can be swept in stages with `most_work` and within
    /// the memory limit.
    fn exact(&self, most_work: f64, control: &Control) -> Result<Option<(Chance<Interval>, f64)>> {
        let Some(plan) = Plan::new(&self.problem, &self.schedule) else { return Ok(None) };
        Ok(if_it_fits(enclosure(&self.problem, &plan, &self.chances, most_work, control))?
            .flatten())
    }
}
