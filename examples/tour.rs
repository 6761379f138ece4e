//! A tour of the library: datatypes, terms, models, scopes and cores.

use rdt_cdcl::{Answer, DatatypeDecl, Error, FieldSort, Operator, Solver, Sort, Term, Value};

/// The numbers in a list of integers that came from a model.
fn items(solver: &Solver, mut list: Term) -> Result<Vec<i64>, Error> {
    let mut items = Vec::new();
    while let Value::Constructor { name: "cons", fields, .. } = solver.view(list)? {
        if let Value::Number(number) = solver.view(fields[0])? {
            items.extend(number.to_integer::<i64>());
        }
        list = fields[1];
    }
    Ok(items)
}

fn main() -> Result<(), Error> {
    let mut solver = Solver::new();

    // A parametric datatype, and one instance of it.
    let list = DatatypeDecl::new("List")
        .parameters(1)
        .constructor("nil", &[])
        .constructor("cons", &[("head", FieldSort::Parameter(0)), ("tail", FieldSort::Own)]);
    let list = solver.declare_datatype(&list)?;
    let ints = solver.instance(list, &[Sort::INT])?;
    let (cons, is_nil) = (solver.constructor(ints, "cons")?, solver.tester(ints, "nil")?);
    let head = solver.selector(ints, "head")?;

    // xs = cons(7, ys), where ys is not empty and starts with a larger number.
    let (xs, ys) = (solver.declare_const("xs", ints)?, solver.declare_const("ys", ints)?);
    let seven = solver.int(7)?;
    let longer = solver.apply(cons, &[seven, ys])?;
    let shape = solver.equal(xs, longer)?;
    let empty = solver.apply(is_nil, &[ys])?;
    let not_empty = solver.not(empty)?;
    let second = solver.apply(head, &[ys])?;
    let rising = solver.apply(Operator::Lt, &[seven, second])?;
    for formula in [shape, not_empty, rising] {
        solver.assert_tracked(formula)?;
    }

    assert_eq!(solver.check(), Answer::Sat);
    let value = solver.value(xs)?;
    println!("xs = {}, that is {:?}", solver.to_smtlib(value)?, items(&solver, value)?);

    // No list is its own tail. The core says which assertions that rests on.
    solver.push();
    let same = solver.equal(xs, ys)?;
    solver.assert_tracked(same)?;
    assert_eq!(solver.check(), Answer::Unsat);
    for formula in solver.minimal_unsat_core()? {
        println!("in the core: {}", solver.to_smtlib(formula)?);
    }
    solver.pop()?;

    // The pop freed what its scope made, and the solver says so.
    assert_eq!(solver.assert(same), Err(Error::StaleHandle));
    assert_eq!(solver.check(), Answer::Sat);
    Ok(())
}
