//! Refutes an unsatisfiable problem once more, for the record.
//!
//! The search that gave the answer simplifies, and keeps what it learnt from scopes that are gone. A second one gets
//! the assertions as they were given, with no scopes, and logs its clauses. So the answer is checked however it was
//! reached, and the first search pays nothing.

use super::Engine;
use super::search::Search;
use super::techniques::Techniques;
use crate::budget::{Budget, Unknown};
use crate::check::{Failure, Refutation};
use crate::encode::definitions::{definitions, start_trace};
use crate::sat::Outcome;
use crate::term::{TermId, Terms};

/// Hands `examine` a refutation of the assertions together with `core`. The terms made on the way are freed.
pub(crate) fn with_refutation<T>(
    engine: &mut Engine,
    core: &[TermId],
    budget: &Budget,
    examine: impl FnOnce(&mut Terms, &Refutation) -> Result<T, Failure>,
) -> Result<T, Failure> {
    let techniques = Techniques { rewrite: false, ..engine.techniques };
    let (mark, mut search) = (engine.terms.mark(), Search::new(&engine.terms, techniques));
    start_trace(search.encoder_mut());
    let mut second = Engine {
        terms: std::mem::take(&mut engine.terms),
        techniques,
        assertions: [&engine.assertions, core].concat(),
        search: Some(search),
        ..Engine::default()
    };
    let outcome = second.check(&[], None, budget);
    let Engine { mut terms, search, .. } = second;
    let result = match (outcome, search) {
        (Outcome::Unsat, Some(mut search)) => {
            let encoder = search.encoder_mut();
            let (definitions, uncovered) = (definitions(encoder, &mut terms), encoder.uncovered);
            let trace = encoder.sat.trace_mut().map(std::mem::take).unwrap_or_default();
            drop(search);
            match (examine(&mut terms, &Refutation { trace, definitions }), uncovered) {
                (Err(Failure::Rejected(_)), Some(steps)) => Err(Failure::Uncovered(steps.into())),
                (result, _) => result,
            }
        }
        (Outcome::Unknown(Unknown::Incomplete(reason)), _) => {
            Err(Failure::Uncovered(format!("answers that need simplification, without which {reason}")))
        }
        (Outcome::Unknown(reason), _) => Err(reason.into()),
        _ => Err(Failure::Rejected("a second search finds a model".into())),
    };
    terms.truncate(mark);
    engine.terms = terms;
    result
}
