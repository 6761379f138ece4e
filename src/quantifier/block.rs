//! Quantified formulas, opened: with constants for their variables.

use crate::budget::Unknown;
use crate::term::{Op, TermId, Terms, substitute, subterms};

/// A quantified formula as `exists vars. body`, or the negation of that. The variables are new constants.
#[derive(Clone)]
pub(super) struct Block {
    pub vars: Vec<TermId>,
    pub body: TermId,
    pub is_negated: bool,
}

impl Block {
    /// Takes in the quantifiers of the same kind that follow directly.
    pub fn open(terms: &mut Terms, quantified: TermId) -> Result<Self, Unknown> {
        let (op, mut bound, mut body) = (terms.op(quantified), Vec::new(), quantified);
        while let Some((&inner, vars)) = terms.args(body).split_last().filter(|_| terms.op(body) == op) {
            bound.extend(vars);
            body = inner;
        }
        let vars: Vec<TermId> = bound.iter().map(|&var| terms.fresh_constant(terms.sort(var))).collect();
        let body = substitute(terms, body, &bound, &vars)?;
        let is_negated = op == Op::Forall;
        Ok(Self { vars, body: if is_negated { terms.not(body) } else { body }, is_negated })
    }

    /// `exists`, which stands for the existential formula, as the formula that was opened.
    pub fn signed(&self, terms: &mut Terms, exists: TermId) -> TermId {
        if self.is_negated { terms.not(exists) } else { exists }
    }
}

/// The quantified formulas in `term` that are inside no other.
pub(super) fn outermost(terms: &Terms, term: TermId) -> Vec<TermId> {
    let mut found = Vec::new();
    subterms(terms, &[term], |part| {
        let is_quantified = matches!(terms.op(part), Op::Forall | Op::Exists);
        found.extend(is_quantified.then_some(part));
        !is_quantified && terms.has_quantifier(part)
    });
    found.sort_unstable();
    found
}
