//! Every node's chance of being cut off from one source, from one pass back over a diagram.
//!
//! The pass carries, for each slot of each state, the chance that its node never reaches the
//! source. A node that leaves the frontier takes the value of its representative, the member that
//! names its component.

use super::{Diagram, FAILS, VERDICTS};
use crate::network::{LinkId, NodeId, Problem, Question};
use crate::number::{Chance, LossGradient, Weight};
use crate::reduce::ConditionalIsolation;
use crate::sweep::order::{Schedule, link_order};
use crate::sweep::state::{
    Narrow, PartitionSpec, PartitionStep, Representative, StepWithCauses, WithCauses, WithFailed,
};
use crate::{Control, Error, Result};

const WIDEST: usize = 32;

pub struct IsolationDiagram {
    diagram: Diagram,
    schedule: Schedule,
    /// For each step at which a node leaves and each state, the ends' representatives with the link
    /// down and up.
    representatives: Vec<Vec<[[Representative; 2]; 2]>>,
    /// The graph's links and nodes for those of the source's component.
    links: Vec<LinkId>,
    nodes: Vec<NodeId>,
}

/// The part of a network that the source can reach, in the order of its sweep.
pub(super) struct Component {
    pub problem: Problem,
    pub schedule: Schedule,
    /// The network's links and nodes for its own.
    pub links: Vec<LinkId>,
    nodes: Vec<NodeId>,
}

impl Component {
    pub fn new(problem: &Problem, source: NodeId, effort: f64, control: &Control) -> Result<Self> {
        let graph = &problem.graph;
        let outward = graph.links_outward(source).into_iter().map(|id| problem.named(id));
        let (component, links) =
            Problem::assemble(outward.collect(), &Question::Connected(vec![source]));
        let mut nodes = vec![source; component.graph.nodes];
        for (&id, link) in
            links.iter().zip(&component.graph.links).filter(|(_, link)| !link.is_loop())
        {
            link.ends
                .iter()
                .zip(graph.link(id).ends)
                .for_each(|(end, node)| nodes[end.index()] = node);
        }
        let schedule = Schedule::new(&component, &link_order(&component, effort, control)?);
        Ok(Self { problem: component, schedule, links, nodes })
    }
}

/// The rows of one layer. A row has a value for each slot, and one more.
struct Rows {
    values: Vec<f64>,
    width: usize,
}

impl Rows {
    fn new(width: usize) -> Self {
        Self { values: Vec::new(), width: width + 1 }
    }

    #[inline(always)]
    fn row(&self, index: u32) -> &[f64] {
        &self.values[index as usize * self.width..][..self.width]
    }
}

/// What a pass back is asked for.
enum Wanted<'a> {
    Total,
    /// Each link's conditional isolation, from the layers' weights and the weight that has failed
    /// before each.
    ConditionalIsolation(&'a [(Vec<f64>, f64)], &'a mut [ConditionalIsolation]),
    /// Each link's derivative, from the layers' rows of people.
    Gradient(&'a [Rows], &'a mut [f64]),
}

impl IsolationDiagram {
    /// It makes sure that there is memory for [`Self::gradient`].
    pub fn new(problem: &Problem, source: NodeId, effort: f64, control: &Control) -> Result<Self> {
        Self::of(Component::new(problem, source, effort, control)?, true, control)
    }

    pub(super) fn of(component: Component, for_gradient: bool, control: &Control) -> Result<Self> {
        let Component { problem: component, schedule, links, nodes } = component;
        if schedule.width > WIDEST || schedule.bits > 64 {
            return Err(Error::Memory);
        }
        let bytes = 12 + 8 * if for_gradient { schedule.width + 1 } else { 1 };
        let mut representatives = Vec::new();
        macro_rules! record {
            ($spec:expr, $representatives_of:expr) => {{
                let mut moves = schedule.moves.iter();
                Diagram::record(&$spec, &schedule, bytes, control, |step, layer| {
                    let leaves = moves.next().is_some_and(|one| one.ends.iter().any(|e| e.leaves));
                    let states = if leaves { layer } else { &[] };
                    let both = states
                        .iter()
                        .map(|one| [false, true].map(|up| $representatives_of(step, &one.0, up)));
                    representatives.push(both.collect());
                })?
            }};
        }
        let narrow = || PartitionSpec::<Narrow<1>>::endless(&component, &schedule);
        let wide = || PartitionSpec::<Narrow<2>>::endless(&component, &schedule);
        let diagram = match (schedule.width, schedule.bits) {
            (0..=16, 0) => record!(narrow(), PartitionStep::representatives),
            (_, 0) => record!(wide(), PartitionStep::representatives),
            _ => record!(WithCauses::new(wide(), &schedule), representatives_with_causes),
        };
        Ok(Self { diagram, schedule, representatives, links, nodes })
    }

