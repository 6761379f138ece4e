//! Arrays, sets and bags.

use super::expr::{Expr, IntoExpr, binary, methods, operand, unary};
use crate::api::expr::{AnyExpr, AnySort, Head};
use crate::api::reflect::{Built, Group, Reflect, misfit, plain};
use crate::error::Error;
use std::collections::{BTreeMap, BTreeSet};

/// The value of an array. `Expr<Array<K, V>>` has `select` and `store`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Array<K, V> {
    /// The elements at some indices.
    pub entries: BTreeMap<K, V>,
    /// The element at all others.
    pub otherwise: V,
}

/// A set. It has the operators `|`, `&`, `-` and `!`.
///
/// It may be infinite, and a model then refuses to give it as a `BTreeSet`. Bound it by `is_subset` or `len`.
pub type Set<T> = Expr<BTreeSet<T>>;

/// The value of a finite multiset: how often it holds each member. `Expr<Bag<T>>` has `+`, `-`, `|` for the greater
/// count and `&` for the smaller.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bag<T>(pub BTreeMap<T, u64>);

fn operator(expr: &AnyExpr) -> (&str, &[AnyExpr]) {
    (if let Head::Operator(name, _) = expr.head() { name } else { "" }, expr.arguments())
}

fn write_array<A: Reflect>(otherwise: AnyExpr, mut entries: impl Iterator<Item = [Built; 2]>) -> Built {
    let filled = AnyExpr::apply_with("const", &[], Some(&AnySort::for_type::<A>()?), &[otherwise])?;
    entries.try_fold(filled, |array, [index, element]| AnyExpr::apply("store", &[array, index?, element?]))
}

impl<K: Reflect + Ord, V: Reflect> Reflect for Array<K, V> {
    plain!(Self);

    fn describe(group: &mut Group) -> AnySort {
        AnySort::written("Array", &[], &[K::describe(group), V::describe(group)])
    }

    fn write(&self) -> Built {
        write_array::<Self>(
            self.otherwise.write()?,
            self.entries.iter().map(|(key, value)| [key.write(), value.write()]),
        )
    }

    fn read(mut value: &AnyExpr) -> Result<Self, Error> {
        let mut entries = BTreeMap::new();
        while let ("store", [array, index, element]) = operator(value) {
            entries.entry(K::read(index)?).or_insert(V::read(element)?);
            value = array;
        }
        let ("const", [otherwise]) = operator(value) else { return Err(misfit::<Self>(value)) };
        Ok(Self { entries, otherwise: V::read(otherwise)? })
    }
}

impl<K: Reflect + Ord, V: Reflect> Expr<Array<K, V>> {
    /// The array that has `element` at every index.
    pub fn filled(element: impl IntoExpr<V::Canonical>) -> Self {
        Self::apply("const", [operand(element)])
    }

    /// The element at `index`.
    pub fn select(&self, index: impl IntoExpr<K::Canonical>) -> Expr<V::Canonical> {
        Expr::apply("select", [self.to_any(), operand(index)])
    }

    /// The array with `element` at `index`.
    pub fn store(&self, index: impl IntoExpr<K::Canonical>, element: impl IntoExpr<V::Canonical>) -> Self {
        Self::apply("store", [self.to_any(), operand(index), operand(element)])
    }
}

impl<T: Reflect + Ord> Reflect for BTreeSet<T> {
    plain!(Self);

    fn describe(group: &mut Group) -> AnySort {
        Array::<T, bool>::describe(group)
    }

    fn write(&self) -> Built {
        write_array::<Self>(false.into(), self.iter().map(|member| [member.write(), true.write()]))
    }

    fn read(value: &AnyExpr) -> Result<Self, Error> {
        let Array { mut entries, otherwise } = Array::<T, bool>::read(value)?;
        if otherwise {
            for candidate in all_values(&AnySort::for_type::<T>()?).ok_or_else(|| misfit::<Self>(value))? {
                entries.entry(T::read(&candidate)?).or_insert(true);
            }
        }
        Ok(entries.into_iter().filter(|entry| entry.1).map(|entry| entry.0).collect())
    }
}

