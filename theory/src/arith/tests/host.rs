//! A DPLL search without learning that checks every clause of the theory by Fourier-Motzkin elimination.

use crate::arith::{Arith, Sum, Truth, Variable};
use crate::ids::Id;
use crate::{FinalCheck, Host, Lit, Rule, Theory, Var};
use dashu_ratio::RBig;
use std::collections::BTreeMap;

/// The terms and the constant add up to at most zero, or to less.
#[derive(Clone, Debug)]
pub struct Inequality {
    pub terms: BTreeMap<Variable, RBig>,
    pub constant: RBig,
    pub strict: bool,
}

impl Inequality {
    pub fn negated(&self) -> Self {
        let terms = self.terms.iter().map(|(x, a)| (*x, -a)).collect();
        Self { terms, constant: -&self.constant, strict: !self.strict }
    }

    pub fn holds(&self, value: impl Fn(Variable) -> RBig) -> bool {
        let total = self.terms.iter().fold(self.constant.clone(), |total, (x, a)| total + a * value(*x));
        total < RBig::ZERO || (total == RBig::ZERO && !self.strict)
    }
}

pub fn has_rational_solution(mut system: Vec<Inequality>) -> bool {
    system.iter_mut().for_each(|row| row.terms.retain(|_, a| *a != RBig::ZERO));
    let Some(x) = system.iter().find_map(|row| row.terms.keys().next().copied()) else {
        return system.iter().all(|row| row.holds(|_| RBig::ZERO));
    };
    let (with, mut rest): (Vec<_>, Vec<_>) = system.into_iter().partition(|row| row.terms.contains_key(&x));
    for upper in with.iter().filter(|row| row.terms[&x] > RBig::ZERO) {
        for lower in with.iter().filter(|row| row.terms[&x] < RBig::ZERO) {
            let (factor, mut row) = (-&upper.terms[&x] / &lower.terms[&x], upper.clone());
            lower.terms.iter().for_each(|(y, a)| *row.terms.entry(*y).or_default() += a * &factor);
            row.constant += &lower.constant * &factor;
            row.strict |= lower.strict;
            rest.push(row);
        }
    }
    has_rational_solution(rest)
}

#[derive(Default)]
struct Core {
    values: Vec<Option<bool>>,
    trail: Vec<Lit>,
    implied: Vec<Lit>,
    conflict: Option<Vec<Lit>>,
    polls: u64,
    stop_period: Option<u64>,
}

impl Core {
    fn set(&mut self, lit: Lit) {
        assert_eq!(self.values[lit.var().index()].replace(lit.is_positive()), None);
        self.trail.push(lit);
    }
}

impl Host for Core {
    fn value(&self, lit: Lit) -> Option<bool> {
        self.values[lit.var().index()].map(|value| value == lit.is_positive())
    }

    fn new_atom(&mut self) -> Var {
        self.values.push(None);
        Var::from_index(self.values.len() - 1)
    }

    fn imply(&mut self, lit: Lit) {
        self.set(lit);
        self.implied.push(lit);
    }

    fn conflict(&mut self, clause: &[Lit], _: Rule) {
        assert!(clause.iter().all(|&lit| self.value(lit) == Some(false)));
        self.conflict = Some(clause.to_vec());
    }

    fn lemma(&mut self, _: &[Lit], _: Rule) {
        unreachable!("arithmetic reports conflicts and implications only");
    }

    fn should_stop(&mut self) -> bool {
        self.polls += 1;
        self.stop_period.is_some_and(|period| self.polls.is_multiple_of(period))
    }
}

#[derive(Default)]
pub struct Driver {
    pub arith: Arith,
    core: Core,
    clauses: Vec<Vec<Lit>>,
    delivered: usize,
    /// Where each level starts on the trail.
    levels: Vec<usize>,
    scopes: Vec<(usize, usize)>,
}

impl Driver {
    pub fn interrupted_every(period: u64) -> Self {
        Self { core: Core { stop_period: Some(period), ..Core::default() }, ..Self::default() }
    }

    pub fn truth(&mut self, row: &Inequality) -> Truth {
        let sum = Sum::new(row.terms.clone(), row.constant.clone());
        self.arith.at_most_zero(&sum, row.strict, || self.core.new_atom())
    }

    pub fn add(&mut self, clause: &[Inequality]) {
        let truths: Vec<_> = clause.iter().map(|row| self.truth(row)).collect();
        if !truths.contains(&Truth::Constant(true)) {
            let lits = truths.iter().filter_map(|truth| if let Truth::Lit(lit) = truth { Some(*lit) } else { None });
            self.clauses.push(lits.collect());
        }
    }

