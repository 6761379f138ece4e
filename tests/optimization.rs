//! Optima, solutions, consequences and pseudo-Boolean terms, against enumeration.

use fastrand::Rng;
use rdt_cdcl::{Answer, Error, Number, Objective, Operator, Optimum, Priority, Solver, Sort, Term, Unknown, Value};
use std::collections::BTreeSet;

/// Each unknown is 0, 1 or 2.
const UNKNOWNS: usize = 5;

/// A term with its value at each point.
#[derive(Clone)]
struct Table {
    term: Term,
    values: Vec<i64>,
}

struct Problem {
    solver: Solver,
    random: Rng,
    unknowns: Vec<Table>,
}

impl Problem {
    fn new(seed: u64) -> Result<Self, Error> {
        let mut problem = Self { solver: Solver::new(), random: Rng::with_seed(seed), unknowns: Vec::new() };
        for index in 0..UNKNOWNS as u32 {
            let term = problem.solver.declare_const(&format!("x{index}"), Sort::INT)?;
            let bounds = [problem.solver.int(0)?, term, problem.solver.int(2)?];
            let within = problem.solver.apply(Operator::Le, &bounds)?;
            problem.solver.assert(within)?;
            problem
                .unknowns
                .push(Table { term, values: points().map(|point| point as i64 / 3i64.pow(index) % 3).collect() });
        }
        Ok(problem)
    }

    fn apply(&mut self, operator: Operator, args: &[Table], value: fn(&[i64]) -> i64) -> Result<Table, Error> {
        let term = self.solver.apply(operator, &Vec::from_iter(args.iter().map(|arg| arg.term)))?;
        Ok(Table {
            term,
            values: points().map(|at| value(&Vec::from_iter(args.iter().map(|arg| arg.values[at])))).collect(),
        })
    }

    fn literal(&mut self) -> Result<Table, Error> {
        let value = self.random.i64(-3..6);
        Ok(Table { term: self.solver.int(value)?, values: points().map(|_| value).collect() })
    }

    fn unknown(&mut self) -> Table {
        self.unknowns[self.random.usize(..UNKNOWNS)].clone()
    }

    fn number(&mut self, has_unknowns: bool) -> Result<Table, Error> {
        let mut summands = Vec::new();
        for _ in 0..3 {
            summands.push(if has_unknowns && self.random.bool() {
                let args = [self.literal()?, self.unknown()];
                self.apply(Operator::Mul, &args, |args| args[0] * args[1])?
            } else {
                let mut choice = self.literal()?;
                for _ in 0..self.random.usize(1..3) {
                    let args = [self.atom()?, self.literal()?, choice];
                    choice = self.apply(Operator::Ite, &args, |args| args[if args[0] == 1 { 1 } else { 2 }])?;
                }
                choice
            });
        }
        self.apply(Operator::Add, &summands, |args| args.iter().sum())
    }

    fn atom(&mut self) -> Result<Table, Error> {
        let args = [self.unknown(), self.unknown()];
        match self.random.u8(..3) {
            0 => self.apply(Operator::Lt, &args, |args| (args[0] < args[1]).into()),
            1 => self.apply(Operator::Eq, &args, |args| (args[0] == args[1]).into()),
            _ => self.apply(Operator::Distinct, &args, |args| (args[0] != args[1]).into()),
        }
    }

    fn clause(&mut self) -> Result<Table, Error> {
        let args = [self.atom()?, self.atom()?];
        self.apply(Operator::Or, &args, |args| args[0] | args[1])
    }

    /// Asserts some clauses, and returns the points that satisfy them.
    fn constrain(&mut self) -> Result<Vec<usize>, Error> {
        let mut left: Vec<usize> = points().collect();
        for _ in 0..3 {
            let clause = self.clause()?;
            self.solver.assert(clause.term)?;
            left.retain(|&point| clause.values[point] == 1);
        }
        Ok(left)
    }

    /// A new objective, its values, and the sign that makes it a cost.
    fn objective(&mut self, group: &str) -> Result<(Objective, Vec<i64>, i64), Error> {
        if self.random.bool() {
            let has_unknowns = self.random.bool();
            let Table { term, values } = self.number(has_unknowns)?;
            return Ok(if self.random.bool() {
                (self.solver.minimize(term)?, values, 1)
            } else {
                (self.solver.maximize(term)?, values, -1)
            });
        }
        let (mut costs, mut objective, heaviest) = (vec![0; points().len()], None, self.random.i64(1..20));
        for _ in 0..self.random.usize(1..30) {
            let (soft, weight) = (self.atom()?, self.random.i64(-1..=heaviest));
            objective = Some(self.solver.assert_soft(soft.term, weight, group)?);
            points().for_each(|point| costs[point] += weight * (1 - soft.values[point]));
        }
        Ok((objective.unwrap(), costs, 1))
    }

