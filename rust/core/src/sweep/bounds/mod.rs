//! Certified bounds for networks too wide for dropping states alone: each bound comes from the
//! narrowed network that serves it best.

mod link_ranking;
mod link_worth;
mod minors;
mod thinned;
mod thinning;
mod truncated;

pub use minors::NestedMinors;

use std::sync::OnceLock;

use self::thinned::thinned_bound;
use self::truncated::{Allowance, Bracket, bracket, bracket_block};
use crate::network::Problem;
use crate::number::{Bounds, Chance, Interval, Weight};
use crate::sweep::once::get_or_try;
use crate::sweep::prepared::{Prepared, far_apart};
use crate::{Control, Result};

/// So many states show whether the whole network is far too wide.
const PROBE_STATES: usize = 300;

/// A network is thinned for its lower bound if there are so many states, and a corridor leaves so
/// large a relative error. If it hardly ever works, samples can't show what to keep.
const LEAST_STATES_TO_THIN: usize = 8_000;
const ERROR_TO_THIN: f64 = 0.03;
const LEAST_RELIABILITY_TO_THIN: f64 = 0.01;
/// Thinning starts from the largest corridor with no wider a frontier, and from all links at which
/// the whole network's is narrow.
const WIDEST_TO_THIN: usize = 26;
const NARROW: usize = 11;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SweptBounds {
    pub bounds: Bounds,
    /// No state was dropped, so rounding is all that parts the bounds.
    pub complete: bool,
}

/// Computes bounds with any number of states, and keeps what does not depend on that number.
pub struct Bounder {
    pub(super) prepared: Prepared,
    values: Vec<Chance<Interval>>,
    pub(super) plain: Vec<Chance>,
    effort: f64,
    /// For each block, the minors for its lower and its upper bound.
    minors: Vec<[OnceLock<NestedMinors>; 2]>,
    /// For each block, the part of it from which thinning starts.
    to_thin: Vec<OnceLock<Prepared>>,
}

impl Bounder {
    /// `effort` caps the search for narrower networks, as it does the order search.
    pub fn new(prepared: Prepared, chances: &[Chance], effort: f64) -> Self {
        let intervals: Vec<_> = chances.iter().map(|chance| chance.cast()).collect();
        let (values, plain) =
            (prepared.reduction.values(&intervals), prepared.reduction.values(chances));
        let minors = prepared.blocks().map(|_| Default::default()).collect();
        let to_thin = prepared.blocks().map(|_| OnceLock::new()).collect();
        Self { prepared, values, plain, effort, minors, to_thin }
    }

    /// Bounds that are certain to hold the reliability, rounding included.
    ///
    /// They come from sweeps that keep only about `states` of the heaviest states, and count the
    /// weight that they drop as the gap. For a few terminals in a wide block, each bound may come
    /// from a minor instead: links deleted for the lower, contracted for the upper. A sweep takes
    /// time about links x `states`, and memory for one layer; choosing the minors takes a few
    /// smaller sweeps more. If those leave a wide gap, the lower bound is the exact chance of a
    /// network that is thinned until that takes about as long.
    pub fn bounds(&self, states: usize, control: &Control) -> Result<SweptBounds> {
        let mut all = Bracket::exactly(self.prepared.reduction.factor(&self.values));
        for block in 0..self.minors.len() {
            all = all.series(self.block(block, states, control)?);
        }
        Ok(SweptBounds { bounds: all.bounds().and(Bounds::NONE), complete: all.dropped == 0.0 })
    }

    /// Just the lower bound from thinning, which starts from the whole network.
    #[doc(hidden)]
    pub fn thinned(&self, states: usize, control: &Control) -> Result<Bounds> {
        let links = &self.values[..self.prepared.reduction.links()];
        let worst = thinned_bound(&self.prepared, links, states, control)?;
        Ok(Bracket { worst, best: Chance::UP, dropped: 1.0 }.bounds().and(Bounds::NONE))
    }

    /// A block with one-way links has none.
    pub(super) fn minors(
        &self,
        index: usize,
        others_work: bool,
        control: &Control,
    ) -> Result<Option<&NestedMinors>> {
        let (block, _) = self.prepared.block(index);
        let make = |terminals| {
            get_or_try(&self.minors[index][usize::from(others_work)], || {
                let chances = &block.chances(&self.plain);
                let effort = self.effort * chances.len() as f64 / self.prepared.links() as f64;
                NestedMinors::new(&block.problem, terminals, chances, others_work, effort, control)
            })
        };
        block.problem.connected_terminals().map(make).transpose()
    }

    fn start_of_thinning(
        &self,
        index: usize,
        minors: &NestedMinors,
        control: &Control,
    ) -> Result<&Prepared> {
        get_or_try(&self.to_thin[index], || {
            let (block, schedule) = self.prepared.block(index);
            let (problem, mut level) = (&block.problem, 0);
            for higher in 1..minors.levels() {
                match minors.prepared(problem, higher, control)?.frontier() {
                    0..=WIDEST_TO_THIN => level = higher,
                    frontier if 2 * frontier > 3 * WIDEST_TO_THIN => break,
                    _ => {}
                }
            }
            let mut known = minors.known(problem, level);
            let narrow = schedule.moves.iter().filter(|step| step.frontier <= NARROW);
            narrow.for_each(|step| known[step.link.index()] = None);
            Prepared::new(problem, |link| known[link.index()], minors.effort / 4.0, control)
        })
    }

