//! Which ways of instantiating quantifiers a search uses.

use crate::term::{Attribute, Op, TermId, Terms, subterms};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Instantiation {
    /// Whether a quantifier with patterns may be instantiated in other ways too.
    pub model_based: bool,
    /// Whether patterns are used at all.
    pub e_matching: bool,
    /// Whether this search is set up to use them. One that has no need to is spared the cost.
    pub is_matching: bool,
}

impl Default for Instantiation {
    fn default() -> Self {
        Self { model_based: true, e_matching: true, is_matching: false }
    }
}

impl Instantiation {
    /// Whether `formulas` have a quantifier that only its patterns may instantiate.
    pub fn leaves_to_patterns(self, terms: &Terms, formulas: &[TermId]) -> bool {
        let has_patterns =
            |&formula: &TermId| any_part(terms, formula, |part| terms.op(part) == Op::Attribute(Attribute::Pattern));
        !self.model_based && formulas.iter().any(has_patterns)
    }
}

/// Whether a quantifier in `formula` has a pattern, or a variable under a function from which one might be inferred.
pub(crate) fn needs_matching(terms: &Terms, formula: TermId) -> bool {
    any_part(terms, formula, |part| {
        let op = terms.op(part);
        let is_function = op.is_matchable() && !matches!(op, Op::Ctor(_) | Op::Sel(_));
        op == Op::Attribute(Attribute::Pattern) || (is_function && terms.callee(part).is_none())
    })
}

/// Whether `holds` for a part of `formula` that has a variable in it.
fn any_part(terms: &Terms, formula: TermId, holds: impl Fn(TermId) -> bool) -> bool {
    let mut found = false;
    if terms.has_quantifier(formula) {
        subterms(terms, &[formula], |part| {
            found = found || (terms.has_var(part) && holds(part));
            !found && terms.has_var(part)
        });
    }
    found
}
