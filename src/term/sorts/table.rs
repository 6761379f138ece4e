//! The tables of declarations, sorts, constructors and selectors.

use super::cardinality::Cardinality;
use super::set_notation::SetNotation;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::borrow::Cow;
use std::collections::BTreeSet;
use theory::id_type;
use theory::ids::{Id, IdVec};

id_type!(pub(crate) struct DeclId);
id_type!(pub(crate) struct SortId);
id_type!(pub(crate) struct CtorId);
id_type!(pub(crate) struct SelId);

impl SortId {
    pub const BOOL: SortId = SortId::at(0);
    pub const INT: SortId = SortId::at(1);
    pub const REAL: SortId = SortId::at(2);

    pub fn is_numeric(self) -> bool {
        self == SortId::INT || self == SortId::REAL
    }
}

/// A sort that may mention the parameters of a declaration.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum SortPattern {
    Known(SortId),
    Param(usize),
    Apply(DeclId, Vec<SortPattern>),
    /// A theory's sort.
    Builtin(SortKind, Vec<SortPattern>),
}

impl SortPattern {
    pub fn mentions(&self, param: usize) -> bool {
        match self {
            SortPattern::Known(_) => false,
            SortPattern::Param(index) => *index == param,
            SortPattern::Apply(_, args) | SortPattern::Builtin(_, args) => args.iter().any(|arg| arg.mentions(param)),
        }
    }

