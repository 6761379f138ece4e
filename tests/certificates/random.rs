//! Random problems: the search against the reference calculus, and every answer against its check.

use fastrand::Rng;
use rdt_cdcl::{Answer, DatatypeDecl, Error, FieldSort, Function, Operator, SelectorSemantics, Solver, Sort, Term};

struct Generator {
    solver: Solver,
    rng: Rng,
    sorts: Vec<Sort>,
    /// The leaves of each sort.
    leaves: Vec<(Term, Sort)>,
    functions: Vec<(Function, Vec<Sort>, Sort)>,
}

impl Generator {
    /// With `mixed`, terms also hold formulas, `ite` and arithmetic.
    fn new(seed: u64, mixed: bool) -> Result<Self, Error> {
        let (mut solver, mut rng, mut functions) = (Solver::new(), Rng::with_seed(seed), Vec::new());
        let semantics = [SelectorSemantics::Unspecified, SelectorSemantics::Designated, SelectorSemantics::Identity];
        solver.set_selector_semantics(semantics[seed as usize % 3]);
        let mut sorts = vec![Sort::BOOL, if mixed { Sort::INT } else { solver.declare_sort("U")? }];
        for _ in 0..2 {
            // A field without a sort has that of its datatype.
            let field =
                |rng: &mut Rng, recurs: bool| sorts.get(rng.usize(..sorts.len() + 2 * usize::from(recurs))).copied();
            let shapes: Vec<Vec<Option<Sort>>> =
                (0..rng.usize(1..5)).map(|at| (0..rng.usize(..3)).map(|_| field(&mut rng, at > 0)).collect()).collect();
            let mut decl = DatatypeDecl::new("D");
            for (at, shape) in shapes.iter().enumerate() {
                let names = [format!("s{at}"), format!("t{at}")];
                let fields =
                    names.iter().zip(shape).map(|(name, sort)| (&**name, sort.map_or(FieldSort::Own, FieldSort::Sort)));
                decl = decl.constructor(&format!("c{at}"), &fields.collect::<Vec<_>>());
            }
            let datatype = solver.declare_datatype(&decl)?;
            let sort = solver.instance(datatype, &[])?;
            for (at, shape) in shapes.iter().enumerate() {
                let fields: Vec<Sort> = shape.iter().map(|field| field.unwrap_or(sort)).collect();
                for (name, &field) in ["s", "t"].iter().zip(&fields) {
                    functions.push((solver.selector(sort, &format!("{name}{at}"))?, vec![sort], field));
                }
                functions.push((solver.constructor(sort, &format!("c{at}"))?, fields, sort));
                functions.extend(mixed.then_some((solver.tester(sort, &format!("c{at}"))?, vec![sort], Sort::BOOL)));
            }
            sorts.push(sort);
        }
        let mut leaves = Vec::new();
        for &sort in &sorts {
            let domain = vec![sorts[rng.usize(..sorts.len())]];
            functions.push((solver.declare_function("f", &domain, sort)?, domain, sort));
            for _ in 0..2 {
                leaves.push((solver.declare_const("x", sort)?, sort));
            }
        }
        if mixed {
            use Operator::*;
            let (bool, int, real) = (Sort::BOOL, Sort::INT, Sort::REAL);
            leaves.extend([(solver.declare_const("r", real)?, real), (solver.real(2), real)]);
            leaves.extend([(solver.int(-2)?, int), (solver.int(3)?, int), (solver.int(0)?, int)]);
            let mut add = |operators: &[Operator], domain: &[Sort], range| {
                functions.extend(operators.iter().map(|&operator| (operator.into(), domain.to_vec(), range)));
            };
            add(&[And, Or, Xor, Implies], &[bool, bool], bool);
            add(&[Add, Sub, Mul, IntDiv, Mod], &[int, int], int);
            add(&[Add, Div], &[real, int], real);
            add(&[Le, Lt], &[int, int], bool);
            add(&[Le, Lt, Eq], &[real, real], bool);
            add(&[ToInt], &[real], int);
            for &sort in &sorts {
                add(&[Ite], &[bool, sort, sort], sort);
                add(&[Eq], &[sort, sort], bool);
            }
        }
        Ok(Self { solver, rng, sorts, leaves, functions })
    }

