//! A question about a graph whose links fail, and the scenarios in which they do.

use std::collections::HashMap;
use std::sync::Arc;

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use relnet_core::network::{self, CommonCauses, LinkId, NodeId, Question, Scenario};
use relnet_core::number::Chance;
use relnet_core::sampling::{self, Pool, PooledLoss};
use relnet_core::{Error, reduce};

use crate::control::{Control, input_error, to_python};
use crate::graph::{Graph, nodes};
use crate::objectives::field::Dependence;
use crate::record::{Array, Links, records};

records! {
    /// What scenarios lose that were sampled side by side.
    struct Pooled from sampling::Pooled {
        losses: Array<f64>,
        errors: Array<f64>,
        nodes: Array<f64>,
        squares: Array<f64>,
    }
}

/// Exclusive events. Their changes name the network's elements, and not yet a problem's links.
#[pyclass(frozen, module = "relnet._core")]
pub struct Scenarios(pub Vec<Scenario>);

#[pymethods]
impl Scenarios {
    /// There may be a hundred million rows, so they are read in place and without the GIL.
    #[new]
    fn new(
        py: Python<'_>,
        weights: Vec<f64>,
        scenario: PyReadonlyArray1<isize>,
        element: PyReadonlyArray1<isize>,
        p: PyReadonlyArray1<f64>,
        q: PyReadonlyArray1<f64>,
    ) -> PyResult<Self> {
        let (scenario, element) = (scenario.as_array(), element.as_array());
        let (p, q) = (p.as_array(), q.as_array());
        py.detach(|| {
            check_chances(p.iter(), q.iter(), element.len())?;
            let unchanged = |probability| Scenario { probability, changes: Vec::new() };
            let mut all: Vec<_> = weights.into_iter().map(unchanged).collect();
            for (((&index, &element), &p), &q) in scenario.iter().zip(element).zip(p).zip(q) {
                let own = all.get_mut(index as usize);
                let own = own.ok_or_else(|| input_error("every scenario needs a weight"))?;
                own.changes.push((LinkId(element as u32), Chance::new(p, q)));
            }
            Ok(Self(all))
        })
    }
}

/// The links of a problem that have each element's chance.
pub struct ElementLinks(HashMap<isize, Vec<LinkId>>);

impl ElementLinks {
    /// `elements` has the element of each link.
    pub fn new(elements: Array<isize>) -> Self {
        let mut links: HashMap<_, Vec<_>> = HashMap::new();
        for (link, element) in elements.0.into_iter().enumerate() {
            links.entry(element).or_default().push(LinkId(link as u32));
        }
        Self(links)
    }

    /// Changes to elements, as changes to links.
    pub fn translate(&self, changes: impl Iterator<Item = (u32, Chance)>) -> Vec<(LinkId, Chance)> {
        let links = |element: u32| self.0.get(&(element as isize)).into_iter().flatten();
        changes.flat_map(|(element, new)| links(element).map(move |&link| (link, new))).collect()
    }
}

/// Read from an object's attributes.
#[derive(FromPyObject)]
struct Demand {
    source: u32,
    targets: Vec<u32>,
    backward: bool,
}

/// A graph, its links' probabilities and the question asked.
#[pyclass(frozen, module = "relnet._core")]
pub struct Problem {
    pub inner: Arc<network::Problem>,
    pub chances: Vec<Chance>,
    /// At least one.
    pub scenarios: Vec<Scenario>,
    /// It has a field only if that ties some links together.
    pub dependence: sampling::Dependence,
    /// For each link, whether it works, where no scenario leaves a doubt.
    known: Vec<Option<bool>>,
}

#[pymethods]
impl Problem {
    #[new]
    fn new(
        graph: &Graph,
        p: Array<f64>,
        q: Array<f64>,
        demands: Vec<Demand>,
        needs: Vec<[u32; 2]>,
    ) -> PyResult<Self> {
        let graph = graph.0.clone();
        let chances = chances(p, q, graph.links.len())?;
        let demand = |Demand { source, targets, backward }| network::Demand {
            source: NodeId(source),
            targets: nodes(targets),
            backward,
        };
        let plain = demands.len() <= 1 && graph.links.iter().all(|link| !link.oneway);
        let question = Question::Reached(demands.into_iter().map(demand).collect());
        let question = if plain { Question::Connected(question.terminals()) } else { question };
        let causes = CommonCauses::new(needs.into_iter().map(|pair| pair.map(LinkId)));
        let inner = network::Problem::new(graph, question).and_then(|p| p.with_causes(causes));
        Ok(Self::of(inner.map_err(to_python)?.into(), chances, vec![Scenario::ONLY]))
    }

