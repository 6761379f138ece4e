//! Words as polynomials modulo `2^width`, in their outermost subterms that are no sums or products.
//!
//! Circuits cannot see that addition and multiplication form a ring: that `x * (y + z)` is `x * y + x * z` takes a SAT
//! solver longer than anyone waits. Equal polynomials settle it at once.

use super::value::{negate, truncate};
use crate::term::{Args, Op, TermId, Terms, WordOp, any_op};
use dashu_int::UBig;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// The subterms that are opened, and the monomials that a product may have.
const MAX_SIZE: usize = 128;
const MAX_DEGREE: usize = 16;

/// Coefficients by monomial, none of them zero. A monomial is a sorted list of factors.
#[derive(Clone, Default)]
pub(super) struct WordPolynomial(BTreeMap<Args, UBig>);

impl WordPolynomial {
    /// `a - b`, unless that is too large.
    pub fn difference(terms: &Terms, a: TermId, b: TermId) -> Option<Self> {
        let (width, mut done, mut stack) = (terms.width(a), FxHashMap::<TermId, Self>::default(), vec![a, b]);
        let minus_one = negate(&UBig::ONE, width);
        while let Some(&top) = stack.last() {
            let before = stack.len();
            if !done.contains_key(&top) {
                stack.extend(operands(terms, top).iter().filter(|operand| !done.contains_key(operand)));
                if done.len() + stack.len() > MAX_SIZE {
                    return None;
                } else if stack.len() > before {
                    continue;
                }
                let (op, mut sum) = (terms.op(top), Self::default());
                match *operands(terms, top) {
                    [] if let Some(value) = terms.as_word(top) => sum.add(Args::new(), value.clone(), width),
                    [] => sum.add(Args::from_slice(&[top]), UBig::ONE, width),
                    [word] if op == Op::Word(WordOp::Not) => {
                        sum.add(Args::new(), minus_one.clone(), width);
                        sum.add_multiple(&done[&word], &minus_one, width);
                    }
                    [word] => sum.add_multiple(&done[&word], &(UBig::ONE << shift(terms, top)?), width),
                    [a, b, ..] if op == Op::Word(WordOp::Mul) => sum = done[&a].times(&done[&b], width)?,
                    [a, b, ..] => {
                        sum = done[&a].clone();
                        let sign = if op == Op::Word(WordOp::Add) { &UBig::ONE } else { &minus_one };
                        sum.add_multiple(&done[&b], sign, width);
                    }
                }
                done.insert(top, sum);
            }
            stack.pop();
        }
        let mut difference = done[&a].clone();
        difference.add_multiple(&done[&b], &minus_one, width);
        Some(difference)
    }

    /// Whether it is zero, if it is a constant.
    pub fn is_zero(&self) -> Option<bool> {
        self.0.keys().all(Args::is_empty).then_some(self.0.is_empty())
    }

    /// The constant, and the unknowns with their coefficients, if it has no products.
    pub fn linear(&self) -> Option<(UBig, Vec<(TermId, &UBig)>)> {
        let summands = self.0.iter().filter(|(monomial, _)| !monomial.is_empty());
        let summands = summands.map(|(monomial, factor)| (monomial.len() == 1).then(|| (monomial[0], factor)));
        Some((self.0.get(&Args::new()).cloned().unwrap_or_default(), summands.collect::<Option<_>>()?))
    }

    fn add(&mut self, monomial: Args, amount: UBig, width: usize) {
        let total = truncate(self.0.remove(&monomial).unwrap_or_default() + amount, width);
        self.0.extend((!total.is_zero()).then_some((monomial, total)));
    }

    fn add_multiple(&mut self, other: &Self, factor: &UBig, width: usize) {
        other.0.iter().for_each(|(monomial, own)| self.add(monomial.clone(), own * factor, width));
    }

    fn times(&self, other: &Self, width: usize) -> Option<Self> {
        let mut product = (self.0.len() * other.0.len() <= MAX_SIZE).then(Self::default)?;
        for ((ours, a), (theirs, b)) in self.0.iter().flat_map(|ours| other.0.iter().map(move |theirs| (ours, theirs)))
        {
            let mut monomial: Args = ours.iter().chain(theirs).copied().collect();
            if monomial.len() > MAX_DEGREE {
                return None;
            }
            monomial.sort_unstable();
            product.add(monomial, a * b, width);
        }
        Some(product)
    }
}

/// Whether `term` is more than an unknown or a constant to a polynomial.
pub(super) fn is_ring_operation(terms: &Terms, term: TermId) -> bool {
    !operands(terms, term).is_empty()
}

/// The words that the polynomial of `term` is made from.
fn operands(terms: &Terms, term: TermId) -> &[TermId] {
    match (terms.op(term), terms.args(term)) {
        (Op::Word(WordOp::Not | WordOp::Add | WordOp::Sub | WordOp::Mul), args) => args,
        (Op::Word(WordOp::Shl), args) if shift(terms, term).is_some() => &args[..1],
        (any_op!(), _) => &[],
    }
}

/// The distance of a shift, if it is a literal below the width.
fn shift(terms: &Terms, term: TermId) -> Option<usize> {
    usize::try_from(terms.as_word(terms.args(term)[1])?).ok().filter(|&by| by < terms.width(term))
}
