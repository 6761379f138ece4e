//! The datatype theory: merging and undoing on its own, and whole problems, among them the paper's left^n.

mod shapes;

use criterion::{BenchmarkId, Criterion, Throughput};
use rdt_cdcl::script::{Options, run_bytes};
use theory::ids::Id;
use theory::{Combination, Host, Lit, Rule, Theory, Var};

const CELLS: usize = 10_000;

/// A host without clauses, for literals that imply no other.
#[derive(Default)]
struct Values(Vec<Option<bool>>);

impl Host for Values {
    fn value(&self, lit: Lit) -> Option<bool> {
        self.0[lit.var().index()].map(|value| value == lit.is_positive())
    }

    fn new_atom(&mut self) -> Var {
        self.0.push(None);
        Var::from_index(self.0.len() - 1)
    }

    fn imply(&mut self, _: Lit) {}

    fn conflict(&mut self, _: &[Lit], rule: Rule) {
        panic!("equalities alone are consistent, but {rule:?} objects");
    }

    fn lemma(&mut self, _: &[Lit], _: Rule) {}

    fn should_stop(&mut self) -> bool {
        false
    }
}

/// One equality between `x` and `y` merges `f^n(x)` with `f^n(y)` for every `n`, and a backtrack parts them all.
fn merge_and_undo(criterion: &mut Criterion) {
    let (mut theory, mut host) = (Combination::default(), Values::default());
    let sort = theory.signature_mut().add_sort(None, false);
    let f = theory.signature_mut().add_function(sort);
    let [x, y] = [(); 2].map(|()| theory.leaf(sort));
    let [far_x, far_y] = [x, y].map(|start| (0..CELLS).fold(start, |node, _| theory.apply(f, &[node])));
    let equal = theory.equality(x, y, &mut host);
    theory.propagate(&mut host);
    let mut group = criterion.benchmark_group("theory");
    group.throughput(Throughput::Elements(CELLS as u64)).bench_function("merge and undo", |bencher| {
        bencher.iter(|| {
            theory.open_level();
            theory.assign(equal);
            theory.propagate(&mut host);
            assert_eq!(theory.root(far_x), theory.root(far_y));
            theory.backtrack(0);
        });
    });
}

/// Two sizes of each shape show how its cost grows.
fn growth(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("shapes");
    for (name, shape, full) in shapes::ALL {
        for size in [full / 100, full / 10] {
            let script = shape(size);
            group.throughput(Throughput::Elements(size as u64)).bench_function(
                BenchmarkId::new(name, size),
                |bencher| {
                    bencher.iter(|| assert_eq!(run_bytes(script.as_bytes(), &Options::default()).status, 0));
                },
            );
        }
    }
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    merge_and_undo(&mut criterion);
    growth(&mut criterion);
    criterion.final_summary();
}
