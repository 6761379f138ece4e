//! The typed expression, and what converts to one.

use crate::api::expr::{AnyExpr, AnyFunction, AnySort};
use crate::api::reflect::{Built, Holder, Reflect};
use crate::error::Error;
use std::fmt;
use std::ops::Deref;

/// An expression whose values are those of the Rust type `T`. It is cheap to clone.
///
/// With `#[derive(Datatype)]` on `T`, it has these methods besides, with the names of variants in snake case:
///
/// | For | Tester | Field | Copy with another field |
/// |---|---|---|---|
/// | `struct Point { x: i64 }` | | `x()` | `with_x(new)` |
/// | `struct Id(u8)` | | `_0()` | `with_0(new)` |
/// | A variant `Node { left: Box<Tree> }` | `is_node()` | `node_left()` | `with_node_left(new)` |
/// | A variant `Leaf(i64)` | `is_leaf()` | `leaf_0()` | `with_leaf_0(new)` |
///
/// [`Symbolic::make`] has the constructors. A name that is a keyword or is taken gets a `_` at its end.
#[must_use]
pub struct Expr<T: Reflect>(T::Fields);

impl<T: Reflect> Expr<T> {
    /// `built` has the sort of `T`.
    pub(super) fn of(built: Built) -> Self {
        Self(Holder::hold(built))
    }

    /// The operator `name`, whose result has the sort of `T`.
    pub(super) fn apply(name: &str, arguments: impl IntoIterator<Item = Built>) -> Self {
        Self::apply_indexed(name, &[], arguments)
    }

    pub(super) fn apply_indexed(name: &str, indices: &[i64], arguments: impl IntoIterator<Item = Built>) -> Self {
        let arguments: Result<Vec<_>, _> = arguments.into_iter().collect();
        Self::of(
            arguments
                .and_then(|arguments| AnyExpr::apply_with(name, indices, Some(&AnySort::for_type::<T>()?), &arguments)),
        )
    }

    /// The constant of this name: an unknown to which a model gives a value. The same name and type give the same one.
    pub fn constant(name: &str) -> Self {
        Self::of(AnySort::for_type::<T>().and_then(|sort| AnyExpr::constant(name, &sort)))
    }

    /// A constant that is different from all others. Its name starts with `prefix`.
    pub fn fresh(prefix: &str) -> Self {
        Self::of(AnySort::for_type::<T>().and_then(|sort| AnyFunction::fresh(prefix, &[], &sort)?.apply(&[])))
    }

    /// A Rust value, or an [`AnyExpr`] of the right sort, as an expression.
    pub fn new(value: impl IntoExpr<T>) -> Self {
        value.into_expr()
    }

    /// The expression without its type, or the first error in building it.
    pub fn to_any(&self) -> Result<AnyExpr, Error> {
        self.0.held().clone()
    }

    /// The Rust value, if the expression is made of constructors and literals, as those of a model are.
    pub fn to_value<V: Reflect<Canonical = T>>(&self) -> Result<V, Error> {
        V::read(&self.to_any()?)
    }

    /// The formula that the two are equal.
    pub fn eq(&self, other: impl IntoExpr<T>) -> Expr<bool> {
        Expr::apply("=", [self.to_any(), operand(other)])
    }

    /// The formula that the two differ.
    pub fn ne(&self, other: impl IntoExpr<T>) -> Expr<bool> {
        Expr::apply("distinct", [self.to_any(), operand(other)])
    }
}

/// `value` as an argument of an operator.
pub fn operand<T: Reflect>(value: impl IntoExpr<T>) -> Built {
    value.into_expr().to_any()
}

impl<T: Reflect> Clone for Expr<T> {
    fn clone(&self) -> Self {
        Self::of(self.to_any())
    }
}

/// The way to the derived testers and fields.
impl<T: Reflect> Deref for Expr<T> {
    type Target = T::Fields;

    fn deref(&self) -> &T::Fields {
        &self.0
    }
}

/// SMT-LIB syntax.
impl<T: Reflect> fmt::Display for Expr<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.held() {
            Ok(expr) => fmt::Display::fmt(expr, f),
            Err(error) => write!(f, "<{error}>"),
        }
    }
}

