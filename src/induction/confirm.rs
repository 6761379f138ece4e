//! The check of a proof that the search has found, on which the answer rests.
//!
//! Each lemma is assumed to have a least counterexample. Its steps become instances of definitions, of premises, of
//! the hypothesis and of lemmas that are confirmed already, which `term::inference` builds. They have no quantifier,
//! and a subsolver must refute them.

use super::problem::{Given, InductionProblem};
use super::rewriting::{InductionStep, LemmaId, atom_of, negation};
use super::search::{InductionLemma, LemmaProof, Prover};
use crate::budget::Unknown;
use crate::refiner::{Calls, Request, Subsolver};
use crate::term::{Args, Inference, InferenceRule, Op, TermId, Terms};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};
use theory::ids::Id;

/// A lemma that holds wherever the premises do.
pub(super) struct Theorem {
    pub lemma: LemmaId,
    pub formula: TermId,
    /// The terms of its order, over the variables of the formula.
    pub measure: Args,
    pub uses: BTreeSet<LemmaId>,
    /// Whether it only joins other lemmas, for their common induction.
    pub is_joint: bool,
}

/// That the formulas of a check are contradictory.
#[derive(Default)]
pub(super) struct InductiveRefutation {
    pub theorems: Vec<Theorem>,
    pub inferences: Vec<Inference>,
    /// The positions of the assumptions that it uses.
    pub assumptions: BTreeSet<usize>,
}

struct Confirmation<'a> {
    request: &'a Request<'a>,
    terms: &'a mut Terms,
    prover: &'a Prover,
    subsolver: Box<dyn Subsolver>,
    /// Formulas that are known to hold.
    known: BTreeMap<LemmaId, TermId>,
    refutation: InductiveRefutation,
}

fn invalid() -> Unknown {
    Unknown::Incomplete("a proof by induction fails its check".into())
}

/// Fails as incomplete unless `root`, the lemma for the claim of `problem`, leads to a refutation.
pub(super) fn confirm(
    request: &Request,
    terms: &mut Terms,
    (problem, prover): (&InductionProblem, &Prover),
    root: LemmaId,
) -> Result<InductiveRefutation, Unknown> {
    let subsolver = request.subsolver(terms, Calls::Uninterpreted, &[])?;
    let refutation = InductiveRefutation { inferences: problem.witnesses.clone(), ..InductiveRefutation::default() };
    let mut this = Confirmation { request, terms, prover, subsolver, known: BTreeMap::new(), refutation };
    let (mut needed, mut open) = (BTreeSet::new(), vec![root]);
    while let Some(lemma) = open.pop() {
        if needed.insert(lemma) {
            let members = (1..=prover.lemmas()[lemma].proof.joined()).map(|it| LemmaId::from_index(lemma.index() + it));
            open.extend(members.chain(uses(&prover.lemmas()[lemma])));
        }
    }
    for lemma in needed {
        let formula = match prover.lemmas()[lemma].proof {
            LemmaProof::Given(position) => this.take(problem.premises[position]),
            LemmaProof::Found { .. } => this.lemma(lemma)?,
        };
        this.known.insert(lemma, formula);
    }
    let mut facts: Vec<TermId> = problem.denied.iter().map(|&given| this.take(given)).collect();
    facts.push(this.instance(this.known[&root], &problem.constants)?);
    this.refute(&facts)?;
    Ok(this.refutation)
}

fn uses(lemma: &InductionLemma) -> BTreeSet<LemmaId> {
    let LemmaProof::Found { steps, .. } = &lemma.proof else { return BTreeSet::new() };
    steps
        .iter()
        .filter_map(|step| if let InductionStep::Instance(lemma, _) = step { Some(*lemma) } else { None })
        .collect()
}

