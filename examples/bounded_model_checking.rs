//! Finds a shortest solution of the Towers of Hanoi by bounded model checking.
//!
//! Each round asserts one more step for good, and only assumes the goal. What the solver learns about the steps carries
//! over to the next round.

use rdt_cdcl::typed::*;

/// The disks on each peg, from the top.
type State = [Expr<Vec<i64>>; 3];

/// The formula that `after` is `before` with the top disk of one peg moved to another.
fn one_move(before: &State, after: &State) -> Bool {
    any([[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]].map(|[from, to, other]| {
        let disk = before[from].head();
        (before[to].is_empty() | disk.lt(before[to].head()))
            & before[from].eq(after[from].prepend(&disk))
            & after[to].eq(before[to].prepend(&disk))
            & after[other].eq(&before[other])
    }))
}

fn main() -> Result<(), Error> {
    let (tower, mut solver) = (vec![1, 2, 3], Solver::new());
    let mut states: Vec<State> = vec![[&tower, &vec![], &vec![]].map(Expr::new)];
    while solver.check_assuming([states[states.len() - 1][2].eq(&tower)])? == Answer::Unsat {
        let next = ["left", "middle", "right"].map(Expr::fresh);
        solver.assert(one_move(&states[states.len() - 1], &next))?;
        states.push(next);
    }
    println!("{} disks take {} moves", tower.len(), states.len() - 1);
    solver.model()?.get(&states)?.iter().for_each(|pegs| println!("{pegs:?}"));
    Ok(())
}