impl<T: Reflect> fmt::Debug for Expr<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Lets a type name its expressions: `List::constant("xs")`, and `List::make().cons(1, &xs)`.
pub trait Symbolic: Reflect {
    /// As [`Expr::constant`].
    fn constant(name: &str) -> Expr<Self::Canonical> {
        Expr::constant(name)
    }

    /// As [`Expr::fresh`].
    fn fresh(prefix: &str) -> Expr<Self::Canonical> {
        Expr::fresh(prefix)
    }

    /// The constructors of a derived type, as methods that take expressions. Each has the name of its variant or struct,
    /// in snake case.
    fn make() -> Self::Constructors {
        Default::default()
    }
}

impl<T: Reflect> Symbolic for T {}

/// What can stand where an [`Expr<T>`] is wanted: such an expression, a Rust value, an [`AnyExpr`], or a reference to one.
#[diagnostic::on_unimplemented(message = "`{Self}` is not an expression or a value of the sort of `{T}`")]
pub trait IntoExpr<T: Reflect> {
    /// The expression.
    fn into_expr(self) -> Expr<T>;
}

impl<T: Reflect> IntoExpr<T> for Expr<T> {
    fn into_expr(self) -> Expr<T> {
        self
    }
}

impl<T: Reflect> IntoExpr<T> for &Expr<T> {
    fn into_expr(self) -> Expr<T> {
        self.clone()
    }
}

impl<T: Reflect> IntoExpr<T> for T {
    fn into_expr(self) -> Expr<T> {
        Expr::of(self.write())
    }
}

impl<T: Reflect> IntoExpr<T> for &T {
    fn into_expr(self) -> Expr<T> {
        Expr::of(T::write(self))
    }
}

impl<T: Reflect> IntoExpr<T> for AnyExpr {
    fn into_expr(self) -> Expr<T> {
        Expr::of(AnySort::for_type::<T>().and_then(|sort| self.require(&sort)).map(|()| self))
    }
}

impl<T: Reflect> IntoExpr<T> for &AnyExpr {
    fn into_expr(self) -> Expr<T> {
        self.clone().into_expr()
    }
}

impl IntoExpr<String> for &str {
    fn into_expr(self) -> Expr<String> {
        Expr::of(AnyExpr::string(self.chars()))
    }
}

/// Implements one of Rust's binary operators for `Expr<$sort>` and for references to it.
macro_rules! binary {
    ([$($generics:tt)*] $sort:ty, $operator:ident $method:ident $name:literal) => {
        #[doc = concat!("`", $name, "`")]
        impl<R: IntoExpr<$sort>, $($generics)*> std::ops::$operator<R> for &Expr<$sort> {
            type Output = Expr<$sort>;

            fn $method(self, right: R) -> Expr<$sort> {
                Expr::apply($name, [self.to_any(), right.into_expr().to_any()])
            }
        }

        #[doc = concat!("`", $name, "`")]
        impl<R: IntoExpr<$sort>, $($generics)*> std::ops::$operator<R> for Expr<$sort> {
            type Output = Expr<$sort>;

            fn $method(self, right: R) -> Expr<$sort> {
                std::ops::$operator::$method(&self, right)
            }
        }
    };
}

/// The same for a unary operator.
macro_rules! unary {
    ([$($generics:tt)*] $sort:ty, $operator:ident $method:ident $name:literal) => {
        impl<$($generics)*> std::ops::$operator for &Expr<$sort> {
            type Output = Expr<$sort>;

            fn $method(self) -> Expr<$sort> {
                Expr::apply($name, [self.to_any()])
            }
        }

        impl<$($generics)*> std::ops::$operator for Expr<$sort> {
            type Output = Expr<$sort>;

            fn $method(self) -> Expr<$sort> {
                std::ops::$operator::$method(&self)
            }
        }
    };
}

/// Methods that apply an operator to `self` and to another expression of its type.
macro_rules! methods {
    ($sort:ty => $result:ty: $($method:ident $name:literal)*) => {$(
        #[doc = concat!("SMT-LIB's `", $name, "`.")]
        pub fn $method(&self, other: impl IntoExpr<$sort>) -> Expr<$result> {
            Expr::apply($name, [self.to_any(), other.into_expr().to_any()])
        }
    )*};
}

pub(super) use {binary, methods, unary};
