//! The public API, as a program uses it.

use rdt_cdcl::{
    Answer, DatatypeDecl, Error, FieldSort, Number, Operator, SelectorSemantics, Solver, Sort, Term, Unknown, Value,
};
use std::time::Duration;

type Outcome = Result<(), Error>;

/// A solver with the natural numbers, and a constant `x`.
fn naturals() -> Result<(Solver, Sort, Term), Error> {
    let mut solver = Solver::new();
    let nat = DatatypeDecl::new("Nat").constructor("zero", &[]).constructor("succ", &[("pred", FieldSort::Own)]);
    let nat = solver.declare_datatype(&nat)?;
    let nat = solver.instance(nat, &[])?;
    let x = solver.declare_const("x", nat)?;
    Ok((solver, nat, x))
}

fn numeral(solver: &mut Solver, nat: Sort, count: usize) -> Result<Term, Error> {
    let (zero, succ) = (solver.constructor(nat, "zero")?, solver.constructor(nat, "succ")?);
    (0..count).try_fold(solver.apply(zero, &[])?, |term, _| solver.apply(succ, &[term]))
}

/// Random clauses near the threshold, over too many variables for any test to wait for.
fn assert_hard_problem(solver: &mut Solver) -> Outcome {
    let mut random = fastrand::Rng::with_seed(1);
    let variables = (0..900).map(|_| solver.declare_const("p", Sort::BOOL)).collect::<Result<Vec<_>, _>>()?;
    for _ in 0..4100 {
        let mut clause = [(); 3].map(|()| variables[random.usize(..variables.len())]);
        for literal in clause.iter_mut().filter(|_| random.bool()) {
            *literal = solver.not(*literal)?;
        }
        let clause = solver.apply(Operator::Or, &clause)?;
        solver.assert(clause)?;
    }
    Ok(())
}

#[test]
fn handles_of_popped_scopes_and_other_solvers_are_refused() -> Outcome {
    let ((mut solver, nat, x), (_, other_nat, other_x)) = (naturals()?, naturals()?);
    assert_eq!(solver.equal(x, other_x), Err(Error::StaleHandle));
    assert_eq!(solver.declare_const("y", other_nat), Err(Error::StaleHandle));

    let outer = solver.equal(x, x)?;
    solver.push();
    let (inner, function) = (solver.declare_const("p", Sort::BOOL)?, solver.declare_function("f", &[nat], nat)?);
    let rebuilt = solver.equal(x, x)?;
    solver.pop()?;
    solver.push();
    solver.declare_const("q", Sort::BOOL)?;
    assert_eq!(solver.assert(inner), Err(Error::StaleHandle));
    assert_eq!(solver.apply(function, &[x]), Err(Error::StaleHandle));
    assert_eq!(rebuilt, outer);
    solver.assert(rebuilt)
}

#[test]
fn misuse_is_a_typed_error_that_keeps_the_model() -> Outcome {
    let (mut solver, nat, x) = naturals()?;
    assert_eq!(solver.value(x), Err(Error::NoModel));
    assert_eq!(solver.check(), Answer::Sat);
    let value = solver.value(x)?;

    assert!(matches!(solver.assert(x), Err(Error::WrongSort { .. })));
    assert!(matches!(solver.check_assuming(&[Term::TRUE, x]), Err(Error::WrongSort { argument: 1, .. })));
    assert!(matches!(solver.apply(Operator::Ite, &[x]), Err(Error::WrongArity { expected: 3, found: 1, .. })));
    assert_eq!(solver.pop(), Err(Error::NoScope));
    assert_eq!(solver.unsat_core(), Err(Error::NoCore));
    assert_eq!(solver.selector(nat, "succ"), Err(Error::NoSuchMember("succ".into())));
    assert!(matches!(solver.view(x), Err(Error::Invalid(_))));
    assert!(matches!(solver.declare_const("a|b", nat), Err(Error::Invalid(_))));
    let stream = DatatypeDecl::new("Stream").constructor("more", &[("rest", FieldSort::Own)]);
    assert_eq!(solver.declare_datatype(&stream), Err(Error::IllFounded("Stream".into())));
    assert_eq!(solver.value(x)?, value);

    assert_eq!(solver.check_assuming(&[Term::FALSE])?, Answer::Unsat);
    assert_eq!(solver.value(x), Err(Error::NoModel));
    Ok(())
}

