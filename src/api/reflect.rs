//! Rust types as sorts, and their values as expressions.
//!
//! Each Rust type gets a datatype of its own, so `List<bool>` and `List<i32>` are unrelated. The types that one type
//! reaches are described together, which lets them refer to each other.

use super::expr::{AnyDatatype, AnyExpr, AnySort, FunctionKind, Head};
use super::handles::{Sort, Term};
use super::solver::Solver;
use super::value::Number;
use crate::error::Error;
use rustc_hash::FxHashMap;
use std::any::{TypeId, type_name};
use std::sync::{LazyLock, PoisonError, RwLock};

/// A Rust type that stands for a sort. `#[derive(Datatype)]` implements it for an enum or a struct, and nothing else
/// should: its methods are not part of the stable API.
///
/// `bool`, the integer types, [`Number`] (for `Real`), `String`, and `Box`, `Option` and `Vec` of such types have it too,
/// and so do `BTreeSet` and the types for arrays, bags and bit-vectors in [`typed`](crate::typed).
/// A `Wrapping` integer stands for the bit-vector of its width.
/// Every integer type stands for `Int`, which has no bounds: reading refuses a value that does not fit.
///
/// A constructor has the name of its variant or struct. A struct's field is named `field` or `0`, and a variant's
/// `Variant.field` or `Variant.0`. A `Vec` is `Nil`, or `Cons` with `Cons.head` and `Cons.tail`.
///
/// A field of any other type does not compile:
///
/// ```compile_fail,E0277
/// #[derive(rdt_cdcl::Datatype)]
/// struct Reading(f64);
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be part of a datatype",
    note = "use `bool`, an integer, a type with `#[derive(Datatype)]`, or `Box`, `Option` or `Vec` of those"
)]
pub trait Reflect: Sized + 'static {
    /// The type that [expressions](crate::typed::Expr) of its sort have: `i64` for every integer type, that of the
    /// content for a `Box`, and else the type itself.
    type Canonical: Reflect;

    /// What has the testers and fields of an expression as methods.
    #[doc(hidden)]
    type Fields: Holder;

    /// What has the constructors as methods.
    #[doc(hidden)]
    type Constructors: Default;

    #[doc(hidden)]
    fn describe(group: &mut Group) -> AnySort;

    #[doc(hidden)]
    fn write(&self) -> Built;

    #[doc(hidden)]
    fn read(value: &AnyExpr) -> Result<Self, Error>;
}

/// An expression, or the first error in building it.
pub type Built = Result<AnyExpr, Error>;

/// The inside of a typed expression.
pub trait Holder: Send + Sync {
    /// Takes the expression.
    fn hold(built: Built) -> Self;
    /// Shows it.
    fn held(&self) -> &Built;
}

/// The inside of a typed expression that has no derived methods.
pub struct Plain(Built);

impl Holder for Plain {
    fn hold(built: Built) -> Self {
        Self(built)
    }

    fn held(&self) -> &Built {
        &self.0
    }
}

/// The types that are being described.
pub struct Group<'a> {
    known: &'a FxHashMap<TypeId, AnySort>,
    members: Vec<(TypeId, AnyDatatype)>,
}

/// The name of `T` without paths.
pub(super) fn short_name<T>() -> String {
    type_name::<T>().split_inclusive(['<', ',', ' ']).filter_map(|path| path.rsplit("::").next()).collect()
}

impl Group<'_> {
    /// The sort of `T`. If it is new, `constructors` is asked to add those.
    pub fn member<T: 'static>(&mut self, constructors: impl FnOnce(&mut Self, AnyDatatype) -> AnyDatatype) -> AnySort {
        if let Some(sort) = self.known.get(&TypeId::of::<T>()) {
            return sort.clone();
        }
        let position = self.members.iter().position(|member| member.0 == TypeId::of::<T>()).unwrap_or_else(|| {
            let mut name = short_name::<T>();
            while self.members.iter().any(|member| member.1.name == name) {
                name.push('\'');
            }
            let position = self.members.len();
            self.members.push((TypeId::of::<T>(), AnyDatatype::new(&name)));
            self.members[position].1 = constructors(self, AnyDatatype::new(&name));
            position
        });
        AnySort::reference(&self.members[position].1.name)
    }
}

impl AnySort {
    /// The sort of the Rust type `T`, which must have a finite value.
    pub fn for_type<T: Reflect>() -> Result<Self, Error> {
        static KNOWN: LazyLock<RwLock<FxHashMap<TypeId, AnySort>>> = LazyLock::new(RwLock::default);
        if let Some(sort) = KNOWN.read().unwrap_or_else(PoisonError::into_inner).get(&TypeId::of::<T>()) {
            return Ok(sort.clone());
        }
        let mut known = KNOWN.write().unwrap_or_else(PoisonError::into_inner);
        let mut group = Group { known: &known, members: Vec::new() };
        let described = T::describe(&mut group);
        let (types, datatypes): (Vec<_>, Vec<_>) = group.members.into_iter().unzip();
        let sorts = Self::datatypes(&datatypes)?;
        let sort = described.resolved(&sorts)?;
        known.extend(types.into_iter().zip(sorts).chain([(TypeId::of::<T>(), sort.clone())]));
        Ok(sort)
    }
}

/// The constructor of `T` at `index`, applied to `fields`.
pub fn build<T: Reflect>(index: usize, fields: &[AnyExpr]) -> Built {
    AnySort::for_type::<T>()?.constructor(index)?.apply(fields)
}

