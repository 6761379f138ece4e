//! The two-way map between the sorts and symbols of terms and those of the theory.
//!
//! The theory hears of a sort when a term first has it. `Bool` is the enumeration `false`, `true`, and every sort
//! that is no datatype is uninterpreted.

use crate::term::{FuncId, Op, SortId, Terms, arith_op, quantifier_op, word_op};
use theory::ids::{Id, IdVec};
use theory::{Func, Signature, Sort};

#[derive(Clone, Debug, Default)]
pub(crate) struct GraphSymbols {
    sorts: IdVec<SortId, Option<Sort>>,
    functions: IdVec<FuncId, Option<Func>>,
    /// The operators that are applied as uninterpreted functions, by the sort of their results.
    operators: Vec<((Op, SortId), Func)>,
    term_sorts: IdVec<Sort, SortId>,
    ops: IdVec<Func, Op>,
    first_word_sort: Option<Sort>,
}

impl GraphSymbols {
    pub fn term_sort(&self, sort: Sort) -> SortId {
        self.term_sorts[sort]
    }

    /// Whether the theory has heard of a sort of words.
    #[inline]
    pub fn has_words(&self) -> bool {
        self.first_word_sort.is_some()
    }

    pub fn op(&self, func: Func) -> Op {
        self.ops[func]
    }

    #[inline]
    pub fn sort(&mut self, terms: &Terms, signature: &mut Signature, sort: SortId) -> Sort {
        match self.sorts.get(sort) {
            Some(&Some(known)) => known,
            _ => self.introduce(terms, signature, sort),
        }
    }

    /// Tells the theory of `sort` and of every sort that its fields reach.
    fn introduce(&mut self, terms: &Terms, signature: &mut Signature, sort: SortId) -> Sort {
        let mut next = self.term_sorts.len();
        let introduced = self.name(terms, signature, sort);
        while let Some(&sort) = self.term_sorts.get(Sort::at(next)) {
            if sort == SortId::BOOL {
                for op in [Op::False, Op::True] {
                    signature.add_constructor(Sort::at(next), &[], false);
                    self.ops.push(op);
                }
            }
            for ctor in terms.sorts.ctors(sort) {
                let fields: Vec<Sort> =
                    terms.sorts.field_sorts(ctor).map(|field| self.name(terms, signature, field)).collect();
                signature.add_constructor(Sort::at(next), &fields, terms.sorts.ctor(ctor).cardinality.is_abundant());
                self.ops.push(Op::Ctor(ctor));
                for sel in terms.sorts.fields(ctor) {
                    self.ops.push(Op::Sel(sel));
                }
            }
            next += 1;
        }
        introduced
    }

    fn name(&mut self, terms: &Terms, signature: &mut Signature, sort: SortId) -> Sort {
        *self.sorts.slot(sort).get_or_insert_with(|| {
            let info = terms.sorts.sort(sort);
            let named = self.term_sorts.push(sort);
            self.first_word_sort = self.first_word_sort.or(terms.sorts.width(sort).map(|_| named));
            signature.add_sort(info.cardinality.small(), info.may_recur)
        })
    }

    /// The theory's symbol for `op` with results of sort `range`.
    pub fn func(&mut self, terms: &Terms, signature: &mut Signature, op: Op, range: SortId) -> Func {
        let (sort, index) = match op {
            Op::False | Op::True => (SortId::BOOL, usize::from(op == Op::True)),
            Op::Ctor(ctor) => (terms.sorts.ctor(ctor).sort, terms.sorts.ctor(ctor).index),
            Op::Sel(sel) => {
                let field = terms.sorts.sel(sel);
                let constructor = self.func(terms, signature, Op::Ctor(field.ctor), terms.sorts.ctor(field.ctor).sort);
                return signature.selector(constructor, field.index as u32);
            }
            Op::App(func) => {
                let range = self.sort(terms, signature, range);
                return *self.functions.slot(func).get_or_insert_with(|| {
                    self.ops.push(op);
                    signature.add_function(range)
                });
            }
            _ if let Some(known) = self.operators.iter().find(|known| known.0 == (op, range)) => return known.1,
            Op::Not
            | Op::And
            | Op::Or
            | Op::Eq
            | Op::Distinct
            | Op::Ite
            | Op::Is(_)
            | Op::Below
            | Op::Size
            | Op::Length
            | Op::Abstract(_)
            | Op::String(_)
            | Op::Array(_)
            | arith_op!()
            | word_op!()
            | quantifier_op!() => {
                let sort = self.sort(terms, signature, range);
                self.operators.push(((op, range), signature.add_function(sort)));
                return self.ops.push(op);
            }
        };
        let sort = self.sort(terms, signature, sort);
        signature.constructor(sort, index as u32)
    }

    pub fn mark(&self) -> (usize, usize) {
        (self.term_sorts.len(), self.ops.len())
    }

    pub fn truncate(&mut self, (sorts, funcs): (usize, usize)) {
        for &sort in &self.term_sorts.as_ref()[sorts..] {
            self.sorts[sort] = None;
        }
        for &op in &self.ops.as_ref()[funcs..] {
            if let Op::App(func) = op {
                self.functions[func] = None;
            }
        }
        self.term_sorts.truncate(sorts);
        self.first_word_sort.take_if(|sort| sort.index() >= sorts);
        self.operators.retain(|known| known.1.index() < funcs);
        self.ops.truncate(funcs);
    }
}
