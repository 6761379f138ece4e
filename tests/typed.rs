//! Typed expressions, and those without Rust types.

use rdt_cdcl::typed::*;
use std::collections::{BTreeMap, BTreeSet};
use std::num::Wrapping;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

type Outcome = Result<(), Error>;

#[derive(Datatype, Clone, Debug, PartialEq)]
enum Tree<T> {
    Leaf,
    Node { left: Box<Self>, r#type: T, right: Option<Box<Tree<T>>> },
}

#[derive(Datatype, Clone, Debug, PartialEq)]
struct Account {
    size: u8,
    owner: String,
    rate: Number,
}

fn proves(claim: Bool) -> Result<bool, Error> {
    Ok(Solver::new().check_assuming([!claim])? == Answer::Unsat)
}

fn model_of(formula: Bool) -> Result<Model, Error> {
    let mut solver = Solver::new();
    solver.assert(formula)?;
    assert_eq!(solver.check(), Answer::Sat);
    solver.model()
}

#[test]
fn operators_mean_what_smtlib_says() -> Outcome {
    let (x, r, p) = (Int::constant("x"), Real::constant("r"), Bool::constant("p"));
    let model = model_of(x.eq(-7) & (2 * &r).eq(x.to_real()) & &p)?;
    let integers =
        [&x / 2, &x % 2, -&x, 1 - &x, &x * 3 - 1, x.abs(), r.floor(), p.ite(&x, 0), [&x, &x].into_iter().sum()];
    assert_eq!(model.get(integers)?, [-4, 1, 7, 8, -22, 7, -4, -7, -14]);
    assert_eq!(model.get(&r / 7)?.to_string(), "-1/2");
    assert_eq!(model.get([x.lt(-7), x.le(-7), x.gt(-8), x.ge(-6), r.is_int()])?, [false, true, true, false, false]);
    assert_eq!(model.get([&p ^ true, p.implies(false), !&p | x.ne(0), x.between(-7, -7)])?, [false, false, true, true]);
    let votes = [true, false, true];
    let counts = [at_most(1, votes), at_most(2, votes), at_least(3, votes), exactly(2, votes), all(votes), any(votes)];
    assert_eq!(model.get(counts)?, [false, true, false, true, false, true]);
    assert_eq!(model.eval(&(&x * u64::MAX)).to_value::<i128>()?, -7 * i128::from(u64::MAX));
    Ok(())
}

#[test]
fn derived_types_have_constructors_testers_and_fields() -> Outcome {
    let (tree, key) = (Tree::<u8>::constant("tree"), Int::constant("key"));
    let built = Tree::<u8>::make().node(Tree::Leaf, &key + 1, Expr::<Option<Box<_>>>::some(Tree::<u8>::make().leaf()));
    let model = model_of(tree.eq(built) & tree.is_node() & tree.node_type().eq(9) & tree.node_right().is_some())?;
    let expected = |key| Tree::Node { left: Tree::Leaf.into(), r#type: key, right: Some(Tree::Leaf.into()) };
    assert_eq!(model.get((&tree, tree.with_node_type(&key), size(&tree)))?, (expected(9), expected(8), 4));

    let (account, start) = (Account::constant("a"), Account { size: 1, owner: "é".into(), rate: "1/3".parse()? });
    let model = model_of(account.eq(Expr::new(&start).with_size(2)) & account.owner().ne(""))?;
    assert_eq!(model.get((account.size(), &account))?, (2, Account { size: 2, ..start }));
    Ok(())
}

#[test]
fn derived_names_clash_with_nothing() -> Outcome {
    #[derive(Datatype)]
    enum Awkward {
        If(bool),
        Crate,
        HTTPServer,
        HttpServer,
        Is { r#if: bool },
    }

    impl Awkward {
        fn http_server() -> Self {
            Self::HttpServer
        }
    }

    let make = Awkward::make();
    assert!(proves(make.if_(true).if_0() & make.crate_().is_crate() & make.is(true).is_if_())?);
    assert!(proves(make.http_server_().eq(Awkward::http_server()) & make.http_server().eq(Awkward::HTTPServer))?);
    Ok(())
}

#[test]
fn expressions_and_models_outlive_scopes_and_solvers() -> Outcome {
    let (xs, f, mut solver) = (Vec::<i64>::constant("xs"), Function::<fn(i64) -> i64>::new("f"), Solver::new());
    let (fact, mut models) = (xs.tail().is_empty() & !xs.is_empty() & xs.head().eq(f.call(3)), Vec::new());
    for value in 0..3 {
        solver.push();
        solver.assert(&fact & f.call(3).eq(value))?;
        assert_eq!(solver.check(), Answer::Sat);
        models.push(solver.model()?);
        solver.pop()?;
    }
    assert_eq!((solver.model().unwrap_err(), solver.pop()), (Error::NoModel, Err(Error::NoScope)));
    drop(solver);
    let lists = std::thread::spawn(move || models.iter().map(|model| model.get(&xs)).collect::<Result<Vec<_>, _>>());
    assert_eq!(lists.join().unwrap()?, [[0], [1], [2]]);
    Ok(())
}

#[test]
fn a_model_keeps_what_it_chose_outside_a_domain() -> Outcome {
    let (xs, x) = (Vec::<i64>::constant("xs"), Int::constant("x"));
    let f = Function::<fn(i64, bool) -> i64>::new("f");
    let fact = xs.is_empty() & xs.head().eq(5) & x.eq(2) & (&x / 0).eq(6) & f.call(&x, true).eq(4);
    let model = model_of(fact.clone())?;
    assert_eq!(model.get((fact, exists(&x, f.call(&x, true).eq(4)), Int::constant("new")))?, (true, true, 0));
    assert_eq!(model.to_string(), "xs = Nil\nx = 2\nf(2, true) = 4\nf(..) = 0\n");
    Ok(())
}

#[test]
fn quantifiers_take_patterns_and_never_capture() -> Outcome {
    struct Person;
    let (a, b) = (Abstract::<Person>::constant("a"), Abstract::<Person>::constant("b"));
    let age = Function::<fn(Abstract<Person>) -> i64>::new("age");
    let axiom = forall_with_patterns(&a, [age.call(&a)], age.call(&a).ge(0));
    assert!(axiom.to_string().contains(":pattern ((age x!0))"));
    assert!(proves(axiom.implies(age.call(&b).gt(-1)))?);
    assert_eq!(model_of(forall((&a, &b), a.eq(&b)))?.universe_size(a.to_any()?.sort())?, Some(1));

    let (x, y) = (Int::constant("x"), Int::constant("y"));
    assert_eq!(exists(&x, x.gt(&y)).to_any()?, exists(&x, x.gt(&y)).to_any()?);
    assert!(proves(Bool::new(exists(&x, x.gt(&y)).to_any()?.substitute(&[(y.to_any()?, x.to_any()?)])?))?);
    assert!(proves(forall(&x, exists(&y, y.gt(&x) & exists(&x, x.gt(&y)))))?);
    let without = Solver::new().eliminate_quantifiers(exists(&x, x.gt(0) & x.lt(&y)))?;
    assert!(!without.to_string().contains("exists") && proves(y.ge(2).eq(without))?);
    Ok(())
}

#[test]
fn a_definition_holds_wherever_and_whenever_it_is_met() -> Outcome {
    let [even, odd] = ["even", "odd"].map(Function::<fn(Vec<bool>) -> bool>::recursive);
    let mut solver = Solver::new();
    solver.assert(odd.call(vec![true, true]))?;
    assert_eq!(solver.check(), Answer::Sat);
    even.define(|xs| xs.is_empty() | odd.call(xs.tail()))?;
    odd.define(|xs| !xs.is_empty() & even.call(xs.tail()))?;
    assert!(solver.to_string().contains("define-funs-rec"));
    solver.push();
    assert_eq!(solver.check(), Answer::Unsat);
    solver.pop()?;
    assert_eq!(solver.check(), Answer::Unsat);
    assert!(odd.define(|_| Bool::new(true)).is_err());
    assert!(model_of(Bool::new(true))?.get(odd.call(vec![false]))?);
    Ok(())
}

#[test]
fn solutions_cores_and_objectives() -> Outcome {
    let (x, y, mut solver) = (Int::constant("x"), Option::<bool>::constant("y"), Solver::new());
    solver.assert_tracked(x.ge(0))?;
    solver.assert_tracked(x.lt(2))?;
    assert_eq!(solver.solutions((&x, &y))?.map(Result::unwrap).count(), 6);
    assert_eq!(solver.check_assuming([y.is_none(), x.gt(5)])?, Answer::Unsat);
    assert_eq!(format!("{:?}", solver.minimal_unsat_core()?), "[(< x 2), (< 5 x)]");
    assert_eq!(format!("{:?}", solver.consequences([x.gt(0)], (&x, &y))?), "Some([(or (not (and (< 0 x))) (= x 1))])");
    let (largest, unhappy) = (solver.maximize(&x)?, solver.assert_soft(x.eq(0), 3, "")?);
    assert_eq!(solver.check(), Answer::Sat);
    assert_eq!([solver.optimum(largest)?, solver.optimum(unhappy)?], [1, 3].map(|it| Optimum::Attained(it.into())));
    solver.block_values(&x)?;
    assert_eq!((solver.check(), solver.model()?.get(&x)?, solver.script().assertions.len()), (Answer::Sat, 0, 3));
    Ok(())
}

#[test]
fn a_printed_solver_loads_as_the_same_problem() -> Outcome {
    let (tree, mut solver) = (Tree::<bool>::constant("a tree"), Solver::new());
    let depth = Function::<fn(Tree<bool>) -> i64>::recursive("depth");
    depth.define(|tree| tree.is_leaf().ite(0, 1 + depth.call(tree.node_left())))?;
    solver.assert(depth.call(&tree).eq(1) & tree.node_type() & tree.node_right().is_none())?;
    let mut other = Solver::new();
    other.load(&solver.to_string())?;
    assert_eq!(other.check(), Answer::Sat);
    assert_eq!(other.model()?.get(&tree)?, Tree::Node { left: Tree::Leaf.into(), r#type: true, right: None });
    other.load("(assert (= (depth (Node.left |a tree|)) 1)) (check-sat) (get-model)")?;
    assert_eq!(other.check(), Answer::Unsat);
    Ok(())
}

#[test]
fn loaded_text_keeps_its_meaning() -> Outcome {
    let list = "(declare-datatype L (par (T) ((nil) (cons (hd T) (tl (L T))))))";
    for (text, answer) in [
        (
            "(declare-const a (L Int)) (declare-const b (L Bool)) (assert (and (hd b) (= a (cons 1 (tl a)))))",
            Answer::Sat,
        ),
        ("(declare-const a (L (L Int))) (assert (= a (cons (hd a) a)))", Answer::Unsat),
        (
            "(declare-fun f (Int) Int) (declare-const a (Array Int Int)) (assert (> (select ((_ map f) a) 0) (f (select a 0))))",
            Answer::Unsat,
        ),
        ("(declare-const w (_ BitVec 4)) (assert (bvult ((_ sign_extend 1) w) ((_ zero_extend 1) w)))", Answer::Unsat),
        ("(push) (assert false) (pop) (define-fun twice ((x Int)) Int (+ x x)) (assert (= (twice 2) 4))", Answer::Sat),
        (
            "(declare-fun f (Int) Int) (assert (forall ((x Int)) (! (> (f x) x) :qid f))) (assert (= (f 1) 1))",
            Answer::Unsat,
        ),
    ] {
        let mut solver = Solver::new();
        solver.load(&format!("{list} {text}"))?;
        assert_eq!(solver.check(), answer, "{text}");
    }
    Ok(())
}

#[test]
fn collections_stand_inside_and_around_datatypes() -> Outcome {
    #[derive(Datatype, Debug, PartialEq)]
    struct Shop {
        open: BTreeSet<u8>,
        stock: Bag<bool>,
        prices: Array<i64, Option<i64>>,
    }
    let (shop, mut solver) = (Shop::constant("shop"), Solver::new());
    let prices = Expr::filled(None).store(1, Some(5));
    solver.assert(
        shop.open().is_subset(BTreeSet::from([1, 2, 3])) & shop.open().len().eq(2) & !shop.open().contains(2),
    )?;
    solver.assert(
        shop.stock().eq(Expr::<Bag<bool>>::empty().insert(true, 2).insert(true, 1)) & shop.prices().eq(prices),
    )?;
    let mut reloaded = Solver::new();
    reloaded.load(&solver.to_string())?;
    assert_eq!(reloaded.check(), Answer::Sat);
    let (model, prices) = (reloaded.model()?, Array { entries: BTreeMap::from([(1, Some(5))]), otherwise: None });
    let expected = Shop { open: [1, 3].into(), stock: Bag([(true, 3)].into()), prices };
    assert_eq!(model.get((&shop, shop.stock().count(true), shop.prices().select(1).content()))?.0, expected);
    assert!(model.get(shop.eq(&expected) & shop.stock().len().eq(3) & shop.prices().select(2).is_none())?);

    let (a, b) = (Set::<i64>::constant("a"), Set::<i64>::constant("b"));
    assert!(proves((&a - &b).eq(&a & !&b) & a.is_subset(&a | &b) & !a.insert(1).remove(1).contains(1))?);
    assert_eq!(model.get(!Set::<Option<bool>>::empty().insert(None))?, [Some(false), Some(true)].into());
    assert!(model.get(!Set::<i64>::empty()).is_err());
    Ok(())
}

#[test]
fn bit_vectors_wrap_round() -> Outcome {
    let x = BitVec::<8>::constant("x");
    let model = model_of((&x * 3).eq(0xf4))?;
    let words =
        [x.clone(), &x + 5, -&x, !&x & 0x0f, &x / 2, x.signed_div(2), &x >> 1, x.signed_shr(1), x.rotate_left(4)];
    assert_eq!(model.get(words)?.map(|bits| bits.0), [0xfc, 1, 4, 3, 126, 0xfe, 0x7e, 0xfe, 0xcf]);
    assert_eq!(model.get((x.lt(0), x.signed_lt(0), x.to_int(), x.to_signed_int()))?, (false, true, 252, -4));
    let wide = [x.zero_extend::<12>(), x.sign_extend(), x.concat(x.extract::<4>(2)), BitVec::from_int(-1)];
    assert_eq!(model.get(wide)?.map(|bits| bits.0), [0x0fc, 0xffc, 0xfcf, 0xfff]);
    assert!(x.extract::<4>(5).to_any().is_err() && x.concat::<8, 15>(&x).to_any().is_err());
    assert_eq!((BitVec::<8>::new(255) + 2).to_any()?.simplify()?, BitVec::<8>::new(1).to_any()?);
    Ok(())
}

#[test]
fn wrapping_integers_are_bit_vectors_in_a_derived_type() -> Outcome {
    #[derive(Datatype, Clone, Debug, PartialEq)]
    struct Register {
        name: String,
        offset: Wrapping<i8>,
        count: Wrapping<u64>,
    }
    let register = Expr::<Register>::constant("register");
    let wraps = (register.offset() * 3).eq(Wrapping(-3i8)) & (register.count() + 1).eq(0);
    let model = model_of(wraps & register.name().eq("pc"))?;
    assert_eq!(model.get(&register)?, Register { name: "pc".into(), offset: Wrapping(-1), count: Wrapping(u64::MAX) });
    Ok(())
}

#[test]
fn a_text_with_a_mistake_is_refused_whole() {
    let mut solver = Solver::new();
    for (text, place) in [
        ("(assert false)\n(assert (< 1 true))", "<text>:2:14: "),
        ("(assert false) (set-option :selector-semantics designated)", "<text>:1:16: "),
        ("(assert false) (minimize 1)", "<text>:1:16: "),
        ("(assert false) (assert", "<text>:1:"),
    ] {
        let message = solver.load(text).unwrap_err().to_string();
        assert!(message.starts_with(place), "{message}");
    }
    assert_eq!(solver.check(), Answer::Sat);
}

#[test]
fn an_error_in_an_expression_comes_out_where_it_is_used() -> Outcome {
    #[derive(Datatype)]
    struct Stream(Box<Stream>);
    let (x, mut solver) = (Int::constant("x"), Solver::new());
    assert_eq!(
        solver.assert(Stream::constant("s")._0().eq(Stream::fresh("t"))),
        Err(Error::IllFounded("Stream".into()))
    );
    assert!(solver.assert((Int::constant("a|b") + 1).gt(0)).is_err());
    assert!(solver.assert(forall(&x + 1, true)).is_err());
    assert!(matches!(solver.assert(x.to_any()?), Err(Error::WrongSort { .. })));
    assert!(matches!(AnyExpr::apply("+", &[x.to_any()?, true.into()]), Err(Error::WrongSort { argument: 1, .. })));
    assert!(AnyExpr::apply("plus", &[]).is_err() && AnyExpr::constant("r", &AnySort::reference("R")).is_err());
    assert_eq!(solver.check(), Answer::Sat);
    Ok(())
}

#[test]
fn datatypes_that_are_described_alike_are_one_sort() -> Outcome {
    let unit = AnyDatatype::new("Unit").constructor("unit", &[]);
    let half = |name, other| {
        AnyDatatype::new(name)
            .constructor("end", &[("it", AnySort::reference("Unit"))])
            .constructor("on", &[("next", AnySort::reference(other))])
    };
    let mut sorts = AnySort::datatypes(&[half("A", "B"), half("B", "A"), unit.clone()])?;
    assert_eq!(AnySort::datatypes(std::slice::from_ref(&unit))?, sorts[2..]);
    sorts.reverse();
    assert_eq!(AnySort::datatypes(&[unit, half("B", "A"), half("A", "B")])?, sorts);
    assert_eq!(sorts[1].selector(1, 0)?.range(), &sorts[2]);
    assert!(sorts[1].selector(1, 1).is_err() && sorts[1].constructor(2).is_err());
    Ok(())
}

#[test]
fn deep_and_much_shared_expressions_cost_their_size() -> Outcome {
    let (p, xs) = (Bool::constant("p"), Vec::<bool>::constant("xs"));
    let long = (0..20_000).fold(xs.clone(), |list, _| list.prepend(&p));
    let shared = (0..200).fold(p.clone(), |formula, _| &formula & &formula);
    let work = move || model_of(shared & xs.is_empty())?.get(long).map(|list| list.len());
    assert_eq!(std::thread::Builder::new().stack_size(512 << 10).spawn(work).unwrap().join().unwrap()?, 20_000);
    Ok(())
}

fn pigeons(count: usize) -> Bool {
    let seats = Vec::from_iter((0..count).map(|_| Vec::from_iter((1..count).map(|_| Bool::fresh("seat")))));
    all(seats.iter().map(any)) & all((0..count - 1).map(|hole| at_most(1, seats.iter().map(|row| &row[hole]))))
}

#[test]
fn a_stop_condition_ends_a_check() -> Outcome {
    let (mut solver, asked) = (Solver::new(), Arc::new(AtomicU32::new(0)));
    solver.assert(pigeons(14))?;
    solver.set_stop_condition(move || asked.fetch_add(1, Ordering::Relaxed) > 10);
    assert_eq!(solver.check(), Answer::Unknown(Unknown::Interrupted));
    Ok(())
}

#[test]
fn cubes_divide_the_solutions() -> Outcome {
    let (bits, mut solver) = (["a", "b", "c", "d"].map(Bool::constant), Solver::new());
    solver.assert(exactly(2, &bits))?;
    let cubes = solver.cubes(3)?;
    assert_eq!(cubes.len(), 3);
    assert!(proves(exactly(1, cubes.into_iter().map(all)))?);
    Ok(())
}
