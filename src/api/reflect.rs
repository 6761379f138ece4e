//! Rust types as sorts, and their values as terms.
//!
//! Each Rust type gets a datatype of its own, so `List<bool>` and `List<i32>` are unrelated. The types that one type
//! reaches are declared together, which lets them refer to each other.

use super::{DatatypeDecl, FieldSort, Solver, Sort, Term, Value};
use crate::error::Error;
use std::any::{TypeId, type_name};

/// A Rust type that stands for a sort. `#[derive(Datatype)]` implements it for an enum or a struct, and nothing else
/// should: its methods are not part of the stable API.
///
/// `bool`, the integer types, and `Box`, `Option` and `Vec` of such types have it too. Every integer type stands for
/// `Int`, which has no bounds: [`Solver::read`] refuses a value that does not fit.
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
    #[doc(hidden)]
    fn describe(group: &mut Group) -> FieldSort;

    #[doc(hidden)]
    fn write(&self, solver: &mut Solver) -> Result<Term, Error>;

    #[doc(hidden)]
    fn read(solver: &Solver, value: Term) -> Result<Self, Error>;
}

/// The types that are about to be declared.
pub struct Group<'a> {
    solver: &'a Solver,
    members: Vec<(TypeId, String, Option<DatatypeDecl>)>,
}

impl Group<'_> {
    /// The sort of `T`. If it is new, `constructors` is asked to add those.
    pub fn member<T: 'static>(
        &mut self,
        constructors: impl FnOnce(&mut Self, DatatypeDecl) -> DatatypeDecl,
    ) -> FieldSort {
        if let Some(sort) = self.solver.known_sort::<T>() {
            return sort.into();
        }
        let position = self.members.iter().position(|member| member.0 == TypeId::of::<T>()).unwrap_or_else(|| {
            let words = type_name::<T>().split_inclusive(['<', ',', ' ']);
            let mut name: String = words.filter_map(|path| path.rsplit("::").next()).collect();
            while self.members.iter().any(|member| member.1 == name) {
                name.push('\'');
            }
            let (position, decl) = (self.members.len(), DatatypeDecl::new(&name));
            self.members.push((TypeId::of::<T>(), name, None));
            self.members[position].2 = Some(constructors(self, decl));
            position
        });
        FieldSort::Member(self.members[position].1.clone(), Vec::new())
    }
}

/// The constructor `name` of `T`, applied to `fields`.
pub fn build<T: Reflect>(solver: &mut Solver, name: &str, fields: &[Term]) -> Result<Term, Error> {
    let sort = solver.sort::<T>()?;
    solver.apply(solver.constructor(sort, name)?, fields)
}

/// The position of the constructor of `value`, and its fields.
pub fn take_apart<T: Reflect>(solver: &Solver, value: Term) -> Result<(usize, Vec<Term>), Error> {
    match solver.view(value)? {
        Value::Constructor { index, fields, .. } if solver.known_sort::<T>() == Some(solver.sort_of(value)?) => {
            Ok((index, fields))
        }
        _ => Err(misfit::<T>(solver, value)),
    }
}

fn misfit<T>(solver: &Solver, value: Term) -> Error {
    Error::Invalid(format!("{} is not a value of {}", solver.to_smtlib(value).unwrap_or_default(), type_name::<T>()))
}

