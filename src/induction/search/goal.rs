//! One case of a proof: formulas that are to be contradictory, each simplified by the others.

use super::lemma::Claim;
use crate::induction::rewriting::{GoalRewriter, Workspace, conjuncts};
use crate::term::{Args, Op, TermId};

const MAX_PASSES: usize = 8;

/// Where a formula comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum GoalRole {
    Hypothesis,
    Case,
    Claim,
}

#[derive(Clone, Debug)]
pub(super) struct Subgoal {
    /// By role, so the conclusion is last.
    literals: Vec<(TermId, GoalRole)>,
    /// What the variables of the claim are in this case.
    values: Args,
}

impl Subgoal {
    pub fn new(claim: &Claim) -> Self {
        Self { literals: claim.literals.iter().map(|&it| (it, GoalRole::Claim)).collect(), values: claim.vars.clone() }
    }

    pub fn values(&self) -> &[TermId] {
        &self.values
    }

    pub fn literals(&self) -> &[(TermId, GoalRole)] {
        &self.literals
    }

    /// The formulas whose role is `least` or later.
    pub fn formulas(&self, least: GoalRole) -> Args {
        self.literals.iter().filter(|it| it.1 >= least).map(|it| it.0).collect()
    }

    pub fn add(&mut self, formula: TermId, role: GoalRole) {
        self.literals.insert(self.literals.partition_point(|it| it.1 <= role), (formula, role));
    }

    pub fn substitute(&mut self, space: &mut Workspace, var: TermId, value: TermId) {
        let terms = self.literals.iter_mut().map(|it| &mut it.0).chain(&mut self.values);
        terms.for_each(|term| *term = space.replace(*term, &[(var, value)]));
    }

    /// Says whether it has found a contradiction.
    pub fn simplify(&mut self, rewriter: &mut GoalRewriter) -> bool {
        // Until a formula has been looked at, it may not be fit to rewrite the others.
        let (mut position, mut unchanged, mut is_first_pass) = (0, 0, true);
        for _ in 0..MAX_PASSES * (self.literals.len() + 4) {
            if position >= self.literals.len() {
                unchanged = if is_first_pass { usize::from(position > 0) } else { unchanged };
                (position, is_first_pass) = (0, false);
            }
            if unchanged >= self.literals.len() {
                break;
            }
            let (old, role) = self.literals.remove(position);
            let others = &self.literals[..if is_first_pass { position } else { self.literals.len() }];
            rewriter.assume(others.iter().map(|it| it.0));
            let new = rewriter.normal(old);
            let new = rewriter.tightened(new);
            if new == TermId::FALSE {
                return true;
            }
            let parts = conjuncts(rewriter.space, new);
            unchanged = if parts == [old] { unchanged + 1 } else { 0 };
            if let Some((var, value)) = solution(rewriter.space, new) {
                self.substitute(rewriter.space, var, value);
                (position, unchanged, is_first_pass) = (0, 0, true);
                continue;
            }
            self.literals.splice(position..position, parts.iter().map(|&part| (part, role)));
            position += usize::from(parts.len() == 1);
        }
        false
    }
}

/// The variable that `formula` gives a value, and that value.
fn solution(space: &Workspace, formula: TermId) -> Option<(TermId, TermId)> {
    let (Op::Eq, &[a, b]) = (space.op(formula), space.args(formula)) else { return None };
    [(a, b), (b, a)].into_iter().find(|&(var, value)| space.is_var(var) && !space.occurs(var, value))
}
