//! The distribution of the number of people who are cut off.

use rand::RngExt;

use super::detours::{Mender, Roads, Tree, each_pattern};
use super::{ElementScenario, RoutingGraph};
use crate::network::{LinkId, NodeId};
use crate::number::Chance;
use crate::parallel::try_map;
use crate::random::{Random, stream};
use crate::sampling::{Departures, Dependence, Draws, Independent, Lanes, Patterns};
use crate::{Control, Error, Result};

/// A scenario's patterns are all listed if they are at most so many times its samples.
const LISTED_FOR_EXACT: usize = 4;
const MOST_LISTED: usize = 1 << 18;
/// The fewest samples that are worth setting up a scenario for, where each costs a search.
const FEWEST_SEARCHES: usize = 32;

/// Some of the patterns. The strata of one distribution are disjoint, and sampled independently.
#[derive(Clone, Debug, PartialEq)]
pub struct Stratum {
    /// The numbers cut off that occurred, rising, and the probability that falls on each.
    pub isolated: Vec<f64>,
    pub probabilities: Vec<f64>,
    /// 0 if it is exact.
    pub samples: u64,
    /// No pattern in it cuts off fewer, or more.
    pub least: f64,
    pub most: f64,
}

/// Who counts, and how far they may have to go.
#[derive(Clone, Copy)]
pub struct Places<'a> {
    /// Nodes, with their people.
    pub targets: &'a [(NodeId, f64)],
    /// The longest route that counts, and each arc's length.
    pub limit: Option<(f64, &'a [f64])>,
}

impl RoutingGraph {
    /// The distribution of the number of people whom no source reaches, over exclusive scenarios.
    ///
    /// `q` has each element's usual probability of failing. In each scenario, the patterns nearest
    /// to the likeliest are listed, and the rest are sampled. With few uncertain elements that is
    /// all of them, so the result is exact. If the scenarios are too many for that, the lightest
    /// are sampled together.
    ///
    /// Under a field nothing can be listed, and each scenario is sampled.
    ///
    /// It tests a few times `draws.samples` patterns whatever the clock says. A batch of 512 costs
    /// a few passes over the arcs or, with a limit, a search for each.
    pub fn cut_off_distribution(
        &self,
        places: Places,
        q: &[f64],
        scenarios: &[ElementScenario],
        dependence: &Dependence,
        draws: Draws,
        control: &Control,
    ) -> Result<Vec<Stratum>> {
        let changes = scenarios.iter().flat_map(|scenario| &scenario.changes);
        if q.len() != self.element_count
            || changes.into_iter().any(|&(element, _)| element as usize >= q.len())
            || places.targets.iter().any(|(node, _)| node.index() >= self.graph.nodes)
        {
            return Err(Error::Input("every element needs a probability".into()));
        }
        let possible = scenarios.iter().enumerate().filter(|(_, one)| one.probability > 0.0);
        let mut scenarios = Vec::from_iter(possible.clone().map(|(_, scenario)| scenario));
        let counter = Counter::new(self, places, &extremes(q, scenarios.clone())[0], control)?;
        let samples = draws.samples as usize;
        let fewest = if places.limit.is_some() { FEWEST_SEARCHES } else { Lanes::COUNT };
        if dependence.has_field() {
            let whole: f64 = scenarios.iter().map(|scenario| scenario.probability).sum();
            return try_map(possible, |(index, scenario)| {
                let share = (scenario.probability / whole).midpoint(1.0 / scenarios.len() as f64);
                let samples = fewest.max((share * samples as f64) as usize) as u64;
                let draws = Draws { samples, ..draws.in_scenario(index) };
                counter.under_field(q, (index, scenario), dependence, draws)
            });
        }
        scenarios.sort_by(|a, b| b.probability.total_cmp(&a.probability));
        let (heavy, light) = scenarios.split_at(scenarios.len().min(1 + 2 * samples / fewest));

        let one = |(index, scenario): (usize, &&ElementScenario)| {
            // A rare scenario may be all of the tail, so half the samples are shared equally.
            let share = scenario.probability.midpoint(1.0 / heavy.len() as f64);
            let samples = fewest.max((share * samples as f64) as usize) as u64;
            counter.scenario(q, scenario, Draws { samples, ..draws.in_scenario(index) })
        };
        let mut strata = try_map(heavy.iter().enumerate(), one)?.concat();
        if !light.is_empty() {
            strata.push(counter.together(q, light, draws.in_scenario(heavy.len()))?);
        }
        Ok(strata)
    }
}