    pub fn states(&self) -> usize {
        self.diagram.states()
    }

    /// The expected number of `people` who are cut off.
    pub fn total(&self, chances: &[Chance], people: &[f64], control: &Control) -> Result<f64> {
        self.backward(chances, people, Wanted::Total, control)
    }

    /// What becomes of the ends of each link, in a graph with so many `nodes`.
    pub fn conditional(
        &self,
        chances: &[Chance],
        nodes: usize,
        control: &Control,
    ) -> Result<Vec<ConditionalIsolation>> {
        let own: Vec<_> = self.links.iter().map(|link| chances[link.index()]).collect();
        let mut layers: Vec<(Vec<f64>, f64)> = Vec::new();
        self.diagram.forward(&own, control, |open, exponent| {
            let unit = 1.0.shift(exponent);
            layers.push((open.iter().map(|weight| weight * unit).collect(), 0.0));
        })?;
        let mut failed = 0.0;
        for (level, (weights, before)) in self.diagram.levels.iter().zip(&mut layers) {
            *before = failed;
            let sides = [own[level.link.index()].q(), own[level.link.index()].p()];
            for (children, weight) in level.children.iter().zip(weights.iter()) {
                (0..2)
                    .filter(|&i| children[i] as usize == FAILS)
                    .for_each(|i| failed += weight * sides[i]);
            }
        }
        let mut conditional = vec![[[1.0; 2]; 2]; chances.len()];
        self.backward(
            chances,
            &vec![0.0; nodes],
            Wanted::ConditionalIsolation(&layers, &mut conditional),
            control,
        )?;
        Ok(conditional)
    }

    /// The expected number cut off, and for each link how many more with it gone than perfect.
    pub fn gradient(
        &self,
        chances: &[Chance],
        people: &[f64],
        control: &Control,
    ) -> Result<LossGradient> {
        let width = self.schedule.width;
        control.reserve(self.diagram.states() * 8 * (width + 1))?;
        // Forward, a row holds the people who share each slot's outcome, times the state's weight;
        // and then that weight.
        let mut layers = vec![Rows::new(width)];
        layers[0].values.resize((VERDICTS + 1) * (width + 1), 0.0);
        layers[0].values[(VERDICTS + 1) * (width + 1) - 1] = 1.0;
        for (index, level) in self.diagram.levels.iter().enumerate() {
            control.check_stop()?;
            let ends = self.schedule.moves[index].ends;
            let mut next = Rows { values: vec![0.0; level.next * (width + 1)], ..Rows::new(width) };
            let rows = layers[index].values.chunks_exact_mut(width + 1).skip(VERDICTS);
            for (state, (row, children)) in rows.zip(&level.children).enumerate() {
                for end in ends.iter().filter(|end| end.enters) {
                    row[end.slot] = row[width] * people[self.nodes[end.node.index()].index()];
                }
                for (side, factor) in self.factors(index, chances).into_iter().enumerate() {
                    let child = &mut next.values[children[side] as usize * (width + 1)..][..=width];
                    child.iter_mut().zip(row.iter()).for_each(|(sum, own)| *sum += factor * own);
                    for (i, end) in ends.iter().enumerate().filter(|(_, end)| end.leaves) {
                        child[end.slot] = 0.0;
                        if let Some(representative) =
                            self.representatives[index][state][side][i].slot()
                        {
                            child[representative] += factor * row[end.slot];
                        }
                    }
                }
            }
            layers.push(next);
        }
        let mut gradient = vec![0.0; chances.len()];
        let loss =
            self.backward(chances, people, Wanted::Gradient(&layers, &mut gradient), control)?;
        Ok(LossGradient { loss, gradient })
    }

    fn factors(&self, step: usize, chances: &[Chance]) -> [f64; 2] {
        let chance = chances[self.links[self.schedule.moves[step].link.index()].index()];
        [chance.q(), chance.p()]
    }

