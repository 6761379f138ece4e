//! Claims, and what the search hands over as their proofs.

use crate::induction::rewriting::{Step, Workspace};
use crate::term::{Args, TermId};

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

pub(crate) enum Proof {
    /// It follows from the premise in this position.
    Given(usize),
    /// All terms are over the variables of the claim.
    Found { measure: Args, hypotheses: Vec<Hypothesis>, steps: Vec<Step> },
}

pub(crate) struct Lemma {
    pub claim: Claim,
    pub proof: Proof,
}
