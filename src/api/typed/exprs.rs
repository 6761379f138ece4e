//! Several expressions in one argument, and their values in the same shape.

use super::expr::Expr;
use crate::api::expr::AnyExpr;
use crate::api::reflect::Reflect;
use crate::error::Error;

/// An expression, or references, tuples, arrays, slices and vectors of them, nested as you like.
pub trait Exprs {
    /// Rust values in the same shape.
    type Values;

    #[doc(hidden)]
    fn list(&self, list: &mut Vec<AnyExpr>) -> Result<(), Error>;

    /// Takes one value for each expression that it lists.
    #[doc(hidden)]
    fn take(&self, values: &mut std::vec::IntoIter<AnyExpr>) -> Result<Self::Values, Error>;
}

pub(super) fn flatten(exprs: &impl Exprs) -> Result<Vec<AnyExpr>, Error> {
    let mut list = Vec::new();
    exprs.list(&mut list).map(|()| list)
}

impl Exprs for AnyExpr {
    type Values = AnyExpr;

    fn list(&self, list: &mut Vec<AnyExpr>) -> Result<(), Error> {
        self.require(self.sort()).map(|()| list.push(self.clone()))
    }

    fn take(&self, values: &mut std::vec::IntoIter<AnyExpr>) -> Result<AnyExpr, Error> {
        Ok(values.next().expect("each expression has a value"))
    }
}

impl<T: Reflect> Exprs for Expr<T> {
    type Values = T;

    fn list(&self, list: &mut Vec<AnyExpr>) -> Result<(), Error> {
        self.to_any().map(|expr| list.push(expr))
    }

    fn take(&self, values: &mut std::vec::IntoIter<AnyExpr>) -> Result<T, Error> {
        T::read(&values.next().expect("each expression has a value"))
    }
}

impl<E: Exprs + ?Sized> Exprs for &E {
    type Values = E::Values;

    fn list(&self, list: &mut Vec<AnyExpr>) -> Result<(), Error> {
        E::list(self, list)
    }

    fn take(&self, values: &mut std::vec::IntoIter<AnyExpr>) -> Result<E::Values, Error> {
        E::take(self, values)
    }
}

impl<E: Exprs> Exprs for [E] {
    type Values = Vec<E::Values>;

    fn list(&self, list: &mut Vec<AnyExpr>) -> Result<(), Error> {
        self.iter().try_for_each(|item| item.list(list))
    }

    fn take(&self, values: &mut std::vec::IntoIter<AnyExpr>) -> Result<Self::Values, Error> {
        self.iter().map(|item| item.take(values)).collect()
    }
}

impl<E: Exprs> Exprs for Vec<E> {
    type Values = Vec<E::Values>;

    fn list(&self, list: &mut Vec<AnyExpr>) -> Result<(), Error> {
        self[..].list(list)
    }

    fn take(&self, values: &mut std::vec::IntoIter<AnyExpr>) -> Result<Self::Values, Error> {
        <[E]>::take(self, values)
    }
}

impl<E: Exprs, const N: usize> Exprs for [E; N] {
    type Values = [E::Values; N];

    fn list(&self, list: &mut Vec<AnyExpr>) -> Result<(), Error> {
        self[..].list(list)
    }

    fn take(&self, values: &mut std::vec::IntoIter<AnyExpr>) -> Result<Self::Values, Error> {
        Ok(<[E]>::take(self, values)?.try_into().unwrap_or_else(|_| unreachable!("each expression has a value")))
    }
}

macro_rules! tuples {
    ($(($($member:ident $position:tt)*))*) => {$(
        impl<$($member: Exprs),*> Exprs for ($($member,)*) {
            type Values = ($($member::Values,)*);

            fn list(&self, list: &mut Vec<AnyExpr>) -> Result<(), Error> {
                $(self.$position.list(list)?;)*
                Ok(())
            }

            fn take(&self, values: &mut std::vec::IntoIter<AnyExpr>) -> Result<Self::Values, Error> {
                Ok(($(self.$position.take(values)?,)*))
            }
        }
    )*};
}
tuples!((A 0 B 1) (A 0 B 1 C 2) (A 0 B 1 C 2 D 3) (A 0 B 1 C 2 D 3 E 4) (A 0 B 1 C 2 D 3 E 4 F 5));
