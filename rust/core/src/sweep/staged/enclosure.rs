//! The staged sweep with its rounding accounted for, and with a limit on its work.

use super::chance::trusted;
use super::driver::Driver;
use super::plan::Plan;
use crate::network::Problem;
use crate::number::{Chance, Interval, Scaled};
use crate::sweep::forecast::Forecast;
use crate::{Control, Error, Result};

/// Intervals that hold the exact chance for any `chances` within theirs, and the work that it took,
/// in about nanoseconds. There are none if the chance is too small for plain floats. More work than
/// `most_work` counts as more memory than there is.
///
/// The sweep runs on the upper ends. Its result is a sum of products with one factor for each link,
/// so its relative error is at most that of the factors and of the roundings on the way of one term.
pub fn enclosure(
    problem: &Problem,
    plan: &Plan,
    chances: &[Chance<Interval>],
    most_work: f64,
    control: &Control,
) -> Result<Option<(Chance<Interval>, f64)>> {
    let upper = |side: Scaled<Interval>| side.high().rounded_up();
    let highs: Vec<_> =
        chances.iter().map(|one| Chance::new(upper(one.up), upper(one.down))).collect();
    let (mut work, mut roundings) = (0.0, 0);
    let forecast = Forecast::new(&plan.schedule, 0).without_looking_ahead();
    let mut driver = Driver { plan, chances: &highs, with_fates: false, forecast };
    let verdicts = driver.run::<f64>(control, |_, program, _| {
        work += (program.all_cells() / 2 + program.bytes() + 8 * program.cells(0)) as f64;
        // No sum of a level has more terms than twice the cells on its two sides.
        roundings += 8 * program.links.len() * (program.most_cells() + 1);
        if work > most_work { Err(Error::Memory) } else { Ok(0) }
    })?;
    let rounding = roundings as f64 * f64::EPSILON;
    let shortfall = |side: Scaled<Interval>| match side.is_zero() {
        true => 0.0,
        false => 1.0 - side.low().rounded_down() / upper(side) + f64::EPSILON,
    };
    let factors: f64 = chances.iter().map(|one| shortfall(one.up).max(shortfall(one.down))).sum();
    // Doubling covers the terms of higher order, the underflow and the rounding here.
    let (below, above) = (1.0 - 2.0 * (rounding + factors), 1.0 + 2.0 * rounding);
    let widened = |side: Scaled<f64>| {
        let interval = Interval { low: side.mantissa * below, high: side.mantissa * above };
        Scaled::new(interval, side.exponent)
    };
    let found = trusted(verdicts, problem, &highs).filter(|_| below > 0.5);
    Ok(found.map(|Chance { up, down }| (Chance { up: widened(up), down: widened(down) }, work)))
}
