//! The textual DRAT format (Wetzler, Heule and Hunt, 2014), for problems that are plain clauses. The steps that are
//! written follow by unit propagation. Those that are read may also be RAT on their first literal.

use super::read::lines;
use crate::budget::Budget;
use crate::check::failure::Failure;
use crate::check::trim::{ProofBuilder, Refutation};
use crate::sat::TraceStep;
use crate::term::{Op, TermId, Terms};
use rustc_hash::FxHashMap;
use std::fmt::Write;
use theory::ids::Id;
use theory::{Lit, Var};

/// The number that each Boolean constant has in the input.
pub(crate) type DimacsNumbers = FxHashMap<TermId, u32>;

pub(crate) fn write(refutation: &Refutation, numbers: &DimacsNumbers) -> Result<String, Failure> {
    let number = |formula: &Option<TermId>| numbers.get(&(*formula)?).copied();
    let numbers: Vec<Option<u32>> = refutation.definitions.as_ref().iter().map(number).collect();
    let mut out = String::new();
    for step in refutation.trace.steps() {
        let (prefix, lits) = match step {
            TraceStep::Learnt(lits) | TraceStep::Lemma(lits, _) => ("", lits),
            TraceStep::Delete(lits) => ("d ", lits),
            _ => continue,
        };
        out.push_str(prefix);
        for lit in lits {
            let number = numbers[lit.var().index()];
            let number = number.ok_or_else(|| Failure::Uncovered("variables that the input lacks".into()))?;
            let _ = write!(out, "{}{number} ", if lit.is_positive() { "" } else { "-" });
        }
        out.push_str("0\n");
    }
    Ok(out)
}

/// Checks that `text` refutes `clauses`, which are disjunctions of the constants in `numbers` and their negations.
pub(crate) fn verify(
    terms: &Terms,
    clauses: &[TermId],
    numbers: &DimacsNumbers,
    text: &str,
    budget: &Budget,
) -> Result<(), Failure> {
    // The input may leave most numbers out, so the variables are numbered afresh.
    let mut vars = FxHashMap::default();
    let mut var = |number: usize| {
        let next = Var::from_index(vars.len());
        *vars.entry(number).or_insert(next)
    };
    let (mut recorder, mut lits) = (ProofBuilder::default(), Vec::<Lit>::new());
    for &clause in clauses {
        lits.clear();
        for &literal in terms.args(clause) {
            let constant = if terms.op(literal) == Op::Not { terms.args(literal)[0] } else { literal };
            lits.push(var(numbers[&constant] as usize).lit(constant == literal));
        }
        recorder.record(TraceStep::Input(&lits), 0);
    }
    for mut line in lines(text.trim_start_matches('\u{feff}'), 0) {
        budget.poll()?;
        let is_deletion = match line.peek() {
            "" | "c" => continue,
            word => word == "d" && line.word() == "d",
        };
        line.clause(i32::MAX as usize, &mut lits)?;
        lits.iter_mut().for_each(|lit| *lit = var(lit.var().index() + 1).lit(lit.is_positive()));
        recorder.record(if is_deletion { TraceStep::Delete(&lits) } else { TraceStep::Learnt(&lits) }, line.number);
        if let (false, Some(&pivot)) = (is_deletion, lits.first()) {
            recorder.proof.allow_rat(pivot);
        }
    }
    recorder.proof.check_learnt(true, budget).map(drop)
}
