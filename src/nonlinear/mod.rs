//! The refiner for products of unknowns, and for division by one: incremental linearisation (Cimatti, Griggio, Irfan,
//! Roveri and Sebastiani, 2018).
//!
//! **Soundness.** Its facts hold in every model, and `term::product` writes them. It vouches for no model: the loop
//! evaluates each with the true operators, and has no answer if that fails once the lemmas have run out.

mod violated;

use crate::budget::Unknown;
use crate::encode::Encoder;
use crate::model::{Assignment, Model};
use crate::refiner::{Candidate, Context, NewFormula, Refiner, Restriction, Review, Round, ScopedMap};
use crate::term::{Args, Inference, InferenceRule, Op, Polynomial, TermId, Terms, as_multiple, non_arith_op};
use rustc_hash::FxHashMap;
use violated::{Product, violated};

/// The rounds of lemmas in one check. Where quantifiers leave no hope of a model, a prompt answer is worth more.
const ROUNDS: u32 = 400;
const ROUNDS_BESIDE_QUANTIFIERS: u32 = 32;
/// Runs of this many rounds search freely and within a box, by turns. In a box the integer points run out.
const TURN: u32 = 8;
const LARGEST_BOX: i64 = 1 << 20;
/// The products that one check makes by putting equal terms for factors, and the terms that are tried for one factor.
const MAX_SUBSTITUTIONS: u32 = 100;
const MAX_MEMBERS: usize = 3;

#[derive(Default)]
pub(crate) struct Products {
    /// The non-linear terms that have their defining lemmas, and whether each is a product of two factors.
    known: ScopedMap<TermId, bool>,
    stated: ScopedMap<TermId, ()>,
    check: Check,
}

/// What lasts for one check.
#[derive(Default)]
struct Check {
    rounds: u32,
    substitutions: u32,
    is_abstracted: bool,
    /// The greatest magnitude of a factor in the box.
    radius: i64,
}

impl Products {
    fn state(&mut self, cx: &mut Context, rule: InferenceRule, subject: TermId, arguments: &[TermId]) {
        if let Ok(Some(lemma)) = Inference::new(cx.terms, rule, subject, arguments)
            && self.stated.insert(lemma.conclusion, ())
        {
            cx.request.counts.product_lemmas.update(|count| count + 1);
            cx.facts.push(NewFormula::Lemma(cx.request.conclude(lemma)));
        }
    }

    /// Ties a new term to products of two factors, and those to their signs.
    fn define(&mut self, cx: &mut Context, term: TermId) {
        if cx.terms.op(term) != Op::Mul {
            self.known.insert(term, false);
            return self.state(cx, InferenceRule::Division, term, &[]);
        }
        let sort = cx.terms.sort(term);
        let normal = Polynomial::of(cx.terms, term).map_or(term, |polynomial| polynomial.to_term(cx.terms, sort));
        if normal != term {
            self.state(cx, InferenceRule::Expansion, term, &[normal]);
        }
        self.known.insert(term, cx.terms.factors(term).is_some());
        let zero = cx.terms.number(sort, 0.into());
        self.state(cx, InferenceRule::Tangent, term, &[zero, zero]);
    }

    /// Where a factor equals a sum or a product, multiplies that out in its place. Congruence links the two products.
    fn substitute(&mut self, cx: &mut Context, products: &[Product], encoder: &Encoder) {
        let class = |term| Some(encoder.theory().root(encoder.nodes().get(term)?));
        let is_compound = |terms: &Terms, term| matches!(terms.op(term), Op::Add | Op::Mul);
        let mut members = FxHashMap::<_, Args>::default();
        for &term in encoder.nodes().keys().iter().filter(|&&term| is_compound(cx.terms, term)) {
            let known = members.entry(class(term)).or_default();
            known.extend((known.len() < MAX_MEMBERS).then_some(term));
        }
        for (factors, side) in products.iter().flat_map(|product| [(product.factors, 0), (product.factors, 1)]) {
            let equals = members.get(&class(factors[side])).filter(|_| !is_compound(cx.terms, factors[side]));
            for &equal in equals.into_iter().flatten() {
                if self.check.substitutions == MAX_SUBSTITUTIONS {
                    return;
                }
                let mut changed = factors;
                changed[side] = equal;
                let product = cx.terms.make(Op::Mul, &changed);
                if !self.known.contains_key(&product) {
                    self.check.substitutions += 1;
                    self.define(cx, product);
                }
            }
        }
    }