    fn term(&mut self, sort: Sort, depth: usize) -> Result<Term, Error> {
        if depth == 0 || self.rng.u8(..3) == 0 {
            let leaves: Vec<_> = self.leaves.iter().filter(|leaf| leaf.1 == sort).collect();
            return Ok(leaves[self.rng.usize(..leaves.len())].0);
        }
        let functions: Vec<_> = self.functions.iter().filter(|function| function.2 == sort).collect();
        let (function, domain, _) = functions[self.rng.usize(..functions.len())].clone();
        let args = domain.iter().map(|&sort| self.term(sort, depth - 1)).collect::<Result<Vec<_>, _>>()?;
        self.solver.apply(function, &args)
    }

    fn literals(&mut self, most: usize) -> Result<Vec<Term>, Error> {
        (0..self.rng.usize(1..=most)).map(|_| self.literal()).collect()
    }

    fn literal(&mut self) -> Result<Term, Error> {
        let (sort, depth) = (self.sorts[self.rng.usize(..self.sorts.len())], self.rng.usize(1..4));
        let terms = [self.term(sort, depth)?, self.term(sort, depth)?, self.term(sort, depth)?];
        let atom = match (self.rng.u8(..6), self.solver.tester(sort, &format!("c{}", self.rng.u8(..3)))) {
            (0 | 1, Ok(tester)) => self.solver.apply(tester, &terms[..1])?,
            (2, _) if sort != Sort::BOOL => self.solver.apply(Operator::Distinct, &terms)?,
            (0..4, _) if sort == Sort::BOOL => terms[0],
            _ => self.solver.equal(terms[0], terms[1])?,
        };
        if self.rng.u8(..3) == 0 { self.solver.not(atom) } else { Ok(atom) }
    }
}

#[test]
fn the_search_and_the_calculus_agree_on_conjunctions() -> Result<(), Error> {
    let mut answers = [0; 2];
    for seed in 0..500 {
        let mut generator = Generator::new(seed, false)?;
        for _ in 0..10 {
            let literals = generator.literals(10)?;
            let is_sat = generator.solver.check_assuming(&literals)? == Answer::Sat;
            assert_eq!(generator.solver.check_by_calculus(&literals)?, Some(is_sat), "seed {seed}");
            answers[usize::from(is_sat)] += 1;
        }
    }
    assert!(answers.iter().all(|&count| count > 1500), "{answers:?}");
    Ok(())
}

#[test]
fn answers_pass_their_checks_and_no_certificate_refutes_a_satisfiable_problem() -> Result<(), Error> {
    let mut refusals = 0;
    for seed in 0..500 {
        let mut generator = Generator::new(seed, seed % 4 > 0)?;
        for literal in generator.literals(2)? {
            generator.solver.assert(literal)?;
        }
        for _ in 0..6 {
            generator.solver.push();
            let (assumed, solver) = (generator.literals(10)?, &mut generator.solver);
            match solver.check_assuming(&assumed)? {
                Answer::Sat => assert_eq!(solver.check_model(), Ok(()), "seed {seed}"),
                Answer::Unknown(_) => {}
                Answer::Unsat => match solver.certificate() {
                    Err(Error::NotCovered(reason)) => assert!(reason.contains("non-linear"), "seed {seed}: {reason}"),
                    Err(error) => panic!("seed {seed}: {error}"),
                    Ok(certificate) => refusals += refuse_for_others(solver, &certificate, &assumed)?,
                },
            }
            solver.pop()?;
        }
    }
    assert!(refusals > 500, "{refusals}");
    Ok(())
}

/// Negates each assumption in turn, and counts the satisfiable problems among those.
fn refuse_for_others(solver: &mut Solver, certificate: &str, assumed: &[Term]) -> Result<usize, Error> {
    solver.verify_certificate(certificate, assumed)?;
    let mut refusals = 0;
    for at in 0..assumed.len() {
        let mut other = assumed.to_vec();
        other[at] = solver.not(other[at])?;
        if solver.check_assuming(&other)? == Answer::Sat {
            assert!(matches!(solver.verify_certificate(certificate, &other), Err(Error::Rejected(_))));
            refusals += 1;
        }
    }
    Ok(refusals)
}