/// Each element's least and greatest probability of failing.
fn extremes<'a>(
    q: &[f64],
    scenarios: impl IntoIterator<Item = &'a ElementScenario>,
) -> [Vec<f64>; 2] {
    let (mut least, mut most) = (q.to_vec(), q.to_vec());
    for &(element, own) in scenarios.into_iter().flat_map(|scenario| &scenario.changes) {
        let element = element as usize;
        (least[element], most[element]) = (least[element].min(own), most[element].max(own));
    }
    [least, most]
}

/// Counts who is cut off in batches of patterns.
struct Counter<'a> {
    routing: &'a RoutingGraph,
    /// Each arc's element, tail and head, from the sources outward.
    hops: Vec<[u32; 3]>,
    within_limit: Option<(f64, Tree)>,
    /// People are whole numbers of `unit`, so that equal sets of them have equal sums.
    targets: Vec<(usize, u64)>,
    unit: f64,
    control: &'a Control,
}

impl<'a> Counter<'a> {
    fn new(
        routing: &'a RoutingGraph,
        places: Places<'a>,
        least_q: &[f64],
        control: &'a Control,
    ) -> Result<Self> {
        let away = routing.routes(|_| 1.0).distances;
        let hop = |arc: LinkId| {
            let [tail, head] = routing.graph.link(arc).ends;
            [routing.elements[arc.index()], tail.0, head.0]
        };
        let mut hops = Vec::from_iter(routing.graph.link_ids().map(hop));
        hops.sort_by_cached_key(|&[_, tail, _]| away[tail as usize] as u32);
        let tree = |(limit, lengths)| {
            let roads = Roads::new(routing, lengths, limit)?;
            Ok((limit, Tree::new(&roads, |element| least_q[element as usize] < 1.0)))
        };
        let total: f64 = places.targets.iter().map(|(_, people)| people).sum();
        let unit = (total.max(1e-200).log2().ceil() - 62.0).exp2();
        let peopled = places.targets.iter().filter(|&&(_, people)| people > 0.0);
        let targets = peopled.map(|&(node, people)| (node.index(), (people / unit).round() as u64));
        let within_limit = places.limit.map(tree).transpose()?;
        Ok(Self { routing, hops, within_limit, targets: targets.collect(), unit, control })
    }

    /// The listed patterns of one scenario, and the others if there are any.
    fn scenario(
        &self,
        q: &[f64],
        scenario: &ElementScenario,
        draws: Draws,
    ) -> Result<Vec<Stratum>> {
        let mut q = scenario.applied_to(q);
        let reached = self.best_and_worst(&q, &q)?;
        let mut matters = vec![false; q.len()];
        for &[element, tail, head] in &self.hops {
            let needless = self.within_limit.is_none() && reached[head as usize].get(1);
            matters[element as usize] |= reached[tail as usize].get(0) && !needless;
        }
        q.iter_mut().zip(matters).filter(|(_, matters)| !matters).for_each(|(q, _)| *q = q.floor());

        let samples = draws.samples as usize;
        let all = MOST_LISTED.min(LISTED_FOR_EXACT * samples);
        let patterns = Departures::new(&q, all, all.min(samples));
        let listed = self.tally(patterns.listed(), |first, up| patterns.list(first, up))?;
        let mut strata = vec![self.stratum(listed, scenario.probability, 0, &reached)];
        if patterns.unlisted() > 0.0 {
            let probability = scenario.probability * patterns.unlisted();
            strata.push(self.sampled(&patterns, probability, draws, &reached)?);
        }
        Ok(strata)
    }

