//! The one way from input to terms: checks sorts, and writes every operator in terms of [`Op`].
//!
//! Nothing here simplifies, because models and certificates are checked against these terms. An `Int`
//! is accepted wherever a `Real` is wanted.

use super::{Args, Definition, Op, SelId, SortError, SortId, TermId, Terms, TooLarge, replace, sort_text, substitute};
use crate::error::Error;
use dashu_ratio::RBig;
use smallvec::SmallVec;

/// A built-in operator, with the meaning and the number of arguments that SMT-LIB gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operator {
    /// `not`
    Not,
    /// `and`, of any number of formulas.
    And,
    /// `or`, of any number of formulas.
    Or,
    /// `xor`
    Xor,
    /// `=>`, which associates to the right.
    Implies,
    /// `=`: all arguments are equal.
    Eq,
    /// `distinct`: no two arguments are equal.
    Distinct,
    /// `ite`: if, then, else.
    Ite,
    /// `+`
    Add,
    /// `-`: subtraction, or the negation of a single argument.
    Sub,
    /// `*`
    Mul,
    /// `/`: division of reals.
    Div,
    /// `div`: Euclidean division of integers.
    IntDiv,
    /// `mod`: the remainder of `div`, which is never negative.
    Mod,
    /// `abs`
    Abs,
    /// `<=`
    Le,
    /// `<`
    Lt,
    /// `>=`
    Ge,
    /// `>`
    Gt,
    /// `to_real`
    ToReal,
    /// `to_int`, which rounds down.
    ToInt,
    /// `is_int`
    IsInt,
    /// `_size`: the number of constructors in a value of a datatype. A field of another sort adds nothing.
    Size,
    /// `dt.length`: the number of those constructors that have no field of a datatype.
    Length,
}

/// Anything that can be applied to terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Callee {
    Operator(Operator),
    /// An `App`, `Ctor`, `Sel` or `Is`.
    Symbol(Op),
    /// Takes a value and the new content of one field. A value without that field stays as it is.
    Update(SelId),
}

pub(crate) type Domain = SmallVec<[SortId; 4]>;

impl From<TooLarge> for Error {
    fn from(error: TooLarge) -> Self {
        Error::TooLarge(error.to_string())
    }
}

impl From<SortError> for Error {
    fn from(error: SortError) -> Self {
        match error {
            SortError::IllFounded(name) => Error::IllFounded(name.into()),
            SortError::TooLarge(_) => Error::TooLarge(error.to_string()),
        }
    }
}

/// The argument sorts and the result sort of an `App`, `Ctor`, `Sel` or `Is`.
pub(crate) fn signature(terms: &Terms, symbol: Op) -> (Domain, SortId) {
    let sorts = &terms.sorts;
    match symbol {
        Op::App(func) => (Domain::from_slice(&terms.func(func).domain), terms.func(func).range),
        Op::Ctor(ctor) => (sorts.field_sorts(ctor).collect(), sorts.ctor(ctor).sort),
        Op::Sel(sel) => (Domain::from_slice(&[sorts.ctor(sorts.sel(sel).ctor).sort]), sorts.sel(sel).sort),
        Op::Is(ctor) => (Domain::from_slice(&[sorts.ctor(ctor).sort]), SortId::BOOL),
        _ => unreachable!("{symbol:?} is not a declared symbol"),
    }
}

