//! Copies of formulas in which the words that an equality defines are written out, and nothing else has changed.
//!
//! They are for a search that may not simplify. Congruence makes each part of a copy equal to its original, while its
//! circuit shares the gates and has the polynomial that the definitions hid.

use super::rewrite::Rewriter;
use super::solve::DefinitionFinder;
use crate::term::{Args, Op, TermId, Terms};
use rustc_hash::FxHashMap;

/// The copies of those `conjuncts` that change.
pub(super) fn copies(terms: &mut Terms, mut conjuncts: Vec<TermId>) -> Vec<TermId> {
    conjuncts.retain(|&formula| !terms.needs_refiner(formula));
    let is_on_words = |&formula: &TermId| terms.op(formula) == Op::Eq && terms.width(terms.args(formula)[0]) > 0;
    let equalities: Vec<TermId> = conjuncts.iter().copied().filter(is_on_words).collect();
    let definitions =
        FxHashMap::from_iter(DefinitionFinder::default().definitions(terms, &Rewriter::default(), &equalities));
    if definitions.is_empty() {
        return Vec::new();
    }
    let (mut done, mut stack) = (FxHashMap::<TermId, TermId>::default(), conjuncts.clone());
    while let Some(&top) = stack.last() {
        let (before, definition) = (stack.len(), definitions.get(&top));
        if !done.contains_key(&top) {
            stack.extend(terms.args(top).iter().chain(definition).filter(|part| !done.contains_key(part)));
            if stack.len() > before {
                continue;
            }
            let args: Args = terms.args(top).iter().map(|arg| done[arg]).collect();
            let copy = definition.map_or_else(|| terms.with_args(top, &args), |definition| done[definition]);
            done.insert(top, copy);
        }
        stack.pop();
    }
    conjuncts.iter().filter(|formula| done[formula] != **formula).map(|formula| done[formula]).collect()
}
