//! What a procedure implements to stand around the search, where it sees whole assignments and makes new terms.
//!
//! The search takes what it does not know as uninterpreted. A refiner looks at each candidate that the search finds,
//! and accepts it, adds facts, or gives up with a reason. It owes the loop one thing: **any model of the assertions
//! can be extended to the new constants so that all its facts hold.** Nothing else that a refiner does can cause a wrong
//! answer. `engine/refiner_loop.rs` has that argument.
//!
//! Facts last as long as the scope in which they were added, so a refiner's memory of them must end with that scope.

mod candidate;
mod counts;
mod request;
mod scoped;

pub(crate) use candidate::Candidate;
pub(crate) use counts::Counts;
pub(crate) use request::{Calls, Request, Subsolver};
pub(crate) use scoped::ScopedMap;

use crate::budget::Unknown;
use crate::encode::Encoder;
use crate::model::Model;
use crate::term::{Op, TermId, Terms};

/// The ways in which a formula counts for the assertions around it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Polarity {
    pub when_true: bool,
    pub when_false: bool,
}

impl Polarity {
    pub const POSITIVE: Self = Self { when_true: true, when_false: false };
    pub const BOTH: Self = Self { when_true: true, when_false: true };

    pub fn flipped(self) -> Self {
        Self { when_true: self.when_false, when_false: self.when_true }
    }

    pub fn with(self, other: Self) -> Self {
        Self { when_true: self.when_true || other.when_true, when_false: self.when_false || other.when_false }
    }
}

/// A formula for the search, by how much preparation it needs.
#[derive(Clone, Copy, Debug)]
pub(crate) enum NewFormula {
    /// It is treated as an assertion is.
    Assertion(TermId),
    /// `formula` holds, and its value matters, wherever `guard` is true, which is a Boolean constant or its negation.
    Guarded { guard: TermId, formula: TermId },
    /// It is made of terms that the search has and of new constants, and is encoded as it stands.
    Lemma(TermId),
}

/// A formula on its way to the encoder.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Registered {
    /// As it stood in its [`NewFormula::Guarded`], if it comes from one.
    pub given: TermId,
    pub simplified: TermId,
    /// Its value matters wherever this holds.
    pub guard: TermId,
    /// Whether it holds for the next check only.
    pub is_assumed: bool,
}

/// What every step of a refiner is given.
pub(crate) struct Context<'a> {
    pub request: &'a Request<'a>,
    pub terms: &'a mut Terms,
    /// What recursive functions mean to this search.
    pub calls: &'a Calls,
    /// The facts that the loop adds when the step returns, even if it fails.
    pub facts: &'a mut Vec<NewFormula>,
}

/// What a model must satisfy, after [`Refiner::abstraction`].
#[derive(Clone, Copy)]
pub(crate) struct Goals<'a> {
    pub assertions: &'a [TermId],
    pub assumptions: &'a [TermId],
}

impl Goals<'_> {
    pub fn iter(&self) -> impl Iterator<Item = TermId> {
        self.assertions.iter().chain(self.assumptions).copied()
    }
}

/// Where a check stands between two searches.
#[derive(Clone, Copy)]
pub(crate) struct Round<'a> {
    /// From 0 in each check.
    pub number: u64,
    pub goals: Goals<'a>,
    /// The formulas as they were given. The assumptions are in the same places.
    pub given: Goals<'a>,
    /// Whether the goals have an abstracted part.
    pub is_abstracted: bool,
    /// What the last round cost, in propagations and nodes. Work that takes turns with the search is scaled to it.
    pub work: u64,
}

/// How a refiner narrows the next search.
#[derive(Default)]
pub(crate) struct Restriction {
    /// Formulas of the kind of [`NewFormula::Lemma`] that are assumed, though they need not hold.
    pub hypotheses: Vec<TermId>,
    /// The conflicts after which the refiner wants another round.
    pub conflicts: Option<u64>,
}

/// What a refiner makes of a candidate.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Review {
    Accept,
    /// The search must go on, with the facts that were added or under another restriction.
    Reject,
    /// The candidate proves nothing, and this refiner has nothing to add. Another one may.
    GiveUp(Unknown),
}

/// The steps come in this order. Each but `push` and `pop` may add facts.
pub(crate) trait Refiner {
    /// `formula` with new constants in place of the parts that the simplifier and the encoder must not see.
    fn abstraction(&mut self, _: &mut Context, formula: TermId, _: Polarity) -> Result<TermId, Unknown> {
        Ok(formula)
    }

    /// Hears of a simplified formula before it is encoded.
    fn register(&mut self, _: &mut Context, _: Registered) -> Result<(), Unknown> {
        Ok(())
    }

    /// Works without the search. It may propose a model, which the loop checks.
    fn start_round(&mut self, _: &mut Context, _: Round) -> Result<Option<Model>, Unknown> {
        Ok(None)
    }

    fn restriction(&mut self, _: &mut Context) -> Restriction {
        Restriction::default()
    }

    /// Gives up some of the hypotheses at these positions, which were part of a refutation.
    fn relax(&mut self, _: &mut Context, _failed: &[usize]) -> Result<(), Unknown> {
        Ok(())
    }

    /// Looks at the partial assignment of a search that has used up its conflicts.
    fn review_pause(&mut self, _: &mut Context, _: &mut Encoder) -> Result<(), Unknown> {
        Ok(())
    }

    /// Looks at the classes and literals of a complete assignment. It may choose the model.
    fn review_assignment(&mut self, _: &mut Context, _: &mut Candidate) -> Result<Review, Unknown> {
        Ok(Review::Accept)
    }

    /// Looks at the model of an assignment that no refiner has rejected.
    fn review_model(&mut self, _: &mut Context, _: &mut Model, _: Goals) -> Result<Review, Unknown> {
        Ok(Review::Accept)
    }

    /// Does all that it can when the check is about to end as incomplete. Says whether that has added facts.
    fn last_resort(&mut self, _: &mut Context, _: Round) -> Result<bool, Unknown> {
        Ok(false)
    }

    fn push(&mut self);

    /// Forgets all since the matching push. The terms made since are about to be freed.
    fn pop(&mut self);
}

pub(crate) fn implication(terms: &mut Terms, premise: TermId, conclusion: TermId) -> TermId {
    let denied = terms.not(premise);
    terms.make(Op::Or, &[denied, conclusion])
}
