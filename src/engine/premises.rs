//! The facts from refiners that a refutation needs: for its certificate, and to say which axioms it used.

use super::refiner_loop::{self, RefinerLoop};
use super::search::Search;
use super::techniques::Techniques;
use crate::budget::{Budget, Unknown};
use crate::nonlinear::is_non_linear;
use crate::refiner::{Calls, Counts, Request, Subsolver};
use crate::sat::Outcome;
use crate::size::SizeAxiom;
use crate::term::{Inference, InferenceRule, Op, SortId, TermId, Terms, replace, subterms};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub(super) struct CertificatePremises {
    pub axioms: Vec<SizeAxiom>,
    /// Each after those that make its constants and its subject.
    pub inferences: Vec<Inference>,
    /// The kind of reasoning that is needed if these are not enough. It is none once they are known to be.
    pub missing: Option<&'static str>,
}

/// What refutes `formulas` when quantified formulas, calls and measures are taken as uninterpreted, if anything does.
pub(super) fn premises(
    terms: &mut Terms,
    formulas: &[TermId],
    techniques: Techniques,
    budget: &Budget,
) -> Result<CertificatePremises, Unknown> {
    let for_refiners = subterms(terms, formulas, |part| terms.needs_refiner(part));
    if for_refiners.is_empty() && !has_product(terms, formulas) {
        return Ok(CertificatePremises::default());
    }
    let has_quantifier = for_refiners.iter().any(|&part| terms.has_quantifier(part));
    let missing = match for_refiners.iter().any(|&part| terms.is_call(part)) {
        _ if has_quantifier => Some("quantifier elimination"),
        true => Some("this reasoning about recursive functions"),
        false => has_product(terms, formulas).then_some("this non-linear reasoning"),
    };
    // Patterns wait for rewritten terms. No constant may be solved, since the facts are to hold without that.
    let plain = Techniques { threads: 1, substitute: false, narrow: false, ..techniques };
    let techniques = Techniques { rewrite: plain.rewrite && plain.instantiation.is_matching, ..plain };
    let (counts, mut search) = (Counts::default(), RefinerLoop::new(terms, techniques, Calls::Terminating));
    let inferences = record(terms, &mut search, formulas, refiner_loop::request(budget, &counts, techniques, None))?;
    let axioms = search.size_axioms().to_vec();
    let mut premises = CertificatePremises { axioms, inferences, missing };
    if premises.missing.is_some() {
        premises.trim(terms, formulas, plain, budget)?;
    }
    if premises.missing.is_some()
        && !for_refiners.is_empty()
        && premises.relate_products(terms, formulas, plain, budget)?
    {
        premises.trim(terms, formulas, plain, budget)?;
    }
    Ok(premises)
}

/// The inferences that `search` makes on `formulas`.
fn record(
    terms: &mut Terms,
    search: &mut RefinerLoop,
    formulas: &[TermId],
    mut request: Request,
) -> Result<Vec<Inference>, Unknown> {
    request.log = Some(Default::default());
    search.assert(&request, terms, formulas)?;
    match search.solve(&request, terms, &[]) {
        Ok(_) | Err(Unknown::Incomplete(_)) => {}
        Err(reason) => return Err(reason),
    }
    let mut inferences = request.log.take().unwrap_or_default().into_inner();
    // An instance may be at an index that only one of these speaks of.
    inferences.extend(search.search().collection_lemmas().iter().copied().map(Inference::axiom));
    Ok(inferences)
}

fn has_product(terms: &Terms, formulas: &[TermId]) -> bool {
    subterms(terms, formulas, |part| !terms.is_value(part)).into_iter().any(|part| is_non_linear(terms, part))
}