    pub fn push(&mut self) {
        self.scopes.push((self.core.values.len(), self.clauses.len()));
        self.arith.push_scope();
    }

    pub fn pop(&mut self) {
        let (atoms, clauses) = self.scopes.pop().unwrap();
        self.core.values.truncate(atoms);
        self.clauses.truncate(clauses);
        self.arith.pop_scope();
    }

    /// Solves above level 0, adding the `late` clauses one by one at complete assignments.
    pub fn solve(&mut self, mut late: &[Vec<Inequality>]) -> Option<impl Fn(&Arith, Variable) -> RBig + use<>> {
        let mut satisfiable = false;
        self.open_level();
        for step in 0.. {
            assert!(step < 100_000, "the search ends");
            if !self.propagate() {
                let start = *self.levels.last().unwrap();
                if self.levels.len() == 1 {
                    break;
                }
                let decision = self.core.trail[start];
                self.backtrack(self.levels.len() - 1);
                self.core.set(!decision);
                continue;
            }
            let decision = match self.core.values.iter().position(Option::is_none).map(Var::from_index) {
                Some(atom) => atom.lit(self.arith.preferred_value(atom).unwrap_or(true) ^ (step % 5 == 0)),
                None => match self.arith.final_check(&mut self.core) {
                    FinalCheck::Decide(lit) => lit,
                    FinalCheck::Continue => continue,
                    FinalCheck::GiveUp(reason) => panic!("{reason}"),
                    FinalCheck::Consistent => {
                        let Some(clause) = late.split_off_first() else {
                            satisfiable = true;
                            break;
                        };
                        self.add(clause);
                        continue;
                    }
                },
            };
            self.open_level();
            self.core.set(decision);
        }
        let delta = self.arith.infinitesimal(Vec::new());
        self.backtrack(0);
        late.iter().for_each(|clause| self.add(clause));
        satisfiable.then_some(move |arith: &Arith, x: Variable| delta.resolve(&arith.value(&x.into())))
    }

    fn open_level(&mut self) {
        self.levels.push(self.core.trail.len());
        self.arith.open_level();
    }

    fn backtrack(&mut self, level: usize) {
        self.check_explanations();
        self.core.trail.drain(self.levels[level]..).for_each(|lit| self.core.values[lit.var().index()] = None);
        self.levels.truncate(level);
        self.delivered = self.delivered.min(self.core.trail.len());
        self.arith.backtrack(level);
    }

    fn propagate(&mut self) -> bool {
        while self.core.conflict.is_none() {
            for clause in &self.clauses {
                let open: Vec<_> = clause.iter().filter(|&&lit| self.core.value(lit) != Some(false)).collect();
                match open[..] {
                    [] => return false,
                    [&lit] if self.core.value(lit).is_none() => self.core.set(lit),
                    _ => {}
                }
            }
            let news = self.delivered < self.core.trail.len();
            self.core.trail[self.delivered..].iter().for_each(|&lit| self.arith.assign(lit));
            self.delivered = self.core.trail.len();
            self.arith.propagate(&mut self.core);
            if !news && self.delivered == self.core.trail.len() && self.core.conflict.is_none() {
                return true;
            }
        }
        let conflict = self.core.conflict.take().unwrap();
        self.check_valid(&conflict);
        false
    }

    /// Asks as late as a core may, when pivots have long changed the rows.
    fn check_explanations(&mut self) {
        for lit in std::mem::take(&mut self.core.implied) {
            let mut clause = Vec::new();
            self.arith.explain(lit, &mut clause);
            let before = &self.core.trail[..self.core.trail.iter().position(|&other| other == lit).unwrap()];
            assert!(clause.iter().all(|&premise| before.contains(&!premise)));
            clause.push(lit);
            self.check_valid(&clause);
        }
    }

    fn check_valid(&self, clause: &[Lit]) {
        let denied = |lit: &Lit| {
            let (sum, strict) = self.arith.definition(lit.var()).unwrap();
            let atom = Inequality { terms: sum.terms().collect(), constant: sum.constant(), strict };
            let mut row = if lit.is_positive() { atom.negated() } else { atom };
            if row.strict && row.terms.keys().all(|&x| self.arith.is_integer(x)) {
                (row.constant, row.strict) = (row.constant + RBig::ONE, false);
            }
            row
        };
        assert!(!has_rational_solution(clause.iter().map(denied).collect()), "{clause:?} is no Farkas lemma");
    }
}
