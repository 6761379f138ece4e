//! Claims, and what the search hands over as their proofs.

use crate::induction::rewriting::{Bindings, InductionStep, Workspace, negation};
use crate::term::{Args, Op, TermId};

/// That the literals cannot all hold, whatever their variables are. The last is the denial of the conclusion.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Claim {
    pub vars: Args,
    pub literals: Args,
}

impl Claim {
    /// With standard variables, so that variants are equal, and with the variables that those replace.
    pub fn new(space: &mut Workspace, literals: &[TermId]) -> (Self, Args) {
        let (old, mut renaming) = (space.vars(literals), Vec::new());
        for (position, &var) in old.iter().enumerate() {
            let sort = space.sort(var);
            let number = old[..position].iter().filter(|&&earlier| space.sort(earlier) == sort).count();
            renaming.push((var, space.pool_var(sort, number)));
        }
        let vars = renaming.iter().map(|pair| pair.1).collect();
        (Self { vars, literals: space.replace_all(literals, &renaming) }, old.into())
    }

    /// The formula that says that it holds at `values`.
    pub fn at(&self, space: &mut Workspace, values: &[TermId]) -> TermId {
        let bindings: Bindings = self.vars.iter().copied().zip(values.iter().copied()).collect();
        let literals = space.replace_all(&self.literals, &bindings);
        let denials: Args = literals.iter().map(|&literal| negation(space, literal)).collect();
        space.make(Op::Or, &denials)
    }
}

/// The use of a claim in its own proof, at smaller values.
#[derive(Clone, Debug)]
pub(crate) struct Hypothesis {
    pub values: Args,
    /// The first component of the measure that falls.
    pub component: usize,
    /// The part of that component which it falls to, as selectors around it. An integer has none.
    pub part: TermId,
}

pub(crate) enum LemmaProof {
    /// It follows from the premise in this position.
    Given(usize),
    /// All terms are over the variables of the claim.
    ///
    /// With `guards`, the claim joins several, and the components of the measure are not compared in turn: each counts where
    /// its guard holds. The lemmas that follow it, one for each guard, are those claims.
    Found { measure: Args, guards: Args, hypotheses: Vec<Hypothesis>, steps: Vec<InductionStep> },
}

impl LemmaProof {
    /// One that does not use its own claim.
    pub fn direct(measure: &[TermId], steps: Vec<InductionStep>) -> Self {
        Self::Found { measure: measure.into(), guards: Args::new(), hypotheses: Vec::new(), steps }
    }

    /// How many claims it joins, or 0.
    pub fn joined(&self) -> usize {
        match self {
            Self::Given(_) => 0,
            Self::Found { guards, .. } => guards.len(),
        }
    }
}

pub(crate) struct InductionLemma {
    pub claim: Claim,
    pub proof: LemmaProof,
}
