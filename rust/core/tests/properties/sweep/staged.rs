//! The sweep in stages beside the plain one, on networks that are wide enough for it.

use proptest::collection::vec;
use proptest::prelude::*;
use relnet_core::network::{Demand, Graph, Link, NodeId, Problem, Question};
use relnet_core::number::Chance;
use relnet_core::objective::{Isolation, Objective, Reliability};
use relnet_core::sweep::{Bounder, Prepared, exact};
use relnet_core::{Control, Error};

use crate::cases::{Case, close, contains, on_threads, seeded};

const SIDE: usize = 9;
const NODES: usize = SIDE * (SIDE + 2);

/// A grid with gaps and with bridges over it, and a few terminals or all. Some links are certain.
fn wide_case() -> impl Strategy<Value = Case> {
    let p = prop_oneof![1 => Just(0.0), 1 => Just(1.0), 60 => 0.3..0.999f64];
    let bridges = vec((0..NODES - 3 * SIDE, SIDE + 1..3 * SIDE), 0..4);
    let terminals = prop_oneof![Just(Vec::from_iter(0..NODES)), vec(0..NODES, 2..4)];
    (vec(p, 2 * NODES), bridges, terminals).prop_map(|(p, bridges, terminals)| {
        let mut graph = Graph::grid(SIDE, SIDE + 2);
        graph.links.extend(bridges.iter().map(|&(from, span)| Link::between(from, from + span)));
        let chances = p[..graph.links.len()].iter().map(|&p| Chance::new(p, 1.0 - p)).collect();
        let question = Question::Connected(terminals.into_iter().map(NodeId::new).collect());
        Case { problem: Problem::new(graph, question).unwrap(), chances }
    })
}

/// It keeps the certain links.
fn prepared(case: &Case) -> Prepared {
    Prepared::new(&case.problem, |_| None, 5.0, &Control::default()).unwrap()
}

fn isolation(case: &Case, people: Vec<f64>, for_gradient: bool) -> Isolation {
    let demand = Demand::new(NodeId(0), case.problem.graph.node_ids().skip(1).collect());
    Isolation::exact(&case.problem, &demand, people, for_gradient, 5.0, &Control::default())
        .unwrap()
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn the_chance_and_its_gradient_equal_the_plain_ones(case in wide_case()) {
        let (prepared, chances, control) = (&prepared(&case), &case.chances, &Control::default());
        let [plain, staged] = [Reliability::new, Reliability::staged].map(|build| {
            build(prepared, chances, None, control).unwrap().sensitivity(chances, 0, control).unwrap()
        });
        let [works, fails] = [plain.value, plain.shortfall].map(|side| side.value.unscaled());
        let swept = exact(prepared, chances, control).unwrap().chance;
        prop_assert!(close(swept.p(), works) && close(swept.q(), fails), "{swept:?} {works}");
        prop_assert!(close(staged.value.value.unscaled(), works));
        prop_assert!(close(staged.shortfall.value.unscaled(), fails));
        for (one, other) in plain.gradient.iter().zip(&staged.gradient) {
            let (one, other) = (one.value.unscaled(), other.value.unscaled());
            prop_assert!((one - other).abs() <= 1e-12 * works.min(fails).max(one), "{one} {other}");
        }
    }

    #[test]
    fn thinning_gives_a_lower_bound_and_with_enough_states_the_chance(case in wide_case(), states in 4_000..20_000usize) {
        let (prepared, control) = (prepared(&case), &Control::default());
        let truth = exact(&prepared, &case.chances, control).unwrap().chance;
        let bounder = Bounder::new(prepared, &case.chances, 1.0);
        let [few, enough] = [states, 1 << 30].map(|states| bounder.thinned(states, control).unwrap());
        prop_assert!(contains(few, (truth.p(), truth.q())));
        prop_assert!(enough.worst.p() <= truth.p() && truth.q() <= enough.worst.q());
        prop_assert!(enough.worst.p() >= truth.p() * (1.0 - 1e-6));
    }

    #[test]
    fn the_nodes_add_up_to_the_plain_total(case in wide_case(), people in vec(0.0..1.0f64, NODES)) {
        let control = &Control::default();
        let staged = isolation(&case, people.clone(), false).nodes(&case.chances, 0, control);
        let plain = isolation(&case, people, true).loss(&case.chances, 0, control).unwrap();
        prop_assert!(close(staged.unwrap().total, plain));
    }
}

#[test]
fn threads_change_no_digit() {
    let (case, control) = (Case::grid(11, 11, 0.7, true), &Control::default());
    let run = || {
        let (prepared, chances) = (&prepared(&case), &case.chances);
        let objective = Reliability::staged(prepared, chances, None, control).unwrap();
        let gradient = objective.sensitivity(chances, 0, control).unwrap().gradient;
        let nodes =
            isolation(&case, vec![1.0; 121], false).nodes(chances, 0, control).unwrap().nodes;
        let gradient: Vec<_> = gradient.iter().map(|link| link.value).collect();
        (exact(prepared, chances, control).unwrap(), gradient, nodes)
    };
    assert_eq!(on_threads(1, run), on_threads(3, run));
}

#[test]
fn a_tiny_reliability_keeps_its_digits() {
    // So unlikely a connection is one of the 48,620 shortest routes, each of 18 links.
    let (case, control) = (Case::grid(10, 10, 1e-17, false), &Control::default());
    let (prepared, truth) = (&prepared(&case), 48_620f64.log10() - 17.0 * 18.0);
    assert!(
        (exact(prepared, &case.chances, control).unwrap().chance.up.log10() - truth).abs() < 1e-9
    );
    let objective = Reliability::staged(prepared, &case.chances, None, control).unwrap();
    let found = objective.sensitivity(&case.chances, 0, control).unwrap();
    assert!((found.value.value.log10() - truth).abs() < 1e-9);
}

#[test]
fn it_obeys_its_limits() {
    let case = Case::grid(15, 15, 0.9, true);
    let (prepared, control) = (&case.prepared(), Control::default());
    let run = |control: &Control| exact(prepared, &case.chances, control);
    assert_eq!(run(&control.with_memory(4 << 20)), Err(Error::Memory));
    assert_eq!(run(&control.within(0.01)), Err(Error::Time));
    let recorded =
        Reliability::staged(prepared, &case.chances, None, &control.with_memory(4 << 20));
    assert_eq!(recorded.err(), Some(Error::Memory));
    control.stop();
    assert_eq!(run(&control), Err(Error::Stopped));
}
