//! The refiner for quantifiers. Each outermost quantified formula is read as `exists x. F` or the negation of that.
//! Where the existential formula counts only by being true, `F` at new constants takes its place. Elsewhere a Boolean
//! constant does, its *proxy*.
//!
//! **Soundness.** Give each proxy the value of its formula, and let new constants be a witness where there is one. Then
//! all facts hold:
//!
//! - If the proxy is true, `F` holds of new constants.
//! - An instance of `F` implies the proxy, whether `matching`, `model_based` or `enumerative` has chosen it.
//! - So does a projection, if the uninterpreted sorts have more values than it says. The request keeps the greatest
//!   such bound, and `universes` decides the smaller sizes one by one.
//!
//! A model is accepted only if each proxy that counts by being false, and is false, has no witness in it, and each that
//! counts by being true, and is true, has its witness among the goals. Running out of matches accepts nothing.

mod block;
mod eliminate;
mod enumerative;
mod evaluate;
mod instantiation;
mod matching;
mod model_based;
mod polarity;
mod project;
mod universes;

pub(crate) use block::given_name;
pub(crate) use eliminate::quantifier_free;
pub(crate) use evaluate::{Solution, value};
pub(crate) use instantiation::{Instantiation, needs_matching};
pub(crate) use universes::decide;

use crate::budget::Unknown;
use crate::encode::Encoder;
use crate::model::Model;
use crate::refiner::{
    Candidate, Context, Goals, NewFormula, Polarity, Refiner, Registered, Restriction, Review, Round,
};
use crate::refiner::{ScopedMap, implication};
use crate::term::{Inference, Op, TermId, replace};
use matching::{Matching, MatchingLimits, RoundOutcome};
use model_based::ModelBased;
use rustc_hash::FxHashMap;

/// How far matching goes before the model-based check gets its turn, where it may have one.
const FIRST_LIMITS: MatchingLimits = MatchingLimits { generation: 20, active: 3000 };
const LAST_LIMITS: MatchingLimits = MatchingLimits { generation: 100, active: 30_000 };
/// The conflicts after which the search pauses for matching. They double for as long as that is in vain.
const FIRST_PAUSE: u64 = 100;

#[derive(Clone, Copy)]
struct Proxy {
    constant: TermId,
    /// Of the existential formula. It always counts by being false.
    polarity: Polarity,
    /// Whether it is a goal that the constant has a witness.
    has_witness: bool,
}

/// What lasts for one check.
#[derive(Default)]
struct Check {
    model_based: ModelBased,
    has_enumerated: bool,
    is_last_try: bool,
    has_matched: bool,
    /// How many pauses in a row have brought no instance.
    idle_pauses: u32,
    /// If matching has stopped at its limits: the quantifiers in a loop.
    stopped: Option<Vec<String>>,
}

pub(crate) struct Quantifiers {
    instantiation: Instantiation,
    proxies: ScopedMap<TermId, Proxy>,
    matching: Matching,
    /// The facts so far hold if the uninterpreted sorts have more values than this.
    sort_size_bound: usize,
    /// That bound when each scope opened.
    scopes: Vec<usize>,
    check: Check,
}

impl Quantifiers {
    pub fn new(instantiation: Instantiation) -> Self {
        let (proxies, matching, scopes, check) = Default::default();
        Self { instantiation, proxies, matching, sort_size_bound: 0, scopes, check }
    }

    pub fn is_empty(&self) -> bool {
        self.proxies.is_empty()
    }

    pub fn is_matching(&self) -> bool {
        self.instantiation.is_matching
    }

    pub fn has_matched(&self) -> bool {
        self.check.has_matched
    }

    fn limits(&self) -> MatchingLimits {
        if self.check.is_last_try { LAST_LIMITS } else { FIRST_LIMITS }
    }

    /// The formula that takes the place of `quantified`. It has quantifiers again if they come from the body.
    fn stand_in(&mut self, cx: &mut Context, quantified: TermId, polarity: Polarity) -> Result<TermId, Unknown> {
        let is_universal = cx.terms.op(quantified) == Op::Forall;
        let polarity = if is_universal { polarity.flipped() } else { polarity };
        let exists = if polarity.when_false {
            let known = self.proxies.get(&quantified).copied();
            let proxy = known.unwrap_or_else(|| {
                let naming = Inference::proxy(cx.terms, quantified);
                let constant = naming.arguments[0];
                cx.request.conclude(naming);
                Proxy { constant, polarity, has_witness: false }
            });
            if known.is_none() && self.is_matching() {
                self.matching.add_axiom(cx.terms, quantified, proxy.constant);
            }
            self.proxies.insert(quantified, Proxy { polarity: polarity.with(proxy.polarity), ..proxy });
            proxy.constant
        } else {
            cx.request.conclude(Inference::witness(cx.terms, quantified)?)
        };
        Ok(if is_universal { cx.terms.not(exists) } else { exists })
    }

