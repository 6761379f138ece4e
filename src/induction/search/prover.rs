//! The search for the proof of a claim: simplify, use the claim at smaller values, split, and guess a lemma when stuck.

use super::descent::Descent;
use super::generalise::Generaliser;
use super::goal::{GoalRole, Subgoal};
use super::hypotheses::candidates;
use super::joint::{Joint, JointMember, MemberInstance, is_mutual};
use super::lemma::{Claim, Hypothesis, InductionLemma, LemmaProof};
use super::splits::CaseSplits;
use super::tester::Tester;
use crate::budget::Budget;
use crate::induction::rewriting::{
    GoalRewriter, InductionStep, LemmaId, RuleBase, RuleSource, Workspace, clauses, negation,
};
use crate::term::{Args, Op, SortId, TermId};
use rustc_hash::{FxHashMap, FxHashSet};
use theory::ids::IdVec;

/// The conditions that are split on along one branch.
const MAX_CONDITIONS: u32 = 16;
const MAX_GOAL_SIZE: u32 = 1000;
const MAX_LEMMAS_TRIED: usize = 4;
const MAX_NEW_HYPOTHESES: usize = 4;
/// The instances of another member that a branch assumes for one part of its subject.
const MAX_INSTANCES: usize = 2;
/// The discovered members that may fail before a joint proof is given up.
const MAX_REFUSALS: usize = 2;
/// The work of simplifying one goal, beyond which its rules are taken to loop.
const MAX_SIMPLIFICATION: u64 = 60_000;

/// How far one attempt may go.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    /// The terms that are taken apart along one branch.
    pub splits: u32,
    /// How deep lemmas are guessed for lemmas.
    pub lemmas: u32,
    pub work: u64,
}

pub(crate) struct Prover {
    pub space: Workspace,
    pub rules: RuleBase,
    pub tester: Tester,
    lemmas: IdVec<LemmaId, InductionLemma>,
    proved: FxHashMap<Claim, LemmaId>,
    /// The claims that are under way or have failed in this attempt, with the depth of lemmas that they had.
    tried: FxHashMap<Claim, u32>,
}

/// The proof of one claim, so far.
struct Attempt<'a> {
    claim: &'a Claim,
    budget: &'a Budget,
    triggers: Vec<TermId>,
    descent: Descent,
    joint: &'a mut Joint,
    steps: Vec<InductionStep>,
}

/// What a branch has used up.
#[derive(Clone, Default)]
struct Branch {
    splits: u32,
    conditions: u32,
    /// The targets of its hypotheses, with their scores.
    targets: Vec<((usize, TermId), u32)>,
    assumed: Vec<Args>,
    /// What it assumes of the other members of a joint proof.
    borrowed: Vec<MemberInstance>,
}

impl Prover {
    pub fn new(space: Workspace) -> Self {
        let (rules, tester, lemmas, proved, tried) = Default::default();
        Self { space, rules, tester, lemmas, proved, tried }
    }

    pub fn lemmas(&self) -> &IdVec<LemmaId, InductionLemma> {
        &self.lemmas
    }

    /// Keeps `lemma` without making rules of it.
    pub fn record(&mut self, lemma: InductionLemma) -> LemmaId {
        self.lemmas.push(lemma)
    }

    /// Whether the rules alone prove `claim`.
    pub fn is_evident(&mut self, claim: &Claim) -> bool {
        self.simplify(&mut Subgoal::new(claim), &mut Vec::new())
    }

    /// A new attempt, which forgets the failures of earlier ones.
    pub fn attempt(&mut self, claim: &Claim, effort: Effort, budget: &Budget) -> Option<LemmaId> {
        self.tried.clear();
        self.prove(claim, effort, budget)
    }

    fn prove(&mut self, claim: &Claim, effort: Effort, budget: &Budget) -> Option<LemmaId> {
        if let Some(&known) = self.proved.get(claim) {
            return Some(known);
        }
        self.tried.insert(claim.clone(), u32::MAX);
        let outer = self.space.limit_to(effort.work);
        let lemma = self.prove_jointly(claim, effort, budget).or_else(|| {
            let proof = self.search(claim, &mut Joint::default(), effort, budget)?;
            Some(self.accept(claim, proof))
        });
        self.space.lift_limit(outer);
        self.tried.insert(claim.clone(), effort.lemmas);
        lemma
    }

