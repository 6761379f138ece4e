//! Rust types as datatypes.

use rdt_cdcl::{Answer, Datatype, Error, Operator, Reflect, Solver, Term};
use std::fmt::Debug;

#[derive(Datatype, Debug, PartialEq)]
enum Tree<T> {
    Leaf,
    Node { left: Box<Tree<T>>, r#type: T, right: Option<Box<Self>> },
}

#[derive(Datatype, Debug, PartialEq)]
struct Rose(u8, Vec<Rose>);

#[derive(Datatype, Debug, PartialEq)]
enum Expr {
    Int(i64),
    Block(Box<Statement>, Box<Expr>),
}

#[derive(Datatype, Debug, PartialEq)]
struct Statement {
    value: Expr,
    unit: Unit,
}

#[derive(Datatype, Debug, PartialEq)]
struct Unit;

fn require_equal(solver: &mut Solver, a: Term, b: Term) -> Result<(), Error> {
    let same = solver.equal(a, b)?;
    solver.assert(same)
}

fn round_trip<T: Reflect + Debug + PartialEq>(solver: &mut Solver, value: T) -> Result<(), Error> {
    let (x, term) = (solver.declare::<T>("x")?, solver.term(&value)?);
    require_equal(solver, x, term)?;
    assert_eq!(solver.check(), Answer::Sat);
    assert_eq!(solver.read::<T>(x)?, value);
    Ok(())
}

#[test]
fn values_come_back_as_they_went_in() -> Result<(), Error> {
    let solver = &mut Solver::new();
    round_trip(solver, Tree::Node { left: Tree::Leaf.into(), r#type: true, right: Some(Tree::Leaf.into()) })?;
    round_trip(solver, Tree::Node { left: Tree::Leaf.into(), r#type: Some(i128::MIN), right: None })?;
    round_trip(solver, Rose(1, vec![Rose(2, Vec::new()), Rose(255, Vec::new())]))?;
    round_trip(solver, Expr::Block(Statement { value: Expr::Int(-4), unit: Unit }.into(), Expr::Int(5).into()))?;
    round_trip(solver, Box::new(u128::MAX))?;
    round_trip(solver, Vec::from_iter(0..100_000))
}

#[test]
fn members_have_their_rust_names() -> Result<(), Error> {
    let mut solver = Solver::new();
    let (sort, x) = (solver.sort::<Tree<u8>>()?, solver.declare::<Tree<u8>>("x")?);
    let (is_node, content) =
        (solver.apply(solver.tester(sort, "Node")?, &[x])?, solver.apply(solver.selector(sort, "Node.type")?, &[x])?);
    let limit = solver.int(255)?;
    let is_large = solver.apply(Operator::Gt, &[content, limit])?;
    assert_eq!(solver.check_assuming(&[is_node, is_large])?, Answer::Sat);
    assert_eq!(solver.read::<Tree<u8>>(x).unwrap_err().to_string(), "256 is not a value of u8");
    assert!(matches!(solver.read::<Tree<i64>>(x), Err(Error::Invalid(_))));
    assert!(matches!(solver.read::<bool>(x), Err(Error::Invalid(_))));
    Ok(())
}

#[test]
fn a_type_is_declared_again_after_its_scope_is_popped() -> Result<(), Error> {
    let mut solver = Solver::new();
    solver.push();
    let inner = solver.sort::<Expr>()?;
    assert_eq!(solver.sort::<Box<Expr>>()?, inner);
    solver.pop()?;
    assert_ne!(solver.sort::<Expr>()?, inner);
    round_trip(&mut solver, Expr::Int(1))
}

#[test]
fn a_type_without_a_finite_value_is_refused() {
    #[derive(Datatype)]
    struct Stream(Box<Stream>);
    assert_eq!(Solver::new().sort::<Stream>(), Err(Error::IllFounded("Stream".into())));
}