    fn point(&self, values: &[Term]) -> usize {
        let digit = |&value: &Term| match self.solver.view(value) {
            Ok(Value::Number(number)) => number.to_integer::<usize>().unwrap(),
            other => panic!("{other:?}"),
        };
        values.iter().rfold(0, |point, value| 3 * point + digit(value))
    }

    fn terms(&self) -> Vec<Term> {
        self.unknowns.iter().map(|unknown| unknown.term).collect()
    }
}

fn points() -> std::ops::Range<usize> {
    0..3usize.pow(UNKNOWNS as u32)
}

#[test]
fn optima_and_best_solutions_are_those_of_enumeration() -> Result<(), Error> {
    for seed in 0..120 {
        let mut problem = Problem::new(seed)?;
        for round in 0..4 {
            problem.solver.push();
            problem.solver.set_priority(if round == 3 { Priority::Independent } else { Priority::Lexicographic });
            let mut left = problem.constrain()?;
            let objectives = [problem.objective("first")?, problem.objective("second")?];
            assert_eq!(
                problem.solver.check(),
                if left.is_empty() { Answer::Unsat } else { Answer::Sat },
                "seed {seed}"
            );
            for (objective, values, sign) in &objectives {
                let Some(least) = left.iter().map(|&point| sign * values[point]).min() else { break };
                assert_eq!(
                    problem.solver.optimum(*objective)?,
                    Optimum::Attained((sign * least).into()),
                    "seed {seed}"
                );
                left.retain(|&point| round == 3 || sign * values[point] == least);
            }
            if !left.is_empty() {
                problem.solver.check_model()?;
                let values = problem
                    .terms()
                    .into_iter()
                    .map(|term| problem.solver.value(term))
                    .collect::<Result<Vec<_>, _>>()?;
                assert!(left.contains(&problem.point(&values)), "seed {seed}");
            }
            if round == 0 {
                let terms = problem.terms();
                let solutions = problem.solver.solutions(&terms)?.collect::<Result<Vec<_>, _>>()?;
                let mut found: Vec<usize> = solutions.iter().map(|values| problem.point(values)).collect();
                found.sort_unstable();
                assert_eq!(found, left, "seed {seed}");
            }
            problem.solver.pop()?;
        }
    }
    Ok(())
}

#[test]
fn the_pareto_front_is_that_of_enumeration() -> Result<(), Error> {
    for seed in 0..60 {
        let mut problem = Problem::new(seed)?;
        problem.solver.set_priority(Priority::Pareto);
        let objectives = [problem.objective("first")?, problem.objective("second")?];
        let mut models = Vec::from_iter(points());
        for _ in 0..2 {
            let allowed = problem.constrain()?;
            models.retain(|point| allowed.contains(point));
            let costs = |point: usize| objectives.each_ref().map(|(_, values, sign)| sign * values[point]);
            let all: BTreeSet<[i64; 2]> = models.iter().map(|&point| costs(point)).collect();
            let is_dominated = |it: &[i64; 2]| all.iter().any(|by| by != it && by[0] <= it[0] && by[1] <= it[1]);
            let mut front: BTreeSet<[i64; 2]> = all.iter().copied().filter(|it| !is_dominated(it)).collect();
            while problem.solver.check() == Answer::Sat {
                let terms = problem.terms();
                let values = terms.into_iter().map(|term| problem.solver.value(term)).collect::<Result<Vec<_>, _>>()?;
                assert!(front.remove(&costs(problem.point(&values))), "seed {seed}");
            }
            assert!(front.is_empty(), "seed {seed}");
            // A front that is under way ends when the problem changes.
            assert_eq!(problem.solver.check() == Answer::Sat, !models.is_empty(), "seed {seed}");
        }
    }
    Ok(())
}

