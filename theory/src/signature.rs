//! The sorts and function symbols that the theories know. Parametric datatypes arrive as instances,
//! and `Bool` as an enumeration.

use crate::bits::BitSet;
use crate::id_type;
use crate::ids::{Id, IdVec};

id_type!(
    /// A sort.
    pub struct Sort
);
id_type!(
    /// A constructor, selector or uninterpreted function.
    pub struct Func
);

/// What a function symbol is. A constructor's `index` is its position in its datatype.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum FuncKind {
    Uninterpreted,
    Constructor { index: u32, arity: u32 },
    Selector { constructor: Func, field: u32 },
}

#[derive(Clone, Debug, Default)]
pub(crate) struct SortInfo {
    /// Empty for an uninterpreted sort.
    pub constructors: Vec<Func>,
    /// The constructors with more values than a problem can have terms. The paper calls them infinite.
    pub abundant: BitSet,
    /// The number of values, unless they are abundant.
    pub values: Option<u64>,
    pub may_recur: bool,
}

/// Sorts and function symbols.
#[derive(Clone, Debug, Default)]
pub struct Signature {
    sorts: IdVec<Sort, SortInfo>,
    funcs: IdVec<Func, (FuncKind, Sort)>,
}

impl Signature {
    /// A sort with `values` values, or abundantly many. It is uninterpreted until it gets a constructor.
    /// `may_recur` must be true if one of its values can hold another.
    pub fn add_sort(&mut self, values: Option<u64>, may_recur: bool) -> Sort {
        self.sorts.push(SortInfo { values, may_recur, ..SortInfo::default() })
    }

    /// The next constructor of `sort`, with its selectors. A sort gets all of them before its first node.
    pub fn add_constructor(&mut self, sort: Sort, fields: &[Sort], abundant: bool) -> Func {
        let info = &mut self.sorts[sort];
        let index = info.constructors.len() as u32;
        let constructor = self.funcs.push((FuncKind::Constructor { index, arity: fields.len() as u32 }, sort));
        info.constructors.push(constructor);
        if abundant {
            info.abundant.insert(index);
        }
        for (field, &sort) in (0..).zip(fields) {
            self.funcs.push((FuncKind::Selector { constructor, field }, sort));
        }
        constructor
    }

    /// An uninterpreted function into `range`.
    pub fn add_function(&mut self, range: Sort) -> Func {
        self.funcs.push((FuncKind::Uninterpreted, range))
    }

    /// The constructor at position `index` of `sort`.
    #[inline]
    pub fn constructor(&self, sort: Sort, index: u32) -> Func {
        self.sorts[sort].constructors[index as usize]
    }

    /// The selector of a constructor's `field`.
    #[inline]
    pub fn selector(&self, constructor: Func, field: u32) -> Func {
        Func::at(constructor.index() + 1 + field as usize)
    }

    /// What `func` is.
    #[inline]
    pub fn kind(&self, func: Func) -> FuncKind {
        self.funcs[func].0
    }

    /// The sort of `func`'s results.
    #[inline]
    pub fn range(&self, func: Func) -> Sort {
        self.funcs[func].1
    }

    /// The position and arity of `constructor`.
    #[inline]
    pub(crate) fn shape(&self, constructor: Func) -> (u32, u32) {
        let FuncKind::Constructor { index, arity } = self.kind(constructor) else { unreachable!("not a constructor") };
        (index, arity)
    }

    #[inline]
    pub(crate) fn sort(&self, sort: Sort) -> &SortInfo {
        &self.sorts[sort]
    }

    /// The number of constructors of `sort`.
    #[inline]
    pub(crate) fn width(&self, sort: Sort) -> u32 {
        self.sorts[sort].constructors.len() as u32
    }

    pub(crate) fn mark(&self) -> (usize, usize) {
        (self.sorts.len(), self.funcs.len())
    }

    pub(crate) fn truncate(&mut self, (sorts, funcs): (usize, usize)) {
        self.sorts.truncate(sorts);
        self.funcs.truncate(funcs);
    }
}
