//! The one place that says how many values a sort has.

use super::cardinality::Cardinality;
use super::table::{CtorId, CtorInfo, SortId, SortKind, Sorts, opaque_sort};

impl Sorts {
    /// The number of values of `sort`, from those of the sorts that it is made of.
    pub(super) fn count_values(&mut self, sort: SortId) -> Cardinality {
        match self.sorts[sort].kind {
            SortKind::Bool => Cardinality::Finite(2),
            SortKind::BitVec(width) => Cardinality::Finite(2u64.saturating_pow(width)),
            SortKind::Int | SortKind::Real | SortKind::String | opaque_sort!() => Cardinality::Infinite,
            SortKind::Bag => Cardinality::Infinite,
            SortKind::Array => {
                let (index, element) = self.parts(sort);
                let power = |base: u64, exponent: u64| base.saturating_pow(exponent.min(64) as u32);
                match self.sorts[element].cardinality {
                    Cardinality::Finite(1) => Cardinality::Finite(1),
                    elements => elements.combine(self.sorts[index].cardinality, power),
                }
            }
            SortKind::Uninterpreted(_) if self.ctors(sort).len() == 0 => Cardinality::Infinite,
            SortKind::Uninterpreted(_) | SortKind::Datatype(_) => self.count_by_constructors(sort),
        }
    }

    /// Sets the cardinality of each constructor of `sort` from its fields, and returns their sum.
    fn count_by_constructors(&mut self, sort: SortId) -> Cardinality {
        let mut total = Cardinality::Finite(0);
        for ctor in self.ctors(sort) {
            let fields = self.field_sorts(ctor).map(|field| self.sorts[field].cardinality);
            let product = fields.fold(Cardinality::Finite(1), |a, b| a.combine(b, u64::saturating_mul));
            self.ctors[ctor].cardinality = product;
            total = total.combine(product, u64::saturating_add);
        }
        total
    }

    /// Constants for an uninterpreted sort, which it has only under [`Sorts::set_constants`].
    pub(in crate::term) fn add_constants(&mut self, sort: SortId, count: usize) -> std::ops::Range<usize> {
        for index in 0..count {
            self.ctors.push(CtorInfo { sort, index, cardinality: Cardinality::Finite(1), fields: 0..0 });
        }
        self.ctors.len() - count..self.ctors.len()
    }

    /// Makes an uninterpreted sort consist of `constants`, or infinite again if there are none.
    pub(in crate::term) fn set_constants(&mut self, sort: SortId, constants: std::ops::Range<usize>) {
        let info = &mut self.sorts[sort];
        info.smallest = constants.clone().next().map(CtorId::at);
        info.ctors = constants;
        // A sort that holds itself keeps the count that all start with.
        let all: Vec<SortId> = self.sorts.ids().collect();
        all.iter().for_each(|&sort| self.sorts[sort].cardinality = Cardinality::Infinite);
        self.recount(&all);
    }

    /// Counts `sorts` until nothing changes. Each has its right count already, or counts as infinite.
    pub(super) fn recount(&mut self, sorts: &[SortId]) {
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for &sort in sorts {
                let count = self.count_values(sort);
                has_changed |= std::mem::replace(&mut self.sorts[sort].cardinality, count) != count;
            }
        }
    }
}
