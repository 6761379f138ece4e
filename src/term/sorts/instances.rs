//! Makes sorts: checks declarations, and gives each new instance its constructors.

use super::analysis::SortGroup;
use super::cardinality::Cardinality;
use super::table::{
    CtorDecl, CtorInfo, DeclId, SelInfo, SortDecl, SortId, SortInfo, SortKind, SortPattern, Sorts, SortsMark,
};
use crate::error::Error;
use rustc_hash::FxHashMap;

/// The deepest nesting of a sort. It bounds every recursion over sorts.
pub(crate) const MAX_SORT_DEPTH: u32 = 200;
/// The most names in a sort when written out.
pub(crate) const MAX_SORT_SIZE: u32 = 100_000;
/// The most parameters of a declaration.
pub(crate) const MAX_SORT_ARITY: usize = 10_000;
/// The most instances that naming one sort may create.
const MAX_NEW_INSTANCES: usize = 100_000;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum SortError {
    #[error("datatype {0} is not well-founded: it has no finite value")]
    IllFounded(Box<str>),
    #[error(
        "sort {0} is beyond the limits ({MAX_SORT_DEPTH} levels, {MAX_SORT_SIZE} names, {MAX_NEW_INSTANCES} \
         instances); a datatype that recurs on a larger instance of itself has infinitely many"
    )]
    TooLarge(Box<str>),
    #[error("a datatype cannot recur through the indices of {0}, but only through those of a set or a bag")]
    RecursiveIndex(Box<str>),
}

impl From<SortError> for Error {
    fn from(error: SortError) -> Self {
        match error {
            SortError::IllFounded(name) => Error::IllFounded(name.into()),
            SortError::TooLarge(_) => Error::TooLarge(error.to_string()),
            SortError::RecursiveIndex(_) => Error::Invalid(error.to_string()),
        }
    }
}

impl Sorts {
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
        self.complete(|sorts| sorts.intern(sorts.kind_of(decl), args))
    }

    /// The theory's sort `kind`, which takes no arguments.
    pub fn plain(&mut self, kind: SortKind) -> SortId {
        self.complete(|sorts| sorts.intern(kind, &[])).expect("a sort without arguments is within the limits")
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
            SortPattern::Apply(decl, args) => self.intern_application(self.kind_of(*decl), args, params),
            SortPattern::Builtin(kind, args) => self.intern_application(*kind, args, params),
        }
    }

    fn intern_application(
        &mut self,
        kind: SortKind,
        args: &[SortPattern],
        params: &[SortId],
    ) -> Result<SortId, SortError> {
        let args = args.iter().map(|arg| self.intern_pattern(arg, params)).collect::<Result<Vec<_>, _>>()?;
        self.intern(kind, &args)
    }

    fn kind_of(&self, decl: DeclId) -> SortKind {
        if self.decls[decl].ctors.is_empty() { SortKind::Uninterpreted(decl) } else { SortKind::Datatype(decl) }
    }

    fn intern(&mut self, kind: SortKind, args: &[SortId]) -> Result<SortId, SortError> {
        let key = (kind, args.into());
        if let Some(&sort) = self.instances.get(&key) {
            return Ok(sort);
        }
        let depth = 1 + args.iter().map(|&arg| self.sorts[arg].depth).max().unwrap_or(0);
        let size = args.iter().fold(1u32, |sum, &arg| sum.saturating_add(self.sorts[arg].size));
        if depth > MAX_SORT_DEPTH || size > MAX_SORT_SIZE {
            return Err(SortError::TooLarge(self.kind_name(kind).into()));
        }
        let sort = self.sorts.push(SortInfo::new(kind, args, depth, size));
        self.instances.insert(key, sort);
        if self.sorts[sort].holds_collection {
            self.first_collection.get_or_insert(sort);
        }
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
        for sort in (first..self.sorts.len()).map(SortId::at) {
            if !self.is_datatype(sort) {
                self.sorts[sort].cardinality = self.count_values(sort);
            }
        }
        let group = SortGroup::new(self, first..self.sorts.len());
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
        if self.has_collections() { self.analyse_collections(first) } else { Ok(()) }
    }

    /// Finds the sorts from position `first` on that hold collections, and counts them now that their parts are known.
    fn analyse_collections(&mut self, first: usize) -> Result<(), SortError> {
        let new: Vec<SortId> = (first..self.sorts.len()).map(SortId::at).collect();
        let mut users: FxHashMap<SortId, Vec<SortId>> = FxHashMap::default();
        for &sort in &new {
            self.components(sort).for_each(|part| users.entry(part).or_default().push(sort));
        }
        let mut open: Vec<SortId> = users.keys().copied().filter(|&part| self.sorts[part].holds_collection).collect();
        while let Some(part) = open.pop() {
            for user in users.remove(&part).unwrap_or_default() {
                self.sorts[user].holds_collection = true;
                open.push(user);
            }
        }
        let holders: Vec<SortId> = new.into_iter().filter(|&sort| self.sorts[sort].holds_collection).collect();
        let is_function = |sort: SortId| self.sorts[sort].kind == SortKind::Array && !self.is_set(sort);
        if let Some(&sort) = holders.iter().find(|&&sort| is_function(sort) && self.recurs_through_index(sort)) {
            return Err(SortError::RecursiveIndex(
                format!("an array to {}", self.kind_name(self.sorts[self.parts(sort).1].kind)).into(),
            ));
        }
        self.recount(&holders);
        Ok(())
    }
}
