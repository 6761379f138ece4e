//! The operators of collections on values.

use crate::budget::Unknown;
use crate::term::{Args, ArrayOp, Pointwise, SortId, TermId, Terms};
use dashu_ratio::RBig;

/// A term with the value that `term` has when its arguments have `values`, unless the model chooses that.
pub(crate) fn evaluate(terms: &mut Terms, term: TermId, values: &[TermId]) -> Result<Option<TermId>, Unknown> {
    let sort = terms.sort(term);
    let pairs = |flat: &[TermId]| Vec::from_iter(flat.chunks_exact(2).map(|entry| (entry[0], entry[1])));
    Ok(Some(match terms.array_op(term).expect("it is an operator of collections") {
        ArrayOp::Anchor | ArrayOp::Universe | ArrayOp::Rank => return Ok(None),
        ArrayOp::Diff | ArrayOp::Outside | ArrayOp::Count | ArrayOp::Pick => return Ok(None),
        ArrayOp::Select => terms.element_at(values[0], values[1]),
        ArrayOp::Default => terms.args(values[0])[0],
        ArrayOp::Const | ArrayOp::Value => terms.collection(sort, values[0], pairs(&values[1..])),
        ArrayOp::Store => {
            let (otherwise, entries) = terms.entries(values[0]);
            let entries = entries.chain(pairs(&values[1..])).collect();
            terms.collection(sort, otherwise, entries)
        }
        ArrayOp::Map(function) => map(terms, function, sort, values),
        ArrayOp::Card => {
            let size =
                size(terms, values[0]).ok_or_else(|| Unknown::Incomplete("set.card meets an infinite set".into()))?;
            terms.number(SortId::INT, size)
        }
    }))
}

/// The entries of the result as terms, which evaluation makes values of.
fn map(terms: &mut Terms, function: Pointwise, sort: SortId, values: &[TermId]) -> TermId {
    let mut indices: Vec<TermId> =
        values.iter().flat_map(|&value| terms.entries(value).1.map(|entry| entry.0)).collect();
    indices.sort_unstable();
    indices.dedup();
    let elsewhere: Args = values.iter().map(|&value| terms.args(value)[0]).collect();
    let elsewhere = terms.pointwise(function, &elsewhere);
    let mut args = vec![terms.array(ArrayOp::Const, sort, &[elsewhere])];
    for index in indices {
        let elements: Args = values.iter().map(|&value| terms.element_at(value, index)).collect();
        args.extend([index, terms.pointwise(function, &elements)]);
    }
    terms.array_on(ArrayOp::Store, &args)
}

fn size(terms: &Terms, value: TermId) -> Option<RBig> {
    let (otherwise, entries) = terms.entries(value);
    match (otherwise, terms.sorts.sort(terms.sorts.parts(terms.sort(value)).0).cardinality.exact()) {
        (TermId::FALSE, _) => Some(entries.len().into()),
        (TermId::TRUE, Some(all)) => Some((all - entries.len() as u64).into()),
        (TermId::TRUE, None) => None,
        _ => entries.into_iter().try_fold(RBig::ZERO, |sum, (_, count)| Some(sum + terms.as_number(count)?)),
    }
}

/// A chain of stores as a single store. Its links would take quadratic room as values. `link` gives the term that
/// stands for a base, unless that has its value already.
pub(crate) fn flatten(terms: &mut Terms, term: TermId, link: impl Fn(TermId) -> Option<TermId>) -> TermId {
    let is_store = |&link: &TermId| terms.array_op(link) == Some(ArrayOp::Store) && terms.args(link).len() == 3;
    let (mut base, mut args) = (term, Vec::new());
    while let Some(store) = link(base).filter(is_store) {
        args.extend([terms.args(store)[2], terms.args(store)[1]]);
        base = terms.args(store)[0];
    }
    if args.len() <= 2 {
        return term;
    }
    args.push(base);
    args.reverse();
    terms.array_on(ArrayOp::Store, &args)
}
