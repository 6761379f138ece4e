//! Bounds on how many formulas hold, and on their total weight, written with the connectives.
//!
//! Equal weights take a cardinality network (Asín et al. 2011) of about `n log² k` gates. Others take a decision diagram
//! if that is small, and else a sum in arithmetic. Each result is equivalent to the bound, so it may stand anywhere.

use super::rewrite::{junction, not};
use crate::error::Error;
use crate::term::{Linear, Op, SortId, TermId, Terms};
use crate::theories::syntax::fit_all;
use dashu_int::IBig;
use dashu_int::ops::Abs;
use dashu_ratio::RBig;
use std::collections::{BTreeMap, BTreeSet};

/// At most one of this many formulas is said of each pair.
const MAX_PAIRWISE: usize = 8;
/// The most nodes of a diagram for each formula in it, on average.
const MAX_WIDTH: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CountBound {
    AtMost,
    AtLeast,
    Exactly,
}

/// The formula that the `weights` of those `formulas` that hold, added up, stand in `relation` to `bound`.
pub(crate) fn weighted_sum(
    terms: &mut Terms,
    formulas: &[TermId],
    weights: &[IBig],
    relation: CountBound,
    bound: &IBig,
) -> Result<TermId, Error> {
    if formulas.len() != weights.len() {
        return Err(Error::WrongArity { expected: weights.len(), or_more: false, found: formulas.len() });
    }
    fit_all(terms, formulas, SortId::BOOL)?;
    let mut side = |sign: IBig| {
        at_most(terms, formulas.iter().zip(weights).map(|(&formula, weight)| (formula, weight * &sign)), bound * &sign)
    };
    Ok(match relation {
        CountBound::AtMost => side(IBig::ONE),
        CountBound::AtLeast => side(IBig::NEG_ONE),
        CountBound::Exactly => {
            let both = [side(IBig::ONE), side(IBig::NEG_ONE)];
            junction(terms, Op::And, &both)
        }
    })
}

fn at_most(terms: &mut Terms, summands: impl Iterator<Item = (TermId, IBig)>, mut bound: IBig) -> TermId {
    let mut positive = Vec::new();
    for (formula, weight) in summands.filter(|(_, weight)| !weight.is_zero()) {
        if weight < IBig::ZERO {
            bound -= &weight;
        }
        positive.push((if weight < IBig::ZERO { not(terms, formula) } else { formula }, weight.abs()));
    }
    let total: IBig = positive.iter().map(|(_, weight)| weight).sum();
    if bound < IBig::ZERO || bound >= total {
        return TermId::from_bool(bound >= total);
    }
    if positive.iter().all(|(_, weight)| *weight == positive[0].1) {
        let count = usize::try_from(&bound / &positive[0].1).expect("it is less than the number of formulas");
        return at_most_count(terms, &Vec::from_iter(positive.iter().map(|&(formula, _)| formula)), count);
    }
    positive.sort_by(|a, b| b.1.cmp(&a.1));
    diagram(terms, &positive, &bound, total).unwrap_or_else(|| {
        let [zero, one, bound] = [IBig::ZERO, IBig::ONE, bound].map(|number| terms.number(SortId::INT, number.into()));
        let summand = |(formula, weight): (TermId, IBig)| (terms.make(Op::Ite, &[formula, one, zero]), weight.into());
        let sum = Linear { summands: positive.into_iter().map(summand).collect(), constant: RBig::ZERO }
            .to_term(terms, SortId::INT);
        terms.make(Op::Le, &[sum, bound])
    })
}

