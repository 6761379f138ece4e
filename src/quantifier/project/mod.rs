//! Model-based projection: from `exists x. F` and a model of `F`, a conjunction without `x` that holds in the model
//! and implies the formula (Komuravelli, Gurfinkel and Chaki, 2014).
//!
//! These are the cases of Oppen's, Zhang et al.'s and Cooper's eliminations, of which the model picks one. A formula
//! has finitely many, so collecting them until none is missing eliminates the quantifier.

mod datatypes;
mod literals;
mod numbers;

pub(crate) use datatypes::Cones;

use crate::budget::{Budget, Unknown};
use crate::model::{Model, Stuck};
use crate::term::{Op, SortId, TermId, Terms, arith_op, boolean_op, conditions, quantifier_op, subterms};
use dashu_ratio::RBig;
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) struct Projection {
    pub formula: TermId,
    /// It holds if the uninterpreted sorts have more values than this.
    pub sort_size_bound: usize,
}

/// The variables, the model with their values, and the literals that are free of them.
struct Projector<'a> {
    terms: &'a mut Terms,
    model: &'a mut Model,
    budget: &'a Budget,
    cones: &'a mut Cones,
    /// For each term seen, whether it holds a variable.
    is_open: FxHashMap<TermId, bool>,
    vars: FxHashSet<TermId>,
    closed: Vec<TermId>,
}

/// `vars` are constants, and `formula` has no quantifier and is true in `model`.
pub(crate) fn project(
    terms: &mut Terms,
    model: &mut Model,
    vars: &[TermId],
    formula: TermId,
    cones: &mut Cones,
    budget: &Budget,
) -> Result<Projection, Unknown> {
    let is_open = vars.iter().map(|&var| (var, true)).collect();
    let mut projector =
        Projector { terms, model, budget, cones, is_open, vars: vars.iter().copied().collect(), closed: Vec::new() };
    projector.is_open(formula);
    let defined = conditions(projector.terms, formula, |arg| projector.is_open[&arg])?;
    let mut cube = literals::Implicant::new(defined);
    cube.add(formula);
    let sort_size_bound = datatypes::eliminate(&mut projector, &mut cube)?;
    numbers::eliminate(&mut projector, cube.comparisons())?;
    projector.closed.sort_unstable();
    projector.closed.dedup();
    let formula = projector.terms.make(Op::And, &projector.closed);
    if !projector.holds(formula)? {
        debug_assert!(false, "a projection is false in its model");
        return Err(Unknown::Incomplete("a projection is false in its model".into()));
    }
    Ok(Projection { formula, sort_size_bound })
}

impl Projector<'_> {
    fn is_open(&mut self, term: TermId) -> bool {
        if let Some(&known) = self.is_open.get(&term) {
            return known;
        }
        for part in subterms(self.terms, &[term], |part| !self.is_open.contains_key(&part)) {
            self.is_open.insert(part, self.terms.args(part).iter().any(|arg| self.is_open[arg]));
        }
        self.is_open[&term]
    }

    fn value(&mut self, term: TermId) -> Result<TermId, Unknown> {
        self.model.evaluate(self.terms, term, self.budget).map_err(Stuck::reason)
    }

    fn holds(&mut self, formula: TermId) -> Result<bool, Unknown> {
        Ok(self.value(formula)? == TermId::TRUE)
    }

    fn number(&mut self, term: TermId) -> Result<RBig, Unknown> {
        let value = self.value(term)?;
        Ok(self.terms.as_number(value).expect("the term is numeric").clone())
    }

    fn int(&mut self, value: impl Into<RBig>) -> TermId {
        self.terms.number(SortId::INT, value.into())
    }

    /// Another variable, with this value.
    fn new_var(&mut self, value: TermId) -> TermId {
        let var = self.terms.fresh_constant(self.terms.sort(value));
        self.model.define(var, value);
        self.is_open.insert(var, true);
        self.vars.insert(var);
        var
    }

    /// Why `term`, which holds a variable, is in the way.
    fn obstacle(&self, term: TermId) -> Unknown {
        let what = match self.terms.op(term) {
            Op::Sel(_) => "a selector that can meet the wrong constructor",
            Op::App(_) if self.terms.callee(term).is_some() => "a recursive function",
            Op::Array(_) => "an operator of arrays, sets or bags",
            Op::App(_) => "an uninterpreted function",
            Op::Word(_) => "an operation on bit-vectors",
            Op::Ctor(_)
            | Op::Is(_)
            | Op::Below
            | Op::Size
            | Op::Length
            | Op::WordLiteral(_)
            | Op::Abstract(_)
            | Op::String(_)
            | boolean_op!()
            | arith_op!()
            | quantifier_op!() => "a non-linear term or a division by zero",
        };
        Unknown::Incomplete(format!("a quantified variable stands under {what}"))
    }
}
