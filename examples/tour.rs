//! A tour of the library: datatypes, functions, models, scopes, cores and text.

use rdt_cdcl::typed::*;

#[derive(Datatype, Debug)]
enum Tree {
    Leaf,
    Node { left: Box<Tree>, key: i64, right: Box<Tree> },
}

fn main() -> Result<(), Error> {
    let total = Function::<fn(Tree) -> i64>::recursive("total");
    total.define(|t| t.is_leaf().ite(0, total.call(t.node_left()) + t.node_key() + total.call(t.node_right())))?;

    let (tree, below, mut solver) = (Tree::constant("tree"), Tree::constant("below"), Solver::new());
    solver.assert_tracked(tree.eq(Tree::make().node(&below, 7, Tree::Leaf)))?;
    solver.assert_tracked(total.call(&tree).eq(10))?;
    assert_eq!(solver.check(), Answer::Sat);
    let model = solver.model()?;

    // No tree is a part of itself. The core says which assertions that rests on.
    solver.push();
    solver.load("(assert (= tree below))")?;
    assert_eq!(solver.check(), Answer::Unsat);
    println!("the core: {:?}", solver.minimal_unsat_core()?);
    solver.pop()?;

    // The model has outlived that check.
    println!("tree = {:?}\n\n{solver}", model.get(&tree)?);
    Ok(())
}
