//! Things whose failure takes several links with it: a junction, or a bridge under two roads.

use std::collections::HashMap;
use std::hash::Hash;

use super::{Link, LinkId, Problem, Question};
use crate::number::Chance;

/// For each link, the switches that must work for it to work.
///
/// A switch is a loop of the graph, so it has an id and a chance as any link does, and needs no
/// switch itself.
#[derive(Clone, Debug, Default)]
pub struct Switches(Vec<Vec<LinkId>>);

impl Switches {
    /// From pairs of a link and a switch that it needs.
    pub fn new(needs: impl IntoIterator<Item = [LinkId; 2]>) -> Self {
        let mut lists: Vec<Vec<LinkId>> = Vec::new();
        for [link, switch] in needs {
            lists.resize(lists.len().max(link.index() + 1), Vec::new());
            if let Err(place) = lists[link.index()].binary_search(&switch) {
                lists[link.index()].insert(place, switch);
            }
        }
        Self(lists)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The switches that `link` needs, sorted.
    pub fn of(&self, link: LinkId) -> &[LinkId] {
        self.0.get(link.index()).map_or(&[], Vec::as_slice)
    }

    /// Each link with each switch that it needs.
    pub fn pairs(&self) -> impl Iterator<Item = [LinkId; 2]> + Clone {
        let links = (0..self.0.len()).map(LinkId::new);
        links.flat_map(|link| self.of(link).iter().map(move |&switch| [link, switch]))
    }

    /// Each link's chance of working together with its switches.
    pub fn folded(&self, chances: &[Chance]) -> Vec<Chance> {
        let mut folded = chances.to_vec();
        for [link, switch] in self.pairs().map(|pair| pair.map(LinkId::index)) {
            folded[link] = folded[link].series(chances[switch]);
        }
        folded
    }
}

/// A link on its way into a new problem. It and its switches are known by names of any kind.
#[derive(Clone, Debug)]
pub struct Named<T> {
    pub link: Link,
    pub name: T,
    pub needs: Vec<T>,
}

impl Problem {
    pub(crate) fn named(&self, id: LinkId) -> Named<LinkId> {
        Named { link: self.graph.link(id), name: id, needs: self.switches.of(id).to_vec() }
    }

    /// The problem on `links` and their switches, with the name of each of its links.
    pub(crate) fn assemble<T: Copy + Eq + Hash>(
        links: Vec<Named<T>>,
        question: &Question,
    ) -> (Self, Vec<T>) {
        let mut all: Vec<_> = links.iter().map(|each| (each.link, each.name)).collect();
        let (mut places, mut needs) = (HashMap::new(), Vec::new());
        for (index, each) in links.iter().enumerate() {
            for &switch in &each.needs {
                let place = *places.entry(switch).or_insert_with(|| {
                    all.push((Link { ends: [each.link.ends[0]; 2], oneway: false }, switch));
                    all.len() - 1
                });
                needs.push([index, place].map(LinkId::new));
            }
        }
        let (links, names): (Vec<_>, _) = all.into_iter().unzip();
        (Self { switches: Switches::new(needs), ..Self::compact(links, question) }, names)
    }
}
