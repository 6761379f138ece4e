//! What the problem says about the values of each sort. Constructors that it never mentions are not observed.

use super::super::atoms::Atoms;
use super::super::observer::is_enumeration;
use crate::encode::Encoder;
use crate::term::{CtorId, Linear, Op, SortId, TermId, Terms, non_datatype_op};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};

/// A sort with more landmarks than this has none.
const MAX_LANDMARKS: usize = 200;
/// The subterms that reading one sum may open.
const MAX_STEPS: usize = 16;

/// `term`, less `subtrahend`, as the difference of at most two integers plus a small constant.
pub(super) fn as_difference(
    terms: &Terms,
    term: TermId,
    subtrahend: Option<TermId>,
) -> Option<([Option<TermId>; 2], i64)> {
    let linear = Linear::within(terms, term, subtrahend, MAX_STEPS).filter(|_| terms.sort(term) == SortId::INT)?;
    let mut sides = [None; 2];
    for (summand, factor) in &linear.summands {
        let side = if factor.is_one() { 0 } else { (-factor).is_one().then_some(1)? };
        sides[side].replace(*summand).is_none().then_some(())?;
    }
    Some((sides, i32::try_from(linear.constant.numerator()).ok()?.into()))
}

#[derive(Default)]
pub(super) struct Vocabulary {
    /// The constructors that are applied, tested or selected from.
    mentioned: FxHashSet<CtorId>,
    /// For each term, the constructors whose selectors are applied to it.
    opened: FxHashMap<TermId, BTreeSet<CtorId>>,
    /// For each sort that occurs, the sorts that mentioned constructors put inside it at any depth.
    inside: FxHashMap<SortId, FxHashSet<SortId>>,
    /// The terms worth comparing with: values, and constants that are stored in a recursive datatype.
    landmarks: BTreeMap<SortId, Vec<TermId>>,
    /// For each sort, the height of its tallest value or of its longest chain of selectors or constructors.
    heights: FxHashMap<SortId, usize>,
    /// The integers that terms are compared with, and those that are added to them.
    numerals: BTreeSet<i64>,
    offsets: BTreeSet<i64>,
}

impl Vocabulary {
    pub fn new(encoder: &Encoder, terms: &Terms, atoms: &Atoms) -> Self {
        let mut this = Self { mentioned: atoms.tested.iter().copied().collect(), ..Self::default() };
        let mut problem: Vec<TermId> = encoder.term_nodes().map(|(term, _)| term).collect();
        problem.sort_unstable();
        let mut heights: FxHashMap<TermId, usize> = FxHashMap::default();
        for &term in &problem {
            let (sort, args) = (terms.sort(term), terms.args(term));
            match terms.op(term) {
                Op::Ctor(ctor) => _ = this.mentioned.insert(ctor),
                Op::Sel(sel) => {
                    this.mentioned.insert(terms.sorts.sel(sel).ctor);
                    this.opened.entry(args[0]).or_default().insert(terms.sorts.sel(sel).ctor);
                }
                Op::Is(_) | Op::Below | Op::Size | Op::Length | non_datatype_op!() => {
                    match as_difference(terms, term, None) {
                        Some(([None, None], numeral)) => this.numerals.extend([numeral - 1, numeral]),
                        Some(([Some(_), None], offset)) if offset != 0 => _ = this.offsets.insert(offset),
                        _ => {}
                    }
                    continue;
                }
            }
            let below = args.iter().filter(|&&arg| terms.sort(arg) == sort);
            let is_alike = |arg| std::mem::discriminant(&terms.op(arg)) == std::mem::discriminant(&terms.op(term));
            let height = below.map(|&arg| 1 + heights.get(&arg).filter(|_| is_alike(arg)).unwrap_or(&0)).max();
            let tallest = this.heights.entry(sort).or_default();
            *tallest = height.unwrap_or(0).max(*tallest);
            heights.extend(height.map(|height| (term, height)));
        }
        for &formula in encoder.formulas() {
            if let (Op::Le | Op::Lt, &[a, b]) = (terms.op(formula), terms.args(formula)) {
                match as_difference(terms, a, Some(b)) {
                    Some(([Some(_), None], constant)) => this.numerals.extend([-constant - 1, -constant]),
                    Some(([None, Some(_)], constant)) => this.numerals.extend([constant - 1, constant]),
                    _ => {}
                }
            }
        }
        problem.iter().for_each(|&term| this.explore(terms, terms.sort(term)));
        this.find_landmarks(terms, &problem);
        this
    }

