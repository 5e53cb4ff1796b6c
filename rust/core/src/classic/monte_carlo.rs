use crate::network::{Coin, Count, Lanes, Problem, Spread, count_patterns};
use crate::number::Chance;
use crate::random::Random;
use crate::{Control, Result};

/// Crude sampling: draws up to `samples` patterns, fewer if time runs out, but always some.
pub fn monte_carlo(
    problem: &Problem,
    chances: &[Chance],
    samples: u64,
    seed: u64,
    control: &Control,
) -> Result<Count> {
    let coins: Vec<_> = chances.iter().map(|&chance| Coin::new(chance)).collect();
    count_connected(problem, samples, seed, control, |random, up| {
        up.extend(coins.iter().map(|coin| coin.toss(random)));
    })
}

/// Counts the patterns that work, where `draw` lists the lanes in which each link is up.
pub(super) fn count_connected(
    problem: &Problem,
    samples: u64,
    seed: u64,
    control: &Control,
    draw: impl Fn(&mut Random, &mut Vec<Lanes>) + Sync,
) -> Result<Count> {
    let (spread, size) = (Spread::new(problem), problem.graph.links.len() + problem.graph.nodes);
    count_patterns(size, samples, seed, control, &|random, among, (up, reached)| {
        up.clear();
        draw(random, up);
        Ok([among, spread.works(up, among, reached, control)?])
    })
}
