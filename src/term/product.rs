//! Formulas about non-linear terms that hold in every model, and are linear once products count as unknowns.
//!
//! Each function gives `None` if its arguments do not have the form that it needs. Stored certificates rely on the
//! exact formulas.

use super::op::{Args, Op, TermId};
use super::polynomial::Polynomial;
use super::sorts::SortId;
use super::store::Terms;

impl Terms {
    /// The factors of a product of two terms.
    pub fn factors(&self, product: TermId) -> Option<[TermId; 2]> {
        self.args(product).try_into().ok().filter(|_| self.op(product) == Op::Mul)
    }
}

/// `product` equals `other`, which is the same polynomial.
pub(super) fn expansion(terms: &mut Terms, product: TermId, other: TermId) -> Option<TermId> {
    let is_alike = terms.sort(product).is_numeric() && terms.sort(product) == terms.sort(other);
    (is_alike && Polynomial::of(terms, product)? == Polynomial::of(terms, other)?).then(|| terms.eq(product, other))
}

/// What defines a quotient or remainder where the divisor is not zero.
pub(super) fn division(terms: &mut Terms, term: TermId) -> Option<TermId> {
    let (op @ (Op::Div | Op::IntDiv | Op::Mod), &[a, b]) = (terms.op(term), terms.args(term)) else { return None };
    let zero = terms.number(terms.sort(term), 0.into());
    let quotient = if op == Op::Mod { terms.make(Op::IntDiv, &[a, b]) } else { term };
    let multiple = terms.make(Op::Mul, &[b, quotient]);
    let definition = if op == Op::Div {
        terms.eq(a, multiple)
    } else {
        let (remainder, bound) = (terms.make(Op::Mod, &[a, b]), magnitude(terms, b));
        let sum = terms.make(Op::Add, &[multiple, remainder]);
        let parts = [terms.eq(a, sum), terms.make(Op::Le, &[zero, remainder]), terms.make(Op::Lt, &[remainder, bound])];
        terms.make(Op::And, &parts)
    };
    let is_undefined = terms.eq(b, zero);
    Some(terms.make(Op::Or, &[is_undefined, definition]))
}

/// On which side of its tangent plane at the numbers `point` the product lies. At zero this gives its sign, and at
/// one the unit law.
pub(super) fn tangent(terms: &mut Terms, product: TermId, point: [TermId; 2]) -> Option<TermId> {
    let factors = terms.factors(product)?;
    let is_number = |&term: &TermId| terms.as_number(term).is_some() && terms.sort(term) == terms.sort(product);
    point.iter().all(is_number).then(|| plane(terms, factors, product, point))
}

/// If the `shared` factors of two products are equal, the products differ as the other factors do, times that one.
pub(super) fn order(terms: &mut Terms, products: [TermId; 2], shared: [TermId; 2]) -> Option<TermId> {
    let other = |side: usize| {
        let [a, b] = terms.factors(products[side]).filter(|factors| factors.contains(&shared[side]))?;
        Some(if a == shared[side] { b } else { a })
    };
    let (others, sort) = ([other(0)?, other(1)?], terms.sort(products[0]));
    if sort != terms.sort(products[1]) {
        return None;
    }
    let [gap, distance] = [others, products].map(|[a, b]| difference(terms, a, b));
    let steps: &[i8] = if sort == SortId::INT { &[0, 1, -1] } else { &[0] };
    let planes = steps.iter().map(|&step| {
        let point = [step, 0].map(|number| terms.number(sort, number.into()));
        plane(terms, [gap, shared[0]], distance, point)
    });
    let planes: Args = planes.collect();
    let (is_shared, planes) = (terms.eq(shared[0], shared[1]), terms.make(Op::And, &planes));
    let is_apart = terms.not(is_shared);
    Some(terms.make(Op::Or, &[is_apart, planes]))
}

/// A product is no greater in magnitude than `other` if its factors are not. The first is compared with `partner`.
pub(super) fn monotonicity(terms: &mut Terms, product: TermId, [other, partner]: [TermId; 2]) -> Option<TermId> {
    let ([a, b], [c, d]) = (terms.factors(product)?, terms.factors(other).filter(|it| it.contains(&partner))?);
    if terms.sort(product) != terms.sort(other) {
        return None;
    }
    let [first, second, whole] = [[a, partner], [b, if c == partner { d } else { c }], [product, other]].map(|sides| {
        let sides = sides.map(|side| magnitude(terms, side));
        terms.make(Op::Le, &sides)
    });
    let clause = [terms.not(first), terms.not(second), whole];
    Some(terms.make(Op::Or, &clause))
}

/// `(a - u)(b - v)` is `product - (va + ub - uv)`, so the signs of its factors give the sign of that.
fn plane(terms: &mut Terms, [a, b]: [TermId; 2], product: TermId, [u, v]: [TermId; 2]) -> TermId {
    let [va, ub, uv] = [[v, a], [u, b], [u, v]].map(|factors| terms.make(Op::Mul, &factors));
    let (left, right) = (terms.make(Op::Add, &[product, uv]), terms.make(Op::Add, &[va, ub]));
    // For each difference: that it is positive, and that it is negative.
    let [first, second, whole] =
        [[a, u], [b, v], [left, right]].map(|[x, y]| [[y, x], [x, y]].map(|sides| terms.make(Op::Lt, &sides)));
    let mut clauses = Args::new();
    for (one, two) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        let strict = [terms.not(first[one]), terms.not(second[two]), whole[one ^ two]];
        let weak = [first[1 - one], second[1 - two], terms.not(whole[1 - (one ^ two)])];
        clauses.extend([strict, weak].map(|clause| terms.make(Op::Or, &clause)));
    }
    terms.make(Op::And, &clauses)
}

fn negative(terms: &mut Terms, term: TermId) -> TermId {
    let minus_one = terms.number(terms.sort(term), (-1).into());
    terms.make(Op::Mul, &[minus_one, term])
}

fn difference(terms: &mut Terms, a: TermId, b: TermId) -> TermId {
    let b = negative(terms, b);
    terms.make(Op::Add, &[a, b])
}

fn magnitude(terms: &mut Terms, term: TermId) -> TermId {
    let zero = terms.number(terms.sort(term), 0.into());
    let parts = [terms.make(Op::Lt, &[term, zero]), negative(terms, term), term];
    terms.make(Op::Ite, &parts)
}