    /// Whether this applies `kind` to other patterns.
    pub fn applies(&self, kind: SortKind) -> bool {
        match *self {
            SortPattern::Known(_) | SortPattern::Param(_) => false,
            SortPattern::Apply(decl, _) => [SortKind::Datatype(decl), SortKind::Uninterpreted(decl)].contains(&kind),
            SortPattern::Builtin(own, _) => own == kind,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct CtorDecl {
    pub name: Box<str>,
    pub fields: Vec<(Box<str>, SortPattern)>,
}

#[derive(Clone, Debug)]
pub(crate) struct SortDecl {
    pub name: Box<str>,
    pub arity: usize,
    /// Empty for an uninterpreted sort.
    pub ctors: Vec<CtorDecl>,
}

/// A sort without its arguments. Each theory has its variants here, with the indices if its sorts take any.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum SortKind {
    Bool,
    Int,
    Real,
    /// Words of this width.
    BitVec(u32),
    String,
    RegLan,
    RegEx,
    Seq,
    /// A set is an array to `Bool`.
    Array,
    Bag,
    Uninterpreted(DeclId),
    Datatype(DeclId),
}

/// The infinite sorts whose only values are the abstract ones.
macro_rules! opaque_sort {
    () => {
        SortKind::RegLan | SortKind::RegEx | SortKind::Seq
    };
}
pub(crate) use opaque_sort;

#[derive(Clone, Debug)]
pub(crate) struct SortInfo {
    pub kind: SortKind,
    pub args: SmallVec<[SortId; 2]>,
    pub cardinality: Cardinality,
    /// False only if no value of this sort holds another one.
    pub may_recur: bool,
    /// Whether a value can be, or hold, an array, a set or a bag.
    pub holds_collection: bool,
    /// The constructor of the value with fewest constructors, the earlier declared first.
    pub smallest: Option<CtorId>,
    /// The constructors in that value, saturating.
    pub least_size: u64,
    pub(super) ctors: std::ops::Range<usize>,
    pub(super) depth: u32,
    pub(super) size: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct CtorInfo {
    pub sort: SortId,
    /// The position in its datatype.
    pub index: usize,
    pub cardinality: Cardinality,
    pub(super) fields: std::ops::Range<usize>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct SelInfo {
    pub ctor: CtorId,
    /// The position in its constructor.
    pub index: usize,
    /// The sort of the field.
    pub sort: SortId,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct SortsMark {
    pub(super) decls: usize,
    pub(super) sorts: usize,
    pub(super) ctors: usize,
    pub(super) sels: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Sorts {
    pub(super) decls: IdVec<DeclId, SortDecl>,
    pub(super) sorts: IdVec<SortId, SortInfo>,
    pub(super) ctors: IdVec<CtorId, CtorInfo>,
    pub(super) sels: IdVec<SelId, SelInfo>,
    pub(super) instances: FxHashMap<(SortKind, SmallVec<[SortId; 2]>), SortId>,
    /// The declarations that [`Sorts::tuple`] has made.
    tuples: Vec<DeclId>,
    pub(super) first_collection: Option<SortId>,
    pub set_notation: SetNotation,
}

impl Default for Sorts {
    fn default() -> Self {
        let (mut sorts, mut instances) = (IdVec::default(), FxHashMap::default());
        for kind in [SortKind::Bool, SortKind::Int, SortKind::Real] {
            instances.insert((kind, SmallVec::new()), sorts.push(SortInfo::new(kind, &[], 1, 1)));
        }
        sorts[SortId::BOOL].cardinality = Cardinality::Finite(2);
        let (decls, ctors, sels) = Default::default();
        Self {
            decls,
            sorts,
            ctors,
            sels,
            instances,
            tuples: Vec::new(),
            first_collection: None,
            set_notation: SetNotation::default(),
        }
    }
}

impl SortInfo {
    pub(super) fn new(kind: SortKind, args: &[SortId], depth: u32, size: u32) -> Self {
        let (args, cardinality) = (args.into(), Cardinality::Infinite);
        let (may_recur, holds_collection) = (false, matches!(kind, SortKind::Array | SortKind::Bag));
        Self {
            kind,
            args,
            cardinality,
            may_recur,
            holds_collection,
            smallest: None,
            least_size: 0,
            ctors: 0..0,
            depth,
            size,
        }
    }
}

impl Sorts {
    pub fn len(&self) -> usize {
        self.sorts.len()
    }

    pub fn decl(&self, decl: DeclId) -> &SortDecl {
        &self.decls[decl]
    }

    /// The name of `decl`, and those of its constructors and selectors. A tuple becomes an ordinary datatype.
    pub fn names_mut(&mut self, decl: DeclId) -> (&mut Box<str>, impl Iterator<Item = &mut Box<str>>) {
        self.tuples.retain(|&tuple| tuple != decl);
        let SortDecl { name, ctors, .. } = &mut self.decls[decl];
        let members = ctors.iter_mut().flat_map(|CtorDecl { name, fields }| {
            [name].into_iter().chain(fields.iter_mut().map(|field| &mut field.0))
        });
        (name, members)
    }

    pub fn sort(&self, sort: SortId) -> &SortInfo {
        &self.sorts[sort]
    }

    pub fn ctor(&self, ctor: CtorId) -> &CtorInfo {
        &self.ctors[ctor]
    }

    pub fn sel(&self, sel: SelId) -> SelInfo {
        self.sels[sel]
    }

    /// The name of the sorts of `kind`. An indexed one has its `(_ ...)`.
    pub fn kind_name(&self, kind: SortKind) -> Cow<'_, str> {
        match kind {
            SortKind::Bool => "Bool".into(),
            SortKind::Int => "Int".into(),
            SortKind::Real => "Real".into(),
            SortKind::BitVec(width) => format!("(_ BitVec {width})").into(),
            SortKind::String => "String".into(),
            SortKind::RegLan => "RegLan".into(),
            SortKind::RegEx => "RegEx".into(),
            SortKind::Seq => "Seq".into(),
            SortKind::Array => "Array".into(),
            SortKind::Bag => "Bag".into(),
            SortKind::Uninterpreted(decl) | SortKind::Datatype(decl) => (*self.decls[decl].name).into(),
        }
    }

    pub fn is_datatype(&self, sort: SortId) -> bool {
        matches!(self.sorts[sort].kind, SortKind::Datatype(_))
    }

    /// The constructors of `sort` in declared order: none unless it is a datatype.
    pub fn ctors(&self, sort: SortId) -> impl DoubleEndedIterator<Item = CtorId> + ExactSizeIterator + use<> {
        self.sorts[sort].ctors.clone().map(CtorId::at)
    }

    pub fn nth_ctor(&self, sort: SortId, index: usize) -> CtorId {
        CtorId::at(self.sorts[sort].ctors.start + index)
    }

    pub fn fields(&self, ctor: CtorId) -> impl DoubleEndedIterator<Item = SelId> + ExactSizeIterator + use<> {
        self.ctors[ctor].fields.clone().map(SelId::at)
    }

    pub fn nth_field(&self, ctor: CtorId, index: usize) -> SelId {
        SelId::at(self.ctors[ctor].fields.start + index)
    }

    pub fn field_sorts(&self, ctor: CtorId) -> impl ExactSizeIterator<Item = SortId> {
        self.fields(ctor).map(|sel| self.sels[sel].sort)
    }

    /// The sorts of the fields, or of the indices and elements, of the values of `sort`.
    pub(super) fn components(&self, sort: SortId) -> impl Iterator<Item = SortId> {
        let fields = self.ctors(sort).flat_map(|ctor| self.field_sorts(ctor));
        fields.chain(self.as_collection(sort).into_iter().flat_map(|(index, element)| [index, element]))
    }

    /// `sorts`, and the sorts that their values can hold.
    pub fn reach(&self, sorts: impl IntoIterator<Item = SortId>) -> BTreeSet<SortId> {
        let (mut reached, mut open) = (BTreeSet::new(), Vec::from_iter(sorts));
        while let Some(sort) = open.pop() {
            if reached.insert(sort) {
                open.extend(self.components(sort));
            }
        }
        reached
    }

    /// The uninterpreted sorts that values of `sorts` can hold, but for those that are taken to be finite.
    pub fn infinite_atoms(&self, sorts: impl IntoIterator<Item = SortId>) -> Vec<SortId> {
        let is_atom = |info: &SortInfo| matches!(info.kind, SortKind::Uninterpreted(_)) && info.ctors.is_empty();
        self.reach(sorts).into_iter().filter(|&sort| is_atom(&self.sorts[sort])).collect()
    }

    /// The declaration that `ctor` is an instance of, and its position there.
    pub fn origin(&self, ctor: CtorId) -> (DeclId, usize) {
        let CtorInfo { sort, index, .. } = self.ctors[ctor];
        let SortKind::Datatype(decl) = self.sorts[sort].kind else { unreachable!("only datatypes have constructors") };
        (decl, index)
    }

    pub fn ctor_name(&self, ctor: CtorId) -> &str {
        let (decl, index) = self.origin(ctor);
        &self.decls[decl].ctors[index].name
    }

    pub fn sel_name(&self, sel: SelId) -> &str {
        let (decl, index) = self.origin(self.sels[sel].ctor);
        &self.decls[decl].ctors[index].fields[self.sels[sel].index].0
    }

    /// The id that the declaration `offset` places from now will get, for a group to refer to its members.
    pub fn upcoming_decl(&self, offset: usize) -> DeclId {
        DeclId::at(self.decls.len() + offset)
    }

    pub fn declare_uninterpreted(&mut self, name: Box<str>, arity: usize) -> DeclId {
        self.decls.push(SortDecl { name, arity, ctors: Vec::new() })
    }

    /// The datatype of tuples with `arity` fields, which are named by their positions.
    pub fn tuple(&mut self, arity: usize) -> DeclId {
        if let Some(&decl) = self.tuples.iter().find(|&&decl| self.decls[decl].arity == arity) {
            return decl;
        }
        let (name, ctor) = if arity == 0 { ("UnitTuple", "tuple.unit") } else { ("Tuple", "tuple") };
        let fields = (0..arity).map(|index| (index.to_string().into(), SortPattern::Param(index))).collect();
        let decl =
            self.decls.push(SortDecl { name: name.into(), arity, ctors: vec![CtorDecl { name: ctor.into(), fields }] });
        self.tuples.push(decl);
        decl
    }

    pub fn is_tuple(&self, decl: DeclId) -> bool {
        self.tuples.contains(&decl)
    }

    pub fn mark(&self) -> SortsMark {
        SortsMark { decls: self.decls.len(), sorts: self.sorts.len(), ctors: self.ctors.len(), sels: self.sels.len() }
    }

    pub fn truncate(&mut self, mark: SortsMark) {
        for info in &self.sorts.as_ref()[mark.sorts..] {
            self.instances.remove(&(info.kind, info.args.clone()));
        }
        self.tuples.retain(|decl| decl.index() < mark.decls);
        self.first_collection.take_if(|first| first.index() >= mark.sorts);
        self.decls.truncate(mark.decls);
        self.sorts.truncate(mark.sorts);
        self.ctors.truncate(mark.ctors);
        self.sels.truncate(mark.sels);
    }
}

impl SortId {
    /// The position among the sorts from `first` on, if it is one of them.
    pub(super) fn offset_from(self, first: usize) -> Option<usize> {
        self.index().checked_sub(first)
    }
}
