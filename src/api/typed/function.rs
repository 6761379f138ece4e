//! Uninterpreted and recursive functions.

use super::expr::{Expr, IntoExpr, operand};
use crate::api::expr::{AnyFunction, AnySort};
use crate::api::reflect::Reflect;
use crate::error::Error;
use std::fmt;
use std::marker::PhantomData;

/// A function of up to six arguments, whose type is written as in Rust.
///
/// ```
/// use rdt_cdcl::typed::*;
///
/// let sum = Function::<fn(Vec<i64>) -> i64>::recursive("sum");
/// sum.define(|xs| xs.is_empty().ite(0, xs.head() + sum.call(xs.tail())))?;
///
/// let (x, mut solver) = (Int::constant("x"), Solver::new());
/// solver.assert(sum.call(Expr::new(vec![1, 2]).prepend(&x)).eq(10))?;
/// assert_eq!(solver.check(), Answer::Sat);
/// assert_eq!(solver.model()?.get(&x)?, 7);
/// # Ok::<(), Error>(())
/// ```
pub struct Function<F>(Result<AnyFunction, Error>, PhantomData<F>);

impl<F> Function<F> {
    /// The function without its type, or the error in declaring it.
    pub fn to_any(&self) -> Result<AnyFunction, Error> {
        self.0.clone()
    }
}

impl<F> Clone for Function<F> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

impl<F> fmt::Debug for Function<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

type Declare = fn(&str, &[AnySort], &AnySort) -> Result<AnyFunction, Error>;

macro_rules! arities {
    ($(($($argument:ident $sort:ident)*))*) => {$(
        impl<$($sort: Reflect,)* R: Reflect> Function<fn($($sort),*) -> R> {
            fn declare(declare: Declare, name: &str) -> Result<AnyFunction, Error> {
                declare(name, &[$(AnySort::for_type::<$sort>()?),*], &AnySort::for_type::<R>()?)
            }

            /// The uninterpreted function of this name. The same name and type give the same one.
            pub fn new(name: &str) -> Self {
                Self(Self::declare(AnyFunction::new, name), PhantomData)
            }

            /// A new function, for `define` to give a body.
            pub fn recursive(name: &str) -> Self {
                Self(Self::declare(AnyFunction::recursive, name), PhantomData)
            }

            /// Gives a recursive function the body that `body` makes of its parameters. See [`AnyFunction::define`].
            pub fn define(
                &self,
                body: impl FnOnce($(Expr<$sort::Canonical>),*) -> Expr<R::Canonical>,
            ) -> Result<(), Error> {
                $(let $argument = Expr::<$sort::Canonical>::fresh(stringify!($argument));)*
                self.to_any()?.define(&[$($argument.to_any()?),*], &body($($argument),*).to_any()?)
            }

            /// The function on these arguments.
            pub fn call(&self, $($argument: impl IntoExpr<$sort::Canonical>),*) -> Expr<R::Canonical> {
                Expr::of(self.to_any().and_then(|function| function.apply(&[$(operand($argument)?),*])))
            }
        }
    )*};
}
arities!((a A) (a A b B) (a A b B c C) (a A b B c C d D) (a A b B c C d D e E) (a A b B c C d D e E f F));
