//! The refiner that proves claims about recursive functions by induction.
//!
//! **Soundness.** Its one fact is that some of the check's assumptions cannot hold together with the assertions. It
//! adds that only after `confirm` has checked a proof of it, with steps that `term::inference` builds and a subsolver
//! refutes. `problem` takes conjuncts and witnesses of the check's formulas. All the rest only proposes proofs.
//!
//! No step takes a function to terminate: the order of an induction is well-founded by its form.

mod confirm;
mod memory;
mod problem;
mod report;
mod rewriting;
mod schedule;
mod search;

use crate::budget::Unknown;
use crate::model::Model;
use crate::refiner::{Context, Goals, NewFormula, Refiner, Round};
use crate::term::{Args, Op, TermId};
use problem::InductionProblem;
use rewriting::LemmaId;
use schedule::ProverSchedule;
use search::Prover;

/// The work that the rounds of a check must have earned before the prover starts, so that quick answers pay nothing.
const ENTRY_FEE: i64 = 5000;
/// The prover's work for each unit of the search's. Without narrowing beside it, that unit stands for more time.
const SHARE: u64 = 3;
const SHARE_BESIDE_QUANTIFIERS: u64 = 24;
/// The first share grows with each so much work, up to a factor. That of narrowing grows too, and further.
const PROBATION: u64 = 1 << 20;
const MAX_FACTOR: u64 = 4;
/// What counts as one conflict towards the limit of a check.
const WORK_PER_CONFLICT: u64 = 1000;
/// Patterns come from a verifier, which wants to hear of a failing goal at once.
const LAST_CREDIT_BESIDE_PATTERNS: i64 = 200_000;

#[derive(Default)]
pub(crate) struct Induction {
    is_on: bool,
    state: State,
    /// The work that the prover may still do in this round.
    credit: i64,
}

#[derive(Default)]
enum State {
    #[default]
    Waiting,
    Working(Box<(InductionProblem, Prover, ProverSchedule)>),
    Over,
}

impl Induction {
    pub fn new(is_on: bool) -> Self {
        Self { is_on, ..Self::default() }
    }

    /// Goes on while there is credit. Says whether it has added the refutation.
    fn work(&mut self, cx: &mut Context, round: Round) -> Result<bool, Unknown> {
        if self.credit > 0 && matches!(self.state, State::Waiting) {
            self.state = InductionProblem::read(cx.terms, round.given).map_or(State::Over, |(problem, prover)| {
                let schedule = ProverSchedule::new(&problem, &prover);
                State::Working(Box::new((problem, prover, schedule)))
            });
        }
        while let (State::Working(state), 1..) = (&mut self.state, self.credit) {
            let (problem, prover, schedule) = &mut **state;
            let before = prover.space.spent();
            let proof = schedule.advance(problem, prover, cx.request.budget);
            let work = prover.space.spent() - before;
            self.credit -= work as i64;
            cx.request.spend(work / WORK_PER_CONFLICT);
            cx.request.conflicts_left()?;
            if proof.is_some() || schedule.is_over() {
                let result = proof.map_or(Ok(false), |root| conclude(cx, round.goals, (problem, prover), root));
                self.state = State::Over;
                return result;
            }
        }
        Ok(false)
    }
}

/// Adds the fact that `root` stands for, if its proof is right.
fn conclude(
    cx: &mut Context,
    goals: Goals,
    found: (&InductionProblem, &Prover),
    root: LemmaId,
) -> Result<bool, Unknown> {
    let refutation = match confirm::confirm(cx.request, cx.terms, found, root) {
        Err(Unknown::Incomplete(_)) => return Ok(false),
        result => result?,
    };
    let theorems = || refutation.theorems.iter().filter(|theorem| !theorem.is_joint);
    for theorem in theorems() {
        memory::remember(&mut cx.terms.theorems, &found.1.space, &found.1.lemmas()[theorem.lemma].claim);
    }
    cx.request.counts.induction_lemmas.update(|count| count + theorems().count() as u64);
    cx.request.counts.induction_proof.replace(report::report(cx.terms, &refutation.theorems));
    refutation.inferences.into_iter().for_each(|inference| _ = cx.request.conclude(inference));
    let denials: Args =
        refutation.assumptions.iter().map(|&position| cx.terms.not(goals.assumptions[position])).collect();
    cx.facts.push(NewFormula::Assertion(cx.terms.make(Op::Or, &denials)));
    Ok(true)
}

impl Refiner for Induction {
    fn start_round(&mut self, cx: &mut Context, round: Round) -> Result<Option<Model>, Unknown> {
        if round.number == 0 {
            (self.state, self.credit) = (if self.is_on { State::Waiting } else { State::Over }, -ENTRY_FEE);
            return Ok(None);
        }
        let spent = if let State::Working(state) = &self.state { state.1.space.spent() } else { 0 };
        let share = if round.is_abstracted {
            SHARE_BESIDE_QUANTIFIERS
        } else {
            SHARE * (1 + spent / PROBATION).min(MAX_FACTOR)
        };
        self.credit = self.credit.saturating_add_unsigned(share * (round.work + 1000));
        self.work(cx, round).map(|_| None)
    }

    fn last_resort(&mut self, cx: &mut Context, round: Round) -> Result<bool, Unknown> {
        let has_patterns = |&quantified: &TermId| cx.terms.binder(quantified).has_patterns(cx.terms);
        let is_hurried = self.is_on && cx.terms.outermost_quantifiers(round.given.assertions).iter().any(has_patterns);
        self.credit = if is_hurried { LAST_CREDIT_BESIDE_PATTERNS } else { i64::MAX };
        self.work(cx, round)
    }

    fn push(&mut self) {}

    fn pop(&mut self) {
        self.state = State::Over;
    }
}