impl CertificatePremises {
    /// Adds lemmas about the products as they are written, since those so far may be about rewritten ones. Says whether
    /// there are any products.
    fn relate_products(
        &mut self,
        terms: &mut Terms,
        formulas: &[TermId],
        techniques: Techniques,
        budget: &Budget,
    ) -> Result<bool, Unknown> {
        let mut known = formulas.to_vec();
        known.extend(self.inferences.iter().map(|inference| inference.formula(terms)));
        if !has_product(terms, &known) {
            return Ok(false);
        }
        let quantified = terms.outermost_quantifiers(&known).into_iter();
        let names: FxHashMap<_, _> = quantified.map(|it| (it, terms.fresh_constant(SortId::BOOL))).collect();
        let hidden: FxHashSet<TermId> = names.values().copied().collect();
        let all = terms.make(Op::And, &known);
        let (all, techniques) =
            (replace(terms, all, names), Techniques { rewrite: false, induction: false, ..techniques });
        let (counts, mut search) = (Counts::default(), RefinerLoop::new(terms, techniques, Calls::Uninterpreted));
        let mut lemmas = record(terms, &mut search, &[all], refiner_loop::request(budget, &counts, techniques, None))?;
        lemmas.retain(|it| !subterms(terms, &[it.conclusion], |_| true).iter().any(|part| hidden.contains(part)));
        self.inferences.extend(lemmas);
        Ok(true)
    }

    /// Keeps the inferences of one refutation, and those that they and the axioms depend on.
    fn trim(
        &mut self,
        terms: &mut Terms,
        formulas: &[TermId],
        techniques: Techniques,
        budget: &Budget,
    ) -> Result<(), Unknown> {
        let mut search = Search::new(terms, Techniques { rewrite: false, ..techniques });
        search.assert(terms, formulas, budget)?;
        search.assert(terms, &Vec::from_iter(self.axioms.iter().map(|axiom| axiom.formula)), budget)?;
        let steps: Vec<TermId> = self.inferences.iter().map(|inference| inference.formula(terms)).collect();
        let lits = search.literals(terms, &steps, budget)?;
        let mut open = match search.solve(terms, &lits, None, budget) {
            Outcome::Unsat => search.failed(&lits),
            Outcome::Sat => return Ok(()),
            Outcome::Unknown(reason) => return Err(reason),
        };
        self.missing = None;
        let products = self
            .inferences
            .iter()
            .enumerate()
            .map(|(at, it)| it.products(terms).into_iter().map(move |term| (term, at)));
        let makers: FxHashMap<TermId, usize> = products.flatten().collect();
        let (mut is_kept, mut seen) = (vec![false; steps.len()], FxHashSet::default());
        let mut used: Vec<TermId> = self.axioms.iter().flat_map(|axiom| axiom.subject.clone()).collect();
        while !(open.is_empty() && used.is_empty()) {
            for position in open.drain(..).filter(|&position| !std::mem::replace(&mut is_kept[position], true)) {
                used.push(self.inferences[position].subject);
                used.extend(&self.inferences[position].arguments);
            }
            let parts = subterms(terms, &std::mem::take(&mut used), |part| seen.insert(part));
            open.extend(parts.iter().filter_map(|part| makers.get(part)));
        }
        let mut is_kept = is_kept.into_iter();
        self.inferences.retain(|_| is_kept.next() == Some(true));
        Ok(())
    }
}

/// The quantified formulas in `formulas` whose instances refute them, from left to right, or all of them where instances do
/// not suffice. The terms made on the way are freed.
pub(super) fn used_axioms(
    terms: &mut Terms,
    formulas: &[TermId],
    techniques: Techniques,
    budget: &Budget,
) -> Result<Vec<TermId>, Unknown> {
    let (mark, given) = (terms.mark(), terms.outermost_quantifiers(formulas));
    let result = premises(terms, formulas, techniques, budget).map(|premises| {
        let opened = premises.inferences.iter().filter(|inference| inference.rule != InferenceRule::Proxy);
        let opened: FxHashSet<TermId> = opened.map(|inference| inference.subject).collect();
        let is_used = |part: &TermId| premises.missing.is_some() || opened.contains(part);
        given.into_iter().filter(is_used).collect()
    });
    terms.truncate(mark);
    result
}