    fn under_field(
        &self,
        q: &[f64],
        (index, scenario): (usize, &ElementScenario),
        dependence: &Dependence,
        draws: Draws,
    ) -> Result<Stratum> {
        let q = scenario.applied_to(q);
        let chances = Vec::from_iter(q.iter().map(|&q| Chance::failing(q)));
        let ends = self.best_and_worst(&q, &q)?;
        self.sampled(&dependence.patterns(&chances, index), scenario.probability, draws, &ends)
    }

    fn together(&self, q: &[f64], scenarios: &[&ElementScenario], draws: Draws) -> Result<Stratum> {
        let [least, most] = extremes(q, scenarios.iter().copied());
        let patterns = Mixed::new(q, scenarios);
        // Each change costs a draw in one lane, and so as much as some dozens of arcs do.
        let changes: usize = scenarios.iter().map(|scenario| scenario.changes.len()).sum();
        let slower = 1 + (16 * changes / scenarios.len() / (self.hops.len() + 1000)) as u64;
        let draws = Draws { samples: draws.samples.div_ceil(slower), ..draws };
        self.sampled(&patterns, patterns.probability(), draws, &self.best_and_worst(&least, &most)?)
    }

    /// What is reached if all works that can, in lane 0, and if all fails that can, in lane 1.
    fn best_and_worst(&self, least_q: &[f64], most_q: &[f64]) -> Result<Vec<Lanes>> {
        let lanes = |(&least, &most): (&f64, &f64)| {
            Lanes([u64::from(least < 1.0) | u64::from(most == 0.0) << 1, 0, 0, 0, 0, 0, 0, 0])
        };
        self.reached(&Vec::from_iter(least_q.iter().zip(most_q).map(lanes)), 2)
    }

    fn sampled(
        &self,
        patterns: &impl Patterns,
        probability: f64,
        Draws { samples, seed }: Draws,
        best_and_worst: &[Lanes],
    ) -> Result<Stratum> {
        let counts = self.tally(samples as usize, |first, up| {
            patterns.draw(&mut stream(seed, first as u64), up);
            vec![1.0; Lanes::COUNT.min(samples as usize - first)]
        })?;
        Ok(self.stratum(counts, probability / samples as f64, samples, best_and_worst))
    }

    fn stratum(
        &self,
        tally: Vec<(u64, f64)>,
        factor: f64,
        samples: u64,
        best_and_worst: &[Lanes],
    ) -> Stratum {
        let people = |units: u64| units as f64 * self.unit;
        let ends = self.cut_off(best_and_worst, 2);
        let (isolated, probabilities) =
            tally.into_iter().map(|(units, weight)| (people(units), weight * factor)).unzip();
        Stratum { isolated, probabilities, samples, least: people(ends[0]), most: people(ends[1]) }
    }

    /// The weight of each number cut off, over so many `patterns`. `batch` sets those from some
    /// number on, and gives their weights.
    fn tally(
        &self,
        patterns: usize,
        batch: impl Fn(usize, &mut Vec<Lanes>) -> Vec<f64> + Sync,
    ) -> Result<Vec<(u64, f64)>> {
        let one = |first| {
            let mut up = Vec::new();
            let weights = batch(first, &mut up);
            let cut_off = self.cut_off(&self.reached(&up, weights.len())?, weights.len());
            Ok(merged(cut_off.into_iter().zip(weights).collect()))
        };
        Ok(merged(try_map((0..patterns).step_by(Lanes::COUNT), one)?.concat()))
    }

