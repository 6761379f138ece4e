//! The search for the proof of a claim: simplify, use the claim at smaller values, split, and guess a lemma when stuck.

use super::descent::Descent;
use super::generalise::Generaliser;
use super::goal::{Goal, Role};
use super::hypotheses::candidates;
use super::lemma::{Claim, Hypothesis, Lemma, Proof};
use super::splits::Splits;
use super::tester::Tester;
use crate::budget::Budget;
use crate::induction::rewriting::{Bindings, LemmaId, Rewriter, Rules, Source, Step, Workspace, negation};
use crate::term::{Args, Op, SortId, TermId};
use rustc_hash::{FxHashMap, FxHashSet};
use theory::ids::IdVec;

/// The conditions that are split on along one branch.
const MAX_CONDITIONS: u32 = 16;
const MAX_GOAL_SIZE: u32 = 1000;
const MAX_LEMMAS_TRIED: usize = 4;
const MAX_NEW_HYPOTHESES: usize = 4;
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
    pub rules: Rules,
    pub tester: Tester,
    lemmas: IdVec<LemmaId, Lemma>,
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
    steps: Vec<Step>,
}

/// What a branch has used up.
#[derive(Clone, Default)]
struct Branch {
    splits: u32,
    conditions: u32,
    /// The targets of its hypotheses, with their scores.
    targets: Vec<((usize, TermId), u32)>,
    assumed: Vec<Args>,
}

impl Prover {
    pub fn new(space: Workspace) -> Self {
        let (rules, tester, lemmas, proved, tried) = Default::default();
        Self { space, rules, tester, lemmas, proved, tried }
    }

    pub fn lemmas(&self) -> &IdVec<LemmaId, Lemma> {
        &self.lemmas
    }

    /// Keeps `lemma` without making rules of it.
    pub fn record(&mut self, lemma: Lemma) -> LemmaId {
        self.lemmas.push(lemma)
    }

    /// Whether the rules alone prove `claim`.
    pub fn is_evident(&mut self, claim: &Claim) -> bool {
        self.simplify(&mut Goal::new(claim), &mut Vec::new())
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
        let proof = self.search(claim, effort, budget);
        self.space.lift_limit(outer);
        self.tried.insert(claim.clone(), effort.lemmas);
        let lemma = self.lemmas.push(Lemma { claim: claim.clone(), proof: proof? });
        self.rules.add_lemma(&mut self.space, &claim.literals, &Source::Lemma(lemma, claim.vars.clone()));
        self.proved.insert(claim.clone(), lemma);
        Some(lemma)
    }

    fn search(&mut self, claim: &Claim, effort: Effort, budget: &Budget) -> Option<Proof> {
        let (mut goal, mut steps) = (Goal::new(claim), Vec::new());
        let is_closed = self.simplify(&mut goal, &mut steps);
        let is_trigger = |space: &Workspace, part| space.is_application(part) && space.has_var(part);
        let triggers = self.space.parts(&goal.formulas(Role::Claim), is_trigger);
        let descent = Descent::new(&mut self.space, &self.rules, claim, &triggers);
        let mut attempt = Attempt { claim, budget, triggers, descent, steps };
        if !is_closed && !self.close(&mut attempt, goal, Branch::default(), effort) {
            return None;
        }
        let Attempt { descent, mut steps, .. } = attempt;
        let (measure, hypotheses) = descent.finish(&mut steps);
        let (mut seen, space) = (FxHashSet::default(), &mut self.space);
        steps.retain(|step| seen.insert(step.clone()));
        for step in &mut steps {
            match step {
                Step::Unfolding(call) => *call = space.resolve(*call),
                Step::Instance(_, values) => values.iter_mut().for_each(|value| *value = space.resolve(*value)),
            }
        }
        let resolved =
            |it: Hypothesis| Hypothesis { values: it.values.iter().map(|&it| space.resolve(it)).collect(), ..it };
        Some(Proof::Found { measure, hypotheses: hypotheses.into_iter().map(resolved).collect(), steps })
    }

