//! The one way from input to terms: checks sorts, and writes every operator in terms of [`Op`].
//!
//! Nothing here simplifies, because models and certificates are checked against these terms. An `Int`
//! is accepted wherever a `Real` is wanted.

use super::datatype;
pub use super::operator::Operator;
use super::syntax::{Application, fit_each};
pub(crate) use super::syntax::{Domain, common_sort, fit};
use crate::error::Error;
use crate::term::{
    Args, Attribute, Definition, Op, SelId, SortId, TermId, Terms, arith_op, boolean_op, quantifier_op, replace,
    substitute, word_op,
};

/// Anything that can be applied to terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Callee {
    Operator(Operator),
    /// An `App`, `Ctor`, `Sel` or `Is`.
    Symbol(Op),
    /// Takes a value and the new content of one field. A value without that field stays as it is.
    Update(SelId),
}

/// The argument sorts and the result sort of an `App`, `Ctor`, `Sel` or `Is`.
pub(crate) fn signature(terms: &Terms, symbol: Op) -> (Domain, SortId) {
    let sorts = &terms.sorts;
    match symbol {
        Op::App(func) => (Domain::from_slice(&terms.func(func).domain), terms.func(func).range),
        Op::Ctor(ctor) => (sorts.field_sorts(ctor).collect(), sorts.ctor(ctor).sort),
        Op::Sel(sel) => (Domain::from_slice(&[sorts.ctor(sorts.sel(sel).ctor).sort]), sorts.sel(sel).sort),
        Op::Is(ctor) => (Domain::from_slice(&[sorts.ctor(ctor).sort]), SortId::BOOL),
        Op::Below
        | Op::Size
        | Op::Length
        | Op::Abstract(_)
        | Op::String(_)
        | Op::Array(_)
        | boolean_op!()
        | arith_op!()
        | word_op!()
        | quantifier_op!() => unreachable!("{symbol:?} is not a declared symbol"),
    }
}

/// Whether `args` have just the sorts that an `App`, `Ctor`, `Sel` or `Is` takes.
#[inline]
pub(crate) fn fits(terms: &Terms, symbol: Op, args: &[TermId]) -> bool {
    let are = |domain: &[SortId]| {
        args.len() == domain.len() && args.iter().zip(domain).all(|(&arg, &sort)| terms.sort(arg) == sort)
    };
    if let Op::App(func) = symbol {
        are(&terms.func(func).domain)
    } else if let Op::Sel(sel) = symbol {
        are(&[terms.sorts.ctor(terms.sorts.sel(sel).ctor).sort])
    } else if let Op::Ctor(ctor) = symbol {
        terms.sorts.field_sorts(ctor).eq(args.iter().map(|&arg| terms.sort(arg)))
    } else {
        are(&signature(terms, symbol).0)
    }
}

pub(crate) fn apply(terms: &mut Terms, callee: Callee, args: &[TermId]) -> Result<TermId, Error> {
    match callee {
        Callee::Operator(operator) => operator.builtin().apply(terms, &Application::of(args)),
        Callee::Symbol(symbol) if fits(terms, symbol, args) => Ok(terms.make(symbol, args)),
        Callee::Symbol(symbol) => {
            let (domain, _) = signature(terms, symbol);
            let args = fit_each(terms, args, &domain)?;
            Ok(terms.make(symbol, &args))
        }
        Callee::Update(sel) => datatype::syntax::update(terms, sel, args),
    }
}

/// The body of `definition` with `args` for its parameters.
pub(crate) fn expand(terms: &mut Terms, definition: &Definition, args: &[TermId]) -> Result<TermId, Error> {
    let domain: Domain = definition.params.iter().map(|&param| terms.sort(param)).collect();
    let args = fit_each(terms, args, &domain)?;
    Ok(substitute(terms, definition.body, &definition.params, &args)?)
}

/// `Forall` or `Exists` over `body`, in which `constants` become the bound variables.
pub(crate) fn quantify(
    terms: &mut Terms,
    quantifier: Op,
    constants: &[TermId],
    patterns: &[Args],
    body: TermId,
) -> Result<TermId, Error> {
    fit(terms, body, SortId::BOOL, 0)?;
    if constants.is_empty() {
        return Ok(body);
    }
    let mut parts: Args =
        patterns.iter().map(|pattern| terms.make(Op::Attribute(Attribute::Pattern), pattern)).collect();
    parts.push(body);
    bind_quantifier(terms, quantifier, constants, &parts)
}

/// The same over `parts`, which are any attributes and then the body.
pub(crate) fn bind_quantifier(
    terms: &mut Terms,
    quantifier: Op,
    constants: &[TermId],
    parts: &[TermId],
) -> Result<TermId, Error> {
    let together = terms.make(Op::And, parts);
    let Definition { mut params, body: together } = bind(terms, constants, together)?;
    params.extend(terms.args(together));
    Ok(terms.make(quantifier, &params))
}

/// Gives `callee` the definition `body`, in which `constants` become the parameters.
pub(crate) fn define(terms: &mut Terms, callee: Callee, constants: &[TermId], body: TermId) -> Result<(), Error> {
    let refusal = || Error::Invalid("only a recursive function without a definition can be defined".into());
    let Callee::Symbol(Op::App(func)) = callee else { return Err(refusal()) };
    if !terms.func(func).is_recursive || terms.definitions.get(func).is_some() {
        return Err(refusal());
    }
    let (domain, range) = signature(terms, Op::App(func));
    if (1..constants.len()).any(|position| constants[..position].contains(&constants[position])) {
        return Err(Error::Invalid("a parameter is listed twice".into()));
    }
    let (constants, body) = (fit_each(terms, constants, &domain)?, fit(terms, body, range, domain.len())?);
    let definition = bind(terms, &constants, body)?;
    terms.define(func, definition);
    Ok(())
}

/// `body` as a function of `constants`.
fn bind(terms: &mut Terms, constants: &[TermId], body: TermId) -> Result<Definition, Error> {
    if !constants.iter().all(|&term| terms.is_constant(term)) {
        return Err(Error::Invalid("only declared constants can be bound".into()));
    }
    let params: Vec<TermId> = constants.iter().map(|&constant| terms.fresh_var(terms.sort(constant))).collect();
    let body = replace(terms, body, constants.iter().copied().zip(params.iter().copied()).collect());
    // Inner quantifiers that were copied need variables of their own.
    Ok(Definition { params, body: substitute(terms, body, &[], &[])? })
}
