//! Objectives, soft constraints, and bounds on how many formulas hold.

use super::handles::{Stamp, Term};
use super::solver::Solver;
use super::value::Number;
use crate::error::Error;
use crate::optimize::{self, Direction, Priority};
use crate::term::TermId;
use crate::theories::boolean::cardinality::{CountBound, weighted_sum};
use crate::theories::build::Operator;
use dashu_int::IBig;

/// A term to minimise or maximise, or a group of soft constraints. It lives until the scope that it was got in is popped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Objective {
    position: usize,
    stamp: Stamp,
}

/// What a check has found for an [`Objective`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Optimum {
    /// A model has this value, and none has a better one.
    Attained(Number),
    /// Models come as near to this value as one likes, and all are worse.
    Approached(Number),
    /// For every value some model is better.
    Unbounded,
    /// The check ended early.
    #[non_exhaustive]
    Unproved {
        /// The value in the best model so far.
        best: Number,
        /// No model is better than this.
        bound: Option<Number>,
    },
}

/// # Optimisation
///
/// With objectives, a check that answers `Sat` leaves a model that is best for the first, among those for the second, and
/// so on. One that ends early, after it has found a model, answers `Unknown` and leaves the best so far.
///
/// ```
/// use rdt_cdcl::{Answer, Operator, Optimum, Solver, Sort};
///
/// let mut solver = Solver::new();
/// let (x, seven) = (solver.declare_const("x", Sort::INT)?, solver.int(7)?);
/// let small = solver.apply(Operator::Lt, &[x, seven])?;
/// solver.assert(small)?;
/// let objective = solver.maximize(x)?;
/// assert_eq!(solver.check(), Answer::Sat);
/// assert_eq!(solver.optimum(objective)?, Optimum::Attained(6.into()));
/// # Ok::<(), rdt_cdcl::Error>(())
/// ```
impl Solver {
    /// Makes the number `term` as small as possible, until the current scope is popped.
    pub fn minimize(&mut self, term: Term) -> Result<Objective, Error> {
        self.add_objective(term, Direction::Minimize)
    }

    /// Makes the number `term` as large as possible, until the current scope is popped.
    pub fn maximize(&mut self, term: Term) -> Result<Objective, Error> {
        self.add_objective(term, Direction::Maximize)
    }

    fn add_objective(&mut self, term: Term, direction: Direction) -> Result<Objective, Error> {
        let (term, depth) = (self.scopes.term_id(term)?, self.scopes.depth());
        let position = self.objectives.add(self.session.terms(), depth, String::new(), term, direction)?;
        Ok(self.objective(position))
    }

    /// Lets a model pay `weight` if `formula` is false in it, until the current scope is popped. The total of each `group` is
    /// an objective to minimise, which has the place of its first member.
    pub fn assert_soft(&mut self, formula: Term, weight: impl Into<Number>, group: &str) -> Result<Objective, Error> {
        let (formula, depth) = (self.scopes.term_id(formula)?, self.scopes.depth());
        let position = self.objectives.add_soft(self.session.terms_mut(), depth, group, formula, weight.into().0)?;
        Ok(self.objective(position))
    }

    fn objective(&mut self, position: usize) -> Objective {
        self.session.forget_answer();
        Objective { position, stamp: self.scopes.innermost() }
    }

    /// Sets how several objectives combine.
    pub fn set_priority(&mut self, priority: Priority) {
        self.objectives.priority = priority;
    }

    /// What the last check has found for `objective`. This lasts as long as its model.
    pub fn optimum(&self, objective: Objective) -> Result<Optimum, Error> {
        self.scopes.check(objective.stamp)?;
        self.session.require_model()?;
        Ok(match self.optima.get(objective.position).ok_or(Error::NoModel)?.clone() {
            optimize::Optimum::Attained(value) => Optimum::Attained(Number(value)),
            optimize::Optimum::Approached(value) => Optimum::Approached(Number(value)),
            optimize::Optimum::Unbounded => Optimum::Unbounded,
            optimize::Optimum::Unproved { best, bound } => {
                Optimum::Unproved { best: Number(best), bound: bound.map(Number) }
            }
        })
    }

    /// The formula that at most `count` of `formulas` hold.
    pub fn at_most(&mut self, formulas: &[Term], count: usize) -> Result<Term, Error> {
        self.bound(formulas, &vec![IBig::ONE; formulas.len()], CountBound::AtMost, count.into())
    }

    /// The formula that at least `count` of `formulas` hold.
    pub fn at_least(&mut self, formulas: &[Term], count: usize) -> Result<Term, Error> {
        self.bound(formulas, &vec![IBig::ONE; formulas.len()], CountBound::AtLeast, count.into())
    }

    /// The formula that the weights of the formulas that hold, added up, stand in `relation` to `bound`. That is
    /// [`Operator::Le`], [`Operator::Ge`] or [`Operator::Eq`].
    pub fn pseudo_boolean(&mut self, weighted: &[(Term, i64)], relation: Operator, bound: i64) -> Result<Term, Error> {
        let relation = match relation {
            Operator::Le => CountBound::AtMost,
            Operator::Ge => CountBound::AtLeast,
            Operator::Eq => CountBound::Exactly,
            _ => return Err(Error::Invalid("the relation must be Le, Ge or Eq".into())),
        };
        let (formulas, weights): (Vec<Term>, Vec<IBig>) =
            weighted.iter().map(|&(formula, weight)| (formula, weight.into())).unzip();
        self.bound(&formulas, &weights, relation, bound.into())
    }

    fn bound(&mut self, formulas: &[Term], weights: &[IBig], relation: CountBound, bound: IBig) -> Result<Term, Error> {
        let formulas: &[TermId] = &self.scopes.term_ids(formulas)?;
        Ok(self.scopes.term(weighted_sum(self.session.terms_mut(), formulas, weights, relation, &bound)?))
    }
}
