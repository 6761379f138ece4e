//! The names and sort rules of cvc5's bags. None of them makes a negative count, or infinitely many positive ones.

use super::syntax::{index_of_last, instance, result_sort};
use crate::error::Error;
use crate::term::{ArrayOp, Op, Pointwise, SortId, SortKind, SortPattern, Sorts, TermId, Terms};
use crate::theories::syntax::Arity::{AtLeast, Exactly};
use crate::theories::syntax::{Builtin, BuiltinSort, Syntax, fit, fit_all, wrong_sort};
use dashu_ratio::RBig;

pub(crate) const SYNTAX: Syntax = Syntax {
    sorts: &[BuiltinSort {
        name: "Bag",
        indices: 0,
        arity: 1,
        pattern: |_, args| Ok(SortPattern::Builtin(SortKind::Bag, args)),
    }],
    operators: &[EMPTY, BAG, COUNT, MEMBER, SUBBAG, SUM, MAX, MIN, SUBTRACT, REMOVE, SETOF, CARD],
};

pub(crate) const EMPTY: Builtin = Builtin::new("bag.empty", Exactly(0), |terms, of| {
    let sort = result_sort(terms, of, "a bag", Sorts::is_bag)?;
    Ok(empty(terms, sort))
});

pub(crate) const BAG: Builtin = Builtin::new("bag", Exactly(2), |terms, of| {
    let count = fit(terms, of.args[1], SortId::INT, 1)?;
    let sort = instance(terms, SortKind::Bag, &[terms.sort(of.args[0])])?;
    let (empty, zero) = (empty(terms, sort), terms.number(SortId::INT, RBig::ZERO));
    let is_natural = terms.as_number(count).is_some_and(|count| *count >= RBig::ZERO);
    let count = if is_natural { count } else { terms.pointwise(Pointwise::Max, &[count, zero]) };
    Ok(terms.store_all(empty, [(of.args[0], count)]))
});

pub(crate) const COUNT: Builtin =
    Builtin::new("bag.count", Exactly(2), |terms, of| count(terms, of.args)).expecting(index_of_last);

pub(crate) const MEMBER: Builtin = Builtin::new("bag.member", Exactly(2), |terms, of| {
    let sides = [terms.number(SortId::INT, RBig::ONE), count(terms, of.args)?];
    Ok(terms.make(Op::Le, &sides))
})
.expecting(index_of_last);

pub(crate) const SUBBAG: Builtin = Builtin::new("bag.subbag", Exactly(2), |terms, of| {
    let union = combine(terms, Pointwise::Max, of.args)?;
    Ok(terms.eq(union, of.args[1]))
});

pub(crate) const SUM: Builtin =
    Builtin::new("bag.union_disjoint", AtLeast(2), |terms, of| combine(terms, Pointwise::Add, of.args));
pub(crate) const MAX: Builtin =
    Builtin::new("bag.union_max", AtLeast(2), |terms, of| combine(terms, Pointwise::Max, of.args));
pub(crate) const MIN: Builtin =
    Builtin::new("bag.inter_min", AtLeast(2), |terms, of| combine(terms, Pointwise::Min, of.args));
pub(crate) const SUBTRACT: Builtin =
    Builtin::new("bag.difference_subtract", AtLeast(2), |terms, of| combine(terms, Pointwise::Monus, of.args));
pub(crate) const REMOVE: Builtin =
    Builtin::new("bag.difference_remove", AtLeast(2), |terms, of| combine(terms, Pointwise::Remove, of.args));

pub(crate) const SETOF: Builtin = Builtin::new("bag.setof", Exactly(1), |terms, of| {
    bag(terms, of.args, 0)?;
    Ok(terms.array_on(ArrayOp::Map(Pointwise::Support), of.args))
});

pub(crate) const CARD: Builtin = Builtin::new("bag.card", Exactly(1), |terms, of| {
    bag(terms, of.args, 0)?;
    Ok(terms.array_on(ArrayOp::Card, of.args))
});

/// The sort of the members of an argument that must be a bag.
fn bag(terms: &Terms, args: &[TermId], position: usize) -> Result<SortId, Error> {
    let sort = terms.sort(args[position]);
    if terms.sorts.is_bag(sort) {
        Ok(terms.sorts.parts(sort).0)
    } else {
        Err(wrong_sort(terms, args[position], position, "a bag"))
    }
}

fn empty(terms: &mut Terms, sort: SortId) -> TermId {
    let zero = terms.number(SortId::INT, RBig::ZERO);
    terms.array(ArrayOp::Const, sort, &[zero])
}

fn count(terms: &mut Terms, args: &[TermId]) -> Result<TermId, Error> {
    let index = bag(terms, args, 1)?;
    let member = fit(terms, args[0], index, 0)?;
    Ok(terms.select(args[1], member))
}

fn combine(terms: &mut Terms, function: Pointwise, args: &[TermId]) -> Result<TermId, Error> {
    bag(terms, args, 0)?;
    fit_all(terms, args, terms.sort(args[0]))?;
    Ok(args[1..].iter().fold(args[0], |left, &right| terms.array_on(ArrayOp::Map(function), &[left, right])))
}
