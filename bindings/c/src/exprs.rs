//! Building expressions, and taking values apart.

use crate::boundary::{RdtStatus, answer, array, create, create_text, free, given, guard, handles, invalid, text};
use crate::sorts::{RdtFunction, RdtSort};
use solver::typed::{AnyExpr, FunctionKind, Head, Number, Reflect};
use std::ffi::c_char;

/// A term or a formula.
pub struct RdtExpr(pub AnyExpr);

impl AsRef<AnyExpr> for RdtExpr {
    fn as_ref(&self) -> &AnyExpr {
        &self.0
    }
}

/// The constant of this name and sort, which is also the one that a loaded text declares so.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdt_constant(
    name: *const c_char,
    sort: Option<&RdtSort>,
    out: *mut *mut RdtExpr,
) -> RdtStatus {
    unsafe { create(out, || Ok(RdtExpr(AnyExpr::constant(text(name)?, &given(sort)?.0)?))) }
}

/// `true` or `false`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdt_bool(value: bool, out: *mut *mut RdtExpr) -> RdtStatus {
    unsafe { create(out, || Ok(RdtExpr(value.into()))) }
}

/// An integer, a real or a bit-vector.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdt_int64(value: i64, sort: Option<&RdtSort>, out: *mut *mut RdtExpr) -> RdtStatus {
    unsafe { create(out, || Ok(RdtExpr(AnyExpr::number(value, &given(sort)?.0)?))) }
}

/// The same of any size, from a text such as `-12`, `3/4` or `0.75`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdt_number(value: *const c_char, sort: Option<&RdtSort>, out: *mut *mut RdtExpr) -> RdtStatus {
    unsafe { create(out, || Ok(RdtExpr(AnyExpr::number(text(value)?.parse::<Number>()?, &given(sort)?.0)?))) }
}

/// A string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdt_string(value: *const c_char, out: *mut *mut RdtExpr) -> RdtStatus {
    unsafe { create(out, || Ok(RdtExpr(AnyExpr::string(text(value)?.chars())?))) }
}

/// A theory's operator by its name in SMT-LIB, such as `and`, `+` or `select`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdt_apply(
    name: *const c_char,
    count: usize,
    arguments: *const *mut RdtExpr,
    out: *mut *mut RdtExpr,
) -> RdtStatus {
    unsafe { rdt_apply_with(name, 0, std::ptr::null(), None, count, arguments, out) }
}

/// An operator with indices, as in `(_ extract 7 0)`, or with the `sort` of its result, as in `(as const ...)`. That may
/// be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdt_apply_with(
    name: *const c_char,
    index_count: usize,
    indices: *const i64,
    sort: Option<&RdtSort>,
    count: usize,
    arguments: *const *mut RdtExpr,
    out: *mut *mut RdtExpr,
) -> RdtStatus {
    unsafe {
        create(out, || {
            let (indices, arguments) = (array(indices, index_count)?, handles(arguments, count)?);
            Ok(RdtExpr(AnyExpr::apply_with(text(name)?, indices, sort.map(AsRef::as_ref), &arguments)?))
        })
    }
}

/// A function on arguments, of which there may be none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdt_call(
    function: Option<&RdtFunction>,
    count: usize,
    arguments: *const *mut RdtExpr,
    out: *mut *mut RdtExpr,
) -> RdtStatus {
    unsafe { create(out, || Ok(RdtExpr(given(function)?.0.apply(&handles(arguments, count)?)?))) }
}

/// The formula that `body` holds for all values of `constants`, or for some. The terms of `pattern`, if it has any,
/// trigger an instance together.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdt_quantifier(
    is_forall: bool,
    count: usize,
    constants: *const *mut RdtExpr,
    pattern_length: usize,
    pattern: *const *mut RdtExpr,
    body: Option<&RdtExpr>,
    out: *mut *mut RdtExpr,
) -> RdtStatus {
    let quantify = if is_forall { AnyExpr::forall } else { AnyExpr::exists };
    unsafe {
        create(out, || {
            let patterns = &[handles(pattern, pattern_length)?][..pattern_length.min(1)];
            Ok(RdtExpr(quantify(&handles(constants, count)?, patterns, &given(body)?.0)?))
        })
    }
}

/// Makes a function from `rdt_function_recursive` equal `body` for all values of the constants `parameters`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdt_function_define(
    function: Option<&RdtFunction>,
    count: usize,
    parameters: *const *mut RdtExpr,
    body: Option<&RdtExpr>,
) -> RdtStatus {
    guard(|| Ok(given(function)?.0.define(&unsafe { handles(parameters, count) }?, &given(body)?.0)?))
}

/// Whether two expressions are written alike. Two values of one model are equal exactly then.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdt_expr_is_same(a: Option<&RdtExpr>, b: Option<&RdtExpr>, out: *mut bool) -> RdtStatus {
    unsafe { answer(out, || Ok(given(a)?.0 == given(b)?.0)) }
}

/// What the literal `true` or `false` is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdt_expr_to_bool(value: Option<&RdtExpr>, out: *mut bool) -> RdtStatus {
    unsafe { answer(out, || Ok(bool::read(&given(value)?.0)?)) }
}

/// What a literal number is, if it fits. A bit-vector has no sign.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdt_expr_to_int64(value: Option<&RdtExpr>, out: *mut i64) -> RdtStatus {
    unsafe { answer(out, || Ok(i64::read(&given(value)?.0)?)) }
}

/// What a literal number is, as a text such as `-12` or `3/4`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdt_expr_to_number(value: Option<&RdtExpr>, out: *mut *mut c_char) -> RdtStatus {
    unsafe { create_text(out, || Ok(Number::read(&given(value)?.0)?.to_string())) }
}

/// The index of the constructor at the top of a value of a datatype.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdt_expr_constructor(value: Option<&RdtExpr>, out: *mut usize) -> RdtStatus {
    let index = || match given(value)?.0.head() {
        Head::Function(function) if let FunctionKind::Constructor(index) = function.kind() => Ok(index),
        _ => Err(invalid("the expression does not start with a constructor")),
    };
    unsafe { answer(out, index) }
}

/// The argument at `position`, from 0. Those of a constructor are its fields.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdt_expr_argument(
    expr: Option<&RdtExpr>,
    position: usize,
    out: *mut *mut RdtExpr,
) -> RdtStatus {
    let missing = || invalid("there is no argument at this position");
    unsafe { create(out, || given(expr)?.0.arguments().get(position).cloned().map(RdtExpr).ok_or_else(missing)) }
}

/// An expression in SMT-LIB syntax.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdt_expr_to_smtlib(expr: Option<&RdtExpr>, out: *mut *mut c_char) -> RdtStatus {
    unsafe { create_text(out, || Ok(given(expr)?.0.to_string())) }
}

/// Frees an expression, or does nothing for null.
#[unsafe(no_mangle)]
pub extern "C" fn rdt_expr_free(expr: Option<Box<RdtExpr>>) {
    free(expr);
}
