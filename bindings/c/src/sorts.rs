//! Sorts and functions.

use crate::boundary::{Outcome, RdtStatus, array, create, free, given, handles, invalid, text};
use solver::typed::{AnyDatatype, AnyFunction, AnySort};
use std::ffi::c_char;

/// A sort. Two that are described alike are the same sort.
pub struct RdtSort(pub AnySort);

/// A declared or recursive function, or a constructor, tester or selector.
pub struct RdtFunction(pub AnyFunction);

impl AsRef<AnySort> for RdtSort {
    fn as_ref(&self) -> &AnySort {
        &self.0
    }
}

/// A field of a constructor.
#[repr(C)]
pub struct RdtField {
    /// The name of its selector.
    pub name: *const c_char,
    /// It may be, or hold, a sort from `rdt_sort_reference`.
    pub sort: *const RdtSort,
}

/// A constructor of a datatype.
#[repr(C)]
pub struct RdtConstructor {
    /// Its name.
    pub name: *const c_char,
    /// How many fields it has.
    pub field_count: usize,
    /// Its fields.
    pub fields: *const RdtField,
}

/// A description of a datatype.
#[repr(C)]
pub struct RdtDatatype {
    /// The name of the sort.
    pub name: *const c_char,
    /// How many constructors it has.
    pub constructor_count: usize,
    /// Its constructors.
    pub constructors: *const RdtConstructor,
}

/// A theory's sort by its name in SMT-LIB: `Int`, `BitVec` with one index, `Array` with two arguments, and so on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdt_sort_builtin(
    name: *const c_char,
    index_count: usize,
    indices: *const u64,
    argument_count: usize,
    arguments: *const *mut RdtSort,
    out: *mut *mut RdtSort,
) -> RdtStatus {
    unsafe {
        create(out, || {
            let (indices, arguments) = (array(indices, index_count)?, handles(arguments, argument_count)?);
            Ok(RdtSort(AnySort::builtin(text(name)?, indices, &arguments)?))
        })
    }
}

/// The uninterpreted sort of this name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdt_sort_uninterpreted(name: *const c_char, out: *mut *mut RdtSort) -> RdtStatus {
    unsafe { create(out, || Ok(RdtSort(AnySort::uninterpreted(text(name)?)?))) }
}

/// For a field: the datatype of this name among those that are described together.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdt_sort_reference(name: *const c_char, out: *mut *mut RdtSort) -> RdtStatus {
    unsafe { create(out, || Ok(RdtSort(AnySort::reference(text(name)?)))) }
}

/// The sort of the one at `position` among datatypes that may refer to each other.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdt_sort_datatype(
    count: usize,
    datatypes: *const RdtDatatype,
    position: usize,
    out: *mut *mut RdtSort,
) -> RdtStatus {
    unsafe {
        create(out, || {
            let group = array(datatypes, count)?.iter().map(|datatype| describe(datatype));
            let sort = AnySort::datatypes(&group.collect::<Outcome<Vec<_>>>()?)?.into_iter().nth(position);
            sort.map(RdtSort).ok_or_else(|| invalid("there is no datatype at this position"))
        })
    }
}

unsafe fn describe(datatype: &RdtDatatype) -> Outcome<AnyDatatype> {
    unsafe {
        let mut described = AnyDatatype::new(text(datatype.name)?);
        for constructor in array(datatype.constructors, datatype.constructor_count)? {
            let fields = array(constructor.fields, constructor.field_count)?.iter();
            let fields = fields.map(|field| Ok((text(field.name)?, given(field.sort.as_ref())?.0.clone())));
            described = described.constructor(text(constructor.name)?, &fields.collect::<Outcome<Vec<_>>>()?);
        }
        Ok(described)
    }
}

/// The constructor at `index`, from 0, of a datatype.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdt_sort_constructor(
    sort: Option<&RdtSort>,
    index: usize,
    out: *mut *mut RdtFunction,
) -> RdtStatus {
    unsafe { create(out, || Ok(RdtFunction(given(sort)?.0.constructor(index)?))) }
}

/// The predicate that holds for the values that this constructor makes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdt_sort_tester(
    sort: Option<&RdtSort>,
    index: usize,
    out: *mut *mut RdtFunction,
) -> RdtStatus {
    unsafe { create(out, || Ok(RdtFunction(given(sort)?.0.tester(index)?))) }
}

/// The function that reads a `field` of this constructor.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdt_sort_selector(
    sort: Option<&RdtSort>,
    index: usize,
    field: usize,
    out: *mut *mut RdtFunction,
) -> RdtStatus {
    unsafe { create(out, || Ok(RdtFunction(given(sort)?.0.selector(index, field)?))) }
}

/// Frees a sort, or does nothing for null.
#[unsafe(no_mangle)]
pub extern "C" fn rdt_sort_free(sort: Option<Box<RdtSort>>) {
    free(sort);
}

/// The uninterpreted function of this name and these sorts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdt_function_declare(
    name: *const c_char,
    arity: usize,
    domain: *const *mut RdtSort,
    range: Option<&RdtSort>,
    out: *mut *mut RdtFunction,
) -> RdtStatus {
    unsafe {
        create(out, || Ok(RdtFunction(AnyFunction::new(text(name)?, &handles(domain, arity)?, &given(range)?.0)?)))
    }
}

/// A new function, to which `rdt_function_define` can give a body that calls it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdt_function_recursive(
    name: *const c_char,
    arity: usize,
    domain: *const *mut RdtSort,
    range: Option<&RdtSort>,
    out: *mut *mut RdtFunction,
) -> RdtStatus {
    unsafe {
        create(out, || {
            Ok(RdtFunction(AnyFunction::recursive(text(name)?, &handles(domain, arity)?, &given(range)?.0)?))
        })
    }
}

/// Frees a function, or does nothing for null.
#[unsafe(no_mangle)]
pub extern "C" fn rdt_function_free(function: Option<Box<RdtFunction>>) {
    free(function);
}
