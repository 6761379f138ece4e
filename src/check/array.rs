//! The axioms of arrays, and the sorts of the operators of arrays, sets and bags.
//!
//! `@diff`, `@outside` and `@rank` are functions that can be chosen so that their axioms hold. So can `default`, on
//! finitely many instances: it reads at an index that none of their stores writes. An uninterpreted sort may have no
//! such index.

use crate::term::{Args, ArrayOp, Indices, Op, Pointwise, SortId, TermId, Terms, array_leaf_op, subterms};

/// The operators that a certificate may use on the collections of `sort`, besides the maps of the query.
pub(super) fn operators(terms: &Terms, sort: SortId) -> Vec<(ArrayOp, SortId)> {
    use ArrayOp::*;
    let (mut own, index) = (vec![Select, Store, Const, Value, Diff], terms.sorts.parts(sort).0);
    if terms.sorts.is_bag(sort) {
        own.extend([Card, Pick, Map(Pointwise::Min)]);
    } else {
        own.push(Default);
    }
    if terms.sorts.is_set(sort) {
        own.extend([Card, Count, Pick, Universe, Map(Pointwise::Not), Map(Pointwise::And), Map(Pointwise::Or)]);
    }
    own.into_iter().map(|op| (op, sort)).chain([(Outside, index)]).collect()
}

/// The term `op(args)`, if it is well-sorted. A bag must also have no negative count, and a value only values.
pub(super) fn application(terms: &mut Terms, (op, sort): (ArrayOp, SortId), args: &[TermId]) -> Option<TermId> {
    let given: Vec<SortId> = args.iter().map(|&arg| terms.sort(arg)).collect();
    let (index, element) = terms.sorts.as_collection(sort).unwrap_or((sort, sort));
    let is_bag = terms.sorts.is_bag(sort);
    let is_count = |count| !is_bag || is_natural(terms, count);
    let is_empty = |element| !is_bag || terms.as_number(element).is_some_and(|count| count.is_zero());
    let fits = match op {
        ArrayOp::Select => given == [sort, index],
        ArrayOp::Store => given == [sort, index, element] && is_count(args[2]),
        ArrayOp::Const => given == [element] && is_empty(args[0]),
        ArrayOp::Default | ArrayOp::Card | ArrayOp::Count | ArrayOp::Pick | ArrayOp::Rank => given == [sort],
        ArrayOp::Anchor | ArrayOp::Universe => given.is_empty(),
        ArrayOp::Diff => given == [sort, sort],
        ArrayOp::Outside => given.iter().all(|&other| other == sort),
        ArrayOp::Map(function) => {
            let is_alike = |other| terms.sorts.is_bag(other) == is_bag;
            let part =
                |&other: &SortId| terms.sorts.as_collection(other).filter(|parts| parts.0 == index && is_alike(other));
            let elements: Vec<SortId> = given.iter().map(|other| Some(part(other)?.1)).collect::<Option<_>>()?;
            terms.pointwise_sort(function, &elements) == Some(element)
        }
        ArrayOp::Value => {
            let (&otherwise, entries) = args.split_first()?;
            let (entries, []) = entries.as_chunks::<2>() else { return None };
            let is_entry =
                |&[at, item]: &[TermId; 2]| (terms.sort(at), terms.sort(item)) == (index, element) && is_count(item);
            let fits = given[0] == element && is_empty(otherwise) && entries.iter().all(is_entry);
            // Entries may cover an uninterpreted sort, and values with different backgrounds could then be equal.
            let is_unique = terms.sorts.indices(index) != Indices::Unknown || otherwise == terms.least_value(element);
            let entries = entries.iter().map(|&[index, element]| (index, element)).collect();
            return (fits && is_unique && args.iter().all(|&arg| terms.is_value(arg)))
                .then(|| terms.collection(sort, otherwise, entries));
        }
    };
    fits.then(|| terms.array(op, sort, args))
}

/// Whether `count` is a literal that is not negative, or the greater of something and zero.
fn is_natural(terms: &Terms, count: TermId) -> bool {
    if let (Op::Ite, &[test, zero, other]) = (terms.op(count), terms.args(count)) {
        is_zero(terms, zero) && operands(terms, test, Op::Le) == Some([other, zero])
    } else {
        terms.as_number(count).is_some_and(|count| *count >= 0.into())
    }
}

pub(super) fn is_zero(terms: &Terms, term: TermId) -> bool {
    terms.as_number(term).is_some_and(|number| number.is_zero())
}