    fn block(&self, index: usize, states: usize, control: &Control) -> Result<Bracket> {
        let (block, schedule) = self.prepared.block(index);
        let (problem, chances) = (&block.problem, &block.chances(&self.values));
        let whole =
            |states| bracket_block(problem, schedule, chances, Allowance::of(states), control);
        if states < 100 || far_apart(problem, schedule).is_none() {
            return whole(states);
        }
        let trial = states / 16;
        let probe = whole(trial.min(PROBE_STATES))?;
        let first_try =
            if probe.dropped > 0.9 || trial <= PROBE_STATES { probe } else { whole(trial)? };
        if first_try.dropped == 0.0 {
            return Ok(first_try);
        }
        // From here the two bounds are found side by side, and share the memory.
        let half = &control.with_memory(control.memory() / 2);
        let whole_in_half =
            || bracket_block(problem, schedule, chances, Allowance::of(states), half);
        let trials = |upper| {
            let Some(minors) = self.minors(index, upper, control)? else { return Ok(None) };
            Trials::new(minors, upper, problem, chances, trial, half)
        };
        let (lower, upper) = rayon::join(|| trials(false), || trials(true));
        let lower = lower?.filter(|trials| trials.merit > merit(first_try, false));
        // If the whole network is swept for the lower bound, it gives an upper one for nothing.
        let upper = upper?.filter(|trials| {
            let lead = trials.merit - merit(first_try, true);
            lead > 0.0 || (lead == 0.0 && lower.is_some())
        });
        if lower.is_none() && upper.is_none() {
            return whole(states);
        }
        let worst = || {
            let Some(Trials { minors, levels, tightest, .. }) = &lower else {
                return Ok(whole_in_half()?.worst);
            };
            let allowance = Allowance { states, lower_only: true };
            let swept = |level| bracket(level, chances, allowance, half).map(|found| found.worst);
            let worst = tighter(*tightest, swept(levels[0])?, false);
            let best = upper.as_ref().map_or(first_try.best, |trials| trials.tightest);
            let so_far = Bracket { worst, best, dropped: 1.0 }.bounds();
            let other = if problem.causes.is_empty() && worth_thinning(so_far, states) {
                let start = self.start_of_thinning(index, minors, control)?;
                thinned_bound(start, chances, states, half)?
            } else if let Some(level) = levels.get(1) {
                // A trial can't tell how much weakening will save, so this often does better.
                swept(level)?
            } else {
                worst
            };
            Ok(tighter(worst, other, false))
        };
        let best = || {
            let Some(Trials { levels, tightest, .. }) = &upper else {
                return Ok(whole_in_half()?.best);
            };
            let found = bracket(levels[0], chances, Allowance::of(states), half)?;
            Ok(tighter(*tightest, found.best, true))
        };
        let (worst, best) = rayon::join(worst, best);
        Ok(Bracket { worst: worst?, best: best?, dropped: 1.0 })
    }
}

fn worth_thinning(so_far: Bounds, states: usize) -> bool {
    states >= LEAST_STATES_TO_THIN
        && so_far.relative_error() > ERROR_TO_THIN
        && so_far.worst.p() > LEAST_RELIABILITY_TO_THIN
}

/// What short trials on the levels of some nested minors show.
struct Trials<'a> {
    minors: &'a NestedMinors,
    /// The level that promises most, and the one above it if there is one.
    levels: Vec<&'a Prepared>,
    /// That of the first.
    merit: f64,
    /// The best bound of any trial.
    tightest: Chance<Interval>,
}

impl<'a> Trials<'a> {
    fn new(
        minors: &'a NestedMinors,
        upper: bool,
        problem: &Problem,
        chances: &[Chance<Interval>],
        states: usize,
        control: &Control,
    ) -> Result<Option<Self>> {
        let prepared = |level| minors.prepared(problem, level, control);
        let (mut best, mut most) = (None, f64::NEG_INFINITY);
        let mut tightest = if upper { Chance::UP } else { Chance::DOWN };
        for level in 0..minors.levels() {
            let found = bracket(prepared(level)?, chances, Allowance::of(states), control)?;
            tightest = tighter(tightest, if upper { found.best } else { found.worst }, upper);
            if merit(found, upper) >= most {
                (best, most) = (Some(level), merit(found, upper));
            } else if found.dropped > 0.1 {
                break;
            }
        }
        let Some(best) = best else { return Ok(None) };
        let levels = (best..minors.levels()).take(2).map(prepared).collect::<Result<_>>()?;
        Ok(Some(Self { minors, levels, merit: most, tightest }))
    }
}

/// Of two bounds on the same side, the nearer to the truth.
fn tighter(one: Chance<Interval>, other: Chance<Interval>, upper: bool) -> Chance<Interval> {
    if (log_odds(other) > log_odds(one)) == upper { one } else { other }
}

fn log_odds<W: Weight>(chance: Chance<W>) -> f64 {
    chance.up.log10() - chance.down.log10()
}

/// Predicts from a trial how good the real run's bound will be; the larger the better.
fn merit(trial: Bracket, upper: bool) -> f64 {
    if upper {
        // What is dropped costs this bound little, so the last level that is nearly whole wins.
        return if trial.dropped < 0.03 { 0.0 } else { -trial.dropped };
    }
    let (works, fails) = (trial.worst.up.high(), trial.best.down.high());
    if works.is_zero() {
        return f64::NEG_INFINITY;
    }
    // More states shrink a small gap many thousand times, and one near 1 hardly at all.
    let gap = trial.dropped.min(1.0);
    let gap = gap.powi(6).max(gap.powf(1.4) / 300.0);
    let known = Chance { up: works / (works + fails), down: fails / (works + fails) };
    log_odds(known.series(Chance::new(1.0 - gap, gap)))
}