#[test]
fn mutual_parametric_datatypes_have_values_that_can_be_walked() -> Outcome {
    let mut solver = Solver::new();
    let member = |name: &str| FieldSort::Member(name.into(), vec![FieldSort::Parameter(0)]);
    let tree = DatatypeDecl::new("Tree")
        .parameters(1)
        .constructor("node", &[("label", FieldSort::Parameter(0)), ("kids", member("Forest"))]);
    let forest = DatatypeDecl::new("Forest").parameters(1).constructor("none", &[]);
    let forest = forest.constructor("grove", &[("first", member("Tree")), ("rest", FieldSort::Own)]);
    let group = solver.declare_datatypes(&[tree, forest])?;
    let tree = solver.instance(group[0], &[Sort::REAL])?;

    let (t, label) = (solver.declare_const("t", tree)?, solver.real("-0.75".parse::<Number>()?));
    let relabelled = solver.apply(solver.updater(tree, "label")?, &[t, label])?;
    let kids = solver.apply(solver.selector(tree, "kids")?, &[t])?;
    let is_leaf = solver.apply(solver.tester(solver.sort_of(kids)?, "none")?, &[kids])?;
    assert_eq!(solver.check_assuming(&[is_leaf])?, Answer::Sat);
    let value = solver.value(relabelled)?;
    assert_eq!(solver.to_smtlib(value)?, "((as node (Tree Real)) (- (/ 3.0 4.0)) (as none (Forest Real)))");
    let Value::Constructor { name: "node", index: 0, fields, .. } = solver.view(value)? else { panic!("not a node") };
    assert_eq!(solver.view(fields[0])?, Value::Number("-3/4".parse()?));
    Ok(())
}

#[test]
fn a_function_has_a_table_that_agrees_with_its_applications() -> Outcome {
    let (mut solver, nat, x) = naturals()?;
    let (f, big) = (solver.declare_function("f", &[nat], Sort::INT)?, solver.int(u128::MAX)?);
    let applied = solver.apply(f, &[x])?;
    let fixed = solver.equal(applied, big)?;
    assert_eq!(solver.check_assuming(&[fixed])?, Answer::Sat);
    assert_eq!(solver.interpretation(f)?.entries, [(vec![solver.value(x)?], big)]);
    let Value::Number(number) = solver.view(big)? else { panic!("not a number") };
    assert_eq!((number.to_integer(), number.to_integer::<i64>()), (Some(u128::MAX), None));
    Ok(())
}

#[test]
fn a_minimal_core_has_no_member_to_spare() -> Outcome {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..50 {
        let (mut solver, nat, x) = naturals()?;
        let mut terms =
            vec![x, solver.declare_const("y", nat)?, solver.declare_const("z", nat)?, numeral(&mut solver, nat, 0)?];
        for index in 0..3 {
            terms.push(solver.apply(solver.constructor(nat, "succ")?, &[terms[index]])?);
        }
        let mut formulas = Vec::new();
        while solver.check_assuming(&formulas)? == Answer::Sat {
            let pair = [(); 2].map(|()| terms[random.usize(..terms.len())]);
            formulas.push(solver.apply(if random.bool() { Operator::Eq } else { Operator::Distinct }, &pair)?);
        }
        let core = solver.minimal_unsat_core()?;
        assert_eq!(solver.check_assuming(&core)?, Answer::Unsat);
        for spared in 0..core.len() {
            assert_eq!(solver.check_assuming(&[&core[..spared], &core[spared + 1..]].concat())?, Answer::Sat);
        }
    }
    Ok(())
}

#[test]
fn selector_semantics_and_defaults_decide_a_wrong_selector() -> Outcome {
    let (mut solver, nat, _) = naturals()?;
    let (zero, two, pred) =
        (numeral(&mut solver, nat, 0)?, numeral(&mut solver, nat, 2)?, solver.selector(nat, "pred")?);
    let wrong = solver.apply(pred, &[zero])?;
    let groups = |solver: &mut Solver| solver.implied_equalities(&[wrong, zero, two]);
    assert_eq!(groups(&mut solver)?, [[wrong], [zero], [two]]);
    let formula = solver.equal(wrong, zero)?;
    assert!(!solver.check_defined(formula)?);

    solver.set_selector_semantics(SelectorSemantics::Designated);
    solver.push();
    assert!(matches!(solver.set_selector_default(pred, wrong), Err(Error::Invalid(_))));
    solver.set_selector_default(pred, two)?;
    assert_eq!(groups(&mut solver)?, [&[wrong, two][..], &[zero]]);
    solver.pop()?;
    assert_eq!(groups(&mut solver)?, [&[wrong, zero][..], &[two]]);
    Ok(())
}

