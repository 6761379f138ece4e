//! Uninterpreted sorts that are taken to be finite, as quantifiers can force them to be.
//!
//! While that holds, such a sort has constant constructors like an enumeration, though it is still no datatype. They
//! must not get out: elsewhere constant number `i` is the abstract value `i`.

use super::{CtorId, Op, SortId, TermId, Terms, replace, subterms};
use std::ops::Range;

#[derive(Clone, Debug, Default)]
pub(crate) struct Universes(Vec<(SortId, Range<usize>)>);

impl Universes {
    /// Each sort has the number of values that is given with it.
    pub fn new(terms: &mut Terms, sizes: &[(SortId, usize)]) -> Self {
        Self(sizes.iter().map(|&(sort, size)| (sort, terms.sorts.add_constants(sort, size))).collect())
    }

    pub fn sizes(&self) -> impl Iterator<Item = (SortId, usize)> {
        self.0.iter().map(|(sort, constants)| (*sort, constants.len()))
    }

    /// Runs `work` while the sorts are finite. It must name no new sort.
    pub fn within<T>(&self, terms: &mut Terms, work: impl FnOnce(&mut Terms) -> T) -> T {
        self.0.iter().for_each(|(sort, constants)| terms.sorts.set_constants(*sort, constants.clone()));
        let result = work(terms);
        self.0.iter().for_each(|(sort, _)| terms.sorts.set_constants(*sort, 0..0));
        result
    }

    /// `term` with constants for its abstract values. One beyond the last stands for the last.
    pub fn enter(&self, terms: &mut Terms, term: TermId) -> TermId {
        self.convert(terms, term, |terms, leaf, constants| {
            let Op::Abstract(number) = terms.op(leaf) else { return None };
            let position = (constants.start + number as usize).min(constants.end - 1);
            Some(terms.make(Op::Ctor(CtorId::at(position)), &[]))
        })
    }

    /// `value` with abstract values for its constants.
    pub fn leave(&self, terms: &mut Terms, value: TermId) -> TermId {
        self.convert(terms, value, |terms, leaf, _| {
            let Op::Ctor(ctor) = terms.op(leaf) else { return None };
            Some(terms.abstract_value(terms.sort(leaf), terms.sorts.ctor(ctor).index as u32))
        })
    }

    fn convert(
        &self,
        terms: &mut Terms,
        term: TermId,
        other: impl Fn(&mut Terms, TermId, &Range<usize>) -> Option<TermId>,
    ) -> TermId {
        if self.0.is_empty() {
            return term;
        }
        let pairs = subterms(terms, &[term], |_| true).into_iter().filter_map(|part| {
            let (_, constants) = self.0.iter().find(|(sort, _)| *sort == terms.sort(part))?;
            Some((part, other(terms, part, constants)?))
        });
        let pairs = pairs.collect();
        replace(terms, term, pairs)
    }
}
