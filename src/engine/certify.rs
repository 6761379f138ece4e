//! Refutes an unsatisfiable problem once more, with the trace that a certificate is made from.
//!
//! The search that gave the answer simplifies, and keeps what it learnt from scopes that are gone. A second one gets
//! the assertions as they were given, with no scopes, and logs its clauses. So the answer is checked however it was
//! reached, and the first search pays nothing. What the second search needs from the refiners is found beforehand.

use super::premises::{CertificatePremises, premises};
use super::search::Search;
use super::stack::Engine;
use super::techniques::Techniques;
use crate::budget::{Budget, Unknown};
use crate::check::{Failure, Refutation};
use crate::collection::needs_many_indices;
use crate::encode::definitions::{definitions, start_trace};
use crate::sat::Outcome;
use crate::simplify::with_words_inlined;
use crate::term::{Inference, TermId, Terms};

/// The conflicts after which a search about words gets the copies in which their definitions are written out.
const PLAIN_CONFLICTS: u64 = 100;

/// Hands `examine` a refutation of the assertions together with `core`. The terms made on the way are freed.
pub(super) fn with_refutation<T>(
    engine: &mut Engine,
    core: &[TermId],
    budget: &Budget,
    examine: impl FnOnce(&mut Terms, &Refutation) -> Result<T, Failure>,
) -> Result<T, Failure> {
    let (techniques, formulas) = (engine.techniques(), [engine.assertions(), core].concat());
    let (mark, terms) = (engine.terms.mark(), &mut engine.terms);
    let result = refute(terms, &formulas, techniques, budget).and_then(|refutation| examine(terms, &refutation));
    terms.truncate(mark);
    result
}

/// Quantified formulas and calls of recursive functions count as uninterpreted here, but for the inferences.
fn refute(
    terms: &mut Terms,
    formulas: &[TermId],
    techniques: Techniques,
    budget: &Budget,
) -> Result<Refutation, Failure> {
    let CertificatePremises { axioms, mut inferences, missing } = premises(terms, formulas, techniques, budget)?;
    let mut search = Search::new(terms, Techniques { rewrite: false, threads: 1, ..techniques });
    start_trace(search.encoder_mut());
    let mut known = formulas.to_vec();
    known.extend(axioms.iter().map(|axiom| axiom.formula));
    known.extend(inferences.iter().map(|inference| inference.formula(terms)));
    search.assert(terms, &known, budget)?;
    let mut outcome = search.solve(terms, &[], search.encoder().has_words().then_some(PLAIN_CONFLICTS), budget);
    if outcome == Outcome::Unknown(Unknown::ConflictLimit) {
        let copies = with_words_inlined(terms, formulas);
        search.literals(terms, &copies, budget)?;
        outcome = search.solve(terms, &[], None, budget);
    }
    let uncovered = match (outcome, missing) {
        (Outcome::Unsat, _) if search.collection_lemmas().iter().any(|&lemma| needs_many_indices(terms, lemma)) => {
            "the value of an array whose sort of indices may be finite".into()
        }
        (Outcome::Unsat, _) => {
            inferences.extend(search.collection_lemmas().iter().copied().map(Inference::axiom));
            let encoder = search.encoder_mut();
            let definitions = definitions(encoder, terms);
            let trace = encoder.sat.trace_mut().map(std::mem::take).unwrap_or_default();
            return Ok(Refutation { trace, definitions, axioms, inferences });
        }
        (Outcome::Unknown(reason), _) => return Err(reason.into()),
        (Outcome::Sat, Some(steps)) if terms.sorts.has_collections() => steps.into(),
        (Outcome::Sat, _) if let Some(reason) = search.approximation() => {
            format!("answers that need simplification, without which {reason}")
        }
        (Outcome::Sat, Some(steps)) => steps.into(),
        (Outcome::Sat, None) => return Err(Failure::Rejected("a second search finds a model".into())),
    };
    Err(Failure::Uncovered(uncovered))
}
