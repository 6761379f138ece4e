//! Claims that are proved together, for datatypes that hold each other.
//!
//! Each member has one variable as its subject. Its proof may use any member at values whose subject is a part of its own,
//! of whatever sort. In the end they become one lemma, with a further variable that says which member is meant.

use super::descent::path;
use super::goal::{GoalRole, Subgoal};
use super::hypotheses::extend_match;
use super::lemma::{Claim, Hypothesis, InductionLemma, LemmaProof};
use crate::induction::rewriting::{Bindings, InductionStep, Workspace};
use crate::term::{Args, Op, SortId, TermId, held_sorts};
use std::cmp::Reverse;

const MAX_MEMBERS: usize = 6;

pub(super) struct JointMember {
    pub claim: Claim,
    /// The position of a variable.
    pub subject: usize,
    /// Its calls, outermost first.
    pub triggers: Vec<TermId>,
}

/// The member in this position, at these values.
pub(super) type MemberInstance = (usize, Args);

/// Without members, it stands for a claim that is proved alone.
#[derive(Default)]
pub(super) struct Joint {
    members: Vec<JointMember>,
    /// The members that have their proofs. The next is under way.
    proved: usize,
    /// Each with the member that it is an instance of. Its component is the member that uses it.
    hypotheses: Vec<(usize, Hypothesis)>,
    steps: Vec<InductionStep>,
    /// Claims that have failed as members.
    refused: Vec<Claim>,
}

/// Whether `sort` holds another datatype that holds it in turn.
pub(super) fn is_mutual(space: &Workspace, sort: SortId) -> bool {
    held_sorts(space, &[sort]).into_iter().any(|other| other != sort && held_sorts(space, &[other]).contains(&sort))
}

impl Joint {
    pub fn new(members: Vec<JointMember>) -> Self {
        Self { members, ..Self::default() }
    }

    /// The member whose proof is under way.
    pub fn current(&self) -> Option<&JointMember> {
        self.members.get(self.proved)
    }

    pub fn claims(&self) -> impl DoubleEndedIterator<Item = &Claim> + ExactSizeIterator {
        self.members.iter().map(|member| &member.claim)
    }

    pub fn mark(&self) -> (usize, usize) {
        (self.members.len(), self.hypotheses.len())
    }

    pub fn restore(&mut self, (members, hypotheses): (usize, usize)) {
        self.members.truncate(members);
        self.hypotheses.truncate(hypotheses);
    }

    /// Starts again from the first `stated` members without the current one, unless it is among those.
    pub fn refuse_current(&mut self, stated: usize) -> bool {
        let Some(failed) = self.current().filter(|_| self.proved >= stated) else { return false };
        self.refused.push(failed.claim.clone());
        self.restore((stated, 0));
        self.steps.clear();
        self.proved = 0;
        true
    }

    /// The selectors that lead from the current subject to `value`, if that is a proper part of it in `goal`.
    fn part(&self, space: &mut Workspace, goal: &Subgoal, value: TermId) -> Option<TermId> {
        let current = self.current()?;
        let [whole, value] = [goal.values()[current.subject], value].map(|it| space.resolve(it));
        path(space, current.claim.vars[current.subject], whole, value).filter(|_| whole != value)
    }

    /// The instances of the other members that turn their calls into calls of `goal`, best first.
    pub fn instances(&self, space: &mut Workspace, goal: &Subgoal) -> Vec<MemberInstance> {
        let Some(current) = self.current() else { return Vec::new() };
        let (calls, mut found) = (space.parts(&goal.formulas(GoalRole::Case), Workspace::is_application), Vec::new());
        let inherited: Bindings = current.claim.vars.iter().copied().zip(goal.values().iter().copied()).collect();
        for (position, member) in self.members.iter().enumerate().filter(|it| it.0 != self.proved) {
            space.spend((member.triggers.len() * calls.len() / 4) as u64);
            for (&trigger, &call) in member.triggers.iter().flat_map(|it| calls.iter().map(move |call| (it, call))) {
                let mut bindings = Bindings::new();
                if !space.matches(trigger, call, &mut bindings) {
                    continue;
                }
                let score = extend_match(space, &member.triggers, &calls, &mut bindings);
                let value = |var: &TermId| {
                    let known = bindings.iter().chain(&inherited).find(|binding| binding.0 == *var);
                    known.map_or_else(|| least_value(space, *var), |binding| binding.1)
                };
                let instance = (position, Args::from_iter(member.claim.vars.iter().map(value)));
                if self.part(space, goal, instance.1[member.subject]).is_some() {
                    found.push((score, instance));
                }
            }
        }
        found.sort_by_key(|it| Reverse(it.0));
        found.into_iter().map(|it| it.1).collect()
    }