    /// Backward, a row holds each slot's chance of ending cut off; and then the expected number
    /// cut off among those who have yet to enter.
    fn backward(
        &self,
        chances: &[Chance],
        people: &[f64],
        mut wanted: Wanted,
        control: &Control,
    ) -> Result<f64> {
        let width = self.schedule.width;
        let (mut later, mut now) = (Rows::new(width), Rows::new(width));
        // Once the source's component has left, all who remain are cut off.
        let mut lost = vec![1.0; width + 1];
        lost[width] = 0.0;
        later.values =
            lost.repeat(self.diagram.levels.last().map_or(VERDICTS + 1, |level| level.next));
        for (index, level) in self.diagram.levels.iter().enumerate().rev() {
            control.check_stop()?;
            let ends = self.schedule.moves[index].ends;
            let nodes = ends.map(|end| self.nodes[end.node.index()].index());
            let entering = [0, 1].map(|i| if ends[i].enters { people[nodes[i]] } else { 0.0 });
            let [q, p] = self.factors(index, chances);
            lost[width] += entering[0] + entering[1];
            now.values.resize((VERDICTS + level.children.len()) * (width + 1), 0.0);
            now.values[..=width].copy_from_slice(&lost);
            let (mut derivative, mut open) = (0.0, [[0.0; 2]; 2]);
            let rows = now.values.chunks_exact_mut(width + 1).skip(VERDICTS);
            for (state, (row, &[down, up])) in rows.zip(&level.children).enumerate() {
                let (down, up) = (later.row(down), later.row(up));
                row.iter_mut()
                    .zip(down.iter().zip(up))
                    .for_each(|(own, (a, b))| *own = q * a + p * b);
                let isolation_if = |side: usize, i: usize| match ends[i].leaves {
                    true => self.representatives[index][state][side][i].isolation([down, up][side]),
                    false => [down, up][side][ends[i].slot],
                };
                let conditional = [
                    [isolation_if(0, 0), isolation_if(1, 0)],
                    [isolation_if(0, 1), isolation_if(1, 1)],
                ];
                for (i, [without, with]) in conditional.into_iter().enumerate() {
                    row[ends[i].slot] = q * without + p * with;
                    row[width] += entering[i] * row[ends[i].slot];
                }
                if let Wanted::ConditionalIsolation(layers, _) = &wanted {
                    let sums = open.as_flattened_mut().iter_mut().zip(conditional.as_flattened());
                    sums.for_each(|(sum, isolation_if)| {
                        *sum += layers[index].0[state] * isolation_if
                    });
                }
                if let Wanted::Gradient(layers, _) = &wanted {
                    let held = layers[index].row((VERDICTS + state) as u32);
                    let others =
                        (0..=width).filter(|&slot| ends.iter().all(|end| end.slot != slot));
                    derivative +=
                        others.map(|slot| held[slot] * (down[slot] - up[slot])).sum::<f64>();
                    derivative += (0..2)
                        .map(|i| held[ends[i].slot] * (conditional[i][0] - conditional[i][1]))
                        .sum::<f64>();
                }
            }
            match &mut wanted {
                Wanted::Total => {}
                Wanted::Gradient(_, gradient) => {
                    gradient[self.links[level.link.index()].index()] = derivative.max(0.0)
                }
                Wanted::ConditionalIsolation(layers, conditional) => {
                    conditional[self.links[level.link.index()].index()] =
                        open.map(|end| end.map(|side| layers[index].1 + side));
                }
            }
            std::mem::swap(&mut later, &mut now);
        }
        let mut apart = people.to_vec();
        self.nodes.iter().for_each(|node| apart[node.index()] = 0.0);
        Ok(later.row(VERDICTS as u32)[width] + apart.iter().sum::<f64>())
    }
}

/// For a step at which a node leaves, which is never a common cause's.
fn representatives_with_causes(
    step: &StepWithCauses<PartitionStep<Narrow<2>>, [u64; 1]>,
    state: &WithFailed<Narrow<2>, [u64; 1]>,
    up: bool,
) -> [Representative; 2] {
    step.link(state).map_or([Representative::CUT_OFF; 2], |(link, usable)| {
        link.representatives(&state.inner, up & usable)
    })
}
