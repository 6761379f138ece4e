//! Certificates that formulas have no model, and their checker, which shares no search and no simplification with the solver.
//!
//! Each variable of a proof stands for a formula. If every input clause follows from the query, every lemma is
//! valid, and unit propagation leads from these to the empty clause, then a model of the query would satisfy the
//! empty clause. That holds whichever formulas the variables stand for, so only their sorts need checking.

mod array;
mod bounds;
pub(crate) mod calculus;
mod canonical;
mod classes;
mod counting;
mod failure;
mod method;
mod pigeonhole;
mod proof;
mod propagate;
mod set;
mod skeleton;
mod text;
mod trim;
mod witness;
mod words;

pub(crate) use failure::Failure;
pub(crate) use text::{HEADER, Section, binary_drat, drat, sections};
pub(crate) use trim::Refutation;

use crate::budget::Budget;
use crate::size::SizeAxiom;
use crate::term::{Inference, TermId, Terms};
use calculus::CalculusVerdict;
use method::{Method, method};
use proof::{ClauseOrigin, Proof, Witness};
use skeleton::Skeleton;
use theory::ids::IdVec;
use theory::{Rule, Var};
use words::WordAxioms;

/// Checks the part of `refutation` that is needed, and gives it as the section of a certificate for `check`.
pub(crate) fn certify(
    terms: &mut Terms,
    query: &[TermId],
    refutation: &Refutation,
    check: usize,
    budget: &Budget,
) -> Result<String, Failure> {
    let (proof, definitions) = trim::trim(terms, refutation, budget)?;
    let added = (&refutation.axioms[..], &refutation.inferences[..]);
    check_premises(terms, query, added, &proof, &definitions, budget)?;
    let text = text::write(terms, query, added, &proof, &definitions)?;
    // Only reading an inference checks that it is one.
    if cfg!(debug_assertions) || !refutation.inferences.is_empty() {
        verify(terms, query, &Section { check, line: 0, text: &text }, budget)?;
    }
    Ok(format!("c @check {check}\n{text}"))
}

/// Checks every clause of `section`, and that they refute `query`.
pub(crate) fn verify(terms: &mut Terms, query: &[TermId], section: &Section, budget: &Budget) -> Result<(), Failure> {
    let (axioms, inferences, proof, definitions) = text::read(terms, query, section, budget)?;
    check_premises(terms, query, (&axioms, &inferences), &proof, &definitions, budget)?;
    proof.check_learnt(true, budget).map(drop)
}

/// Checks the clauses that are not learnt.
fn check_premises(
    terms: &mut Terms,
    query: &[TermId],
    (axioms, inferences): (&[SizeAxiom], &[Inference]),
    proof: &Proof,
    definitions: &IdVec<Var, TermId>,
    budget: &Budget,
) -> Result<(), Failure> {
    let mut known: Vec<TermId> = query.iter().copied().chain(axioms.iter().map(|axiom| axiom.formula)).collect();
    known.extend(inferences.iter().map(|inference| inference.formula(terms)));
    if array::has_improper_set(terms, &[&known, definitions.as_ref()].concat()) {
        return Err(Failure::Rejected("it has an infinite set of a sort whose sets are finite".into()));
    }
    let mut skeleton = Skeleton::new(terms, &known, definitions.as_ref(), budget)?;
    let mut words = WordAxioms::default();
    for id in proof.ids() {
        budget.poll()?;
        let denial = proof::denial(proof.lits(id), definitions);
        match proof.origin(id) {
            ClauseOrigin::Input if !skeleton.refutes(terms, &denial) => {
                return Err(proof.reject(id, "input clause does not follow from the input"));
            }
            ClauseOrigin::Lemma(rule) if !refutes(terms, &mut words, &denial, rule, proof.witness(id), budget)? => {
                return Err(proof.reject(id, &format!("{} lemma does not hold", rule.name())));
            }
            _ => {}
        }
    }
    Ok(())
}

/// Whether the formulas cannot have these truth values, as far as the method for `rule` can tell.
fn refutes(
    terms: &mut Terms,
    words: &mut WordAxioms,
    literals: &[(TermId, bool)],
    rule: Rule,
    witness: &Witness,
    budget: &Budget,
) -> Result<bool, Failure> {
    Ok(match method(rule) {
        Method::Calculus => calculus::decide(terms, literals, budget)? == CalculusVerdict::Unsat,
        Method::Counting => counting::refutes(terms, literals, witness, budget)?,
        Method::Pigeonhole => pigeonhole::refutes(terms, literals),
        Method::Farkas => bounds::farkas(terms, literals, witness),
        Method::Trichotomy => bounds::trichotomy(terms, literals),
        Method::Floor => bounds::floor(terms, literals, witness),
        Method::Word => words.refutes(terms, literals, budget)?,
        Method::Uncovered => return Err(Failure::Uncovered(format!("{} lemmas", rule.name()))),
    })
}