pub(crate) fn apply(terms: &mut Terms, callee: Callee, args: &[TermId]) -> Result<TermId, Error> {
    match callee {
        Callee::Operator(operator) => apply_operator(terms, operator, args),
        Callee::Symbol(symbol) => {
            let (domain, _) = signature(terms, symbol);
            if args.iter().map(|&arg| terms.sort(arg)).eq(domain.iter().copied()) {
                return Ok(terms.make(symbol, args));
            }
            let args = fit_each(terms, args, &domain)?;
            Ok(terms.make(symbol, &args))
        }
        Callee::Update(sel) => {
            let field = terms.sorts.sel(sel);
            let args = fit_each(terms, args, &[terms.sorts.ctor(field.ctor).sort, field.sort])?;
            let content = |other| if other == sel { Some(args[1]) } else { None };
            let fields = terms.sorts.fields(field.ctor);
            let fields: Args =
                fields.map(|s| content(s).unwrap_or_else(|| terms.make(Op::Sel(s), &args[..1]))).collect();
            let (applies, updated) =
                (terms.make(Op::Is(field.ctor), &args[..1]), terms.make(Op::Ctor(field.ctor), &fields));
            Ok(terms.make(Op::Ite, &[applies, updated, args[0]]))
        }
    }
}

/// The body of `definition` with `args` for its parameters.
pub(crate) fn expand(terms: &mut Terms, definition: &Definition, args: &[TermId]) -> Result<TermId, Error> {
    let domain: Domain = definition.params.iter().map(|&param| terms.sort(param)).collect();
    let args = fit_each(terms, args, &domain)?;
    Ok(substitute(terms, definition.body, &definition.params, &args)?)
}

/// `Forall` or `Exists` over `body`, in which `constants` become the bound variables.
pub(crate) fn quantify(terms: &mut Terms, quantifier: Op, constants: &[TermId], body: TermId) -> Result<TermId, Error> {
    fit(terms, body, SortId::BOOL, 0)?;
    if constants.is_empty() {
        return Ok(body);
    }
    let Definition { mut params, body } = bind(terms, constants, body)?;
    params.push(body);
    Ok(terms.make(quantifier, &params))
}

