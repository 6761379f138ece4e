//! Quantifier elimination, innermost block first: projections are collected until they cover every model of the body
//! (Monniaux, 2010).

use super::block::Block;
use super::project::{Cones, Projection, project};
use crate::budget::Unknown;
use crate::model::Model;
use crate::refiner::{Calls, Request};
use crate::simplify::normalise;
use crate::term::{Op, TermId, Terms, replace};
use rustc_hash::FxHashMap;

/// A formula without quantifiers that equals `formula` in every model.
pub(crate) fn quantifier_free(request: &Request, terms: &mut Terms, formula: TermId) -> Result<TermId, Unknown> {
    let result = eliminate(request, terms, formula)?;
    if request.sort_size_bound.get() > 0 {
        return Err(Unknown::Incomplete("the formula can depend on how many values an uninterpreted sort has".into()));
    }
    Ok(result)
}

/// The same for the models in which the uninterpreted sorts are large enough.
pub(super) fn eliminate(request: &Request, terms: &mut Terms, formula: TermId) -> Result<TermId, Unknown> {
    let mut results = FxHashMap::default();
    for quantified in terms.outermost_quantifiers(&[formula]) {
        let block = Block::open(terms, quantified)?;
        let body = request.nested(|| eliminate(request, terms, block.body))?;
        let mut inner = request.subsolver(terms, Calls::Uninterpreted, &[body])?;
        let (mut cases, mut cones) = (Vec::new(), Cones::default());
        while let Some(mut model) = request.nested_model(&mut *inner, terms, &[])? {
            let case = projection(request, terms, &mut model, (&block.vars, body), &mut cones)?;
            let elsewhere = terms.not(case);
            inner.assert(request, terms, &[elsewhere])?;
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
    (vars, body): (&[TermId], TermId),
    cones: &mut Cones,
) -> Result<TermId, Unknown> {
    let Projection { formula, sort_size_bound } = project(terms, model, vars, body, cones, request.budget)?;
    request.sort_size_bound.update(|most| most.max(sort_size_bound));
    request.counts.projections.update(|count| count + 1);
    Ok(formula)
}