    fn under(&self, py: Python<'_>, scenarios: &Scenarios, elements: Array<isize>) -> Self {
        let links = ElementLinks::new(elements);
        let translated = |given: &Scenario| Scenario {
            probability: given.probability,
            changes: links.translate(given.changes.iter().map(|&(element, new)| (element.0, new))),
        };
        let scenarios = py.detach(|| scenarios.0.iter().map(translated).collect());
        Self::of(self.inner.clone(), self.chances.clone(), scenarios)
    }

    fn in_field(&self, dependence: &Dependence, elements: Array<isize>) -> Self {
        let sources = Vec::from_iter(elements.0.into_iter().map(|at| usize::try_from(at).ok()));
        let same = Self::of(self.inner.clone(), self.chances.clone(), self.scenarios.clone());
        same.tied_by(dependence.0.select(&sources))
    }

    fn given(&self, scenario: usize) -> Self {
        Self::of(self.inner.clone(), self.chances_in(scenario), vec![Scenario::ONLY])
            .tied_by(self.dependence.given(scenario))
    }

    #[getter]
    fn correlated(&self) -> bool {
        self.dependence.has_field()
    }

    #[getter]
    fn joined(&self) -> bool {
        self.inner.works(|_| true)
    }

    #[getter]
    fn certain(&self) -> Option<bool> {
        let at_best = self.inner.works(|link| self.known(link) != Some(false));
        let at_worst = self.inner.works(|link| self.known(link) == Some(true));
        (at_best == at_worst).then_some(at_best)
    }

    fn vital_links(&self, py: Python<'_>, control: &Control) -> PyResult<Links> {
        let usable = |link| self.known(link) != Some(false);
        control.run(py, |control| reduce::vital_links(&self.inner, usable, control)).map(Into::into)
    }

    fn pooled(
        &self,
        py: Python<'_>,
        patterns: Vec<(usize, usize)>,
        people: Option<(u32, Vec<f64>)>,
        seed: u64,
        control: &Control,
    ) -> PyResult<Pooled> {
        self.require_independent()?;
        let some = Vec::from_iter(patterns.iter().map(|&(at, count)| (&self.scenarios[at], count)));
        let loss = people
            .map_or(PooledLoss::Failure, |(source, all)| PooledLoss::People(NodeId(source), all));
        let sample = |control: &_| {
            Pool::new(&self.chances, &some)?.sample(&self.inner, &loss, seed, control)
        };
        control.run(py, sample).map(Into::into)
    }

    fn detours(&self, lengths: Array<f64>) -> PyResult<Array<f64>> {
        let pair = self.inner.pair().ok_or(Error::NotApplicable("exactly two terminals"));
        let pair = pair.map_err(to_python)?;
        Ok(network::through_each_link(&self.inner.graph, pair, &lengths.0).into())
    }
}

impl Problem {
    fn of(inner: Arc<network::Problem>, chances: Vec<Chance>, scenarios: Vec<Scenario>) -> Self {
        let mut known: Vec<_> = chances.iter().map(|chance| chance.certain()).collect();
        for (link, chance) in scenarios.iter().flat_map(|scenario| &scenario.changes) {
            known[link.index()].take_if(|works| chance.certain() != Some(*works));
        }
        Self { inner, chances, scenarios, dependence: Default::default(), known }
    }

    fn tied_by(self, dependence: sampling::Dependence) -> Self {
        if dependence.ties(&self.chances, &self.scenarios) {
            Self { dependence, ..self }
        } else {
            self
        }
    }

    /// For a kernel that would take each link's chance on its own.
    pub fn require_independent(&self) -> PyResult<()> {
        if self.correlated() { Err(Self::not_independent()) } else { Ok(()) }
    }

    pub fn not_independent() -> PyErr {
        to_python(Error::NotApplicable(
            "independent links, and the hazard makes them fail together",
        ))
    }

    pub fn known(&self, link: LinkId) -> Option<bool> {
        self.known[link.index()]
    }

    /// The same, if no plan can change the link.
    pub fn known_if_fixed(&self, link: LinkId, fixed: &[bool]) -> Option<bool> {
        self.known(link).filter(|_| fixed.get(link.index()) == Some(&true))
    }

    pub fn chances_in(&self, scenario: usize) -> Vec<Chance> {
        self.scenarios[scenario].chances(&self.chances)
    }
}

/// `count` chances, from the probabilities of working and of failing.
pub fn chances(Array(p): Array<f64>, Array(q): Array<f64>, count: usize) -> PyResult<Vec<Chance>> {
    check_chances(p.iter(), q.iter(), count)?;
    Ok(p.into_iter().zip(q).map(|(p, q)| Chance::new(p, q)).collect())
}

fn check_chances<'a, I: ExactSizeIterator<Item = &'a f64>>(
    p: I,
    q: I,
    count: usize,
) -> PyResult<()> {
    if [p.len(), q.len()] != [count; 2] || p.chain(q).any(|x| !(0.0..=1.0).contains(x)) {
        return Err(input_error("every link needs a probability"));
    }
    Ok(())
}
