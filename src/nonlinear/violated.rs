//! The lemmas that rule out an assignment in which products have wrong values.
//!
//! Those that relate terms are finitely many, and verifiers' proofs rest on them. Tangents at the assignment's own
//! point are endless, so they come only for a product that no other lemma corrects.

use crate::budget::{Budget, Unknown};
use crate::term::{Args, InferenceRule, SortId, TermId, Terms};
use dashu_int::ops::{Abs, BitTest};
use dashu_ratio::RBig;

/// The lemmas about pairs that one product gets in a round.
const MAX_PAIRS: usize = 3;
/// Points of more bits than this only show that the search is running away.
const MAX_BITS: usize = 160;

pub(super) struct Product {
    pub term: TermId,
    pub sort: SortId,
    pub factors: [TermId; 2],
    pub values: [RBig; 2],
    /// The value of `term` itself.
    pub claimed: RBig,
}

impl Product {
    pub fn is_wrong(&self) -> bool {
        &self.values[0] * &self.values[1] != self.claimed
    }
}

/// A rule, its subject and its arguments.
type ProductLemma = (InferenceRule, TermId, Args);

pub(super) fn violated(terms: &mut Terms, products: &[Product], budget: &Budget) -> Result<Vec<ProductLemma>, Unknown> {
    let mut lemmas = Vec::new();
    for product in products.iter().filter(|it| it.is_wrong()) {
        budget.check()?;
        let (sort, known) = (product.sort, lemmas.len());
        let mut tangent = |point: [RBig; 2]| {
            (InferenceRule::Tangent, product.term, point.map(|number| terms.number(sort, number)).into_iter().collect())
        };
        let units = [(1, 1), (1, -1), (-1, 1), (-1, -1), (1, 0), (0, 1), (-1, 0), (0, -1)];
        let mut units = units.map(|(u, v)| [RBig::from(u), RBig::from(v)]).into_iter();
        let unit = units.find(|point| is_across(product.values.each_ref(), &product.claimed, point));
        lemmas.extend(unit.map(&mut tangent));
        let others = products.iter().filter(|other| other.term != product.term && other.sort == sort);
        lemmas.extend(others.filter_map(|other| pair(product, other, sort)).take(MAX_PAIRS));
        let is_small = |value: &RBig| value.numerator().bit_len() + value.denominator().bit_len() <= MAX_BITS;
        if lemmas.len() == known && product.values.iter().all(is_small) {
            lemmas.extend(points(product, sort).into_iter().map(tangent));
        }
    }
    Ok(lemmas)
}

/// Whether `claimed`, as the product of `factors`, is on the wrong side of the tangent plane at `[u, v]`.
fn is_across([a, b]: [&RBig; 2], claimed: &RBig, [u, v]: &[RBig; 2]) -> bool {
    let plane = v * a + u * b - u * v;
    (a * b).cmp(&plane) != claimed.cmp(&plane)
}

/// A lemma about both products that their values violate.
fn pair(own: &Product, other: &Product, sort: SortId) -> Option<ProductLemma> {
    for (here, there) in [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().filter(|&(i, j)| own.values[i] == other.values[j])
    {
        let (gap, distance) = (&own.values[1 - here] - &other.values[1 - there], &own.claimed - &other.claimed);
        let steps: &[i8] = if sort == SortId::INT { &[0, 1, -1] } else { &[0] };
        if steps.iter().any(|&step| is_across([&gap, &own.values[here]], &distance, &[step.into(), RBig::ZERO])) {
            let arguments = [other.term, own.factors[here], other.factors[there]];
            return Some((InferenceRule::Order, own.term, Args::from_slice(&arguments)));
        }
    }
    let is_within = |a: &RBig, b: &RBig| a.clone().abs() <= b.clone().abs();
    let (small, large) = if is_within(&own.claimed, &other.claimed) { (other, own) } else { (own, other) };
    let covers = |&first: &usize| (0..2).all(|side| is_within(&small.values[side], &large.values[first ^ side]));
    let first = (0..2).find(covers).filter(|_| !is_within(&small.claimed, &large.claimed))?;
    Some((InferenceRule::Monotonicity, small.term, Args::from_slice(&[large.term, large.factors[first]])))
}

/// Points whose tangents cut off the values of `product`. Round numbers keep the later ones short.
fn points(product: &Product, sort: SortId) -> Vec<[RBig; 2]> {
    let [a, b] = &product.values;
    if sort == SortId::INT {
        // The secants of a square through its neighbours bound it on the integers in between.
        let steps: &[i8] = if product.factors[0] == product.factors[1] { &[0, 1, -1] } else { &[0] };
        return steps.iter().map(|&step| [a.clone(), b + RBig::from(step)]).collect();
    }
    let corners = [1u32, 4, 64, 1 << 16].into_iter().flat_map(|scale| {
        let scale = RBig::from(scale);
        let [us, vs] =
            [a, b].map(|it| [(it * &scale).floor(), (it * &scale).ceil()].map(|end| RBig::from(end) / &scale));
        [(0, 0), (0, 1), (1, 0), (1, 1)].map(|(i, j)| [us[i].clone(), vs[j].clone()])
    });
    let mut cutting = corners.filter(|point| is_across([a, b], &product.claimed, point));
    vec![cutting.next().unwrap_or_else(|| product.values.clone())]
}