    fn accept(&mut self, claim: &Claim, proof: LemmaProof) -> LemmaId {
        let lemma = self.lemmas.push(InductionLemma { claim: claim.clone(), proof });
        self.rules.add_lemma(&mut self.space, &claim.literals, &RuleSource::Lemma(lemma, claim.vars.clone()));
        self.proved.insert(claim.clone(), lemma);
        lemma
    }

    /// Proves the conjuncts of `claim` together with the claims that they turn out to need, if they are about mutual
    /// datatypes.
    fn prove_jointly(&mut self, claim: &Claim, effort: Effort, budget: &Budget) -> Option<LemmaId> {
        claim.vars.iter().find(|&&var| is_mutual(&self.space, self.space.sort(var)))?;
        let denial = self.space.make(Op::And, &claim.literals);
        let stated: Vec<(Claim, Args)> = match &clauses(&mut self.space, denial)[..] {
            several @ [_, _, ..] => several.iter().map(|it| Claim::new(&mut self.space, it)).collect(),
            _ => vec![(claim.clone(), claim.vars.clone())],
        };
        let mut joint = Joint::new(stated.iter().map(|it| self.member(&it.0, None)).collect::<Option<_>>()?);
        let (outer, mut refusals) = (self.space.limit_to(self.space.left() / 3 * 2), 0..MAX_REFUSALS);
        while let Some(current) = joint.current().map(|member| member.claim.clone()) {
            let limit = self.space.limit_to(self.space.left() / 3 * 2);
            let proof = self.search(&current, &mut joint, effort, budget);
            self.space.lift_limit(limit);
            match proof {
                Some(LemmaProof::Found { hypotheses, steps, .. }) => joint.advance(hypotheses, steps),
                _ if refusals.next().is_some() && joint.refuse_current(stated.len()) => {}
                _ => break,
            }
        }
        self.space.lift_limit(outer);
        joint.current().is_none().then_some(())?;
        let (lemma, members) = joint.lemma(&mut self.space);
        let lemma = self.record(lemma);
        for (member, (values, subject)) in joint.claims().zip(members).rev() {
            self.accept(member, LemmaProof::direct(&[subject], vec![InductionStep::Instance(lemma, values)]));
        }
        let steps =
            stated.into_iter().map(|(member, values)| InductionStep::Instance(self.proved[&member], values)).collect();
        Some(self.proved.get(claim).copied().unwrap_or_else(|| self.accept(claim, LemmaProof::direct(&[], steps))))
    }

    /// `claim` with `subject`, or else with the variable of a mutual datatype that it waits for most.
    fn member(&mut self, claim: &Claim, subject: Option<usize>) -> Option<JointMember> {
        let (mut goal, mut unused) = (Subgoal::new(claim), Vec::new());
        self.simplify(&mut goal, &mut unused);
        let subject = subject.or_else(|| {
            let splits = CaseSplits::of(&goal, &mut GoalRewriter::new(&mut self.space, &self.rules, &mut unused));
            let terms = splits.subjects(&self.space).into_iter().chain(claim.vars.iter().copied());
            let mut mutual = terms.filter(|&term| is_mutual(&self.space, self.space.sort(term)));
            mutual.find_map(|term| claim.vars.iter().position(|&var| var == term))
        })?;
        Some(JointMember { claim: claim.clone(), subject, triggers: self.triggers(&goal) })
    }

    fn triggers(&self, goal: &Subgoal) -> Vec<TermId> {
        self.space
            .parts(&goal.formulas(GoalRole::Claim), |space, part| space.is_application(part) && space.has_var(part))
    }

    fn search(&mut self, claim: &Claim, joint: &mut Joint, effort: Effort, budget: &Budget) -> Option<LemmaProof> {
        let (mut goal, mut steps) = (Subgoal::new(claim), Vec::new());
        let is_closed = self.simplify(&mut goal, &mut steps);
        let triggers = self.triggers(&goal);
        let descent = match joint.current() {
            Some(member) => Descent::on(claim.vars[member.subject]),
            None => Descent::new(&mut self.space, &self.rules, claim, &triggers),
        };
        let mut attempt = Attempt { claim, budget, triggers, descent, joint, steps };
        if !is_closed && !self.close(&mut attempt, goal, Branch::default(), effort) {
            return None;
        }
        let Attempt { descent, mut steps, .. } = attempt;
        let (measure, hypotheses) = descent.finish(&mut steps);
        let (mut seen, space) = (FxHashSet::default(), &mut self.space);
        steps.retain(|step| seen.insert(step.clone()));
        for step in &mut steps {
            match step {
                InductionStep::Unfolding(call) => *call = space.resolve(*call),
                InductionStep::Instance(_, values) => {
                    values.iter_mut().for_each(|value| *value = space.resolve(*value))
                }
            }
        }
        let resolved =
            |it: Hypothesis| Hypothesis { values: it.values.iter().map(|&it| space.resolve(it)).collect(), ..it };
        Some(LemmaProof::Found {
            measure,
            guards: Args::new(),
            hypotheses: hypotheses.into_iter().map(resolved).collect(),
            steps,
        })
    }

