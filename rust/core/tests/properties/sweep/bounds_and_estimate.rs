use proptest::prelude::*;
use relnet_core::Control;
use relnet_core::sweep::{Bounder, ConditionalSampler, SweptBounds, estimate};

use crate::cases::{Case, any_case, contains, on_threads, seeded};

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn bounds_hold_with_any_number_of_states(case in any_case(), states in 1..5usize) {
        let bounder = Bounder::new(case.prepared(), &case.chances, 1.0);
        let SweptBounds { bounds, complete } = bounder.bounds(states, &Control::default()).unwrap();
        prop_assert!(contains(bounds, case.brute_force()));
        prop_assert!(!complete || bounds.best.p() - bounds.worst.p() < 1e-13);
    }

    #[test]
    fn a_thinned_network_is_no_better_than_the_whole(case in any_case(), states in 1..200usize) {
        let bounder = Bounder::new(case.prepared(), &case.chances, 1.0);
        prop_assert!(contains(bounder.thinned(states, &Control::default()).unwrap(), case.brute_force()));
    }

    #[test]
    fn the_estimate_is_unbiased(case in any_case()) {
        let runs = estimate(&case.prepared(), &case.chances, 1, 0..400, 0, &Control::default()).unwrap();
        let mean = runs.iter().map(|run| run.chance.p()).sum::<f64>() / 400.0;
        let truth = case.brute_force().0;
        // No estimate within 0 to 1 varies more than one crude sample does.
        prop_assert!((mean - truth).abs() <= 4.5 * (truth * (1.0 - truth) / 400.0).abs().sqrt() + 1e-12);
        prop_assert!(runs.iter().all(|run| (run.chance.p() + run.chance.q() - 1.0).abs() < 1e-12));
    }
}

#[test]
fn narrowed_networks_bound_a_wide_one_on_any_threads() {
    let (case, control) = (Case::grid(13, 13, 0.75, false), &Control::default());
    let run = || {
        let bounds = Bounder::new(case.prepared(), &case.chances, 20.0)
            .bounds(4000, control)
            .unwrap()
            .bounds;
        let focused = case.prepared().focused(&case.chances, 20.0, control).unwrap();
        (bounds, estimate(&focused, &case.chances, 200, 0..8, 0, control).unwrap())
    };
    let (bounds, runs) = on_threads(1, run);
    assert_eq!((bounds, runs.clone()), on_threads(3, run));
    let mean = runs.iter().map(|run| run.chance.p()).sum::<f64>() / 8.0;
    assert!(contains(bounds, (mean, 1.0 - mean)) && bounds.best.p() - bounds.worst.p() < 0.2);
}

#[test]
fn narrowed_networks_agree_with_the_exact_sweep() {
    let (case, control) = (Case::grid(13, 13, 0.7, false), &Control::default());
    // The exact sweep takes too long to find it again here.
    let truth = 0.6803437095872545;
    let bounder = Bounder::new(case.prepared(), &case.chances, 20.0);
    for states in [100, 400, 3000] {
        assert!(contains(bounder.bounds(states, control).unwrap().bounds, (truth, 1.0 - truth)));
    }
    let sampler = ConditionalSampler::new(&bounder, control).unwrap();
    let count = on_threads(1, || sampler.sample(50_000, 0, control).unwrap());
    assert_eq!(count, on_threads(3, || sampler.sample(50_000, 0, control).unwrap()));
    let expected = (count.connected + count.failed) as f64 * (1.0 - truth / sampler.chance.p());
    assert!(expected > 20.0 && (count.failed as f64 - expected).abs() < 4.0 * expected.sqrt());
}

#[test]
fn a_long_network_is_thinned_alike_on_any_threads() {
    let (case, control) = (Case::grid(14, 20, 0.68, false), &Control::default());
    let run = |states| Bounder::new(case.prepared(), &case.chances, 40.0).bounds(states, control);
    let bounds = on_threads(1, || run(16_000)).unwrap().bounds;
    assert_eq!(bounds, on_threads(3, || run(16_000)).unwrap().bounds);
    // The exact sweep takes too long to find it again here.
    let truth = 0.623196489953838;
    assert!(contains(bounds, (truth, 1.0 - truth)) && bounds.relative_error() < 0.05);
}

#[test]
fn every_width_of_state_gives_the_same_answer() {
    // With no effort the order is breadth-first, which puts all the middle nodes on the frontier.
    // Here they lie on one perfect line, so the hubs need just one link each.
    use relnet_core::network::{Graph, Link, NodeId, Problem, Question};
    use relnet_core::number::Chance;
    for middle in [10, 30, 60, 90, 120, 200] {
        let spokes =
            (0..2).flat_map(|hub| (0..middle).map(move |node| Link::between(hub, 2 + node)));
        let line = (1..middle).map(|node| Link::between(1 + node, 2 + node));
        let graph = Graph { nodes: middle + 2, links: spokes.chain(line).collect() };
        let problem = Problem::new(graph, Question::Connected(vec![NodeId(0), NodeId(1)])).unwrap();
        let mut chances = vec![Chance::new(1e-7, 1.0 - 1e-7); 2 * middle];
        chances.resize(3 * middle - 1, Chance::new(1.0, 1e-30));
        let control = &Control::default();
        let wide = relnet_core::sweep::Prepared::new(&problem, |_| None, 0.0, control).unwrap();
        assert!(wide.frontier() >= middle - 3, "{}", wide.frontier());
        let truth = (1.0 - (1.0 - 1e-7f64).powi(middle as i32)).powi(2);
        let found = estimate(&wide, &chances, 3000, 0..1, 0, control).unwrap()[0].chance.p();
        assert!((found / truth - 1.0).abs() < 1e-3, "{middle}: {found} {truth}");
    }
}