    /// What tells instances apart: the member, and the value of its subject.
    pub fn target(&self, (position, values): &MemberInstance) -> (usize, TermId) {
        (*position, values[self.members[*position].subject])
    }

    /// Notes that the current proof uses `instance` in `goal`, and returns its claim. None unless it is smaller.
    pub fn admit(&mut self, space: &mut Workspace, goal: &Subgoal, instance: &MemberInstance) -> Option<&Claim> {
        let part = self.part(space, goal, self.target(instance).1)?;
        let values = instance.1.iter().map(|&value| space.resolve(value)).collect();
        self.hypotheses.push((instance.0, Hypothesis { values, component: self.proved, part }));
        Some(&self.members[instance.0].claim)
    }

    /// The subject with which `claim`, at `values`, can become a member: a part of the current subject, of another sort.
    pub fn vacancy(&self, space: &mut Workspace, goal: &Subgoal, claim: &Claim, values: &[TermId]) -> Option<usize> {
        let current = self.current().filter(|_| self.members.len() < MAX_MEMBERS && !self.refused.contains(claim))?;
        let own = space.sort(current.claim.vars[current.subject]);
        values.iter().position(|&value| {
            let sort = space.sort(value);
            sort != own && held_sorts(space, &[sort]).contains(&own) && self.part(space, goal, value).is_some()
        })
    }

    pub fn add(&mut self, member: JointMember) -> usize {
        self.members.push(member);
        self.members.len() - 1
    }

    /// Takes the proof of the current member: its uses of itself, and its steps.
    pub fn advance(&mut self, hypotheses: Vec<Hypothesis>, steps: Vec<InductionStep>) {
        let own = self.proved;
        self.hypotheses.extend(hypotheses.into_iter().map(|it| (own, Hypothesis { component: own, ..it })));
        self.steps.extend(steps);
        self.proved += 1;
    }

    /// The lemma that all members hold, and for each the values at which it says so, and its subject.
    pub fn lemma(&self, space: &mut Workspace) -> (InductionLemma, Vec<(Args, TermId)>) {
        let own_vars = space.vars(&Vec::from_iter(self.claims().flat_map(|claim| claim.vars.clone())));
        let selector = space.fresh_var(SortId::INT);
        let at = |space: &mut Workspace, position: usize, values: &[TermId]| {
            let (number, vars) = (space.int(position as i64), &self.members[position].claim.vars);
            let value = |var: &TermId| match vars.iter().position(|own| own == var) {
                Some(position) => values[position],
                None => least_value(space, *var),
            };
            Args::from_iter([number].into_iter().chain(own_vars.iter().map(value)))
        };
        let (mut guards, mut failures, mut members) = (Args::new(), Args::new(), Vec::new());
        for (position, JointMember { claim, subject, .. }) in self.members.iter().enumerate() {
            let values = at(space, position, &claim.vars);
            guards.push(space.eq(selector, values[0]));
            failures.push(space.make(Op::And, &[&guards[position..], &claim.literals[..]].concat()));
            members.push((values, claim.vars[*subject]));
        }
        let widened = |(used, it): &(usize, Hypothesis)| Hypothesis { values: at(space, *used, &it.values), ..*it };
        let hypotheses = self.hypotheses.iter().map(widened).collect();
        let measure = members.iter().map(|member| member.1).collect();
        let proof = LemmaProof::Found { measure, guards, hypotheses, steps: self.steps.clone() };
        let literals = Args::from_slice(&[space.make(Op::Or, &failures)]);
        (
            InductionLemma { claim: Claim { vars: [selector].into_iter().chain(own_vars).collect(), literals }, proof },
            members,
        )
    }
}

fn least_value(space: &mut Workspace, like: TermId) -> TermId {
    let sort = space.sort(like);
    space.least_value(sort)
}
