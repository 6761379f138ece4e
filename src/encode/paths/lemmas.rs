//! The lemmas that tie observations to equalities, and to one another.

use super::Detail;
use super::observe::{List, Observer};
use crate::term::{Op, SelId, TermId, Terms};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::ops::Range;
use theory::Lit;

/// What is observed of each list of one sort. It comes from the values of that sort in the problem.
pub(super) struct Vocabulary {
    /// Each value with its length. They are closed under taking tails, but for the empty list.
    ends: Vec<(TermId, usize)>,
    /// Each field of a cell with each value that it has in them.
    contents: Vec<(SelId, TermId)>,
    /// The cells whose existence is observed, and those whose contents are.
    spine: Range<usize>,
    cells: Range<usize>,
}

impl Vocabulary {
    pub fn new(terms: &Terms, list: List, values: &[TermId], detail: Detail) -> Self {
        let field = |value, sel| terms.args(value)[terms.sorts.sel(sel).index];
        let (mut lengths, mut contents, mut ends) = (FxHashMap::default(), BTreeSet::new(), Vec::new());
        for &value in BTreeSet::from_iter(values) {
            let length = lengths.get(&field(value, list.tail)).unwrap_or(&0) + 1;
            lengths.insert(value, length);
            ends.push((value, length));
            contents.extend(list.heads(terms).map(|sel| (sel, field(value, sel))));
        }
        // Lists grow beyond the longest value on the way between two values.
        let longest = ends.iter().map(|&(_, length)| length).max().unwrap_or(0);
        let depth = (2 * longest).min(ends.len()) + 1;
        let contents = contents.into_iter().collect();
        match detail {
            Detail::Outline => Self { ends, contents, spine: 0..depth, cells: 0..1 },
            Detail::Cells => Self { ends: Vec::new(), contents, spine: 0..0, cells: 1..depth },
        }
    }

    pub fn clauses_per_equality(&self) -> usize {
        2 * (self.spine.len() + self.cells.len() * self.contents.len()) + 4 * self.ends.len()
    }
}

pub(super) struct Lemmas<'a> {
    observer: Observer<'a>,
    vocabulary: Vocabulary,
    /// The lists whose own lemmas are added or queued.
    described: FxHashSet<TermId>,
    queue: Vec<TermId>,
}

impl<'a> Lemmas<'a> {
    pub fn new(observer: Observer<'a>, vocabulary: Vocabulary) -> Self {
        Self { observer, vocabulary, described: FxHashSet::default(), queue: Vec::new() }
    }

    /// Returns the number of lemmas.
    pub fn add(mut self, equalities: &[(Lit, TermId, TermId)]) -> u64 {
        for &(equal, a, b) in equalities {
            self.agree_on_paths(equal, a, b);
            if !self.link_to_neighbour(equal, a, b) && !self.link_to_neighbour(equal, b, a) {
                self.note(a);
                self.note(b);
                for position in 0..self.vocabulary.ends.len() {
                    let [a, b] = [a, b].map(|list| self.observer.ends_in(list, self.vocabulary.ends[position].0));
                    self.observer.agree(equal, a, b);
                }
            }
        }
        while let Some(list) = self.queue.pop() {
            self.describe(list);
            self.link_to_neighbour(self.observer.truth, list, list);
        }
        self.observer.added
    }

    fn note(&mut self, list: TermId) {
        if !self.observer.terms.is_value(list) && self.described.insert(list) {
            self.queue.push(list);
        }
    }

    /// Equal lists have the same cells at each depth. This is congruence, so it holds past their ends too.
    fn agree_on_paths(&mut self, equal: Lit, a: TermId, b: TermId) {
        let Self { observer, vocabulary, .. } = self;
        let mut rests = [a, b];
        for depth in 0..vocabulary.spine.end.max(vocabulary.cells.end) {
            if vocabulary.spine.contains(&depth) {
                let [a, b] = rests.map(|rest| observer.is_cons(rest));
                observer.agree(equal, a, b);
            }
            if rests.iter().any(|&rest| observer.terms.is_value(rest) && !observer.is_built(rest)) {
                return;
            }
            for &(sel, value) in vocabulary.contents.iter().filter(|_| vocabulary.cells.contains(&depth)) {
                let [a, b] = rests.map(|rest| observer.select(sel, rest)).map(|field| observer.equals(field, value));
                observer.agree(equal, a, b);
            }
            rests = rests.map(|rest| observer.tail(rest));
        }
    }

    /// If `term` is one cell longer or shorter than a list inside it, ties that list to `list`, which equals `term`
    /// when `equal` holds. Says whether it is.
    fn link_to_neighbour(&mut self, equal: Lit, list: TermId, term: TermId) -> bool {
        let observer = &mut self.observer;
        let (longer, shorter, has_cell) = match observer.terms.op(term) {
            _ if observer.terms.is_value(term) => return false,
            Op::Ctor(_) => (list, observer.tail(term), observer.truth),
            Op::Sel(sel) if sel == observer.list.tail => {
                let longer = observer.terms.args(term)[0];
                (longer, list, observer.is_cons(longer))
            }
            _ => return false,
        };
        for &(end, _) in &self.vocabulary.ends {
            let [in_longer, in_shorter] = [longer, shorter].map(|list| observer.ends_in(list, end));
            let is_end = observer.equals(longer, end);
            observer.implies(&[equal, has_cell, in_shorter], &[in_longer]);
            observer.implies(&[equal, in_longer], &[in_shorter, is_end]);
        }
        self.note(longer);
        self.note(shorter);
        true
    }

    /// How the observations of one list bear on each other.
    fn describe(&mut self, list: TermId) {
        let Self { observer, vocabulary, .. } = self;
        let mut rest = list;
        let mut has_cell = Vec::new();
        for _ in vocabulary.spine.clone() {
            has_cell.push(observer.is_cons(rest));
            rest = observer.tail(rest);
        }
        for &(end, length) in &vocabulary.ends {
            let tail = observer.tail(end);
            let (is_end, ends_so, ends_in_tail) =
                (observer.equals(list, end), observer.ends_in(list, end), observer.ends_in(list, tail));
            let (is_as_long, is_longer) = (has_cell[length - 1], has_cell[length]);
            observer.implies(&[is_end], &[ends_so]);
            observer.implies(&[is_end, is_longer], &[]);
            observer.implies(&[ends_so], &[is_end, is_longer]);
            observer.implies(&[ends_so], &[is_as_long]);
            observer.implies(&[ends_so], &[ends_in_tail]);
            let mut parts = vec![ends_in_tail, is_as_long, !is_longer];
            for sel in observer.list.heads(observer.terms) {
                let [field, value] = [list, end].map(|list| observer.select(sel, list));
                let matches = observer.equals(field, value);
                observer.implies(&[is_end], &[matches]);
                parts.push(matches);
                for &(_, other) in vocabulary.contents.iter().filter(|&&(of, other)| of == sel && other != value) {
                    let differs = !observer.equals(field, other);
                    observer.implies(&[is_end], &[differs]);
                }
            }
            observer.implies(&parts, &[is_end]);
        }
    }
}