/// The arguments of `term`, if it applies `op` to that many.
pub(super) fn operands<const N: usize>(terms: &Terms, term: TermId, op: Op) -> Option<[TermId; N]> {
    terms.args(term).try_into().ok().filter(|_| terms.op(term) == op)
}

/// The same for an operator of collections.
pub(super) fn parts<const N: usize>(terms: &Terms, term: TermId, op: ArrayOp) -> Option<[TermId; N]> {
    terms.args(term).try_into().ok().filter(|_| terms.array_op(term) == Some(op))
}

/// Whether `formula` is `a = b` or `b = a`.
pub(super) fn equates(terms: &Terms, formula: TermId, a: TermId, b: TermId) -> bool {
    operands(terms, formula, Op::Eq).is_some_and(|sides| sides == [a, b] || sides == [b, a])
}

/// What lies below a chain of stores that `accepts` each, and their indices and elements, innermost first.
pub(super) fn stores(
    terms: &Terms,
    mut chain: TermId,
    accepts: impl Fn(TermId) -> bool,
) -> (TermId, Vec<(TermId, TermId)>) {
    let mut entries = Vec::new();
    while let Some([base, index, element]) = parts(terms, chain, ArrayOp::Store).filter(|_| accepts(chain)) {
        entries.push((index, element));
        chain = base;
    }
    entries.reverse();
    (chain, entries)
}

pub(super) fn is_axiom(terms: &mut Terms, formula: TermId) -> bool {
    let axioms = [read, read_past_store, value, extensionality, outside, universe, rank_of_part, rank_of_member];
    axioms.iter().any(|axiom| axiom(terms, formula) == Some(true))
}

/// The collection that `read` reads, and the index unless it is a `default`.
fn as_read(terms: &Terms, read: TermId) -> Option<(TermId, Option<TermId>)> {
    let select = parts(terms, read, ArrayOp::Select).map(|[collection, index]| (collection, Some(index)));
    select.or_else(|| parts(terms, read, ArrayOp::Default).map(|[collection]| (collection, None)))
}

/// A read of a constant array or a map, or of a store at its own index or at one that is plainly another.
fn read(terms: &mut Terms, formula: TermId) -> Option<bool> {
    let [read, result] = operands(terms, formula, Op::Eq)?;
    let (collection, index) = as_read(terms, read)?;
    let args = Args::from_slice(terms.args(collection));
    Some(match (terms.array_op(collection)?, index) {
        (ArrayOp::Const, _) => result == args[0],
        (ArrayOp::Store, Some(index)) if index == args[1] => result == args[2],
        (ArrayOp::Store, _) => {
            let is_other = match index {
                Some(index) => terms.is_value(index) && terms.is_value(args[1]),
                None => terms.sorts.indices(terms.sort(args[1])) == Indices::Many,
            };
            is_other && as_read(terms, result) == Some((args[0], index))
        }
        (ArrayOp::Map(function), _) => {
            let op = terms.array_op(read)?;
            let read = |&arg: &TermId| terms.array_on(op, &Vec::from_iter([arg].into_iter().chain(index)));
            let elements: Args = args.iter().map(read).collect();
            result == terms.pointwise(function, &elements)
        }
        (ArrayOp::Select | ArrayOp::Default | ArrayOp::Card | ArrayOp::Rank | array_leaf_op!(), _) => false,
    })
}

/// `i = j`, or `store(a, i, v)[j] = a[j]`.
fn read_past_store(terms: &mut Terms, formula: TermId) -> Option<bool> {
    let [is_written, agree] = operands(terms, formula, Op::Or)?;
    let [above, below] = operands(terms, agree, Op::Eq)?;
    let [store, index] = parts(terms, above, ArrayOp::Select)?;
    let [base, written, _] = parts(terms, store, ArrayOp::Store)?;
    Some(equates(terms, is_written, index, written) && parts(terms, below, ArrayOp::Select)? == [base, index])
}

/// A value equals stores of values into a constant array that come to it.
fn value(terms: &mut Terms, formula: TermId) -> Option<bool> {
    let [value, chain] = operands(terms, formula, Op::Eq)?;
    let (base, entries) = stores(terms, chain, |_| true);
    let [otherwise] = parts(terms, base, ArrayOp::Const)?;
    let is_ground =
        terms.is_value(otherwise) && entries.iter().all(|entry| terms.is_value(entry.0) && terms.is_value(entry.1));
    Some(is_ground && terms.collection(terms.sort(value), otherwise, entries) == value)
}

