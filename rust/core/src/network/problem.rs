use std::collections::HashMap;

use super::{Graph, Link, LinkId, NodeId, UnionFind};
use crate::{Error, Result};

/// Every target must be reached from the source.
#[derive(Clone, Debug)]
pub struct Demand {
    pub source: NodeId,
    pub targets: Vec<NodeId>,
}

/// What it means for the network to work.
#[derive(Clone, Debug)]
pub enum Question {
    /// These nodes are connected to each other. No link is one-way.
    Connected(Vec<NodeId>),
    /// Every demand is met, along the links' directions.
    Reached(Vec<Demand>),
}

impl Question {
    /// The nodes that the question names, sorted.
    pub fn terminals(&self) -> Vec<NodeId> {
        let mut terminals = Vec::new();
        for demand in self.demands() {
            terminals.push(demand.source);
            terminals.extend(demand.targets);
        }
        terminals.sort_unstable();
        terminals.dedup();
        terminals
    }

    /// The same question as demands: connected terminals are all reached from the first.
    pub fn demands(&self) -> Vec<Demand> {
        match self {
            Self::Reached(demands) => demands.clone(),
            Self::Connected(terminals) => Vec::from_iter(
                terminals
                    .split_first()
                    .map(|(&source, rest)| Demand { source, targets: rest.to_vec() }),
            ),
        }
    }

    /// The question with its nodes renamed. Nodes that get the same name count once.
    pub fn renamed(&self, mut name: impl FnMut(NodeId) -> NodeId) -> Self {
        let mut rename_all = |nodes: &[NodeId]| {
            let mut nodes: Vec<_> = nodes.iter().map(|&node| name(node)).collect();
            nodes.sort_unstable();
            nodes.dedup();
            nodes
        };
        match self {
            Self::Connected(terminals) => Self::Connected(rename_all(terminals)),
            Self::Reached(demands) => Self::Reached(
                demands
                    .iter()
                    .filter_map(|demand| {
                        let source = rename_all(&[demand.source])[0];
                        let mut targets = rename_all(&demand.targets);
                        targets.retain(|&target| target != source);
                        (!targets.is_empty()).then_some(Demand { source, targets })
                    })
                    .collect(),
            ),
        }
    }
}

/// A graph and the question asked of it. The links' probabilities are given beside it.
#[derive(Clone, Debug)]
pub struct Problem {
    pub graph: Graph,
    pub question: Question,
}

impl Problem {
    pub fn new(graph: Graph, question: Question) -> Result<Self> {
        let ends = graph.links.iter().flat_map(|link| link.ends);
        if let Some(node) = ends.chain(question.terminals()).find(|v| v.index() >= graph.nodes) {
            return Err(Error::Input(format!("there is no node {}", node.0)));
        }
        let question = match question {
            Question::Connected(_) if graph.links.iter().any(|link| link.oneway) => {
                return Err(Error::Input("one-way links need a source and targets".into()));
            }
            question => question.renamed(|node| node),
        };
        Ok(Self { graph, question })
    }

    /// Whether every node must be connected to every other.
    pub fn is_all_nodes(&self) -> bool {
        matches!(&self.question, Question::Connected(all) if all.len() == self.graph.nodes)
    }

    /// The terminals, if the question is whether they are connected.
    pub fn connected_terminals(&self) -> Option<&[NodeId]> {
        match &self.question {
            Question::Connected(terminals) => Some(terminals),
            Question::Reached(_) => None,
        }
    }

    /// The source and the target, if the question is about one route.
    pub fn pair(&self) -> Option<[NodeId; 2]> {
        match &self.question.demands()[..] {
            [Demand { source, targets }] if targets.len() == 1 => Some([*source, targets[0]]),
            _ => None,
        }
    }

    /// Whether the question is met when just the links that `up` accepts work.
    pub fn works(&self, up: impl Fn(LinkId) -> bool) -> bool {
        let adjacency = self.graph.adjacency();
        self.question.demands().iter().all(|demand| {
            let passable = |node, id| up(id) && self.graph.link(id).leaves(node);
            let mut reached = adjacency.breadth_first(demand.source, passable);
            reached.sort_unstable();
            demand.targets.iter().all(|target| reached.binary_search(target).is_ok())
        })
    }

    /// The links that it can't work without, even if all others that are `usable` work.
    pub fn vital_links(&self, usable: impl Fn(LinkId) -> bool) -> Vec<LinkId> {
        let (rest, kept) = self.given(|link| (!usable(link)).then_some(false));
        let parts =
            super::blocks::split(&rest.graph, &rest.question.terminals()).unwrap_or_default();
        let vital = |links: &[LinkId], link: LinkId| match rest.question {
            Question::Connected(_) => links.len() == 1,
            Question::Reached(_) => !rest.works(|other| other != link),
        };
        let each = parts
            .iter()
            .flat_map(|part| part.links.iter().filter(|&&link| vital(&part.links, link)));
        each.map(|link| kept[link.index()]).collect()
    }

    /// For each node, whether the question names it.
    pub fn terminal_flags(&self) -> Vec<bool> {
        let mut flags = vec![false; self.graph.nodes];
        for terminal in self.question.terminals() {
            flags[terminal.index()] = true;
        }
        flags
    }

    /// The problem on `links` and the question's nodes alone, with its nodes numbered afresh.
    pub fn compact(links: impl IntoIterator<Item = Link>, question: &Question) -> Self {
        let mut names = HashMap::new();
        let mut name = |node: NodeId| {
            let next = NodeId::new(names.len());
            *names.entry(node).or_insert(next)
        };
        let links = links.into_iter().map(|link| Link { ends: link.ends.map(&mut name), ..link });
        let links = links.collect();
        let question = question.renamed(name);
        Self { graph: Graph { nodes: names.len(), links }, question }
    }

    /// Deletes the links that are known to fail and contracts those known to work.
    ///
    /// Also returns, for each link that is left, its id in this problem.
    pub fn given(&self, known: impl Fn(LinkId) -> Option<bool>) -> (Self, Vec<LinkId>) {
        let graph = &self.graph;
        let mut merged = UnionFind::new(graph.nodes);
        for id in graph.link_ids().filter(|&id| known(id) == Some(true) && !graph.link(id).oneway) {
            merged.join(graph.link(id).indices());
        }
        let mut name = |node: NodeId| NodeId::new(merged.find(node.index()));
        let question = self.question.renamed(&mut name);
        let (kept, links): (Vec<_>, Vec<_>) = graph
            .link_ids()
            .filter(|&id| known(id) != Some(false))
            .map(|id| (id, Link { ends: graph.link(id).ends.map(&mut name), ..graph.link(id) }))
            .filter(|(_, link)| !link.is_loop())
            .unzip();
        (Self::compact(links, &question), kept)
    }
}
