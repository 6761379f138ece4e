//! The limit on one solver's own memory.

use rdt_cdcl::{Answer, Operator, Solver, Sort, Term, Unknown};

const FULL: Answer = Answer::Unknown(Unknown::MemoryLimit);

fn booleans(solver: &mut Solver, count: usize) -> Vec<Term> {
    (0..count).map(|index| solver.declare_const(&format!("p{index}"), Sort::BOOL).unwrap()).collect()
}

fn assert_chain(solver: &mut Solver, length: usize) {
    for pair in booleans(solver, length).windows(2) {
        let link = solver.apply(Operator::Xor, pair).unwrap();
        solver.assert(link).unwrap();
    }
}

#[test]
fn the_limit_counts_this_solver_only_and_a_pop_gives_memory_back() {
    let [mut small, mut large] = [Solver::new(), Solver::new()];
    small.set_own_memory_limit(Some(1 << 20));
    assert_chain(&mut large, 30_000);
    assert_eq!(large.check(), Answer::Sat);
    assert_chain(&mut small, 100);
    for _ in 0..3 {
        assert_eq!(small.check(), Answer::Sat);
        small.push();
        assert_chain(&mut small, 30_000);
        assert_eq!(small.check(), FULL);
        small.pop().unwrap();
    }
    large.set_own_memory_limit(Some(1 << 20));
    assert_eq!(large.check(), FULL);
    large.set_own_memory_limit(None);
    assert_eq!(large.check(), Answer::Sat);
}

#[test]
fn learnt_clauses_count() {
    let (mut solver, mut rng) = (Solver::new(), fastrand::Rng::with_seed(1));
    let atoms = booleans(&mut solver, 500);
    for _ in 0..2300 {
        let chosen = [0; 3].map(|_| atoms[rng.usize(..atoms.len())]);
        let literals = chosen.map(|atom| if rng.bool() { atom } else { solver.not(atom).unwrap() });
        let clause = solver.apply(Operator::Or, &literals).unwrap();
        solver.assert(clause).unwrap();
    }
    solver.set_own_memory_limit(Some(2 << 20));
    solver.set_conflict_limit(Some(10));
    assert_eq!(solver.check(), Answer::Unknown(Unknown::ConflictLimit));
    solver.set_conflict_limit(Some(200_000));
    assert_eq!(solver.check(), FULL);
}
