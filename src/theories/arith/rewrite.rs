//! Rules for numbers. The arguments are rewritten already.
//!
//! Short sums get one normal form, so that equal ones are one term. Comparisons keep their sides, since the theory
//! normalises atoms and the sides of an equality may be applications.

use super::value::calculate;
use crate::term::{
    Args, Linear, Op, SortId, TermId, Terms, as_multiple, checked_product, datatype_op, non_arith_op, non_boolean_op,
    quantifier_op, word_op,
};
use crate::theories::Rewritten;
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;

/// The subterms that one rule may open. Normalising every level of a deep sum would be quadratic.
const MAX_STEPS: usize = 96;
/// The `ite`s that one batch of assertions may copy. A tree is copied once for each number that it is compared with.
const MAX_LIFTED: usize = 500_000;

/// Rewrites an application of an arithmetic operator that is no comparison.
fn number(terms: &mut Terms, term: TermId, args: &[TermId]) -> Rewritten {
    let (op, sort) = (terms.op(term), terms.sort(term));
    if let Ok(Some(value)) = calculate(terms, op, args) {
        return Rewritten::Done(value);
    }
    let term = terms.with_args(term, args);
    match op {
        Op::Mul if as_multiple(terms, term).is_none() => return product(terms, term, args),
        Op::IntDiv | Op::Mod => return division(terms, term, args),
        Op::ToInt if terms.op(args[0]) == Op::ToReal => return Rewritten::Done(terms.args(args[0])[0]),
        Op::Number(_) | Op::Add | Op::Mul | Op::Div | Op::ToReal | Op::ToInt | Op::Le | Op::Lt | non_arith_op!() => {}
    }
    Rewritten::Done(Linear::within(terms, term, None, MAX_STEPS).map_or(term, |linear| linear.to_term(terms, sort)))
}

/// A non-linear product has its factors in order, and its literals outside.
fn product(terms: &mut Terms, term: TermId, args: &[TermId]) -> Rewritten {
    let (mut scale, mut factors) = (RBig::ONE, Args::new());
    for &arg in args {
        let (number, inner) = match (terms.as_number(arg), as_multiple(terms, arg)) {
            (Some(number), _) => (number.clone(), None),
            (_, Some((inner, number))) => (number, Some(inner)),
            (None, None) => (RBig::ONE, Some(arg)),
        };
        let Some(larger) = checked_product(&scale, &number) else { return Rewritten::Done(term) };
        scale = larger;
        factors.extend(inner);
    }
    factors.sort_unstable();
    let product = terms.with_args(term, &factors);
    if scale.is_one() {
        return Rewritten::Done(product);
    }
    let scale = terms.number(terms.sort(term), scale);
    Rewritten::Again(terms.make(Op::Mul, &[scale, product]))
}

/// Takes the multiples of a literal divisor out of the dividend.
fn division(terms: &mut Terms, term: TermId, args: &[TermId]) -> Rewritten {
    let divisor = terms.as_number(args[1]).filter(|divisor| !divisor.is_zero()).cloned();
    let Some((divisor, dividend)) = divisor.zip(Linear::within(terms, args[0], None, MAX_STEPS)) else {
        return Rewritten::Done(term);
    };
    let is_multiple = |factor: &RBig| (factor / &divisor).denominator().is_one();
    let (multiples, rest): (Vec<_>, Vec<_>) =
        dividend.summands.into_iter().partition(|(_, factor)| is_multiple(factor));
    if multiples.is_empty() {
        return Rewritten::Done(term);
    }
    let rest = Linear { summands: rest, constant: dividend.constant }.to_term(terms, SortId::INT);
    let reduced = terms.with_args(term, &[rest, args[1]]);
    if terms.op(term) == Op::Mod {
        return Rewritten::Again(reduced);
    }
    let quotient = Linear { summands: multiples, constant: RBig::ZERO }.scaled(&(RBig::ONE / divisor));
    let quotient = quotient.to_term(terms, SortId::INT);
    Rewritten::Again(terms.make(Op::Add, &[quotient, reduced]))
}

/// Rewrites comparisons, and moves them into `ite` trees whose leaves are all literals, where they become Boolean.
#[derive(Debug, Default)]
pub(crate) struct Comparisons {
    /// For an `ite`, its least and greatest leaf if it is such a tree.
    ranges: FxHashMap<TermId, Option<[TermId; 2]>>,
    lifted: usize,
}

