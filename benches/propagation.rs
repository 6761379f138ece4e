//! The SAT core through the public API: unit propagation, search, and the cost of a scope.

use criterion::{BatchSize, Criterion, Throughput};
use rdt_cdcl::{Answer, Error, Operator, Solver, Sort, Term};

const CHAIN: usize = 100_000;

fn flags(solver: &mut Solver, count: usize) -> Result<Vec<Term>, Error> {
    (0..count).map(|index| solver.declare_const(&format!("p{index}"), Sort::BOOL)).collect()
}

/// Asserts that one of the flags has the value that stands beside it.
fn assert_clause(solver: &mut Solver, literals: &[(Term, bool)]) -> Result<(), Error> {
    let literal = |&(flag, value): &(Term, bool)| if value { Ok(flag) } else { solver.not(flag) };
    let literals = literals.iter().map(literal).collect::<Result<Vec<_>, _>>()?;
    let clause = solver.apply(Operator::Or, &literals)?;
    solver.assert(clause)
}

/// Flags of which any `width - 1` in a row imply the next, already encoded.
fn chain(width: usize) -> Result<(Solver, Vec<Term>), Error> {
    let mut solver = Solver::new();
    let flags = flags(&mut solver, CHAIN)?;
    for window in flags.windows(width) {
        let literals: Vec<_> = window.iter().enumerate().map(|(at, &flag)| (flag, at + 1 == width)).collect();
        assert_clause(&mut solver, &literals)?;
    }
    assert_eq!(solver.check(), Answer::Sat);
    Ok((solver, flags))
}

/// One more pigeon than there are holes, and no two in a hole.
fn pigeons(holes: usize) -> Result<Solver, Error> {
    let mut solver = Solver::new();
    let flags = flags(&mut solver, holes * (holes + 1))?;
    for (index, pigeon) in flags.chunks(holes).enumerate() {
        assert_clause(&mut solver, &pigeon.iter().map(|&flag| (flag, true)).collect::<Vec<_>>())?;
        for (&a, &b) in flags[..index * holes].iter().zip(pigeon.iter().cycle()) {
            assert_clause(&mut solver, &[(a, false), (b, false)])?;
        }
    }
    Ok(solver)
}

/// Contradicts the end of a ternary chain in a scope of its own.
fn refute_in_scope(solver: &mut Solver, flags: &[Term]) -> Result<(), Error> {
    solver.push();
    for (&flag, value) in flags[CHAIN - 3..].iter().zip([true, true, false]) {
        let literal = if value { flag } else { solver.not(flag)? };
        solver.assert(literal)?;
    }
    assert_eq!(solver.check(), Answer::Unsat);
    solver.pop()
}

fn main() -> Result<(), Error> {
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("propagation");
    group.throughput(Throughput::Elements(CHAIN as u64));
    for (name, width) in [("binary", 2), ("ternary", 3), ("long", 6)] {
        let (mut solver, flags) = chain(width)?;
        let start = &flags[..width - 1];
        group
            .bench_function(name, |bencher| bencher.iter(|| assert_eq!(solver.check_assuming(start), Ok(Answer::Sat))));
    }
    group.finish();

    criterion.bench_function("search/pigeons", |bencher| {
        let setup = || pigeons(7).expect("the problem is well sorted");
        bencher.iter_batched(setup, |mut solver| assert_eq!(solver.check(), Answer::Unsat), BatchSize::SmallInput);
    });
    let (mut solver, flags) = chain(3)?;
    criterion.bench_function("scope/large-context", |bencher| {
        bencher.iter(|| refute_in_scope(&mut solver, &flags).expect("the query is well sorted"));
    });
    criterion.final_summary();
    Ok(())
}