impl Confirmation<'_> {
    fn take(&mut self, given: Given) -> TermId {
        self.refutation.assumptions.extend(given.assumption);
        given.formula
    }

    /// Its conclusion, which the caller knows to hold.
    fn infer(&mut self, inference: Option<Inference>) -> Result<TermId, Unknown> {
        let inference = inference.ok_or_else(invalid)?;
        let conclusion = inference.conclusion;
        self.refutation.inferences.push(inference);
        Ok(conclusion)
    }

    /// `known` at `values`, if it is universal.
    fn instance(&mut self, known: TermId, values: &[TermId]) -> Result<TermId, Unknown> {
        let (atom, holds) = atom_of(self.terms, known);
        if !matches!((self.terms.op(atom), holds), (Op::Forall, true) | (Op::Exists, false)) {
            return Ok(known);
        }
        let inference = Inference::new(self.terms, InferenceRule::Instance, atom, values)?;
        self.infer(inference)
    }

    fn refute(&mut self, facts: &[TermId]) -> Result<(), Unknown> {
        if facts.iter().any(|&fact| self.terms.has_var(fact)) {
            return Err(invalid());
        }
        self.subsolver.push(self.request.budget);
        self.subsolver.assert(self.request, self.terms, facts)?;
        let verdict = self.subsolver.solve(self.request, self.terms, &[])?;
        self.subsolver.pop();
        verdict.err().map(drop).ok_or_else(invalid)
    }

    /// Proves it, and returns its formula.
    fn lemma(&mut self, id: LemmaId) -> Result<TermId, Unknown> {
        let (space, lemma) = (&self.prover.space, &self.prover.lemmas()[id]);
        let InductionLemma { claim, proof: LemmaProof::Found { measure, guards, hypotheses, steps } } = lemma else {
            return Err(invalid());
        };
        let export = |terms: &mut Terms, some: &[TermId], done: &mut FxHashMap<_, _>| {
            Args::from_iter(some.iter().map(|&term| space.export(terms, term, done)))
        };
        let over = |values: &[TermId]| FxHashMap::from_iter(claim.vars.iter().copied().zip(values.iter().copied()));
        let mut operands = Args::new();
        for &var in &claim.vars {
            let example = self.terms.least_value(space.sort(var));
            let inference = Inference::new(self.terms, InferenceRule::Constant, example, &[])?;
            operands.extend(inference.as_ref().map(|it| it.arguments[0]));
            self.infer(inference)?;
        }
        let mut done = over(&operands);
        let denials: Args =
            export(self.terms, &claim.literals, &mut done).iter().map(|&it| negation(self.terms, it)).collect();
        let body = if let [only] = denials[..] { only } else { self.terms.make(Op::Or, &denials) };
        for (position, &component) in measure.iter().enumerate() {
            let falling = hypotheses.iter().filter(|it| it.component == position && it.part != component);
            let parts = Vec::from_iter(BTreeSet::from_iter(falling.map(|it| it.part)));
            let head = match guards.get(position) {
                Some(&guard) if position > 0 => &[TermId::FALSE, guard, component][..],
                _ => &[TermId::TRUE, component],
            };
            operands.extend(export(self.terms, &[head, &parts[..]].concat(), &mut done));
        }
        let (mut facts, mut formula, mut named) = (vec![self.terms.not(body)], body, Args::new());
        if !claim.vars.is_empty() {
            let induction = Inference::new(self.terms, InferenceRule::Induction, body, &operands)?;
            done = over(induction.as_ref().map_or(&[], |it| &it.arguments[operands.len()..]));
            let conclusion = self.infer(induction)?;
            let conjuncts = Args::from_slice(self.terms.args(conclusion));
            let &[everywhere, counterexample] = self.terms.args(conjuncts[0]) else { return Err(invalid()) };
            (formula, facts[0]) = (everywhere, counterexample);
            for hypothesis in hypotheses {
                let values = export(self.terms, &hypothesis.values, &mut done);
                facts.push(self.instance(*conjuncts.get(1).ok_or_else(invalid)?, &values)?);
            }
            let vars = self.terms.binder(formula).vars;
            named = export(self.terms, measure, &mut over(&vars));
        }
        for step in steps {
            facts.push(match step {
                InductionStep::Unfolding(call) => {
                    let call = space.export(self.terms, *call, &mut done);
                    let inference = Inference::new(self.terms, InferenceRule::Unfolding, call, &[])?;
                    self.infer(inference)?
                }
                InductionStep::Instance(earlier, values) => {
                    let values = export(self.terms, values, &mut done);
                    self.instance(*self.known.get(earlier).ok_or_else(invalid)?, &values)?
                }
            });
        }
        self.refute(&facts)?;
        self.refutation.theorems.push(Theorem {
            lemma: id,
            formula,
            measure: named,
            uses: uses(lemma),
            is_joint: !guards.is_empty(),
        });
        Ok(formula)
    }
}
