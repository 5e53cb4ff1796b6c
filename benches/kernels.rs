//! Criterion benchmarks of the kernels, on grids.

use criterion::{Criterion, criterion_group, criterion_main};
use relnet_core::network::{Graph, NodeId, Problem, Question};
use relnet_core::number::Chance;
use relnet_core::sweep::{Prepared, exact};
use relnet_core::{Control, classic};

fn grid(side: usize, all_nodes: bool) -> (Problem, Vec<Chance>) {
    let graph = Graph::grid(side, side);
    let corners = vec![NodeId(0), NodeId::new(graph.nodes - 1)];
    let terminals = if all_nodes { graph.node_ids().collect() } else { corners };
    let chances = vec![Chance::new(0.9, 0.1); graph.links.len()];
    (Problem::new(graph, Question::Connected(terminals)).unwrap(), chances)
}

fn kernels(criterion: &mut Criterion) {
    let control = &Control::default();
    for (name, all_nodes) in [("pair", false), ("all nodes", true)] {
        let (problem, chances) = &grid(10, all_nodes);
        let prepare = || Prepared::new(problem, |_| None, 1000.0, control).unwrap();
        let prepared = &prepare();
        criterion.bench_function(&format!("order, 10 x 10, {name}"), |b| b.iter(prepare));
        criterion.bench_function(&format!("exact, 10 x 10, {name}"), |b| {
            b.iter(|| exact(prepared, chances, control).unwrap())
        });
        criterion.bench_function(&format!("100,000 samples, 10 x 10, {name}"), |b| {
            b.iter(|| classic::monte_carlo(problem, chances, 100_000, 0, control).unwrap())
        });
        let (problem, chances) = &grid(4, all_nodes);
        criterion.bench_function(&format!("enumeration, 4 x 4, {name}"), |b| {
            b.iter(|| classic::enumeration(problem, chances, control).unwrap())
        });
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(20);
    targets = kernels
}
criterion_main!(benches);
