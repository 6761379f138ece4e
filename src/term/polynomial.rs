//! Numeric terms as sums of monomials in their outermost subterms that are neither sums nor products.

use super::linear::Linear;
use super::op::{Args, Op, TermId};
use super::sorts::SortId;
use super::store::Terms;
use super::walk::subterms;
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

const MAX_SUBTERMS: usize = 400;
const MAX_MONOMIALS: usize = 100;
const MAX_DEGREE: usize = 12;
const MAX_COEFFICIENT_BITS: usize = 4096;

/// The coefficient of each monomial, whose factors are in order. No coefficient is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Polynomial(BTreeMap<Args, RBig>);

impl Polynomial {
    /// None if it is too large.
    pub fn of(terms: &Terms, term: TermId) -> Option<Self> {
        let mut count = 0;
        let parts = subterms(terms, &[term], |part| {
            count += 1;
            count <= MAX_SUBTERMS && matches!(terms.op(part), Op::Add | Op::Mul)
        });
        if count > MAX_SUBTERMS {
            return None;
        }
        let mut done = FxHashMap::<TermId, Self>::default();
        for part in parts {
            let mut args =
                terms.args(part).iter().map(|&arg| done.get(&arg).cloned().unwrap_or(Self::leaf(terms, arg)));
            let (first, combine) = (args.next()?, if terms.op(part) == Op::Add { Self::plus } else { Self::times });
            let polynomial = args.try_fold(first, combine)?;
            done.insert(part, polynomial);
        }
        Some(done.remove(&term).unwrap_or_else(|| Self::leaf(terms, term)))
    }

    fn leaf(terms: &Terms, term: TermId) -> Self {
        let monomial = match terms.as_number(term) {
            Some(number) => (Args::new(), number.clone()),
            None => (Args::from_slice(&[term]), RBig::ONE),
        };
        Self(Some(monomial).filter(|monomial| !monomial.1.is_zero()).into_iter().collect())
    }

    fn plus(mut self, other: Self) -> Option<Self> {
        other.0.into_iter().for_each(|(factors, coefficient)| *self.0.entry(factors).or_default() += coefficient);
        self.0.retain(|_, coefficient| !coefficient.is_zero());
        (self.0.len() <= MAX_MONOMIALS).then_some(self)
    }

    fn times(self, other: Self) -> Option<Self> {
        use dashu_int::ops::BitTest;
        self.0.iter().try_fold(Self::default(), |sum, (own, scale)| {
            let row = other.0.iter().map(|(factors, coefficient)| {
                let (mut factors, coefficient) = (Args::from([&own[..], factors].concat()), scale * coefficient);
                factors.sort_unstable();
                let bits = coefficient.numerator().bit_len() + coefficient.denominator().bit_len();
                (factors.len() <= MAX_DEGREE && bits <= MAX_COEFFICIENT_BITS).then_some((factors, coefficient))
            });
            sum.plus(Self(row.collect::<Option<_>>()?))
        })
    }

    /// A term of `sort` with this value, whose non-linear products all have two factors.
    pub fn to_term(&self, terms: &mut Terms, sort: SortId) -> TermId {
        let mut linear = Linear::default();
        for (factors, coefficient) in &self.0 {
            match factors.iter().copied().reduce(|product, factor| terms.make(Op::Mul, &[product, factor])) {
                Some(monomial) => linear.summands.push((monomial, coefficient.clone())),
                None => linear.constant = coefficient.clone(),
            }
        }
        linear.summands.sort_unstable();
        linear.to_term(terms, sort)
    }
}