    /// For each node, those of the first `lanes` in which it is reached.
    fn reached(&self, up: &[Lanes], lanes: usize) -> Result<Vec<Lanes>> {
        let mut reached = vec![Lanes::NONE; self.routing.graph.nodes];
        let among = Lanes::first(lanes);
        if let Some((limit, tree)) = &self.within_limit {
            let mut mender = Mender::new(tree);
            tree.nodes.iter().for_each(|&node| reached[node as usize] = among);
            each_pattern(up, lanes, |lane, failed| {
                mender.mend(failed);
                for run in &mender.runs {
                    let positions = run.first as usize..run.end as usize;
                    for at in positions.filter(|&at| tree.distances[at] + run.longer > *limit) {
                        reached[tree.nodes[at] as usize].flip(lane);
                    }
                }
                self.control.check_stop()
            })?;
            return Ok(reached);
        }
        self.routing.sources.iter().for_each(|source| reached[source.index()] = among);
        let mut cross = |gained: Lanes, &[element, tail, head]: &[u32; 3]| {
            let new = reached[tail as usize] & up[element as usize] & !reached[head as usize];
            reached[head as usize] = reached[head as usize] | new;
            gained | new
        };
        while !self.hops.iter().fold(Lanes::NONE, &mut cross).is_empty()
            && !self.hops.iter().rfold(Lanes::NONE, &mut cross).is_empty()
        {
            self.control.check_stop()?;
        }
        Ok(reached)
    }

    /// The people who are not `reached`, in each of the first `lanes`.
    fn cut_off(&self, reached: &[Lanes], lanes: usize) -> Vec<u64> {
        let (among, mut totals, mut in_all) = (Lanes::first(lanes), vec![0u64; lanes], 0u64);
        for &(node, people) in &self.targets {
            // It visits whichever lanes are fewer.
            let (some, change) = if 2 * reached[node].count() < lanes as u64 {
                in_all += people;
                (reached[node], people.wrapping_neg())
            } else {
                (among & !reached[node], people)
            };
            some.lanes().for_each(|lane| totals[lane] = totals[lane].wrapping_add(change));
        }
        totals.into_iter().map(|total| total.wrapping_add(in_all)).collect()
    }
}

/// Sorted, with the weights of equal numbers added up.
fn merged(mut tally: Vec<(u64, f64)>) -> Vec<(u64, f64)> {
    tally.sort_by_key(|&(units, _)| units);
    let equal = tally.chunk_by(|a, b| a.0 == b.0);
    equal.map(|run| (run[0].0, run.iter().map(|(_, weight)| weight).sum())).collect()
}

/// Patterns in which each lane has one of some scenarios.
struct Mixed<'a> {
    usual: Independent,
    scenarios: &'a [&'a ElementScenario],
    /// The probability of each scenario and all before it.
    cumulative: Vec<f64>,
}

impl<'a> Mixed<'a> {
    fn new(q: &[f64], scenarios: &'a [&'a ElementScenario]) -> Self {
        let add = |sum: &mut f64, scenario: &&ElementScenario| {
            *sum += scenario.probability;
            Some(*sum)
        };
        let cumulative = scenarios.iter().scan(0.0, add).collect();
        Self { usual: Independent::failing_with(q.iter().copied()), scenarios, cumulative }
    }

    fn probability(&self) -> f64 {
        self.cumulative[self.cumulative.len() - 1]
    }
}

impl Patterns for Mixed<'_> {
    type Conditions = ();

    fn draw(&self, random: &mut Random, up: &mut Vec<Lanes>) {
        self.usual.draw(random, up);
        for lane in 0..Lanes::COUNT {
            let drawn = random.random::<f64>() * self.probability();
            let scenario = self.scenarios[self.cumulative.partition_point(|&sum| sum < drawn)];
            for &(element, q) in &scenario.changes {
                if up[element as usize].get(lane) != (random.random::<f64>() >= q) {
                    up[element as usize].flip(lane);
                }
            }
        }
    }
}
