//! Detours with the method that suits how their elements fail, and as an objective for plans.

use std::sync::Arc;

use super::{Detours, Importances, Losses, Price};
use crate::number::Chance;
use crate::objective::{CutOff, Measure, Objective, Sensitivity};
use crate::sampling::{Dependence, Draws};
use crate::{Control, Error, Result};

/// The problem's links are its elements.
#[derive(Clone)]
pub struct DetourObjective {
    detours: Arc<Detours>,
    dependence: Dependence,
    draws: Option<Draws>,
    /// Its gradient is also for the links that can't fail, which may cost far more.
    pub with_sure_links: bool,
}

impl DetourObjective {
    /// Without `draws` it is exact.
    pub fn new(
        detours: Arc<Detours>,
        dependence: Dependence,
        draws: Option<Draws>,
    ) -> Result<Self> {
        if draws.is_none() && dependence.has_field() {
            return Err(Error::NotApplicable("independent links, or else samples"));
        }
        Ok(Self { detours, dependence, draws, with_sure_links: false })
    }

    /// Each place's expected loss. A pattern costs time for just the routes that it breaks. If it
    /// samples, it stops early when time is up.
    pub fn losses(&self, chances: &[Chance], scenario: usize, control: &Control) -> Result<Losses> {
        match self.draws_in(scenario) {
            None => self.detours.exact(chances, control),
            Some(draws) if self.has_field() => {
                self.detours.sample(&self.dependence.patterns(chances, scenario), draws, control)
            }
            Some(draws) => self.detours.estimate(chances, draws, control),
        }
    }

    /// What each link's repair saves and its loss costs, for the `wanted` links at least. Every
    /// pattern values every link. If it samples, it stops early when time is up.
    pub fn importances(
        &self,
        chances: &[Chance],
        wanted: &[u32],
        scenario: usize,
        control: &Control,
    ) -> Result<Importances> {
        match self.draws_in(scenario) {
            None => self.detours.exact_importances(chances, wanted, control),
            Some(draws) if self.has_field() => {
                let q = Vec::from_iter(chances.iter().map(|chance| chance.q()));
                let patterns = &self.dependence.patterns(chances, scenario);
                self.detours.sample_importances(patterns, &q, wanted, draws, control)
            }
            Some(draws) => self.detours.estimate_importances(chances, wanted, draws, control),
        }
    }

    fn draws_in(&self, scenario: usize) -> Option<Draws> {
        self.draws.map(|draws| draws.in_scenario(scenario))
    }
}

impl Objective for DetourObjective {
    fn loss(&self, chances: &[Chance], scenario: usize, control: &Control) -> Result<f64> {
        let whole = &control.without_deadline();
        match self.draws_in(scenario) {
            None => self.detours.exact_loss(chances, control),
            Some(draws) if self.has_field() => {
                let patterns = &self.dependence.paired(chances, scenario);
                Ok(self.detours.sample(patterns, draws, whole)?.total)
            }
            Some(draws) => self.detours.loss_on_common_draws(chances, draws, whole),
        }
    }

    fn value_of(&self, loss: f64) -> f64 {
        if self.detours.price == Price::AnyCutOff { 1.0 - loss } else { loss }
    }

    fn depends_on_lengths(&self) -> bool {
        true
    }

    fn has_field(&self) -> bool {
        self.dependence.has_field()
    }

    fn cut_off(&self, chances: &[Chance], scenario: usize, control: &Control) -> Result<CutOff> {
        let Losses { total, error, cut_off, cut_off_errors, .. } =
            self.losses(chances, scenario, control)?;
        Ok(CutOff { total, error, chances: cut_off, errors: cut_off_errors })
    }

    fn redrawn(&self, draws: Draws) -> Option<Box<dyn Objective>> {
        self.draws.map(|_| Box::new(Self { draws: Some(draws), ..self.clone() }) as _)
    }

    /// A link that can't fail has nothing to gain, and by default gets a derivative of 0.
    fn sensitivity(
        &self,
        chances: &[Chance],
        scenario: usize,
        control: &Control,
    ) -> Result<Sensitivity> {
        let counts = |chance: &Chance| self.with_sure_links || chance.q() > 0.0;
        let wanted = (0..).zip(chances).filter(|(_, chance)| counts(chance));
        let wanted = Vec::from_iter(wanted.map(|(link, _)| link));
        let found = self.importances(chances, &wanted, scenario, control)?;
        let measure = |value: f64, error: f64| Measure { value: value.into(), error: error.into() };
        let rate = |value: f64, error: f64, share: f64| {
            if share > 0.0 { measure(value / share, error / share) } else { measure(0.0, 0.0) }
        };
        let links = || chances.iter().enumerate();
        let gains = links().map(|(at, one)| {
            if self.with_sure_links && one.q() == 0.0 {
                measure(found.if_gone[at], found.if_gone_errors[at])
            } else {
                rate(found.saved[at], found.saved_errors[at], one.q())
            }
        });
        let losses =
            links().map(|(at, one)| rate(found.if_gone[at], found.if_gone_errors[at], one.p()));
        Ok(Sensitivity {
            value: measure(self.value_of(found.total).max(0.0), found.error),
            shortfall: measure(found.total, found.error),
            // Without a field the two rates are the same.
            gradient: gains.chain(losses.filter(|_| self.has_field())).collect(),
            samples: found.samples,
        })
    }
}
