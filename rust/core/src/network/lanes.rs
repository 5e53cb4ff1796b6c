//! Answers the question for many patterns of working links at once, one bit a pattern.

use std::array::from_fn;
use std::borrow::Cow;
use std::ops::{BitAnd, BitOr, Not};

use multiversion::multiversion;

use super::{Demand, LinkId, NodeId, Problem, Switches};
use crate::{Control, Result};

/// One bit for each of [`Lanes::COUNT`] patterns.
///
/// It is not aligned to a cache line, since large aligned allocations fragment the heap.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lanes(pub [u64; 8]);

impl Lanes {
    pub const COUNT: usize = 512;
    pub const NONE: Self = Self([0; 8]);
    pub const ALL: Self = Self([u64::MAX; 8]);

    pub fn from_fn(mut holds: impl FnMut(usize) -> bool) -> Self {
        Self(from_fn(|word| (0..64).map(|bit| u64::from(holds(64 * word + bit)) << bit).sum()))
    }

    /// The first `count` lanes.
    pub fn first(count: usize) -> Self {
        if count >= Self::COUNT { Self::ALL } else { Self::from_fn(|lane| lane < count) }
    }

    pub fn get(self, lane: usize) -> bool {
        self.0[lane / 64] >> (lane % 64) & 1 == 1
    }

    /// The lanes that are set.
    pub fn lanes(self) -> impl Iterator<Item = usize> {
        (0..8).flat_map(move |word| {
            let rest =
                std::iter::successors(Some(self.0[word]), |bits| Some(bits & bits.wrapping_sub(1)));
            rest.take_while(|&bits| bits != 0)
                .map(move |bits| 64 * word + bits.trailing_zeros() as usize)
        })
    }

    #[inline(always)]
    pub fn count(self) -> u64 {
        self.0.iter().map(|word| u64::from(word.count_ones())).sum()
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }
}

impl BitAnd for Lanes {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(from_fn(|word| self.0[word] & other.0[word]))
    }
}

impl BitOr for Lanes {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(from_fn(|word| self.0[word] | other.0[word]))
    }
}

impl Not for Lanes {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(self.0.map(|word| !word))
    }
}

/// A link as `[id, first end, second end]`, and whether it is one-way.
type Hop = ([u32; 3], bool);

/// Spreads reachability from each source, in passes over the links, outward and back.
pub struct Spread {
    nodes: usize,
    demands: Vec<(Demand, Vec<Hop>)>,
    switches: Switches,
}

impl Spread {
    pub fn new(problem: &Problem) -> Self {
        let graph = &problem.graph;
        let with_hops = |demand: Demand| {
            let hop = |id: LinkId| {
                let link = demand.orient(graph.link(id));
                ([id.0, link.ends[0].0, link.ends[1].0], link.oneway)
            };
            let hops = graph.links_outward(demand.source).into_iter().map(hop).collect();
            (demand, hops)
        };
        let demands = problem.question.demands().into_iter().map(with_hops).collect();
        Self { nodes: graph.nodes, demands, switches: problem.switches.clone() }
    }

    /// The lanes in which each link is `up`, and its switches too.
    fn usable<'a>(&self, up: &'a [Lanes]) -> Cow<'a, [Lanes]> {
        let mut usable = Cow::from(up);
        for [link, switch] in self.switches.pairs().map(|pair| pair.map(LinkId::index)) {
            usable.to_mut()[link] = usable[link] & up[switch];
        }
        usable
    }

    /// Those of the patterns `among` that work, given the lanes in which each link is `up`.
    ///
    /// `reached` is left with what the last source reaches, in the lanes that fail.
    pub fn works(
        &self,
        up: &[Lanes],
        mut among: Lanes,
        reached: &mut Vec<Lanes>,
        control: &Control,
    ) -> Result<Lanes> {
        let up = &self.usable(up);
        for (demand, hops) in &self.demands {
            reached.clear();
            reached.resize(self.nodes, Lanes::NONE);
            reached[demand.source.index()] = among;
            among = spread(hops, up, &demand.targets, among, reached, control)?;
        }
        Ok(among)
    }

    /// Spreads `reached` as far as it goes, within the piece of the first source.
    pub fn flood(&self, up: &[Lanes], reached: &mut [Lanes], control: &Control) -> Result<()> {
        let hops = self.demands.first().map_or(&[][..], |(_, hops)| hops);
        spread(hops, &self.usable(up), &[], Lanes::NONE, reached, control).map(drop)
    }
}

/// Those of the lanes `among` in which every target is reached.
#[multiversion(targets("x86_64+avx2"))]
fn spread(
    hops: &[Hop],
    up: &[Lanes],
    targets: &[NodeId],
    among: Lanes,
    reached: &mut [Lanes],
    control: &Control,
) -> Result<Lanes> {
    let mut outward = true;
    loop {
        let mut gained = Lanes::NONE;
        for position in 0..hops.len() {
            let (ids, oneway) = hops[if outward { position } else { hops.len() - 1 - position }];
            let [link, a, b] = [ids[0] as usize, ids[1] as usize, ids[2] as usize];
            let (at_a, at_b) = (reached[a], reached[b]);
            let crossing = if oneway { at_a } else { at_a | at_b } & up[link];
            gained = gained | (crossing & !(at_a & at_b));
            reached[a] = at_a | crossing;
            reached[b] = at_b | crossing;
        }
        let mut met = among;
        for target in targets {
            met = met & reached[target.index()];
        }
        // A lane is settled once it works, or once a whole pass adds nothing to it.
        if (gained & !met).is_empty() {
            return Ok(met);
        }
        outward = !outward;
        control.check_stop()?;
    }
}