/// The values of `sort`, if they are few enough to list. A model gives a set of those by what it lacks, if that is less.
fn all_values(sort: &AnySort) -> Option<Vec<AnyExpr>> {
    const MAX_BITS: u64 = 16;
    match (sort.as_builtin().map(|(indices, _)| (sort.name(), indices)), sort.as_datatype()) {
        (Some(("Bool", _)), _) => Some(vec![false.into(), true.into()]),
        (Some(("BitVec", &[width @ ..=MAX_BITS])), _) => {
            (0..1 << width).map(|it| AnyExpr::number(it, sort).ok()).collect()
        }
        (_, Some(([datatype], _))) => {
            let mut values = Vec::new();
            for constructor in (0..datatype.constructors.len()).map(|index| sort.constructor(index)) {
                let (constructor, mut rows) = (constructor.ok()?, vec![Vec::new()]);
                for field in constructor.domain() {
                    let choices = all_values(Some(field).filter(|&field| field != sort)?)?;
                    if rows.len() * choices.len() > 1 << MAX_BITS {
                        return None;
                    }
                    let longer = |row: &Vec<AnyExpr>| {
                        Vec::from_iter(choices.iter().map(|it| [&row[..], std::slice::from_ref(it)].concat()))
                    };
                    rows = rows.iter().flat_map(longer).collect();
                }
                values.extend(rows.iter().filter_map(|row| constructor.apply(row).ok()));
            }
            Some(values)
        }
        _ => None,
    }
}

binary!([T: Reflect + Ord] BTreeSet<T>, BitOr bitor "set.union");
binary!([T: Reflect + Ord] BTreeSet<T>, BitAnd bitand "set.inter");
binary!([T: Reflect + Ord] BTreeSet<T>, Sub sub "set.minus");
unary!([T: Reflect + Ord] BTreeSet<T>, Not not "complement");

impl<T: Reflect + Ord> Set<T> {
    methods!(BTreeSet<T> => bool: is_subset "set.subset");

    /// The set without members.
    pub fn empty() -> Self {
        Self::apply("set.empty", [])
    }

    /// The formula that it has no members.
    pub fn is_empty(&self) -> Expr<bool> {
        self.eq(Self::empty())
    }

    /// The formula that it holds `member`.
    pub fn contains(&self, member: impl IntoExpr<T::Canonical>) -> Expr<bool> {
        Expr::apply("set.member", [operand(member), self.to_any()])
    }

    /// The set with `member`.
    pub fn insert(&self, member: impl IntoExpr<T::Canonical>) -> Self {
        Self::apply("set.insert", [operand(member), self.to_any()])
    }

    /// The set without `member`.
    pub fn remove(&self, member: impl IntoExpr<T::Canonical>) -> Self {
        self - Self::empty().insert(member)
    }

    /// The number of members.
    pub fn len(&self) -> Expr<i64> {
        Expr::apply("set.card", [self.to_any()])
    }
}

impl<T: Reflect + Ord> Reflect for Bag<T> {
    plain!(Self);

    fn describe(group: &mut Group) -> AnySort {
        AnySort::written("Bag", &[], &[T::describe(group)])
    }

    fn write(&self) -> Built {
        let parts = self.0.iter().map(|(member, count)| AnyExpr::apply("bag", &[member.write()?, count.write()?]));
        let empty = Expr::<Self>::empty().to_any();
        Expr::<Self>::apply("bag.union_disjoint", [empty.clone(), empty].into_iter().chain(parts)).to_any()
    }

    fn read(value: &AnyExpr) -> Result<Self, Error> {
        let (mut counts, mut open) = (BTreeMap::new(), vec![value]);
        while let Some(part) = open.pop() {
            match operator(part) {
                ("bag.empty" | "bag.union_disjoint", parts) => open.extend(parts),
                ("bag", [member, count]) => {
                    let total: &mut u64 = counts.entry(T::read(member)?).or_default();
                    *total = total.checked_add(u64::read(count)?).ok_or_else(|| misfit::<Self>(value))?;
                }
                _ => return Err(misfit::<Self>(value)),
            }
        }
        Ok(Self(counts))
    }
}

binary!([T: Reflect + Ord] Bag<T>, Add add "bag.union_disjoint");
binary!([T: Reflect + Ord] Bag<T>, Sub sub "bag.difference_subtract");
binary!([T: Reflect + Ord] Bag<T>, BitOr bitor "bag.union_max");
binary!([T: Reflect + Ord] Bag<T>, BitAnd bitand "bag.inter_min");

impl<T: Reflect + Ord> Expr<Bag<T>> {
    methods!(Bag<T> => bool: is_subbag "bag.subbag");

    /// The bag without members.
    pub fn empty() -> Self {
        Self::apply("bag.empty", [])
    }

    /// The formula that it has no members.
    pub fn is_empty(&self) -> Expr<bool> {
        self.eq(Self::empty())
    }

    /// How often it holds `member`.
    pub fn count(&self, member: impl IntoExpr<T::Canonical>) -> Expr<i64> {
        Expr::apply("bag.count", [operand(member), self.to_any()])
    }

    /// The bag with `count` more of `member`, if that is positive.
    pub fn insert(&self, member: impl IntoExpr<T::Canonical>, count: impl IntoExpr<i64>) -> Self {
        self + Self::apply("bag", [operand(member), operand(count)])
    }

    /// The sum of the counts.
    pub fn len(&self) -> Expr<i64> {
        Expr::apply("bag.card", [self.to_any()])
    }
}
