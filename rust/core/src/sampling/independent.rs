use multiversion::multiversion;

use super::bernoulli::Bernoulli;
use super::{ConditionallyIndependent, Lanes, Patterns};
use crate::network::LinkId;
use crate::number::Chance;
use crate::random::Random;

/// Patterns in which each link fails on its own.
#[derive(Clone)]
pub struct Independent {
    links: Vec<Bernoulli>,
    q: Vec<f64>,
}

impl Independent {
    pub fn new(chances: &[Chance]) -> Self {
        Self {
            links: chances.iter().map(|&chance| Bernoulli::new(chance)).collect(),
            q: chances.iter().map(|chance| chance.q()).collect(),
        }
    }

    /// From each link's probability of failing.
    pub fn failing_with(q: impl IntoIterator<Item = f64>) -> Self {
        Self::new(&Vec::from_iter(q.into_iter().map(Chance::failing)))
    }
}

impl Patterns for Independent {
    type Conditions = ();

    #[inline]
    fn draw(&self, random: &mut Random, up: &mut Vec<Lanes>) {
        draw_batch(&self.links, random, up);
    }

    fn always_down(&self, link: LinkId) -> bool {
        self.q[link.index()] == 1.0
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn draw_batch(links: &[Bernoulli], random: &mut Random, up: &mut Vec<Lanes>) {
    up.resize(links.len(), Lanes::NONE);
    for (lanes, link) in up.iter_mut().zip(links) {
        *lanes = link.sample(random);
    }
}

impl ConditionallyIndependent for Independent {
    #[inline]
    fn q(&self, (): &(), link: LinkId, _lane: usize) -> f64 {
        self.q[link.index()]
    }
}
