//! Sort declarations and their instances.
//!
//! A declaration may have parameters; a sort never has. Each instance of a datatype gets its own
//! constructors and selectors when it is first named, together with every instance that its fields reach.

use super::analysis;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::collections::BTreeSet;
use theory::id_type;
use theory::ids::{Id, IdVec};

id_type!(pub(crate) struct DeclId);
id_type!(pub(crate) struct SortId);
id_type!(pub(crate) struct CtorId);
id_type!(pub(crate) struct SelId);

/// The deepest nesting of a sort. It bounds every recursion over sorts.
pub(crate) const MAX_SORT_DEPTH: u32 = 200;
/// The most names in a sort when written out.
pub(crate) const MAX_SORT_SIZE: u32 = 100_000;
/// The most parameters of a declaration.
pub(crate) const MAX_SORT_ARITY: usize = 10_000;
/// The most instances that naming one sort may create.
const MAX_NEW_INSTANCES: usize = 100_000;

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SortKind {
    Bool,
    Int,
    Real,
    Uninterpreted(DeclId),
    Datatype(DeclId),
}

/// How many values a sort or constructor has. An uninterpreted sort counts as infinite.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cardinality {
    /// Saturates at `u64::MAX`.
    Finite(u64),
    Infinite,
}

#[derive(Clone, Debug)]
pub(crate) struct SortInfo {
    pub kind: SortKind,
    pub args: SmallVec<[SortId; 2]>,
    pub cardinality: Cardinality,
    /// False only if no value of this sort holds another one.
    pub may_recur: bool,
    /// The constructor of the value with fewest constructors, the earlier declared first.
    pub smallest: Option<CtorId>,
    /// The constructors in that value, saturating.
    pub least_size: u64,
    ctors: std::ops::Range<usize>,
    depth: u32,
    size: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct CtorInfo {
    pub sort: SortId,
    /// The position in its datatype.
    pub index: usize,
    pub cardinality: Cardinality,
    fields: std::ops::Range<usize>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct SelInfo {
    pub ctor: CtorId,
    /// The position in its constructor.
    pub index: usize,
    /// The sort of the field.
    pub sort: SortId,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum SortError {
    #[error("datatype {0} is not well-founded: it has no finite value")]
    IllFounded(Box<str>),
    #[error(
        "sort {0} is beyond the limits ({MAX_SORT_DEPTH} levels, {MAX_SORT_SIZE} names, {MAX_NEW_INSTANCES} \
         instances); a datatype that recurs on a larger instance of itself has infinitely many"
    )]
    TooLarge(Box<str>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct SortsMark {
    decls: usize,
    sorts: usize,
    ctors: usize,
    sels: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Sorts {
    decls: IdVec<DeclId, SortDecl>,
    sorts: IdVec<SortId, SortInfo>,
    ctors: IdVec<CtorId, CtorInfo>,
    sels: IdVec<SelId, SelInfo>,
    instances: FxHashMap<(DeclId, SmallVec<[SortId; 2]>), SortId>,
}

impl Default for Sorts {
    fn default() -> Self {
        let mut sorts = IdVec::default();
        for kind in [SortKind::Bool, SortKind::Int, SortKind::Real] {
            sorts.push(SortInfo::new(kind, &[], 1, 1));
        }
        sorts[SortId::BOOL].cardinality = Cardinality::Finite(2);
        let (decls, ctors, sels, instances) = Default::default();
        Self { decls, sorts, ctors, sels, instances }
    }
}

impl SortInfo {
    fn new(kind: SortKind, args: &[SortId], depth: u32, size: u32) -> Self {
        let (args, cardinality) = (args.into(), Cardinality::Infinite);
        Self { kind, args, cardinality, may_recur: false, smallest: None, least_size: 0, ctors: 0..0, depth, size }
    }
}

impl Sorts {
    pub fn len(&self) -> usize {
        self.sorts.len()
    }

    pub fn decl(&self, decl: DeclId) -> &SortDecl {
        &self.decls[decl]
    }

    /// The name of `decl`, and those of its constructors and selectors.
    pub fn names_mut(&mut self, decl: DeclId) -> (&mut Box<str>, impl Iterator<Item = &mut Box<str>>) {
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

    /// The uninterpreted sorts that values of `sorts` can hold, but for those that are taken to be finite.
    pub fn infinite_atoms(&self, sorts: impl IntoIterator<Item = SortId>) -> Vec<SortId> {
        let (mut reached, mut open) = (BTreeSet::new(), Vec::from_iter(sorts));
        while let Some(sort) = open.pop() {
            if reached.insert(sort) {
                open.extend(self.ctors(sort).flat_map(|ctor| self.field_sorts(ctor)));
            }
        }
        let is_atom = |info: &SortInfo| matches!(info.kind, SortKind::Uninterpreted(_)) && info.ctors.is_empty();
        reached.into_iter().filter(|&sort| is_atom(&self.sorts[sort])).collect()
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

    /// Declares mutually recursive datatypes, given as name, arity and constructors, or changes nothing.
    /// The caller has checked the arities and parameter numbers in the patterns.
    pub fn declare_datatypes(&mut self, group: Vec<(Box<str>, usize, Vec<CtorDecl>)>) -> Result<(), SortError> {
        if let Some((name, ..)) = group.iter().find(|(.., ctors)| ctors.is_empty()) {
            return Err(SortError::IllFounded(name.clone()));
        }
        let before = self.mark();
        for (name, arity, ctors) in group {
            self.decls.push(SortDecl { name, arity, ctors });
        }
        // Every sort has a value, so one instance shows whether all of them are well-founded.
        let checked = (before.decls..self.decls.len())
            .map(DeclId::at)
            .try_for_each(|decl| self.instance(decl, &vec![SortId::BOOL; self.decls[decl].arity]).map(drop));
        if checked.is_err() {
            self.truncate(before);
        }
        checked
    }

    /// The sort `(decl args...)`. A failure changes nothing.
    pub fn instance(&mut self, decl: DeclId, args: &[SortId]) -> Result<SortId, SortError> {
        self.complete(|sorts| sorts.intern(decl, args))
    }

    /// `pattern` with `params` filled in. A failure changes nothing.
    pub fn instantiate(&mut self, pattern: &SortPattern, params: &[SortId]) -> Result<SortId, SortError> {
        self.complete(|sorts| sorts.intern_pattern(pattern, params))
    }

    /// Runs `name`, then gives constructors to the instances that it made and to those that they reach.
    fn complete(&mut self, name: impl FnOnce(&mut Self) -> Result<SortId, SortError>) -> Result<SortId, SortError> {
        let before = self.mark();
        let result = name(self).and_then(|sort| {
            let mut next = before.sorts;
            while next < self.sorts.len() {
                self.add_ctors(SortId::at(next), before)?;
                next += 1;
            }
            if next > before.sorts {
                self.analyse(before.sorts)?;
            }
            Ok(sort)
        });
        if result.is_err() {
            self.truncate(before);
        }
        result
    }

    fn intern_pattern(&mut self, pattern: &SortPattern, params: &[SortId]) -> Result<SortId, SortError> {
        match pattern {
            SortPattern::Known(sort) => Ok(*sort),
            SortPattern::Param(index) => Ok(params[*index]),
            SortPattern::Apply(decl, args) => {
                let args = args.iter().map(|arg| self.intern_pattern(arg, params)).collect::<Result<Vec<_>, _>>()?;
                self.intern(*decl, &args)
            }
        }
    }

    fn intern(&mut self, decl: DeclId, args: &[SortId]) -> Result<SortId, SortError> {
        debug_assert_eq!(args.len(), self.decls[decl].arity);
        let key = (decl, args.into());
        if let Some(&sort) = self.instances.get(&key) {
            return Ok(sort);
        }
        let depth = 1 + args.iter().map(|&arg| self.sorts[arg].depth).max().unwrap_or(0);
        let size = args.iter().fold(1u32, |sum, &arg| sum.saturating_add(self.sorts[arg].size));
        if depth > MAX_SORT_DEPTH || size > MAX_SORT_SIZE {
            return Err(SortError::TooLarge(self.decls[decl].name.clone()));
        }
        let kind =
            if self.decls[decl].ctors.is_empty() { SortKind::Uninterpreted(decl) } else { SortKind::Datatype(decl) };
        let sort = self.sorts.push(SortInfo::new(kind, args, depth, size));
        self.instances.insert(key, sort);
        Ok(sort)
    }

    fn add_ctors(&mut self, sort: SortId, before: SortsMark) -> Result<(), SortError> {
        let SortKind::Datatype(decl) = self.sorts[sort].kind else { return Ok(()) };
        if self.sorts.len() - before.sorts > MAX_NEW_INSTANCES {
            return Err(SortError::TooLarge(self.decls[decl].name.clone()));
        }
        let (params, first_ctor) = (self.sorts[sort].args.clone(), self.ctors.len());
        for index in 0..self.decls[decl].ctors.len() {
            let (ctor, first_field) = (self.ctors.next_id(), self.sels.len());
            for field in 0..self.decls[decl].ctors[index].fields.len() {
                let pattern = self.decls[decl].ctors[index].fields[field].1.clone();
                let sort = self.intern_pattern(&pattern, &params)?;
                self.sels.push(SelInfo { ctor, index: field, sort });
            }
            let fields = first_field..self.sels.len();
            self.ctors.push(CtorInfo { sort, index, cardinality: Cardinality::Infinite, fields });
        }
        self.sorts[sort].ctors = first_ctor..self.ctors.len();
        Ok(())
    }

    /// Fills in the least values and cardinalities of the sorts from position `first` on.
    fn analyse(&mut self, first: usize) -> Result<(), SortError> {
        let group = analysis::Group::new(self, first..self.sorts.len());
        let (least, order) = (group.least_values(), group.non_recursive_order());
        for (sort, least) in (first..).map(SortId::at).zip(least) {
            let SortKind::Datatype(decl) = self.sorts[sort].kind else { continue };
            let (size, ctor) = least.ok_or_else(|| SortError::IllFounded(self.decls[decl].name.clone()))?;
            let info = &mut self.sorts[sort];
            (info.least_size, info.smallest, info.may_recur) = (size, Some(ctor), true);
        }
        for &sort in &order {
            self.sorts[sort].may_recur = false;
            self.sorts[sort].cardinality = self.count_values(sort);
        }
        // A recursive sort is infinite, but some of its constructors may be finite.
        for sort in (first..self.sorts.len()).map(SortId::at) {
            if self.sorts[sort].may_recur {
                self.count_values(sort);
            }
        }
        Ok(())
    }

    /// Sets the cardinality of each constructor of `sort` from its fields, and returns their sum.
    fn count_values(&mut self, sort: SortId) -> Cardinality {
        let mut total = Cardinality::Finite(0);
        for ctor in self.ctors(sort) {
            let fields = self.field_sorts(ctor).map(|field| self.sorts[field].cardinality);
            let product = fields.fold(Cardinality::Finite(1), |a, b| a.combine(b, u64::saturating_mul));
            self.ctors[ctor].cardinality = product;
            total = total.combine(product, u64::saturating_add);
        }
        total
    }

    /// Constants for an uninterpreted sort, which it has only under [`Sorts::set_constants`].
    pub(super) fn add_constants(&mut self, sort: SortId, count: usize) -> std::ops::Range<usize> {
        for index in 0..count {
            self.ctors.push(CtorInfo { sort, index, cardinality: Cardinality::Finite(1), fields: 0..0 });
        }
        self.ctors.len() - count..self.ctors.len()
    }

    /// Makes an uninterpreted sort consist of `constants`, or infinite again if there are none.
    pub(super) fn set_constants(&mut self, sort: SortId, constants: std::ops::Range<usize>) {
        let info = &mut self.sorts[sort];
        info.smallest = constants.clone().next().map(CtorId::at);
        info.cardinality = info.smallest.map_or(Cardinality::Infinite, |_| Cardinality::Finite(constants.len() as u64));
        info.ctors = constants;
        let datatypes: Vec<SortId> = self.sorts.ids().filter(|&sort| self.is_datatype(sort)).collect();
        datatypes.iter().for_each(|&sort| self.sorts[sort].cardinality = Cardinality::Infinite);
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for &sort in &datatypes {
                let count = self.count_values(sort);
                has_changed |= std::mem::replace(&mut self.sorts[sort].cardinality, count) != count;
            }
        }
    }

    pub(super) fn mark(&self) -> SortsMark {
        SortsMark { decls: self.decls.len(), sorts: self.sorts.len(), ctors: self.ctors.len(), sels: self.sels.len() }
    }

    pub(super) fn truncate(&mut self, mark: SortsMark) {
        for info in &self.sorts.as_ref()[mark.sorts..] {
            if let SortKind::Datatype(decl) | SortKind::Uninterpreted(decl) = info.kind {
                self.instances.remove(&(decl, info.args.clone()));
            }
        }
        self.decls.truncate(mark.decls);
        self.sorts.truncate(mark.sorts);
        self.ctors.truncate(mark.ctors);
        self.sels.truncate(mark.sels);
    }
}

impl Cardinality {
    fn combine(self, other: Cardinality, finite: fn(u64, u64) -> u64) -> Cardinality {
        match (self, other) {
            (Cardinality::Finite(a), Cardinality::Finite(b)) => Cardinality::Finite(finite(a, b)),
            _ => Cardinality::Infinite,
        }
    }

    /// Whether there are more values than any problem that fits in memory has terms. Search treats such
    /// a sort as infinite, and never enumerates it.
    pub fn is_abundant(self) -> bool {
        !matches!(self, Cardinality::Finite(count) if count < 1 << 40)
    }
}

impl SortId {
    /// The position among the sorts from `first` on, if it is one of them.
    pub(super) fn offset_from(self, first: usize) -> Option<usize> {
        self.index().checked_sub(first)
    }
}
