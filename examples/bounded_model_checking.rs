//! Finds a shortest solution of the Towers of Hanoi by bounded model checking.
//!
//! Each round asserts one more step for good, and tries the goal in a scope of its own. What the solver
//! learns about the steps carries over to the next round.

use rdt_cdcl::Operator::{And, Lt, Or};
use rdt_cdcl::{Answer, DatatypeDecl, Error, FieldSort, Solver, Sort, Term};

const DISKS: u32 = 3;

/// The stack on each peg.
type State = [Term; 3];

/// The formula that `after` is `before` with the top disk of one peg moved to another.
fn one_move(solver: &mut Solver, stack: Sort, before: State, after: State) -> Result<Term, Error> {
    let (on, is_empty) = (solver.constructor(stack, "on")?, solver.tester(stack, "empty")?);
    let top = solver.selector(stack, "top")?;
    let mut moves = Vec::new();
    for [from, to, other] in [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]] {
        let (disk, beneath) = (solver.apply(top, &[before[from]])?, solver.apply(top, &[before[to]])?);
        let fits = [solver.apply(is_empty, &[before[to]])?, solver.apply(Lt, &[disk, beneath])?];
        let (source, target) = (solver.apply(on, &[disk, after[from]])?, solver.apply(on, &[disk, before[to]])?);
        let conditions = [
            solver.apply(Or, &fits)?,
            solver.equal(before[from], source)?,
            solver.equal(after[to], target)?,
            solver.equal(after[other], before[other])?,
        ];
        moves.push(solver.apply(And, &conditions)?);
    }
    solver.apply(Or, &moves)
}

fn main() -> Result<(), Error> {
    let mut solver = Solver::new();
    let stack = DatatypeDecl::new("Stack")
        .constructor("empty", &[])
        .constructor("on", &[("top", Sort::INT.into()), ("below", FieldSort::Own)]);
    let stack = solver.declare_datatype(&stack)?;
    let stack = solver.instance(stack, &[])?;
    let (empty, on) = (solver.constructor(stack, "empty")?, solver.constructor(stack, "on")?);

    let empty = solver.apply(empty, &[])?;
    let mut tower = empty;
    for size in (1..=DISKS).rev() {
        let disk = solver.int(size)?;
        tower = solver.apply(on, &[disk, tower])?;
    }

    let mut states = vec![[tower, empty, empty]];
    loop {
        let last = states[states.len() - 1];
        solver.push();
        let goal = solver.equal(last[2], tower)?;
        solver.assert(goal)?;
        match solver.check() {
            Answer::Sat => break,
            Answer::Unsat => solver.pop()?,
            Answer::Unknown(reason) => return Err(reason.into()),
        }
        let mut peg = |name| solver.declare_const(&format!("{name}{}", states.len()), stack);
        let next = [peg("left")?, peg("middle")?, peg("right")?];
        let step = one_move(&mut solver, stack, last, next)?;
        solver.assert(step)?;
        states.push(next);
    }

    println!("{DISKS} disks take {} moves", states.len() - 1);
    for state in states {
        let mut pegs = Vec::new();
        for peg in state {
            let value = solver.value(peg)?;
            pegs.push(format!("{:28}", solver.to_smtlib(value)?));
        }
        println!("{}", pegs.join(" ").trim_end());
    }
    Ok(())
}
