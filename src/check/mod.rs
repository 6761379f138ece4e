//! Certificates that formulas have no model, and their checker, which shares no reasoning with the search.
//!
//! Each variable of a proof stands for a formula. If every input clause follows from the query, every lemma is
//! valid, and unit propagation leads from these to the empty clause, then a model of the query would satisfy the
//! empty clause. That holds whichever formulas the variables stand for, so only their sorts need checking.

mod atom;
mod bounds;
pub(crate) mod calculus;
mod classes;
mod counting;
mod elaborate;
mod meaning;
mod proof;
mod propagate;
mod text;
mod witness;

pub(crate) use text::{HEADER, Section, drat, sections};

use crate::budget::{Budget, Unknown};
use crate::sat::Trace;
use crate::size::Axiom;
use crate::term::{TermId, Terms};
use calculus::Verdict;
use meaning::Meaning;
use proof::{Origin, Proof, Witness};
use theory::ids::IdVec;
use theory::{Rule, Var};

/// What a search leaves behind when it refutes a query.
pub(crate) struct Refutation {
    pub trace: Trace,
    pub definitions: IdVec<Var, Option<TermId>>,
    /// The facts about measures that it had besides the query.
    pub axioms: Vec<Axiom>,
}

/// Why there is no checked certificate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    Rejected(String),
    /// The refutation may well be right, but it has steps of the kind named.
    Uncovered(String),
    Stopped(Unknown),
}

impl From<Unknown> for Failure {
    fn from(reason: Unknown) -> Self {
        Failure::Stopped(reason)
    }
}

/// How a lemma is checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Method {
    Calculus,
    Counting,
    Farkas,
    Trichotomy,
    Floor,
    /// A refutation that uses such a lemma gets no certificate.
    Uncovered,
}

/// A rule that is not listed is not covered.
fn method(rule: Rule) -> Method {
    use Rule::*;
    const METHODS: &[(Method, &[Rule])] = &[
        (Method::Calculus, &[Congruence, Inconsistent, Decompose, Clash, Cycle, Instantiate1, Instantiate2]),
        (Method::Calculus, &[Collapse1, Collapse2, Refine, Empty, Split1, Split2]),
        (Method::Calculus, &[Distinct, Transitivity, Subterm, SelectorPath]),
        (Method::Counting, &[Cardinality]),
        (Method::Farkas, &[Bound, Farkas]),
        (Method::Trichotomy, &[Trichotomy]),
        (Method::Floor, &[Floor]),
    ];
    METHODS.iter().find(|(_, rules)| rules.contains(&rule)).map_or(Method::Uncovered, |&(method, _)| method)
}

/// Checks the part of `refutation` that is needed, and gives it as the section of a certificate for `check`.
pub(crate) fn certify(
    terms: &mut Terms,
    query: &[TermId],
    refutation: &Refutation,
    check: usize,
    budget: &Budget,
) -> Result<String, Failure> {
    let (proof, definitions) = elaborate::elaborate(terms, refutation, budget)?;
    check_premises(terms, query, &refutation.axioms, &proof, &definitions, budget)?;
    let text = text::write(terms, query, &refutation.axioms, &proof, &definitions)?;
    if cfg!(debug_assertions) {
        verify(terms, query, &Section { check, line: 0, text: &text }, budget)?;
    }
    Ok(format!("c @check {check}\n{text}"))
}

/// Checks every clause of `section`, and that they refute `query`.
pub(crate) fn verify(terms: &mut Terms, query: &[TermId], section: &Section, budget: &Budget) -> Result<(), Failure> {
    let (axioms, proof, definitions) = text::read(terms, query, section, budget)?;
    check_premises(terms, query, &axioms, &proof, &definitions, budget)?;
    proof.check_learnt(true, budget).map(drop)
}

/// Checks the clauses that are not learnt.
fn check_premises(
    terms: &mut Terms,
    query: &[TermId],
    axioms: &[Axiom],
    proof: &Proof,
    definitions: &IdVec<Var, TermId>,
    budget: &Budget,
) -> Result<(), Failure> {
    let known: Vec<TermId> = query.iter().copied().chain(axioms.iter().map(|axiom| axiom.formula)).collect();
    let mut meaning = Meaning::new(terms, &known, definitions.as_ref(), budget)?;
    for id in proof.ids() {
        budget.poll()?;
        let denial = proof::denial(proof.lits(id), definitions);
        match proof.origin(id) {
            Origin::Input if !meaning.refutes(terms, &denial) => {
                return Err(proof.reject(id, "input clause does not follow from the input"));
            }
            Origin::Lemma(rule) if !refutes(terms, &denial, rule, proof.witness(id), budget)? => {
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
    literals: &[(TermId, bool)],
    rule: Rule,
    witness: &Witness,
    budget: &Budget,
) -> Result<bool, Failure> {
    Ok(match method(rule) {
        Method::Calculus => calculus::decide(terms, literals, budget)? == Verdict::Unsat,
        Method::Counting => counting::refutes(terms, literals, witness, budget)?,
        Method::Farkas => bounds::farkas(terms, literals, witness),
        Method::Trichotomy => bounds::trichotomy(terms, literals),
        Method::Floor => bounds::floor(terms, literals, witness),
        Method::Uncovered => return Err(Failure::Uncovered(format!("{} lemmas", rule.name()))),
    })
}
