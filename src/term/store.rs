//! The term table. Equal terms have equal ids, and a term's arguments have smaller ids than it.
//!
//! Nothing here simplifies or checks sorts: a term is stored as it is given. Values are terms too.

use super::array_op::ArrayOp;
use super::definitions::Definitions;
use super::op::{Args, ArrayId, FuncId, NumberId, Op, StringId, TermId, WordId};
use super::pool::Pool;
use super::semantics::Selectors;
use super::sketch::Sketch;
use super::sorts::{SortId, Sorts, SortsMark};
use crate::budget::{Account, Charge};
use dashu_int::UBig;
use dashu_int::ops::BitTest;
use dashu_ratio::RBig;
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;
use std::hash::BuildHasher;
use theory::ids::{Id, IdVec};

#[derive(Clone, Debug)]
pub(crate) struct FuncInfo {
    pub name: Box<str>,
    pub domain: SmallVec<[SortId; 4]>,
    pub range: SortId,
    /// Whether it may have a definition.
    pub is_recursive: bool,
    /// Whether the input has declared it. A name does not tell: the variables of a conjecture have one, and `||` is one.
    pub is_input: bool,
}

/// Flags that hold for a term when they hold for its operator or any argument.
const NOT_A_VALUE: u8 = 1;
const HAS_VAR: u8 = 2;
const HAS_QUANTIFIER: u8 = 4;
const HAS_RECURSION: u8 = 8;

#[derive(Clone, Copy, Debug)]
struct TermData {
    op: Op,
    sort: SortId,
    first_arg: u32,
    arity: u32,
    flags: u8,
    /// The first terms that have this one as their newest argument.
    parents: [Option<TermId>; 2],
}

/// A point in time to which [`Terms::truncate`] returns.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TermsMark {
    sorts: SortsMark,
    funcs: usize,
    numbers: usize,
    strings: usize,
    array_ops: usize,
    words: usize,
    terms: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Terms {
    pub sorts: Sorts,
    pub selectors: Selectors,
    pub definitions: Definitions,
    /// What induction has proved, in any scope so far. It is not taken to hold.
    pub theorems: Vec<Sketch>,
    funcs: IdVec<FuncId, FuncInfo>,
    numbers: Pool<NumberId, RBig>,
    strings: Pool<StringId, Box<[u32]>>,
    array_ops: Pool<ArrayId, (ArrayOp, SortId)>,
    words: Pool<WordId, UBig>,
    terms: IdVec<TermId, TermData>,
    args: Vec<TermId>,
    constants: IdVec<FuncId, Option<TermId>>,
    /// Each entry keeps its hash, so that growing the table does not visit the terms.
    table: HashTable<(u32, TermId)>,
    charge: Charge,
}

impl Default for Terms {
    fn default() -> Self {
        let (sorts, selectors, funcs, numbers, strings, terms, args, constants, table) = Default::default();
        let definitions = Definitions::default();
        let mut terms = Self {
            sorts,
            selectors,
            definitions,
            theorems: Vec::new(),
            funcs,
            numbers,
            strings,
            array_ops: Pool::default(),
            words: Pool::default(),
            terms,
            args,
            constants,
            table,
            charge: Charge::default(),
        };
        terms.make(Op::False, &[]);
        terms.make(Op::True, &[]);
        terms
    }
}

fn hash_of(op: Op, args: &[TermId]) -> u32 {
    FxBuildHasher.hash_one((op, args)) as u32
}

