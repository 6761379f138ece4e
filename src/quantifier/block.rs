//! Quantified formulas, opened: with constants for their variables.

use crate::budget::Unknown;
use crate::term::{Attribute, Inference, Op, TermId, Terms};

/// A quantified formula as `exists vars. body`, or the negation of that. The variables are new constants.
#[derive(Clone)]
pub(super) struct Block {
    pub vars: Vec<TermId>,
    pub body: TermId,
    pub is_negated: bool,
}

impl Block {
    pub fn open(terms: &mut Terms, quantified: TermId) -> Result<Self, Unknown> {
        let Inference { arguments, conclusion, .. } = Inference::witness(terms, quantified)?;
        Ok(Self { vars: arguments.to_vec(), body: conclusion, is_negated: terms.op(quantified) == Op::Forall })
    }

    /// `exists`, which stands for the existential formula, as the formula that was opened.
    pub fn signed(&self, terms: &mut Terms, exists: TermId) -> TermId {
        if self.is_negated { terms.not(exists) } else { exists }
    }
}

/// What statistics call the quantifiers that have neither a `:qid` nor a pattern.
pub(super) const UNNAMED: &str = "unnamed";

/// The `:qid` of a quantified formula.
pub(crate) fn given_name(terms: &Terms, quantified: TermId) -> Option<&str> {
    let &name = terms.binder(quantified).attributes(terms, Attribute::Name).next()?.first()?;
    if let Op::App(func) = terms.op(name) { Some(&terms.func(func).name) } else { None }
}