/// The position of the constructor of `value`, and its fields.
pub fn take_apart<T: Reflect>(value: &AnyExpr) -> Result<(usize, &[AnyExpr]), Error> {
    match value.head() {
        Head::Function(function)
            if let FunctionKind::Constructor(index) = function.kind()
                && *value.sort() == AnySort::for_type::<T>()? =>
        {
            Ok((index, value.arguments()))
        }
        _ => Err(misfit::<T>(value)),
    }
}

pub(super) fn misfit<T>(value: &AnyExpr) -> Error {
    Error::Invalid(format!("{value} is not a value of {}", type_name::<T>()))
}

/// # Rust types
///
/// These recurse as deep as the Rust value is nested, as dropping it does. A `Vec` of any length is flat.
impl Solver {
    /// The sort of the Rust type `T`, which is declared if need be. The type must have a finite value.
    pub fn sort<T: Reflect>(&mut self) -> Result<Sort, Error> {
        Ok(self.scopes.sort(self.bridge.lower_sort(&mut self.session.terms_mut().sorts, &AnySort::for_type::<T>()?)?))
    }

    /// Declares a constant of the sort of `T`.
    pub fn declare<T: Reflect>(&mut self, name: &str) -> Result<Term, Error> {
        let sort = self.sort::<T>()?;
        self.declare_const(name, sort)
    }

    /// A Rust value as a term.
    pub fn term<T: Reflect>(&mut self, value: &T) -> Result<Term, Error> {
        Ok(self.scopes.term(self.bridge.lower(self.session.terms_mut(), &value.write()?)?))
    }

    /// The value of `term` in the model, as a Rust value.
    pub fn read<T: Reflect>(&mut self, term: Term) -> Result<T, Error> {
        let value = self.value(term)?;
        T::read(&self.bridge.lift(self.session.terms(), &[value.id])?[0])
    }
}

/// The associated types of a type without derived methods.
macro_rules! plain {
    ($canonical:ty) => {
        type Canonical = $canonical;
        type Fields = $crate::api::reflect::Plain;
        type Constructors = ();
    };
}
pub(super) use plain;

impl Reflect for bool {
    plain!(Self);

    fn describe(_: &mut Group) -> AnySort {
        AnySort::bool()
    }

    fn write(&self) -> Built {
        Ok((*self).into())
    }

    fn read(value: &AnyExpr) -> Result<Self, Error> {
        if let Head::Bool(value) = value.head() { Ok(*value) } else { Err(misfit::<Self>(value)) }
    }
}

macro_rules! integers {
    ($($integer:ty)*) => {$(
        impl Reflect for $integer {
            plain!(i64);

            fn describe(_: &mut Group) -> AnySort {
                AnySort::int()
            }

            fn write(&self) -> Built {
                AnyExpr::number(*self, &AnySort::int())
            }

            fn read(value: &AnyExpr) -> Result<Self, Error> {
                let number = if let Head::Number(number) = value.head() { number.to_integer() } else { None };
                number.ok_or_else(|| misfit::<Self>(value))
            }
        }
    )*};
}
integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

impl Reflect for Number {
    plain!(Self);

    fn describe(_: &mut Group) -> AnySort {
        AnySort::real()
    }

    fn write(&self) -> Built {
        AnyExpr::number(self.clone(), &AnySort::real())
    }

    fn read(value: &AnyExpr) -> Result<Self, Error> {
        if let Head::Number(number) = value.head() { Ok(number.clone()) } else { Err(misfit::<Self>(value)) }
    }
}

impl Reflect for String {
    plain!(Self);

    fn describe(_: &mut Group) -> AnySort {
        AnySort::written("String", &[], &[])
    }

    fn write(&self) -> Built {
        AnyExpr::string(self.chars())
    }

    fn read(value: &AnyExpr) -> Result<Self, Error> {
        let Head::String(codes) = value.head() else { return Err(misfit::<Self>(value)) };
        codes.iter().map(|&code| char::from_u32(code).ok_or_else(|| misfit::<Self>(value))).collect()
    }
}

impl<T: Reflect> Reflect for Box<T> {
    plain!(T::Canonical);

    fn describe(group: &mut Group) -> AnySort {
        T::describe(group)
    }

    fn write(&self) -> Built {
        T::write(self)
    }

    fn read(value: &AnyExpr) -> Result<Self, Error> {
        T::read(value).map(Box::new)
    }
}

impl<T: Reflect> Reflect for Option<T> {
    plain!(Self);

    fn describe(group: &mut Group) -> AnySort {
        group.member::<Self>(|group, decl| {
            decl.constructor("None", &[]).constructor("Some", &[("Some.0", T::describe(group))])
        })
    }

    fn write(&self) -> Built {
        self.as_ref().map_or_else(|| build::<Self>(0, &[]), |content| build::<Self>(1, &[content.write()?]))
    }

    fn read(value: &AnyExpr) -> Result<Self, Error> {
        take_apart::<Self>(value)?.1.first().map(T::read).transpose()
    }
}

impl<T: Reflect> Reflect for Vec<T> {
    plain!(Self);

    fn describe(group: &mut Group) -> AnySort {
        group.member::<Self>(|group, decl| {
            let fields = [("Cons.head", T::describe(group)), ("Cons.tail", AnySort::reference(&decl.name))];
            decl.constructor("Nil", &[]).constructor("Cons", &fields)
        })
    }

    fn write(&self) -> Built {
        let cons = AnySort::for_type::<Self>()?.constructor(1)?;
        self.iter().try_rfold(build::<Self>(0, &[])?, |tail, head| cons.apply(&[head.write()?, tail]))
    }

    fn read(mut value: &AnyExpr) -> Result<Self, Error> {
        let mut items = Vec::new();
        while let [head, tail] = take_apart::<Self>(value)?.1 {
            items.push(T::read(head)?);
            value = tail;
        }
        Ok(items)
    }
}