/// `a = b`, or they differ at `@diff(a, b)`.
fn extensionality(terms: &mut Terms, formula: TermId) -> Option<bool> {
    let [same, differ] = operands(terms, formula, Op::Or)?;
    let ([a, b], [agree]) = (operands(terms, same, Op::Eq)?, operands(terms, differ, Op::Not)?);
    let [left, right] = operands(terms, agree, Op::Eq)?.map(|read| parts(terms, read, ArrayOp::Select));
    let index = left?[1];
    Some(parts(terms, index, ArrayOp::Diff)? == [a, b] && left? == [a, index] && right? == [b, index])
}

/// `@outside` is none of its arguments, if the sort has more values than those.
fn outside(terms: &mut Terms, formula: TermId) -> Option<bool> {
    let [same] = operands(terms, formula, Op::Not)?;
    let [outside, other] = operands(terms, same, Op::Eq)?;
    let Indices::Few(count) = terms.sorts.indices(terms.sort(outside)) else { return None };
    let args = terms.args(outside);
    Some(terms.array_op(outside)? == ArrayOp::Outside && (args.len() as u64) < count && args.contains(&other))
}

/// A declared set lies within the universe.
fn universe(terms: &mut Terms, formula: TermId) -> Option<bool> {
    let [union, universe] = operands(terms, formula, Op::Eq)?;
    let [set, other] = parts(terms, union, ArrayOp::Map(Pointwise::Or))?;
    Some(other == universe && terms.array_op(universe)? == ArrayOp::Universe && terms.is_declared_constant(set))
}

/// The two terms of `@rank(part) < @rank(whole)`.
fn ranked(terms: &Terms, formula: TermId) -> Option<(TermId, TermId)> {
    let [part, whole] = operands(terms, formula, Op::Lt)?.map(|rank| parts::<1>(terms, rank, ArrayOp::Rank));
    Some((part?[0], whole?[0]))
}

/// A field is below its constructor, and an element below its array. Values are well-founded.
fn rank_of_part(terms: &mut Terms, formula: TermId) -> Option<bool> {
    let (part, whole) = ranked(terms, formula)?;
    let is_field = matches!(terms.op(whole), Op::Ctor(_)) && terms.args(whole).contains(&part);
    Some(is_field || as_read(terms, part)?.0 == whole)
}

/// A member is below its set or bag, where a datatype recurs through those. Only a finite set is a value there:
/// see [`has_improper_set`].
fn rank_of_member(terms: &mut Terms, formula: TermId) -> Option<bool> {
    let [is_absent, is_below] = operands(terms, formula, Op::Or)?;
    let (member, collection) = ranked(terms, is_below)?;
    let element = match operands(terms, is_absent, Op::Le) {
        Some([count, zero]) if is_zero(terms, zero) => count,
        _ => operands::<1>(terms, is_absent, Op::Not)?[0],
    };
    let sort = terms.sort(collection);
    let is_read = parts(terms, element, ArrayOp::Select)? == [collection, member];
    Some(is_read && terms.sorts.recurs_through_index(sort))
}

/// Whether `formulas` speak of a set that may be infinite, although a datatype recurs through its sort. Such a set is no
/// value. It can only name a region, under `@count` or `@pick`.
pub(super) fn has_improper_set(terms: &Terms, formulas: &[TermId]) -> bool {
    let is_improper = |&term: &TermId| {
        let may_be_infinite = match terms.array_op(term) {
            Some(ArrayOp::Const | ArrayOp::Value) => terms.args(term)[0] != TermId::FALSE,
            Some(ArrayOp::Map(function)) => !function.keeps_empty(),
            None
            | Some(
                ArrayOp::Store
                | ArrayOp::Select
                | ArrayOp::Default
                | ArrayOp::Card
                | ArrayOp::Rank
                | ArrayOp::Anchor
                | ArrayOp::Universe
                | ArrayOp::Diff
                | ArrayOp::Outside
                | ArrayOp::Count
                | ArrayOp::Pick,
            ) => false,
        };
        may_be_infinite && terms.sorts.is_set(terms.sort(term)) && terms.sorts.recurs_through_index(terms.sort(term))
    };
    let is_open = |term| !matches!(terms.array_op(term), Some(ArrayOp::Count | ArrayOp::Pick));
    terms.sorts.has_collections() && subterms(terms, formulas, is_open).iter().any(is_improper)
}
