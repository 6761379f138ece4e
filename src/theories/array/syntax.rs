//! The names and sort rules of arrays.

use crate::error::Error;
use crate::term::{ArrayOp, Indices, Pointwise, SortId, SortKind, SortPattern, Sorts, TermId, Terms, sort_text};
use crate::theories::syntax::Arity::{AtLeast, Exactly};
use crate::theories::syntax::{Application, Builtin, BuiltinSort, Domain, Syntax, fit, wrong_sort};
use smallvec::SmallVec;

pub(crate) const SYNTAX: Syntax = Syntax {
    sorts: &[BuiltinSort {
        name: "Array",
        indices: 0,
        arity: 2,
        pattern: |_, args| Ok(SortPattern::Builtin(SortKind::Array, args)),
    }],
    operators: &[SELECT, STORE, CONST, DEFAULT],
};

/// The built-in functions that `(_ map f)` takes.
pub(crate) const MAPPED: &[(&str, Pointwise)] = &[
    ("not", Pointwise::Not),
    ("and", Pointwise::And),
    ("or", Pointwise::Or),
    ("xor", Pointwise::Xor),
    ("=>", Pointwise::Implies),
    ("implies", Pointwise::Implies),
    ("=", Pointwise::Eq),
    ("iff", Pointwise::Eq),
    ("ite", Pointwise::Ite),
    ("if", Pointwise::Ite),
    ("+", Pointwise::Add),
    ("-", Pointwise::Sub),
    ("*", Pointwise::Mul),
    ("<=", Pointwise::Le),
    ("<", Pointwise::Lt),
    (">=", Pointwise::Ge),
    (">", Pointwise::Gt),
];

/// With several indices, it reads an array of arrays.
pub(crate) const SELECT: Builtin = Builtin::new("select", AtLeast(2), |terms, of| {
    let (levels, _) = descend(terms, of.args)?;
    let (array, index) = levels[levels.len() - 1];
    Ok(terms.select(array, index))
})
.expecting(part_of_first);

pub(crate) const STORE: Builtin = Builtin::new("store", AtLeast(3), |terms, of| {
    let last = of.args.len() - 1;
    let (levels, element) = descend(terms, &of.args[..last])?;
    let element = fit(terms, of.args[last], element, last)?;
    Ok(levels.into_iter().rfold(element, |inner, (array, index)| terms.store_all(array, [(index, inner)])))
})
.expecting(part_of_first);

/// Arrays, outermost first, each with an index.
type NestedArrays = SmallVec<[(TermId, TermId); 2]>;

/// The arrays that an array and its indices lead through, and the sort of the last one's elements.
fn descend(terms: &mut Terms, args: &[TermId]) -> Result<(NestedArrays, SortId), Error> {
    let (mut levels, mut element) = (NestedArrays::new(), terms.sort(args[0]));
    for (position, &index) in args.iter().enumerate().skip(1) {
        if position > 1 && terms.sorts.sort(element).kind != SortKind::Array {
            return Err(Error::Invalid(format!("the array takes no more than {} of these indices", position - 1)));
        }
        let (level, wanted) = (levels.last().map_or(args[0], |&(outer, index)| terms.select(outer, index)), element);
        element = array(terms, &[level], 0)?.1;
        levels.push((level, fit(terms, index, terms.sorts.parts(wanted).0, position)?));
    }
    Ok((levels, element))
}

pub(crate) const CONST: Builtin = Builtin::new("const", Exactly(1), |terms, of| {
    let sort = result_sort(terms, of, "an array", |sorts, sort| sorts.sort(sort).kind == SortKind::Array)?;
    constant(terms, sort, of.args[0])
})
.expecting(|sorts, _, result, _| Some(sorts.as_collection(result?)?.1));

pub(crate) const DEFAULT: Builtin = Builtin::new("default", Exactly(1), |terms, of| {
    let (index, _) = array(terms, of.args, 0)?;
    require_infinite(terms, terms.sort(of.args[0]))?;
    // Stores may cover the indices, those of an uninterpreted sort too.
    if terms.sorts.indices(index) != Indices::Many {
        let anchor = terms.array(ArrayOp::Anchor, index, &[]);
        return Ok(terms.select(of.args[0], anchor));
    }
    Ok(terms.array_on(ArrayOp::Default, of.args))
});