    fn explore(&mut self, terms: &Terms, sort: SortId) {
        let mut unexplored = vec![sort];
        while let Some(sort) = unexplored.pop() {
            if self.inside.contains_key(&sort) {
                continue;
            }
            let (mut inside, mut stack) = (FxHashSet::default(), vec![sort]);
            while let Some(outer) = stack.pop() {
                let fields = self.ctors(terms, outer).flat_map(|ctor| terms.sorts.field_sorts(ctor));
                stack.extend(fields.filter(|&field| inside.insert(field)));
            }
            unexplored.extend(&inside);
            self.inside.insert(sort, inside);
        }
    }

    fn find_landmarks(&mut self, terms: &Terms, problem: &[TermId]) {
        let mut found = BTreeSet::new();
        for &term in problem.iter().filter(|&&term| matches!(terms.op(term), Op::Ctor(_))) {
            if self.is_recursive(terms.sort(term)) {
                let is_opaque = |term| terms.sort(term) != SortId::BOOL && !terms.sorts.is_datatype(terms.sort(term));
                let is_stored = |&&arg: &&TermId| match terms.is_value(arg) {
                    true => terms.sort(arg) != SortId::BOOL,
                    false => terms.is_constant(arg) && is_opaque(arg),
                };
                found.extend(terms.args(term).iter().filter(is_stored));
                found.extend(terms.is_value(term).then_some(term));
            }
        }
        found.into_iter().for_each(|term| self.landmarks.entry(terms.sort(term)).or_default().push(term));
        if self.landmarks.values().any(|landmarks| landmarks.len() > MAX_LANDMARKS) {
            self.landmarks.clear();
        }
    }

    /// The constructors of `sort` that are observed.
    pub fn ctors(&self, terms: &Terms, sort: SortId) -> impl Iterator<Item = CtorId> + use<> {
        let ctors = terms.sorts.ctors(sort);
        let all = ctors.len() == 1 || is_enumeration(terms, sort);
        ctors.filter(|ctor| all || self.mentioned.contains(ctor)).collect::<Vec<_>>().into_iter()
    }

    pub fn opened(&self, term: TermId) -> impl Iterator<Item = CtorId> {
        self.opened.get(&term).into_iter().flatten().copied()
    }

    /// Whether the problem can put a value of sort `part` properly inside one of sort `whole`.
    pub fn holds(&self, whole: SortId, part: SortId) -> bool {
        self.inside.get(&whole).is_some_and(|inside| inside.contains(&part))
    }

    pub fn is_recursive(&self, sort: SortId) -> bool {
        self.holds(sort, sort)
    }

    /// Whether `sort` is recursive or holds one that is.
    pub fn is_unbounded(&self, sort: SortId) -> bool {
        self.inside.get(&sort).is_some_and(|inside| inside.iter().any(|&part| self.is_recursive(part)))
    }

    pub fn landmarks(&self, sort: SortId) -> &[TermId] {
        self.landmarks.get(&sort).map_or(&[], Vec::as_slice)
    }

    pub fn height(&self, sort: SortId) -> usize {
        self.heights.get(&sort).copied().unwrap_or(0)
    }

    /// Up to `count` bounds for integers, in order: the numerals, and then where the offsets lead from them.
    pub fn thresholds(&self, count: usize) -> Vec<i64> {
        let mut found: Vec<i64> = self.numerals.iter().copied().collect();
        let mut next = 0;
        while let Some(&from) = found.get(next).filter(|_| found.len() < count) {
            for offset in self.offsets.iter().take(count) {
                found.extend(Some(from + offset).filter(|to| !found.contains(to)));
            }
            next += 1;
        }
        found.truncate(count);
        found.sort_unstable();
        found
    }
}
