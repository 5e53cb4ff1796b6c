use super::formula::{Formula, Formulas};
use super::series_parallel::merge_links;
use super::{Block, independent};
use crate::network::{LinkId, Problem, Question};
use crate::number::{Chance, ChanceGradient, Scaled, Weight};

/// A problem as a product of plain factors and independent blocks.
///
/// It records formulas, not numbers, so it holds for any probabilities of the uncertain links.
#[derive(Clone, Debug)]
pub struct Reduction {
    formulas: Formulas,
    /// The terminals lie in different components, whatever works.
    disconnected: bool,
    pub blocks: Vec<Block>,
}

impl Reduction {
    /// Reduces `problem`, given the links whose state is `known`.
    ///
    /// It deletes and contracts those links, drops loops and dead ends, splits the rest at its cut
    /// nodes, and merges links in series and in parallel. Time and memory are about linear in the
    /// links.
    pub fn new(problem: &Problem, known: impl Fn(LinkId) -> Option<bool>) -> Self {
        let links = problem.graph.links.len();
        let (problem, kept) = problem.given(known);
        let parts = independent::split(&problem);
        let mut reduction = Self {
            formulas: Formulas::new(links),
            disconnected: parts.is_none(),
            blocks: Vec::new(),
        };
        let (parts, vital) = parts.unwrap_or_default();
        let value = |id: &LinkId| kept[id.index()].index();
        reduction.formulas.factors.extend(vital.iter().map(value));
        for part in parts {
            let (problem, ids) = Problem::assemble(part.links, &part.question);
            let block = Block { problem, values: ids.iter().map(value).collect() };
            let block = merge_links(block, &mut reduction.formulas);
            match (&block.problem.question, &block.values[..]) {
                (Question::Connected(_), &[only]) => reduction.formulas.factors.push(only),
                _ => reduction.blocks.push(block),
            }
        }
        reduction
    }

    /// The links of the problem that was reduced.
    pub fn links(&self) -> usize {
        self.formulas.links
    }

    /// The links' `chances`, followed by those of the links made by merging them.
    pub fn values<W: Weight>(&self, chances: &[Chance<W>]) -> Vec<Chance<W>> {
        let mut values = chances.to_vec();
        for formula in &self.formulas.list {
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
        let start = if self.disconnected { Chance::DOWN } else { Chance::UP };
        self.formulas.factors.iter().fold(start, |all, &factor| all.series(values[factor]))
    }

    /// The whole chance and its derivative in each link, from those of each block, by the chain
    /// rule.
    pub fn gradient(&self, values: &[Chance], blocks: &[ChanceGradient]) -> ChanceGradient {
        self.chain_rule(values, blocks, Scaled::ONE)
    }

    /// The part of [`Self::gradient`] that comes from the blocks' own.
    pub fn through_blocks(&self, values: &[Chance], blocks: &[ChanceGradient]) -> Vec<Scaled<f64>> {
        self.chain_rule(values, blocks, Scaled::ZERO).gradient
    }

    fn chain_rule(
        &self,
        values: &[Chance],
        blocks: &[ChanceGradient],
        of_factors: Scaled<f64>,
    ) -> ChanceGradient {
        let factors = self.formulas.factors.iter().map(|&factor| values[factor]);
        let parts: Vec<_> = factors.chain(blocks.iter().map(|block| block.chance)).collect();
        // For each part, the chance that all the others work.
        let mut others = Vec::new();
        let mut all = if self.disconnected { Chance::DOWN } else { Chance::UP };
        for &part in &parts {
            others.push(all.up);
            all = all.series(part);
        }
        let mut later = Scaled::ONE;
        for (other, part) in others.iter_mut().zip(&parts).rev() {
            (*other, later) = (*other * later, later * part.up);
        }

        let mut gradient = vec![Scaled::ZERO; values.len()];
        self.formulas
            .factors
            .iter()
            .zip(&others)
            .for_each(|(&factor, &other)| gradient[factor] = other * of_factors);
        for ((block, found), &other) in
            self.blocks.iter().zip(blocks).zip(&others[self.formulas.factors.len()..])
        {
            block
                .values
                .iter()
                .zip(&found.gradient)
                .for_each(|(&value, &derivative)| gradient[value] = derivative * other);
        }
        for (index, formula) in self.formulas.list.iter().enumerate().rev() {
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
                gradient[own] = gradient[own] + gradient[self.formulas.links + index] * partial;
            }
        }
        gradient.truncate(self.formulas.links);
        ChanceGradient { chance: all, gradient }
    }
}
