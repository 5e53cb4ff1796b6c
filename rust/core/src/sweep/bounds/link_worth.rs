//! Learns from sampled patterns how much a network would lose with each of its links.

use crate::network::Problem;
use crate::number::Chance;
use crate::parallel::try_map;
use crate::random::stream;
use crate::sampling::{BitParallelReach, Draws, Independent, Lanes, Patterns};
use crate::{Control, Result};

const TASKS: u64 = 8;
/// The links are made to fail more often, until the network works in no more than this share.
const WORKING_SHARE: f64 = 0.6;
const STRESS_STEP: f64 = 0.95;
const MOST_STRESS_STEPS: usize = 150;

/// For each link, a positive guess in proportion to the reliability that is lost without it.
///
/// It counts the failed patterns that the link alone would have mended, in time links x samples.
pub fn link_worth(
    problem: &Problem,
    chances: &[Chance],
    draws: Draws,
    control: &Control,
) -> Result<Vec<f64>> {
    let (graph, reach) = (&problem.graph, &BitParallelReach::new(problem));
    let q = stressed(reach, chances, draws.seed, control)?;
    let (patterns, terminals) =
        (&Independent::failing_with(q.clone()), &problem.question.terminals());
    let by_task = try_map(0..TASKS, |task| {
        let (mut random, mut counts) = (stream(draws.seed, task), vec![0; q.len()]);
        let (mut up, mut near, mut far) = (Vec::new(), Vec::new(), Vec::new());
        for _ in 0..draws.samples.div_ceil(TASKS * Lanes::ALL.count()) {
            control.check()?;
            patterns.draw(&mut random, &mut up);
            let failed = !reach.works(&up, Lanes::ALL, &mut near, control)?;
            far.clear();
            far.resize(graph.nodes, Lanes::NONE);
            terminals.iter().for_each(|node| far[node.index()] = failed & !near[node.index()]);
            reach.flood(&up, &mut far, control)?;
            for (count, link) in counts.iter_mut().zip(&graph.links) {
                let [a, b] = link.indices();
                let mends = (near[a] & far[b]) | (near[b] & far[a]);
                *count += if mends.is_empty() { 0 } else { mends.count() };
            }
        }
        Ok(counts)
    })?;
    let count = |link: usize| by_task.iter().map(|counts| counts[link]).sum::<u64>() as f64;
    let adjacency = graph.adjacency();
    let worth = graph.links.iter().enumerate().map(|(index, link)| {
        // Its neighbours tell a link that was missed by chance from one that is far from any cut.
        let around = link.ends.iter().flat_map(|&end| adjacency.of(end));
        let prior =
            0.5 + around.map(|(_, other)| count(other.index()) / 30.0).sum::<f64>().min(2.0);
        (count(index) + prior) * chances[index].p().max(1e-9) / q[index].max(1e-9)
    });
    Ok(worth.collect())
}

/// Each link's probability of failing, raised to a power at which failures are common.
fn stressed(
    reach: &BitParallelReach,
    chances: &[Chance],
    seed: u64,
    control: &Control,
) -> Result<Vec<f64>> {
    let mut q: Vec<_> = chances.iter().map(|chance| chance.q()).collect();
    let (mut random, mut up, mut reached) = (stream(seed, TASKS), Vec::new(), Vec::new());
    for _ in 0..MOST_STRESS_STEPS {
        control.check()?;
        let more: Vec<_> = q.iter().map(|q| q.powf(STRESS_STEP)).collect();
        Independent::failing_with(more.clone()).draw(&mut random, &mut up);
        let working = reach.works(&up, Lanes::ALL, &mut reached, control)?.count();
        if (working as f64) < WORKING_SHARE * Lanes::ALL.count() as f64 {
            break;
        }
        q = more;
    }
    Ok(q)
}
