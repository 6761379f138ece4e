//! Comparisons as bounds on linear forms, and the direct checks of arithmetic lemmas.
//!
//! A numeric term that is no linear operation is an unknown, so whatever holds here holds for its value too.

use super::canonical::{self, Canonical};
use crate::term::{Args, Op, SortId, TermId, Terms, any_op, non_arith_op};
use dashu_int::UBig;
use dashu_int::ops::Gcd;
use dashu_ratio::RBig;
use std::collections::BTreeMap;

/// The most subterms of a factor or divisor that is recognised as a constant.
const MAX_FOLDED: usize = 256;
/// Stands for the number 1 in a sum.
pub(super) const ONE: TermId = TermId::TRUE;

/// Coefficients by unknown, none of them zero.
pub(super) type Sum<K = TermId> = BTreeMap<K, RBig>;

pub(super) fn add<K: Ord + Copy>(sum: &mut Sum<K>, unknown: K, amount: RBig) {
    let total = sum.remove(&unknown).unwrap_or_default() + amount;
    sum.extend((!total.is_zero()).then_some((unknown, total)));
}

/// `open`, a sum of any numeric terms, as a sum of unknowns. With `fold` unset it gives up on a long one, and takes
/// only literals for constant factors. Newer terms go first, so that each is opened once.
fn expand(terms: &mut Terms, mut open: Sum, fold: bool) -> Option<Sum> {
    let (mut sum, mut steps) = (Sum::new(), if fold { usize::MAX } else { MAX_FOLDED });
    while let Some((mut term, factor)) = open.pop_last() {
        steps = steps.checked_sub(terms.args(term).len().max(1))?;
        let op = terms.op(term);
        if fold && matches!(op, Op::Mul | Op::Div | Op::IntDiv | Op::Mod) {
            let args: Args = Args::from_slice(terms.args(term)).into_iter().map(|arg| folded(terms, arg)).collect();
            term = terms.with_args(term, &args);
        }
        let args = Args::from_slice(terms.args(term));
        let divisor = args.get(1).and_then(|&arg| terms.as_number(arg)).filter(|number| !number.is_zero()).cloned();
        let mut variable = args.iter().filter(|&&arg| terms.as_number(arg).is_none());
        match (op, divisor) {
            _ if let Some(number) = terms.as_number(term) => add(&mut sum, ONE, number * factor),
            (Op::Add | Op::ToReal, _) => args.iter().for_each(|&arg| add(&mut open, arg, factor.clone())),
            (Op::Mul, _) if let (kept, None) = (variable.next(), variable.next()) => {
                let literals = args.iter().filter_map(|&arg| terms.as_number(arg));
                add(&mut open, kept.copied().unwrap_or(ONE), literals.fold(factor, |product, number| product * number));
            }
            (Op::Div, Some(divisor)) => add(&mut open, args[0], factor / divisor),
            (Op::IntDiv | Op::Mod, Some(divisor)) => {
                let sign = if divisor < RBig::ZERO { RBig::NEG_ONE } else { RBig::ONE };
                let magnitude = terms.number(SortId::INT, &divisor * &sign);
                let quotient = terms.make(Op::IntDiv, &[args[0], magnitude]);
                if op == Op::Mod {
                    add(&mut sum, quotient, -(divisor * sign * &factor));
                    add(&mut open, args[0], factor);
                } else {
                    add(&mut sum, quotient, sign * factor);
                }
            }
            (Op::Number(_) | Op::Mul | Op::Div | Op::IntDiv | Op::Mod | Op::ToInt | Op::Le | Op::Lt, _) => {
                add(&mut sum, term, factor)
            }
            (non_arith_op!(), _) => add(&mut sum, term, factor),
        }
    }
    Some(sum)
}

/// `term` as a literal, if it is a short constant.
fn folded(terms: &mut Terms, term: TermId) -> TermId {
    match expand(terms, Sum::from([(term, RBig::ONE)]), false) {
        Some(mut sum) if sum.keys().all(|&unknown| unknown == ONE) => {
            terms.number(terms.sort(term), sum.remove(&ONE).unwrap_or_default())
        }
        _ => term,
    }
}

/// That a sum is at most zero, or below zero. The unknowns have coprime integer coefficients. If they are all
/// integers, the constant is rounded to one too, and the bound is not strict.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Comparison {
    pub sum: Sum,
    pub strict: bool,
}

impl Comparison {
    fn new(terms: &mut Terms, parts: impl IntoIterator<Item = (TermId, RBig)>, mut strict: bool) -> Self {
        let mut sum = Sum::new();
        parts.into_iter().for_each(|(term, factor)| add(&mut sum, term, factor));
        let mut sum = expand(terms, sum, true).expect("no term has that many subterms");
        let unknowns = || sum.iter().filter(|part| *part.0 != ONE);
        let (above, below) = unknowns().fold((UBig::ZERO, UBig::ONE), |(above, below), (_, factor)| {
            (above.gcd(factor.numerator()), &below * factor.denominator() / below.gcd(factor.denominator()))
        });
        if !above.is_zero() {
            let is_integer = unknowns().all(|(&unknown, _)| terms.sort(unknown) == SortId::INT);
            let divisor = RBig::from_parts(above.into(), below);
            sum.values_mut().for_each(|factor| *factor /= &divisor);
            if is_integer {
                let constant = sum.remove(&ONE).unwrap_or_default();
                add(&mut sum, ONE, if strict { constant.floor() + 1 } else { constant.ceil() }.into());
                strict = false;
            }
        }
        Self { sum, strict }
    }

