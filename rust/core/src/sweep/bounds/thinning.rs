//! Narrows an order of links by deleting those that are worth least where the frontier is widest.

use std::ops::Range;

use crate::sweep::order::{GROWTH, Move, Schedule};
use crate::{Control, Result};

/// For each move, whether its link stays once the predicted states have fallen to the share `left`.
///
/// A node leaves the frontier sooner without its last links, and enters it later without its first.
/// Such links go in the order of the states that they save for their `worth`. That no longer holds
/// next to a link that has gone, so its ends lose no others, and the share may not be reached.
/// Each deletion takes time linear in the links.
pub fn thin(
    schedule: &Schedule,
    terminal: &[bool],
    worth: &[f64],
    left: f64,
    control: &Control,
) -> Result<Vec<bool>> {
    let mut thinning = Thinning::new(&schedule.moves, terminal.len());
    let goal = left * schedule.predicted_states();
    while thinning.layers.iter().sum::<f64>() > goal {
        control.check()?;
        let Some(times) = thinning.best_deletion(worth) else { break };
        thinning.delete(times, terminal);
    }
    Ok(thinning.stays)
}

/// A link is known by its time, which is the number of its move.
struct Thinning<'a> {
    moves: &'a [Move],
    stays: Vec<bool>,
    /// The states predicted after each move.
    layers: Vec<f64>,
    /// Each node's links that are left, in order.
    times: Vec<Vec<usize>>,
    has_lost: Vec<bool>,
}

/// The moves after which a node with these links is on the frontier.
fn span(times: &[usize]) -> Range<usize> {
    if let [first, .., last] = *times { first..last } else { 0..0 }
}

impl<'a> Thinning<'a> {
    fn new(moves: &'a [Move], nodes: usize) -> Self {
        let mut times = vec![Vec::new(); nodes];
        for (time, step) in moves.iter().enumerate() {
            step.ends.iter().for_each(|end| times[end.node.index()].push(time));
        }
        let layers = moves.iter().map(Move::predicted_states).collect();
        Self { moves, stays: vec![true; moves.len()], layers, times, has_lost: vec![false; nodes] }
    }

    fn ends(&self, time: usize) -> [usize; 2] {
        self.moves[time].ends.map(|end| end.node.index())
    }

    fn best_deletion(&self, worth: &[f64]) -> Option<Vec<usize>> {
        let mut before = vec![0.0];
        self.layers.iter().enumerate().for_each(|(time, layer)| before.push(before[time] + layer));
        let states = |times: &[usize]| before[span(times).end] - before[span(times).start];
        let saved_at = |node: usize, time: usize| match &self.times[node][..] {
            [first, rest @ ..] if *first == time => states(&self.times[node]) - states(rest),
            [rest @ .., last] if *last == time => states(&self.times[node]) - states(rest),
            _ => 0.0,
        };
        let may_lose = |node: usize| !self.has_lost[node] && self.times[node].len() > 1;
        let (mut best, mut most) = (None, 0.0);
        for (node, own) in self.times.iter().enumerate() {
            let splits = (1..own.len()).map(|count| own.split_at(count));
            for (gone, kept) in splits.flat_map(|(early, late)| [(early, late), (late, early)]) {
                if !gone.iter().flat_map(|&time| self.ends(time)).all(may_lose) {
                    continue;
                }
                let far_end = |&time: &usize| {
                    let [a, b] = self.ends(time);
                    saved_at(if a == node { b } else { a }, time)
                };
                let saved = states(own) - states(kept) + gone.iter().map(far_end).sum::<f64>();
                let lost: f64 = gone.iter().map(|&time| worth[self.moves[time].link.index()]).sum();
                if saved / lost > most {
                    (best, most) = (Some(gone), saved / lost);
                }
            }
        }
        best.map(<[_]>::to_vec)
    }

    /// Deletes these links, and the dead ends that they leave.
    fn delete(&mut self, mut waiting: Vec<usize>, terminal: &[bool]) {
        while let Some(time) = waiting.pop() {
            if !std::mem::replace(&mut self.stays[time], false) {
                continue;
            }
            for node in self.ends(time) {
                let old = span(&self.times[node]);
                self.times[node].retain(|&other| other != time);
                let new = span(&self.times[node]);
                old.filter(|time| !new.contains(time)).for_each(|time| self.layers[time] /= GROWTH);
                self.has_lost[node] = true;
                if self.times[node].len() == 1 && !terminal[node] {
                    waiting.extend(&self.times[node]);
                }
            }
        }
    }
}
