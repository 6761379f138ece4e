//! The axioms about the sizes of sets and bags.
//!
//! `@count` is the size of a set, and `@pick` is a member of a set or a bag that has one. Where indices are infinitely
//! many, sizes count within some finite part of them that has every index of the certificate, and every member of its
//! finite sets.

use super::array::{equates, is_zero, operands, parts, stores};
use crate::term::{ArrayOp, Op, Pointwise, TermId, Terms, any_op};
use rustc_hash::FxHashSet;

pub(super) fn is_axiom(terms: &Terms, formula: TermId) -> bool {
    let axioms = [
        not_negative,
        set_operation,
        partition,
        region_has_member,
        region_holds,
        bag_holds,
        bag_has_member,
        bag_operation,
    ];
    axioms.iter().any(|axiom| axiom(terms, formula) == Some(true))
}

fn is_bag(terms: &Terms, term: TermId) -> bool {
    terms.sorts.is_bag(terms.sort(term))
}

fn is_one(terms: &Terms, term: TermId) -> bool {
    terms.as_number(term).is_some_and(|number| number.is_one())
}

fn not_negative(terms: &Terms, formula: TermId) -> Option<bool> {
    let [zero, number] = operands(terms, formula, Op::Le)?;
    let op = terms.array_op(number)?;
    let is_count = op == ArrayOp::Select && is_bag(terms, terms.args(number)[0]);
    Some(is_zero(terms, zero) && (is_count || matches!(op, ArrayOp::Card | ArrayOp::Count)))
}

/// The empty set has no member, and a store changes the size by what it replaces and what it writes.
fn set_operation(terms: &Terms, formula: TermId) -> Option<bool> {
    let [left, right] = operands(terms, formula, Op::Eq)?;
    if let Some([set]) = parts(terms, left, ArrayOp::Card) {
        return Some(parts(terms, set, ArrayOp::Const)? == [TermId::FALSE] && is_zero(terms, right));
    }
    let side = |sum| {
        let [size, bit] = operands(terms, sum, Op::Add)?;
        let ([set], [counts, one, zero]) = (parts(terms, size, ArrayOp::Card)?, operands(terms, bit, Op::Ite)?);
        (is_one(terms, one) && is_zero(terms, zero)).then_some((set, counts))
    };
    let ((store, was_member), written) = (side(left)?, side(right)?);
    let [base, index, is_member] = parts(terms, store, ArrayOp::Store)?;
    Some(written == (base, is_member) && parts(terms, was_member, ArrayOp::Select)? == [base, index])
}

/// The summands of `sum` that are not zero.
fn summands(terms: &Terms, sum: TermId) -> Option<Vec<TermId>> {
    (terms.op(sum) == Op::Add)
        .then(|| terms.args(sum).iter().copied().filter(|&summand| !is_zero(terms, summand)).collect())
}

fn conjuncts(terms: &Terms, formula: TermId) -> Option<&[TermId]> {
    (terms.op(formula) == Op::And).then(|| terms.args(formula))
}

/// Whether `formulas` say, in order, that `index` is none of `others`.
fn separates(terms: &Terms, formulas: &[TermId], index: TermId, others: &[TermId]) -> bool {
    let says =
        |(&formula, &other)| operands(terms, formula, Op::Not).is_some_and(|[same]| equates(terms, same, index, other));
    formulas.len() == others.len() && formulas.iter().zip(others).all(says)
}

/// The condition and the amount of a summand `ite(condition and ..., amount, 0)`, and the other conjuncts.
fn as_summand(terms: &Terms, summand: TermId) -> Option<(TermId, TermId, &[TermId])> {
    let [counts, amount, zero] = operands(terms, summand, Op::Ite)?;
    let (&condition, rest) = conjuncts(terms, counts)?.split_first()?;
    is_zero(terms, zero).then_some((condition, amount, rest))
}

/// Whether `summands` add up, once for each value among `indices`, a condition and an amount that `fit` the index.
fn is_tally(
    terms: &Terms,
    summands: &[TermId],
    indices: &[TermId],
    fit: impl Fn(TermId, TermId, TermId) -> bool,
) -> bool {
    let is_right = |position: usize| {
        let index = indices[position];
        let may_equal = |&other: &TermId| other == index || !terms.is_value(other) || !terms.is_value(index);
        let earlier: Vec<TermId> = indices[..position].iter().copied().filter(may_equal).collect();
        as_summand(terms, summands[position]).is_some_and(|(condition, amount, rest)| {
            fit(index, condition, amount) && separates(terms, rest, index, &earlier)
        })
    };
    summands.len() == indices.len() && (0..indices.len()).all(is_right)
}

