//! The least value of a numeric cost, by asking for better models.
//!
//! Steps double while they succeed and shrink when they fail, so most checks have a model and the best one improves
//! all the time. That alone settles a bounded integer cost. A real cost also goes, in turns with those steps, to the
//! infimum of the region around the best model. A problem has finitely many regions, so the turns end.

use super::Optimum;
use super::objective::at_most;
use super::region::Regions;
use super::search::CostSearch;
use crate::budget::Unknown;
use crate::error::Error;
use crate::simplify::normalise;
use crate::term::{Op, SortId, TermId, subterms};
use crate::theories::build;
use dashu_int::ops::BitTest;
use dashu_ratio::RBig;

/// While there is no lower bound, one in this many steps looks for a proof that there is none.
const STEPS_PER_PROOF: usize = 4;
/// Steps of more bits than this are squared, so as to pass any number in the problem.
const DOUBLED_BITS: usize = 16;
/// The search gives up at a step of this many bits.
const MAX_STEP_BITS: usize = 1 << 13;
/// The same where the cost may be the size of a value, which a model has to build.
const MAX_SIZE_STEP_BITS: usize = 12;
/// The most turns for a real cost in regions that are only a part of what they could be.
const MAX_INEXACT_TURNS: usize = 100;

pub(super) fn minimize(search: &mut CostSearch, cost: TermId, lower: &mut Option<RBig>) -> Result<Optimum, Error> {
    let is_whole = search.terms().sort(cost) == SortId::INT;
    let (mut regions, mut step, mut inexact_turns) = (Regions::default(), RBig::ONE, 0);
    let mut max_bits = if is_whole && search.terms().needs_refiner(cost) { MAX_SIZE_STEP_BITS } else { MAX_STEP_BITS };
    for turn in 1.. {
        let mut best = search.number(cost)?;
        if is_whole && lower.as_ref() == Some(&best) {
            return Ok(Optimum::Attained(best));
        }
        let seeks_proof = lower.is_none() && turn % STEPS_PER_PROOF == 0;
        let region = if seeks_proof || !is_whole { regions.around_best(search, cost)? } else { None };
        if let Some(region) = region.as_ref().filter(|_| seeks_proof)
            && region.is_unbounded(search.budget())?
        {
            return Ok(Optimum::Unbounded);
        }
        if seeks_proof && turn == 2 * STEPS_PER_PROOF && search.terms().needs_refiner(cost) {
            match has_lower_bound(search, cost)? {
                Some(false) => return Ok(Optimum::Unbounded),
                Some(true) => max_bits = MAX_STEP_BITS,
                None => {}
            }
        }
        if !is_whole {
            let fall = region.as_ref().map_or(Ok(Some(RBig::ZERO)), |region| region.greatest_fall(search.budget()))?;
            let Some(fall) = fall else { return Ok(Optimum::Unbounded) };
            if let Some(optimum) = pass(search, cost, &best - &fall, fall.is_zero())? {
                return Ok(optimum);
            }
            best = search.keep_if_better(cost)?;
            inexact_turns += usize::from(region.is_none_or(|region| !region.is_exact()));
            if inexact_turns > MAX_INEXACT_TURNS {
                return Err(incomplete("better models keep coming, and their limit is beyond linear arithmetic"));
            }
        }
        if bits(&step) > max_bits {
            break;
        }
        let halfway = lower.as_ref().map(|lower| (lower + &best) / RBig::from(2));
        let target = halfway.into_iter().fold(best - &step, RBig::max);
        let target = if is_whole { target.floor().into() } else { target };
        let is_reached = at_most(search.terms(), cost, target.clone());
        if search.refute(&[is_reached])?.is_some() {
            *lower = Some(if is_whole { target + RBig::ONE } else { target });
            step = RBig::ONE.max((step / RBig::from(4)).floor().into());
        } else {
            search.keep_if_better(cost)?;
            step = match lower {
                None if bits(&step) > DOUBLED_BITS => step.sqr(),
                Some(_) if bits(&step) == max_bits => step,
                _ => step * RBig::from(2),
            };
        }
    }
    Err(incomplete("the objective seems to be unbounded, but that is not proved"))
}

fn bits(step: &RBig) -> usize {
    step.numerator().bit_len()
}

fn incomplete(reason: &str) -> Error {
    Unknown::Incomplete(reason.into()).into()
}

/// Asks for a model that is better than all of the region whose `infimum` is given, or that at least has that cost if
/// the best model has not. Without one, the infimum is the optimum.
fn pass(search: &mut CostSearch, cost: TermId, infimum: RBig, is_attained: bool) -> Result<Option<Optimum>, Error> {
    let limit = search.terms().number(SortId::REAL, infimum.clone());
    let is_better = search.terms().make(if is_attained { Op::Lt } else { Op::Le }, &[cost, limit]);
    let optimum = if is_attained { Optimum::Attained(infimum) } else { Optimum::Approached(infimum) };
    Ok(search.refute(&[is_better])?.map(|_| optimum))
}

/// Whether some number is below the cost for all values of the constants, if quantifier elimination can tell. Regions
/// cannot, where the cost falls as a value grows in size.
fn has_lower_bound(search: &mut CostSearch, cost: TermId) -> Result<Option<bool>, Error> {
    let (mut formulas, budget, terms) = (search.assertions(), search.budget(), search.terms());
    // Constants in the bodies of definitions and in designated terms would escape the quantifier.
    let bodies = terms.definitions.functions().iter().filter_map(|&func| Some(terms.definitions.get(func)?.body));
    let elsewhere: Vec<TermId> = bodies.chain(terms.selectors.designated.values().copied()).collect();
    if subterms(terms, &elsewhere, |_| true).into_iter().any(|part| terms.is_constant(part)) {
        return Ok(None);
    }
    let limit = terms.fresh_constant(terms.sort(cost));
    formulas.push(terms.make(Op::Lt, &[cost, limit]));
    let mut constants = subterms(terms, &formulas, |_| true);
    constants.retain(|&part| terms.is_constant(part) && part != limit);
    let is_below = terms.make(Op::And, &formulas);
    let can_be_below = build::quantify(terms, Op::Exists, &constants, &[], is_below)?;
    let is_unbounded = build::quantify(terms, Op::Forall, &[limit], &[], can_be_below)?;
    let Some(verdict) = search.quantifier_free(is_unbounded)? else { return Ok(None) };
    Ok(match normalise(search.terms(), verdict, budget)? {
        TermId::TRUE => Some(false),
        TermId::FALSE => Some(true),
        _ => None,
    })
}