    /// Adds what shows that the values of the proxies in `model` are wrong, or may be.
    fn check_proxies(&mut self, cx: &mut Context, model: &mut Model, goals: Goals) -> Result<Review, Unknown> {
        let (mut false_ones, mut unwitnessed, mut doubt) = (Vec::new(), Vec::new(), None);
        for (&quantified, &proxy) in self.proxies.iter() {
            if value(cx.request, cx.terms, model, proxy.constant)? == TermId::TRUE {
                unwitnessed.extend((proxy.polarity.when_true && !proxy.has_witness).then_some((quantified, proxy)));
            } else if !self.instantiation.model_based && cx.terms.binder(quantified).has_patterns(cx.terms) {
                doubt.get_or_insert_with(|| Unknown::Incomplete("the patterns give no further instance".into()));
            } else {
                false_ones.push((quantified, proxy.constant));
            }
        }
        // No model will be accepted, so a prompt answer is worth more than a longer search for a refutation.
        if doubt.is_some() {
            unwitnessed.clear();
            false_ones.retain(|&(_, constant)| self.matching.is_unmatchable(constant));
        }
        let known = cx.facts.len();
        for (quantified, proxy) in unwitnessed {
            let body = cx.request.conclude(Inference::witness(cx.terms, quantified)?);
            cx.facts.push(NewFormula::Assertion(implication(cx.terms, proxy.constant, body)));
            self.proxies.insert(quantified, Proxy { has_witness: true, ..proxy });
        }
        self.check.model_based.next_model();
        for &(quantified, constant) in &false_ones {
            match self.check.model_based.premise(cx.request, cx.terms, (model, goals), quantified) {
                Ok(premise) => {
                    cx.facts.extend(premise.map(|it| NewFormula::Assertion(implication(cx.terms, it, constant))))
                }
                Err(reason @ Unknown::Incomplete(_)) => _ = doubt.get_or_insert(reason),
                Err(reason) => return Err(reason),
            }
        }
        let is_stuck = cx.facts.len() == known && doubt.is_some() && self.instantiation.model_based;
        if is_stuck && !std::mem::replace(&mut self.check.has_enumerated, true) {
            false_ones.retain(|&(_, constant)| self.matching.is_unmatchable(constant));
            let problem = Vec::from_iter(goals.iter().chain(self.proxies.iter().map(|(&quantified, _)| quantified)));
            let facts = enumerative::instances(cx.request, cx.terms, &problem, &false_ones)?;
            cx.facts.extend(facts.into_iter().map(NewFormula::Assertion));
        }
        Ok(if cx.facts.len() > known { Review::Reject } else { doubt.map_or(Review::Accept, Review::GiveUp) })
    }
}

impl Refiner for Quantifiers {
    fn abstraction(&mut self, cx: &mut Context, mut formula: TermId, polarity: Polarity) -> Result<TermId, Unknown> {
        while cx.terms.has_quantifier(formula) {
            cx.request.budget.poll()?;
            if matches!(cx.terms.op(formula), Op::Forall | Op::Exists) {
                formula = self.stand_in(cx, formula, polarity)?;
                continue;
            }
            let (polarities, mut stand_ins) = (polarity::polarities(cx.terms, formula, polarity), FxHashMap::default());
            for quantified in cx.terms.outermost_quantifiers(&[formula]) {
                cx.request.budget.poll()?;
                stand_ins.insert(quantified, self.stand_in(cx, quantified, polarities[&quantified])?);
            }
            formula = replace(cx.terms, formula, stand_ins);
        }
        Ok(formula)
    }

    fn register(&mut self, _: &mut Context, formula: Registered) -> Result<(), Unknown> {
        if self.is_matching() {
            self.matching.register(formula);
        }
        Ok(())
    }

    fn start_round(&mut self, cx: &mut Context, round: Round) -> Result<Option<Model>, Unknown> {
        if round.number == 0 {
            self.check = Check { is_last_try: !self.instantiation.model_based, ..Check::default() };
            self.matching.start_check();
            cx.request.sort_size_bound.update(|bound| bound.max(self.sort_size_bound));
        }
        Ok(None)
    }

    fn restriction(&mut self, _: &mut Context) -> Restriction {
        let conflicts = FIRST_PAUSE << self.check.idle_pauses.min(32);
        Restriction { hypotheses: Vec::new(), conflicts: (self.is_matching() && !self.is_empty()).then_some(conflicts) }
    }

    /// A hard search is often one that lacks instances.
    fn review_pause(&mut self, cx: &mut Context, encoder: &mut Encoder) -> Result<(), Unknown> {
        if self.is_matching() && !self.is_empty() {
            let has_matched = self.matching.instantiate_early(cx, encoder, self.limits())?;
            self.check.has_matched |= has_matched;
            self.check.idle_pauses = if has_matched { 0 } else { self.check.idle_pauses + 1 };
        }
        Ok(())
    }

    fn review_assignment(&mut self, cx: &mut Context, candidate: &mut Candidate) -> Result<Review, Unknown> {
        if !self.is_matching() || self.is_empty() {
            return Ok(Review::Accept);
        }
        self.check.stopped = match self.matching.instantiate(cx, candidate.encoder, self.limits())? {
            RoundOutcome::Instantiated => {
                self.check.has_matched = true;
                return Ok(Review::Reject);
            }
            RoundOutcome::Saturated => None,
            RoundOutcome::Stopped(names) => Some(names),
        };
        Ok(Review::Accept)
    }

    fn review_model(&mut self, cx: &mut Context, model: &mut Model, goals: Goals) -> Result<Review, Unknown> {
        let review = self.check_proxies(cx, model, goals);
        self.sort_size_bound = self.sort_size_bound.max(cx.request.sort_size_bound.get());
        let (Ok(Review::GiveUp(_)), Some(names)) = (&review, self.check.stopped.take()) else { return review };
        if !std::mem::replace(&mut self.check.is_last_try, true) {
            return Ok(Review::Reject);
        }
        let reason = match &names[..] {
            [] => "the patterns give too many instances".into(),
            names => format!("there is a matching loop through {}", names.join(", ")),
        };
        cx.request.counts.matching_loop.replace(names);
        Ok(Review::GiveUp(Unknown::Incomplete(reason)))
    }

    fn push(&mut self) {
        self.proxies.push();
        self.matching.push();
        self.scopes.push(self.sort_size_bound);
    }

    fn pop(&mut self) {
        self.proxies.pop();
        self.matching.pop();
        self.sort_size_bound = self.scopes.pop().expect("a scope is open");
    }
}
