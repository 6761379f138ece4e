//! The names and sort rules of SMT-LIB's core theory.

use crate::term::{Args, Op, SortId, SortPattern, TermId, non_boolean_op};
use crate::theories::syntax::Arity::{AtLeast, Exactly};
use crate::theories::syntax::{Builtin, BuiltinSort, Syntax, chain, common_sort, fit, fit_all, uniform};

pub(crate) const SYNTAX: Syntax = Syntax {
    sorts: &[BuiltinSort { name: "Bool", indices: 0, arity: 0, pattern: |_, _| Ok(SortPattern::Known(SortId::BOOL)) }],
    operators: &[NOT, AND, OR, XOR, IMPLIES, EQ, DISTINCT, ITE],
};

pub(crate) const NOT: Builtin =
    Builtin::new("not", Exactly(1), |terms, of| uniform(terms, Op::Not, of.args, SortId::BOOL));
pub(crate) const AND: Builtin =
    Builtin::new("and", AtLeast(0), |terms, of| uniform(terms, Op::And, of.args, SortId::BOOL));
pub(crate) const OR: Builtin =
    Builtin::new("or", AtLeast(0), |terms, of| uniform(terms, Op::Or, of.args, SortId::BOOL));

pub(crate) const XOR: Builtin = Builtin::new("xor", AtLeast(1), |terms, of| {
    let args = fit_all(terms, of.args, SortId::BOOL)?;
    Ok(args[1..].iter().fold(args[0], |left, &right| {
        let same = terms.eq(left, right);
        terms.not(same)
    }))
});

pub(crate) const IMPLIES: Builtin = Builtin::new("=>", AtLeast(2), |terms, of| {
    let mut clause = Args::from_slice(&fit_all(terms, of.args, SortId::BOOL)?);
    clause[..of.args.len() - 1].iter_mut().for_each(|premise| *premise = terms.not(*premise));
    Ok(terms.make(Op::Or, &clause))
});

pub(crate) const EQ: Builtin = Builtin::new("=", AtLeast(2), |terms, of| {
    let args = fit_all(terms, of.args, common_sort(terms, of.args))?;
    Ok(chain(terms, &args, |terms, a, b| terms.eq(a, b)))
});

pub(crate) const DISTINCT: Builtin = Builtin::new("distinct", AtLeast(1), |terms, of| match of.args {
    [_] => Ok(TermId::TRUE),
    args => uniform(terms, Op::Distinct, args, common_sort(terms, args)),
});

pub(crate) const ITE: Builtin = Builtin::new("ite", Exactly(3), |terms, of| {
    let (condition, sort) = (fit(terms, of.args[0], SortId::BOOL, 0)?, common_sort(terms, &of.args[1..]));
    let args = [condition, fit(terms, of.args[1], sort, 1)?, fit(terms, of.args[2], sort, 2)?];
    Ok(terms.make(Op::Ite, &args))
});

pub(crate) fn name(op: Op) -> &'static str {
    match op {
        Op::False => "false",
        Op::True => "true",
        Op::Not => NOT.name,
        Op::And => AND.name,
        Op::Or => OR.name,
        Op::Eq => EQ.name,
        Op::Distinct => DISTINCT.name,
        Op::Ite => ITE.name,
        non_boolean_op!() => unreachable!("{op:?} is of another theory"),
    }
}
