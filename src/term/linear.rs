//! Numeric terms as linear combinations of their outermost subterms that are not linear operations.

use super::op::non_arith_op;
use super::{Args, Op, SortId, TermId, Terms, checked_product};
use dashu_ratio::RBig;
use std::collections::BTreeMap;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Linear {
    /// Oldest first, each term once and no coefficient zero. A term may be an `Int` in a sum of `Real`s.
    pub summands: Vec<(TermId, RBig)>,
    pub constant: RBig,
}

impl Linear {
    /// `term`, less `subtrahend` if there is one.
    pub fn of(terms: &Terms, term: TermId, subtrahend: Option<TermId>) -> Self {
        Self::within(terms, term, subtrahend, usize::MAX).expect("no term has that many subterms")
    }

    /// The same, unless it takes more than `steps` subterms. Newer terms go first, so a shared subterm is opened
    /// once, when it has its whole coefficient.
    pub fn within(terms: &Terms, term: TermId, subtrahend: Option<TermId>, mut steps: usize) -> Option<Self> {
        let (mut open, mut linear) = (BTreeMap::<TermId, RBig>::from([(term, RBig::ONE)]), Self::default());
        if let Some(subtrahend) = subtrahend {
            *open.entry(subtrahend).or_default() -= RBig::ONE;
        }
        while let Some((term, factor)) = open.pop_last() {
            steps = steps.checked_sub(terms.args(term).len().max(1))?;
            if factor.is_zero() {
                continue;
            }
            if let Some(number) = terms.as_number(term) {
                linear.constant += number * factor;
            } else if matches!(terms.op(term), Op::Add | Op::ToReal) {
                terms.args(term).iter().for_each(|&arg| *open.entry(arg).or_default() += &factor);
            } else if let Some((arg, scale)) = as_multiple(terms, term)
                && let Some(factor) = checked_product(&scale, &factor)
            {
                *open.entry(arg).or_default() += factor;
            } else {
                linear.summands.push((term, factor));
            }
        }
        linear.summands.reverse();
        Some(linear)
    }

    pub fn scaled(mut self, factor: &RBig) -> Self {
        self.summands.iter_mut().for_each(|summand| summand.1 *= factor);
        self.constant *= factor;
        self
    }

    /// A term of `sort` with this value. Equal combinations give the same term.
    pub fn to_term(&self, terms: &mut Terms, sort: SortId) -> TermId {
        let mut args = Args::new();
        for (term, factor) in &self.summands {
            let term = if terms.sort(*term) == sort { *term } else { terms.make(Op::ToReal, &[*term]) };
            let factor = (!factor.is_one()).then(|| terms.number(sort, factor.clone()));
            args.push(factor.map_or(term, |factor| terms.make(Op::Mul, &[factor, term])));
        }
        if args.is_empty() || !self.constant.is_zero() {
            args.push(terms.number(sort, self.constant.clone()));
        }
        if let [only] = args[..] { only } else { terms.make(Op::Add, &args) }
    }
}

/// A product or quotient as a literal multiple of one argument, unless that takes too large a number.
pub(crate) fn as_multiple(terms: &Terms, term: TermId) -> Option<(TermId, RBig)> {
    let args = terms.args(term);
    match terms.op(term) {
        Op::Mul => {
            let kept = args.iter().position(|&arg| terms.as_number(arg).is_none()).unwrap_or(0);
            let mut others = args[..kept].iter().chain(&args[kept + 1..]);
            let scale = others.try_fold(RBig::ONE, |scale, &arg| checked_product(&scale, terms.as_number(arg)?))?;
            let fits = terms.as_number(args[kept]).is_none_or(|number| checked_product(&scale, number).is_some());
            fits.then_some((args[kept], scale))
        }
        Op::Div => terms.as_number(args[1]).filter(|divisor| !divisor.is_zero()).map(|d| (args[0], RBig::ONE / d)),
        Op::Number(_) | Op::Add | Op::IntDiv | Op::Mod | Op::ToReal | Op::ToInt | Op::Le | Op::Lt => None,
        non_arith_op!() => None,
    }
}
