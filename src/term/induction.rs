//! The principle of induction, as the existence of a least counterexample.
//!
//! If a formula fails for some values, it fails for some that are least in a well-founded order, and holds for all
//! below them. If it never fails, it holds below any values. So both can be said of new constants, whether or not the
//! formula is true, and whether or not the functions in it terminate.
//!
//! The order compares a list of terms lexicographically. An integer falls if it gets smaller from [`INDUCTION_FLOOR`]
//! or above. A value of a datatype falls if it becomes a field of itself, or a field of one.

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
/// `true`. One of a datatype is followed by the parts that it may fall to, as selectors around it.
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
        let (&component, parts) = group.split_first()?;
        let (old, new) = (at(terms, component, &constants), at(terms, component, &smaller));
        if terms.sort(component) == SortId::INT {
            let floor = terms.number(SortId::INT, INDUCTION_FLOOR.into());
            let falls = [terms.make(Op::Lt, &[new, old]), terms.make(Op::Le, &[floor, old])];
            ways.push(terms.make(Op::And, &[&unchanged[..], &falls].concat()));
            unchanged.push(terms.make(Op::Le, &[new, old]));
            continue;
        }
        for &part in parts {
            let (mut part, mut falls) = (at(terms, part, &constants), unchanged.clone());
            falls.push((part != old && terms.sort(part) == terms.sort(old)).then(|| terms.eq(new, part))?);
            while part != old {
                let (Op::Sel(sel), &[whole]) = (terms.op(part), terms.args(part)) else { return None };
                falls.push(terms.make(Op::Is(terms.sorts.sel(sel).ctor), &[whole]));
                part = whole;
            }
            ways.push(terms.make(Op::And, &falls));
        }
        unchanged.push(terms.eq(new, old));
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
