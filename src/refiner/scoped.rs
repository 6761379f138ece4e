//! A map whose changes are undone by a pop, at the cost of what they took to make.

use std::collections::BTreeMap;
use std::ops::Deref;

#[derive(Debug)]
pub(crate) struct ScopedMap<K, V> {
    entries: BTreeMap<K, V>,
    /// What each change inside a scope replaced.
    undo: Vec<(K, Option<V>)>,
    /// The length of `undo` when each scope opened.
    scopes: Vec<usize>,
}

impl<K, V> Default for ScopedMap<K, V> {
    fn default() -> Self {
        Self { entries: BTreeMap::new(), undo: Vec::new(), scopes: Vec::new() }
    }
}

impl<K, V> Deref for ScopedMap<K, V> {
    type Target = BTreeMap<K, V>;

    fn deref(&self) -> &Self::Target {
        &self.entries
    }
}

impl<K: Ord + Clone, V> ScopedMap<K, V> {
    /// Returns whether the key is new.
    pub fn insert(&mut self, key: K, value: V) -> bool {
        let old = self.entries.insert(key.clone(), value);
        let is_new = old.is_none();
        self.record(key, old);
        is_new
    }

    /// Returns whether the key was there.
    pub fn remove(&mut self, key: K) -> bool {
        self.entries.remove(&key).map(|old| self.record(key, Some(old))).is_some()
    }

    fn record(&mut self, key: K, old: Option<V>) {
        if !self.scopes.is_empty() {
            self.undo.push((key, old));
        }
    }

    pub fn push(&mut self) {
        self.scopes.push(self.undo.len());
    }

    pub fn pop(&mut self) {
        let start = self.scopes.pop().expect("a scope is open");
        for (key, old) in self.undo.drain(start..).rev() {
            match old {
                Some(value) => self.entries.insert(key, value),
                None => self.entries.remove(&key),
            };
        }
    }
}
