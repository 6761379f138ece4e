//! The order in which the claim is attempted and lemmas are looked for, in tasks that each take bounded work.

use super::memory::recall;
use super::problem::InductionProblem;
use super::rewriting::LemmaId;
use super::search::{Claim, Effort, Explorer, Prover, TestVerdict};
use crate::budget::Budget;
use std::collections::VecDeque;

/// The functions that conjectures are made about, nearest to the claim first.
const MAX_EXPLORED: usize = 10;
const MAX_CONJECTURES: usize = 120;
/// Tests do not heed axioms, so with those a claim that fails one is still worth a few tasks.
const TASKS_AFTER_FAILURE: usize = 3;
const TEST_WORK: u64 = 300_000;
const CONJECTURE: Effort = Effort { splits: 3, lemmas: 1, work: 120_000 };

#[derive(Clone, Debug)]
enum Task {
    /// Ends the schedule if the claim is false.
    Test,
    Attempt(Effort),
    Recall,
    /// Conjectures equations of the next size, with this much work.
    Equations(u64),
    Implications,
    Conjecture(Claim, Effort),
    /// Takes up the conjectures that have failed, if a lemma has been proved since.
    Retry,
}

const fn attempt(splits: u32, lemmas: u32, work: u64) -> Task {
    Task::Attempt(Effort { splits, lemmas, work })
}

const TASKS: &[Task] = &[
    attempt(2, 0, 10_000),
    Task::Test,
    attempt(4, 0, 60_000),
    Task::Recall,
    attempt(4, 1, 200_000),
    attempt(4, 2, 500_000),
    Task::Equations(100_000),
    Task::Equations(100_000),
    Task::Equations(100_000),
    Task::Equations(200_000),
    Task::Equations(500_000),
    Task::Retry,
    attempt(4, 2, 800_000),
    Task::Implications,
    attempt(4, 2, 1_000_000),
    Task::Equations(1_000_000),
    Task::Retry,
    attempt(5, 3, 2_000_000),
    Task::Equations(2_000_000),
    Task::Retry,
    attempt(6, 3, 6_000_000),
];

pub(super) struct ProverSchedule {
    tasks: VecDeque<Task>,
    explorer: Explorer,
    /// With the number of lemmas that there were.
    failed: Vec<(Claim, usize)>,
}

impl ProverSchedule {
    pub fn new(problem: &InductionProblem, prover: &Prover) -> Self {
        let is_explored = |&func: &_| prover.rules.is_recursive(func) || prover.rules.definition(func).len() > 1;
        let functions: Vec<_> = problem.functions.iter().copied().filter(is_explored).take(MAX_EXPLORED).collect();
        Self { tasks: TASKS.iter().cloned().collect(), explorer: Explorer::new(prover, &functions), failed: Vec::new() }
    }

    pub fn is_over(&self) -> bool {
        self.tasks.is_empty()
    }

    /// Runs the next task. It may give the lemma for the claim.
    pub fn advance(&mut self, problem: &InductionProblem, prover: &mut Prover, budget: &Budget) -> Option<LemmaId> {
        let task = self.tasks.pop_front()?;
        let (conjectures, effort) = match task {
            Task::Attempt(effort) => return prover.attempt(&problem.claim, effort, budget),
            Task::Test => {
                if test(prover, &problem.claim) == TestVerdict::Fails {
                    self.tasks.truncate(if problem.has_axioms { TASKS_AFTER_FAILURE } else { 0 });
                }
                return None;
            }
            Task::Conjecture(claim, effort) => {
                let is_open = !prover.is_evident(&claim) && test(prover, &claim) == TestVerdict::Survives;
                if is_open && prover.attempt(&claim, effort, budget).is_none() {
                    self.failed.push((claim, prover.lemmas().len()));
                }
                return None;
            }
            Task::Recall => {
                (recall(&mut prover.space, &problem.functions), Effort { splits: 6, lemmas: 1, work: 1_000_000 })
            }
            Task::Equations(work) => (limited(prover, work, |prover| self.explorer.equations(prover)), CONJECTURE),
            Task::Implications => (limited(prover, TEST_WORK, |prover| self.explorer.implications(prover)), CONJECTURE),
            Task::Retry => {
                let stale = self.failed.extract_if(.., |failure| failure.1 < prover.lemmas().len());
                (
                    stale.map(|failure| failure.0).collect::<Vec<_>>().into_iter().take(MAX_CONJECTURES / 8).collect(),
                    CONJECTURE,
                )
            }
        };
        let most = if effort.work == CONJECTURE.work { MAX_CONJECTURES } else { usize::MAX };
        conjectures
            .into_iter()
            .take(most)
            .rev()
            .for_each(|claim| self.tasks.push_front(Task::Conjecture(claim, effort)));
        None
    }
}

fn limited<T>(prover: &mut Prover, work: u64, task: impl FnOnce(&mut Prover) -> T) -> T {
    let outer = prover.space.limit_to(work);
    let result = task(prover);
    prover.space.lift_limit(outer);
    result
}

fn test(prover: &mut Prover, claim: &Claim) -> TestVerdict {
    limited(prover, TEST_WORK, |Prover { space, rules, tester, .. }| tester.test(space, rules, &claim.literals))
}
