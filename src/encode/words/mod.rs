//! When the search gets which axiom about words.
//!
//! To the e-graph, words are an uninterpreted sort with literals, and their operators uninterpreted functions. A comparison,
//! or an equality with an operation on one side, is tied to its circuit as soon as it is encoded. All else waits until an
//! assignment gets it wrong: products and quotients, the bits of a converted number, and the equalities that the e-graph
//! shares with the circuits.
//!
//! **Why `unsat` is right.** Every axiom holds in every model.
//!
//! **Why `sat` is right.** An assignment counts only once [`review`] has given every word a value that agrees with the
//! operators, the classes, the atoms and arithmetic. Each review that fails adds an axiom about terms that the e-graph has,
//! and those are finitely many. The model is evaluated against the assertions all the same.

mod review;

use super::{Encoder, dispatch};
use crate::budget::{Budget, Unknown};
use crate::sat::Outcome;
use crate::term::{Op, TermId, Terms, WordOp, any_op, non_boolean_op};
use crate::theories::Wanted;
use crate::theories::word::axioms::WordAxiom;
use crate::theories::word::build::to_int;
use dashu_int::UBig;
use dashu_int::ops::BitTest;
use rustc_hash::FxHashMap;
use theory::Rule;

/// Whether `word` has a circuit of its own, unless it is deferred.
fn is_operation(terms: &Terms, word: TermId) -> bool {
    matches!(terms.op(word), Op::Word(op) if !matches!(op, WordOp::FromInt(_)))
}

/// States the axioms that are due for what has been encoded since the last call.
#[inline]
pub(super) fn catch_up(encoder: &mut Encoder, terms: &mut Terms, budget: &Budget) -> Result<(), Unknown> {
    if encoder.symbols.has_words() {
        return state_due(encoder, terms, budget);
    }
    encoder.words.seen = (encoder.lits.keys().len(), encoder.nodes.keys().len());
    Ok(())
}

fn state_due(encoder: &mut Encoder, terms: &mut Terms, budget: &Budget) -> Result<(), Unknown> {
    let no_values = FxHashMap::default();
    loop {
        if let Some(&formula) = encoder.lits.keys().get(encoder.words.seen.0) {
            let is_compound = |&word: &TermId| is_operation(terms, word) || terms.op(word) == Op::Ite;
            match (terms.op(formula), terms.args(formula)) {
                (Op::Eq | Op::Distinct, args) if terms.width(args[0]) == 0 => {}
                (op @ (Op::Eq | Op::Distinct), sides @ &[a, b]) if sides.iter().any(is_compound) => {
                    let equality = if op == Op::Eq { formula } else { terms.eq(a, b) };
                    state(encoder, terms, (WordAxiom::Circuit, equality), &no_values, budget)?;
                }
                (Op::Eq | Op::Distinct, _) => encoder.words.loose.push(formula),
                (Op::False | Op::True | Op::Not | Op::And | Op::Or | Op::Ite | non_boolean_op!(), _) => {}
            }
            encoder.words.seen.0 += 1;
        } else if let Some(&term) = encoder.nodes.keys().get(encoder.words.seen.1) {
            let due = match (terms.op(term), terms.args(term)) {
                (Op::Word(WordOp::Ult | WordOp::Slt), _) => Some((WordAxiom::Circuit, term)),
                (Op::Word(WordOp::ToInt), _) => Some((WordAxiom::Number, term)),
                (Op::Word(WordOp::FromInt(_)), &[number]) if !gives_back(terms, term, number) => {
                    Some((WordAxiom::Number, to_int(terms, term)))
                }
                (any_op!(), _) => None,
            };
            if let Some(axiom) = due {
                state(encoder, terms, axiom, &no_values, budget)?;
            }
            encoder.words.seen.1 += 1;
        } else {
            return Ok(());
        }
    }
}

/// Whether `word` converts the `number` of a word of its own width. The axiom of that number says all about it.
fn gives_back(terms: &Terms, word: TermId, number: TermId) -> bool {
    terms.op(number) == Op::Word(WordOp::ToInt) && terms.sort(terms.args(number)[0]) == terms.sort(word)
}

