//! The sizes of uninterpreted sorts, on which the truth of a quantified formula can depend (Zhang et al., section 8).
//!
//! They are first taken to be infinite. A refutation then holds for all sizes above a bound that it reports, and each
//! smaller size is a problem of its own.

use super::evaluate::Solution;
use super::instantiation::Instantiation;
use crate::budget::Unknown;
use crate::model::Model;
use crate::refiner::{Calls, Request};
use crate::term::{Op, SortId, TermId, Terms, Universes, subterms};
use std::collections::{BTreeSet, VecDeque};

/// The sizes that are tried for a model where the infinite case has no answer.
const GUESSES: usize = 6;
const MAX_CASES: usize = 500;

/// A solution of `formulas` and `assumptions`, or the positions of assumptions that rule one out. `infinite` solves
/// the case in which all sorts are.
pub(crate) fn decide(
    request: &Request,
    terms: &mut Terms,
    [formulas, assumptions]: [&[TermId]; 2],
    (mode, instantiation): (&Calls, Instantiation),
    infinite: impl FnOnce(&mut Terms) -> Result<Result<Box<Model>, Vec<usize>>, Unknown>,
) -> Result<Result<Solution, Vec<usize>>, Unknown> {
    let (mut infinite, mut sorts) = (Some(infinite), None);
    let mut cases: VecDeque<Vec<(SortId, usize)>> = VecDeque::from([Vec::new()]);
    let (mut seen, mut core, mut failure) = (BTreeSet::new(), BTreeSet::new(), None);
    while let Some(sizes) = cases.pop_front() {
        request.sort_size_bound.set(0);
        let universes = Universes::new(terms, &sizes);
        let verdict = match infinite.take() {
            Some(infinite) => infinite(terms),
            None => universes.within(terms, |terms| {
                request.subsolver(terms, mode.clone(), formulas)?.solve(request, terms, assumptions)
            }),
        };
        let most = match verdict {
            Ok(Ok(model)) => return Ok(Ok(Solution { model, universes })),
            Ok(Err(failed)) => {
                core.extend(failed);
                request.sort_size_bound.get()
            }
            Err(reason @ Unknown::Incomplete(_)) => {
                if instantiation.leaves_to_patterns(terms, formulas)
                    || instantiation.leaves_to_patterns(terms, assumptions)
                {
                    return Err(reason);
                }
                failure.get_or_insert(reason);
                GUESSES
            }
            Err(reason) => return Err(reason),
        };
        for size in 1..=most {
            let sorts = match &sorts {
                Some(sorts) => sorts,
                None => sorts.insert(quantified_atoms(terms, &[formulas, assumptions].concat())?),
            };
            for &sort in sorts.iter().filter(|&&sort| sizes.iter().all(|size| size.0 != sort)) {
                let mut case = [&sizes[..], &[(sort, size)]].concat();
                case.sort_unstable();
                cases.extend(seen.insert(case.clone()).then_some(case));
            }
        }
        if seen.len() - cases.len() > MAX_CASES {
            let reason = "the uninterpreted sorts have too many combinations of sizes";
            return Err(failure.unwrap_or_else(|| Unknown::Incomplete(reason.into())));
        }
    }
    failure.map_or_else(|| Ok(Err(core.into_iter().collect())), Err)
}

/// The uninterpreted sorts that quantified variables reach, in `formulas` and the definitions.
fn quantified_atoms(terms: &Terms, formulas: &[TermId]) -> Result<Vec<SortId>, Unknown> {
    let definitions = terms.definitions.functions().iter().filter_map(|&func| terms.definitions.get(func));
    let roots: Vec<TermId> = definitions.map(|definition| definition.body).chain(formulas.iter().copied()).collect();
    let parts = subterms(terms, &roots, |_| true);
    let quantified = parts.iter().filter(|&&part| matches!(terms.op(part), Op::Forall | Op::Exists));
    let sorts = terms
        .sorts
        .infinite_atoms(quantified.flat_map(|&part| terms.quantifier_parts(part).0).map(|&var| terms.sort(var)));
    let designated = subterms(terms, &Vec::from_iter(terms.selectors.designated.values().copied()), |_| true);
    let is_named = |&part: &TermId| matches!(terms.op(part), Op::Abstract(_)) && sorts.contains(&terms.sort(part));
    if parts.iter().chain(&designated).any(is_named) {
        return Err(Unknown::Incomplete("an abstract value belongs to a sort that may have to be finite".into()));
    }
    Ok(sorts)
}
