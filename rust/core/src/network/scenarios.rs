use super::LinkId;
use crate::number::Chance;

/// One of several exclusive events, in which some links have other chances.
#[derive(Clone, Debug)]
pub struct Scenario {
    pub probability: f64,
    pub changes: Vec<(LinkId, Chance)>,
}

impl Scenario {
    /// The network as given, for certain.
    pub const ONLY: Self = Self { probability: 1.0, changes: Vec::new() };

    pub fn chances(&self, base: &[Chance]) -> Vec<Chance> {
        let mut chances = base.to_vec();
        self.changes.iter().for_each(|&(link, chance)| chances[link.index()] = chance);
        chances
    }
}
