//! Refutes an unsatisfiable problem once more, for the record.
//!
//! The search that gave the answer simplifies, and keeps what it learnt from scopes that are gone. A second one gets
//! the assertions as they were given, with no scopes, and logs its clauses. So the answer is checked however it was
//! reached, and the first search pays nothing.

use super::refine::{self, RefinedSearch};
use super::stack::Engine;
use crate::budget::{Budget, Unknown};
use crate::check::{Failure, Refutation};
use crate::encode::definitions::{definitions, start_trace};
use crate::engine::search::Search;
use crate::engine::techniques::Techniques;
use crate::refiner::{Calls, Counts, Subsolver};
use crate::sat::Outcome;
use crate::size::Axiom;
use crate::term::{TermId, Terms, subterms};

/// Hands `examine` a refutation of the assertions together with `core`. The terms made on the way are freed.
pub(super) fn with_refutation<T>(
    engine: &mut Engine,
    core: &[TermId],
    budget: &Budget,
    examine: impl FnOnce(&mut Terms, &Refutation) -> Result<T, Failure>,
) -> Result<T, Failure> {
    let techniques = Techniques { rewrite: false, threads: 1, ..engine.techniques() };
    let (formulas, terms) = ([engine.assertions(), core].concat(), &mut engine.terms);
    let mark = terms.mark();
    let result = refute(terms, &formulas, techniques, budget).and_then(|refutation| examine(terms, &refutation));
    terms.truncate(mark);
    result
}

/// Quantified formulas and calls of recursive functions count as uninterpreted here.
fn refute(
    terms: &mut Terms,
    formulas: &[TermId],
    techniques: Techniques,
    budget: &Budget,
) -> Result<Refutation, Failure> {
    let refined = subterms(terms, formulas, |part| terms.is_refined(part));
    let has_quantifier = refined.iter().any(|&part| terms.has_quantifier(part));
    let has_measure = refined.iter().any(|&part| terms.is_measure(terms.op(part)));
    let axioms = if has_measure && !has_quantifier { axioms(terms, formulas, techniques, budget)? } else { Vec::new() };
    let mut search = Search::new(terms, techniques);
    start_trace(search.encoder_mut());
    let facts = axioms.iter().map(|axiom| axiom.formula);
    search.assert(terms, &formulas.iter().copied().chain(facts).collect::<Vec<_>>(), budget)?;
    let uncovered = match search.solve(terms, &[], None, budget) {
        Outcome::Unsat => {
            let encoder = search.encoder_mut();
            let definitions = definitions(encoder, terms);
            return Ok(Refutation {
                trace: encoder.sat.trace_mut().map(std::mem::take).unwrap_or_default(),
                definitions,
                axioms,
            });
        }
        Outcome::Unknown(reason) => return Err(reason.into()),
        Outcome::Sat if has_quantifier => "reasoning about quantifiers".into(),
        Outcome::Sat if refined.iter().any(|&part| terms.is_call(part)) => {
            "the unfolding of recursive functions".into()
        }
        Outcome::Sat if let Some(reason) = search.approximation() => {
            format!("answers that need simplification, without which {reason}")
        }
        Outcome::Sat => return Err(Failure::Rejected("a second search finds a model".into())),
    };
    Err(Failure::Uncovered(uncovered))
}

/// The facts about measures that refute `formulas`, if any do.
fn axioms(
    terms: &mut Terms,
    formulas: &[TermId],
    techniques: Techniques,
    budget: &Budget,
) -> Result<Vec<Axiom>, Unknown> {
    let (counts, mut search) = (Counts::default(), RefinedSearch::new(terms, techniques, Calls::Uninterpreted));
    let request = refine::request(budget, &counts, techniques, None);
    search.assert(&request, terms, formulas)?;
    match search.solve(&request, terms, &[]) {
        Ok(_) | Err(Unknown::Incomplete(_)) => Ok(search.size_axioms().to_vec()),
        Err(reason) => Err(reason),
    }
}
