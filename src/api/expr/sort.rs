//! Sorts as values. Two are the same sort when they are described alike.

use super::pool::{Pool, Shared};
use crate::term::write_symbol;
use std::fmt;
use std::sync::LazyLock;

/// A sort that is known only at run time. It is cheap to clone, and belongs to no solver.
///
/// Sorts with the same name and the same definition are equal.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct AnySort(Shared<SortData>);

#[derive(PartialEq, Eq, Hash)]
struct SortData {
    shape: SortShape,
    has_reference: bool,
    depth: u32,
}

#[derive(PartialEq, Eq, Hash)]
pub(super) enum SortShape {
    Builtin {
        name: &'static str,
        indices: Vec<u64>,
        arguments: Vec<AnySort>,
    },
    Uninterpreted(String),
    /// A position among datatypes that all reach each other, and are sorted by name.
    Datatype(Shared<Vec<AnyDatatype>>, usize),
    /// In a field: the datatype of this name in the same group.
    Reference(String),
}

/// A description of a datatype, for [`AnySort::datatypes`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[must_use]
pub struct AnyDatatype {
    /// The name of the sort.
    pub name: String,
    /// The name of each constructor, with the name and the sort of each field.
    pub constructors: Vec<(String, Vec<(String, AnySort)>)>,
}

impl AnyDatatype {
    /// A datatype with no constructors yet.
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), constructors: Vec::new() }
    }

    /// Adds a constructor. The sort of a field may be, or hold, a [reference](AnySort::reference).
    pub fn constructor(mut self, name: &str, fields: &[(&str, AnySort)]) -> Self {
        let fields = fields.iter().map(|(name, sort)| (name.to_string(), sort.clone())).collect();
        self.constructors.push((name.into(), fields));
        self
    }

    pub(super) fn field_sorts(&self) -> impl DoubleEndedIterator<Item = &AnySort> {
        self.constructors.iter().flat_map(|(_, fields)| fields).map(|(_, sort)| sort)
    }
}

impl AnySort {
    pub(super) fn of(shape: SortShape) -> Self {
        static POOL: Pool<SortData> = Pool::new();
        let arguments = if let SortShape::Builtin { arguments, .. } = &shape { &arguments[..] } else { &[] };
        let has_reference = matches!(shape, SortShape::Reference(_)) || arguments.iter().any(Self::has_reference);
        let depth = 1 + arguments.iter().map(Self::depth).max().unwrap_or(0);
        Self(POOL.intern(SortData { shape, has_reference, depth }))
    }

    /// A theory's sort, which nothing has checked.
    pub(crate) fn written(name: &'static str, indices: &[u64], arguments: &[AnySort]) -> Self {
        Self::of(SortShape::Builtin { name, indices: indices.into(), arguments: arguments.into() })
    }

    pub(super) fn shape(&self) -> &SortShape {
        &self.0.shape
    }

    pub(super) fn has_reference(&self) -> bool {
        self.0.has_reference
    }

    pub(super) fn depth(&self) -> u32 {
        self.0.depth
    }

    /// The sort of formulas.
    pub fn bool() -> Self {
        static SORT: LazyLock<AnySort> = LazyLock::new(|| AnySort::written("Bool", &[], &[]));
        SORT.clone()
    }

    /// The integers.
    pub fn int() -> Self {
        static SORT: LazyLock<AnySort> = LazyLock::new(|| AnySort::written("Int", &[], &[]));
        SORT.clone()
    }

    /// The real numbers.
    pub fn real() -> Self {
        static SORT: LazyLock<AnySort> = LazyLock::new(|| AnySort::written("Real", &[], &[]));
        SORT.clone()
    }

    /// In a field of an [`AnyDatatype`]: the datatype of this name among those that are declared together.
    pub fn reference(name: &str) -> Self {
        Self::of(SortShape::Reference(name.into()))
    }

    /// A number that no other sort has.
    pub fn id(&self) -> u64 {
        self.0.id()
    }

    /// Its name, without indices and arguments.
    pub fn name(&self) -> &str {
        match self.shape() {
            SortShape::Builtin { name, .. } => name,
            SortShape::Uninterpreted(name) | SortShape::Reference(name) => name,
            SortShape::Datatype(group, position) => &group[*position].name,
        }
    }

    /// The indices and arguments of a theory's sort, as [`AnySort::builtin`] takes them. Other sorts give nothing.
    pub fn as_builtin(&self) -> Option<(&[u64], &[AnySort])> {
        if let SortShape::Builtin { indices, arguments, .. } = self.shape() { Some((indices, arguments)) } else { None }
    }

    /// For a datatype: its description among those of the datatypes that it is mutually recursive with, and its
    /// position there.
    pub fn as_datatype(&self) -> Option<(&[AnyDatatype], usize)> {
        if let SortShape::Datatype(group, position) = self.shape() { Some((group, *position)) } else { None }
    }

    /// Whether it comes from [`AnySort::uninterpreted`].
    pub fn is_uninterpreted(&self) -> bool {
        matches!(self.shape(), SortShape::Uninterpreted(_))
    }
}

/// SMT-LIB syntax.
impl fmt::Display for AnySort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut head = String::new();
        write_symbol(&mut head, self.name());
        let (indices, arguments) = self.as_builtin().unwrap_or_default();
        if !indices.is_empty() {
            head = format!("(_ {head}{})", String::from_iter(indices.iter().map(|index| format!(" {index}"))));
        }
        if !arguments.is_empty() {
            head = format!("({head}{})", String::from_iter(arguments.iter().map(|sort| format!(" {sort}"))));
        }
        f.pad(&head)
    }
}

impl fmt::Debug for AnySort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
