//! Steps that open a quantified formula or a call. The search takes them, and a certificate names them.
//!
//! The formula of each is true in every model, for some values of its new constants. Stored certificates rely on the
//! exact formulas.

use super::op::{Args, Op, TermId};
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
}

impl InferenceRule {
    pub const NAMES: [(Self, &str); 5] = [
        (Self::Instance, "instance"),
        (Self::Witness, "witness"),
        (Self::Proxy, "proxy"),
        (Self::Unfolding, "unfolding"),
        (Self::Axiom, "axiom"),
    ];
}

#[derive(Clone, Debug)]
pub(crate) struct Inference {
    pub rule: InferenceRule,
    /// A quantified formula without free variables, a call, or an instance of an axiom.
    pub subject: TermId,
    pub arguments: Args,
    pub conclusion: TermId,
}

impl Inference {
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
        Self { rule: InferenceRule::Proxy, subject: quantified, arguments, conclusion }
    }

    pub fn unfolding(terms: &mut Terms, call: TermId) -> Result<Self, TooLarge> {
        let body = terms.unfold(call)?;
        let conclusion = terms.eq(call, body);
        Ok(Self { rule: InferenceRule::Unfolding, subject: call, arguments: Args::new(), conclusion })
    }

    pub fn axiom(formula: TermId) -> Self {
        Self { rule: InferenceRule::Axiom, subject: formula, arguments: Args::new(), conclusion: formula }
    }

    fn open(terms: &mut Terms, rule: InferenceRule, subject: TermId, arguments: Args) -> Result<Self, TooLarge> {
        let binder = terms.binder(subject);
        let body = substitute(terms, binder.body, &binder.vars, &arguments)?;
        let mut inference = Self { rule, subject, arguments, conclusion: body };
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
        if self.rule == InferenceRule::Instance { &self.arguments } else { &[] }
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
        if matches!(self.rule, InferenceRule::Proxy | InferenceRule::Unfolding | InferenceRule::Axiom) {
            return self.conclusion;
        }
        let unless = if self.affirms(terms) { terms.not(self.subject) } else { self.subject };
        terms.make(Op::Or, &[unless, self.conclusion])
    }
}
