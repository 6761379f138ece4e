//! Whether a few linear constraints on integers conflict, by Fourier–Motzkin elimination. It may miss a conflict.

use super::builtin::atom_of;
use crate::term::{Linear, Op, SortId, TermId, Terms, any_op};
use dashu_int::ops::Gcd;
use std::collections::BTreeMap;

const MAX_ROWS: usize = 64;

/// The sum of multiples of atoms, and of the constant, is not positive.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct LinearBound {
    factors: BTreeMap<TermId, i64>,
    constant: i64,
}

impl LinearBound {
    /// `a <= b + slack`.
    pub fn at_most(terms: &Terms, a: TermId, b: TermId, slack: i64) -> Option<Self> {
        let sum = Linear::of(terms, a, Some(b));
        let small = |number: &dashu_ratio::RBig| i32::try_from(number.numerator()).ok().map(i64::from);
        let factors = sum.summands.iter().map(|(atom, factor)| Some((*atom, small(factor)?))).collect::<Option<_>>()?;
        Some(Self { factors, constant: small(&sum.constant)? - slack }.tightened())
    }

    /// What `literal` says, if it compares integers. A disequality says nothing.
    pub fn of(terms: &Terms, literal: TermId) -> Vec<Self> {
        let (atom, holds) = atom_of(terms, literal);
        let rows = match (terms.op(atom), terms.args(atom), holds) {
            (_, &[a, _], _) if terms.sort(a) != SortId::INT => [None, None],
            (Op::Le, &[a, b], true) => [Self::at_most(terms, a, b, 0), None],
            (Op::Le, &[a, b], false) => [Self::at_most(terms, b, a, -1), None],
            (Op::Eq, &[a, b], true) => [Self::at_most(terms, a, b, 0), Self::at_most(terms, b, a, 0)],
            (any_op!(), ..) => [None, None],
        };
        rows.into_iter().flatten().collect()
    }

    pub fn atoms(&self) -> impl Iterator<Item = TermId> {
        self.factors.keys().copied()
    }

    fn tightened(mut self) -> Self {
        let divisor = self.factors.values().map(|factor| factor.unsigned_abs()).reduce(Gcd::gcd).unwrap_or(1) as i64;
        self.factors.values_mut().for_each(|factor| *factor /= divisor);
        self.constant = -(-self.constant).div_euclid(divisor);
        self
    }

    /// The combination without `atom`, whose factors in the two have opposite signs.
    fn without(&self, other: &LinearBound, atom: TermId) -> Option<LinearBound> {
        let (mut factors, mut constant) = (BTreeMap::<TermId, i64>::new(), 0);
        for (row, scale) in [(self, other.factors[&atom].abs()), (other, self.factors[&atom].abs())] {
            row.factors.iter().for_each(|(&atom, factor)| *factors.entry(atom).or_default() += factor * scale);
            constant += row.constant * scale;
        }
        factors.retain(|_, factor| *factor != 0);
        let is_small = factors.values().chain([&constant]).all(|number| number.abs() < i64::from(i32::MAX));
        is_small.then(|| LinearBound { factors, constant }.tightened())
    }
}

/// Adds the rows that it makes to `work`.
pub(super) fn conflict(mut rows: Vec<LinearBound>, work: &mut u64) -> bool {
    loop {
        *work += 2 * rows.len() as u64;
        if rows.iter().any(|row| row.factors.is_empty() && row.constant > 0) {
            return true;
        }
        let count =
            |atom, sign| rows.iter().filter(|row| row.factors.get(&atom).is_some_and(|it| it.signum() == sign)).count();
        let Some(atom) = rows.iter().flat_map(LinearBound::atoms).min_by_key(|&atom| count(atom, 1) * count(atom, -1))
        else {
            return false;
        };
        let (with, mut rest): (Vec<_>, Vec<_>) = rows.into_iter().partition(|row| row.factors.contains_key(&atom));
        let (upper, lower): (Vec<_>, Vec<_>) = with.iter().partition(|row| row.factors[&atom] > 0);
        rest.extend(upper.iter().flat_map(|row| lower.iter().filter_map(|other| row.without(other, atom))));
        rest.truncate(MAX_ROWS);
        rows = rest;
    }
}
