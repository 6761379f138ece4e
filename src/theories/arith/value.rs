//! Arithmetic on values.

use crate::budget::Unknown;
use crate::term::{NUMBER_TOO_LARGE, Op, SortId, TermId, Terms, checked_product, checked_sum, non_arith_op};
use dashu_int::ops::{DivEuclid, RemEuclid};
use dashu_ratio::RBig;

/// The value of an arithmetic operator on literals. A division by zero has none of its own.
pub(crate) fn calculate(terms: &mut Terms, op: Op, args: &[TermId]) -> Result<Option<TermId>, Unknown> {
    let Some(numbers) = args.iter().map(|&arg| terms.as_number(arg)).collect::<Option<Vec<_>>>() else {
        return Ok(None);
    };
    let value = match (op, &numbers[..]) {
        (Op::Le, [a, b]) => return Ok(Some(TermId::from_bool(a <= b))),
        (Op::Lt, [a, b]) => return Ok(Some(TermId::from_bool(a < b))),
        (Op::Add, _) => numbers.iter().try_fold(RBig::ZERO, |sum, number| checked_sum(&sum, number)),
        (Op::Mul, _) => numbers.iter().try_fold(RBig::ONE, |product, number| checked_product(&product, number)),
        (Op::Div | Op::IntDiv | Op::Mod, [_, divisor]) if divisor.is_zero() => return Ok(None),
        (Op::Div, &[a, b]) => checked_product(a, &(RBig::ONE / b)),
        (Op::IntDiv, [a, b]) => Some(a.numerator().div_euclid(b.numerator()).into()),
        (Op::Mod, [a, b]) => Some(a.numerator().rem_euclid(b.numerator()).into()),
        (Op::ToReal, &[a]) => Some(a.clone()),
        (Op::ToInt, [a]) => Some(a.floor().into()),
        (
            Op::Number(_) | Op::Div | Op::IntDiv | Op::Mod | Op::ToReal | Op::ToInt | Op::Le | Op::Lt | non_arith_op!(),
            _,
        ) => unreachable!("{op:?} is no operation on numbers"),
    };
    let value = value.ok_or_else(|| Unknown::Incomplete(NUMBER_TOO_LARGE.into()))?;
    let sort = match op {
        Op::ToReal => SortId::REAL,
        Op::ToInt => SortId::INT,
        Op::Number(_) | Op::Add | Op::Mul | Op::Div | Op::IntDiv | Op::Mod | Op::Le | Op::Lt => terms.sort(args[0]),
        non_arith_op!() => terms.sort(args[0]),
    };
    Ok(Some(terms.number(sort, value)))
}

/// Whether the model chooses the result of `op` on `values`.
pub(crate) fn is_unspecified(terms: &Terms, op: Op, values: &[TermId]) -> bool {
    matches!(op, Op::Div | Op::IntDiv | Op::Mod) && terms.as_number(values[1]).is_some_and(RBig::is_zero)
}
