//! Counting through records, functions and tuples.
//!
//! The theory counts terms that are said to differ. A problem may say so only of their fields, of their images under a
//! function, or of one of several pairs. Such a comparison marks two *tuples* of terms as likely to differ. Among more
//! tuples than their sorts have values, two are equal: that is valid whichever tuples are taken. If the guess was
//! right, a short search refutes each of the pairs on its own.

use super::atoms::Atoms;
use super::observer::Observer;
use crate::budget::{Budget, Unknown};
use crate::encode::Encoder;
use crate::sat::Outcome;
use crate::term::{Args, Cardinality, Op, SortId, TermId, Terms};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};
use theory::{CliqueFinder, Lit, Rule};

/// The most values that are counted, which bounds the quadratic size of a lemma.
const MAX_VALUES: u64 = 300;
/// The most terms in a tuple, and the most applications that are looked through.
const MAX_WIDTH: usize = 4;
const MAX_DEPTH: usize = 4;
const CLIQUE_EFFORT: u64 = 200;
/// The conflicts in which one pair must be refuted.
const TRIAL_CONFLICTS: u64 = 100;

fn values(terms: &Terms, sort: SortId) -> u64 {
    match terms.sorts.sort(sort).cardinality {
        Cardinality::Finite(values) => values,
        Cardinality::Infinite => u64::MAX,
    }
}

/// The tuples of one list of sorts, and the pairs of them that are compared.
#[derive(Default)]
struct TupleGraph {
    tuples: Vec<Args>,
    numbers: FxHashMap<Args, u32>,
    edges: BTreeSet<(u32, u32)>,
}

#[derive(Default)]
struct Graphs(BTreeMap<Vec<SortId>, TupleGraph>);

impl Graphs {
    fn add(&mut self, terms: &Terms, a: &[TermId], b: &[TermId]) {
        let sorts = |tuple: &[TermId]| tuple.iter().map(|&term| terms.sort(term)).collect::<Vec<_>>();
        let count = a.iter().fold(1u64, |count, &term| count.saturating_mul(values(terms, terms.sort(term))));
        if count > MAX_VALUES || a.len() > MAX_WIDTH || a == b || sorts(a) != sorts(b) {
            return;
        }
        let graph = self.0.entry(sorts(a)).or_default();
        let [a, b] = [a, b].map(|tuple| {
            *graph.numbers.entry(tuple.into()).or_insert_with(|| {
                graph.tuples.push(tuple.into());
                graph.tuples.len() as u32 - 1
            })
        });
        graph.edges.insert((a.min(b), a.max(b)));
    }

    /// If `a` and `b` apply one symbol, their arguments are compared too.
    fn add_arguments(&mut self, terms: &Terms, mut a: TermId, mut b: TermId) {
        for _ in 0..MAX_DEPTH {
            if terms.op(a) != terms.op(b) || !matches!(terms.op(a), Op::App(_) | Op::Sel(_)) {
                return;
            }
            self.add(terms, terms.args(a), terms.args(b));
            let (&[inner_a], &[inner_b]) = (terms.args(a), terms.args(b)) else { return };
            (a, b) = (inner_a, inner_b);
        }
    }

    /// The equalities in one conjunction or clause compare two tuples, though not saying which side belongs to which.
    fn add_junction(&mut self, terms: &Terms, junction: TermId) {
        let is_and = terms.op(junction) == Op::And;
        let sides = |&part: &TermId| {
            let negated = (terms.op(part) == Op::Not).then(|| terms.args(part)[0]);
            let (atom, holds) = (negated.unwrap_or(part), negated.is_none() == is_and);
            let (op @ (Op::Eq | Op::Distinct), &[a, b]) = (terms.op(atom), terms.args(atom)) else { return None };
            (holds == (op == Op::Eq) && values(terms, terms.sort(a)) <= MAX_VALUES).then_some([a, b])
        };
        let mut pairs: Vec<[TermId; 2]> = terms.args(junction).iter().filter_map(sides).collect();
        if !(2..=MAX_WIDTH).contains(&pairs.len()) {
            return;
        }
        for turned in 0..1 << (pairs.len() - 1) {
            let side = |pairs: &[[TermId; 2]], side: usize| -> Vec<(TermId, usize)> {
                pairs.iter().enumerate().map(|(at, pair)| (pair[side ^ (turned >> at & 1)], at)).collect()
            };
            pairs.sort_by_key(|pair| terms.sort(pair[0]));
            let [a, b] = [0, 1].map(|which| {
                let mut tuple: Args = side(&pairs, which).into_iter().map(|(term, _)| term).collect();
                tuple.sort_by_key(|&term| (terms.sort(term), term));
                tuple
            });
            self.add(terms, &a, &b);
        }
    }
}

/// Adds the lemmas, and refutes their pairs for as long as that is easy and the core has met fewer than `limit` conflicts.
pub(super) fn add(
    encoder: &mut Encoder,
    terms: &mut Terms,
    assumptions: &[Lit],
    limit: u64,
    budget: &Budget,
) -> Result<(), Unknown> {
    encoder.reset();
    let (atoms, mut graphs) = (Atoms::collect(encoder, terms), Graphs::default());
    atoms.equalities.iter().for_each(|atom| graphs.add_arguments(terms, atom.terms[0], atom.terms[1]));
    for members in atoms.distincts.iter().map(|atom| &atom.terms[..atom.terms.len().min(2 * MAX_VALUES as usize)]) {
        budget.check()?;
        for (position, &a) in members.iter().enumerate() {
            members[..position].iter().for_each(|&b| graphs.add_arguments(terms, a, b));
        }
    }
    let asserted = encoder
        .lemmas
        .assertions
        .iter()
        .map(|&formula| if let Op::Not = terms.op(formula) { terms.args(formula)[0] } else { formula });
    for formula in encoder.formulas().iter().copied().chain(asserted) {
        budget.poll()?;
        if matches!(terms.op(formula), Op::And | Op::Or) {
            graphs.add_junction(terms, formula);
        }
    }
    let mut observer = Observer::new(terms, encoder);
    for (sorts, graph) in graphs.0 {
        let size = sorts.iter().map(|&sort| values(observer.terms, sort)).product::<u64>() as usize + 1;
        let Some(finder) = CliqueFinder::core(graph.tuples.len(), graph.edges.into_iter(), size) else { continue };
        let Some(mut clique) = finder.find_clique(size, CLIQUE_EFFORT, 0, || budget.poll().is_err()) else { continue };
        clique.sort_unstable();
        let mut clause = Vec::new();
        for (position, &a) in clique.iter().enumerate() {
            for &b in &clique[..position] {
                let pairs = graph.tuples[a as usize].iter().zip(&graph.tuples[b as usize]);
                let equalities: Args = pairs.map(|(&a, &b)| observer.terms.eq(a, b)).collect();
                let same = observer.terms.make(Op::And, &equalities);
                clause.push(observer.encoder.literal(observer.terms, same, budget)?);
            }
        }
        observer.implies(&[], &clause, Rule::Pigeonhole);
        for same in clause {
            let left = limit.saturating_sub(observer.encoder.sat.stats().conflicts).min(TRIAL_CONFLICTS);
            if left == 0
                || observer.encoder.solve(&[assumptions, &[same]].concat(), Some(left), budget) != Outcome::Unsat
            {
                break;
            }
        }
        observer.encoder.reset();
    }
    Ok(())
}
