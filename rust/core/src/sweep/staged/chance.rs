//! The staged sweep that keeps nothing but the present layer.

use super::driver::Driver;
use super::plan::Plan;
use super::program::{FAILS, WORKS};
use crate::network::Problem;
use crate::number::Chance;
use crate::sweep::forecast::Forecast;
use crate::{Control, Result};

/// The weights are not rescaled, so a smaller result than this may have lost digits.
const SMALLEST: f64 = 1e-200;

/// The exact chance and the size of the largest layer, unless the chance is too small for plain
/// floats.
///
/// Each stage costs two look-ups in small tables for each state. Each of its links costs a look-up for
/// each row, and a vector operation for every few cells. Memory is about 50 bytes for each state of
/// the largest layer.
pub fn chance(
    problem: &Problem,
    plan: &Plan,
    chances: &[Chance],
    control: &Control,
) -> Result<Option<(Chance, usize)>> {
    let forecast = Forecast::new(&plan.schedule, 0);
    let mut driver = Driver { plan, chances, with_fates: false, forecast };
    let verdicts = driver.run::<f64>(control, |_, _, _| Ok(0))?;
    Ok(trusted(verdicts, problem, chances).map(|chance| (chance, driver.forecast.largest)))
}

/// The chance from the weights of the two verdicts, if no underflow can have touched them.
pub fn trusted(verdicts: [f64; 2], problem: &Problem, chances: &[Chance]) -> Option<Chance> {
    let possible = |up: bool| {
        let certain = |link: usize| chances[link].certain();
        problem.works(|link| certain(link.index()).unwrap_or(up)) == up
    };
    let sound = |verdict: usize| verdicts[verdict] > SMALLEST || !possible(verdict == WORKS);
    (sound(WORKS) && sound(FAILS)).then(|| Chance::new(verdicts[WORKS], verdicts[FAILS]))
}
