//! Which paths of a sort are observed, and what is asked at the end of each.

use super::super::observer::{Test, recurs};
use super::vocabulary::Vocabulary;
use crate::term::{SelId, SortId, TermId, Terms};
use std::collections::VecDeque;

/// The most places of one shape, and the most of them in one recursion. A tree has exponentially many paths.
const MAX_PLACES: usize = 600;
const MAX_NODES: usize = 64;
/// The least depth to which a recursive datatype is observed.
const MIN_DEPTH: usize = 4;
/// The most datatypes, one inside the other, that a path enters.
const MAX_NESTING: usize = 6;

/// The end of a path.
#[derive(Debug)]
pub(super) struct PathEnd {
    /// The place before it, and the selector that leads on from there.
    pub step: Option<(usize, SelId)>,
    pub tests: Vec<Test>,
    sort: SortId,
}

/// The places of one sort, each after the one that it is reached from. The first is the term itself.
///
/// Detail 0 has the constructors along each recursion, the fields of its first node, and the values that it contains.
/// Detail 1 adds the fields of the other nodes. Each further one doubles the depth.
#[derive(Debug)]
pub(super) struct PathTree {
    pub places: Vec<PathEnd>,
}

struct Builder<'a> {
    terms: &'a Terms,
    vocabulary: &'a Vocabulary,
    thresholds: &'a [TermId],
    detail: u32,
    places: Vec<PathEnd>,
}

impl PathTree {
    pub fn new(terms: &Terms, vocabulary: &Vocabulary, thresholds: &[TermId], sort: SortId, detail: u32) -> Self {
        let places = vec![PathEnd { step: None, tests: Vec::new(), sort }];
        let mut builder = Builder { terms, vocabulary, thresholds, detail, places };
        if detail > 0 || vocabulary.is_unbounded(sort) {
            builder.enter(0, false, 0);
        }
        Self { places: builder.places }
    }

    pub fn size(&self) -> usize {
        self.places.iter().map(|place| place.tests.len()).sum()
    }

    /// This shape without the tests that `coarser` has too.
    pub fn without(&self, coarser: &PathTree) -> PathTree {
        let (mut twins, mut places) = (Vec::<Option<usize>>::new(), Vec::new());
        for &PathEnd { step, ref tests, sort } in &self.places {
            let twin = step.map_or(Some(0), |(parent, sel)| {
                let step = Some((twins[parent]?, sel));
                coarser.places.iter().position(|place| place.step == step)
            });
            let is_new = |test: &&Test| twin.is_none_or(|twin| !coarser.places[twin].tests.contains(test));
            places.push(PathEnd { step, tests: tests.iter().filter(is_new).copied().collect(), sort });
            twins.push(twin);
        }
        PathTree { places }
    }
}

impl Builder<'_> {
    fn step(&mut self, parent: usize, sel: SelId) -> Option<usize> {
        (self.places.len() < MAX_PLACES).then(|| {
            self.places.push(PathEnd {
                step: Some((parent, sel)),
                tests: Vec::new(),
                sort: self.terms.sorts.sel(sel).sort,
            });
            self.places.len() - 1
        })
    }

    /// Observes the value at `place`, which is an element of a recursive datatype if `is_element` is set.
    fn enter(&mut self, place: usize, is_element: bool, nesting: usize) {
        let Self { terms, vocabulary, .. } = *self;
        let sort = self.places[place].sort;
        let (is_recursive, landmarks) = (vocabulary.is_recursive(sort), vocabulary.landmarks(sort));
        let tests = &mut self.places[place].tests;
        if sort == SortId::BOOL {
            tests.push(Test::True);
        } else if !terms.sorts.is_datatype(sort) {
            tests.extend(landmarks.iter().map(|&landmark| Test::Equals(landmark)));
            tests.extend(self.thresholds.iter().filter(|_| sort == SortId::INT).map(|&bound| Test::AtMost(bound)));
        } else if is_recursive {
            let values = landmarks.iter().copied().filter(|&value| !terms.args(value).is_empty());
            let test = |value| match recurs(terms, value) {
                Some(_) if !is_element => Test::Contains(value),
                _ => Test::Equals(value),
            };
            tests.extend(values.map(test));
        }
        let depth = match is_element {
            true if landmarks.len() > 1 => 0,
            true => self.detail as usize,
            // Between two values, a term grows beyond the taller one.
            false => {
                let height = vocabulary.height(sort);
                let depth = (2 * height).min(landmarks.len().max(height + 1)).max(MIN_DEPTH);
                depth << self.detail.saturating_sub(1)
            }
        };
        let (mut nodes, mut count) = (VecDeque::from([(place, 0)]), 1);
        while let Some((node, level)) = nodes.pop_front() {
            let own = self.places[node].sort;
            for ctor in vocabulary.ctors(terms, own) {
                let fields = terms.sorts.fields(ctor);
                let width = terms.sorts.ctors(own).len();
                // Of two constructors one test says all. Along a recursion, only where it goes on is of interest.
                let is_implied = width == 2 && matches!(self.places[node].tests.last(), Some(Test::Is(_)));
                if width > 1 && !is_implied && (level == 0 || fields.len() > 0) {
                    self.places[node].tests.push(Test::Is(ctor));
                }
                for sel in fields {
                    if is_recursive && vocabulary.holds(terms.sorts.sel(sel).sort, sort) {
                        if level < depth && count < MAX_NODES {
                            count += 1;
                            nodes.extend(self.step(node, sel).map(|next| (next, level + 1)));
                        }
                    } else if (level == 0 || self.detail > 0)
                        && nesting < MAX_NESTING
                        && let Some(field) = self.step(node, sel)
                    {
                        self.enter(field, is_element || is_recursive, nesting + 1);
                    }
                }
            }
        }
    }
}
