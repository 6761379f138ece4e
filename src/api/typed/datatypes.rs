//! Constructors, testers and fields, for derived types, `Option` and `Vec`; and uninterpreted sorts.

use super::expr::{Expr, IntoExpr, operand};
use crate::api::expr::{AnyExpr, AnySort, Head};
use crate::api::reflect::{Built, Group, Reflect, build, misfit, plain, short_name};
use crate::error::Error;
use std::marker::PhantomData;

/// The constructor of `T` at `index`, applied to `fields`.
pub fn construct<T: Reflect, const N: usize>(index: usize, fields: [Built; N]) -> Expr<T> {
    Expr::of(fields.into_iter().collect::<Result<Vec<_>, _>>().and_then(|fields| build::<T>(index, &fields)))
}

/// The formula that the constructor at `index` makes `value`.
pub fn test(value: &Built, index: usize) -> Expr<bool> {
    Expr::of(value.clone().and_then(|value| value.sort().tester(index)?.apply(&[value])))
}

/// The `field`, of type `F`, that `value` has if the constructor at `index` makes it.
pub fn select<F: Reflect>(value: &Built, index: usize, field: usize) -> Expr<F> {
    Expr::of(value.clone().and_then(|value| value.sort().selector(index, field)?.apply(&[value])))
}

/// `value` with `content` for that field.
pub fn update<T: Reflect>(value: &Built, index: usize, field: usize, content: Built) -> Expr<T> {
    Expr::of(value.clone().and_then(|value| value.sort().updater(index, field)?.apply(&[value, content?])))
}

/// The number of constructors in a value of a datatype. A field of another sort adds nothing.
pub fn size<T: Reflect>(value: &Expr<T>) -> Expr<i64> {
    Expr::apply("_size", [value.to_any()])
}

/// The number of those constructors that have no field of a datatype.
pub fn leaves<T: Reflect>(value: &Expr<T>) -> Expr<i64> {
    Expr::apply("dt.length", [value.to_any()])
}

impl<T: Reflect> Expr<Option<T>> {
    /// `Some(content)`.
    pub fn some(content: impl IntoExpr<T::Canonical>) -> Self {
        construct(1, [operand(content)])
    }

    /// The formula that it is `None`.
    pub fn is_none(&self) -> Expr<bool> {
        test(&self.to_any(), 0)
    }

    /// The formula that it is `Some`.
    pub fn is_some(&self) -> Expr<bool> {
        test(&self.to_any(), 1)
    }

    /// The content. That of `None` is unspecified.
    pub fn content(&self) -> Expr<T::Canonical> {
        select(&self.to_any(), 1, 0)
    }
}

impl<T: Reflect> Expr<Vec<T>> {
    /// The list with `head` before the items of this one.
    pub fn prepend(&self, head: impl IntoExpr<T::Canonical>) -> Self {
        construct(1, [operand(head), self.to_any()])
    }

    /// The formula that it has no items.
    pub fn is_empty(&self) -> Expr<bool> {
        test(&self.to_any(), 0)
    }

    /// The first item. That of the empty list is unspecified.
    pub fn head(&self) -> Expr<T::Canonical> {
        select(&self.to_any(), 1, 0)
    }

    /// The other items. Those of the empty list are unspecified.
    pub fn tail(&self) -> Self {
        select(&self.to_any(), 1, 1)
    }
}

/// A value of the uninterpreted sort that has the name of the type `Name`, which may be any type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Abstract<Name>(u32, PhantomData<Name>);

impl<Name> Abstract<Name> {
    /// In one model, different numbers are different values.
    pub fn number(&self) -> u32 {
        self.0
    }
}

impl<Name: 'static> Reflect for Abstract<Name> {
    plain!(Self);

    fn describe(_: &mut Group) -> AnySort {
        AnySort::uninterpreted(&short_name::<Name>().replace(['|', '\\'], "_")).expect("the name can be written")
    }

    fn write(&self) -> Built {
        AnyExpr::abstract_value(self.0, &AnySort::for_type::<Self>()?)
    }

    fn read(value: &AnyExpr) -> Result<Self, Error> {
        if let Head::Abstract(number) = value.head() {
            Ok(Self(*number, PhantomData))
        } else {
            Err(misfit::<Self>(value))
        }
    }
}
