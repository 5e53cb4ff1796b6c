//! Finds the order in which the frontier's nodes lie round the part that is decided.
//!
//! In a planar network, components don't cross in that order, so columns that look alike in it have
//! the same rows. A wrong order costs time, and never changes what is computed.

use std::array::from_fn;

use super::SLOTS;
use crate::sweep::order::Move;

/// Each node's conductance to the ground, which keeps separate parts at a finite distance.
const LEAK: f64 = 1e-6;
/// A smaller gain may be rounding.
const LEAST_GAIN: f64 = 1e-8;

/// The decided links as a network of equal resistors, reduced to the frontier.
#[derive(Default)]
pub struct Conductances([[f64; SLOTS]; SLOTS]);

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
        let total = star.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        for (row, own) in self.0.iter_mut().zip(star) {
            row.iter_mut().zip(star).for_each(|(mesh, other)| *mesh += own / total * other);
            row[slot] = 0.0;
        }
    }

    /// Puts `slots` in a cyclic order that is short in effective resistance, by 2-opt moves.
    ///
    /// Between the nodes round a face of a planar network, uncrossing two legs never lengthens it.
    pub fn arrange(&self, slots: &mut [usize]) {
        let (resistances, count) = (self.resistances(slots), slots.len());
        let mut improved = true;
        while std::mem::take(&mut improved) {
            for (i, j) in (1..count).flat_map(|i| (i + 1..count).map(move |j| (i, j))) {
                let [a, b, c, d] = [i - 1, i, j, (j + 1) % count].map(|place| slots[place]);
                let legs = |[a, b, c, d]: [usize; 4]| resistances[a][b] + resistances[c][d];
                if legs([a, c, b, d]) + LEAST_GAIN < legs([a, b, c, d]) {
                    slots[i..=j].reverse();
                    improved = true;
                }
            }
        }
    }

    fn resistances(&self, slots: &[usize]) -> [[f64; SLOTS]; SLOTS] {
        let mut matrix = [[0.0; SLOTS]; SLOTS];
        for &a in slots {
            matrix[a] = self.0[a].map(|conductance| -conductance);
            matrix[a][a] = 0.0;
            matrix[a][a] = LEAK - matrix[a].iter().sum::<f64>();
        }
        // Gauss-Jordan elimination turns the Laplacian into its inverse.
        for &pivot in slots {
            let scale = 1.0 / std::mem::replace(&mut matrix[pivot][pivot], 1.0);
            let own = matrix[pivot].map(|entry| entry * scale);
            for &other in slots {
                let factor = std::mem::take(&mut matrix[other][pivot]);
                matrix[other].iter_mut().zip(own).for_each(|(entry, own)| *entry -= factor * own);
            }
            matrix[pivot] = own;
        }
        from_fn(|a| from_fn(|b| (matrix[a][a] + matrix[b][b]) - (matrix[a][b] + matrix[b][a])))
    }
}
