//! The lemmas that say what an observation means: how it follows from the fields of its term, and what it rules out.

use super::super::observer::{MAX_ENUMERATION, Observer, Test, recurs};
use super::vocabulary::{Vocabulary, as_difference};
use crate::budget::{Budget, Unknown};
use crate::term::{CtorId, Op, SelId, SortId, TermId, Terms};
use rustc_hash::{FxHashMap, FxHashSet};
use theory::{Lit, Rule};

const RULE: Rule = Rule::SelectorPath;
/// With more constructors than this, only the terms of the problem get the quadratic clauses that exclude two at once.
const NARROW: usize = 8;

pub(super) struct Definer<'a, 'b> {
    pub observer: &'a mut Observer<'b>,
    pub vocabulary: &'a Vocabulary,
    /// The numerals of the thresholds, in order.
    pub thresholds: &'a [(i64, TermId)],
    pub labelled: FxHashSet<TermId>,
    /// The results of [`can_hold`] so far.
    pub holds: FxHashMap<(SortId, SortId), bool>,
}

impl Definer<'_, '_> {
    /// Defines the fresh observations, and those that this takes.
    pub fn define_all(&mut self, budget: &Budget) -> Result<(), Unknown> {
        while let Some((test, subject, lit)) = self.observer.fresh.pop() {
            budget.poll()?;
            match test {
                Test::True => {}
                Test::Is(_) => self.label(subject),
                Test::Equals(other) => self.equals(lit, subject, other),
                Test::AtMost(bound) => self.at_most(lit, subject, bound),
                Test::Contains(value) => self.contains(lit, subject, value),
            }
        }
        Ok(())
    }

    /// A term has one constructor.
    pub fn label(&mut self, subject: TermId) {
        let observer = &mut *self.observer;
        let sort = observer.terms.sort(subject);
        let (width, is_own) = (observer.terms.sorts.ctors(sort).len(), observer.encoder.node_of(subject).is_some());
        let is_worthwhile = is_own || (width <= NARROW && !self.vocabulary.is_recursive(sort));
        if width <= 2 || !is_worthwhile || !self.labelled.insert(subject) {
            return;
        }
        let testers: Vec<Lit> = self.vocabulary.ctors(observer.terms, sort).map(|c| observer.is(c, subject)).collect();
        if testers.len() == width {
            observer.implies(&[], &testers, RULE);
        }
        if testers.len() <= MAX_ENUMERATION {
            for (position, &a) in testers.iter().enumerate() {
                testers[..position].iter().for_each(|&b| observer.implies(&[a, b], &[], RULE));
            }
        }
    }

    /// The constructors by which the problem builds `subject` or takes it apart.
    fn unfoldings(&self, subject: TermId) -> Vec<CtorId> {
        if let Op::Ctor(ctor) = self.observer.terms.op(subject) {
            vec![ctor]
        } else {
            self.vocabulary.opened(subject).collect()
        }
    }

    fn can_hold(&mut self, whole: SortId, part: SortId) -> bool {
        *self.holds.entry((whole, part)).or_insert_with(|| can_hold(self.observer.terms, whole, part))
    }

    fn field(&mut self, sel: SelId, subject: TermId) -> TermId {
        self.observer.select(sel, subject).expect("the term is not built with another constructor")
    }

    /// The literals that say that the fields of `subject` are those of `value`.
    fn same_fields(&mut self, ctor: CtorId, subject: TermId, value: TermId, except: Option<SelId>) -> Vec<Lit> {
        let fields = self.observer.terms.sorts.fields(ctor).filter(|&sel| Some(sel) != except);
        let same = |sel| {
            let [field, wanted] = [subject, value].map(|term| self.field(sel, term));
            match wanted {
                TermId::TRUE | TermId::FALSE => self.observer.observe(Test::True, field).with(wanted == TermId::TRUE),
                _ => self.observer.observe(Test::Equals(wanted), field),
            }
        };
        fields.map(same).collect()
    }

    fn equals(&mut self, lit: Lit, subject: TermId, other: TermId) {
        let sort = self.observer.terms.sort(other);
        if !self.observer.terms.is_value(other) {
            return;
        }
        let rivals = self.vocabulary.landmarks(sort);
        if rivals.len() <= 2 * NARROW {
            for &rival in rivals.iter().filter(|&&rival| rival < other) {
                let terms = &mut *self.observer.terms;
                let formula = terms.eq(subject.min(rival), subject.max(rival));
                if terms.is_value(rival) && self.observer.encoder.lemmas.observations.get(formula).is_some() {
                    let rival = self.observer.observe(Test::Equals(rival), subject);
                    self.observer.implies(&[lit, rival], &[], RULE);
                }
            }
        }
        let Op::Ctor(ctor) = self.observer.terms.op(other) else { return };
        let fits = self.observer.is(ctor, subject);
        self.observer.implies(&[lit], &[fits], RULE);
        if self.unfoldings(subject).contains(&ctor) {
            let mut parts = self.same_fields(ctor, subject, other, None);
            parts.iter().for_each(|&part| self.observer.implies(&[lit], &[part], RULE));
            parts.push(fits);
            self.observer.implies(&parts, &[lit], RULE);
        }
    }