/// Gives `callee` the definition `body`, in which `constants` become the parameters.
pub(crate) fn define(terms: &mut Terms, callee: Callee, constants: &[TermId], body: TermId) -> Result<(), Error> {
    let func = match callee {
        Callee::Symbol(Op::App(func)) if terms.func(func).is_recursive && terms.definitions.get(func).is_none() => func,
        _ => return Err(Error::Invalid("only a recursive function without a definition can be defined".into())),
    };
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

fn wrong_sort(terms: &Terms, term: TermId, argument: usize, expected: &str) -> Error {
    Error::WrongSort { argument, expected: expected.into(), found: sort_text(&terms.sorts, terms.sort(term)).into() }
}

fn fit_each(terms: &mut Terms, args: &[TermId], domain: &[SortId]) -> Result<Args, Error> {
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

fn apply_operator(terms: &mut Terms, operator: Operator, args: &[TermId]) -> Result<TermId, Error> {
    use Operator::*;
    let (expected, or_more) = match operator {
        And | Or => (0, true),
        Not | Abs | ToReal | ToInt | IsInt | Size | Length => (1, false),
        Add | Sub | Mul | Distinct | Xor => (1, true),
        Mod => (2, false),
        Implies | Eq | Div | IntDiv | Le | Lt | Ge | Gt => (2, true),
        Ite => (3, false),
    };
    if args.len() < expected || (args.len() > expected && !or_more) {
        return Err(Error::WrongArity { expected, or_more, found: args.len() });
    }
    let shared = match operator {
        Not | And | Or | Xor | Implies => SortId::BOOL,
        Eq | Distinct => common_sort(terms, args),
        Ite => common_sort(terms, &args[1..]),
        IntDiv | Mod => SortId::INT,
        Size | Length if terms.sorts.is_datatype(terms.sort(args[0])) => terms.sort(args[0]),
        Size | Length => return Err(wrong_sort(terms, args[0], 0, "a datatype")),
        Div | ToReal | ToInt | IsInt => SortId::REAL,
        Add | Sub | Mul | Abs | Le | Lt | Ge | Gt => match common_sort(terms, args) {
            sort if sort.is_numeric() => sort,
            _ => return Err(wrong_sort(terms, args[0], 0, "Int or Real")),
        },
    };
    let wanted = |index| if operator == Ite && index == 0 { SortId::BOOL } else { shared };
    if args.iter().enumerate().all(|(index, &arg)| terms.sort(arg) == wanted(index)) {
        return Ok(desugar(terms, operator, args));
    }
    let args = fit_each(terms, args, &(0..args.len()).map(wanted).collect::<Domain>())?;
    Ok(desugar(terms, operator, &args))
}

fn desugar(terms: &mut Terms, operator: Operator, args: &[TermId]) -> TermId {
    let fold = |terms: &mut Terms, op| args[1..].iter().fold(args[0], |left, &right| terms.make(op, &[left, right]));
    match operator {
        Operator::Not => terms.make(Op::Not, args),
        Operator::And => terms.make(Op::And, args),
        Operator::Or => terms.make(Op::Or, args),
        Operator::Ite => terms.make(Op::Ite, args),
        Operator::Xor => args[1..].iter().fold(args[0], |left, &right| {
            let same = terms.eq(left, right);
            terms.not(same)
        }),
        Operator::Implies => {
            let mut clause = Args::from_slice(args);
            clause[..args.len() - 1].iter_mut().for_each(|premise| *premise = terms.not(*premise));
            terms.make(Op::Or, &clause)
        }
        Operator::Eq => chain(terms, args, |terms, a, b| terms.eq(a, b)),
        Operator::Le => chain(terms, args, |terms, a, b| terms.make(Op::Le, &[a, b])),
        Operator::Lt => chain(terms, args, |terms, a, b| terms.make(Op::Lt, &[a, b])),
        Operator::Ge => chain(terms, args, |terms, a, b| terms.make(Op::Le, &[b, a])),
        Operator::Gt => chain(terms, args, |terms, a, b| terms.make(Op::Lt, &[b, a])),
        Operator::Distinct if args.len() == 1 => TermId::TRUE,
        Operator::Distinct => terms.make(Op::Distinct, args),
        Operator::Add | Operator::Mul if args.len() == 1 => args[0],
        Operator::Add => terms.make(Op::Add, args),
        Operator::Mul => terms.make(Op::Mul, args),
        Operator::Sub if args.len() == 1 => negate(terms, args[0]),
        Operator::Sub => {
            let mut summands = Args::from_slice(args);
            summands[1..].iter_mut().for_each(|summand| *summand = negate(terms, *summand));
            terms.make(Op::Add, &summands)
        }
        Operator::Div => fold(terms, Op::Div),
        Operator::IntDiv => fold(terms, Op::IntDiv),
        Operator::Mod => terms.make(Op::Mod, args),
        Operator::Abs => {
            let zero = terms.number(terms.sort(args[0]), RBig::ZERO);
            let (negative, negated) = (terms.make(Op::Lt, &[args[0], zero]), negate(terms, args[0]));
            terms.make(Op::Ite, &[negative, negated, args[0]])
        }
        Operator::Size => terms.make(Op::Size, args),
        Operator::Length => terms.make(Op::Length, args),
        Operator::ToReal => args[0],
        Operator::ToInt => terms.make(Op::ToInt, args),
        Operator::IsInt => {
            let floor = terms.make(Op::ToInt, args);
            let floor = terms.make(Op::ToReal, &[floor]);
            terms.eq(floor, args[0])
        }
    }
}

fn chain(terms: &mut Terms, args: &[TermId], link: impl Fn(&mut Terms, TermId, TermId) -> TermId) -> TermId {
    if let &[a, b] = args {
        return link(terms, a, b);
    }
    let links: Args = args.windows(2).map(|pair| link(terms, pair[0], pair[1])).collect();
    terms.make(Op::And, &links)
}

/// The negation of a literal is a literal: SMT-LIB has no other way to write one.
fn negate(terms: &mut Terms, term: TermId) -> TermId {
    let sort = terms.sort(term);
    if let Some(value) = terms.as_number(term).cloned() {
        return terms.number(sort, -value);
    }
    let minus_one = terms.number(sort, RBig::NEG_ONE);
    terms.make(Op::Mul, &[minus_one, term])
}