/// # Rust types
///
/// These recurse as deep as the Rust value is nested, as dropping it does. A `Vec` of any length is flat.
impl Solver {
    fn known_sort<T: 'static>(&self) -> Option<Sort> {
        self.reflected.get(&TypeId::of::<T>()).copied().filter(|sort| self.scopes.check(sort.stamp).is_ok())
    }

    /// The sort of the Rust type `T`, which is declared if need be. The type must have a finite value.
    pub fn sort<T: Reflect>(&mut self) -> Result<Sort, Error> {
        let mut group = Group { solver: self, members: Vec::new() };
        if let FieldSort::Sort(sort) = T::describe(&mut group) {
            return Ok(sort);
        }
        let (types, decls): (Vec<_>, Vec<_>) =
            group.members.into_iter().filter_map(|(id, _, decl)| Some((id, decl?))).unzip();
        for (&id, datatype) in types.iter().zip(self.declare_datatypes(&decls)?) {
            let sort = self.instance(datatype, &[])?;
            self.reflected.insert(id, sort);
        }
        Ok(self.reflected[&types[0]])
    }

    /// Declares a constant of the sort of `T`.
    pub fn declare<T: Reflect>(&mut self, name: &str) -> Result<Term, Error> {
        let sort = self.sort::<T>()?;
        self.declare_const(name, sort)
    }

    /// A Rust value as a term.
    pub fn term<T: Reflect>(&mut self, value: &T) -> Result<Term, Error> {
        self.sort::<T>()?;
        value.write(self)
    }

    /// The value of `term` in the model, as a Rust value.
    pub fn read<T: Reflect>(&mut self, term: Term) -> Result<T, Error> {
        let value = self.value(term)?;
        T::read(self, value)
    }
}

impl Reflect for bool {
    fn describe(_: &mut Group) -> FieldSort {
        Sort::BOOL.into()
    }

    fn write(&self, _: &mut Solver) -> Result<Term, Error> {
        Ok((*self).into())
    }

    fn read(solver: &Solver, value: Term) -> Result<Self, Error> {
        if let Value::Bool(value) = solver.view(value)? { Ok(value) } else { Err(misfit::<Self>(solver, value)) }
    }
}

macro_rules! integers {
    ($($integer:ty)*) => {$(
        impl Reflect for $integer {
            fn describe(_: &mut Group) -> FieldSort {
                Sort::INT.into()
            }

            fn write(&self, solver: &mut Solver) -> Result<Term, Error> {
                solver.int(*self)
            }

            fn read(solver: &Solver, value: Term) -> Result<Self, Error> {
                let number = if let Value::Number(number) = solver.view(value)? { number.to_integer() } else { None };
                number.ok_or_else(|| misfit::<Self>(solver, value))
            }
        }
    )*};
}
integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

impl<T: Reflect> Reflect for Box<T> {
    fn describe(group: &mut Group) -> FieldSort {
        T::describe(group)
    }

    fn write(&self, solver: &mut Solver) -> Result<Term, Error> {
        T::write(self, solver)
    }

    fn read(solver: &Solver, value: Term) -> Result<Self, Error> {
        T::read(solver, value).map(Box::new)
    }
}

impl<T: Reflect> Reflect for Option<T> {
    fn describe(group: &mut Group) -> FieldSort {
        group.member::<Self>(|group, decl| {
            decl.constructor("None", &[]).constructor("Some", &[("Some.0", T::describe(group))])
        })
    }

    fn write(&self, solver: &mut Solver) -> Result<Term, Error> {
        let Some(content) = self else { return build::<Self>(solver, "None", &[]) };
        let content = content.write(solver)?;
        build::<Self>(solver, "Some", &[content])
    }

    fn read(solver: &Solver, value: Term) -> Result<Self, Error> {
        take_apart::<Self>(solver, value)?.1.first().map(|&content| T::read(solver, content)).transpose()
    }
}

impl<T: Reflect> Reflect for Vec<T> {
    fn describe(group: &mut Group) -> FieldSort {
        group.member::<Self>(|group, decl| {
            let fields = [("Cons.head", T::describe(group)), ("Cons.tail", FieldSort::Own)];
            decl.constructor("Nil", &[]).constructor("Cons", &fields)
        })
    }

    fn write(&self, solver: &mut Solver) -> Result<Term, Error> {
        self.iter().try_rfold(build::<Self>(solver, "Nil", &[])?, |tail, head| {
            let head = head.write(solver)?;
            build::<Self>(solver, "Cons", &[head, tail])
        })
    }

    fn read(solver: &Solver, mut value: Term) -> Result<Self, Error> {
        let mut items = Vec::new();
        while let [head, tail] = take_apart::<Self>(solver, value)?.1[..] {
            items.push(T::read(solver, head)?);
            value = tail;
        }
        Ok(items)
    }
}
