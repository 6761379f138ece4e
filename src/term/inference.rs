//! Steps that open a quantified formula, a call or a product. The search takes them, and a certificate names them.
//!
//! The formula of each is true in every model, for some values of its new constants. Stored certificates rely on the
//! exact formulas.

use super::induction::least_counterexample;
use super::op::{Args, Op, TermId};
use super::product;
use super::sorts::SortId;
use super::store::Terms;
use super::walk::{TooLarge, substitute};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum InferenceRule {
    /// What holds for all values holds for the arguments.
    Instance,
    /// What holds for some values holds for the arguments, which are new constants.
    Witness,
    /// The one argument, a new constant, says whether the formula has a witness.
    Proxy,
    /// A call equals the body of its function.
    Unfolding,
    /// The subject is an instance of an axiom of a theory.
    Axiom,
    /// The one argument is a new constant of the subject's sort, of which nothing is said.
    Constant,
    /// A formula that fails has a least counterexample.
    Induction,
    /// A product equals another way to write its polynomial.
    Expansion,
    /// A quotient or remainder has its defining property.
    Division,
    /// A product lies on the right side of a tangent plane.
    Tangent,
    /// Products with a factor in common differ as their other factors do.
    Order,
    /// A product grows in magnitude with its factors.
    Monotonicity,
}

impl InferenceRule {
    pub const NAMES: [(Self, &str); 12] = [
        (Self::Instance, "instance"),
        (Self::Witness, "witness"),
        (Self::Proxy, "proxy"),
        (Self::Unfolding, "unfolding"),
        (Self::Axiom, "axiom"),
        (Self::Constant, "constant"),
        (Self::Induction, "induction"),
        (Self::Expansion, "expansion"),
        (Self::Division, "division"),
        (Self::Tangent, "tangent"),
        (Self::Order, "order"),
        (Self::Monotonicity, "monotonicity"),
    ];
}

#[derive(Clone, Debug)]
pub(crate) struct Inference {
    pub rule: InferenceRule,
    /// It has no free variables.
    pub subject: TermId,
    /// Its operands, and then its new constants.
    pub arguments: Args,
    operands: usize,
    pub conclusion: TermId,
}

impl Inference {
    /// None if `rule` does not apply to these terms. Axioms are for their theories to recognise.
    pub fn new(
        terms: &mut Terms,
        rule: InferenceRule,
        subject: TermId,
        operands: &[TermId],
    ) -> Result<Option<Self>, TooLarge> {
        use InferenceRule::*;
        let is_quantified = matches!(terms.op(subject), Op::Forall | Op::Exists);
        let sorts = |some: &[TermId]| Vec::from_iter(some.iter().map(|&term| terms.sort(term)));
        let mut arguments = Args::from_slice(operands);
        let conclusion = match (rule, operands) {
            (Instance, _) if is_quantified && sorts(&terms.binder(subject).vars) == sorts(operands) => {
                return Self::instance(terms, subject, operands).map(Some);
            }
            (Witness, []) if is_quantified => return Self::witness(terms, subject).map(Some),
            (Proxy, []) if is_quantified => return Ok(Some(Self::proxy(terms, subject))),
            (Unfolding, []) if terms.callee(subject).is_some() => return Self::unfolding(terms, subject).map(Some),
            (Constant, []) => {
                arguments.push(terms.fresh_constant(terms.sort(subject)));
                Some(TermId::TRUE)
            }
            (Induction, _) => least_counterexample(terms, subject, operands).map(|(constants, conclusion)| {
                arguments.extend(constants);
                conclusion
            }),
            (Expansion, &[other]) => product::expansion(terms, subject, other),
            (Division, []) => product::division(terms, subject),
            (Tangent, &[u, v]) => product::tangent(terms, subject, [u, v]),
            (Order, &[other, own, theirs]) => product::order(terms, [subject, other], [own, theirs]),
            (Monotonicity, &[other, partner]) => product::monotonicity(terms, subject, [other, partner]),
            _ => None,
        };
        Ok(conclusion.map(|conclusion| Self { rule, subject, arguments, operands: operands.len(), conclusion }))
    }

    /// `values` have the sorts of the [binder](Terms::binder)'s variables. If the formula is existential, the premise
    /// is that it is false.
    pub fn instance(terms: &mut Terms, quantified: TermId, values: &[TermId]) -> Result<Self, TooLarge> {
        Self::open(terms, InferenceRule::Instance, quantified, values.into())
    }

    /// If the formula is universal, the premise is that it is false.
    pub fn witness(terms: &mut Terms, quantified: TermId) -> Result<Self, TooLarge> {
        let constants =
            terms.binder(quantified).vars.iter().map(|&var| terms.fresh_constant(terms.sort(var))).collect();
        Self::open(terms, InferenceRule::Witness, quantified, constants)
    }

    pub fn proxy(terms: &mut Terms, quantified: TermId) -> Self {
        let constant = terms.fresh_constant(SortId::BOOL);
        let exists = if terms.op(quantified) == Op::Forall { terms.not(quantified) } else { quantified };
        let (arguments, conclusion) = (Args::from_slice(&[constant]), terms.eq(constant, exists));
        Self { rule: InferenceRule::Proxy, subject: quantified, arguments, operands: 0, conclusion }
    }

    pub fn unfolding(terms: &mut Terms, call: TermId) -> Result<Self, TooLarge> {
        let body = terms.unfold(call)?;
        let conclusion = terms.eq(call, body);
        Ok(Self { rule: InferenceRule::Unfolding, subject: call, arguments: Args::new(), operands: 0, conclusion })
    }

    pub fn axiom(formula: TermId) -> Self {
        Self { rule: InferenceRule::Axiom, subject: formula, arguments: Args::new(), operands: 0, conclusion: formula }
    }

    fn open(terms: &mut Terms, rule: InferenceRule, subject: TermId, arguments: Args) -> Result<Self, TooLarge> {
        let binder = terms.binder(subject);
        let body = substitute(terms, binder.body, &binder.vars, &arguments)?;
        let operands = if rule == InferenceRule::Instance { arguments.len() } else { 0 };
        let mut inference = Self { rule, subject, arguments, operands, conclusion: body };
        if !inference.affirms(terms) {
            inference.conclusion = terms.not(body);
        }
        Ok(inference)
    }

    /// Whether the premise is that the quantified formula is true.
    fn affirms(&self, terms: &Terms) -> bool {
        (terms.op(self.subject) == Op::Forall) == (self.rule == InferenceRule::Instance)
    }

    /// The terms that it is given, besides its subject.
    pub fn operands(&self) -> &[TermId] {
        &self.arguments[..self.operands]
    }

    /// The terms that did not exist before it: its constants, and then the quantified formulas of its conclusion.
    pub fn products(&self, terms: &Terms) -> Vec<TermId> {
        if self.rule == InferenceRule::Axiom {
            return Vec::new();
        }
        let mut products = self.arguments[self.operands().len()..].to_vec();
        products.extend(terms.outermost_quantifiers(&[self.conclusion]).into_iter().filter(|&it| it != self.subject));
        products
    }

    /// That the premise, if there is one, implies the conclusion.
    pub fn formula(&self, terms: &mut Terms) -> TermId {
        if !matches!(self.rule, InferenceRule::Instance | InferenceRule::Witness) {
            return self.conclusion;
        }
        let unless = if self.affirms(terms) { terms.not(self.subject) } else { self.subject };
        terms.make(Op::Or, &[unless, self.conclusion])
    }
}