/// The indices that are in some sets and not in others, and are none of those named.
struct VennRegion {
    sides: Vec<(TermId, bool)>,
    named: Vec<TermId>,
}

impl VennRegion {
    fn of(terms: &Terms, set: TermId, positive: impl Fn(usize, TermId) -> bool) -> Option<Self> {
        let (&unnamed, sides) =
            terms.args(set).split_first().filter(|_| terms.array_op(set) == Some(ArrayOp::Map(Pointwise::And)))?;
        let (all, entries) = stores(terms, unnamed, |store| terms.args(store)[2] == TermId::FALSE);
        let side = |(position, &side): (usize, &TermId)| match positive(position, side) {
            true => Some((side, true)),
            false => parts(terms, side, ArrayOp::Map(Pointwise::Not)).map(|[set]| (set, false)),
        };
        let sides = sides.iter().enumerate().map(side).collect::<Option<_>>()?;
        (parts(terms, all, ArrayOp::Const)? == [TermId::TRUE])
            .then(|| Self { sides, named: entries.iter().map(|entry| entry.0).collect() })
    }

    /// The index of which `formula` says just that it lies in the region `set`.
    fn member(terms: &Terms, set: TermId, formula: TermId) -> Option<TermId> {
        let conditions = conjuncts(terms, formula)?;
        let region =
            Self::of(terms, set, |position, _| conditions.get(position).is_some_and(|&it| terms.op(it) != Op::Not))?;
        let (memberships, rest) = conditions.split_at_checked(region.sides.len())?;
        let read =
            |formula| parts(terms, operands(terms, formula, Op::Not).map_or(formula, |[inner]| inner), ArrayOp::Select);
        let [_, index] = read(*memberships.first()?)?;
        let agrees =
            memberships.iter().zip(&region.sides).all(|(&formula, side)| read(formula) == Some([side.0, index]));
        (agrees && separates(terms, rest, index, &region.named)).then_some(index)
    }
}

/// A set, or a whole finite sort, consists of its named members and of all its regions.
fn partition(terms: &Terms, formula: TermId) -> Option<bool> {
    let [total, sum] = operands(terms, formula, Op::Eq)?;
    let summands = summands(terms, sum)?;
    let (tally, sizes) = summands.split_at(summands.iter().position(|&it| terms.array_op(it) == Some(ArrayOp::Count))?);
    let regions: Vec<TermId> =
        sizes.iter().map(|&size| parts(terms, size, ArrayOp::Count).map(|[set]| set)).collect::<Option<_>>()?;
    // The last region lies in all the sets.
    let inmost = VennRegion::of(terms, *regions.last()?, |_, _| true)?;
    let whole = parts(terms, total, ArrayOp::Card).map(|[set]| set);
    let place = whole.and_then(|set| inmost.sides.iter().position(|side| side.0 == set));
    let mut patterns = FxHashSet::default();
    for &set in &regions {
        let region =
            VennRegion::of(terms, set, |position, side| inmost.sides.get(position).is_some_and(|own| own.0 == side))?;
        let has_same_sets = region.sides.iter().map(|side| side.0).eq(inmost.sides.iter().map(|side| side.0));
        if !has_same_sets
            || region.named != inmost.named
            || place.is_some_and(|place| !region.sides[place].1)
            || !patterns.insert(region.sides)
        {
            return None;
        }
    }
    let is_total = match terms.sorts.sort(terms.sorts.parts(terms.sort(regions[0])).0).cardinality.exact() {
        _ if whole.is_some() => place.is_some(),
        Some(all) => *terms.as_number(total)? == all.into(),
        None => false,
    };
    let free = u32::try_from(inmost.sides.len() - usize::from(place.is_some())).ok()?;
    let fit = |index, condition, amount| {
        is_one(terms, amount)
            && whole
                .map_or(condition == TermId::TRUE, |set| parts(terms, condition, ArrayOp::Select) == Some([set, index]))
    };
    Some(is_total && 1usize.checked_shl(free)? == regions.len() && is_tally(terms, tally, &inmost.named, fit))
}

/// A region is empty, or holds its `@pick`.
fn region_has_member(terms: &Terms, formula: TermId) -> Option<bool> {
    let [is_empty, holds] = operands(terms, formula, Op::Or)?;
    let [size, zero] = operands(terms, is_empty, Op::Le)?;
    let [region] = parts(terms, size, ArrayOp::Count)?;
    Some(is_zero(terms, zero) && parts(terms, VennRegion::member(terms, region, holds)?, ArrayOp::Pick)? == [region])
}

