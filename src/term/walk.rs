//! Traversal and substitution, with explicit stacks: a term may be a million levels deep.

use super::{Args, Op, SortId, TermId, Terms};
use crate::budget::Unknown;
use crate::error::Error;
use rustc_hash::{FxHashMap, FxHashSet};
use theory::ids::{Id, IdVec};

/// The most distinct subterms that one substitution may rebuild.
const MAX_EXPANSION: usize = 2_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expanding this definition is beyond the limit of {MAX_EXPANSION} distinct subterms")]
pub(crate) struct TooLarge;

/// The distinct subterms of `roots`, each after its arguments. `enter` says whether to list a term and look inside.
pub(crate) fn subterms(terms: &Terms, roots: &[TermId], mut enter: impl FnMut(TermId) -> bool) -> Vec<TermId> {
    let mut seen = FxHashSet::default();
    let (mut found, mut stack) = (Vec::new(), roots.to_vec());
    while let Some(term) = stack.pop() {
        if seen.insert(term) && enter(term) {
            found.push(term);
            stack.extend_from_slice(terms.args(term));
        }
    }
    found.sort_unstable();
    found
}

/// `term` with each of `vars` replaced by the value in the same place. Quantifiers inside get new variables,
/// so that none can capture or shadow another.
pub(crate) fn substitute(
    terms: &mut Terms,
    term: TermId,
    vars: &[TermId],
    values: &[TermId],
) -> Result<TermId, TooLarge> {
    if vars.is_empty() && !terms.has_quantifier(term) {
        return Ok(term);
    }
    let mut done: FxHashMap<TermId, TermId> = vars.iter().copied().zip(values.iter().copied()).collect();
    let open = subterms(terms, &[term], |sub| terms.has_var(sub) && !done.contains_key(&sub));
    if open.len() > MAX_EXPANSION {
        return Err(TooLarge);
    }
    for &sub in &open {
        if matches!(terms.op(sub), Op::Forall | Op::Exists) {
            for var in Args::from_slice(terms.quantifier_parts(sub).0).into_iter().rev() {
                done.entry(var).or_insert_with(|| terms.fresh_var(terms.sort(var)));
            }
        }
    }
    for sub in open {
        let args: Args = terms.args(sub).iter().map(|arg| *done.get(arg).unwrap_or(arg)).collect();
        done.entry(sub).or_insert_with(|| terms.with_args(sub, &args));
    }
    Ok(*done.get(&term).unwrap_or(&term))
}

/// `term` with each key of `done` replaced by its value. Quantifiers keep their variables.
pub(crate) fn replace(terms: &mut Terms, term: TermId, mut done: FxHashMap<TermId, TermId>) -> TermId {
    let Some(&oldest) = done.keys().min() else { return term };
    for sub in subterms(terms, &[term], |sub| sub > oldest && !done.contains_key(&sub)) {
        let args: Args = terms.args(sub).iter().map(|arg| *done.get(arg).unwrap_or(arg)).collect();
        done.insert(sub, terms.with_args(sub, &args));
    }
    *done.get(&term).unwrap_or(&term)
}

/// `sorts`, and those of their arguments and fields, however deep.
pub(crate) fn held_sorts(terms: &Terms, sorts: &[SortId]) -> Vec<SortId> {
    let (mut found, mut open) = (Vec::new(), sorts.to_vec());
    while let Some(sort) = open.pop() {
        if !found.contains(&sort) {
            found.push(sort);
            open.extend_from_slice(&terms.sorts.sort(sort).args);
            open.extend(terms.sorts.ctors(sort).flat_map(|ctor| terms.sorts.field_sorts(ctor)));
        }
    }
    found
}

impl From<TooLarge> for Error {
    fn from(error: TooLarge) -> Self {
        Error::TooLarge(error.to_string())
    }
}

impl From<TooLarge> for Unknown {
    fn from(error: TooLarge) -> Self {
        Unknown::Incomplete(error.to_string())
    }
}

/// A dense map from terms that can forget its newest entries, at a cost of what they took to make.
#[derive(Clone, Debug)]
pub(crate) struct TermMap<V> {
    values: IdVec<TermId, Option<V>>,
    /// The entries of late terms while there are few entries. A small map must not cost as much as all the terms.
    sparse: FxHashMap<TermId, V>,
    keys: Vec<TermId>,
}

impl<V> Default for TermMap<V> {
    fn default() -> Self {
        Self { values: IdVec::default(), sparse: FxHashMap::default(), keys: Vec::new() }
    }
}

impl<V: Copy> TermMap<V> {
    const FEW_ENTRIES: usize = 256;
    const FIRST_LATE: usize = 4096;

    #[inline]
    pub fn get(&self, term: TermId) -> Option<V> {
        match self.values.get(term).copied().flatten() {
            None if !self.sparse.is_empty() => self.sparse.get(&term).copied(),
            value => value,
        }
    }

    /// `term` must have no entry yet.
    #[inline]
    pub fn insert(&mut self, term: TermId, value: V) {
        debug_assert!(self.get(term).is_none());
        if self.keys.len() < Self::FEW_ENTRIES && term.index() >= Self::FIRST_LATE.max(self.values.len()) {
            self.sparse.insert(term, value);
        } else {
            *self.values.slot(term) = Some(value);
        }
        if self.keys.len() == Self::FEW_ENTRIES {
            self.sparse.drain().for_each(|(term, value)| *self.values.slot(term) = Some(value));
        }
        self.keys.push(term);
    }

    /// The terms with an entry, oldest first.
    pub fn keys(&self) -> &[TermId] {
        &self.keys
    }

    /// Keeps the oldest `len` entries.
    pub fn truncate(&mut self, len: usize) {
        for term in self.keys.drain(len..) {
            if self.sparse.is_empty() || self.sparse.remove(&term).is_none() {
                self.values[term] = None;
            }
        }
    }
}
