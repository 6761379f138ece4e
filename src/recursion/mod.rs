//! The refiner for recursive functions.
//!
//! **Soundness.** Its facts are instances of the defining equations, each under a new Boolean constant, and links that
//! only force such constants to be true. With all these constants true, they hold in every model of the definitions.
//! It accepts a model only if the definitions are known to have a solution, and evaluation gives
//! values that one of them has. Narrowing
//! proposes models, and proves nothing.

mod equations;
mod guards;
mod narrow;
mod solvable;
mod termination;
mod unfold;

pub(crate) use equations::{Recognised, recognise};
pub(crate) use termination::{Termination, terminates};

use crate::budget::Unknown;
use crate::model::Model;
use crate::refiner::{Calls, Candidate, Context, Goals, NewFormula, Refiner, Registered, Restriction, Review, Round};
use crate::term::{Inference, TermId, Terms, subterms};
use narrow::Narrower;
use unfold::Unfolder;

/// The conflicts between two turns of narrowing.
const SLICE: u64 = 1000;
/// The steps of narrowing that take about as long as a propagation does.
const NARROWING_SHARE: u64 = 24;
/// The rounds that a search inside another may spend on recursive functions.
const NESTED_ROUNDS: u64 = 64;
/// The rounds that are spent on calls which no goal needs.
const LAST_ROUNDS: u64 = 4;

pub(crate) struct Recursion {
    unfolder: Unfolder,
    may_narrow: bool,
    check: Check,
}

/// What lasts for one check.
#[derive(Default)]
struct Check {
    narrower: Option<Narrower>,
    /// Whether this round's search assumes that it reaches no folded call.
    is_bounded: bool,
    /// The next round that does not.
    unbounded_at: u64,
    /// The calls behind this round's hypotheses.
    folded: Vec<TermId>,
    /// Once the check has been incomplete, how much longer it goes on.
    rounds_left: Option<u64>,
}

impl Recursion {
    pub fn new(may_narrow: bool) -> Self {
        Self { unfolder: Unfolder::default(), may_narrow, check: Check::default() }
    }
}

impl Refiner for Recursion {
    fn register(&mut self, cx: &mut Context, formula: Registered) -> Result<(), Unknown> {
        if *cx.calls == Calls::Uninterpreted || !cx.terms.needs_refiner(formula.simplified) {
            return Ok(());
        }
        self.unfolder.note(cx, formula.simplified, formula.guard)
    }

    fn start_round(&mut self, cx: &mut Context, round: Round) -> Result<Option<Model>, Unknown> {
        if round.number == 0 {
            self.check = Check::default();
            let may_narrow = self.may_narrow && *cx.calls == Calls::Terminating && !round.is_abstracted;
            if may_narrow && self.unfolder.has_folded() {
                self.check.narrower = Narrower::new(cx.terms, &Vec::from_iter(round.goals.iter()));
            }
        }
        if self.unfolder.has_folded() && cx.request.is_nested() && round.number > NESTED_ROUNDS {
            return Err(Unknown::Incomplete("a quantified variable stands under a recursive function".into()));
        }
        if let (Calls::Doubtful(reason), Some(left)) = (cx.calls, &mut self.check.rounds_left) {
            *left = left.checked_sub(1).ok_or_else(|| reason.clone())?;
        }
        // Now and then the bound is lifted, since a refutation that uses it may not need it.
        self.check.is_bounded = round.number < self.check.unbounded_at;
        if !self.check.is_bounded {
            self.check.unbounded_at = round.number + 2 + round.number / 2;
        }
        self.unfolder.unfold_certain(cx, 16 << round.number.min(6))?;
        let Some(narrower) = &mut self.check.narrower else { return Ok(None) };
        narrower.run(cx.terms, NARROWING_SHARE * (round.work + 1000), cx.request.budget)
    }

    fn restriction(&mut self, cx: &mut Context) -> Restriction {
        let folded = self.check.is_bounded.then(|| self.unfolder.folded()).into_iter().flatten();
        let hypotheses;
        (self.check.folded, hypotheses) = folded.map(|(call, reached)| (call, cx.terms.not(reached))).unzip();
        Restriction { hypotheses, conflicts: self.unfolder.has_folded().then_some(SLICE) }
    }

    fn relax(&mut self, cx: &mut Context, failed: &[usize]) -> Result<(), Unknown> {
        failed.iter().rev().try_for_each(|&position| self.unfolder.unfold(cx, self.check.folded[position]))
    }

    fn review_assignment(&mut self, _: &mut Context, _: &mut Candidate) -> Result<Review, Unknown> {
        Ok(if self.unfolder.has_folded() && !self.check.is_bounded { Review::Reject } else { Review::Accept })
    }

    fn review_model(&mut self, cx: &mut Context, _: &mut Model, _: Goals) -> Result<Review, Unknown> {
        Ok(if let Calls::Doubtful(reason) = cx.calls { Review::GiveUp(reason.clone()) } else { Review::Accept })
    }

    /// Simplification may have removed the calls whose equations are inconsistent.
    fn last_resort(&mut self, cx: &mut Context, round: Round) -> Result<bool, Unknown> {
        if !matches!(cx.calls, Calls::Doubtful(_)) || self.check.rounds_left.is_some() {
            return Ok(false);
        }
        let mut calls = subterms(cx.terms, &Vec::from_iter(round.goals.iter()), |part| cx.terms.needs_refiner(part));
        calls.retain(|&part| cx.terms.is_call(part) && !self.unfolder.knows(part));
        for &call in &calls {
            let formula = cx.request.conclude(Inference::unfolding(cx.terms, call)?);
            cx.facts.push(NewFormula::Guarded { guard: TermId::TRUE, formula });
        }
        self.check.rounds_left = Some(LAST_ROUNDS);
        Ok(!calls.is_empty())
    }

    fn push(&mut self) {
        self.unfolder.push();
    }

    fn pop(&mut self) {
        self.unfolder.pop();
        self.check = Check::default();
    }
}

/// The declared constants that the definitions mention, from definition number `first` on.
pub(crate) fn constants_in_bodies(terms: &Terms, first: usize) -> Vec<TermId> {
    let definitions = terms.definitions.functions().iter().skip(first).filter_map(|&func| terms.definitions.get(func));
    let bodies: Vec<TermId> = definitions.map(|definition| definition.body).collect();
    subterms(terms, &bodies, |part| !terms.is_value(part)).into_iter().filter(|&part| terms.is_constant(part)).collect()
}
