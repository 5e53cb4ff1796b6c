//! The probability of a union of sets of links, by inclusion and exclusion with x * x = x.

use std::collections::HashMap;
use std::ops::Add;

use bytemuck::{cast_slice, cast_slice_mut};

use crate::network::LinkSet;
use crate::parallel::try_map;
use crate::sweep::Layer;
use crate::{Control, Result};

/// A set of atoms.
pub type Bits<const N: usize> = [[u64; 2]; N];

/// Calls `function::<N>(arguments)` with the fewest bits that hold the atoms.
macro_rules! with_bits {
    ($atoms:expr, $function:ident($($argument:expr),*)) => {
        match $atoms.count() {
            0..=128 => $function::<1>($($argument),*),
            129..=256 => $function::<2>($($argument),*),
            _ => $function::<8>($($argument),*),
        }
    };
}
pub(crate) use with_bits;

/// Sets written in atoms: links that lie in exactly the same sets act as one.
pub struct Atoms {
    sets: Vec<Vec<usize>>,
    /// For each byte of a set of atoms and each value of that byte, their probability.
    tables: Vec<[f64; 256]>,
    /// The most roundings in the probability of one term.
    roundings: usize,
}

impl Atoms {
    const MOST: usize = 1024;

    /// Takes as many of `sets`, from the first on, as the bits can tell apart.
    pub fn new(sets: &[LinkSet], probabilities: &[f64]) -> Self {
        // Class 0 holds the links in no set. Each set splits the classes that it touches.
        let mut class = vec![0; probabilities.len()];
        let mut sizes = vec![usize::MAX];
        let mut taken = 0;
        for set in sets {
            let mut inside = HashMap::<_, usize>::new();
            set.links.iter().for_each(|id| *inside.entry(class[id.index()]).or_default() += 1);
            inside.retain(|&old, count| *count < sizes[old]);
            if sizes.len() + inside.len() > Self::MOST + 1 {
                break;
            }
            let mut fresh = HashMap::new();
            for id in &set.links {
                let old = class[id.index()];
                if let Some(&count) = inside.get(&old) {
                    class[id.index()] = *fresh.entry(old).or_insert_with(|| {
                        sizes[old] -= count;
                        sizes.push(count);
                        sizes.len() - 1
                    });
                }
            }
            taken += 1;
        }
        let mut of_class = vec![1.0; sizes.len()];
        class.iter().zip(probabilities).for_each(|(&class, p)| of_class[class] *= p);
        let table = |atoms: &[f64]| {
            let holds = |byte: usize| (0..atoms.len()).filter(move |bit| byte >> bit & 1 == 1);
            std::array::from_fn(|byte| holds(byte).map(|bit| atoms[bit]).product())
        };
        let atoms_of = |set: &LinkSet| set.links.iter().map(|id| class[id.index()] - 1).collect();
        Self {
            sets: sets[..taken].iter().map(atoms_of).collect(),
            tables: of_class[1..].chunks(8).map(table).collect(),
            roundings: 2 * sizes[1..].iter().sum::<usize>() + 2,
        }
    }

    /// The atoms, rounded up to whole bytes.
    pub fn count(&self) -> usize {
        8 * self.tables.len()
    }

    pub fn sets<const N: usize>(&self) -> Vec<Bits<N>> {
        let bits = |atoms: &Vec<usize>| {
            let mut bits = [[0; 2]; N];
            let bytes: &mut [u8] = cast_slice_mut(&mut bits);
            atoms.iter().for_each(|atom| bytes[atom / 8] |= 1 << (atom % 8));
            bits
        };
        self.sets.iter().map(bits).collect()
    }

    /// Both sets as one, and the probability that all of its links do their part.
    #[inline(always)]
    pub fn both<const N: usize>(&self, a: &Bits<N>, b: &Bits<N>) -> (Bits<N>, f64) {
        let bits = merged(a, b);
        let bytes: &[u8] = cast_slice(&bits);
        (bits, self.tables.iter().zip(bytes).map(|(table, &b)| table[usize::from(b)]).product())
    }

    /// The range in which a sum of terms truly lies.
    pub fn range(&self, sum: Sum) -> [f64; 2] {
        let error = sum.size * (self.roundings + 4) as f64 * f64::EPSILON + 1e-290;
        [sum.value() - error, sum.value() + error]
    }
}

#[inline(always)]
fn merged<const N: usize>(a: &Bits<N>, b: &Bits<N>) -> Bits<N> {
    std::array::from_fn(|i| [a[i][0] | b[i][0], a[i][1] | b[i][1]])
}

/// A sum of terms of either sign, which carries what each addition rounds away (Knuth's two-sum).
#[derive(Clone, Copy, Debug, Default)]
pub struct Sum {
    high: f64,
    low: f64,
    /// The sum of the terms' magnitudes, on which the rounding error depends.
    size: f64,
}

impl Sum {
    pub fn term(value: f64) -> Self {
        Self { high: value, low: 0.0, size: value.abs() }
    }

    pub fn value(self) -> f64 {
        self.high + self.low
    }
}

impl Add for Sum {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let high = self.high + other.high;
        let taken = high - self.high;
        let lost = (self.high - (high - taken)) + (other.high - taken);
        Self { high, low: self.low + (other.low + lost), size: self.size + other.size }
    }
}

/// The product of (1 - set) over the sets so far, multiplied out with equal terms merged.
pub struct Union<'a, const N: usize> {
    atoms: &'a Atoms,
    /// Products of atoms, with their whole-number coefficients.
    terms: Layer<Bits<N>, f64>,
    /// The probability that some set so far occurs.
    pub probability: Sum,
}

impl<'a, const N: usize> Union<'a, N> {
    pub fn new(atoms: &'a Atoms) -> Self {
        Self { atoms, terms: Layer::new([[0; 2]; N], 1.0), probability: Sum::default() }
    }

    pub fn terms(&self) -> usize {
        self.terms.states()
    }

    /// The probability that `set` occurs and no earlier one does.
    pub fn gain(&self, set: &Bits<N>, control: &Control) -> Result<Sum> {
        let shard = |terms: &Vec<(Bits<N>, f64)>| {
            let each = terms.iter().map(|(term, times)| times * self.atoms.both(term, set).1);
            control.check().map(|()| each.map(Sum::term).fold(Sum::default(), Sum::add))
        };
        let sums = try_map(&self.terms.shards, shard)?;
        Ok(sums.into_iter().fold(Sum::default(), Sum::add))
    }

    /// Adds `set`, whose [`Self::gain`] is given.
    pub fn add(&mut self, set: &Bits<N>, gain: Sum, control: &Control) -> Result<()> {
        self.terms.advance(control, |terms, outbox| {
            let terms = &std::mem::take(terms);
            for (term, times) in terms {
                // A term that holds the whole set cancels itself.
                if *times != 0.0 && merged(term, set) != *term {
                    outbox.send(*term, *times);
                    outbox.send(merged(term, set), -times);
                }
            }
        })?;
        self.probability = self.probability + gain;
        Ok(())
    }
}
