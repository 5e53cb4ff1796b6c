//! Merges links in series and in parallel.

use std::collections::BTreeMap;

use super::reduction::{Formula, Value};
use super::{Block, Link, NodeId, Problem, Question, Reduction};

/// Two-way links, at most one between any two nodes.
struct SimpleGraph(Vec<BTreeMap<usize, Value>>);

impl SimpleGraph {
    fn add(&mut self, [a, b]: [usize; 2], value: Value, reduction: &mut Reduction) {
        let value = match self.0[a].get(&b) {
            Some(&other) => reduction.record(Formula::Parallel(other, value)),
            None => value,
        };
        self.0[a].insert(b, value);
        self.0[b].insert(a, value);
    }

    fn two_links(&self, node: usize) -> Option<[(usize, Value); 2]> {
        let mut links = self.0[node].iter().map(|(&end, &value)| (end, value));
        if links.len() == 2 { Some([links.next()?, links.next()?]) } else { None }
    }

    fn remove(&mut self, node: usize) {
        for neighbour in std::mem::take(&mut self.0[node]).into_keys() {
            self.0[neighbour].remove(&node);
        }
    }
}

/// Merges what it can of `block`, and records the formulas in `reduction`.
pub fn merge_links(block: Block, reduction: &mut Reduction) -> Block {
    let Problem { graph, question } = &block.problem;
    let mut terminal = block.problem.terminal_flags();
    let mut pinned = match question {
        Question::Connected(_) => vec![false; graph.nodes],
        Question::Reached(_) => terminal.clone(),
    };
    let mut simple = SimpleGraph(vec![BTreeMap::new(); graph.nodes]);
    let mut links = Vec::new();
    for (&link, &value) in graph.links.iter().zip(&block.values) {
        if link.oneway {
            link.indices().into_iter().for_each(|end| pinned[end] = true);
            links.push((link, value));
        } else {
            simple.add(link.indices(), value, reduction);
        }
    }

    let mut waiting: Vec<_> = (0..graph.nodes).collect();
    while let Some(node) = waiting.pop() {
        let Some([(a, first), (b, second)]) = simple.two_links(node) else { continue };
        if pinned[node] || (terminal[node] && !(terminal[a] && terminal[b])) {
            continue;
        }
        let formula = if std::mem::take(&mut terminal[node]) {
            // Between two terminals, it needs just one of its links; with both it joins them.
            reduction.record_factor(Formula::Parallel(first, second));
            Formula::BothGivenEither(first, second)
        } else {
            Formula::Series(first, second)
        };
        simple.remove(node);
        simple.add([a, b], reduction.record(formula), reduction);
        waiting.extend([a, b]);
    }

    for (a, neighbours) in simple.0.iter().enumerate() {
        links.extend(neighbours.range(a..).map(|(&b, &value)| (Link::between(a, b), value)));
    }
    let question = match question {
        Question::Connected(terminals) => {
            let left = |node: &&NodeId| terminal[node.index()];
            Question::Connected(terminals.iter().filter(left).copied().collect())
        }
        Question::Reached(_) => question.clone(),
    };
    let (links, values): (Vec<_>, _) = links.into_iter().unzip();
    Block { problem: Problem::compact(links, &question), values }
}
