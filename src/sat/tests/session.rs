//! Random incremental sessions. Every model is evaluated, every refutation is checked through the trace, and
//! small sessions are also compared with exhaustive search.

use super::checker::Checker;
use super::toy::Toy;
use crate::budget::{Budget, Unknown};
use crate::sat::{Config, Outcome, Sat};
use fastrand::Rng;
use theory::ids::Id;
use theory::{Host, Lit, Rule, Var};

/// Whether the clauses have a model, by splitting on a shortest clause.
pub fn satisfiable(clauses: &[Vec<Lit>]) -> bool {
    let Some(shortest) = clauses.iter().min_by_key(|clause| clause.len()) else { return true };
    let Some(&first) = shortest.first() else { return false };
    [first, !first].into_iter().any(|lit| {
        let open = clauses.iter().filter(|clause| !clause.contains(&lit));
        satisfiable(&open.map(|clause| clause.iter().copied().filter(|&l| l != !lit).collect()).collect::<Vec<_>>())
    })
}

#[derive(Clone, Copy)]
pub struct Shape {
    pub vars: usize,
    pub theory: bool,
    pub traced: bool,
}

pub struct Session {
    pub sat: Sat,
    /// The answers so far, true for satisfiable.
    pub answers: Vec<bool>,
    shape: Shape,
    rng: Rng,
    toy: Toy,
    checker: Checker,
    /// The variables that clauses are drawn over.
    pool: Vec<Var>,
    clauses: Vec<Vec<Lit>>,
    /// Each scope's selector, and the numbers of pool variables and clauses before it.
    scopes: Vec<(Lit, usize, usize)>,
}

impl Session {
    pub fn run(seed: u64, config: Config, shape: Shape) -> Self {
        let mut session = Self {
            sat: Sat::new(config),
            answers: Vec::new(),
            shape,
            rng: Rng::with_seed(seed),
            toy: Toy::new(seed),
            checker: Checker::default(),
            pool: Vec::new(),
            clauses: Vec::new(),
            scopes: Vec::new(),
        };
        if shape.traced {
            session.sat.start_trace();
        }
        session.start();
        for _ in 0..24 {
            session.step();
        }
        session
    }

    fn start(&mut self) {
        (0..self.shape.vars).for_each(|_| self.add_var());
        for _ in 0..self.rng.usize(..self.toy.atoms.len() + 1) {
            let atoms = &self.toy.atoms;
            let len = if self.rng.u8(..16) == 0 { 1 } else { 3 };
            let axiom = (0..len).map(|_| atoms[self.rng.usize(..atoms.len())].lit(self.rng.bool())).collect();
            self.toy.axioms.push(axiom);
        }
        (0..self.shape.vars * self.rng.usize(22..36) / 10).for_each(|_| self.add_random_clause());
    }

    fn step(&mut self) {
        self.sat.reset(&mut self.toy);
        match self.rng.u8(..12) {
            0 | 1 => {
                self.scopes.push((self.sat.push(&mut self.toy), self.pool.len(), self.clauses.len()));
                (0..self.rng.u8(..4)).for_each(|_| self.add_var());
                (0..self.rng.usize(..self.shape.vars)).for_each(|_| self.add_random_clause());
            }
            2 | 3 if !self.scopes.is_empty() => self.pop(),
            4 => (0..3).for_each(|_| self.add_random_clause()),
            5 => (0..3).for_each(|_| self.add_gate()),
            6 if !self.toy.atoms.is_empty() => {
                self.toy.define(&mut self.sat.host());
                self.toy.inspect(&mut self.sat.host());
                self.add_random_clause();
                self.sat.add_lemma(&self.toy.axioms[self.rng.usize(..self.toy.axioms.len())], Rule::Refine);
            }
            _ => self.check(),
        }
    }

    fn pop(&mut self) {
        let (selector, pool, clauses) = self.scopes.pop().expect("a scope is open");
        self.read_trace();
        self.sat.pop(&mut self.toy);
        self.read_trace();
        assert_eq!(self.sat.var_count(), selector.var().index());
        self.pool.truncate(pool);
        self.clauses.truncate(clauses);
    }

    fn add_var(&mut self) {
        if self.shape.theory && self.rng.bool() {
            self.toy.atoms.push(self.sat.host().new_atom());
            self.pool.extend(self.toy.atoms.last());
        } else {
            self.pool.push(self.sat.new_var());
        }
    }

    fn lit(&mut self) -> Lit {
        self.pool[self.rng.usize(..self.pool.len())].lit(self.rng.bool())
    }

    fn add(&mut self, clause: Vec<Lit>) {
        self.sat.add_clause(&clause);
        self.clauses.push(clause);
    }

    fn add_random_clause(&mut self) {
        let len = match self.rng.u8(..100) {
            0 => 1,
            1..8 => 2,
            8..90 => 3,
            _ => 5,
        };
        let mut clause: Vec<_> = (0..len).map(|_| self.lit()).collect();
        clause.extend(self.scopes.last().map(|scope| !scope.0));
        self.add(clause);
    }

    /// Defines a new variable, without a selector.
    fn add_gate(&mut self) {
        let [a, b, c] = [(); 3].map(|()| self.lit());
        let x = self.sat.new_var().lit(self.rng.bool());
        self.pool.push(x.var());
        let clauses = if self.rng.bool() {
            vec![vec![!x, a], vec![!x, b], vec![x, !a, !b]]
        } else {
            vec![vec![!x, !c, a], vec![!x, c, b], vec![x, !c, !a], vec![x, c, !b]]
        };
        clauses.into_iter().for_each(|clause| self.add(clause));
    }

    fn read_trace(&mut self) {
        if let Some(trace) = self.sat.trace_mut() {
            self.checker.read(trace, |lits| self.toy.is_axiom(lits));
        }
    }

    fn check(&mut self) {
        let mut assumptions: Vec<_> = self.scopes.iter().map(|scope| scope.0).collect();
        assumptions.extend((0..self.rng.u8(..4)).map(|_| self.lit()));
        self.toy.spare_atoms = 2;
        let slice = self.rng.bool().then(|| self.rng.u64(1..8));
        let outcome = loop {
            match self.sat.solve(&mut self.toy, &assumptions, slice, &Budget::default()) {
                Outcome::Unknown(Unknown::ConflictLimit) => {}
                outcome => break outcome,
            }
        };
        self.read_trace();
        assert!(!self.shape.traced || self.checker.inputs == self.clauses);
        self.answers.push(outcome == Outcome::Sat);
        let all = |units: &[Lit]| -> Vec<_> {
            self.clauses.iter().chain(&self.toy.axioms).cloned().chain(units.iter().map(|&lit| vec![lit])).collect()
        };
        if outcome == Outcome::Sat {
            for clause in all(&assumptions) {
                assert!(clause.iter().any(|&lit| self.sat.model_value(lit)), "{clause:?} is false");
            }
            return;
        }
        assert_eq!(outcome, Outcome::Unsat);
        let failed = self.sat.failed_assumptions();
        assert!(failed.iter().all(|lit| assumptions.contains(lit)));
        if self.shape.traced {
            assert_eq!(self.checker.conclusion, Some(failed.iter().map(|&lit| !lit).collect()));
        } else {
            let rooted = self.scopes.iter().map(|scope| scope.0).filter(|lit| !self.sat.selectors().contains(lit));
            assert!(!satisfiable(&all(&rooted.chain(failed.iter().copied()).collect::<Vec<_>>())));
        }
    }
}
