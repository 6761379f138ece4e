//! Testers as atoms about labels, and what the selector semantics say of wrong selectors.

use super::shapes::{as_domain, as_tester};
use crate::term::{Op, TermId, Terms};
use crate::theories::Encoding;
use theory::{Lit, Node, Rule};

pub(crate) fn is_application(op: Op) -> bool {
    !matches!(op, Op::Is(_) | Op::Below)
}

/// The term whose label `formula` is about, if it is about nothing else.
#[inline]
pub(crate) fn subject(encoding: &Encoding, terms: &Terms, formula: TermId) -> Option<TermId> {
    as_tester(terms, formula)
        .map(|(subject, _)| subject)
        .or_else(|| as_domain(terms, formula).filter(|_| encoding.domains))
}

/// The literal of a formula that has a [`subject`].
#[inline]
pub(crate) fn literal(encoding: &mut Encoding, terms: &Terms, formula: TermId) -> Option<Lit> {
    let node = encoding.node(subject(encoding, terms, formula)?);
    if let Some((_, ctor)) = as_tester(terms, formula) {
        return Some(encoding.tester(terms, node, ctor));
    }
    let testers = terms.args(formula).iter().filter_map(|&arg| as_tester(terms, arg));
    let indices = testers.map(|(_, ctor)| terms.sorts.ctor(ctor).index as u32);
    Some(encoding.theory.domain(node, indices, &mut encoding.sat.host()))
}

pub(crate) fn node_needs(encoding: &mut Encoding, terms: &mut Terms, term: TermId) {
    if let Op::Sel(sel) = terms.op(term)
        && let Some(fixed) = terms.wrong_selector(sel, terms.args(term)[0])
    {
        encoding.need_nodes(&[fixed]);
    }
}

pub(crate) fn define(encoding: &mut Encoding, terms: &mut Terms, term: TermId, node: Node) {
    let Op::Sel(sel) = terms.op(term) else { return };
    let arg = terms.args(term)[0];
    if let Some(fixed) = terms.wrong_selector(sel, arg) {
        let fits = encoding.tester(terms, encoding.node(arg), terms.sorts.sel(sel).ctor);
        let collapsed = encoding.equal(terms, node, fixed);
        encoding.counts.bump(Rule::Collapse2);
        encoding.sat.add_lemma(&[fits, collapsed], Rule::Collapse2);
    }
}
