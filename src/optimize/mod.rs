//! Optimisation: the best model under objectives and soft constraints, found by a series of ordinary checks.
//!
//! Nothing here reasons about the assertions. An optimum is reported on two grounds:
//!
//! - *It is reached.* The best model is one that a check has returned, and the objective is evaluated in it. Where no
//!   model attains the optimum, `region` gives a polyhedron of models around the best one, in which the objective
//!   falls without bound, or comes as near to the optimum as one likes.
//! - *Nothing is better.* A check that assumes a better value has answered `unsat`. For soft constraints that is a series
//!   of cores, whose weights add up to the cost of the best model (`maxsat`).
//!
//! If any check ends without an answer, so does the whole, with the best model so far as its candidate. The first check
//! is the plain one, so `unsat` and its core are as without objectives. All later ones run in a scope of their own.

mod descent;
mod front;
mod maxsat;
mod objective;
mod region;
mod search;
mod simplex;

pub use objective::Priority;
pub(crate) use objective::{Direction, Objectives};

use crate::budget::{Budget, Unknown};
use crate::engine::{Answer, Session};
use crate::error::Error;
use crate::term::TermId;
use dashu_ratio::RBig;
use front::Front;
use objective::Cost;
use search::CostSearch;

/// What is known of the least value of a cost, or of the optimum of an objective.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Optimum {
    Attained(RBig),
    /// Models come as near as one likes, and none has it.
    Approached(RBig),
    Unbounded,
    /// The search ended early. A model has the value `best`, and none is better than `bound`.
    Unproved {
        best: RBig,
        bound: Option<RBig>,
    },
}

impl Optimum {
    fn negated(self) -> Self {
        match self {
            Optimum::Attained(value) => Optimum::Attained(-value),
            Optimum::Approached(value) => Optimum::Approached(-value),
            Optimum::Unbounded => Optimum::Unbounded,
            Optimum::Unproved { best, bound } => Optimum::Unproved { best: -best, bound: bound.map(|bound| -bound) },
        }
    }
}

/// A check that leaves the best model. Unless there is no model, it also gives an optimum for each objective.
pub(crate) fn check(
    session: &mut Session,
    objectives: &mut Objectives,
    assumptions: &[TermId],
    budget: &Budget,
) -> Result<(Answer, Vec<Optimum>), Error> {
    if objectives.is_empty() {
        return Ok((session.check(assumptions, budget)?, Vec::new()));
    }
    let budget = &session.metered(budget);
    let answer = session.check(assumptions, budget)?;
    if answer != Answer::Sat {
        return Ok((answer, Vec::new()));
    }
    let costs = objectives.costs(session.terms_mut());
    let mut search = CostSearch::start(session, assumptions, budget)?;
    let mut optima = vec![None; costs.len()];
    let result = match objectives.priority {
        Priority::Pareto if costs.len() > 1 => next_point(&mut search, &mut objectives.front, &costs, &mut optima),
        Priority::Pareto | Priority::Lexicographic => in_order(&mut search, &costs, &mut optima).map(|()| true),
        Priority::Independent => each_alone(&mut search, &costs, &mut optima).map(|()| true),
    };
    if result == Ok(false) {
        search.finish(assumptions, false);
        session.forget_answer();
        return Ok((Answer::Unsat, Vec::new()));
    }
    let report = |(cost, found): (&Cost, Option<Bracket>)| {
        let optimum = match found {
            Some(Bracket::Done(optimum)) => optimum,
            Some(Bracket::Above(bound)) => {
                Optimum::Unproved { best: search.value_at_leisure(cost.term)?, bound: Some(bound) }
            }
            None => Optimum::Unproved { best: search.value_at_leisure(cost.term)?, bound: None },
        };
        Some(if cost.is_negated { optimum.negated() } else { optimum })
    };
    let optima = costs.iter().zip(optima).map_while(report).collect();
    search.finish(assumptions, result.is_ok());
    match result {
        Ok(_) => Ok((Answer::Sat, optima)),
        Err(Error::Unknown(reason)) => Ok((Answer::Unknown(session.gave_up(reason)), optima)),
        Err(error) => Err(error),
    }
}

/// How far the search for one least value has come.
#[derive(Clone)]
enum Bracket {
    /// A lower bound.
    Above(RBig),
    Done(Optimum),
}

fn in_order(search: &mut CostSearch, costs: &[Cost], found: &mut [Option<Bracket>]) -> Result<(), Error> {
    costs.iter().zip(found).try_for_each(|(cost, found)| minimize(search, cost, found))
}

/// The first cost goes last, so that its model stays.
fn each_alone(search: &mut CostSearch, costs: &[Cost], found: &mut [Option<Bracket>]) -> Result<(), Error> {
    costs.iter().zip(found).rev().try_for_each(|(cost, found)| search.apart(|search| minimize(search, cost, found)))
}

/// Says whether `front` had a point left.
fn next_point(
    search: &mut CostSearch,
    front: &mut Front,
    costs: &[Cost],
    found: &mut [Option<Bracket>],
) -> Result<bool, Error> {
    let escapes = front.escapes(search.assertions(), costs.iter().map(|cost| cost.term).collect());
    if !escapes.is_empty() && !search.restrict(escapes)? {
        *front = Front::default();
        return Ok(false);
    }
    let mut point = Vec::new();
    for (cost, found) in costs.iter().zip(found) {
        minimize(search, cost, found)?;
        let Some(Bracket::Done(Optimum::Attained(value))) = found else {
            return Err(Unknown::Incomplete("no model attains the next point of the Pareto front".into()).into());
        };
        point.push(value.clone());
    }
    front.add(search.terms(), point);
    Ok(true)
}

/// Finds the least value of `cost`, and then admits only models that are as good as the best one.
fn minimize(search: &mut CostSearch, cost: &Cost, found: &mut Option<Bracket>) -> Result<(), Error> {
    let mut bound = None;
    let result = match &cost.penalties {
        Some(penalties) => maxsat::minimize(search, cost.term, penalties, &mut bound).map(Optimum::Attained),
        None => descent::minimize(search, cost.term, &mut bound),
    };
    *found = bound.map(Bracket::Above);
    *found = Some(Bracket::Done(result?));
    if cost.penalties.is_none() {
        let value = search.number(cost.term)?;
        let as_good = objective::at_most(search.terms(), cost.term, value);
        search.assert(as_good)?;
    }
    Ok(())
}

/// Formulas that hold in the models that are as good as the session's, in every objective.
pub(crate) fn as_good_as_the_model(session: &mut Session, objectives: &Objectives) -> Result<Vec<TermId>, Error> {
    let (budget, mut formulas) = (session.budget(), Vec::new());
    for cost in objectives.costs(session.terms_mut()) {
        let value = session.value(cost.term, &budget)?;
        let value = session.terms().as_number(value).expect("a cost is a number").clone();
        formulas.push(objective::at_most(session.terms_mut(), cost.term, value));
    }
    Ok(formulas)
}
