//! Weighted soft constraints, by cores: the OLL algorithm (Andres et al. 2012; Morgado, Dodaro and Marques-Silva 2014),
//! with stratification, hardening, and disjoint cores before each relaxation.
//!
//! Invariant: in every model, the cost is `lower` plus the weights of the false softs, where a soft that is a step of a
//! counter also stands for the steps above it. A core has a false member in every model, so its least weight moves
//! into `lower`, and a counter charges that weight again for each false member after the first.

use super::objective::Penalties;
use super::search::CostSearch;
use crate::budget::Unknown;
use crate::error::Error;
use crate::term::TermId;
use crate::theories::boolean::cardinality::sorted;
use crate::theories::boolean::rewrite::not;
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;

/// The conflicts that one attempt to shrink a core may take.
const SHRINK_CONFLICTS: u64 = 100;
/// Shrinking ends after this many members in a row turn out to be needed.
const SHRINK_PATIENCE: usize = 4;

struct Soft {
    formula: TermId,
    weight: RBig,
    /// The counter and the position of the step above this one.
    next_step: Option<(usize, usize)>,
}

#[derive(Default)]
struct Relaxation {
    softs: Vec<Soft>,
    /// For each counter, the formulas that more than 0, 1, ... of its members are false.
    counters: Vec<Vec<TermId>>,
    /// The soft of each step that has one.
    steps: FxHashMap<(usize, usize), usize>,
    /// Cores whose weight is in the lower bound, and whose counters are still to be made.
    pending: Vec<(Vec<usize>, RBig)>,
}

impl Relaxation {
    /// The softs that weigh at least `level`, which is positive.
    fn stratum(&self, level: &RBig) -> Vec<usize> {
        (0..self.softs.len()).filter(|&soft| self.softs[soft].weight >= *level).collect()
    }

    /// The level of the next stratum below `level`, if any soft is left there.
    fn level_below(&self, level: Option<&RBig>) -> Option<RBig> {
        let weights = self.softs.iter().map(|soft| &soft.weight).filter(|weight| !weight.is_zero());
        let heaviest = weights.clone().filter(|&weight| level.is_none_or(|level| weight < level)).max()?;
        weights.filter(|&weight| weight * RBig::from(2) > *heaviest).min().cloned()
    }

    fn formulas(&self, softs: &[usize]) -> Vec<TermId> {
        softs.iter().map(|&soft| self.softs[soft].formula).collect()
    }

    /// Takes the least weight from the members of `core`, and returns it.
    fn pay(&mut self, core: Vec<usize>) -> Option<RBig> {
        let least = core.iter().map(|&soft| &self.softs[soft].weight).min()?.clone();
        core.iter().for_each(|&soft| self.softs[soft].weight -= &least);
        self.pending.push((core, least.clone()));
        Some(least)
    }

    fn relax(&mut self, search: &mut CostSearch) {
        for (core, weight) in std::mem::take(&mut self.pending) {
            let broken: Vec<_> = self.formulas(&core).into_iter().map(|formula| not(search.terms(), formula)).collect();
            self.counters.push(sorted(search.terms(), &broken, broken.len()));
            let steps: Vec<_> = core.iter().filter_map(|&soft| self.softs[soft].next_step).collect();
            for (counter, position) in steps.into_iter().chain([(self.counters.len() - 1, 1)]) {
                let Some(&exceeds) = self.counters[counter].get(position) else { continue };
                let soft = *self.steps.entry((counter, position)).or_insert_with(|| {
                    let (formula, next_step) = (not(search.terms(), exceeds), Some((counter, position + 1)));
                    self.softs.push(Soft { formula, weight: RBig::ZERO, next_step });
                    self.softs.len() - 1
                });
                self.softs[soft].weight += &weight;
            }
        }
    }

    /// Asserts the softs that weigh more than `gap`: a model that breaks one is worse than the best.
    fn harden(&mut self, search: &mut CostSearch, gap: &RBig) -> Result<(), Error> {
        for soft in self.softs.iter_mut().filter(|soft| soft.weight > *gap) {
            search.assert(soft.formula)?;
            soft.weight = RBig::ZERO;
        }
        Ok(())
    }

    /// `core` without the members that a short search shows to be idle.
    fn shrink(&self, search: &mut CostSearch, mut untried: Vec<usize>) -> Result<Vec<usize>, Error> {
        let (mut needed, mut misses) = (Vec::new(), 0);
        while needed.len() + untried.len() > 2
            && misses < SHRINK_PATIENCE
            && let Some(candidate) = untried.pop()
        {
            let rest: Vec<usize> = untried.iter().chain(&needed).copied().collect();
            let Some(failed) = search.refute_within(&self.formulas(&rest), SHRINK_CONFLICTS)? else {
                needed.push(candidate);
                misses += 1;
                continue;
            };
            let kept = failed.partition_point(|&position| position < untried.len());
            needed = failed[kept..].iter().map(|&position| rest[position]).collect();
            (untried, misses) = (failed[..kept].iter().map(|&position| rest[position]).collect(), 0);
        }
        Ok([untried, needed].concat())
    }
}

/// The least value of `cost`, which is a constant plus `penalties`. Afterwards only models with that cost are left.
pub(super) fn minimize(
    search: &mut CostSearch,
    cost: TermId,
    penalties: &Penalties,
    bound: &mut Option<RBig>,
) -> Result<RBig, Error> {
    let mut upper = search.number(cost)?;
    let (mut lower, mut relaxation) = (upper.clone(), Relaxation::default());
    for (formula, weight) in penalties {
        if search.value(*formula)? == TermId::FALSE {
            lower -= weight;
        }
        relaxation.softs.push(Soft { formula: *formula, weight: weight.clone(), next_step: None });
    }
    let lost = || Unknown::Incomplete("the cores of the soft constraints do not add up".into());
    let mut level = relaxation.level_below(None).unwrap_or(RBig::ONE);
    while *bound.insert(lower.clone()) < upper {
        let stratum = relaxation.stratum(&level);
        if let Some(failed) = search.refute(&relaxation.formulas(&stratum))? {
            let core = relaxation.shrink(search, failed.into_iter().map(|position| stratum[position]).collect())?;
            lower += relaxation.pay(core).ok_or_else(lost)?;
            continue;
        }
        upper = search.keep_if_better(cost)?;
        if relaxation.pending.is_empty() && lower < upper {
            level = relaxation.level_below(Some(&level)).ok_or_else(lost)?;
        }
        relaxation.relax(search);
        relaxation.harden(search, &(&upper - &lower))?;
    }
    relaxation.relax(search);
    relaxation.harden(search, &RBig::ZERO)?;
    Ok(upper)
}