/// `count` is less than the number of `formulas`.
fn at_most_count(terms: &mut Terms, formulas: &[TermId], count: usize) -> TermId {
    let (negated, false_count) =
        (Vec::from_iter(formulas.iter().map(|&formula| not(terms, formula))), formulas.len() - count);
    if count == 0 || false_count == 1 {
        junction(terms, if count == 0 { Op::And } else { Op::Or }, &negated)
    } else if count == 1 && formulas.len() <= MAX_PAIRWISE {
        let pairs = (0..negated.len()).flat_map(|second| (0..second).map(move |first| [first, second]));
        let clauses: Vec<TermId> = pairs.map(|pair| terms.make(Op::Or, &pair.map(|at| negated[at]))).collect();
        terms.make(Op::And, &clauses)
    } else if count < false_count {
        let exceeds = sorted(terms, formulas, count + 1)[count];
        not(terms, exceeds)
    } else {
        sorted(terms, &negated, false_count)[false_count - 1]
    }
}

/// The first `limit` of the formulas that more than 0, 1, ... of `formulas` hold.
pub(crate) fn sorted(terms: &mut Terms, formulas: &[TermId], limit: usize) -> Vec<TermId> {
    if formulas.len() <= 1 {
        return formulas.to_vec();
    }
    let (left, right) = formulas.split_at(formulas.len() / 2);
    let (left, right) = (sorted(terms, left, limit), sorted(terms, right, limit));
    merged(terms, &left, &right, limit)
}

/// Batcher's odd-even merge, as far as the first `limit` outputs need it.
fn merged(terms: &mut Terms, a: &[TermId], b: &[TermId], limit: usize) -> Vec<TermId> {
    let compare = |terms: &mut Terms, pair: [TermId; 2]| [terms.make(Op::Or, &pair), terms.make(Op::And, &pair)];
    let mut outputs = match (&a[..limit.min(a.len())], &b[..limit.min(b.len())]) {
        ([], only) | (only, []) => only.to_vec(),
        (&[a], &[b]) => compare(terms, [a, b]).to_vec(),
        (a, b) => {
            let every_other = |items: &[TermId], first| Vec::from_iter(items.iter().skip(first).step_by(2).copied());
            let evens = merged(terms, &every_other(a, 0), &every_other(b, 0), limit / 2 + 1);
            let odds = merged(terms, &every_other(a, 1), &every_other(b, 1), limit / 2);
            let mut outputs = vec![evens[0]];
            for position in 0..evens.len() {
                match (odds.get(position), evens.get(position + 1)) {
                    (Some(&odd), Some(&even)) => outputs.extend(compare(terms, [odd, even])),
                    (odd, even) => outputs.extend(odd.or(even)),
                }
            }
            outputs
        }
    };
    outputs.truncate(limit);
    outputs
}

/// A node for each summand and each bound that the earlier ones can leave for the rest, unless these are too many.
fn diagram(terms: &mut Terms, summands: &[(TermId, IBig)], bound: &IBig, mut rest: IBig) -> Option<TermId> {
    let (mut layers, mut size) = (vec![BTreeSet::from([bound.clone()])], 0);
    for (index, (_, weight)) in summands.iter().enumerate() {
        rest -= weight;
        let left = layers[index].iter().flat_map(|room| [room.clone(), room - weight]);
        layers.push(left.filter(|room| (IBig::ZERO..rest.clone()).contains(room)).collect());
        size += layers[index].len();
        if size > MAX_WIDTH * summands.len() {
            return None;
        }
    }
    let mut below = BTreeMap::new();
    for ((formula, weight), layer) in summands.iter().zip(layers).rev() {
        let fits = |room: &IBig| below.get(room).copied().unwrap_or(TermId::from_bool(*room >= IBig::ZERO));
        let mut node = |room: &IBig| {
            let (with, without) = (fits(&(room - weight)), fits(room));
            if with == without {
                return with;
            }
            // What fits with the summand fits without it.
            let absent = not(terms, *formula);
            let either = junction(terms, Op::Or, &[absent, with]);
            if without == TermId::TRUE { either } else { terms.make(Op::And, &[without, either]) }
        };
        below = layer.into_iter().map(|room| (node(&room), room)).map(|(node, room)| (room, node)).collect();
    }
    below.into_values().next()
}
