//! What one table of terms knows of the sorts, functions and expressions outside it. It follows push and pop.

use super::node::AnyFunction;
use super::sort::AnySort;
use crate::error::Error;
use crate::term::{Attribute, FuncId, SortId, TermId};
use rustc_hash::FxHashMap;
use std::hash::Hash;

pub(super) const ATTRIBUTES: [(&str, Attribute); 4] = [
    (":pattern", Attribute::Pattern),
    (":no-pattern", Attribute::NoPattern),
    (":weight", Attribute::Weight),
    (":qid", Attribute::Name),
];

pub(super) fn no_form(what: &str) -> Error {
    Error::Invalid(format!("{what} cannot be part of an expression"))
}

/// A map that can forget its newest entries.
#[derive(Clone)]
pub(super) struct Log<K, V> {
    values: FxHashMap<K, V>,
    keys: Vec<K>,
}

impl<K, V> Default for Log<K, V> {
    fn default() -> Self {
        Self { values: FxHashMap::default(), keys: Vec::new() }
    }
}

impl<K: Clone + Eq + Hash, V: Clone> Log<K, V> {
    pub fn get(&self, key: &K) -> Option<V> {
        self.values.get(key).cloned()
    }

    /// The first value of a key stays.
    pub fn insert(&mut self, key: K, value: V) {
        self.values.entry(key).or_insert_with_key(|key| {
            self.keys.push(key.clone());
            value
        });
    }

    fn truncate(&mut self, len: usize) {
        self.keys.drain(len..).for_each(|key| _ = self.values.remove(&key));
    }
}

#[derive(Default)]
pub(crate) struct Bridge {
    pub(super) lowered_sorts: Log<AnySort, SortId>,
    pub(super) lifted_sorts: Log<SortId, AnySort>,
    pub(super) lowered_functions: Log<AnyFunction, FuncId>,
    pub(super) lifted_functions: Log<FuncId, AnyFunction>,
    /// By id, which keeps no expression alive.
    pub(super) lowered: Log<u64, TermId>,
    /// The recursive functions that were lowered. Any of them may get a definition later, or lose its own to a pop.
    pub(super) recursive: Vec<(AnyFunction, FuncId)>,
    scopes: Vec<[usize; 6]>,
}

impl Bridge {
    pub fn push(&mut self) {
        self.scopes.push([
            self.lowered_sorts.keys.len(),
            self.lifted_sorts.keys.len(),
            self.lowered_functions.keys.len(),
            self.lifted_functions.keys.len(),
            self.lowered.keys.len(),
            self.recursive.len(),
        ]);
    }

    pub fn pop(&mut self) {
        let lengths = self.scopes.pop().expect("a scope is open");
        self.lowered_sorts.truncate(lengths[0]);
        self.lifted_sorts.truncate(lengths[1]);
        self.lowered_functions.truncate(lengths[2]);
        self.lifted_functions.truncate(lengths[3]);
        self.lowered.truncate(lengths[4]);
        self.recursive.truncate(lengths[5]);
    }

    /// The same sorts and functions, for a copy of the terms that has no scopes.
    pub fn symbols(&self) -> Self {
        Self {
            lowered_sorts: self.lowered_sorts.clone(),
            lifted_sorts: self.lifted_sorts.clone(),
            lowered_functions: self.lowered_functions.clone(),
            lifted_functions: self.lifted_functions.clone(),
            // A definition that comes after the copy is no part of what was solved.
            ..Self::default()
        }
    }

    /// Oldest first.
    pub fn sorts(&self) -> &[AnySort] {
        &self.lowered_sorts.keys
    }

    /// Oldest first.
    pub fn functions(&self) -> &[AnyFunction] {
        &self.lowered_functions.keys
    }
}
