//! Whether a quantified formula counts by being true, by being false, or either way.

use crate::refiner::Polarity;
use crate::term::{Op, TermId, Terms, non_boolean_op, subterms};
use rustc_hash::FxHashMap;

/// The polarities of the subterms of `root` that hold a quantifier and are under none.
pub(super) fn polarities(terms: &Terms, root: TermId, polarity: Polarity) -> FxHashMap<TermId, Polarity> {
    let mut polarities = FxHashMap::from_iter([(root, polarity)]);
    let is_around = |part| terms.has_quantifier(part) && !matches!(terms.op(part), Op::Forall | Op::Exists);
    for term in subterms(terms, &[root], is_around).into_iter().rev() {
        let own = polarities[&term];
        for (position, &arg) in terms.args(term).iter().enumerate() {
            let inherited = match (terms.op(term), position) {
                (Op::Not, _) => own.flipped(),
                (Op::And | Op::Or, _) | (Op::Ite, 1..) => own,
                (Op::False | Op::True | Op::Eq | Op::Distinct | Op::Ite | non_boolean_op!(), _) => Polarity::BOTH,
            };
            let known = polarities.entry(arg).or_default();
            *known = known.with(inherited);
        }
    }
    polarities
}