/// Adds an axiom, unless the search has it. Its new variables start with the phases that `values` give them.
fn state(
    encoder: &mut Encoder,
    terms: &mut Terms,
    (axiom, subject): (WordAxiom, TermId),
    values: &FxHashMap<TermId, UBig>,
    budget: &Budget,
) -> Result<bool, Unknown> {
    if encoder.words.is_stated(axiom, subject) {
        return Ok(false);
    }
    let Some(formula) = axiom.about(&mut encoder.words.circuits, terms, subject, budget)? else { return Ok(false) };
    let (known, is_new) = (encoder.lits.keys().len(), encoder.lits.get(subject).is_none());
    dispatch::reach(&mut encoder.encoding(), terms, Wanted::Lit(formula), budget)?;
    encoder.theory.tie_new_atoms(&mut encoder.sat.host());
    set_phases(encoder, terms, known, values);
    strengthen(encoder, terms, known);
    if let (WordAxiom::Circuit, true) = (axiom, is_new) {
        let circuit = encoder.lit(terms.args(terms.args(formula)[0])[1]);
        let value = encoder.sat.latest_value(circuit).0;
        encoder.sat.set_phase(encoder.lit(subject).with(value));
    }
    encoder.counts.bump(Rule::Word);
    encoder.sat.add_lemma(&[encoder.lit(formula)], Rule::Word);
    encoder.words.stated[axiom as usize].insert(subject, ());
    Ok(true)
}

/// Gives each gate from formula number `first` on the phase that its inputs imply, so that a decision on it disturbs
/// nothing.
fn set_phases(encoder: &mut Encoder, terms: &Terms, first: usize, values: &FxHashMap<TermId, UBig>) {
    let Encoder { sat, lits, truth, .. } = encoder;
    // The heuristics hear of new variables here.
    sat.set_phase(*truth);
    for &gate in &lits.keys()[first..] {
        let mut value = |input: &TermId| lits.get(*input).map(|lit| sat.latest_value(lit).0);
        let phase = match (terms.op(gate), terms.args(gate)) {
            (Op::Word(WordOp::Bit(at)), [word]) => values.get(word).map(|value| value.bit(at.into())),
            (Op::And, inputs) => Some(inputs.iter().all(|input| value(input) == Some(true))),
            (Op::Eq, [a, b]) => value(a).zip(value(b)).map(|(a, b)| a == b),
            (Op::Ite, [condition, then, otherwise]) => {
                value(condition).and_then(|holds| value(if holds { then } else { otherwise }))
            }
            (Op::False | Op::True | Op::Not | Op::Or | Op::Eq | Op::Distinct | Op::Ite | non_boolean_op!(), _) => None,
        };
        lits.get(gate).zip(phase).into_iter().for_each(|(lit, phase)| sat.set_phase(lit.with(phase)));
    }
}

/// Lets each `ite` gate from formula number `first` on follow from branches that agree. A carry then follows from any
/// two of its inputs.
fn strengthen(encoder: &mut Encoder, terms: &Terms, first: usize) {
    for position in first..encoder.lits.keys().len() {
        let gate = encoder.lits.keys()[position];
        if let (Op::Ite, &[_, then, otherwise]) = (terms.op(gate), terms.args(gate)) {
            let [out, then, otherwise] = [gate, then, otherwise].map(|formula| encoder.lit(formula));
            encoder.sat.add_clause(&[!out, then, otherwise]);
            encoder.sat.add_clause(&[out, !then, !otherwise]);
        }
    }
}

/// Runs `search` until it finds no assignment, or one that words agree with.
pub(crate) fn solve(
    encoder: &mut Encoder,
    terms: &mut Terms,
    max_conflicts: Option<u64>,
    budget: &Budget,
    search: impl Fn(&mut Encoder, &mut Terms, Option<u64>) -> Outcome,
) -> Outcome {
    let start = encoder.sat.stats().conflicts;
    loop {
        let left = max_conflicts.map(|max| max.saturating_sub(encoder.sat.stats().conflicts - start));
        let outcome = search(encoder, terms, left);
        if outcome != Outcome::Sat || !encoder.symbols.has_words() {
            return outcome;
        }
        match state_violated(encoder, terms, budget) {
            Ok(false) => return Outcome::Sat,
            Ok(true) => {}
            Err(reason) => return Outcome::Unknown(reason),
        }
    }
}

/// Adds the axioms that the assignment breaks, and says whether there are any.
fn state_violated(encoder: &mut Encoder, terms: &mut Terms, budget: &Budget) -> Result<bool, Unknown> {
    // Lemmas may have encoded terms during the search.
    if encoder.words.seen != (encoder.lits.keys().len(), encoder.nodes.keys().len()) {
        encoder.reset();
        return state_due(encoder, terms, budget).map(|()| true);
    }
    let findings = review::review(encoder, terms, budget)?;
    if findings.is_right {
        encoder.words.values = findings.classes;
        encoder.approximation.get_or_insert("the model of the bit-vectors fails its check");
        return Ok(false);
    }
    encoder.reset();
    let mut has_grown = false;
    for axiom in findings.axioms {
        has_grown |= state(encoder, terms, axiom, &findings.values, budget)?;
    }
    catch_up(encoder, terms, budget)?;
    debug_assert!(has_grown, "an assignment breaks no new axiom about words");
    has_grown
        .then_some(true)
        .ok_or_else(|| Unknown::Incomplete("the search finds no values for its bit-vectors".into()))
}
