//! Descriptions of datatypes, as a program writes them before it declares them.

use super::handles::{Datatype, Scopes, Sort};
use crate::error::Error;
use crate::term::{CtorDecl, MAX_SORT_ARITY, MAX_SORT_DEPTH, SortKind, SortPattern, Sorts};
use rustc_hash::FxHashSet;

/// The sort of a field in a [`DatatypeDecl`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FieldSort {
    /// A sort that exists already.
    Sort(Sort),
    /// The datatype that is being declared, with its own parameters.
    Own,
    /// A parameter of the datatype, counted from 0.
    Parameter(usize),
    /// The datatype of this name among those declared together, with these arguments.
    Member(String, Vec<FieldSort>),
    /// A datatype that was declared before, with these arguments.
    Instance(Datatype, Vec<FieldSort>),
    /// An array with these indices and elements. A datatype can recur through the elements.
    Array(Box<FieldSort>, Box<FieldSort>),
    /// A set with these members. If a datatype recurs through it, all its values are finite.
    Set(Box<FieldSort>),
    /// A bag with these members.
    Bag(Box<FieldSort>),
}

impl From<Sort> for FieldSort {
    fn from(sort: Sort) -> Self {
        FieldSort::Sort(sort)
    }
}

/// A description of a datatype, for [`Solver::declare_datatype`](crate::Solver::declare_datatype).
///
/// ```
/// use rdt_cdcl::{DatatypeDecl, FieldSort};
///
/// let list = DatatypeDecl::new("List")
///     .parameters(1)
///     .constructor("nil", &[])
///     .constructor("cons", &[("head", FieldSort::Parameter(0)), ("tail", FieldSort::Own)]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct DatatypeDecl {
    name: String,
    parameters: usize,
    constructors: Vec<(String, Vec<(String, FieldSort)>)>,
}

impl DatatypeDecl {
    /// A datatype with no parameters, and no constructors yet.
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), parameters: 0, constructors: Vec::new() }
    }

    /// Sets the number of sort parameters.
    pub fn parameters(mut self, count: usize) -> Self {
        self.parameters = count;
        self
    }

    /// Adds a constructor, with the name and the sort of each field.
    pub fn constructor(mut self, name: &str, fields: &[(&str, FieldSort)]) -> Self {
        let fields = fields.iter().map(|(name, sort)| (name.to_string(), sort.clone())).collect();
        self.constructors.push((name.into(), fields));
        self
    }
}

/// `name`, if SMT-LIB can write it.
pub(super) fn checked_name(name: &str) -> Result<Box<str>, Error> {
    if name.is_empty() || name.contains(['|', '\\']) {
        return Err(Error::Invalid(format!("{name:?} is not a name: it is empty, or holds a bar or a backslash")));
    }
    Ok(name.into())
}

pub(super) fn new_name<'a>(taken: &mut FxHashSet<&'a str>, name: &'a str) -> Result<Box<str>, Error> {
    if taken.insert(name) { checked_name(name) } else { Err(Error::Invalid(format!("{name} is declared twice"))) }
}

/// Declares `group`, or changes nothing.
pub(super) fn declare(sorts: &mut Sorts, scopes: &Scopes, group: &[DatatypeDecl]) -> Result<Vec<Datatype>, Error> {
    let (mut lowered, mut datatype_names) = (Vec::new(), FxHashSet::default());
    for (own, decl) in group.iter().enumerate() {
        if decl.parameters > MAX_SORT_ARITY {
            return Err(Error::TooLarge(format!("{} has more than {MAX_SORT_ARITY} parameters", decl.name)));
        }
        let lowering = Lowering { sorts, scopes, group, own };
        let (mut ctors, mut ctor_names, mut field_names) = (Vec::new(), FxHashSet::default(), FxHashSet::default());
        for (name, fields) in &decl.constructors {
            let mut ctor = CtorDecl { name: new_name(&mut ctor_names, name)?, fields: Vec::new() };
            for (name, sort) in fields {
                ctor.fields.push((new_name(&mut field_names, name)?, lowering.pattern(sort, 0)?));
            }
            ctors.push(ctor);
        }
        lowered.push((new_name(&mut datatype_names, &decl.name)?, decl.parameters, ctors));
    }
    let stamp = scopes.innermost();
    let handles = (0..group.len()).map(|index| Datatype { id: sorts.upcoming_decl(index), stamp }).collect();
    sorts.declare_datatypes(lowered)?;
    Ok(handles)
}

struct Lowering<'a> {
    sorts: &'a Sorts,
    scopes: &'a Scopes,
    group: &'a [DatatypeDecl],
    own: usize,
}

impl Lowering<'_> {
    fn pattern(&self, sort: &FieldSort, depth: u32) -> Result<SortPattern, Error> {
        let own = &self.group[self.own];
        if depth > MAX_SORT_DEPTH {
            return Err(Error::TooLarge(format!("a sort in {} has more than {MAX_SORT_DEPTH} levels", own.name)));
        }
        let builtin = |kind, parts: &[&FieldSort]| {
            let parts = parts.iter().map(|part| self.pattern(part, depth + 1)).collect::<Result<_, _>>()?;
            Ok(SortPattern::Builtin(kind, parts))
        };
        let (decl, arity, args) = match sort {
            FieldSort::Array(index, element) => return builtin(SortKind::Array, &[index, element]),
            FieldSort::Set(member) => return builtin(SortKind::Array, &[member, &Sort::BOOL.into()]),
            FieldSort::Bag(member) => return builtin(SortKind::Bag, &[member]),
            FieldSort::Sort(sort) => return self.scopes.sort_id(*sort).map(SortPattern::Known),
            FieldSort::Parameter(index) if *index < own.parameters => return Ok(SortPattern::Param(*index)),
            FieldSort::Parameter(index) => {
                return Err(Error::Invalid(format!("{} has no parameter {index}", own.name)));
            }
            FieldSort::Own => {
                let params = (0..own.parameters).map(SortPattern::Param).collect();
                return Ok(SortPattern::Apply(self.sorts.upcoming_decl(self.own), params));
            }
            FieldSort::Member(name, args) => {
                let index = self.group.iter().position(|member| member.name == *name);
                let index = index.ok_or_else(|| Error::Invalid(format!("no datatype in the group is named {name}")))?;
                (self.sorts.upcoming_decl(index), self.group[index].parameters, args)
            }
            FieldSort::Instance(datatype, args) => {
                self.scopes.check(datatype.stamp)?;
                (datatype.id, self.sorts.decl(datatype.id).arity, args)
            }
        };
        if args.len() != arity {
            return Err(Error::WrongArity { expected: arity, or_more: false, found: args.len() });
        }
        Ok(SortPattern::Apply(decl, args.iter().map(|arg| self.pattern(arg, depth + 1)).collect::<Result<_, _>>()?))
    }
}
