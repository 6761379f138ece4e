//! The sorts of arrays, sets and bags.

use super::cardinality::Cardinality;
use super::table::{SortId, SortKind, Sorts};

/// What can be said of the indices that a problem does not name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Indices {
    /// There are this many in all, so a problem may name every one.
    Few(u64),
    /// There are more than any problem has terms.
    Many,
    /// That depends on the size of an uninterpreted sort.
    Unknown,
}

impl Sorts {
    /// The sorts of the indices and of the elements, if `sort` is that of arrays, sets or bags.
    #[inline]
    pub fn as_collection(&self, sort: SortId) -> Option<(SortId, SortId)> {
        let info = &self.sorts[sort];
        matches!(info.kind, SortKind::Array | SortKind::Bag)
            .then(|| (info.args[0], *info.args.get(1).unwrap_or(&SortId::INT)))
    }

    /// The same for a sort that is known to be one.
    pub fn parts(&self, sort: SortId) -> (SortId, SortId) {
        self.as_collection(sort).expect("it is the sort of a collection")
    }

    /// `sort`, or else the first sort that is no collection among its elements, their elements, and so on.
    pub(super) fn innermost_element(&self, mut sort: SortId) -> SortId {
        while let Some((_, element)) = self.as_collection(sort) {
            sort = element;
        }
        sort
    }

    pub fn is_bag(&self, sort: SortId) -> bool {
        self.sorts[sort].kind == SortKind::Bag
    }

    pub fn is_set(&self, sort: SortId) -> bool {
        self.as_collection(sort).is_some_and(|(_, element)| element == SortId::BOOL)
    }

    /// Whether there is any sort of collections.
    #[inline]
    pub fn has_collections(&self) -> bool {
        self.first_collection.is_some()
    }

    pub fn indices(&self, index: SortId) -> Indices {
        match self.sorts[index].cardinality {
            Cardinality::Finite(count) if count < 1 << 32 => Indices::Few(count),
            _ if self.infinite_atoms([index]).is_empty() => Indices::Many,
            _ => Indices::Unknown,
        }
    }

    /// Whether an index of the collection `sort` can hold such a collection. All of them are finite then.
    pub fn recurs_through_index(&self, sort: SortId) -> bool {
        let index = self.parts(sort).0;
        self.sorts[index].holds_collection && self.reach([index]).contains(&sort)
    }
}
