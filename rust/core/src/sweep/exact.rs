use crate::network::Problem;
use crate::number::{Chance, Scaled, Weight};
use crate::sweep::dispatch::{Job, dispatch};
use crate::sweep::engine::{Spec, Sweep};
use crate::sweep::forecast::Forecast;
use crate::sweep::order::Schedule;
use crate::sweep::prepared::Prepared;
use crate::sweep::staged::{self, Plan};
use crate::{Control, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Exact<W = f64> {
    pub chance: Chance<W>,
    /// The size of the largest layer; in a sweep in stages, of those between the stages.
    pub states: usize,
}

/// The exact reliability and unreliability, by a frontier sweep of each block.
///
/// Time is the sum of the layers' sizes, and memory that of the largest layer. A layer grows about
/// threefold for each node on the frontier. It refuses as soon as the layers' growth shows that
/// they can't fit. A wide frontier of two-way links is swept in stages, which hash each state once
/// for about ten links.
///
/// The states are those of Hardy, Lucet and Limnios (2007), "K-terminal network reliability
/// measures with binary decision diagrams". Here only the present layer is kept.
///
/// ```
/// use relnet_core::network::{Graph, NodeId, Problem, Question};
/// use relnet_core::sweep::{Prepared, exact};
/// use relnet_core::{Control, number::Chance};
///
/// let corners = Question::Connected(vec![NodeId(0), NodeId(8)]);
/// let problem = Problem::new(Graph::grid(3, 3), corners)?;
/// let control = Control::default();
/// let prepared = Prepared::new(&problem, |_| None, 1.0, &control)?;
/// let answer = exact(&prepared, &[Chance::new(0.5, 0.5); 12], &control)?;
/// assert_eq!(answer.chance.p(), 1135.0 / 4096.0);
/// # Ok::<(), relnet_core::Error>(())
/// ```
pub fn exact(prepared: &Prepared, chances: &[Chance], control: &Control) -> Result<Exact> {
    let values = prepared.reduction.values(chances);
    let mut all = Exact { chance: prepared.reduction.factor(&values), states: 0 };
    for (block, schedule) in prepared.blocks() {
        let one = exact_block(&block.problem, schedule, &block.chances(&values), control)?;
        all = Exact { chance: all.chance.series(one.chance), states: all.states.max(one.states) };
    }
    Ok(all)
}

pub(super) fn exact_block(
    problem: &Problem,
    schedule: &Schedule,
    chances: &[Chance],
    control: &Control,
) -> Result<Exact> {
    if let Some(plan) = Plan::new(problem, schedule)
        && let Some((chance, states)) =
            staged::if_it_fits(staged::chance(problem, &plan, chances, control))?.flatten()
    {
        return Ok(Exact { chance, states });
    }
    // A layer shares one exponent. If its weights may lie too far apart, each gets its own.
    let weakest = chances.iter().filter(|c| !c.up.is_zero()).map(|chance| chance.up.log10());
    if weakest.fold(0.0, f64::min) * 2.0 * schedule.width as f64 > -280.0 {
        return dispatch(problem, schedule, Run { schedule, chances, control });
    }
    let chances: &Vec<Chance<Scaled<f64>>> = &chances.iter().map(|chance| chance.cast()).collect();
    let Exact { chance, states } = dispatch(problem, schedule, Run { schedule, chances, control })?;
    Ok(Exact { chance: Chance { up: chance.up.unscaled(), down: chance.down.unscaled() }, states })
}

struct Run<'a, W> {
    schedule: &'a Schedule,
    chances: &'a [Chance<W>],
    control: &'a Control,
}

impl<W: Weight> Job for Run<'_, W> {
    type Output = Exact<W>;

    fn run(self, spec: &impl Spec) -> Result<Exact<W>> {
        let moves = &self.schedule.moves;
        let mut sweep = Sweep::new(spec.start());
        let mut forecast = Forecast::new(self.schedule, 0);
        for (step, planned) in spec.steps().zip(moves) {
            sweep.advance(&step, self.chances[planned.link.index()], self.control)?;
            forecast.update(sweep.layer.states(), sweep.layer.bytes_per_state(), self.control)?;
        }
        Ok(Exact { chance: sweep.decided, states: forecast.largest })
    }
}
