//! The recorded sweep that gives every node's isolation and no gradient, in stages where that pays.

use super::isolation::{Component, IsolationDiagram};
use crate::network::{LinkId, NodeId, Problem};
use crate::number::Chance;
use crate::reduce::ConditionalIsolation;
use crate::sweep::staged::{IsolationRecording, Plan, if_it_fits};
use crate::{Control, Result};

pub enum NodeDiagram {
    Plain(IsolationDiagram),
    /// With the network's link for each of its own.
    Staged(IsolationRecording, Vec<LinkId>),
}

impl NodeDiagram {
    pub fn new(problem: &Problem, source: NodeId, effort: f64, control: &Control) -> Result<Self> {
        let component = Component::new(problem, source, effort, control)?;
        let plan = Plan::new(&component.problem, &component.schedule);
        let recording = plan
            .map(|plan| if_it_fits(IsolationRecording::new(&component.problem, &plan, control)));
        match recording.transpose()?.flatten().filter(IsolationRecording::pays) {
            Some(recording) => Ok(Self::Staged(recording, component.links)),
            None => IsolationDiagram::of(component, false, control).map(Self::Plain),
        }
    }

    pub fn states(&self) -> usize {
        match self {
            Self::Plain(diagram) => diagram.states(),
            Self::Staged(recording, _) => recording.states(),
        }
    }

    /// As [`IsolationDiagram::conditional`].
    pub fn conditional(
        &self,
        chances: &[Chance],
        nodes: usize,
        control: &Control,
    ) -> Result<Vec<ConditionalIsolation>> {
        let (recording, links) = match self {
            Self::Plain(diagram) => return diagram.conditional(chances, nodes, control),
            Self::Staged(recording, links) => (recording, links),
        };
        let own: Vec<_> = links.iter().map(|link| chances[link.index()]).collect();
        let mut all = vec![[[1.0; 2]; 2]; chances.len()];
        for (link, found) in links.iter().zip(recording.conditional(&own, control)?) {
            all[link.index()] = found;
        }
        Ok(all)
    }
}
