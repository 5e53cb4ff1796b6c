//! What the loss or the repair of each link alone would change, in one pattern.

use std::collections::BTreeMap;

use super::dominators::Dominators;
use super::reached::{Reached, Search};
use crate::network::{CommonCauses, Demand, LinkId, NodeId, Problem};
use crate::{Control, Result};

/// By how much one pattern's loss changes if a single link is in its other state.
pub struct Flips {
    /// One for each demand. Dominators are needed only with one-way links.
    searches: Vec<(Search, Option<Dominators>)>,
    causes: CommonCauses,
    /// Each common cause with the links that need it.
    users: BTreeMap<LinkId, Vec<LinkId>>,
    /// A pattern's loss is the people cut off, or else 1 if any target is.
    pub(super) counts_people: bool,
}

impl Flips {
    /// For the problem's own question.
    pub fn reliability(problem: &Problem) -> Self {
        let weighted = problem.question.demands().into_iter().map(|demand| {
            let mut weights = vec![0.0; problem.graph.nodes];
            demand.targets.iter().for_each(|target| weights[target.index()] = 1.0);
            (demand, weights)
        });
        Self::new(problem, weighted, false)
    }

    /// For the `people` at each node who are cut off from `source`.
    pub fn isolation(problem: &Problem, source: NodeId, people: Vec<f64>) -> Self {
        Self::new(problem, [(Demand::new(source, Vec::new()), people)], true)
    }

    fn new(
        problem: &Problem,
        weighted: impl IntoIterator<Item = (Demand, Vec<f64>)>,
        counts_people: bool,
    ) -> Self {
        let graph = &problem.graph;
        let directed = graph.links.iter().any(|link| link.oneway);
        let searches = weighted.into_iter().map(|(demand, weights)| {
            let dominators = directed.then(|| Dominators::new(graph, &demand, weights.clone()));
            (Search::new(graph, &demand, weights), dominators)
        });
        let mut users: BTreeMap<_, Vec<_>> = BTreeMap::new();
        problem.causes.pairs().for_each(|[link, cause]| users.entry(cause).or_default().push(link));
        Self { searches: searches.collect(), causes: problem.causes.clone(), users, counts_people }
    }

    /// The pattern's loss. `found` is told, in any order, what each link that is `up` and `wanted`
    /// keeps from being lost, and what each that is down and `wanted` would win back.
    ///
    /// It takes a search for each demand, and another for each common cause that is up and wanted.
    pub(super) fn run(
        &self,
        up: impl Fn(LinkId) -> bool,
        wanted: impl Fn(LinkId) -> bool,
        reached: &mut Reached,
        control: &Control,
        mut found: impl FnMut(LinkId, f64),
    ) -> Result<f64> {
        control.check_stop()?;
        let supported = |link| self.causes.of(link).iter().all(|&cause| up(cause));
        let works = |link| up(link) && supported(link);
        let (mut failing, mut missed, mut losses, mut gains) = (0, 0.0, Vec::new(), Vec::new());
        for (search, dominators) in &self.searches {
            let missing = search.run(works, reached);
            match dominators {
                Some(dominators) => losses.extend(dominators.losses(works)),
                None => losses.append(&mut reached.losses),
            }
            if missing == 0.0 {
                continue;
            }
            (failing, missed) = (failing + 1, missing);
            let mut gain = |link, gained| {
                gains.extend((self.counts_people || gained == missing).then_some((link, gained)));
            };
            search.link_gains(works, reached, |link, gained| {
                if supported(link) && wanted(link) {
                    gain(link, gained);
                }
            });
            for (&cause, links) in self.users.iter().filter(|&(&s, _)| !up(s) && wanted(s)) {
                let repaired = |link| self.works(link, |each| each == cause || up(each));
                gain(cause, search.joint_gain(links, repaired, reached));
            }
        }
        // A repair counts only if it repairs every demand that fails.
        gains.sort_unstable_by_key(|&(link, _)| link);
        for same in gains.chunk_by(|a, b| a.0 == b.0).filter(|same| same.len() == failing) {
            found(same[0].0, self.loss_of(same[0].1));
        }
        if failing > 0 && !self.counts_people {
            return Ok(1.0);
        }

        for &cause in self.users.keys().filter(|&&cause| up(cause) && wanted(cause)) {
            control.check_stop()?;
            let without = |link| self.works(link, |each| each != cause && up(each));
            let missing = self.searches.iter().map(|(search, _)| search.run(without, reached));
            losses.push((cause, missing.sum::<f64>() - missed));
        }
        losses.retain(|&(link, _)| wanted(link));
        if self.searches.len() > 1 {
            losses.sort_unstable_by_key(|&(link, _)| link);
            losses.dedup_by_key(|&mut (link, _)| link);
        }
        losses.into_iter().for_each(|(link, lost)| found(link, self.loss_of(lost)));
        Ok(missed)
    }

    fn works(&self, link: LinkId, up: impl Fn(LinkId) -> bool) -> bool {
        up(link) && self.causes.of(link).iter().all(|&cause| up(cause))
    }

    fn loss_of(&self, weight: f64) -> f64 {
        if self.counts_people { weight } else { f64::from(weight > 0.0) }
    }
}
