//! The formulas that a problem can be split on.
//!
//! An atom about a selector says next to nothing without the tests that the selector needs. That `(tail (tail x))` is
//! a cell is also possible for an empty `x`, whose tail is unspecified, so that side of the split would be nearly the
//! whole problem again. A case is therefore an atom together with these tests. A connective is no case: it can lie in a
//! branch that is not taken, where its value rules out nothing.

use crate::encode::definitions::definitions;
use crate::engine::search::Search;
use crate::term::{Args, Op, SortId, TermId, Terms, WordOp, arith_op, boolean_op, subterms, word_op};
use crate::theories::{array, word};
use rustc_hash::FxHashMap;
use theory::ids::{Id, IdVec};
use theory::{Lit, Var};

/// A conjunction.
pub(super) type CubeCase = Vec<Lit>;

struct Atom {
    /// As a script can write it.
    formula: TermId,
    /// That each of its selectors is applied to its own constructor.
    guards: CubeCase,
}

pub(super) struct CubeCases {
    atoms: IdVec<Var, Option<Atom>>,
}

impl CubeCases {
    pub fn new(search: &Search, terms: &mut Terms) -> Self {
        let mut formulas = definitions(search.encoder(), terms);
        let (spelt, mut literals) = (spell(terms), FxHashMap::default());
        for var in formulas.ids() {
            formulas[var] = formulas[var].and_then(|formula| spelt[formula.index()]);
            let Some((atom, value)) = formulas[var].map(|formula| unsigned(terms, formula)) else { continue };
            let has_formulas = terms.args(atom).iter().any(|&arg| terms.sort(arg) == SortId::BOOL);
            if has_formulas && !matches!(terms.op(atom), Op::App(_)) {
                formulas[var] = None;
            } else {
                literals.insert(atom, var.lit(value));
            }
        }
        let mut atoms = IdVec::default();
        for var in formulas.ids() {
            atoms.push(formulas[var].map(|formula| Atom { formula, guards: guards(terms, &literals, formula) }));
        }
        Self { atoms }
    }

    /// The cases that `var` gives.
    pub fn of(&self, var: Var) -> impl Iterator<Item = CubeCase> {
        self.atoms.get(var).into_iter().flatten().flat_map(move |Atom { guards, .. }| {
            let values = if guards.is_empty() { &[true][..] } else { &[true, false] };
            values.iter().map(move |&value| [&guards[..], &[var.lit(value)]].concat())
        })
    }

    pub fn formula(&self, terms: &mut Terms, case: &CubeCase) -> TermId {
        let conjunct = |lit: &Lit| {
            let formula = self.atoms[lit.var()].as_ref().expect("a case is made of atoms").formula;
            if lit.is_positive() { formula } else { terms.not(formula) }
        };
        let conjuncts: Args = case.iter().map(conjunct).collect();
        if let [only] = conjuncts[..] { only } else { terms.make(Op::And, &conjuncts) }
    }
}

/// `formula` without a negation around it, and whether it had none.
fn unsigned(terms: &Terms, formula: TermId) -> (TermId, bool) {
    if terms.op(formula) == Op::Not { (terms.args(formula)[0], false) } else { (formula, true) }
}

/// Those of `literals` that say that a selector in an operand of `formula` is applied to its own constructor.
fn guards(terms: &mut Terms, literals: &FxHashMap<TermId, Lit>, formula: TermId) -> CubeCase {
    let atom = unsigned(terms, formula).0;
    let parts = subterms(terms, &[atom], |part| part == atom || matches!(terms.op(part), Op::Sel(_) | Op::Ctor(_)));
    let guard = |part| {
        let Op::Sel(sel) = terms.op(part) else { return None };
        let (own, subject) = (terms.sorts.sel(sel).ctor, terms.args(part)[0]);
        let ctors = terms.sorts.ctors(terms.sort(subject));
        let count = ctors.len();
        ctors.filter(|&ctor| count > 1 && (ctor == own || count == 2)).find_map(|ctor| {
            let tester = literals.get(&terms.make(Op::Is(ctor), &[subject]))?;
            Some(tester.with(ctor == own))
        })
    };
    parts.into_iter().filter_map(guard).collect()
}

/// Each term as a script can write it, if one can.
fn spell(terms: &mut Terms) -> Vec<Option<TermId>> {
    let mut spelt: Vec<Option<TermId>> = Vec::new();
    for term in (0..terms.len()).map(TermId::from_index) {
        let args: Option<Args> = terms.args(term).iter().map(|arg| spelt[arg.index()]).collect();
        spelt.push(match terms.op(term) {
            Op::App(func) if terms.func(func).name.is_empty() => None,
            Op::Below | Op::Var(_) => None,
            _ if terms.array_op(term).is_some_and(|op| !array::print::can_write(terms, term, op)) => None,
            Op::Word(WordOp::Bit(at)) => args.map(|args| word::build::is_set(terms, args[0], at.into())),
            Op::Ctor(_)
            | Op::Sel(_)
            | Op::Is(_)
            | Op::Size
            | Op::Length
            | Op::Forall
            | Op::Exists
            | Op::Attribute(_)
            | Op::App(_)
            | Op::Abstract(_)
            | Op::String(_)
            | Op::Array(_)
            | boolean_op!()
            | arith_op!()
            | word_op!() => args.map(|args| terms.with_args(term, &args)),
        });
    }
    spelt
}
