//! Selector-path lemmas: literals for what lies at each path of selectors in a term, carried across equalities.
//!
//! In bounded model checking each step equates the state with parts of the last one. Clauses over those equalities
//! alone can only rule out one run at a time. These lemmas add literals that runs have in common: how long a list is,
//! what its cells hold, which of the problem's values it contains, how large a counter is. At the empty path of an
//! enumeration they are the direct encoding, one literal for each value, which suits colouring problems.
//!
//! Equal terms agree on every test at every path. That is congruence, so it holds past the end of a list too.

mod define;
mod shape;
mod vocabulary;

use super::atoms::{Atoms, TermAtom};
use super::observer::{Observer, Test, is_enumeration};
use crate::budget::{Budget, Unknown};
use crate::encode::{Encoder, PathRound};
use crate::term::{Op, SortId, TermId, Terms};
use define::{Definer, around};
use shape::PathTree;
use std::collections::BTreeMap;
use theory::{Lit, Node, Rule};
use vocabulary::{Vocabulary, as_difference};

/// The most clauses that one round may add for one sort.
const MAX_CLAUSES: usize = 3_000_000;
/// The thresholds of integers at detail 1. Each further detail doubles them.
const THRESHOLDS: usize = 16;
const MAX_DETAIL: u32 = 3;

/// Gives the equalities that are new the lemmas that the others have, and all of them more detail if `deepen` is set.
pub(super) fn add(encoder: &mut Encoder, terms: &mut Terms, deepen: bool, budget: &Budget) -> Result<(), Unknown> {
    let last = encoder.lemmas.rounds.last().copied();
    let detail = last.map_or(0, |last| last.detail + u32::from(deepen)).min(MAX_DETAIL);
    if last.is_some_and(|last| last.detail == detail && (deepen || last.formulas == encoder.formulas().len())) {
        return Ok(());
    }
    let mut observer = Observer::new(terms, encoder);
    let atoms = Atoms::collect(observer.encoder, observer.terms);
    let vocabulary = Vocabulary::new(observer.encoder, observer.terms, &atoms);
    let (atoms, named) = name_atoms(&mut observer, &vocabulary, &atoms, detail);
    let mut numerals = |detail: u32| -> Vec<(i64, TermId)> {
        let limits = vocabulary.thresholds(if detail == 0 { 0 } else { THRESHOLDS << (detail - 1) });
        limits.into_iter().map(|limit| (limit, observer.terms.number(SortId::INT, limit.into()))).collect()
    };
    let (thresholds, old_thresholds) = (numerals(detail), numerals(last.map_or(0, |last| last.detail)));
    let mut by_sort: BTreeMap<SortId, Vec<&TermAtom<[TermId; 2]>>> = BTreeMap::new();
    atoms.equalities.iter().for_each(|atom| by_sort.entry(observer.terms.sort(atom.terms[0])).or_default().push(atom));
    let is_new = |position| last.is_none_or(|last| position >= last.atoms);
    for (sort, equalities) in by_sort {
        let shape_of = |thresholds: &[(i64, TermId)], detail| {
            let bounds: Vec<TermId> = thresholds.iter().map(|threshold| threshold.1).collect();
            PathTree::new(observer.terms, &vocabulary, &bounds, sort, detail)
        };
        let whole = shape_of(&thresholds, detail);
        let added = whole.without(&shape_of(&old_thresholds, last.map_or(0, |last| last.detail)));
        let shape = |atom: &TermAtom<_>| if is_new(atom.position) { &whole } else { &added };
        let cost = equalities.iter().map(|atom| 2 * shape(atom).size()).sum::<usize>();
        if cost <= MAX_CLAUSES {
            for atom in equalities {
                budget.poll()?;
                carry(&mut observer, shape(atom), atom.lit, atom.terms);
            }
        }
    }
    if detail > 0 {
        let was_done = last.is_some_and(|last| last.detail > 0);
        for distinct in atoms.distincts.iter().filter(|atom| !was_done || is_new(atom.position)) {
            keep_apart(&mut observer, distinct, budget)?;
        }
        let done = last.filter(|last| last.detail == detail).map_or(0, |last| last.formulas);
        carry_bounds(&mut observer, &thresholds, done, budget)?;
    }
    let mut definer = Definer {
        observer: &mut observer,
        vocabulary: &vocabulary,
        thresholds: &thresholds,
        labelled: Default::default(),
        holds: Default::default(),
    };
    named.into_iter().for_each(|subject| definer.label(subject));
    definer.define_all(budget)?;
    let (atoms, formulas) = (encoder.theory.atoms().len(), encoder.formulas().len());
    encoder.lemmas.rounds.push(PathRound { detail, atoms, formulas });
    Ok(())
}