#[test]
fn a_quantifier_binds_its_constants_only_inside() -> Outcome {
    let (mut solver, nat, x) = naturals()?;
    let y = solver.declare_const("y", nat)?;
    let same = solver.equal(x, y)?;
    let some = solver.exists(&[y], same)?;
    let all = solver.forall(&[x], some)?;
    let both = solver.apply(Operator::And, &[all, same])?;
    assert_eq!(solver.to_smtlib(both)?, "(and (forall ((x!0 Nat)) (exists ((x!1 Nat)) (= x!0 x!1))) (= x y))");
    assert!(matches!(solver.forall(&[same], same), Err(Error::Invalid(_))));
    Ok(())
}

#[test]
fn each_limit_ends_a_check_and_leaves_the_solver_usable() -> Outcome {
    let mut solver = Solver::new();
    solver.push();
    assert_hard_problem(&mut solver)?;
    solver.set_conflict_limit(Some(10));
    assert_eq!(solver.check(), Answer::Unknown(Unknown::ConflictLimit));
    solver.set_conflict_limit(None);
    solver.set_time_limit(Some(Duration::from_millis(5)));
    assert_eq!(solver.check(), Answer::Unknown(Unknown::Timeout));
    solver.set_time_limit(None);
    solver.set_memory_limit(Some(1));
    assert_eq!(solver.check(), Answer::Unknown(Unknown::MemoryLimit));
    solver.set_memory_limit(None);

    let interrupter = solver.interrupter();
    let search = std::thread::spawn(move || (solver.check(), solver));
    interrupter.interrupt();
    let (answer, mut solver) = search.join().unwrap();
    assert_eq!(answer, Answer::Unknown(Unknown::Interrupted));
    solver.pop()?;
    assert_eq!(solver.check(), Answer::Sat);
    assert!(solver.statistics().iter().any(|&(name, count)| name == "conflicts" && count >= 10));
    Ok(())
}

#[test]
fn collections_are_fields_and_have_values_and_cores() -> Outcome {
    let mut solver = Solver::new();
    let children = FieldSort::Array(Box::new(Sort::INT.into()), Box::new(FieldSort::Own));
    let fields = [("children", children), ("marks", FieldSort::Set(Box::new(Sort::BOOL.into())))];
    let trie =
        solver.declare_datatype(&DatatypeDecl::new("Trie").constructor("leaf", &[]).constructor("node", &fields))?;
    let trie = solver.instance(trie, &[])?;
    let x = solver.declare_const("x", trie)?;
    let marks = solver.apply(solver.selector(trie, "marks")?, &[x])?;
    let children = solver.apply(solver.selector(trie, "children")?, &[x])?;
    assert_eq!(solver.sort_of(children)?, solver.array_sort(Sort::INT, trie)?);
    let (size, two) = (solver.apply(Operator::Card, &[marks])?, solver.int(2)?);
    let (is_full, is_node) = (solver.equal(size, two)?, solver.apply(solver.tester(trie, "node")?, &[x])?);
    solver.assert_tracked(is_full)?;
    solver.assert_tracked(is_node)?;
    assert_eq!(solver.check(), Answer::Sat);
    let value = solver.value(marks)?;
    assert!(
        matches!(solver.view(value)?, Value::Collection { entries, otherwise, .. } if entries.len() == 2 && otherwise == false.into())
    );

    let everywhere = solver.constant_array(solver.sort_of(children)?, x)?;
    let holds_itself = solver.equal(children, everywhere)?;
    solver.assert_tracked(holds_itself)?;
    assert_eq!(solver.check(), Answer::Unsat);
    assert_eq!(solver.minimal_unsat_core()?, [is_node, holds_itself]);

    let bags = solver.bag_sort(Sort::INT)?;
    let empty = solver.empty(bags)?;
    assert_eq!(solver.to_smtlib(empty)?, "(as bag.empty (Bag Int))");
    assert!(solver.empty(trie).is_err() && solver.constant_array(bags, two).is_err());
    Ok(())
}