#[test]
fn consequences_are_those_of_enumeration() -> Result<(), Error> {
    for seed in 0..200 {
        let mut problem = Problem::new(seed)?;
        let (models, terms) = (problem.constrain()?, problem.terms());
        let assumptions = [problem.atom()?, problem.atom()?, problem.atom()?];
        let all = assumptions.each_ref().map(|assumption| assumption.term);
        let values_under = |chosen: &[Term], unknown: &Table| -> BTreeSet<i64> {
            let holds =
                |&&point: &&usize| assumptions.iter().all(|it| !chosen.contains(&it.term) || it.values[point] == 1);
            models.iter().filter(holds).map(|&point| unknown.values[point]).collect()
        };
        let found = problem.solver.consequences(&all, &terms)?;
        for unknown in &problem.unknowns {
            let values = values_under(&all, unknown);
            assert_eq!(found.is_none(), values.is_empty(), "seed {seed}");
            let forced = found.iter().flatten().find(|forced| forced.term == unknown.term);
            assert_eq!(forced.is_some(), values.len() == 1, "seed {seed}");
            if let Some(forced) = forced {
                assert_eq!(values_under(&forced.reasons, unknown), [problem.point(&[forced.value]) as i64].into());
            }
        }
    }
    Ok(())
}

#[test]
fn pseudo_boolean_terms_mean_their_sums() -> Result<(), Error> {
    let mut random = Rng::with_seed(1);
    for round in 0..400 {
        let (mut solver, count) = (Solver::new(), random.usize(0..24));
        let (heaviest, mut weighted) = ([1, 1, 5, 100_000][round % 4], Vec::new());
        for _ in 0..count {
            let weight = if heaviest == 1 { 1 } else { random.i64(-heaviest..=heaviest) };
            weighted.push((solver.declare_const("p", Sort::BOOL)?, weight));
        }
        let mut sample = || -> (Vec<bool>, i64) {
            let density = random.f64();
            let values: Vec<bool> = (0..count).map(|_| random.f64() < density).collect();
            let sum = weighted.iter().zip(&values).map(|(&(_, weight), &value)| weight * i64::from(value)).sum();
            (values, sum)
        };
        let samples = [sample(), sample(), sample(), sample()];
        for (relation, bound) in [Operator::Le, Operator::Ge, Operator::Eq]
            .into_iter()
            .flat_map(|it| [-1, 0, 1].map(|step| (it, samples[0].1 + step)))
        {
            let formula = solver.pseudo_boolean(&weighted, relation, bound)?;
            for (values, sum) in &samples {
                let literal =
                    |(&(term, _), &value): (&(Term, i64), &bool)| if value { Ok(term) } else { solver.not(term) };
                let mut literals = weighted.iter().zip(values).map(literal).collect::<Result<Vec<_>, _>>()?;
                literals.push(formula);
                let holds = (relation == Operator::Ge || *sum <= bound) && (relation == Operator::Le || *sum >= bound);
                assert_eq!(solver.check_assuming(&literals)? == Answer::Sat, holds, "round {round}");
            }
        }
    }
    Ok(())
}

#[test]
fn a_limit_leaves_the_best_model_so_far() -> Result<(), Error> {
    let (mut solver, mut objective) = (Solver::new(), None);
    let mut holes = vec![Vec::new(); 9];
    for _ in 0..12 {
        let places = holes.iter().map(|_| solver.declare_const("in", Sort::BOOL)).collect::<Result<Vec<_>, _>>()?;
        holes.iter_mut().zip(&places).for_each(|(hole, &place)| hole.push(place));
        let housed = solver.at_least(&places, 1)?;
        objective = Some(solver.assert_soft(housed, 1, "")?);
    }
    for hole in holes {
        let single = solver.at_most(&hole, 1)?;
        solver.assert(single)?;
    }
    solver.set_conflict_limit(Some(20));
    assert_eq!(solver.check(), Answer::Unknown(Unknown::ConflictLimit));
    let Optimum::Unproved { best, bound, .. } = solver.optimum(objective.unwrap())? else { panic!("it is proved") };
    assert!(bound.is_some_and(|bound| bound <= Number::from(3)) && best >= Number::from(3));
    solver.check_model()
}

#[test]
fn an_objective_goes_with_its_scope() -> Result<(), Error> {
    let mut solver = Solver::new();
    let pair = solver.tuple_sort(&[Sort::INT, Sort::BOOL])?;
    let (x, first) = (solver.declare_const("x", pair)?, solver.selector(pair, "0")?);
    let number = solver.apply(first, &[x])?;
    assert_eq!(solver.to_smtlib(number)?, "((_ tuple.select 0) x)");
    assert!(matches!(solver.minimize(x), Err(Error::WrongSort { .. })));
    solver.push();
    let objective = solver.minimize(number)?;
    assert_eq!(solver.optimum(objective), Err(Error::NoModel));
    assert_eq!((solver.check(), solver.optimum(objective)?), (Answer::Sat, Optimum::Unbounded));
    solver.pop()?;
    assert_eq!((solver.check(), solver.optimum(objective)), (Answer::Sat, Err(Error::StaleHandle)));
    Ok(())
}
