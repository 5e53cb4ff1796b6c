//! What the engine needs to know about a problem: a start state, and a step.

use super::groups::Groups;
use super::labels::{Broad, Narrow};
use super::outlook::View;
use super::reach::Reach;
use super::schedule::Schedule;
use super::switched::Switched;
use crate::Result;
use crate::network::{Problem, Question};

pub trait State: Clone + Eq + Send + Sync {
    /// A hash whose every bit is well mixed.
    fn digest(&self) -> u64;

    /// Equality, for the innermost loops.
    #[inline(always)]
    fn same(&self, other: &Self) -> bool {
        self == other
    }

    /// A guess at its chance to fail later, beyond the chance that all states share.
    fn risk(&self, _: &mut View) -> f64 {
        0.0
    }

    /// Gives up some connections, so that it does no better than before and more states are equal.
    fn weaken(&mut self) {}

    /// The memory that it owns beyond its own size.
    fn heap_bytes(&self) -> usize {
        0
    }
}

/// What a state becomes when one more link is decided.
pub enum Next<S> {
    Open(S),
    Works,
    Fails,
}

pub trait Step<S>: Sync {
    fn child(&self, state: &S, up: bool) -> Next<S>;

    /// For the link down and up: whether that child is no other state's, provided that both
    /// children are open and differ. Such a child need not be looked for among the others.
    fn unique(&self) -> [bool; 2] {
        [false; 2]
    }
}

pub trait Spec: Sync {
    type State: State;
    type Step: Step<Self::State>;

    fn start(&self) -> Self::State;

    /// One step for each move of the schedule. No state is open after the last.
    fn steps(&self) -> impl Iterator<Item = Self::Step>;
}

/// Work that can be done with any [`Spec`].
pub trait Job {
    type Output;

    fn run(self, spec: &impl Spec) -> Result<Self::Output>;
}

/// Runs `job` with the most compact state that holds the schedule's frontier.
pub fn dispatch<J: Job>(problem: &Problem, schedule: &Schedule, job: J) -> Result<J::Output> {
    if schedule.bits > 0 {
        return dispatch_switched(problem, schedule, job);
    }
    if let Question::Reached(demands) = &problem.question {
        return job.run(&Reach::new(&problem.graph, demands, schedule)?);
    }
    match schedule.width {
        0..=16 => job.run(&Groups::<Narrow<1>>::new(problem, schedule)),
        17..=32 => job.run(&Groups::<Narrow<2>>::new(problem, schedule)),
        33..=64 => job.run(&Groups::<Narrow<4>>::new(problem, schedule)),
        65..=96 => job.run(&Groups::<Narrow<6>>::new(problem, schedule)),
        97..=128 => job.run(&Groups::<Narrow<8>>::new(problem, schedule)),
        _ => job.run(&Groups::<Broad>::new(problem, schedule)),
    }
}

fn dispatch_switched<J: Job>(problem: &Problem, schedule: &Schedule, job: J) -> Result<J::Output> {
    macro_rules! run {
        ($inner:expr, $bits:ty) => {
            job.run(&Switched::<_, $bits>::new($inner, schedule))
        };
    }
    if let Question::Reached(demands) = &problem.question {
        return run!(Reach::new(&problem.graph, demands, schedule)?, Box<[u64]>);
    }
    match (schedule.width, schedule.bits) {
        (0..=16, 0..=64) => run!(Groups::<Narrow<1>>::new(problem, schedule), [u64; 1]),
        (0..=32, 0..=64) => run!(Groups::<Narrow<2>>::new(problem, schedule), [u64; 1]),
        (0..=96, 0..=192) => run!(Groups::<Narrow<6>>::new(problem, schedule), [u64; 3]),
        _ => run!(Groups::<Broad>::new(problem, schedule), Box<[u64]>),
    }
}