/// Makes the atoms that the lemmas need from the theory: for the equalities that hold already, as by congruence, so
/// that the lemmas cross them too, and for the values of the enumerations that are compared. Returns the latter terms.
fn name_atoms(observer: &mut Observer, vocabulary: &Vocabulary, atoms: &Atoms, detail: u32) -> (Atoms, Vec<TermId>) {
    let Observer { encoder, terms, .. } = observer;
    let mut first_in_class: BTreeMap<Node, Node> = BTreeMap::new();
    let mut nodes: Vec<_> =
        encoder.term_nodes().filter(|&(term, _)| vocabulary.is_unbounded(terms.sort(term))).collect();
    nodes.sort_by_key(|&(term, _)| !terms.is_value(term));
    for (_, node) in nodes {
        let first = *first_in_class.entry(encoder.theory.root(node)).or_insert(node);
        if first != node {
            encoder.theory.equality(first, node, &mut encoder.sat.host());
        }
    }
    let last = encoder.lemmas.rounds.last().filter(|last| last.detail > 0).map_or(0, |last| last.atoms);
    let equal = atoms.equalities.iter().filter(|atom| atom.position >= last).flat_map(|atom| &atom.terms);
    let different = atoms.distincts.iter().filter(|atom| atom.position >= last).flat_map(|atom| &atom.terms);
    let mut named: Vec<TermId> = equal.chain(different).copied().filter(|_| detail > 0).collect();
    let width = |term| terms.sorts.ctors(terms.sort(term)).len();
    let is_affordable = named.iter().map(|&term| width(term)).sum::<usize>() <= MAX_CLAUSES / 3;
    named.sort_unstable();
    named.dedup();
    named.retain(|&term| is_affordable && !terms.is_value(term) && is_enumeration(terms, terms.sort(term)));
    named.iter().for_each(|&subject| observer.name_values(subject));
    observer.encoder.reset();
    (Atoms::collect(observer.encoder, observer.terms), named)
}

/// Adds that `sides` agree on `shape` when they are `equal`, and that they are equal if they are the same constant.
fn carry(observer: &mut Observer, shape: &PathTree, equal: Lit, sides: [TermId; 2]) {
    let mut subjects: Vec<Option<[TermId; 2]>> = Vec::with_capacity(shape.places.len());
    for place in &shape.places {
        let pair = place.step.map_or(Some(sides), |(parent, sel)| {
            let [a, b] = subjects[parent]?;
            Some([observer.select(sel, a)?, observer.select(sel, b)?]).filter(|[a, b]| a != b)
        });
        subjects.push(pair);
        let Some(pair) = pair else { continue };
        for &test in &place.tests {
            let [a, b] = pair.map(|subject| observer.observe(test, subject));
            observer.agree(&[equal], a, b, Rule::SelectorPath);
            let terms = &*observer.terms;
            match test {
                _ if place.step.is_some() => {}
                Test::Is(ctor) if terms.sorts.ctors(terms.sort(sides[0])).len() == 2 => {
                    let is_constant = |ctor| terms.sorts.fields(ctor).len() == 0;
                    let other = terms.sorts.nth_ctor(terms.sort(sides[0]), 1 - terms.sorts.ctor(ctor).index);
                    for (value, is_constant) in [(true, is_constant(ctor)), (false, is_constant(other))] {
                        if is_constant {
                            observer.implies(&[a.with(value), b.with(value)], &[equal], Rule::SelectorPath);
                        }
                    }
                }
                Test::Is(ctor) if terms.sorts.fields(ctor).len() > 0 => {}
                Test::Is(_) | Test::Equals(_) => observer.implies(&[a, b], &[equal], Rule::SelectorPath),
                Test::True | Test::AtMost(_) | Test::Contains(_) => {}
            }
        }
    }
}

