//! Finds the order in which the frontier's nodes lie round the part that is decided.
//!
//! In a planar network, components don't cross in that order, so columns that look alike in it have
//! the same rows. A wrong order costs time, and never changes what is computed.

use super::SLOTS;
use crate::sweep::order::Move;

/// The decided links as a network of equal resistors, reduced to the frontier. Neighbours on the
/// ring conduct the best.
#[derive(Default)]
pub struct Conductances([[f32; SLOTS]; SLOTS]);

impl Conductances {
    pub fn add(&mut self, step: &Move) {
        let [a, b] = step.ends.map(|end| end.slot);
        self.0[a][b] += 1.0;
        self.0[b][a] += 1.0;
        step.ends.iter().filter(|end| end.leaves).for_each(|end| self.eliminate(end.slot));
    }

    /// The star-mesh transform.
    fn eliminate(&mut self, slot: usize) {
        let mut star = std::mem::take(&mut self.0[slot]);
        star[slot] = 0.0;
        let total = star.iter().sum::<f32>().max(f32::MIN_POSITIVE);
        for (row, own) in self.0.iter_mut().zip(star) {
            row.iter_mut().zip(star).for_each(|(mesh, other)| *mesh += own / total * other);
            row[slot] = 0.0;
        }
    }

    /// Puts `slots` in a cyclic order with a large product of conductances, by 2-opt moves.
    pub fn arrange(&self, slots: &mut [usize]) {
        let nearness = |a: usize, b: usize| f64::from(self.0[a.min(b)][a.max(b)]) + 1e-12;
        let count = slots.len();
        for next in 1..count {
            let from = |place: &usize| nearness(slots[next - 1], slots[*place]);
            let nearest = (next..count).max_by(|a, b| from(a).total_cmp(&from(b)));
            slots.swap(next, nearest.unwrap_or(next));
        }
        let mut improved = true;
        while std::mem::take(&mut improved) {
            for (i, j) in (1..count).flat_map(|i| (i + 1..count).map(move |j| (i, j))) {
                let [a, b, c, d] = [i - 1, i, j, (j + 1) % count].map(|place| slots[place]);
                if nearness(a, c) * nearness(b, d) > 1.001 * nearness(a, b) * nearness(c, d) {
                    slots[i..=j].reverse();
                    improved = true;
                }
            }
        }
    }
}