impl Comparisons {
    /// Rewrites an application of any arithmetic operator.
    pub fn operation(&mut self, terms: &mut Terms, term: TermId, args: &[TermId], lift_ite: bool) -> Option<Rewritten> {
        match terms.op(term) {
            op @ (Op::Le | Op::Lt) => self.rewrite(terms, op, args, lift_ite),
            Op::Number(_) | Op::Add | Op::Mul | Op::Div | Op::IntDiv | Op::Mod | Op::ToReal | Op::ToInt => {
                Some(number(terms, term, args))
            }
            non_arith_op!() => Some(number(terms, term, args)),
        }
    }

    /// `op` is `Le`, `Lt`, or `Eq` on numbers.
    pub fn rewrite(&mut self, terms: &mut Terms, op: Op, args: &[TermId], lift_ite: bool) -> Option<Rewritten> {
        let difference = Linear::within(terms, args[0], Some(args[1]), MAX_STEPS)?;
        let holds = |value: &RBig| match op {
            Op::Le => *value <= RBig::ZERO,
            Op::Lt => *value < RBig::ZERO,
            Op::Number(_) | Op::Add | Op::Mul | Op::Div | Op::IntDiv | Op::Mod | Op::ToReal | Op::ToInt => {
                value.is_zero()
            }
            non_arith_op!() => value.is_zero(),
        };
        let (tree, factor) = match &difference.summands[..] {
            [] => return Some(Rewritten::Done(TermId::from_bool(holds(&difference.constant)))),
            [(tree, factor)] if lift_ite && self.lifted < MAX_LIFTED => (*tree, factor),
            _ => return None,
        };
        let [first, last] = self.range(terms, tree)?.map(|leaf| terms.as_number(leaf));
        let [first, last] = [first?, last?].map(|leaf| leaf * factor + &difference.constant);
        let is_decided = match op {
            Op::Eq => &first * &last > RBig::ZERO,
            Op::False | Op::True | Op::Not | Op::And | Op::Or | Op::Distinct | Op::Ite => holds(&first) == holds(&last),
            non_boolean_op!() => holds(&first) == holds(&last),
        };
        if is_decided {
            return Some(Rewritten::Done(TermId::from_bool(holds(&first))));
        }
        self.lifted += 1;
        let sort = terms.sort(args[0]);
        let threshold = terms.number(SortId::REAL, -&difference.constant / factor);
        let threshold = match terms.as_number(threshold) {
            Some(number) if sort == SortId::INT && number.denominator().is_one() => terms.number(sort, number.clone()),
            _ => threshold,
        };
        let [condition, then, otherwise] = [0, 1, 2].map(|position| terms.args(tree)[position]);
        let [then, otherwise] = [then, otherwise].map(|branch| {
            let same_sort = terms.sort(branch) == terms.sort(threshold);
            let branch = if same_sort { branch } else { terms.make(Op::ToReal, &[branch]) };
            terms.make(op, &if *factor > RBig::ZERO { [branch, threshold] } else { [threshold, branch] })
        });
        Some(Rewritten::Again(terms.make(Op::Ite, &[condition, then, otherwise])))
    }

    fn range(&mut self, terms: &Terms, tree: TermId) -> Option<[TermId; 2]> {
        let mut stack = Args::from_slice(&[tree]);
        while let Some(&top) = stack.last() {
            if self.known_range(terms, top).is_some() {
                stack.pop();
                continue;
            }
            let branches = &terms.args(top)[1..];
            let range = match [0, 1].map(|side| self.known_range(terms, branches[side])) {
                [Some(None), _] | [_, Some(None)] => None,
                [Some(Some(a)), Some(Some(b))] => {
                    let is_less = |a, b| terms.as_number(a) < terms.as_number(b);
                    Some([if is_less(a[0], b[0]) { a[0] } else { b[0] }, if is_less(a[1], b[1]) { b[1] } else { a[1] }])
                }
                _ => {
                    stack.extend_from_slice(branches);
                    continue;
                }
            };
            self.ranges.insert(top, range);
        }
        self.known_range(terms, tree)?
    }

    fn known_range(&self, terms: &Terms, term: TermId) -> Option<Option<[TermId; 2]>> {
        match terms.op(term) {
            Op::Number(_) => Some(Some([term; 2])),
            Op::Ite => self.ranges.get(&term).copied(),
            Op::False | Op::True | Op::Not | Op::And | Op::Or | Op::Eq | Op::Distinct => Some(None),
            Op::Add | Op::Mul | Op::Div | Op::IntDiv | Op::Mod | Op::ToReal | Op::ToInt | Op::Le | Op::Lt => Some(None),
            Op::App(_) | Op::Abstract(_) | Op::String(_) | Op::Array(_) => Some(None),
            datatype_op!() | word_op!() | quantifier_op!() => Some(None),
        }
    }
}
