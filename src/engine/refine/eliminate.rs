//! Quantifier elimination, innermost block first: projections are collected until they cover every model of the body
//! (Monniaux, 2010).

use super::{Calls, Inner, Request};
use crate::budget::Unknown;
use crate::model::Model;
use crate::project::{Projection, project};
use crate::simplify::normalise;
use crate::term::{Op, TermId, Terms, replace, substitute, subterms};
use rustc_hash::FxHashMap;

/// A quantified formula as `exists vars. body`, or the negation of that. The variables are new constants.
#[derive(Clone)]
pub(super) struct Block {
    pub vars: Vec<TermId>,
    pub body: TermId,
    pub is_negated: bool,
}

impl Block {
    /// Takes in the quantifiers of the same kind that follow directly.
    pub fn open(terms: &mut Terms, quantified: TermId) -> Result<Self, Unknown> {
        let (op, mut bound, mut body) = (terms.op(quantified), Vec::new(), quantified);
        while let Some((&inner, vars)) = terms.args(body).split_last().filter(|_| terms.op(body) == op) {
            bound.extend(vars);
            body = inner;
        }
        let vars: Vec<TermId> = bound.iter().map(|&var| terms.fresh_constant(terms.sort(var))).collect();
        let body = substitute(terms, body, &bound, &vars)?;
        let is_negated = op == Op::Forall;
        Ok(Self { vars, body: if is_negated { terms.not(body) } else { body }, is_negated })
    }

    /// `exists`, which stands for the existential formula, as the formula that was opened.
    pub fn signed(&self, terms: &mut Terms, exists: TermId) -> TermId {
        if self.is_negated { terms.not(exists) } else { exists }
    }
}

/// The quantified formulas in `term` that are inside no other.
pub(super) fn outermost(terms: &Terms, term: TermId) -> Vec<TermId> {
    let mut found = Vec::new();
    subterms(terms, &[term], |part| {
        let is_quantified = matches!(terms.op(part), Op::Forall | Op::Exists);
        found.extend(is_quantified.then_some(part));
        !is_quantified && terms.has_quantifier(part)
    });
    found.sort_unstable();
    found
}

/// A formula without quantifiers that equals `formula` in every model.
pub(in crate::engine) fn quantifier_free(
    request: &Request,
    terms: &mut Terms,
    formula: TermId,
) -> Result<TermId, Unknown> {
    let result = eliminate(request, terms, formula)?;
    if request.crowd.get() > 0 {
        return Err(Unknown::Incomplete("the formula can depend on how many values an uninterpreted sort has".into()));
    }
    Ok(result)
}

/// The same for the models in which the uninterpreted sorts are large enough.
pub(super) fn eliminate(request: &Request, terms: &mut Terms, formula: TermId) -> Result<TermId, Unknown> {
    let mut results = FxHashMap::default();
    for quantified in outermost(terms, formula) {
        let block = Block::open(terms, quantified)?;
        let body = request.nested(|| eliminate(request, terms, block.body))?;
        let (mut inner, mut cases) = (Inner::new(request, terms, Calls::Uninterpreted, &[body])?, Vec::new());
        while let Some(mut model) = inner.model(terms, &[])? {
            let case = projection(request, terms, &mut model, &block.vars, body)?;
            let elsewhere = terms.not(case);
            inner.assert(terms, &[elsewhere])?;
            cases.push(case);
        }
        let exists = terms.make(Op::Or, &cases);
        results.insert(quantified, block.signed(terms, exists));
    }
    let result = replace(terms, formula, results);
    normalise(terms, result, request.budget)
}

pub(super) fn projection(
    request: &Request,
    terms: &mut Terms,
    model: &mut Model,
    vars: &[TermId],
    body: TermId,
) -> Result<TermId, Unknown> {
    let Projection { formula, crowd } =
        project(terms, model, vars, body, &mut request.cones.borrow_mut(), request.budget)?;
    request.crowd.update(|most| most.max(crowd));
    request.effort.projections.update(|count| count + 1);
    Ok(formula)
}
