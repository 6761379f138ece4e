//! Rules for arrays, sets and bags. The arguments are rewritten already.

use crate::term::{Args, ArrayOp, Linear, Op, Pointwise, SortId, TermId, Terms, array_leaf_op};
use crate::theories::Rewritten;

/// The subterms that comparing two indices may open.
const MAX_STEPS: usize = 16;

pub(crate) fn operation(terms: &mut Terms, term: TermId, args: &[TermId]) -> Option<Rewritten> {
    match terms.array_op(term)? {
        ArrayOp::Select => Some(select(terms, args[0], args[1])),
        ArrayOp::Store => store(terms, args[0], args[1], args[2]),
        ArrayOp::Map(function) => map(terms, function, args),
        ArrayOp::Const | ArrayOp::Default | ArrayOp::Card | ArrayOp::Rank | array_leaf_op!() => None,
    }
}

/// Whether two indices differ in every model.
fn differ(terms: &Terms, a: TermId, b: TermId) -> bool {
    if terms.is_value(a) && terms.is_value(b) {
        return a != b;
    }
    let is_offset = |difference: Linear| difference.summands.is_empty() && !difference.constant.is_zero();
    terms.sort(a).is_numeric() && Linear::within(terms, a, Some(b), MAX_STEPS).is_some_and(is_offset)
}

fn select(terms: &mut Terms, mut collection: TermId, index: TermId) -> Rewritten {
    while terms.array_op(collection) == Some(ArrayOp::Store) && differ(terms, terms.args(collection)[1], index) {
        collection = terms.args(collection)[0];
    }
    let parts = |terms: &Terms| Args::from_slice(terms.args(collection));
    match terms.array_op(collection) {
        Some(ArrayOp::Const) => Rewritten::Done(terms.args(collection)[0]),
        Some(ArrayOp::Value) if terms.is_value(index) => Rewritten::Done(terms.element_at(collection, index)),
        Some(ArrayOp::Store) if terms.args(collection)[1] == index => Rewritten::Done(terms.args(collection)[2]),
        // Membership becomes a formula about smaller sets.
        Some(ArrayOp::Store) if terms.sorts.is_set(terms.sort(collection)) => {
            let parts = parts(terms);
            let choice = [terms.eq(parts[1], index), parts[2], terms.select(parts[0], index)];
            Rewritten::Again(terms.make(Op::Ite, &choice))
        }
        Some(ArrayOp::Map(function)) => {
            let elements: Args = parts(terms).into_iter().map(|part| terms.select(part, index)).collect();
            Rewritten::Again(terms.pointwise(function, &elements))
        }
        None
        | Some(
            ArrayOp::Store | ArrayOp::Select | ArrayOp::Default | ArrayOp::Card | ArrayOp::Rank | array_leaf_op!(),
        ) => Rewritten::Done(terms.select(collection, index)),
    }
}

fn store(terms: &mut Terms, base: TermId, index: TermId, element: TermId) -> Option<Rewritten> {
    match (terms.array_op(base), terms.args(base)) {
        _ if terms.array_op(element) == Some(ArrayOp::Select) && terms.args(element) == [base, index] => {
            Some(Rewritten::Done(base))
        }
        (Some(ArrayOp::Const), &[everywhere]) if everywhere == element => Some(Rewritten::Done(base)),
        (Some(ArrayOp::Store), &[inner, earlier, _]) if earlier == index => {
            Some(Rewritten::Again(terms.store_all(inner, [(index, element)])))
        }
        (
            None
            | Some(
                ArrayOp::Store
                | ArrayOp::Const
                | ArrayOp::Map(_)
                | ArrayOp::Select
                | ArrayOp::Default
                | ArrayOp::Card
                | ArrayOp::Rank
                | array_leaf_op!(),
            ),
            _,
        ) => None,
    }
}

fn is_empty_set(terms: &Terms, set: TermId) -> bool {
    terms.array_op(set) == Some(ArrayOp::Const) && terms.args(set) == [TermId::FALSE]
}

/// The one index at which `set` may be true, if it is written as a singleton.
fn as_singleton(terms: &Terms, set: TermId) -> Option<TermId> {
    let (Some(ArrayOp::Store), &[base, member, TermId::TRUE]) = (terms.array_op(set), terms.args(set)) else {
        return None;
    };
    is_empty_set(terms, base).then_some(member)
}

/// A store costs lemmas only at indices that matter to it, and a map at all, so singletons become stores.
fn map(terms: &mut Terms, function: Pointwise, args: &[TermId]) -> Option<Rewritten> {
    let (&[a, b], (_, SortId::BOOL)) = (args, terms.sorts.parts(terms.sort(args[0]))) else { return None };
    let with = |terms: &mut Terms, set, member, is_in| Rewritten::Again(terms.store_all(set, [(member, is_in)]));
    Some(match function {
        Pointwise::Or | Pointwise::And if a == b => Rewritten::Done(a),
        Pointwise::Or | Pointwise::Minus if is_empty_set(terms, b) => Rewritten::Done(a),
        Pointwise::And | Pointwise::Minus if is_empty_set(terms, a) => Rewritten::Done(a),
        Pointwise::Or if is_empty_set(terms, a) => Rewritten::Done(b),
        Pointwise::And if is_empty_set(terms, b) => Rewritten::Done(b),
        Pointwise::Or if let Some(member) = as_singleton(terms, b) => with(terms, a, member, TermId::TRUE),
        Pointwise::Or if let Some(member) = as_singleton(terms, a) => with(terms, b, member, TermId::TRUE),
        Pointwise::Minus if let Some(member) = as_singleton(terms, b) => with(terms, a, member, TermId::FALSE),
        Pointwise::Or | Pointwise::And if a > b => Rewritten::Done(terms.array_on(ArrayOp::Map(function), &[b, a])),
        _ => return None,
    })
}