    fn at_most(&mut self, lit: Lit, subject: TermId, bound: TermId) {
        let observer = &mut *self.observer;
        let Some(position) = self.thresholds.iter().position(|threshold| threshold.1 == bound) else { return };
        let limit = self.thresholds[position].0;
        match as_difference(observer.terms, subject, None) {
            Some(([None, None], numeral)) => observer.implies(&[], &[lit.with(numeral <= limit)], Rule::Farkas),
            Some(([Some(base), None], offset)) if base != subject => {
                let [below, above] = around(self.thresholds, limit - offset);
                if let Some(below) = below.map(|bound| observer.observe(Test::AtMost(bound), base)) {
                    observer.implies(&[below], &[lit], Rule::Farkas);
                }
                if let Some(above) = above.map(|bound| observer.observe(Test::AtMost(bound), base)) {
                    observer.implies(&[lit], &[above], Rule::Farkas);
                }
            }
            _ => {
                if let Some(&(_, next)) = self.thresholds.get(position + 1) {
                    let weaker = observer.observe(Test::AtMost(next), subject);
                    observer.implies(&[lit], &[weaker], Rule::Farkas);
                }
            }
        }
    }

    fn contains(&mut self, lit: Lit, subject: TermId, value: TermId) {
        let terms = &*self.observer.terms;
        let (sort, part, tail) = (terms.sort(subject), terms.sort(value), recurs(terms, value));
        let itself = tail.filter(|_| sort == part).map(|_| self.observer.observe(Test::Equals(value), subject));
        itself.iter().for_each(|&itself| self.observer.implies(&[itself], &[lit], RULE));
        for ctor in self.vocabulary.ctors(self.observer.terms, sort) {
            if self.observer.terms.sorts.fields(ctor).len() == 0 {
                let is_leaf = self.observer.is(ctor, subject);
                self.observer.implies(&[lit, is_leaf], &[], RULE);
            }
        }
        for ctor in self.unfoldings(subject) {
            let (fits, mut ways) = (self.observer.is(ctor, subject), Vec::new());
            for sel in self.observer.terms.sorts.fields(ctor) {
                let (field, inner) = (self.field(sel, subject), self.observer.terms.sorts.sel(sel).sort);
                if self.can_hold(inner, part) {
                    ways.push(self.observer.observe(Test::Contains(value), field));
                }
            }
            ways.iter().for_each(|&way| self.observer.implies(&[fits, way], &[lit], RULE));
            ways.extend(itself);
            self.observer.implies(&[fits, lit], &ways, RULE);
        }
        if let (Some(itself), Some(tail)) = (itself, tail)
            && !matches!(self.observer.terms.op(subject), Op::Ctor(_))
            && (self.vocabulary.opened(subject).next().is_some()
                || !matches!(self.observer.terms.op(subject), Op::Sel(_)))
        {
            self.measure(lit, itself, subject, value, tail);
        }
    }

    /// Relates containing `value`, and being it, to the length of `subject` along the field `tail`.
    fn measure(&mut self, contains: Lit, equals: Lit, subject: TermId, value: TermId, tail: usize) {
        let terms = &*self.observer.terms;
        let (Op::Ctor(ctor), rest) = (terms.op(value), terms.args(value)[tail]) else { return };
        let (sort, sel) = (terms.sort(value), terms.sorts.nth_field(ctor, tail));
        let fields: Vec<SortId> = terms.sorts.ctors(sort).flat_map(|ctor| terms.sorts.field_sorts(ctor)).collect();
        let is_list = fields.into_iter().filter(|&field| self.can_hold(field, sort)).count() == 1;
        let contains_rest =
            recurs(self.observer.terms, rest).map(|_| self.observer.observe(Test::Contains(rest), subject));
        contains_rest.iter().for_each(|&weaker| self.observer.implies(&[contains], &[weaker], RULE));
        let (mut last, mut end, mut left) = (subject, subject, value);
        while self.observer.terms.op(left) == Op::Ctor(ctor) {
            (last, end, left) = (end, self.field(sel, end), self.field(sel, left));
        }
        let [is_as_long, is_longer] = [last, end].map(|node| self.observer.is(ctor, node));
        self.observer.implies(&[equals, is_longer], &[], RULE);
        self.observer.implies(&[if is_list { contains } else { equals }], &[is_as_long], RULE);
        if is_list {
            self.observer.implies(&[contains], &[equals, is_longer], RULE);
            if let Some(contains_rest) = contains_rest {
                let mut parts = self.same_fields(ctor, subject, value, Some(sel));
                parts.iter().for_each(|&part| self.observer.implies(&[equals], &[part], RULE));
                parts.extend([contains_rest, is_as_long, !is_longer]);
                self.observer.implies(&parts, &[equals], RULE);
            }
        }
    }
}

/// Whether a value of sort `whole` can have a proper subterm of sort `part`, by any constructors.
fn can_hold(terms: &Terms, whole: SortId, part: SortId) -> bool {
    let (mut reached, mut stack) = (FxHashSet::default(), vec![whole]);
    while let Some(sort) = stack.pop() {
        let fields = terms.sorts.ctors(sort).flat_map(|ctor| terms.sorts.field_sorts(ctor));
        stack.extend(fields.filter(|&field| reached.insert(field)));
    }
    reached.contains(&part)
}

/// The nearest thresholds at or below `limit`, and at or above it.
pub(super) fn around(thresholds: &[(i64, TermId)], limit: i64) -> [Option<TermId>; 2] {
    let below = thresholds.iter().rfind(|threshold| threshold.0 <= limit);
    [below, thresholds.iter().find(|threshold| threshold.0 >= limit)].map(|found| found.map(|threshold| threshold.1))
}
