//! The parts of a quantified formula.

use super::op::{Args, Attribute, Op, TermId};
use super::store::Terms;
use rustc_hash::FxHashSet;

/// A quantifier, together with those of its kind that follow directly, up to one that has patterns.
#[derive(Clone, Debug)]
pub(crate) struct Binder {
    pub vars: Args,
    attributes: Args,
    pub body: TermId,
}

impl Binder {
    /// The arguments of each attribute of this kind.
    pub fn attributes<'a>(&self, terms: &'a Terms, kind: Attribute) -> impl Iterator<Item = &'a [TermId]> {
        self.attributes.iter().filter(move |&&it| terms.op(it) == Op::Attribute(kind)).map(|&it| terms.args(it))
    }

    pub fn has_patterns(&self, terms: &Terms) -> bool {
        self.attributes(terms, Attribute::Pattern).next().is_some()
    }
}

impl Terms {
    /// The variables, the attributes and the body of a quantified formula.
    pub fn quantifier_parts(&self, quantified: TermId) -> (&[TermId], &[TermId], TermId) {
        let (&body, rest) = self.args(quantified).split_last().expect("a quantifier has a body");
        let (vars, attributes) = rest.split_at(rest.partition_point(|&arg| matches!(self.op(arg), Op::Var(_))));
        (vars, attributes, body)
    }

    /// The quantified formulas in `roots` that are inside no other, from left to right.
    pub fn outermost_quantifiers(&self, roots: &[TermId]) -> Vec<TermId> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        let mut stack = Vec::from_iter(roots.iter().rev().copied());
        while let Some(term) = stack.pop() {
            if !self.has_quantifier(term) || !seen.insert(term) {
                continue;
            }
            if matches!(self.op(term), Op::Forall | Op::Exists) {
                found.push(term);
            } else {
                stack.extend(self.args(term).iter().rev());
            }
        }
        found
    }

    pub fn binder(&self, quantified: TermId) -> Binder {
        let mut binder = Binder { vars: Args::new(), attributes: Args::new(), body: quantified };
        while self.op(binder.body) == self.op(quantified) && !binder.has_patterns(self) {
            let (vars, attributes, body) = self.quantifier_parts(binder.body);
            binder.vars.extend_from_slice(vars);
            binder.attributes.extend_from_slice(attributes);
            binder.body = body;
        }
        binder
    }
}
