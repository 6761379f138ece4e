//! Symmetry breaking: values that the problem cannot tell apart are used in one order only (Law and Lee, "Global
//! Constraints for Integer and Set Value Precedence", 2004; Déharbe et al., "Exploiting Symmetry in SMT Problems", 2011).
//!
//! Let every permutation of the symbols `c1 ... cn` map the assertions onto themselves, and each assumption onto itself.
//! Take terms `t1 ... tm` that hold none of them. In any model, rename the symbols in the order of the first term that
//! each equals. That gives a model in which `tk = cj` implies `ti = cj-1` for some `i <= k`.
//!
//! These clauses do not follow from the problem, and are wrong for any other. So each holds a guard, which is assumed
//! only while the assertions and assumptions stay the same, and whatever is learnt from them holds it too. A core
//! stays right because each of its assumptions is symmetric on its own. A certificate comes from a search without them.

mod detect;

use super::atoms::Atoms;
use super::observer::Observer;
use crate::budget::{Budget, Unknown};
use crate::encode::Encoder;
use crate::term::{Op, TermId, Terms};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use theory::Lit;

/// The terms that are ordered, beyond one for each symbol.
const EXTRA_TERMS: usize = 24;
/// The most symbols that are ordered.
const MAX_SYMBOLS: usize = 64;

/// Adds the clauses for the encoded assertions under `assumptions`, and returns their guard if there are any.
pub(super) fn add(
    encoder: &mut Encoder,
    terms: &mut Terms,
    assumptions: &[Lit],
    budget: &Budget,
) -> Result<Option<Lit>, Unknown> {
    let assumed: FxHashSet<_> = assumptions.iter().map(|lit| lit.var()).collect();
    let mut formulas = FxHashMap::default();
    for &formula in encoder.formulas() {
        if let Some(lit) = encoder.encoded(formula).filter(|lit| assumed.contains(&lit.var())) {
            formulas.entry(lit.var()).or_insert(formula);
        }
    }
    let fixed: Option<Vec<TermId>> = assumptions.iter().map(|lit| formulas.get(&lit.var()).copied()).collect();
    let Some(fixed) = fixed else { return Ok(None) };
    let classes = detect::interchangeable(terms, &encoder.lemmas.assertions, &fixed, budget)?;
    if classes.is_empty() {
        return Ok(None);
    }
    let mut observer = Observer::new(terms, encoder);
    let atoms = Atoms::collect(observer.encoder, observer.terms);
    // The terms for one class hold no symbol of any class that is still to be ordered, so its renaming moves none.
    let mut free: FxHashSet<TermId> = classes.iter().flatten().copied().collect();
    let mut clauses = Vec::new();
    for mut class in classes {
        let candidates = candidates(&observer, &atoms, &class);
        let mentions: FxHashMap<TermId, Vec<TermId>> =
            candidates.iter().filter_map(|&term| Some((term, detect::symbols(observer.terms, term)?))).collect();
        let mut used = FxHashSet::default();
        loop {
            class.retain(|symbol| free.contains(symbol));
            let held = |term| mentions[&term].iter().copied().filter(|symbol| free.contains(symbol));
            let open = candidates.iter().copied().filter(|term| !used.contains(term) && mentions.contains_key(term));
            let clear: Vec<TermId> = open.clone().filter(|&term| held(term).next().is_none()).collect();
            budget.check()?;
            if class.len() < 2 {
                break;
            } else if clear.len() >= class.len() {
                precedence(
                    &mut observer,
                    &clear[..clear.len().min(class.len() + EXTRA_TERMS)],
                    &class,
                    &mut clauses,
                    budget,
                )?;
                break;
            } else if let Some(&term) = clear.first() {
                // With few terms, one takes the first symbol or none, and the other symbols stay interchangeable.
                for &symbol in &class[1..] {
                    precedence(&mut observer, &[term], &[class[0], symbol], &mut clauses, budget)?;
                }
                used.insert(term);
                free.remove(&class[0]);
            } else {
                let Some(term) = open.min_by_key(|&term| held(term).count()) else { break };
                held(term).collect::<Vec<_>>().iter().for_each(|symbol| _ = free.remove(symbol));
            }
        }
        class.iter().for_each(|symbol| _ = free.remove(symbol));
    }
    let guard = (!clauses.is_empty()).then(|| encoder.sat.new_var().lit(true));
    for mut clause in clauses {
        clause.extend(guard.map(|guard| !guard));
        encoder.sat.add_clause(&clause);
    }
    Ok(guard)
}

/// The terms that may equal a symbol of `class`. Each is the one most compared with those before it, so that few
/// choices are left to it.
fn candidates(observer: &Observer, atoms: &Atoms, class: &[TermId]) -> Vec<TermId> {
    let (terms, sort) = (&*observer.terms, observer.terms.sort(class[0]));
    let mut neighbours: FxHashMap<TermId, Vec<TermId>> = FxHashMap::default();
    for &[a, b] in atoms.equalities.iter().map(|atom| &atom.terms).filter(|sides| terms.sort(sides[0]) == sort) {
        neighbours.entry(a).or_default().push(b);
        neighbours.entry(b).or_default().push(a);
    }
    for members in atoms.distincts.iter().map(|atom| &atom.terms).filter(|members| terms.sort(members[0]) == sort) {
        let others = &members[..members.len().min(MAX_SYMBOLS)];
        members.iter().for_each(|&member| neighbours.entry(member).or_default().extend_from_slice(others));
    }
    let around = |term| neighbours.get(&term).map_or(&[][..], Vec::as_slice);
    let is_constructor = matches!(terms.op(class[0]), Op::Ctor(_));
    let is_candidate = |&term: &TermId| {
        let is_compared = || is_constructor || around(term).contains(&class[0]);
        terms.sort(term) == sort && !terms.is_value(term) && !class.contains(&term) && is_compared()
    };
    let mut open: Vec<TermId> = observer.encoder.term_nodes().map(|(term, _)| term).filter(is_candidate).collect();
    let (mut chosen, mut links) = (Vec::new(), FxHashMap::<TermId, usize>::default());
    while chosen.len() < 8 * (class.len() + EXTRA_TERMS) {
        let rank = |&at: &usize| (links.get(&open[at]), around(open[at]).len(), Reverse(open[at]));
        let Some(best) = (0..open.len()).max_by_key(rank) else { break };
        around(open[best]).iter().for_each(|&other| *links.entry(other).or_default() += 1);
        chosen.push(open.swap_remove(best));
    }
    chosen
}

/// The clauses by which `subjects` come to the `symbols` in their order.
fn precedence(
    observer: &mut Observer,
    subjects: &[TermId],
    symbols: &[TermId],
    clauses: &mut Vec<Vec<Lit>>,
    budget: &Budget,
) -> Result<(), Unknown> {
    let mut previous: Vec<Lit> = Vec::new();
    for &symbol in symbols.iter().take(MAX_SYMBOLS) {
        let is_symbol = |&subject: &TermId| {
            let equality = observer.terms.eq(subject, symbol);
            observer.encoder.literal(observer.terms, equality, budget)
        };
        let current: Vec<Lit> = subjects.iter().map(is_symbol).collect::<Result<_, _>>()?;
        // No term equals two constructors.
        let own = usize::from(!observer.terms.is_value(symbol));
        for (position, &lit) in current.iter().enumerate().filter(|_| !previous.is_empty()) {
            clauses.push(previous[..position + own].iter().copied().chain([!lit]).collect());
        }
        previous = current;
    }
    Ok(())
}