/// The table wants entropy in both the low and the high bits.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Terms {
    pub fn len(&self) -> usize {
        self.terms.len()
    }

    #[inline]
    pub fn op(&self, term: TermId) -> Op {
        self.terms[term].op
    }

    #[inline]
    pub fn sort(&self, term: TermId) -> SortId {
        self.terms[term].sort
    }

    #[inline]
    pub fn args(&self, term: TermId) -> &[TermId] {
        let data = &self.terms[term];
        &self.args[data.first_arg as usize..][..data.arity as usize]
    }

    /// Whether `term` consists of constructors and literals alone. Different values have different ids.
    pub fn is_value(&self, term: TermId) -> bool {
        self.terms[term].flags & NOT_A_VALUE == 0
    }

    /// Whether a variable, bound or free, occurs in `term`.
    pub fn has_var(&self, term: TermId) -> bool {
        self.terms[term].flags & HAS_VAR != 0
    }

    pub fn has_quantifier(&self, term: TermId) -> bool {
        self.terms[term].flags & HAS_QUANTIFIER != 0
    }

    /// Whether `term` holds a quantifier, a measure or a recursive function, which the search alone cannot decide.
    pub fn needs_refiner(&self, term: TermId) -> bool {
        self.terms[term].flags & (HAS_QUANTIFIER | HAS_RECURSION) != 0
    }

    pub fn func_count(&self) -> usize {
        self.funcs.len()
    }

    pub fn func(&self, func: FuncId) -> &FuncInfo {
        &self.funcs[func]
    }

    pub fn func_name_mut(&mut self, func: FuncId) -> &mut Box<str> {
        &mut self.funcs[func].name
    }

    pub fn declare(&mut self, name: Box<str>, domain: &[SortId], range: SortId) -> FuncId {
        self.funcs.push(FuncInfo { name, domain: domain.into(), range, is_recursive: false, is_input: false })
    }

    /// A function or constant that the input declares.
    pub fn declare_input(&mut self, name: Box<str>, domain: &[SortId], range: SortId) -> FuncId {
        self.funcs.push(FuncInfo { name, domain: domain.into(), range, is_recursive: false, is_input: true })
    }

    /// A function that is uninterpreted until [`Terms::define`] gives it an equation.
    pub fn declare_recursive(&mut self, name: Box<str>, domain: &[SortId], range: SortId) -> FuncId {
        self.funcs.push(FuncInfo { name, domain: domain.into(), range, is_recursive: true, is_input: false })
    }

    /// Whether `term` is a declared constant, to which a model may give any value.
    #[inline]
    pub fn is_constant(&self, term: TermId) -> bool {
        matches!(self.op(term), Op::App(_)) && self.terms[term].arity == 0 && !self.needs_refiner(term)
    }

    /// A constant that no input names.
    pub fn fresh_constant(&mut self, sort: SortId) -> TermId {
        let func = self.declare(Box::default(), &[], sort);
        self.make(Op::App(func), &[])
    }

    pub fn fresh_var(&mut self, sort: SortId) -> TermId {
        self.intern(Op::Var(self.terms.len() as u32), sort, &[])
    }

    pub fn abstract_value(&mut self, sort: SortId, number: u32) -> TermId {
        self.intern(Op::Abstract(number), sort, &[])
    }

    /// A literal of sort `Int` or `Real`.
    pub fn number(&mut self, sort: SortId, value: RBig) -> TermId {
        debug_assert!(sort == SortId::REAL || (sort == SortId::INT && value.denominator().is_one()));
        let id = self.numbers.intern(value);
        self.intern(Op::Number(id), sort, &[])
    }

    pub fn as_number(&self, term: TermId) -> Option<&RBig> {
        if let Op::Number(id) = self.op(term) { Some(self.numbers.get(id)) } else { None }
    }

    /// The literal with these code points. `sort` is that of strings.
    pub fn string(&mut self, sort: SortId, codes: Box<[u32]>) -> TermId {
        let id = self.strings.intern(codes);
        self.intern(Op::String(id), sort, &[])
    }

    pub fn string_codes(&self, id: StringId) -> &[u32] {
        self.strings.get(id)
    }

    /// The operator `op` of the collections of `sort`.
    pub fn array_symbol(&mut self, op: ArrayOp, sort: SortId) -> Op {
        Op::Array(self.array_ops.intern((op, sort)))
    }

    #[inline]
    pub fn as_array_op(&self, op: Op) -> Option<(ArrayOp, SortId)> {
        if let Op::Array(id) = op { Some(*self.array_ops.get(id)) } else { None }
    }

    /// The operators of collections that have been used, oldest first.
    pub fn array_ops(&self) -> impl Iterator<Item = (ArrayOp, SortId)> {
        (0..self.array_ops.len()).map(|id| *self.array_ops.get(ArrayId::at(id)))
    }

    /// The word with `width` bits that spell `value`.
    pub fn word(&mut self, width: usize, value: UBig) -> TermId {
        debug_assert!(value.bit_len() <= width);
        let (id, sort) = (self.words.intern(value), self.sorts.word(width));
        self.intern(Op::WordLiteral(id), sort, &[])
    }

    pub fn as_word(&self, term: TermId) -> Option<&UBig> {
        if let Op::WordLiteral(id) = self.op(term) { Some(self.words.get(id)) } else { None }
    }

    /// The number of bits in `term`, or zero if it is no word.
    #[inline]
    pub fn width(&self, term: TermId) -> usize {
        self.sorts.width(self.sort(term)).unwrap_or(0)
    }

    /// The term `op(args)`, which the caller knows to be well-sorted.
    pub fn make(&mut self, op: Op, args: &[TermId]) -> TermId {
        let sort = match op {
            Op::False | Op::True | Op::Not | Op::And | Op::Or | Op::Eq | Op::Distinct => SortId::BOOL,
            Op::Is(_) | Op::Below | Op::Forall | Op::Exists | Op::Attribute(_) | Op::Le | Op::Lt => SortId::BOOL,
            Op::Ite | Op::Add | Op::Mul => self.sort(args[1]),
            Op::App(func) => self.funcs[func].range,
            Op::Word(op) => {
                let ends = [self.sort(args[0]), self.sort(args[args.len() - 1])];
                op.range(&mut self.sorts, ends)
            }
            Op::Ctor(ctor) => self.sorts.ctor(ctor).sort,
            Op::Sel(sel) => self.sorts.sel(sel).sort,
            Op::IntDiv | Op::Mod | Op::ToInt | Op::Size | Op::Length => SortId::INT,
            Op::Div | Op::ToReal => SortId::REAL,
            Op::Array(id) => self.array_result(*self.array_ops.get(id)),
            Op::Abstract(_) | Op::String(_) | Op::Var(_) | Op::Number(_) | Op::WordLiteral(_) => {
                unreachable!("{op:?} has a constructor of its own")
            }
        };
        self.intern(op, sort, args)
    }

    /// `term` with other arguments of the same sorts.
    pub fn with_args(&mut self, term: TermId, args: &[TermId]) -> TermId {
        if self.args(term) == args {
            term
        } else if self.array_op(term) == Some(ArrayOp::Value) {
            self.listing(self.sort(term), args)
        } else {
            self.intern(self.op(term), self.sort(term), args)
        }
    }

    pub fn not(&mut self, formula: TermId) -> TermId {
        self.make(Op::Not, &[formula])
    }

    pub fn eq(&mut self, a: TermId, b: TermId) -> TermId {
        debug_assert_eq!(self.sort(a), self.sort(b));
        self.make(Op::Eq, &[a, b])
    }

    /// The places where the term `op(args)` is listed if it was among the first to want one. Only later terms go
    /// to the table. The newest argument is nearly always in the cache, and the table seldom is.
    #[inline(always)]
    fn homes(&mut self, op: Op, args: &[TermId]) -> &mut [Option<TermId>] {
        match (args.iter().max(), op) {
            (Some(&newest), _) => &mut self.terms[newest].parents,
            (None, Op::App(func)) => std::slice::from_mut(self.constants.slot(func)),
            (None, _) => &mut [],
        }
    }

    /// Arguments differ most often, and are too few for a call of `memcmp` to pay.
    #[inline(always)]
    fn is(&self, term: TermId, op: Op, sort: SortId, args: &[TermId]) -> bool {
        let (data, own) = (&self.terms[term], self.args(term));
        own.len() == args.len() && own.iter().zip(args).all(|(a, b)| a == b) && data.sort == sort && data.op == op
    }

    /// The term `op(args)` of `sort`, for an operator whose arguments do not tell its sort.
    pub fn intern(&mut self, op: Op, sort: SortId, args: &[TermId]) -> TermId {
        let new = self.terms.next_id();
        let homes = self.homes(op, args);
        let listed = [homes.first().copied(), homes.get(1).copied()];
        if let Some(term) = listed.into_iter().flatten().flatten().find(|&term| self.is(term, op, sort, args)) {
            return term;
        }
        if let Some(free) = listed.iter().position(|&home| home == Some(None)) {
            self.homes(op, args)[free] = Some(new);
        } else {
            let hash = hash_of(op, args);
            let same = |&(other_hash, other): &(u32, TermId)| other_hash == hash && self.is(other, op, sort, args);
            if let Some(&(_, term)) = self.table.find(widen(hash), same) {
                return term;
            }
            self.table.insert_unique(widen(hash), (hash, new), |entry| widen(entry.0));
        }
        let flags = self.flags(op, args);
        let (first_arg, arity) = (self.args.len() as u32, args.len() as u32);
        match *args {
            [a] => self.args.push(a),
            [a, b] => self.args.extend([a, b]),
            _ => self.args.extend_from_slice(args),
        }
        self.update_charge();
        self.terms.push(TermData { op, sort, first_arg, arity, flags, parents: [None; 2] })
    }

    #[inline(always)]
    fn flags(&self, op: Op, args: &[TermId]) -> u8 {
        let own = match op {
            Op::False | Op::True | Op::Ctor(_) | Op::Abstract(_) | Op::String(_) | Op::Number(_) => 0,
            Op::Array(id) if self.array_ops.get(id).0 == ArrayOp::Value => 0,
            Op::Array(_) => NOT_A_VALUE,
            Op::Var(_) => NOT_A_VALUE | HAS_VAR,
            Op::WordLiteral(_) => 0,
            Op::Word(_) => NOT_A_VALUE,
            Op::Forall | Op::Exists => NOT_A_VALUE | HAS_QUANTIFIER,
            Op::Size | Op::Length => NOT_A_VALUE | HAS_RECURSION,
            Op::App(func) if self.funcs[func].is_recursive => NOT_A_VALUE | HAS_RECURSION,
            Op::Not | Op::And | Op::Or | Op::Eq | Op::Distinct | Op::Ite | Op::App(_) => NOT_A_VALUE,
            Op::Sel(_) | Op::Is(_) | Op::Below | Op::Attribute(_) => NOT_A_VALUE,
            Op::Add | Op::Mul | Op::Div | Op::IntDiv | Op::Mod | Op::ToReal | Op::ToInt | Op::Le | Op::Lt => {
                NOT_A_VALUE
            }
        };
        args.iter().fold(own, |flags, &arg| flags | self.terms[arg].flags)
    }

    /// Sets whether `functions` may have definitions, for the terms so far too.
    pub fn set_recursive(&mut self, functions: &[FuncId], is_recursive: bool) {
        functions.iter().for_each(|&func| self.funcs[func].is_recursive = is_recursive);
        for term in self.terms.ids() {
            self.terms[term].flags = self.flags(self.op(term), self.args(term));
        }
    }

    pub fn mark(&self) -> TermsMark {
        let sorts = self.sorts.mark();
        TermsMark {
            sorts,
            funcs: self.funcs.len(),
            numbers: self.numbers.len(),
            strings: self.strings.len(),
            array_ops: self.array_ops.len(),
            words: self.words.len(),
            terms: self.terms.len(),
        }
    }

    /// Frees every sort, symbol and term made since `mark`.
    pub fn truncate(&mut self, mark: TermsMark) {
        for term in (mark.terms..self.terms.len()).map(TermId::at) {
            let (op, args) = (self.op(term), Args::from_slice(self.args(term)));
            if let Some(home) = self.homes(op, &args).iter_mut().find(|home| **home == Some(term)) {
                *home = None;
            } else if let Ok(entry) = self.table.find_entry(widen(hash_of(op, &args)), |entry| entry.1 == term) {
                entry.remove();
            }
        }
        if let Some(first) = self.terms.get(TermId::from_index(mark.terms)) {
            self.args.truncate(first.first_arg as usize);
        }
        self.terms.truncate(mark.terms);
        self.strings.truncate(mark.strings);
        self.array_ops.truncate(mark.array_ops);
        self.words.truncate(mark.words);
        self.numbers.truncate(mark.numbers);
        self.funcs.truncate(mark.funcs);
        self.sorts.truncate(mark.sorts);
        self.update_charge();
    }

    /// Counts the table in `account` from now on.
    pub fn charge_to(&mut self, account: Option<&Account>) {
        self.charge.join(account);
        self.update_charge();
    }

    #[inline]
    fn update_charge(&mut self) {
        /// With what simplification, the encoder and the e-graph typically keep for a term.
        const TERM_BYTES: usize = 200;
        const ARGUMENT_BYTES: usize = 16;
        self.charge.set(|| TERM_BYTES * self.terms.len() + ARGUMENT_BYTES * self.args.len());
    }
}
