//! The search for proofs and for the lemmas that they need. Nothing here is trusted.

mod descent;
mod explore;
mod generalise;
mod goal;
mod hypotheses;
mod joint;
mod lemma;
mod prover;
mod splits;
mod tester;

pub(super) use explore::Explorer;
pub(super) use lemma::{Claim, InductionLemma, LemmaProof};
pub(super) use prover::{Effort, Prover};
pub(super) use tester::TestVerdict;
