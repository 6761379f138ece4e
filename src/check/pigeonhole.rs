//! The direct check of a pigeonhole lemma: among more tuples than their sorts have values, two are equal.

use crate::term::{Args, Cardinality, Op, TermId, Terms};
use rustc_hash::FxHashSet;

/// The two tuples that a conjunction of equalities makes equal, the smaller first.
fn tuples(terms: &Terms, formula: TermId) -> Option<[Args; 2]> {
    let mut sides = [Args::new(), Args::new()];
    for &equality in terms.args(formula) {
        let (Op::And, Op::Eq, &[a, b]) = (terms.op(formula), terms.op(equality), terms.args(equality)) else {
            return None;
        };
        sides[0].push(a);
        sides[1].push(b);
    }
    sides.sort_unstable();
    (sides[0] != sides[1]).then_some(sides)
}

/// Whether `literals` say of each pair of too many tuples that they differ.
pub(super) fn refutes(terms: &Terms, literals: &[(TermId, bool)]) -> bool {
    let denied = literals.iter().filter(|literal| !literal.1);
    let pairs: FxHashSet<[Args; 2]> = denied.filter_map(|literal| tuples(terms, literal.0)).collect();
    let members: FxHashSet<&Args> = pairs.iter().flatten().collect();
    let sorts: FxHashSet<Vec<_>> = members.iter().map(|tuple| tuple.iter().map(|&t| terms.sort(t)).collect()).collect();
    let values = sorts.iter().flatten().try_fold(1u64, |product, &sort| match terms.sorts.sort(sort).cardinality {
        Cardinality::Finite(values) => product.checked_mul(values),
        Cardinality::Infinite => None,
    });
    let count = members.len();
    sorts.len() == 1 && 2 * pairs.len() == count * (count - 1) && values.is_some_and(|values| values < count as u64)
}
