use super::series_parallel::merge_links;
use super::{LinkId, Problem, Question, independent};
use crate::number::{Chance, Scaled, Weight};

/// A position in the list of chances that starts with the links' and grows by one a formula.
pub(super) type Value = usize;

#[derive(Clone, Copy, Debug)]
pub(super) enum Formula {
    Series(Value, Value),
    Parallel(Value, Value),
    BothGivenEither(Value, Value),
}

/// A problem that no reduction makes smaller.
#[derive(Clone, Debug)]
pub struct Block {
    pub problem: Problem,
    /// Where each link's chance comes from.
    pub(super) values: Vec<Value>,
}

impl Block {
    /// The chances of this block's links, picked from [`Reduction::values`].
    pub fn chances<T: Copy>(&self, values: &[T]) -> Vec<T> {
        self.values.iter().map(|&value| values[value]).collect()
    }
}

/// A problem as a product of plain factors and independent blocks.
///
/// It records formulas, not numbers, so it holds for any probabilities of the uncertain links.
#[derive(Clone, Debug)]
pub struct Reduction {
    links: usize,
    formulas: Vec<Formula>,
    factors: Vec<Value>,
    /// The terminals lie in different pieces, whatever works.
    hopeless: bool,
    pub blocks: Vec<Block>,
}

impl Reduction {
    /// Reduces `problem`, given the links whose state is `known`.
    pub fn new(problem: &Problem, known: impl Fn(LinkId) -> Option<bool>) -> Self {
        let links = problem.graph.links.len();
        let (problem, kept) = problem.given(known);
        let parts = independent::split(&problem);
        let mut reduction = Self {
            links,
            formulas: Vec::new(),
            factors: Vec::new(),
            hopeless: parts.is_none(),
            blocks: Vec::new(),
        };
        let (parts, vital) = parts.unwrap_or_default();
        let value = |id: &LinkId| kept[id.index()].index();
        reduction.factors.extend(vital.iter().map(value));
        for part in parts {
            let (problem, ids) = Problem::assemble(part.links, &part.question);
            let block = Block { problem, values: ids.iter().map(value).collect() };
            let block = merge_links(block, &mut reduction);
            match (&block.problem.question, &block.values[..]) {
                (Question::Connected(_), &[only]) => reduction.factors.push(only),
                _ => reduction.blocks.push(block),
            }
        }
        reduction
    }

    pub(super) fn record(&mut self, formula: Formula) -> Value {
        self.formulas.push(formula);
        self.links + self.formulas.len() - 1
    }

    pub(super) fn record_factor(&mut self, formula: Formula) {
        let value = self.record(formula);
        self.factors.push(value);
    }

    /// The links' `chances`, followed by those of the links made by merging them.
    pub fn values<W: Weight>(&self, chances: &[Chance<W>]) -> Vec<Chance<W>> {
        let mut values = chances.to_vec();
        for formula in &self.formulas {
            values.push(match *formula {
                Formula::Series(a, b) => values[a].series(values[b]),
                Formula::Parallel(a, b) => values[a].parallel(values[b]),
                Formula::BothGivenEither(a, b) => values[a].both_given_either(values[b]),
            });
        }
        values
    }

    /// The chance that everything outside the blocks works.
    pub fn factor<W: Weight>(&self, values: &[Chance<W>]) -> Chance<W> {
        let start = if self.hopeless { Chance::DOWN } else { Chance::UP };
        self.factors.iter().fold(start, |all, &factor| all.series(values[factor]))
    }

    /// The whole chance and its slope in each link, from those of each block, by the chain rule.
    pub fn slopes(
        &self,
        values: &[Chance],
        blocks: &[(Chance, Vec<Scaled<f64>>)],
    ) -> (Chance, Vec<Scaled<f64>>) {
        let factors = self.factors.iter().map(|&factor| values[factor]);
        let parts: Vec<_> = factors.chain(blocks.iter().map(|block| block.0)).collect();
        // For each part, the chance that all the others work.
        let mut others = Vec::new();
        let mut all = if self.hopeless { Chance::DOWN } else { Chance::UP };
        for &part in &parts {
            others.push(all.up);
            all = all.series(part);
        }
        let mut later = Scaled::ONE;
        for (other, part) in others.iter_mut().zip(&parts).rev() {
            (*other, later) = (*other * later, later * part.up);
        }

        let mut slopes = vec![Scaled::ZERO; values.len()];
        self.factors.iter().zip(&others).for_each(|(&factor, &other)| slopes[factor] = other);
        for ((block, found), &other) in
            self.blocks.iter().zip(blocks).zip(&others[self.factors.len()..])
        {
            block
                .values
                .iter()
                .zip(&found.1)
                .for_each(|(&value, &slope)| slopes[value] = slope * other);
        }
        for (index, formula) in self.formulas.iter().enumerate().rev() {
            let (Formula::Series(a, b) | Formula::Parallel(a, b) | Formula::BothGivenEither(a, b)) =
                *formula;
            for (own, other) in [(a, values[b]), (b, values[a])] {
                let partial = match formula {
                    Formula::Series(..) => other.up,
                    Formula::Parallel(..) => other.down,
                    Formula::BothGivenEither(..) if other.up.is_zero() => Scaled::ZERO,
                    Formula::BothGivenEither(..) => {
                        let share = other.up / values[own].parallel(other).up;
                        share * share
                    }
                };
                slopes[own] = slopes[own] + slopes[self.links + index] * partial;
            }
        }
        slopes.truncate(self.links);
        (all, slopes)
    }
}
