//! z3's pseudo-Boolean operators: `(_ at-most K)`, `(_ at-least K)`, and `(_ pble K WEIGHT ...)` with `pbge` and `pbeq`.

use super::env::Env;
use crate::error::Error;
use crate::read::smtlib::syntax::names::Word;
use crate::read::smtlib::syntax::sexp::Sexp;
use crate::term::TermId;
use crate::theories::boolean::cardinality::{CountBound, weighted_sum};
use crate::theories::build::Operator;
use dashu_int::IBig;

/// Nothing if `word` is none of them.
pub(crate) fn pseudo_boolean(
    env: &mut Env,
    word: Word,
    indices: &[Sexp],
    formulas: &[TermId],
) -> Option<Result<TermId, Error>> {
    let (relation, has_weights) = match word {
        Word::AtMost => (CountBound::AtMost, false),
        Word::AtLeast => (CountBound::AtLeast, false),
        Word::PbLe => (CountBound::AtMost, true),
        Word::PbGe => (CountBound::AtLeast, true),
        Word::PbEq => (CountBound::Exactly, true),
        _ => return None,
    };
    let integer = |index: &Sexp| match index.items() {
        [minus, digits] if minus.word() == Some(Word::Operator(Operator::Sub)) => {
            digits.to_text(&env.names).parse().ok().map(|value: IBig| -value)
        }
        _ => index.to_text(&env.names).parse().ok(),
    };
    let (numbers, ones): (Option<Vec<IBig>>, _) =
        (indices.iter().map(integer).collect(), vec![IBig::ONE; formulas.len()]);
    Some(match numbers.as_deref() {
        Some([bound, weights @ ..]) if has_weights || weights.is_empty() => {
            weighted_sum(env.session.terms_mut(), formulas, if has_weights { weights } else { &ones }, relation, bound)
        }
        _ if has_weights => {
            Err(Error::Invalid("expected integers as indices: the bound, then a weight for each argument".into()))
        }
        _ => Err(Error::Invalid("expected one integer as index".into())),
    })
}
