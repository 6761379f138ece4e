//! The settings that say what a selector gives on another constructor than its own.

use super::op::TermId;
use super::sorts::{DeclId, SortId};
use rustc_hash::FxHashMap;

/// What a selector gives when it is applied to another constructor than its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SelectorSemantics {
    /// As in SMT-LIB: any value, but the same one for equal arguments.
    #[default]
    Unspecified,
    /// As in Barrett, Shikanian and Tinelli: the selector's designated term. Unless one is set, that is
    /// `false`, 0, the first value of an uninterpreted sort, or the value with fewest constructors.
    Designated,
    /// As in Zhang, Sipma and Manna: the argument itself where the sorts allow it, else unspecified.
    Identity,
}

/// A field of a declaration: the datatype, the constructor's position and the field's position. The sort
/// of the field tells the instances of a parametric datatype apart.
pub(crate) type FieldKey = (DeclId, usize, usize, SortId);

#[derive(Clone, Debug, Default)]
pub(crate) struct Selectors {
    pub semantics: SelectorSemantics,
    /// Designated terms that were set. None of them holds a selector, so evaluating one ends.
    pub designated: FxHashMap<FieldKey, TermId>,
}
