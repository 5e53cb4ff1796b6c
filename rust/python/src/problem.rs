use numpy::{PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use relnet_core::Error;
use relnet_core::network::{self, Demand, Graph, Link, LinkId, NodeId, Question};
use relnet_core::number::{Bounds, Chance, Scaled};

use crate::control::to_python;

/// A graph, its links' probabilities and the question asked.
#[pyclass(frozen, module = "relnet._core")]
pub struct Problem {
    pub inner: network::Problem,
    pub chances: Vec<Chance>,
}

#[pymethods]
impl Problem {
    /// `demands` pairs a source with its targets. Without one-way links, a single demand means
    /// that its nodes are connected.
    #[new]
    fn new(
        nodes: usize,
        ends: PyReadonlyArray2<u32>,
        oneway: PyReadonlyArray1<bool>,
        p: PyReadonlyArray1<f64>,
        q: PyReadonlyArray1<f64>,
        demands: Vec<(u32, Vec<u32>)>,
    ) -> PyResult<Self> {
        let graph = graph(nodes, &ends, &oneway)?;
        let (p, q) = (p.as_array(), q.as_array());
        let chances: Vec<_> = p.iter().zip(q).map(|(&p, &q)| Chance::new(p, q)).collect();
        if chances.len() != graph.links.len() || p.iter().chain(q).any(|x| !(0.0..=1.0).contains(x))
        {
            return Err(to_python(Error::Input("every link needs a probability".into())));
        }
        let demand = |(source, targets): (u32, Vec<u32>)| Demand {
            source: NodeId(source),
            targets: targets.into_iter().map(NodeId).collect(),
        };
        let plain = demands.len() <= 1 && graph.links.iter().all(|link| !link.oneway);
        let question = Question::Reached(demands.into_iter().map(demand).collect());
        let question = if plain { Question::Connected(question.terminals()) } else { question };
        Ok(Self { inner: network::Problem::new(graph, question).map_err(to_python)?, chances })
    }

    /// Whether it can work at all, whatever the probabilities.
    #[getter]
    fn joined(&self) -> bool {
        self.inner.works(|_| true)
    }

    /// Whether it works, where the probabilities leave no doubt.
    #[getter]
    fn certain(&self) -> Option<bool> {
        let at_best = self.inner.works(|link| self.known(link) != Some(false));
        let at_worst = self.inner.works(|link| self.known(link) == Some(true));
        (at_best == at_worst).then_some(at_best)
    }

    /// The links without which the reliability is 0.
    fn vital_links(&self) -> Vec<u32> {
        let links = self.inner.vital_links(|link| self.known(link) != Some(false));
        links.into_iter().map(|link| link.0).collect()
    }

    /// The length of the shortest route between the two terminals over each link.
    fn detours(&self, lengths: Vec<f64>) -> PyResult<Vec<f64>> {
        let pair = self.inner.pair().ok_or(Error::NotApplicable("exactly two terminals"));
        Ok(network::through_each_link(&self.inner.graph, pair.map_err(to_python)?, &lengths))
    }

    /// The links whose loss splits a piece of the graph.
    fn cut_links(&self) -> Vec<u32> {
        network::cut_links(&self.inner.graph).into_iter().map(|link| link.0).collect()
    }
}

impl Problem {
    /// Whether a link works, where its probability leaves no doubt.
    pub fn known(&self, link: LinkId) -> Option<bool> {
        self.chances[link.index()].certain()
    }
}

pub fn graph(
    nodes: usize,
    ends: &PyReadonlyArray2<u32>,
    oneway: &PyReadonlyArray1<bool>,
) -> PyResult<Graph> {
    let (ends, oneway) = (ends.as_array(), oneway.as_array());
    if ends.dim() != (oneway.len(), 2) || ends.iter().any(|&end| end as usize >= nodes) {
        return Err(to_python(Error::Input("every link needs two nodes".into())));
    }
    let links = ends.rows().into_iter().zip(oneway);
    let links = links.map(|(ends, &oneway)| Link { ends: [ends[0], ends[1]].map(NodeId), oneway });
    Ok(Graph { nodes, links: links.collect() })
}

/// A number as Python receives it: a mantissa and a power of two.
pub type Wide = (f64, i64);

pub fn wide(number: Scaled<f64>) -> Wide {
    (number.mantissa, number.exponent)
}

/// A reliability and an unreliability.
pub type Sides = (Wide, Wide);

pub fn sides(chance: Chance) -> Sides {
    (wide(chance.up), wide(chance.down))
}

/// The worst case and the best.
pub fn ends(bounds: Bounds) -> [Sides; 2] {
    [sides(bounds.worst), sides(bounds.best)]
}
