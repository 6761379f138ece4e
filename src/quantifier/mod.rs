//! The refiner for quantifiers. Each outermost quantified formula, read as `exists x. F`, has a Boolean constant in the
//! search.
//!
//! **Soundness.** Give each such constant the value of its formula. Then all facts hold:
//!
//! - If the constant is true, `F` holds of new constants, which are chosen to be a witness.
//! - An instance of `F` implies the constant.
//! - So does a projection, if the uninterpreted sorts have more values than it says. The request keeps the greatest
//!   such bound, and `universes` decides the smaller sizes one by one.
//!
//! A model is accepted only if each constant that counts by being false has no witness in it. One that counts by being
//! true has its witness among the goals.

mod block;
mod eliminate;
mod evaluate;
mod model_based;
mod polarity;
mod project;
mod universes;

pub(crate) use eliminate::quantifier_free;
pub(crate) use evaluate::{Solution, value};
pub(crate) use universes::decide;

use crate::budget::Unknown;
use crate::model::Model;
use crate::refiner::{Context, Fact, Goals, Polarity, Refiner, Review, Round, ScopedMap, implication};
use crate::term::{Op, SortId, TermId, replace};
use block::{Block, outermost};
use model_based::ModelBased;
use rustc_hash::FxHashMap;

/// The constant for a quantified formula.
#[derive(Clone, Copy)]
struct Proxy {
    exists: TermId,
    polarity: Polarity,
}

#[derive(Default)]
pub(crate) struct Quantifiers {
    proxies: ScopedMap<TermId, Proxy>,
    /// The facts so far hold if the uninterpreted sorts have more values than this.
    sort_size_bound: usize,
    /// That bound when each scope opened.
    scopes: Vec<usize>,
    model_based: ModelBased,
}

impl Quantifiers {
    pub fn is_empty(&self) -> bool {
        self.proxies.is_empty()
    }

    fn refute_witnesses(&mut self, cx: &mut Context, model: &mut Model, goals: Goals) -> Result<Review, Unknown> {
        let mut review = Review::Accept;
        self.model_based.next_model();
        for (&quantified, proxy) in self.proxies.iter().filter(|(_, proxy)| proxy.polarity.when_false) {
            if value(cx.request, cx.terms, model, proxy.exists)? == TermId::TRUE {
                continue;
            }
            match self.model_based.premise(cx.request, cx.terms, (model, goals), quantified) {
                Ok(None) => {}
                Ok(Some(premise)) => {
                    cx.facts.push(Fact::Assertion(implication(cx.terms, premise, proxy.exists)));
                    review = Review::Reject;
                }
                Err(Unknown::Incomplete(_)) if review == Review::Reject => {}
                Err(reason @ Unknown::Incomplete(_)) => review = Review::GiveUp(reason),
                Err(reason) => return Err(reason),
            }
        }
        Ok(review)
    }
}

impl Refiner for Quantifiers {
    fn abstraction(&mut self, cx: &mut Context, formula: TermId, polarity: Polarity) -> Result<TermId, Unknown> {
        let terms = &mut *cx.terms;
        if !terms.has_quantifier(formula) {
            return Ok(formula);
        }
        let (polarities, mut constants) = (polarity::polarities(terms, formula, polarity), FxHashMap::default());
        for quantified in outermost(terms, formula) {
            cx.request.budget.poll()?;
            let new = || Proxy { exists: terms.fresh_constant(SortId::BOOL), polarity: Polarity::default() };
            let Proxy { exists, polarity: known } = self.proxies.get(&quantified).copied().unwrap_or_else(new);
            let is_universal = terms.op(quantified) == Op::Forall;
            let polarity = if is_universal { polarities[&quantified].flipped() } else { polarities[&quantified] };
            if polarity.when_true && !known.when_true {
                let body = Block::open(terms, quantified)?.body;
                cx.facts.push(Fact::Assertion(implication(terms, exists, body)));
            }
            self.proxies.insert(quantified, Proxy { exists, polarity: polarity.with(known) });
            constants.insert(quantified, if is_universal { terms.not(exists) } else { exists });
        }
        Ok(replace(terms, formula, constants))
    }

    fn start_round(&mut self, cx: &mut Context, round: Round) -> Result<Option<Model>, Unknown> {
        if round.number == 0 {
            self.model_based = ModelBased::default();
            cx.request.sort_size_bound.update(|bound| bound.max(self.sort_size_bound));
        }
        Ok(None)
    }

    fn review_model(&mut self, cx: &mut Context, model: &mut Model, goals: Goals) -> Result<Review, Unknown> {
        let review = self.refute_witnesses(cx, model, goals);
        self.sort_size_bound = self.sort_size_bound.max(cx.request.sort_size_bound.get());
        review
    }

    fn push(&mut self) {
        self.proxies.push();
        self.scopes.push(self.sort_size_bound);
    }

    fn pop(&mut self) {
        self.proxies.pop();
        self.sort_size_bound = self.scopes.pop().expect("a scope is open");
    }
}
