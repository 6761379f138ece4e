//! How a theory declares its sorts and operators, and the parts that sort rules are made of.
//!
//! An `Int` is accepted wherever a `Real` is wanted.

use crate::error::Error;
use crate::term::{Args, Op, SortId, SortPattern, Sorts, TermId, Terms, sort_text};
use dashu_int::UBig;
use smallvec::SmallVec;
use std::borrow::Cow;

pub(crate) type Domain = SmallVec<[SortId; 4]>;

/// The names that one theory gives a meaning to.
pub(crate) struct Syntax {
    pub sorts: &'static [BuiltinSort],
    pub operators: &'static [Builtin],
}

/// The sorts `name`, `(name SORT ...)` or `(_ name NUMERAL ...)`.
#[derive(Debug)]
pub(crate) struct BuiltinSort {
    pub name: &'static str,
    pub indices: usize,
    pub arity: usize,
    /// Takes that many indices, and the patterns of that many arguments.
    pub pattern: fn(&[UBig], Vec<SortPattern>) -> Result<SortPattern, Error>,
}

/// How many arguments an operator takes.
#[derive(Clone, Copy)]
pub(crate) enum Arity {
    Exactly(usize),
    AtLeast(usize),
}

/// Checks the sorts of an application that has the right number of indices and arguments, and makes its term.
type SortRule = fn(&mut Terms, &Application) -> Result<TermId, Error>;

/// The sort that an argument must have, from the known sorts of the arguments and of the result, and its position.
type Expectation = fn(&Sorts, &[Option<SortId>], Option<SortId>, usize) -> Option<SortId>;

/// The operator `name` or `(_ name NUMERAL ...)`.
#[derive(Clone, Copy)]
pub(crate) struct Builtin {
    pub name: &'static str,
    pub indices: usize,
    arity: Arity,
    rule: SortRule,
    /// Gives a constant such as `nil` its sort.
    pub expectation: Expectation,
}

/// What an operator is applied to.
pub(crate) struct Application<'a> {
    pub indices: &'a [UBig],
    pub args: &'a [TermId],
    /// The sort after `as`.
    pub sort: Option<SortId>,
}

impl<'a> Application<'a> {
    pub fn of(args: &'a [TermId]) -> Self {
        Self { indices: &[], args, sort: None }
    }
}

impl Builtin {
    pub const fn new(name: &'static str, arity: Arity, rule: SortRule) -> Self {
        Self { name, indices: 0, arity, rule, expectation: |_, _, _, _| None }
    }

    pub const fn expecting(self, expectation: Expectation) -> Self {
        Self { expectation, ..self }
    }

    pub const fn indexed(self, indices: usize) -> Self {
        Self { indices, ..self }
    }

    #[inline]
    pub fn apply(&self, terms: &mut Terms, application: &Application) -> Result<TermId, Error> {
        let found = application.args.len();
        if application.indices.len() != self.indices {
            return Err(wrong_indices(self.indices));
        }
        match self.arity {
            Arity::Exactly(expected) if found != expected => Err(Error::WrongArity { expected, or_more: false, found }),
            Arity::AtLeast(expected) if found < expected => Err(Error::WrongArity { expected, or_more: true, found }),
            Arity::Exactly(_) | Arity::AtLeast(_) => (self.rule)(terms, application),
        }
    }
}

pub(crate) fn wrong_indices(expected: usize) -> Error {
    Error::Invalid(format!("expected {expected} {}", if expected == 1 { "index" } else { "indices" }))
}

/// `args` as terms of `sort`.
#[inline]
pub(crate) fn fit_all<'a>(terms: &mut Terms, args: &'a [TermId], sort: SortId) -> Result<Cow<'a, [TermId]>, Error> {
    if args.iter().all(|&arg| terms.sort(arg) == sort) {
        return Ok(args.into());
    }
    args.iter().enumerate().map(|(index, &arg)| fit(terms, arg, sort, index)).collect()
}

/// `op` on all of `args`, which must have `sort`.
#[inline]
pub(crate) fn uniform(terms: &mut Terms, op: Op, args: &[TermId], sort: SortId) -> Result<TermId, Error> {
    let args = fit_all(terms, args, sort)?;
    Ok(terms.make(op, &args))
}

/// The binary `op` on `args`, which must have `sort`, grouped to the left.
pub(crate) fn left_associative(terms: &mut Terms, op: Op, args: &[TermId], sort: SortId) -> Result<TermId, Error> {
    let args = fit_all(terms, args, sort)?;
    Ok(args[1..].iter().fold(args[0], |left, &right| terms.make(op, &[left, right])))
}

/// That `link` holds between each two neighbours.
pub(crate) fn chain(terms: &mut Terms, args: &[TermId], link: impl Fn(&mut Terms, TermId, TermId) -> TermId) -> TermId {
    if let &[a, b] = args {
        return link(terms, a, b);
    }
    let links: Args = args.windows(2).map(|pair| link(terms, pair[0], pair[1])).collect();
    terms.make(Op::And, &links)
}

/// `term`, which is argument number `argument`, as a term of sort `wanted`.
#[inline]
pub(crate) fn fit(terms: &mut Terms, term: TermId, wanted: SortId, argument: usize) -> Result<TermId, Error> {
    if terms.sort(term) == wanted { Ok(term) } else { convert(terms, term, wanted, argument) }
}

fn convert(terms: &mut Terms, term: TermId, wanted: SortId, argument: usize) -> Result<TermId, Error> {
    if (terms.sort(term), wanted) != (SortId::INT, SortId::REAL) {
        return Err(wrong_sort(terms, term, argument, &sort_text(&terms.sorts, wanted)));
    }
    Ok(match terms.as_number(term).cloned() {
        Some(value) => terms.number(SortId::REAL, value),
        None => terms.make(Op::ToReal, &[term]),
    })
}

pub(crate) fn wrong_sort(terms: &Terms, term: TermId, argument: usize, expected: &str) -> Error {
    Error::WrongSort { argument, expected: expected.into(), found: sort_text(&terms.sorts, terms.sort(term)).into() }
}

pub(crate) fn fit_each(terms: &mut Terms, args: &[TermId], domain: &[SortId]) -> Result<Args, Error> {
    if args.len() != domain.len() {
        return Err(Error::WrongArity { expected: domain.len(), or_more: false, found: args.len() });
    }
    args.iter().zip(domain).enumerate().map(|(index, (&arg, &sort))| fit(terms, arg, sort, index)).collect()
}

/// The sort that `args` must share.
pub(crate) fn common_sort(terms: &Terms, args: &[TermId]) -> SortId {
    let first = terms.sort(args[0]);
    if first == SortId::INT && args.iter().any(|&arg| terms.sort(arg) == SortId::REAL) { SortId::REAL } else { first }
}
