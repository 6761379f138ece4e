//! Connectives, counting and quantifiers.

use super::expr::{Expr, IntoExpr, binary, methods, operand, unary};
use super::exprs::{Exprs, flatten};
use crate::api::expr::AnyExpr;
use crate::api::reflect::{Built, Reflect};
use crate::error::Error;

/// A formula. It has the operators `!`, `&`, `|` and `^`.
pub type Bool = Expr<bool>;

unary!([] bool, Not not "not");
binary!([] bool, BitAnd bitand "and");
binary!([] bool, BitOr bitor "or");
binary!([] bool, BitXor bitxor "xor");

impl Bool {
    methods!(bool => bool: implies "=>");

    /// `then` if the formula holds, and else `otherwise`.
    pub fn ite<T: Reflect>(&self, then: impl IntoExpr<T>, otherwise: impl IntoExpr<T>) -> Expr<T> {
        Expr::apply("ite", [self.to_any(), operand(then), operand(otherwise)])
    }
}

/// The conjunction of any number of formulas.
pub fn all(formulas: impl IntoIterator<Item: IntoExpr<bool>>) -> Bool {
    Expr::apply("and", formulas.into_iter().map(operand))
}

/// The disjunction of any number of formulas.
pub fn any(formulas: impl IntoIterator<Item: IntoExpr<bool>>) -> Bool {
    Expr::apply("or", formulas.into_iter().map(operand))
}

/// The formula that no two of `exprs` are equal.
pub fn distinct<T: Reflect>(exprs: impl IntoIterator<Item: IntoExpr<T>>) -> Bool {
    let mut exprs = exprs.into_iter().map(operand).peekable();
    if exprs.peek().is_none() { Bool::new(true) } else { Expr::apply("distinct", exprs) }
}

fn counting(name: &str, count: usize, formulas: impl IntoIterator<Item: IntoExpr<bool>>) -> Bool {
    let formulas = Vec::from_iter(formulas.into_iter().map(operand));
    let mut indices = vec![1; 1 + formulas.len()];
    indices[0] = i64::try_from(count).unwrap_or(i64::MAX);
    Expr::apply_indexed(name, &indices, formulas)
}

/// The formula that at most `count` of `formulas` hold.
pub fn at_most(count: usize, formulas: impl IntoIterator<Item: IntoExpr<bool>>) -> Bool {
    counting("pble", count, formulas)
}

/// The formula that at least `count` of `formulas` hold.
pub fn at_least(count: usize, formulas: impl IntoIterator<Item: IntoExpr<bool>>) -> Bool {
    counting("pbge", count, formulas)
}

/// The formula that exactly `count` of `formulas` hold.
pub fn exactly(count: usize, formulas: impl IntoIterator<Item: IntoExpr<bool>>) -> Bool {
    counting("pbeq", count, formulas)
}

/// The formula that `body` holds for all values of `constants`, such as `&x` or `(&x, &y)`.
pub fn forall(constants: impl Exprs, body: impl IntoExpr<bool>) -> Bool {
    forall_with_patterns(constants, [] as [Bool; 0], body)
}

/// Like [`forall`], with advice on when to instantiate it: where the problem has terms that match all the expressions of
/// one of `patterns`. So `[f.call(&x)]` is one pattern, and `[(f.call(&x), g.call(&y))]` is one of two parts.
pub fn forall_with_patterns(
    constants: impl Exprs,
    patterns: impl IntoIterator<Item: Exprs>,
    body: impl IntoExpr<bool>,
) -> Bool {
    let patterns: Result<Vec<_>, Error> = patterns.into_iter().map(|pattern| flatten(&pattern)).collect();
    Expr::of(patterns.and_then(|patterns| AnyExpr::forall(&flatten(&constants)?, &patterns, &operand(body)?)))
}

/// The formula that `body` holds for some values of `constants`.
pub fn exists(constants: impl Exprs, body: impl IntoExpr<bool>) -> Bool {
    let built: Built = operand(body).and_then(|body| AnyExpr::exists(&flatten(&constants)?, &[], &body));
    Expr::of(built)
}
