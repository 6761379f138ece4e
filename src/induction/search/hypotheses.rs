//! The values at which a claim is worth assuming in its own proof: those that turn its calls into calls of the goal.

use super::goal::{GoalRole, Subgoal};
use super::lemma::Claim;
use crate::induction::rewriting::{Bindings, GoalRewriter, RuleBase, Workspace};
use crate::term::{Args, TermId};
use std::cmp::Reverse;

const MAX_CANDIDATES: usize = 24;

pub(super) struct HypothesisCandidate {
    pub values: Args,
    /// The first variable that gets a part of its value, and that part. Of candidates that share it, the best serves.
    pub target: (usize, TermId),
    /// How much of the instance occurs in the goal.
    pub score: u32,
}

/// Best first. `triggers` are the calls in the claim, outermost first.
pub(super) fn candidates(
    space: &mut Workspace,
    rules: &RuleBase,
    claim: &Claim,
    triggers: &[TermId],
    goal: &Subgoal,
) -> Vec<HypothesisCandidate> {
    let calls = space.parts(&goal.formulas(GoalRole::Case), Workspace::is_application);
    let mut tuples = structural(space, goal.values());
    space.spend((triggers.len() * calls.len() / 4) as u64);
    for (&trigger, &call) in triggers.iter().flat_map(|trigger| calls.iter().map(move |call| (trigger, call))) {
        let mut bindings = Bindings::new();
        if !space.matches(trigger, call, &mut bindings) {
            continue;
        }
        for _ in 0..2 {
            let bound = |var| bindings.iter().find(|binding| binding.0 == var).map(|binding| binding.1);
            let values: Args =
                claim.vars.iter().zip(goal.values()).map(|(&var, &old)| bound(var).unwrap_or(old)).collect();
            tuples.extend((!tuples.contains(&values)).then_some(values));
            extend_match(space, triggers, &calls, &mut bindings);
        }
    }
    let (mut found, mut unused) = (Vec::new(), Vec::new());
    let mut rewriter = GoalRewriter::new(space, rules, &mut unused);
    for values in tuples {
        let Some(target) = target(rewriter.space, goal.values(), &values) else { continue };
        let bindings: Bindings = claim.vars.iter().copied().zip(values.iter().copied()).collect();
        let mut worth = |&trigger: &TermId| {
            let instance = rewriter.space.replace(trigger, &bindings);
            let normal = if calls.contains(&instance) { instance } else { rewriter.normal(instance) };
            let inner = rewriter.space.parts(&[normal], Workspace::is_application);
            if calls.contains(&normal) {
                3
            } else {
                inner.first().map_or(0, |call| 2 * u32::from(calls.contains(call)))
            }
        };
        let score = triggers.iter().map(&mut worth).sum();
        found.extend((score > 0).then_some(HypothesisCandidate { values, target, score }));
        if found.len() == MAX_CANDIDATES {
            break;
        }
    }
    found.sort_by_key(|candidate| Reverse(candidate.score));
    found
}

/// Gives values to more variables, by matching each trigger with the first call that fits. Says how many have one.
pub(super) fn extend_match(space: &Workspace, triggers: &[TermId], calls: &[TermId], bindings: &mut Bindings) -> usize {
    let fits = |&&trigger: &&TermId| {
        let known = bindings.len();
        calls.iter().any(|&call| {
            space.matches(trigger, call, bindings) || {
                bindings.truncate(known);
                false
            }
        })
    };
    triggers.iter().filter(fits).count()
}

/// One variable at a part of its value that has its sort, and all of them at their first such part.
fn structural(space: &Workspace, values: &[TermId]) -> Vec<Args> {
    let (mut tuples, mut all) = (Vec::new(), Args::from_slice(values));
    for (position, &value) in values.iter().enumerate().filter(|(_, value)| space.is_built(**value)) {
        let parts = space.parts(space.args(value), |space, part| space.sort(part) == space.sort(value));
        all[position] = parts.first().copied().unwrap_or(value);
        tuples.extend(
            parts.into_iter().map(|part| Args::from([&values[..position], &[part], &values[position + 1..]].concat())),
        );
    }
    tuples.extend((!tuples.contains(&all)).then_some(all));
    tuples
}

/// Where no variable gets a part of its value, another measure may fall, but only for a change of the same variables.
fn target(space: &Workspace, old: &[TermId], new: &[TermId]) -> Option<(usize, TermId)> {
    let changed = || (0..old.len()).filter(|&at| old[at] != new[at]);
    let is_part = |&at: &usize| space.is_built(old[at]) && space.occurs(new[at], old[at]);
    let is_derived = |&at: &usize| {
        let (own, is_integer) = (space.vars(&[old[at]]), space.sort(old[at]).is_numeric());
        let is_kin = space.vars(&[new[at]]).iter().all(|var| own.contains(var));
        is_kin && (is_integer || (space.is_built(old[at]) && !space.occurs(old[at], new[at])))
    };
    changed().find(is_part).or_else(|| changed().find(is_derived)).map(|at| (at, new[at]))
}