/// Adds that no two members of a `distinct` over an enumeration have the same value.
fn keep_apart(observer: &mut Observer, distinct: &TermAtom<Vec<TermId>>, budget: &Budget) -> Result<(), Unknown> {
    let sort = observer.terms.sort(distinct.terms[0]);
    let ctors = observer.terms.sorts.ctors(sort);
    if !is_enumeration(observer.terms, sort) || distinct.terms.len().pow(2) * ctors.len() > MAX_CLAUSES / 16 {
        return Ok(());
    }
    for ctor in ctors {
        budget.check()?;
        let mut testers: Vec<Lit> = distinct.terms.iter().map(|&member| observer.is(ctor, member)).collect();
        testers.retain(|&tester| tester != !observer.truth);
        for (position, &a) in testers.iter().enumerate() {
            testers[..position].iter().for_each(|&b| observer.implies(&[distinct.lit, a, b], &[], Rule::SelectorPath));
        }
    }
    Ok(())
}

/// Carries the thresholds across the comparisons of one integer with another, from the formula at `start` on.
fn carry_bounds(
    observer: &mut Observer,
    thresholds: &[(i64, TermId)],
    start: usize,
    budget: &Budget,
) -> Result<(), Unknown> {
    let (terms, encoder) = (&*observer.terms, &*observer.encoder);
    let as_bound = |&formula: &TermId| {
        let (op @ (Op::Le | Op::Lt), &[a, b]) = (terms.op(formula), terms.args(formula)) else { return None };
        let (sides, constant) = as_difference(terms, a, Some(b))?;
        Some((encoder.encoded(formula)?, sides, -constant - i64::from(op == Op::Lt)))
    };
    let bounds: Vec<_> = encoder.formulas()[start..].iter().filter_map(as_bound).collect();
    if 2 * bounds.len() * thresholds.len() > MAX_CLAUSES / 8 {
        return Ok(());
    }
    for (lit, [x, y], limit) in bounds {
        // Each says that x - y is at most the limit, with zero for a missing side.
        for (lit, x, y, limit) in [(lit, x, y, limit), (!lit, y, x, -limit - 1)] {
            budget.poll()?;
            let mut at_most = |subject, bound| observer.observe(Test::AtMost(bound), subject);
            let implications: Vec<[Option<Lit>; 2]> = match (x, y) {
                (Some(x), Some(y)) => (thresholds.iter())
                    .filter_map(|&(k, bound)| Some((bound, around(thresholds, k + limit)[1]?)))
                    .map(|(of_y, of_x)| [Some(at_most(y, of_y)), Some(at_most(x, of_x))])
                    .collect(),
                (Some(x), None) => Vec::from_iter(around(thresholds, limit)[1].map(|k| [None, Some(at_most(x, k))])),
                (None, Some(y)) => {
                    Vec::from_iter(around(thresholds, -limit - 1)[0].map(|k| [Some(at_most(y, k)), None]))
                }
                (None, None) => Vec::new(),
            };
            for [premise, conclusion] in implications {
                observer.implies(&[lit, premise.unwrap_or(observer.truth)], conclusion.as_slice(), Rule::Farkas);
            }
        }
    }
    Ok(())
}
