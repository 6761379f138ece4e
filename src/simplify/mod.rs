//! From terms to simpler terms.
//!
//! Rewriting keeps the value of a term in every model. Solving removes a constant that the encoder has never seen,
//! and keeps its definition for later assertions and for the model. Both are undone by a pop.

mod inline;
mod rewrite;
mod solve;

use crate::budget::{Budget, Unknown};
use crate::term::{Op, TermId, TermMap, Terms, non_boolean_op};
use crate::theories::boolean::rewrite::not;
pub(crate) use rewrite::RewriteSwitches;
use rewrite::Rewriter;
use rustc_hash::FxHashSet;

/// Solving one equality can uncover another. Later rounds seldom pay for rewriting everything again.
const MAX_ROUNDS: usize = 4;

#[derive(Debug, Default)]
pub(crate) struct Simplifier {
    rewriter: Rewriter,
    finder: solve::DefinitionFinder,
    scopes: Vec<(usize, usize)>,
}

impl Simplifier {
    /// The constants that were removed, with the terms that they stand for.
    pub fn solved(&self) -> &TermMap<TermId> {
        &self.rewriter.solved
    }

    /// Formulas that have the same models as `assertions`, once the solved constants are filled in.
    pub fn assertions(
        &mut self,
        terms: &mut Terms,
        assertions: &[TermId],
        switches: RewriteSwitches,
        budget: &Budget,
    ) -> Result<Vec<TermId>, Unknown> {
        let start = self.rewriter.start_batch();
        let mut formulas = conjuncts(terms, assertions);
        for round in 0..MAX_ROUNDS {
            let definitions = if switches.substitute {
                self.finder.definitions(terms, &self.rewriter, &formulas)
            } else {
                Vec::new()
            };
            if round > 0 && definitions.is_empty() {
                break;
            }
            self.rewriter.forget_since(start);
            for (constant, definition) in definitions {
                self.rewriter.solved.insert(constant, definition);
            }
            for formula in &mut formulas {
                *formula = self.rewriter.rewrite(terms, *formula, switches, budget)?;
            }
            formulas = conjuncts(terms, &formulas);
        }
        Ok(formulas)
    }

    /// A term that equals `term`, without the solved constants.
    pub fn term(
        &mut self,
        terms: &mut Terms,
        term: TermId,
        switches: RewriteSwitches,
        budget: &Budget,
    ) -> Result<TermId, Unknown> {
        self.rewriter.rewrite(terms, term, switches, budget)
    }

    pub fn push(&mut self) {
        self.scopes.push((self.rewriter.start_batch(), self.rewriter.solved.keys().len()));
    }

    pub fn pop(&mut self) {
        let (rewritten, solved) = self.scopes.pop().expect("a scope is open");
        self.rewriter.forget_since(rewritten);
        self.rewriter.solved.truncate(solved);
    }
}

/// `term` after the rewrites that keep its constants.
pub(crate) fn normalise(terms: &mut Terms, term: TermId, budget: &Budget) -> Result<TermId, Unknown> {
    let switches = RewriteSwitches { substitute: false, lift_ite: false, words: false };
    Rewriter::default().rewrite(terms, term, switches, budget)
}

/// What [`inline`] makes of `formulas`.
pub(crate) fn with_words_inlined(terms: &mut Terms, formulas: &[TermId]) -> Vec<TermId> {
    let conjuncts = conjuncts(terms, formulas);
    inline::copies(terms, conjuncts)
}

/// `formulas` in order, with conjunctions opened and `true` dropped.
fn conjuncts(terms: &mut Terms, formulas: &[TermId]) -> Vec<TermId> {
    let mut found = Vec::with_capacity(formulas.len());
    let (mut stack, mut opened) = (Vec::new(), FxHashSet::default());
    for &formula in formulas {
        let mut next = Some(formula);
        while let Some(formula) = next {
            match terms.op(formula) {
                Op::True => {}
                Op::And if !opened.insert(formula) => {}
                Op::And => stack.extend(terms.args(formula).iter().rev()),
                Op::Not if terms.op(terms.args(formula)[0]) == Op::Or => {
                    if opened.insert(formula) {
                        let disjuncts = terms.args(terms.args(formula)[0]).to_vec();
                        stack.extend(disjuncts.into_iter().rev().map(|disjunct| not(terms, disjunct)));
                    }
                }
                Op::False | Op::Not | Op::Or | Op::Eq | Op::Distinct | Op::Ite => found.push(formula),
                non_boolean_op!() => found.push(formula),
            }
            next = stack.pop();
        }
    }
    found
}
