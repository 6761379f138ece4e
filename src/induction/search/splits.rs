//! The case distinctions that would let a goal be simplified further.

use super::goal::{GoalRole, Subgoal};
use crate::induction::rewriting::{Bindings, GoalRewriter, Workspace, atom_of};
use crate::term::{Args, Op, SortId, TermId, any_op, non_boolean_op};
use std::cmp::Reverse;

/// How many calls in a row are followed out of the goal, into the conditions of rules. Those can lead on for ever.
const MAX_DETOURS: u32 = 6;

#[derive(Default)]
pub(super) struct CaseSplits {
    detours: u32,
    /// A formula whose value the goal waits for.
    pub condition: Option<TermId>,
    /// Terms whose constructors it waits for, each with its weight.
    subjects: Vec<(TermId, u32)>,
}

impl CaseSplits {
    pub fn of(goal: &Subgoal, rewriter: &mut GoalRewriter) -> Self {
        let mut splits = Self::default();
        for &(literal, role) in goal.literals().iter().rev() {
            if splits.condition.is_none() {
                splits.condition = inner_atom(rewriter.space, atom_of(rewriter.space, literal).0);
            }
            match role {
                GoalRole::Claim => splits.visit(rewriter, literal, 4),
                GoalRole::Case => splits.visit(rewriter, literal, 1),
                GoalRole::Hypothesis => {}
            }
        }
        splits
    }

    /// The terms to take apart, best first.
    pub fn subjects(mut self, space: &Workspace) -> Vec<TermId> {
        self.subjects.sort_by_key(|&(term, weight)| Reverse((weight * 12) >> space.generation(term).min(8)));
        self.subjects.into_iter().map(|subject| subject.0).collect()
    }

    fn visit(&mut self, rewriter: &mut GoalRewriter, term: TermId, weight: u32) {
        rewriter.space.spend(1);
        let (args, mut awaited) = (Args::from_slice(rewriter.space.args(term)), None);
        match (rewriter.space.op(term), &args[..]) {
            (Op::Ite, &[condition, ..]) => self.wait_for(rewriter.space, condition),
            (Op::Is(_) | Op::Sel(_), &[arg]) if !rewriter.space.is_built(arg) => awaited = Some(arg),
            (Op::Eq, &[a, b]) if rewriter.space.is_built(b) && rewriter.space.is_var(a) => awaited = Some(a),
            (any_op!(), _) => awaited = self.awaited_by_call(rewriter, term),
        }
        // A call that has got one constructor and waits for another is in the middle of a step.
        let is_under_way = awaited.is_some_and(|it| !args.contains(&it))
            || args.iter().any(|&arg| rewriter.space.is_built(arg) && rewriter.space.has_var(arg));
        let urgency = if is_under_way { (weight * 8).min(256) } else { weight };
        if let Some(subject) = awaited {
            let is_call = !rewriter.rules.defining(rewriter.space, subject).is_empty();
            if is_call && !args.contains(&subject) && self.detours < MAX_DETOURS && rewriter.space.left() > 0 {
                self.detours += 1;
                self.visit(rewriter, subject, urgency);
                self.detours -= 1;
            }
            if !is_call || is_under_way {
                self.add(subject, if is_call { urgency / 4 } else { urgency });
            }
        }
        for &arg in &args {
            self.visit(rewriter, arg, if awaited == Some(arg) { urgency } else { weight });
        }
    }

    fn add(&mut self, subject: TermId, weight: u32) {
        match self.subjects.iter_mut().find(|known| known.0 == subject) {
            Some(known) => known.1 += weight,
            None => self.subjects.push((subject, weight)),
        }
    }

    fn wait_for(&mut self, space: &Workspace, condition: TermId) {
        let atom = atom_of(space, condition).0;
        self.condition.get_or_insert_with(|| inner_atom(space, atom).unwrap_or(atom));
    }

    /// The term whose constructor the first rule that may apply to `call` needs. It may need a condition instead.
    fn awaited_by_call(&mut self, rewriter: &mut GoalRewriter, call: TermId) -> Option<TermId> {
        for rule in rewriter.rules.defining(rewriter.space, call) {
            let (mut awaited, mut bindings) = (None, Bindings::new());
            let mut pairs = rewriter.space.args(rule.left).iter().zip(rewriter.space.args(call));
            if !pairs.all(|(&pattern, &arg)| may_match(rewriter.space, pattern, arg, &mut awaited)) {
                continue;
            }
            if !rewriter.space.matches(rule.left, call, &mut bindings) {
                return awaited;
            }
            let conditions = rewriter.space.replace_all(&rule.conditions, &bindings);
            let conditions: Args = conditions.iter().map(|&condition| rewriter.normal(condition)).collect();
            if let (false, Some(&open)) =
                (conditions.contains(&TermId::FALSE), conditions.iter().find(|&&it| it != TermId::TRUE))
            {
                // Recursion on integers has no end of conditions, so each counts as a step of induction.
                if rewriter.space.args(rule.left).iter().all(|&arg| rewriter.space.is_var(arg))
                    && is_recursive(rewriter, call)
                {
                    return Some(atom_of(rewriter.space, open).0);
                }
                self.wait_for(rewriter.space, open);
                return None;
            }
        }
        None
    }
}

fn is_recursive(rewriter: &GoalRewriter, call: TermId) -> bool {
    matches!(rewriter.space.op(call), Op::App(func) if rewriter.rules.is_recursive(func))
}

/// Whether the constructors of `pattern` and `term` agree. The first part of `term` that lacks one is `awaited`.
fn may_match(space: &Workspace, pattern: TermId, term: TermId, awaited: &mut Option<TermId>) -> bool {
    if space.is_built(pattern) && !space.is_built(term) {
        awaited.get_or_insert(term);
    }
    let mut fields = space.args(pattern).iter().zip(space.args(term));
    !(space.is_built(pattern) && space.is_built(term))
        || (space.op(pattern) == space.op(term)
            && fields.all(|(&pattern, &arg)| may_match(space, pattern, arg, awaited)))
}

/// The first atom of `formula`, if it is made of several. An equation between two atoms counts as one.
fn inner_atom(space: &Workspace, formula: TermId) -> Option<TermId> {
    let args = space.args(formula);
    let is_compound = match space.op(formula) {
        Op::And | Op::Or | Op::Not | Op::Ite => true,
        Op::Eq => space.sort(args[0]) == SortId::BOOL && !args.iter().all(|&arg| space.is_application(arg)),
        Op::False | Op::True | Op::Distinct | non_boolean_op!() => false,
    };
    let first = *args.iter().find(|&&arg| !space.is_application(arg) && space.op(formula) == Op::Eq).or(args.first())?;
    is_compound.then(|| inner_atom(space, first).unwrap_or(first))
}
