//! How fast scripts are read, sort-checked and built. None of them has a check.

use criterion::{Criterion, Throughput};
use rdt_cdcl::script::{Options, run_bytes};

const LIST: &str = "(declare-sort Item 0)(declare-datatype Stack ((empty) (on (top Item) (below Stack))))\n";

fn assertions() -> String {
    let constants = (0..200).map(|i| format!("(declare-const stack_{i} Stack)\n"));
    let assertions = (0..20_000).map(|i| {
        let (a, b) = (i % 200, i / 200);
        format!("(assert (or ((_ is empty) stack_{a}) (= (below stack_{a}) (on (top stack_{b}) stack_{b}))))\n")
    });
    [LIST.into()].into_iter().chain(constants).chain(assertions).collect()
}

fn nested_lets() -> String {
    let depth = 20_000;
    let lets: String = (0..depth).map(|i| format!("(let ((?v{} (on item ?v{i})))\n", i + 1)).collect();
    format!(
        "{LIST}(declare-const item Item)(declare-const ?v0 Stack)(assert {lets}(= ?v{depth} empty){})",
        ")".repeat(depth)
    )
}

fn rounds() -> String {
    let round = "(push 1)(declare-const e Item)(declare-const t Stack)(assert (= s (on e t)))(pop 1)\n";
    format!("{LIST}(declare-const s Stack){}", round.repeat(10_000))
}

/// A verifier's prelude: functions with long names, and axioms with patterns.
fn axioms() -> String {
    let axiom = |i: usize| {
        let call = format!("(library!stack.operation_{i}.? item! stack!)");
        format!(
            "(declare-fun library!stack.operation_{i}.? (Item Stack) Stack)\n(assert (forall ((item! Item) (stack! Stack)) \
             (! (=> (is_well_formed stack!) (and (is_well_formed {call}) (= (top {call}) item!))) \
             :pattern ({call}) :qid operation_{i}_definition)))\n"
        )
    };
    format!("{LIST}(declare-fun is_well_formed (Stack) Bool){}", String::from_iter((0..5_000).map(axiom)))
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("parsing");
    let scripts =
        [("assertions", assertions()), ("axioms", axioms()), ("nested lets", nested_lets()), ("rounds", rounds())];
    for (name, script) in scripts {
        group.throughput(Throughput::Bytes(script.len() as u64));
        group.bench_function(name, |bencher| {
            bencher.iter(|| assert_eq!(run_bytes(script.as_bytes(), &Options::default()).status, 0));
        });
    }
    group.finish();
    criterion.final_summary();
}