    fn simplify(&mut self, goal: &mut Subgoal, steps: &mut Vec<InductionStep>) -> bool {
        let outer = self.space.limit_to(MAX_SIMPLIFICATION);
        let is_closed = goal.simplify(&mut GoalRewriter::new(&mut self.space, &self.rules, steps));
        self.space.lift_limit(outer);
        is_closed
    }

    /// Whether `goal`, which is simplified, is contradictory. After a failure the attempt may hold more than before.
    fn close(&mut self, attempt: &mut Attempt, mut goal: Subgoal, mut branch: Branch, effort: Effort) -> bool {
        let is_too_large = self.space.total_size(&goal.formulas(GoalRole::Hypothesis)) > MAX_GOAL_SIZE;
        if is_too_large || self.space.left() == 0 || attempt.budget.check().is_err() {
            return false;
        }
        let has_more = self.borrow_hypotheses(attempt, &mut goal, &mut branch);
        if (self.add_hypotheses(attempt, &mut goal, &mut branch) || has_more)
            && self.simplify(&mut goal, &mut attempt.steps)
        {
            return true;
        }
        let mut rewriter = GoalRewriter::new(&mut self.space, &self.rules, &mut attempt.steps);
        rewriter.assume(goal.formulas(GoalRole::Hypothesis).into_iter());
        let splits = CaseSplits::of(&goal, &mut rewriter);
        if let Some(condition) = splits.condition.filter(|_| branch.conditions < MAX_CONDITIONS) {
            branch.conditions += 1;
            return self.split(attempt, &goal, condition, &branch, effort);
        }
        let mut subjects = splits.subjects(&self.space);
        subjects.truncate(if branch.splits < effort.splits {
            [4, 2, 2].get(branch.splits as usize).map_or(1, |&it| it)
        } else {
            0
        });
        branch.splits += 1;
        let split_any = |this: &mut Self, attempt: &mut Attempt, effort: Effort| {
            subjects.iter().enumerate().any(|(position, &subject)| {
                let (steps, uses, left) = (attempt.steps.len(), attempt.descent.len(), this.space.left());
                let members = attempt.joint.mark();
                let outer = this.space.limit_to(if position + 1 < subjects.len() { left / 3 * 2 } else { left });
                let is_closed = this.split(attempt, &goal, subject, &branch, effort);
                this.space.lift_limit(outer);
                if !is_closed {
                    attempt.steps.truncate(steps);
                    attempt.descent.truncate(uses);
                    attempt.joint.restore(members);
                }
                is_closed
            })
        };
        if effort.lemmas == 0 {
            return split_any(self, attempt, effort);
        }
        let outer = self.space.limit_to(self.space.left() / 3);
        let is_closed = split_any(self, attempt, Effort { lemmas: 0, ..effort });
        self.space.lift_limit(outer);
        is_closed
            || self.close_by_lemma(attempt, &goal, effort)
            || (branch.splits < effort.splits && split_any(self, attempt, effort))
    }

    /// Whether every case of `subject`, a formula or a term of a datatype, can be closed.
    fn split(
        &mut self,
        attempt: &mut Attempt,
        goal: &Subgoal,
        subject: TermId,
        branch: &Branch,
        effort: Effort,
    ) -> bool {
        let space = &mut self.space;
        let cases: Args = if let Op::Is(_) = space.op(subject) {
            let tested = space.args(subject)[0];
            return self.split(attempt, goal, tested, branch, effort);
        } else if space.sort(subject) == SortId::BOOL {
            Args::from_slice(&[TermId::TRUE, TermId::FALSE])
        } else {
            space.sorts.ctors(space.sort(subject)).map(|ctor| space.take_apart(subject, ctor)).collect()
        };
        cases.into_iter().all(|case| {
            let mut goal = goal.clone();
            match case {
                _ if self.space.is_var(subject) => goal.substitute(&mut self.space, subject, case),
                TermId::TRUE => goal.add(subject, GoalRole::Case),
                TermId::FALSE => goal.add(negation(&mut self.space, subject), GoalRole::Case),
                _ => goal.add(self.space.eq(subject, case), GoalRole::Case),
            }
            self.simplify(&mut goal, &mut attempt.steps) || self.close(attempt, goal, branch.clone(), effort)
        })
    }

