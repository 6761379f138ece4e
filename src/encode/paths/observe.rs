//! Observations: the facts about a list that selector-path lemmas speak of, each as a formula and its literal.

use crate::sat::Sat;
use crate::term::{Args, CtorId, Op, SelId, SortId, TermId, TermMap, Terms};
use smallvec::SmallVec;
use theory::{Lit, Rule};

/// A datatype of one constant, and one constructor that recurs in one field. Its paths do not branch.
#[derive(Clone, Copy, Debug)]
pub(super) struct List {
    pub cons: CtorId,
    pub tail: SelId,
}

impl List {
    pub fn of(terms: &Terms, sort: SortId) -> Option<List> {
        let sorts = &terms.sorts;
        if !sorts.sort(sort).may_recur || sorts.ctors(sort).len() != 2 {
            return None;
        }
        sorts.ctors(sort).find(|&ctor| sorts.fields(ctor).len() == 0)?;
        let cons = sorts.ctors(sort).find(|&ctor| sorts.fields(ctor).len() > 0)?;
        let tail = sorts.fields(cons).find(|&sel| sorts.sel(sel).sort == sort)?;
        let list = List { cons, tail };
        list.heads(terms).all(|sel| !sorts.sort(sorts.sel(sel).sort).may_recur).then_some(list)
    }

    /// The fields other than the tail.
    pub fn heads(self, terms: &Terms) -> impl Iterator<Item = SelId> + use<> {
        terms.sorts.fields(self.cons).filter(move |&sel| sel != self.tail)
    }
}

pub(super) struct Observer<'a> {
    pub terms: &'a mut Terms,
    pub list: List,
    pub truth: Lit,
    /// The lemmas added so far.
    pub added: u64,
    sat: &'a mut Sat,
    lits: &'a mut TermMap<Lit>,
}

impl<'a> Observer<'a> {
    pub fn new(terms: &'a mut Terms, sat: &'a mut Sat, lits: &'a mut TermMap<Lit>, truth: Lit, list: List) -> Self {
        Self { terms, list, truth, added: 0, sat, lits }
    }

    fn lit(&mut self, op: Op, args: &[TermId]) -> Lit {
        let formula = self.terms.make(op, args);
        self.lits.get(formula).unwrap_or_else(|| {
            let lit = self.sat.new_var().lit(true);
            self.lits.insert(formula, lit);
            lit
        })
    }

    pub fn is_built(&self, list: TermId) -> bool {
        self.terms.op(list) == Op::Ctor(self.list.cons)
    }

    /// The field `sel` of `list`.
    pub fn select(&mut self, sel: SelId, list: TermId) -> TermId {
        if self.is_built(list) {
            self.terms.args(list)[self.terms.sorts.sel(sel).index]
        } else {
            self.terms.make(Op::Sel(sel), &[list])
        }
    }

    pub fn tail(&mut self, list: TermId) -> TermId {
        self.select(self.list.tail, list)
    }

    fn is(&mut self, ctor: CtorId, term: TermId) -> Lit {
        let sort = self.terms.sort(term);
        match (self.terms.op(term), self.terms.sorts.ctors(sort).len()) {
            (Op::Ctor(actual), _) => self.truth.with(actual == ctor),
            (_, 1) => self.truth,
            (_, 2) => {
                let first = self.terms.sorts.nth_ctor(sort, 0);
                self.lit(Op::Is(first), &[term]).with(first == ctor)
            }
            _ => self.lit(Op::Is(ctor), &[term]),
        }
    }

    pub fn is_cons(&mut self, list: TermId) -> Lit {
        self.is(self.list.cons, list)
    }

    pub fn equals(&mut self, term: TermId, value: TermId) -> Lit {
        match self.terms.op(value) {
            _ if self.terms.is_value(term) => self.truth.with(term == value),
            Op::Ctor(ctor) if self.terms.args(value).is_empty() => self.is(ctor, term),
            _ => self.lit(Op::Eq, &[term.min(value), term.max(value)]),
        }
    }

    /// Whether `list` is the value `end`, or has it for a tail at any depth.
    pub fn ends_in(&mut self, mut list: TermId, end: TermId) -> Lit {
        if !self.is_built(end) {
            return self.truth;
        }
        if self.terms.is_value(list) {
            while list > end && self.is_built(list) {
                list = self.tail(list);
            }
            return self.truth.with(list == end);
        }
        // That is to lie properly below the list with any one more cell.
        let mut cell = Args::from_slice(self.terms.args(end));
        cell[self.terms.sorts.sel(self.list.tail).index] = list;
        let longer = self.terms.make(Op::Ctor(self.list.cons), &cell);
        self.lit(Op::Below, &[end, longer])
    }

    /// Adds the valid clause that `premises` imply one of `conclusions`.
    pub fn implies(&mut self, premises: &[Lit], conclusions: &[Lit]) {
        let lits = premises.iter().map(|&lit| !lit).chain(conclusions.iter().copied());
        let clause: SmallVec<[Lit; 8]> = lits.filter(|&lit| lit != !self.truth).collect();
        if !clause.contains(&self.truth) {
            self.added += 1;
            self.sat.add_lemma(&clause, Rule::SelectorPath);
        }
    }

    /// Adds that `a` and `b` agree when `guard` holds.
    pub fn agree(&mut self, guard: Lit, a: Lit, b: Lit) {
        if a != b {
            self.implies(&[guard, a], &[b]);
            self.implies(&[guard, b], &[a]);
        }
    }
}