    fn simplify(&mut self, goal: &mut Goal, steps: &mut Vec<Step>) -> bool {
        let outer = self.space.limit_to(MAX_SIMPLIFICATION);
        let is_closed = goal.simplify(&mut Rewriter::new(&mut self.space, &self.rules, steps));
        self.space.lift_limit(outer);
        is_closed
    }

    /// Whether `goal`, which is simplified, is contradictory. After a failure the attempt may hold more than before.
    fn close(&mut self, attempt: &mut Attempt, mut goal: Goal, mut branch: Branch, effort: Effort) -> bool {
        let is_too_large = self.space.total_size(&goal.formulas(Role::Hypothesis)) > MAX_GOAL_SIZE;
        if is_too_large || self.space.left() == 0 || attempt.budget.check().is_err() {
            return false;
        }
        if self.add_hypotheses(attempt, &mut goal, &mut branch) && self.simplify(&mut goal, &mut attempt.steps) {
            return true;
        }
        let mut rewriter = Rewriter::new(&mut self.space, &self.rules, &mut attempt.steps);
        rewriter.assume(goal.formulas(Role::Hypothesis).into_iter());
        let splits = Splits::of(&goal, &mut rewriter);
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
                let outer = this.space.limit_to(if position + 1 < subjects.len() { left / 3 * 2 } else { left });
                let is_closed = this.split(attempt, &goal, subject, &branch, effort);
                this.space.lift_limit(outer);
                if !is_closed {
                    attempt.steps.truncate(steps);
                    attempt.descent.truncate(uses);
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
    fn split(&mut self, attempt: &mut Attempt, goal: &Goal, subject: TermId, branch: &Branch, effort: Effort) -> bool {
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
                TermId::TRUE => goal.add(subject, Role::Case),
                TermId::FALSE => goal.add(negation(&mut self.space, subject), Role::Case),
                _ => goal.add(self.space.eq(subject, case), Role::Case),
            }
            self.simplify(&mut goal, &mut attempt.steps) || self.close(attempt, goal, branch.clone(), effort)
        })
    }

    /// Says whether it has added any.
    fn add_hypotheses(&mut self, attempt: &mut Attempt, goal: &mut Goal, branch: &mut Branch) -> bool {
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
            let bindings: Bindings = claim.vars.iter().copied().zip(candidate.values.iter().copied()).collect();
            let literals = self.space.replace_all(&claim.literals, &bindings);
            let denials: Args = literals.iter().map(|&literal| negation(&mut self.space, literal)).collect();
            goal.add(self.space.make(Op::Or, &denials), Role::Hypothesis);
            branch.targets.push((candidate.target, candidate.score));
            branch.assumed.push(candidate.values);
        }
        branch.assumed.len() > known
    }

    fn close_by_lemma(&mut self, attempt: &mut Attempt, goal: &Goal, effort: Effort) -> bool {
        let outer = self.space.limit_to(self.space.left() / 3);
        let lemmas = Generaliser { space: &mut self.space, rules: &self.rules, tester: &mut self.tester }.lemmas(goal);
        self.space.lift_limit(outer);
        let (mut tries, largest) = (0, 2 * self.space.total_size(&attempt.claim.literals) + 16);
        for literals in lemmas {
            let (claim, values) = Claim::new(&mut self.space, &literals);
            let is_hopeless = self.tried.get(&claim).is_some_and(|&depth| depth >= effort.lemmas - 1);
            if (is_hopeless && !self.proved.contains_key(&claim)) || self.space.total_size(&literals) > largest {
                continue;
            }
            let effort = Effort { lemmas: effort.lemmas - 1, work: self.space.left() / 2, ..effort };
            if let Some(lemma) = self.prove(&claim, effort, attempt.budget) {
                attempt.steps.push(Step::Instance(lemma, values));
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
