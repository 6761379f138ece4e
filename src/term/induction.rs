//! The principle of induction, as the existence of a least counterexample.
//!
//! If a formula fails for some values, it fails for some that are least in a well-founded order, and holds for all
//! below them. If it never fails, it holds below any values. So both can be said of new constants, whether or not the
//! formula is true, and whether or not the functions in it terminate.
//!
//! The order compares a list of terms lexicographically. An integer falls if it gets smaller from [`INDUCTION_FLOOR`]
//! or above. A value of a datatype falls if it becomes a field of itself, or a field of one.
//!
//! A term of the order may have cases, which can differ in sort. At given values it is the last case whose guard holds,
//! or else the first. That is still one value of some datatype, and it falls only to a proper part of itself.

use super::op::{Args, Op, TermId};
use super::sorts::SortId;
use super::store::Terms;
use super::walk::replace;
use rustc_hash::FxHashMap;

/// Any fixed number will do.
pub(crate) const INDUCTION_FLOOR: i64 = -(1 << 24);

/// The new constants, and `(or ALL (not AT-THE-CONSTANTS))` in conjunction with the hypothesis, if there is an order.
///
/// `operands` are the constants in `formula` that stand for its variables, and then each term of the order after a
/// `true`. One of a datatype is followed by the parts that it may fall to, as selectors around it. Then come its
/// further cases, each as a `false`, a guard, a term and its parts.
pub(super) fn least_counterexample(terms: &mut Terms, formula: TermId, operands: &[TermId]) -> Option<(Args, TermId)> {
    let mut groups = operands.split(|&operand| operand == TermId::TRUE);
    let params = groups.next().filter(|params| !params.is_empty())?;
    let is_plain = operands.iter().chain([&formula]).all(|&term| !terms.has_var(term) && !terms.has_quantifier(term));
    let is_param = |(at, &param): (usize, &TermId)| terms.is_constant(param) && !params[..at].contains(&param);
    if terms.sort(formula) != SortId::BOOL || !is_plain || !params.iter().enumerate().all(is_param) {
        return None;
    }
    let [constants, all, smaller] = [Terms::fresh_constant, Terms::fresh_var, Terms::fresh_var]
        .map(|make| Args::from_iter(params.iter().map(|&param| make(terms, terms.sort(param)))));
    let at = |terms: &mut Terms, term, values: &[TermId]| {
        replace(terms, term, FxHashMap::from_iter(params.iter().copied().zip(values.iter().copied())))
    };
    let (mut unchanged, mut ways) = (Args::new(), Args::new());
    for group in groups {
        if let [component] = *group
            && terms.sort(component) == SortId::INT
        {
            let (old, new) = (at(terms, component, &constants), at(terms, component, &smaller));
            let floor = terms.number(SortId::INT, INDUCTION_FLOOR.into());
            let falls = [terms.make(Op::Lt, &[new, old]), terms.make(Op::Le, &[floor, old])];
            ways.push(terms.make(Op::And, &[&unchanged[..], &falls].concat()));
            unchanged.push(terms.make(Op::Le, &[new, old]));
            continue;
        }
        let [old, new] =
            [&constants, &smaller].map(|values| Args::from_iter(group.iter().map(|&it| at(terms, it, values))));
        let (old, new) = (order_cases(terms, group, &old)?, order_cases(terms, group, &new)?);
        for old in &old {
            for &part in old.parts {
                let exists = [&unchanged[..], &old.conditions, &selection(terms, old.term, part)?].concat();
                for new in Vec::from_iter(new.iter().filter(|new| terms.sort(new.term) == terms.sort(part))) {
                    let falls = terms.eq(new.term, part);
                    ways.push(terms.make(Op::And, &[&exists[..], &new.conditions, &[falls]].concat()));
                }
            }
        }
        let stays = |(old, new): (&OrderCase, &OrderCase)| {
            let same = terms.eq(new.term, old.term);
            terms.make(Op::And, &[&old.conditions[..], &new.conditions, &[same]].concat())
        };
        let stays: Args = old.iter().zip(&new).map(stays).collect();
        unchanged.push(terms.make(Op::Or, &stays));
    }
    let [least, anywhere, below] = [&constants, &all, &smaller].map(|values| at(terms, formula, values));
    let clause = [terms.make(Op::Forall, &[&all[..], &[anywhere]].concat()), terms.not(least)];
    let mut conjuncts = vec![terms.make(Op::Or, &clause)];
    if !ways.is_empty() {
        let is_smaller = terms.make(Op::Or, &ways);
        let clause = [terms.not(is_smaller), below];
        let hypothesis = terms.make(Op::Or, &clause);
        conjuncts.push(terms.make(Op::Forall, &[&smaller[..], &[hypothesis]].concat()));
    }
    Some((constants, terms.make(Op::And, &conjuncts)))
}

/// One case of a term of the order, at some values.
struct OrderCase<'a> {
    /// Those of two cases exclude each other.
    conditions: Args,
    term: TermId,
    parts: &'a [TermId],
}

/// The cases of `group`, whose operands are `instances` at some values.
fn order_cases<'a>(terms: &mut Terms, group: &[TermId], instances: &'a [TermId]) -> Option<Vec<OrderCase<'a>>> {
    let (mut cases, mut start) = (Vec::<OrderCase>::new(), 0);
    for length in group.split(|&operand| operand == TermId::FALSE).map(<[_]>::len) {
        let (mut operands, mut conditions) = (&instances[start..start + length], Args::new());
        if start > 0 {
            let (&guard, rest) = operands.split_first().filter(|it| terms.sort(*it.0) == SortId::BOOL)?;
            cases.iter_mut().for_each(|earlier| earlier.conditions.push(terms.not(guard)));
            conditions.push(guard);
            operands = rest;
        }
        let (&term, parts) = operands.split_first()?;
        cases.push(OrderCase { conditions, term, parts });
        start += length + 1;
    }
    Some(cases)
}

/// The tests under which `part`, one or more selectors around `whole`, is a proper part of it.
fn selection(terms: &mut Terms, whole: TermId, mut part: TermId) -> Option<Args> {
    let mut tests = Args::new();
    while part != whole {
        let (Op::Sel(sel), &[inner]) = (terms.op(part), terms.args(part)) else { return None };
        tests.push(terms.make(Op::Is(terms.sorts.sel(sel).ctor), &[inner]));
        part = inner;
    }
    (!tests.is_empty()).then_some(tests)
}
