//! Finds the asserted equalities that define a constant.
//!
//! All candidates are chosen first. One depth-first search then drops those that would make a constant stand for
//! a term that holds it, so the cost is linear whatever the order of the assertions.

use super::rewrite::Rewriter;
use crate::term::{Op, TermId, Terms};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    Inside,
    Left,
}

/// Pairs of a constant and a term that `formulas` make it equal to. No constant is frozen or reaches itself.
pub(super) fn definitions(terms: &mut Terms, rewriter: &Rewriter, formulas: &[TermId]) -> Vec<(TermId, TermId)> {
    let mut chosen: FxHashMap<TermId, TermId> = FxHashMap::default();
    let mut order = Vec::new();
    for &formula in formulas {
        let is_free = |&(constant, _): &(TermId, TermId)| {
            matches!(terms.op(constant), Op::App(_))
                && terms.args(constant).is_empty()
                && !rewriter.is_frozen(constant)
                && rewriter.solved.get(constant).is_none()
                && !chosen.contains_key(&constant)
        };
        let found = match (terms.op(formula), terms.args(formula)) {
            _ if terms.has_quantifier(formula) => None,
            (Op::Eq, &[a, b]) => [(a.max(b), a.min(b)), (a.min(b), a.max(b))].into_iter().find(is_free),
            (Op::Not, &[negated]) => Some((negated, TermId::FALSE)).filter(is_free),
            (Op::Is(ctor), &[term]) if terms.sorts.fields(ctor).len() == 0 && is_free(&(term, term)) => {
                Some((term, terms.make(Op::Ctor(ctor), &[])))
            }
            _ => Some((formula, TermId::TRUE)).filter(is_free),
        };
        if let Some((constant, definition)) = found {
            chosen.insert(constant, definition);
            order.push(constant);
        }
    }
    break_cycles(terms, rewriter, &order, &mut chosen);
    order.into_iter().filter_map(|constant| Some((constant, *chosen.get(&constant)?))).collect()
}

fn break_cycles(terms: &Terms, rewriter: &Rewriter, constants: &[TermId], chosen: &mut FxHashMap<TermId, TermId>) {
    let mut progress: FxHashMap<TermId, Progress> = FxHashMap::default();
    // Terms with the number of their successors visited so far.
    let mut path: Vec<(TermId, usize)> = Vec::new();
    for &start in constants {
        if !progress.contains_key(&start) {
            progress.insert(start, Progress::Inside);
            path.push((start, 0));
        }
        while let Some((term, visited)) = path.last_mut() {
            let successor = match terms.args(*term) {
                [] if *visited == 0 => chosen.get(term).copied().or_else(|| rewriter.solved.get(*term)),
                args => args.get(*visited).copied(),
            };
            *visited += 1;
            let Some(next) = successor else {
                progress.insert(*term, Progress::Left);
                path.pop();
                continue;
            };
            match progress.get(&next) {
                _ if terms.is_value(next) || rewriter.is_frozen(next) => {}
                Some(Progress::Left) => {}
                // The newest candidate on the path is on the cycle. What lies beyond it is searched again if
                // something else leads there.
                Some(Progress::Inside) => {
                    while let Some((term, _)) = path.pop() {
                        if chosen.remove(&term).is_some() {
                            progress.insert(term, Progress::Left);
                            break;
                        }
                        progress.remove(&term);
                    }
                }
                None => {
                    progress.insert(next, Progress::Inside);
                    path.push((next, 0));
                }
            }
        }
    }
}