    fn products(&self) -> impl Iterator<Item = TermId> {
        self.known.iter().filter(|(_, is_product)| **is_product).map(|(&term, _)| term)
    }
}

pub(crate) fn is_non_linear(terms: &Terms, term: TermId) -> bool {
    match terms.op(term) {
        Op::Mul => as_multiple(terms, term).is_none(),
        Op::Div | Op::IntDiv | Op::Mod => terms.as_number(terms.args(term)[1]).is_none(),
        Op::Number(_) | Op::Add | Op::ToReal | Op::ToInt | Op::Le | Op::Lt | non_arith_op!() => false,
    }
}

impl Refiner for Products {
    fn start_round(&mut self, _: &mut Context, round: Round) -> Result<Option<Model>, Unknown> {
        if round.number == 0 {
            self.check = Check { radius: 2, ..Check::default() };
        }
        self.check.is_abstracted = round.is_abstracted;
        Ok(None)
    }

    fn restriction(&mut self, cx: &mut Context) -> Restriction {
        let Check { rounds, radius, is_abstracted, .. } = self.check;
        if (rounds / TURN).is_multiple_of(2) || radius > LARGEST_BOX || is_abstracted {
            return Restriction::default();
        }
        let mut bounds = Args::new();
        for product in self.products() {
            let [low, high] = [-radius, radius].map(|end| cx.terms.number(cx.terms.sort(product), end.into()));
            for factor in Args::from_slice(cx.terms.args(product)) {
                bounds.extend([[low, factor], [factor, high]].map(|sides| cx.terms.make(Op::Le, &sides)));
            }
        }
        Restriction { hypotheses: vec![cx.terms.make(Op::And, &bounds)], conflicts: None }
    }

    fn relax(&mut self, _: &mut Context, _: &[usize]) -> Result<(), Unknown> {
        self.check.radius *= 4;
        Ok(())
    }

    fn review_assignment(&mut self, cx: &mut Context, candidate: &mut Candidate) -> Result<Review, Unknown> {
        let encoder = &*candidate.encoder;
        let most = if self.check.is_abstracted { ROUNDS_BESIDE_QUANTIFIERS } else { ROUNDS };
        if encoder.approximation.is_none() || self.check.rounds >= most {
            return Ok(Review::Accept);
        }
        let (nodes, before) = (encoder.nodes(), cx.facts.len());
        let numbers: FxHashMap<_, _> = encoder.theory().numbers().collect();
        let value = |term| numbers.get(&nodes.get(term)?).cloned();
        let valued = |term| {
            let factors = cx.terms.factors(term)?;
            Some(Product {
                term,
                sort: cx.terms.sort(term),
                factors,
                values: [value(factors[0])?, value(factors[1])?],
                claimed: value(term)?,
            })
        };
        let products: Vec<Product> = self.products().filter_map(valued).collect();
        for &term in nodes.keys() {
            if is_non_linear(cx.terms, term) && !self.known.contains_key(&term) {
                cx.request.budget.poll()?;
                self.define(cx, term);
            }
        }
        // New products make every later round dearer, so the lemmas about the given ones go first.
        if cx.facts.len() == before && self.check.rounds >= most / 4 && products.iter().any(Product::is_wrong) {
            self.substitute(cx, &products, encoder);
        }
        if cx.facts.len() == before {
            for (rule, subject, arguments) in violated(cx.terms, &products, cx.request.budget)? {
                self.state(cx, rule, subject, &arguments);
            }
            self.check.rounds += u32::from(cx.facts.len() > before);
        }
        // The loop tests a model on the goals alone, but the lemmas may conflict with an instance.
        Ok(if self.check.is_abstracted && cx.facts.len() > before { Review::Reject } else { Review::Accept })
    }

    fn push(&mut self) {
        self.known.push();
        self.stated.push();
    }

    fn pop(&mut self) {
        self.known.pop();
        self.stated.pop();
    }
}
