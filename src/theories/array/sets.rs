//! The names and sort rules of sets, cvc5's and z3's. Both are written as operators of arrays.

use super::syntax::{index_of_last, instance, require_infinite, result_sort};
use crate::error::Error;
use crate::term::{ArrayOp, Pointwise, SortId, SortKind, SortPattern, Sorts, TermId, Terms};
use crate::theories::syntax::Arity::{AtLeast, Exactly};
use crate::theories::syntax::{Builtin, BuiltinSort, Syntax, fit, fit_all, wrong_sort};

pub(crate) const SYNTAX: Syntax = Syntax {
    sorts: &[BuiltinSort {
        name: "Set",
        indices: 0,
        arity: 1,
        pattern: |_, args| {
            Ok(SortPattern::Builtin(SortKind::Array, [args, vec![SortPattern::Known(SortId::BOOL)]].concat()))
        },
    }],
    operators: &[
        EMPTY,
        UNIVERSE,
        SINGLETON,
        INSERT,
        MEMBER,
        UNION,
        INTER,
        MINUS,
        SUBSET,
        COMPLEMENT,
        CARD,
        IS_EMPTY,
        Builtin::new("union", AtLeast(1), |terms, of| combine(z3(terms), Pointwise::Or, of.args)),
        Builtin::new("intersection", AtLeast(1), |terms, of| combine(z3(terms), Pointwise::And, of.args)),
        Builtin::new("setminus", Exactly(2), |terms, of| combine(z3(terms), Pointwise::Minus, of.args)),
        Builtin::new("subset", Exactly(2), |terms, of| subset(z3(terms), of.args)),
        ABSOLUTE_COMPLEMENT,
    ],
};

pub(crate) const ABSOLUTE_COMPLEMENT: Builtin = Builtin::new("complement", Exactly(1), |terms, of| {
    set(terms, of.args, 0)?;
    require_infinite(terms, terms.sort(of.args[0]))?;
    Ok(z3(terms).array_on(ArrayOp::Map(Pointwise::Not), of.args))
});

pub(crate) const EMPTY: Builtin = Builtin::new("set.empty", Exactly(0), |terms, of| {
    let sort = result_sort(terms, of, "a set", Sorts::is_set)?;
    Ok(empty(cvc5(terms), sort))
});

pub(crate) const UNIVERSE: Builtin = Builtin::new("set.universe", Exactly(0), |terms, of| {
    let sort = result_sort(terms, of, "a set", Sorts::is_set)?;
    Ok(cvc5(terms).array(ArrayOp::Universe, sort, &[]))
});

pub(crate) const SINGLETON: Builtin = Builtin::new("set.singleton", Exactly(1), |terms, of| {
    let sort = instance(terms, SortKind::Array, &[terms.sort(of.args[0]), SortId::BOOL])?;
    let empty = empty(cvc5(terms), sort);
    Ok(terms.store_all(empty, [(of.args[0], TermId::TRUE)]))
});

pub(crate) const INSERT: Builtin = Builtin::new("set.insert", AtLeast(2), |terms, of| {
    let last = of.args.len() - 1;
    let index = set(terms, of.args, last)?;
    let members = fit_all(terms, &of.args[..last], index)?;
    Ok(cvc5(terms).store_all(of.args[last], members.iter().map(|&member| (member, TermId::TRUE))))
})
.expecting(index_of_last);

pub(crate) const MEMBER: Builtin = Builtin::new("set.member", Exactly(2), |terms, of| {
    let index = set(terms, of.args, 1)?;
    let member = fit(terms, of.args[0], index, 0)?;
    Ok(cvc5(terms).select(of.args[1], member))
})
.expecting(index_of_last);

pub(crate) const UNION: Builtin =
    Builtin::new("set.union", AtLeast(2), |terms, of| combine(cvc5(terms), Pointwise::Or, of.args));
pub(crate) const INTER: Builtin =
    Builtin::new("set.inter", AtLeast(2), |terms, of| combine(cvc5(terms), Pointwise::And, of.args));
pub(crate) const MINUS: Builtin =
    Builtin::new("set.minus", AtLeast(2), |terms, of| combine(cvc5(terms), Pointwise::Minus, of.args));
pub(crate) const SUBSET: Builtin = Builtin::new("set.subset", Exactly(2), |terms, of| subset(cvc5(terms), of.args));

pub(crate) const COMPLEMENT: Builtin = Builtin::new("set.complement", Exactly(1), |terms, of| {
    set(terms, of.args, 0)?;
    let sort = terms.sort(of.args[0]);
    let universe = cvc5(terms).array(ArrayOp::Universe, sort, &[]);
    combine(terms, Pointwise::Minus, &[universe, of.args[0]])
});

pub(crate) const CARD: Builtin = Builtin::new("set.card", Exactly(1), |terms, of| {
    set(terms, of.args, 0)?;
    Ok(cvc5(terms).array_on(ArrayOp::Card, of.args))
});

const IS_EMPTY: Builtin = Builtin::new("set.is_empty", Exactly(1), |terms, of| {
    set(terms, of.args, 0)?;
    let sort = terms.sort(of.args[0]);
    let empty = empty(cvc5(terms), sort);
    Ok(terms.eq(of.args[0], empty))
});

fn cvc5(terms: &mut Terms) -> &mut Terms {
    terms.sorts.set_notation.has_set_operators = true;
    terms
}

fn z3(terms: &mut Terms) -> &mut Terms {
    terms.sorts.set_notation.has_array_operators = true;
    terms
}

/// The sort of the members of an argument that must be a set.
fn set(terms: &Terms, args: &[TermId], position: usize) -> Result<SortId, Error> {
    match terms.sorts.as_collection(terms.sort(args[position])) {
        Some((index, SortId::BOOL)) => Ok(index),
        _ => Err(wrong_sort(terms, args[position], position, "a set")),
    }
}

fn empty(terms: &mut Terms, sort: SortId) -> TermId {
    terms.array(ArrayOp::Const, sort, &[TermId::FALSE])
}

fn combine(terms: &mut Terms, function: Pointwise, args: &[TermId]) -> Result<TermId, Error> {
    set(terms, args, 0)?;
    fit_all(terms, args, terms.sort(args[0]))?;
    Ok(args[1..].iter().fold(args[0], |left, &right| terms.array_on(ArrayOp::Map(function), &[left, right])))
}

fn subset(terms: &mut Terms, args: &[TermId]) -> Result<TermId, Error> {
    let union = combine(terms, Pointwise::Or, args)?;
    Ok(terms.eq(union, args[1]))
}