/// The array of `sort` that has `element` at every index, or at every row of indices.
fn constant(terms: &mut Terms, sort: SortId, element: TermId) -> Result<TermId, Error> {
    let wanted = terms.sorts.parts(sort).1;
    let element = match fit(terms, element, wanted, 0) {
        Err(error) if terms.sorts.sort(wanted).kind == SortKind::Array => {
            constant(terms, wanted, element).or(Err(error))?
        }
        fitted => fitted?,
    };
    if element != TermId::FALSE {
        require_infinite(terms, sort)?;
    }
    terms.sorts.set_notation.has_array_operators |= terms.sorts.is_set(sort);
    Ok(terms.array(ArrayOp::Const, sort, &[element]))
}

fn part_of_first(sorts: &Sorts, args: &[Option<SortId>], _: Option<SortId>, position: usize) -> Option<SortId> {
    let level = (1..position).try_fold(args[0]?, |sort, _| Some(sorts.as_collection(sort)?.1))?;
    Some(sorts.as_collection(level).map_or(level, |(index, _)| index))
}

/// The index of the last argument.
pub(super) fn index_of_last(sorts: &Sorts, args: &[Option<SortId>], _: Option<SortId>, _: usize) -> Option<SortId> {
    Some(sorts.as_collection((*args.last()?)?)?.0)
}

/// The sorts of the indices and elements of an argument that must be an array.
pub(crate) fn array(terms: &mut Terms, args: &[TermId], position: usize) -> Result<(SortId, SortId), Error> {
    let sort = terms.sort(args[position]);
    if terms.sorts.sort(sort).kind != SortKind::Array {
        return Err(wrong_sort(terms, args[position], position, "an array"));
    }
    terms.sorts.set_notation.has_array_operators |= terms.sorts.is_set(sort);
    Ok(terms.sorts.parts(sort))
}

/// The sort after `as`, which must be `what`.
pub(super) fn result_sort(
    terms: &Terms,
    of: &Application,
    what: &str,
    fits: fn(&Sorts, SortId) -> bool,
) -> Result<SortId, Error> {
    match of.sort {
        Some(sort) if fits(&terms.sorts, sort) => Ok(sort),
        Some(sort) => {
            Err(Error::Invalid(format!("expected the sort of {what}, not {}", sort_text(&terms.sorts, sort))))
        }
        None => Err(Error::Invalid("its sort is ambiguous here; write it with (as NAME SORT)".into())),
    }
}

/// Refuses an operator that can make an infinite set, on a sort that has none.
pub(super) fn require_infinite(terms: &Terms, sort: SortId) -> Result<(), Error> {
    if terms.sorts.recurs_through_index(sort) {
        let sort = sort_text(&terms.sorts, sort);
        return Err(Error::Invalid(format!("a datatype recurs through {sort}, so every such set is finite")));
    }
    Ok(())
}

/// The sort `(kind args...)`.
pub(crate) fn instance(terms: &mut Terms, kind: SortKind, args: &[SortId]) -> Result<SortId, Error> {
    let pattern = SortPattern::Builtin(kind, args.iter().copied().map(SortPattern::Known).collect());
    Ok(terms.sorts.instantiate(&pattern, &[])?)
}

/// The sorts of the elements of `args`, which must be arrays with one sort of indices.
pub(crate) fn element_sorts(terms: &mut Terms, args: &[TermId]) -> Result<Domain, Error> {
    if args.is_empty() {
        return Err(Error::WrongArity { expected: 1, or_more: true, found: 0 });
    }
    let (wanted, _) = array(terms, args, 0)?;
    let element = |position| match array(terms, args, position)? {
        (index, element) if index == wanted => Ok(element),
        _ => {
            let expected = format!("an array indexed by {}", sort_text(&terms.sorts, wanted));
            Err(wrong_sort(terms, args[position], position, &expected))
        }
    };
    (0..args.len()).map(element).collect()
}

/// `((_ map function) args...)`.
pub(crate) fn map(terms: &mut Terms, function: Pointwise, args: &[TermId]) -> Result<TermId, Error> {
    let elements = element_sorts(terms, args)?;
    let unfit = || Error::Invalid("the function does not take the elements of these arrays".into());
    let element = terms.pointwise_sort(function, &elements).ok_or_else(unfit)?;
    let sort = instance(terms, SortKind::Array, &[terms.sorts.parts(terms.sort(args[0])).0, element])?;
    if !function.keeps_empty() {
        require_infinite(terms, sort)?;
    }
    Ok(terms.array(ArrayOp::Map(function), sort, args))
}
