//! Integers and reals.

use super::expr::{Expr, IntoExpr, binary, methods, operand, unary};
use crate::api::expr::{AnyExpr, AnySort};
use crate::api::value::Number;
use std::iter::Sum;

/// An integer of any size. It has the operators `+`, `-` and `*`, and `/` and `%` are Euclidean.
///
/// A model gives an `i64`. For a larger value, [evaluate](super::Model::eval) it and [convert](Expr::to_value) it.
pub type Int = Expr<i64>;

/// A real number. It has the operators `+`, `-`, `*` and `/`.
pub type Real = Expr<Number>;

/// Lets an `i64` stand to the left of an operator. With more types, Rust could not tell which one a literal has.
macro_rules! from_the_left {
    ($sort:ty: $($operator:ident $method:ident)*) => {$(
        impl std::ops::$operator<Expr<$sort>> for i64 {
            type Output = Expr<$sort>;

            fn $method(self, right: Expr<$sort>) -> Expr<$sort> {
                std::ops::$operator::$method(Expr::<$sort>::new(self), right)
            }
        }

        impl std::ops::$operator<&Expr<$sort>> for i64 {
            type Output = Expr<$sort>;

            fn $method(self, right: &Expr<$sort>) -> Expr<$sort> {
                std::ops::$operator::$method(self, right.clone())
            }
        }
    )*};
}

macro_rules! arithmetic {
    ($($sort:ty)*) => {$(
        unary!([] $sort, Neg neg "-");
        binary!([] $sort, Add add "+");
        binary!([] $sort, Sub sub "-");
        binary!([] $sort, Mul mul "*");
        from_the_left!($sort: Add add Sub sub Mul mul);

        impl Expr<$sort> {
            methods!($sort => bool: lt "<" le "<=" gt ">" ge ">=");

            /// The absolute value.
            pub fn abs(&self) -> Self {
                Expr::apply("abs", [self.to_any()])
            }

            /// The formula that it is at least `low` and at most `high`.
            pub fn between(&self, low: impl IntoExpr<$sort>, high: impl IntoExpr<$sort>) -> Expr<bool> {
                Expr::apply("<=", [operand(low), self.to_any(), operand(high)])
            }
        }

        impl Sum for Expr<$sort> {
            fn sum<I: Iterator<Item = Self>>(summands: I) -> Self {
                let mut summands = summands.map(|summand| summand.to_any()).peekable();
                if summands.peek().is_none() { Self::new(0) } else { Expr::apply("+", summands) }
            }
        }

        impl<'a> Sum<&'a Self> for Expr<$sort> {
            fn sum<I: Iterator<Item = &'a Self>>(summands: I) -> Self {
                summands.cloned().sum()
            }
        }
    )*};
}
arithmetic!(i64 Number);
binary!([] i64, Div div "div");
binary!([] i64, Rem rem "mod");
binary!([] Number, Div div "/");

impl Int {
    /// The same number as a real.
    pub fn to_real(&self) -> Real {
        Expr::apply("to_real", [self.to_any()])
    }
}

impl Real {
    /// The greatest integer that is not above it.
    pub fn floor(&self) -> Int {
        Expr::apply("to_int", [self.to_any()])
    }

    /// The formula that it is an integer.
    pub fn is_int(&self) -> Expr<bool> {
        Expr::apply("is_int", [self.to_any()])
    }
}

macro_rules! literals {
    ($sort:ty, $any:ident: $($integer:ty)*) => {$(
        impl IntoExpr<$sort> for $integer {
            fn into_expr(self) -> Expr<$sort> {
                Expr::of(AnyExpr::number(self, &AnySort::$any()))
            }
        }
    )*};
}
literals!(i64, int: i8 i16 i32 i128 isize u8 u16 u32 u64 u128 usize);
literals!(Number, real: i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);