    /// Says whether it has added any.
    fn add_hypotheses(&mut self, attempt: &mut Attempt, goal: &mut Subgoal, branch: &mut Branch) -> bool {
        if branch.splits + branch.conditions == 0 {
            return false;
        }
        let (claim, known) = (attempt.claim, branch.assumed.len());
        for candidate in candidates(&mut self.space, &self.rules, claim, &attempt.triggers, goal) {
            let is_served =
                branch.targets.iter().any(|&(it, score)| it == candidate.target && score >= candidate.score);
            if is_served
                || branch.assumed.len() == known + MAX_NEW_HYPOTHESES
                || branch.assumed.contains(&candidate.values)
                || !attempt.descent.admit(&mut self.space, &self.rules, &claim.vars, goal, &candidate.values)
            {
                continue;
            }
            goal.add(claim.at(&mut self.space, &candidate.values), GoalRole::Hypothesis);
            branch.targets.push((candidate.target, candidate.score));
            branch.assumed.push(candidate.values);
        }
        branch.assumed.len() > known
    }

    /// Adds instances of the other members of a joint proof. Says whether there are any.
    fn borrow_hypotheses(&mut self, attempt: &mut Attempt, goal: &mut Subgoal, branch: &mut Branch) -> bool {
        let (joint, known) = (&mut *attempt.joint, branch.borrowed.len());
        for instance in joint.instances(&mut self.space, goal) {
            let rivals = branch.borrowed.iter().filter(|it| joint.target(it) == joint.target(&instance));
            if rivals.count() < MAX_INSTANCES
                && !branch.borrowed.contains(&instance)
                && let Some(claim) = joint.admit(&mut self.space, goal, &instance)
            {
                goal.add(claim.at(&mut self.space, &instance.1), GoalRole::Hypothesis);
                branch.borrowed.push(instance);
            }
        }
        branch.borrowed.len() > known
    }

    /// Whether `claim` at `values` is a hypothesis of a joint proof. It may become a member for that, to be proved later.
    fn defer(&mut self, joint: &mut Joint, goal: &Subgoal, claim: &Claim, values: &Args) -> bool {
        let known = joint.claims().position(|member| member == claim);
        let position = known.or_else(|| {
            let subject = joint.vacancy(&mut self.space, goal, claim, values)?;
            Some(joint.add(self.member(claim, Some(subject))?))
        });
        position.is_some_and(|position| joint.admit(&mut self.space, goal, &(position, values.clone())).is_some())
    }

    fn close_by_lemma(&mut self, attempt: &mut Attempt, goal: &Subgoal, effort: Effort) -> bool {
        let outer = self.space.limit_to(self.space.left() / 3);
        let lemmas = Generaliser { space: &mut self.space, rules: &self.rules, tester: &mut self.tester }.lemmas(goal);
        self.space.lift_limit(outer);
        let (mut tries, largest) = (0, 2 * self.space.total_size(&attempt.claim.literals) + 16);
        for literals in lemmas {
            let (claim, values) = Claim::new(&mut self.space, &literals);
            if !self.proved.contains_key(&claim) && self.defer(attempt.joint, goal, &claim, &values) {
                return true;
            }
            let is_hopeless = self.tried.get(&claim).is_some_and(|&depth| depth >= effort.lemmas - 1);
            if (is_hopeless && !self.proved.contains_key(&claim)) || self.space.total_size(&literals) > largest {
                continue;
            }
            let effort = Effort { lemmas: effort.lemmas - 1, work: self.space.left() / 2, ..effort };
            if let Some(lemma) = self.prove(&claim, effort, attempt.budget) {
                attempt.steps.push(InductionStep::Instance(lemma, values));
                return true;
            }
            tries += 1;
            if tries == MAX_LEMMAS_TRIED {
                break;
            }
        }
        false
    }
}
