//! The relevant applications of one assignment, one for each congruence class, and which of them are worth matching.
//!
//! An application is *changed* if it was not here the last time, if an argument is in another class, or if a pattern
//! could look from it into a class where something changed. Every new match starts from a changed application.

use super::axioms::Axioms;
use super::view::{MatchClass, View};
use crate::term::{Op, TermId, Terms};
use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::hash::{BuildHasher, Hash, Hasher};
use theory::ids::IdVec;

/// Lists of terms by key, in one allocation that is used again.
struct TermLists<K> {
    /// The positions of the first and the last entry, and how many there are.
    ends: FxHashMap<K, (u32, u32, u32)>,
    /// Each with the position of the next, or 0.
    entries: Vec<(TermId, u32)>,
}

impl<K> Default for TermLists<K> {
    fn default() -> Self {
        Self { ends: FxHashMap::default(), entries: Vec::new() }
    }
}

impl<K: Hash + Eq> TermLists<K> {
    fn clear(&mut self) {
        self.ends.clear();
        self.entries.clear();
    }

    fn push(&mut self, key: K, term: TermId) {
        let new = self.entries.len() as u32;
        let (_, last, count) = self.ends.entry(key).or_insert((new, new, 0));
        self.entries.push((term, 0));
        if *count > 0 {
            self.entries[*last as usize].1 = new;
        }
        (*last, *count) = (new, *count + 1);
    }

    fn get(&self, key: K) -> List<'_> {
        let (at, _, left) = self.ends.get(&key).copied().unwrap_or_default();
        List { entries: &self.entries, at, left }
    }
}

#[derive(Clone)]
pub(super) struct List<'a> {
    entries: &'a [(TermId, u32)],
    at: u32,
    left: u32,
}

impl Iterator for List<'_> {
    type Item = TermId;

    #[inline]
    fn next(&mut self) -> Option<TermId> {
        self.left = self.left.checked_sub(1)?;
        let term;
        (term, self.at) = self.entries[self.at as usize];
        Some(term)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.left as usize, Some(self.left as usize))
    }
}

impl ExactSizeIterator for List<'_> {}

/// What a term was in the last index that had it.
#[derive(Clone, Copy, Default)]
struct IndexedTerm {
    version: u32,
    class: MatchClass,
    /// The hash of its symbol and of the classes of its arguments.
    signature: u64,
    is_changed: bool,
}

#[derive(Default)]
pub(super) struct Index {
    version: u32,
    records: IdVec<TermId, IndexedTerm>,
    signatures: HashTable<(u64, TermId)>,
    by_op: TermLists<Op>,
    members: TermLists<(MatchClass, Op)>,
    parents: TermLists<MatchClass>,
    changed: TermLists<Op>,
}

fn signature(op: Op, args: impl Iterator<Item = MatchClass>) -> u64 {
    let mut hasher = FxBuildHasher.build_hasher();
    op.hash(&mut hasher);
    args.for_each(|class| class.hash(&mut hasher));
    hasher.finish()
}

impl Index {
    pub fn applications(&self, op: Op) -> List<'_> {
        self.by_op.get(op)
    }

    pub fn changed(&self, op: Op) -> List<'_> {
        self.changed.get(op)
    }

    pub fn members(&self, class: MatchClass, op: Op) -> List<'_> {
        self.members.get((class, op))
    }

    pub fn parents(&self, class: MatchClass) -> List<'_> {
        self.parents.get(class)
    }

    /// The relevant application of `op` to terms of these classes.
    pub fn find(&self, terms: &Terms, view: &View, op: Op, args: &[MatchClass]) -> Option<TermId> {
        let hash = signature(op, args.iter().copied());
        let classes = |term| terms.args(term).iter().map(|&arg| view.class(arg));
        let is_it = |&(own, term): &(u64, TermId)| {
            own == hash && terms.op(term) == op && classes(term).eq(args.iter().copied())
        };
        self.signatures.find(hash, is_it).map(|entry| entry.1)
    }

    /// Makes everything count as changed the next time.
    pub fn forget(&mut self) {
        self.version += 1;
    }

    /// Of congruent terms in `relevant`, the first stands for all.
    pub fn update(&mut self, terms: &Terms, view: &View, relevant: &[TermId], axioms: &Axioms) {
        self.version += 1;
        self.signatures.clear();
        self.by_op.clear();
        self.members.clear();
        self.parents.clear();
        self.changed.clear();
        let (mut moved, mut classes) = (Vec::new(), Vec::new());
        for &term in relevant {
            let (op, class) = (terms.op(term), view.class(term));
            classes.clear();
            classes.extend(terms.args(term).iter().map(|&arg| view.class(arg)));
            let signature = signature(op, classes.iter().copied());
            if !classes.is_empty() {
                if op == Op::Ite || self.find(terms, view, op, &classes).is_some() {
                    continue;
                }
                self.signatures.insert_unique(signature, (signature, term), |entry| entry.0);
                self.by_op.push(op, term);
                self.members.push((class, op), term);
                for (position, &arg) in classes.iter().enumerate() {
                    if classes.len() > 8 || !classes[..position].contains(&arg) {
                        self.parents.push(arg, term);
                    }
                }
            }
            let old = *self.records.slot(term);
            let is_changed = old.version + 1 != self.version || old.signature != signature;
            self.records[term] = IndexedTerm { version: self.version, class, signature, is_changed };
            if is_changed && !classes.is_empty() {
                self.changed.push(op, term);
            }
            if is_changed || old.class != class {
                moved.push((class, op));
            }
        }
        self.spread_changes(terms, view, moved, axioms);
    }

    /// `moved` has the classes and symbols of the terms that changed, or that came to another class.
    fn spread_changes(&mut self, terms: &Terms, view: &View, mut moved: Vec<(MatchClass, Op)>, axioms: &Axioms) {
        let mut seen = FxHashSet::default();
        while let Some((class, child)) = moved.pop() {
            if !seen.insert((class, child)) {
                continue;
            }
            for parent in self.parents.get(class) {
                let op = terms.op(parent);
                if !self.records[parent].is_changed && axioms.is_nested(op, child) {
                    self.records[parent].is_changed = true;
                    self.changed.push(op, parent);
                    moved.push((view.class(parent), op));
                }
            }
        }
    }
}