    /// `a <= b`, or `a < b`.
    pub fn between(terms: &mut Terms, a: TermId, b: TermId, strict: bool) -> Self {
        Self::new(terms, [(a, RBig::ONE), (b, RBig::NEG_ONE)], strict)
    }

    /// That `formula` has `value`, if it is a comparison.
    pub fn of(terms: &mut Terms, formula: TermId, value: bool) -> Option<Self> {
        let (Canonical::Other(formula), value) = canonical::literal(terms, formula, value) else { return None };
        let (op @ (Op::Le | Op::Lt), &[a, b]) = (terms.op(formula), terms.args(formula)) else { return None };
        Some(if value { Self::between(terms, a, b, op == Op::Lt) } else { Self::between(terms, b, a, op == Op::Le) })
    }

    /// Whether it holds, if it has no unknown.
    pub fn truth(&self) -> Option<bool> {
        let holds = self.sum.get(&ONE).map_or(!self.strict, |constant| *constant < RBig::ZERO);
        self.sum.keys().all(|&unknown| unknown == ONE).then_some(holds)
    }
}

/// The sides of `formula`, if having `value` makes it an equation (or else a disequation) between numbers.
fn sides(terms: &Terms, formula: TermId, value: bool, equal: bool) -> Option<(TermId, TermId)> {
    match canonical::literal(terms, formula, value) {
        (Canonical::Equal(..), holds) if holds == equal => {
            let mut inner = std::iter::successors(Some(formula), |&outer| terms.args(outer).first().copied());
            let args = terms.args(inner.find(|&inner| terms.op(inner) != Op::Not)?);
            terms.sort(args[0]).is_numeric().then(|| (args[0], args[1]))
        }
        _ => None,
    }
}

/// The bound that a literal gives. `a = b` gives `a <= b`, or `b <= a` if it is `reversed`, or `1 <= 0` if rounding
/// makes those two contradict each other.
pub(super) fn premise(terms: &mut Terms, (formula, value): (TermId, bool), reversed: bool) -> Option<Comparison> {
    let Some((a, b)) = sides(terms, formula, value, true) else {
        return Comparison::of(terms, formula, value).filter(|_| !reversed);
    };
    let [at_most, at_least] = [(a, b), (b, a)].map(|(a, b)| Comparison::between(terms, a, b, false));
    let constant = |bound: &Comparison| bound.sum.get(&ONE).cloned().unwrap_or_default();
    if constant(&at_most) + constant(&at_least) > RBig::ZERO {
        return (!reversed).then(|| Comparison { sum: Sum::from([(ONE, RBig::ONE)]), strict: false });
    }
    Some(if reversed { at_least } else { at_most })
}

/// Whether the bounds of `literals`, each times its factor, add up to a false comparison of constants.
pub(super) fn farkas(terms: &mut Terms, literals: &[(TermId, bool)], factors: &[TermId]) -> bool {
    let mut total = Comparison { sum: Sum::new(), strict: false };
    for (&literal, &factor) in literals.iter().zip(factors) {
        let Some(factor) = terms.as_number(factor).cloned() else { return false };
        if !factor.is_zero() {
            let reversed = factor < RBig::ZERO;
            let Some(bound) = premise(terms, literal, reversed) else { return false };
            let weight = if reversed { -factor } else { factor };
            bound.sum.into_iter().for_each(|(unknown, own)| add(&mut total.sum, unknown, own * &weight));
            total.strict |= bound.strict;
        }
    }
    literals.len() == factors.len() && total.truth() == Some(false)
}

/// Whether `literals` say that two numbers differ, and that neither is greater.
pub(super) fn trichotomy(terms: &mut Terms, literals: &[(TermId, bool)]) -> bool {
    let known: Vec<Comparison> =
        literals.iter().filter_map(|&(formula, value)| Comparison::of(terms, formula, value)).collect();
    let differing = literals.iter().find_map(|&(formula, value)| sides(terms, formula, value, false));
    differing.is_some_and(|(a, b)| {
        let bounds = [(a, b), (b, a)].map(|(a, b)| Comparison::between(terms, a, b, false));
        bounds.iter().all(|bound| bound.truth() == Some(true) || known.contains(bound))
    })
}

/// Whether the one literal denies that `rounded`, a `to_int` or a `div` by a positive literal, is at most the exact
/// value, or that it is less than one below it.
pub(super) fn floor(terms: &mut Terms, literals: &[(TermId, bool)], rounded: &[TermId]) -> bool {
    let (&[(formula, value)], &[rounded]) = (literals, rounded) else { return false };
    let (exact, scale) = match (terms.op(rounded), terms.args(rounded)) {
        (Op::ToInt, &[exact]) => (exact, RBig::ONE),
        (Op::IntDiv, &[exact, divisor]) if let Some(by) = terms.as_number(divisor).filter(|&by| *by > RBig::ZERO) => {
            (exact, RBig::ONE / by)
        }
        (any_op!(), _) => return false,
    };
    let not_above = Comparison::new(terms, [(rounded, RBig::ONE), (exact, -&scale)], false);
    let close = Comparison::new(terms, [(exact, scale), (rounded, RBig::NEG_ONE), (ONE, RBig::NEG_ONE)], true);
    Comparison::of(terms, formula, !value).is_some_and(|claim| claim == not_above || claim == close)
}