/// A region is as large as the different indices that lie in it.
fn region_holds(terms: &Terms, formula: TermId) -> Option<bool> {
    let [sum, size] = operands(terms, formula, Op::Le)?;
    let ([region], summands) = (parts(terms, size, ArrayOp::Count)?, summands(terms, sum)?);
    let member = |&summand: &TermId| VennRegion::member(terms, region, as_summand(terms, summand)?.0);
    let members: Vec<TermId> = summands.iter().map(member).collect::<Option<_>>()?;
    Some(is_tally(terms, &summands, &members, |_, _, amount| is_one(terms, amount)))
}

/// The bag of `size`, and the members whose counts `sum` adds up.
fn counted_members(terms: &Terms, sum: TermId, size: TermId) -> Option<(TermId, Vec<TermId>)> {
    let ([bag], summands) = (parts(terms, size, ArrayOp::Card)?, summands(terms, sum)?);
    let member =
        |&summand: &TermId| parts(terms, as_summand(terms, summand)?.1, ArrayOp::Select).filter(|[of, _]| *of == bag);
    let members: Vec<TermId> = summands.iter().map(|summand| Some(member(summand)?[1])).collect::<Option<_>>()?;
    let is_right =
        is_bag(terms, bag) && is_tally(terms, &summands, &members, |_, condition, _| condition == TermId::TRUE);
    is_right.then_some((bag, members))
}

fn bag_holds(terms: &Terms, formula: TermId) -> Option<bool> {
    let [sum, size] = operands(terms, formula, Op::Le)?;
    counted_members(terms, sum, size).map(|_| true)
}

/// Some members make up the size of a bag, or it has another: the `@pick` of the bag without them.
fn bag_has_member(terms: &Terms, formula: TermId) -> Option<bool> {
    let [is_all, has_other] = operands(terms, formula, Op::Or)?;
    let [size, sum] = operands(terms, is_all, Op::Le)?;
    let ((bag, members), (&is_present, rest)) =
        (counted_members(terms, sum, size)?, conjuncts(terms, has_other)?.split_first()?);
    let [zero, count] = operands(terms, is_present, Op::Lt)?;
    let [of, other] = parts(terms, count, ArrayOp::Select)?;
    let (base, removed) = stores(terms, parts::<1>(terms, other, ArrayOp::Pick)?[0], |store| store != bag);
    let is_rest = base == bag && removed.into_iter().eq(members.iter().map(|&member| (member, zero)));
    Some(is_zero(terms, zero) && of == bag && is_rest && separates(terms, rest, other, &members))
}

/// How the size of an operation on bags comes from the sizes of its arguments.
fn bag_operation(terms: &Terms, formula: TermId) -> Option<bool> {
    let sized = |size| parts(terms, size, ArrayOp::Card).map(|[bag]| bag);
    let (op, &[left, right]) = (terms.op(formula), terms.args(formula)) else { return None };
    let (own, added) = operands(terms, left, Op::Add).map_or((left, None), |[own, added]| (own, Some(added)));
    let bag = sized(own).filter(|&bag| is_bag(terms, bag))?;
    let (args, sum) = (terms.args(bag), operands::<2>(terms, right, Op::Add));
    let is_both = || args.len() == 2 && sum.is_some_and(|sum| sum.map(sized) == [Some(args[0]), Some(args[1])]);
    let is_common = |size| {
        sized(size).is_some_and(|common| {
            terms.array_op(common) == Some(ArrayOp::Map(Pointwise::Min)) && terms.args(common) == args
        })
    };
    Some(match (op, terms.array_op(bag)?, added) {
        (Op::Eq, ArrayOp::Const, None) => is_zero(terms, right),
        (Op::Eq, ArrayOp::Store, Some(replaced)) => {
            parts(terms, replaced, ArrayOp::Select)? == [args[0], args[1]]
                && sized(sum?[0])? == args[0]
                && sum?[1] == args[2]
        }
        (Op::Eq, ArrayOp::Map(Pointwise::Add), None) => is_both(),
        (Op::Eq, ArrayOp::Map(Pointwise::Max), Some(common)) => is_common(common) && is_both(),
        (Op::Eq, ArrayOp::Map(Pointwise::Monus), Some(common)) => is_common(common) && sized(right)? == args[0],
        (Op::Le, ArrayOp::Map(Pointwise::Min), None) => args.contains(&sized(right)?),
        (Op::Le, ArrayOp::Map(Pointwise::Remove | Pointwise::Support), None) => sized(right)? == args[0],
        (any_op!(), ..) => false,
    })
}
