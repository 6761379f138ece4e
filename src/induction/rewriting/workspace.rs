//! The prover's own copy of the terms, and the count of its work.
//!
//! The walks of the prover recurse, so it takes in and builds no term beyond [`MAX_SIZE`].

use crate::term::{Args, CtorId, Op, SortId, TermId, Terms, arith_op, boolean_op, datatype_op, subterms, word_op};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::ops::{Deref, DerefMut};
use theory::ids::Id;

/// The most symbols in a term, written as a tree.
const MAX_SIZE: u32 = 1200;

/// Values of variables.
pub(crate) type Bindings = SmallVec<[(TermId, TermId); 8]>;

pub(crate) struct Workspace {
    terms: Terms,
    /// The terms before this position have the same ids in the original.
    shared: usize,
    sizes: Vec<u32>,
    /// The variables of each sort that claims are written in.
    pool: FxHashMap<SortId, Vec<TermId>>,
    /// The term that a variable was made to stand for.
    origins: FxHashMap<TermId, TermId>,
    spent: u64,
    limit: u64,
}

impl Deref for Workspace {
    type Target = Terms;

    fn deref(&self) -> &Terms {
        &self.terms
    }
}

impl DerefMut for Workspace {
    fn deref_mut(&mut self) -> &mut Terms {
        &mut self.terms
    }
}

impl Workspace {
    pub fn new(terms: &Terms) -> Self {
        let (sizes, pool, origins) = Default::default();
        Self { terms: terms.clone(), shared: terms.len(), sizes, pool, origins, spent: 0, limit: u64::MAX }
    }

    pub fn spend(&mut self, work: u64) {
        self.spent += work;
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// The work that the innermost limit still allows.
    pub fn left(&self) -> u64 {
        self.limit.saturating_sub(self.spent)
    }

    /// Allows no more than `work` from now on. The result is for [`Workspace::lift_limit`].
    pub fn limit_to(&mut self, work: u64) -> u64 {
        let limit = self.limit.min(self.spent.saturating_add(work));
        std::mem::replace(&mut self.limit, limit)
    }

    pub fn lift_limit(&mut self, outer: u64) {
        self.limit = outer;
    }

    /// The symbols in `term`, written as a tree.
    pub fn size(&mut self, term: TermId) -> u32 {
        while self.sizes.len() <= term.index() {
            let args = self.terms.args(TermId::from_index(self.sizes.len()));
            self.sizes.push(args.iter().fold(1, |sum, arg| self.sizes[arg.index()].saturating_add(sum)));
        }
        self.sizes[term.index()]
    }

    pub fn total_size(&mut self, terms: &[TermId]) -> u32 {
        terms.iter().fold(0, |sum, &term| self.size(term).saturating_add(sum))
    }

    /// Whether the prover can work on `term`.
    pub fn admits(&mut self, term: TermId) -> bool {
        self.size(term) <= MAX_SIZE && !self.has_quantifier(term)
    }

    pub fn is_var(&self, term: TermId) -> bool {
        matches!(self.op(term), Op::Var(_))
    }

    pub fn is_built(&self, term: TermId) -> bool {
        matches!(self.op(term), Op::Ctor(_))
    }

    /// Whether `term` applies a function to something.
    pub fn is_application(&self, term: TermId) -> bool {
        matches!(self.op(term), Op::App(_)) && !self.args(term).is_empty()
    }

    pub fn int(&mut self, value: i64) -> TermId {
        self.number(SortId::INT, value.into())
    }

    pub fn pool_var(&mut self, sort: SortId, number: usize) -> TermId {
        let vars = self.pool.entry(sort).or_default();
        while vars.len() <= number {
            vars.push(self.terms.fresh_var(sort));
        }
        vars[number]
    }

    /// A new variable that stands for `term`.
    pub fn name(&mut self, term: TermId) -> TermId {
        let var = self.terms.fresh_var(self.terms.sort(term));
        self.origins.insert(var, term);
        var
    }

    /// `ctor` of new variables that stand for the fields of `term`.
    pub fn take_apart(&mut self, term: TermId, ctor: CtorId) -> TermId {
        let selectors = self.terms.sorts.fields(ctor);
        let field = |sel| {
            let field = self.terms.make(Op::Sel(sel), &[term]);
            self.name(field)
        };
        let fields: Args = selectors.map(field).collect();
        self.make(Op::Ctor(ctor), &fields)
    }

    /// How many selectors lie between `var` and a variable of the claim.
    pub fn generation(&self, var: TermId) -> usize {
        let parent = |var: &TermId| self.args(*self.origins.get(var)?).first().copied();
        std::iter::successors(parent(&var), parent).count()
    }

    /// `term` with each variable that stands for a term replaced by it.
    pub fn resolve(&mut self, term: TermId) -> TermId {
        match self.origins.get(&term) {
            Some(&origin) => self.resolve(origin),
            None if self.has_var(term) => self.map_args(term, Self::resolve),
            None => term,
        }
    }

    pub fn map_args(&mut self, term: TermId, mut change: impl FnMut(&mut Self, TermId) -> TermId) -> TermId {
        let mut args = Args::from_slice(self.args(term));
        args.iter_mut().for_each(|arg| *arg = change(self, *arg));
        self.spent += 1;
        self.with_args(term, &args)
    }

    /// `term` with each first term of `bindings` replaced by the second, all at once.
    pub fn replace(&mut self, term: TermId, bindings: &[(TermId, TermId)]) -> TermId {
        match bindings.iter().find(|binding| binding.0 == term) {
            Some(binding) => binding.1,
            None if self.args(term).is_empty() => term,
            None => self.map_args(term, |this, arg| this.replace(arg, bindings)),
        }
    }

    pub fn replace_all(&mut self, terms: &[TermId], bindings: &[(TermId, TermId)]) -> Args {
        terms.iter().map(|&term| self.replace(term, bindings)).collect()
    }

    /// Extends `bindings` so that they turn `pattern` into `term`. After a failure they may have grown.
    pub fn matches(&self, pattern: TermId, term: TermId, bindings: &mut Bindings) -> bool {
        if !self.has_var(pattern) || self.sort(pattern) != self.sort(term) {
            return pattern == term;
        }
        if !self.is_var(pattern) {
            let (patterns, args) = (self.args(pattern), self.args(term));
            return self.op(pattern) == self.op(term)
                && patterns.len() == args.len()
                && patterns.iter().zip(args).all(|(&pattern, &arg)| self.matches(pattern, arg, bindings));
        }
        let known = bindings.iter().find(|binding| binding.0 == pattern).map(|binding| binding.1);
        bindings.extend(known.is_none().then_some((pattern, term)));
        known.is_none_or(|value| value == term)
    }

    pub fn occurs(&self, part: TermId, term: TermId) -> bool {
        part == term || (part < term && self.args(term).iter().any(|&arg| self.occurs(part, arg)))
    }

    /// The distinct subterms of `roots` that are `wanted`, from left to right and outermost first.
    pub fn parts(&self, roots: &[TermId], wanted: impl Fn(&Self, TermId) -> bool) -> Vec<TermId> {
        let (mut found, mut open) = (Vec::new(), Vec::from_iter(roots.iter().rev().copied()));
        while let Some(term) = open.pop() {
            if wanted(self, term) && !found.contains(&term) {
                found.push(term);
            }
            open.extend(self.args(term).iter().rev());
        }
        found
    }

    pub fn vars(&self, roots: &[TermId]) -> Vec<TermId> {
        self.parts(roots, Self::is_var)
    }

    /// `term` in the original `terms`, with the terms in `done` replaced. Other variables get new ones, and go there.
    pub fn export(&self, terms: &mut Terms, term: TermId, done: &mut FxHashMap<TermId, TermId>) -> TermId {
        let is_own = |part: TermId| part.index() >= self.shared || self.has_var(part);
        for part in subterms(self, &[term], |part| is_own(part) && !done.contains_key(&part)) {
            let args: Args = self.args(part).iter().map(|arg| *done.get(arg).unwrap_or(arg)).collect();
            let copy = match (self.op(part), self.as_number(part)) {
                (Op::Var(_), _) => terms.fresh_var(self.sort(part)),
                (_, Some(number)) => terms.number(self.sort(part), number.clone()),
                _ if let Some(word) = self.as_word(part) => terms.word(self.width(part), word.clone()),
                (Op::String(id), _) => terms.string(self.sort(part), self.string_codes(id).into()),
                (op @ Op::Array(_), _) => {
                    let op = self.as_array_op(op).map_or(op, |(op, sort)| terms.array_symbol(op, sort));
                    terms.intern(op, self.sort(part), &args)
                }
                // These name nothing that the workspace has added to its tables.
                (op @ (Op::App(_) | Op::Abstract(_) | Op::Forall | Op::Exists | Op::Attribute(_)), _)
                | (op @ (boolean_op!() | datatype_op!() | arith_op!() | word_op!()), _) => {
                    terms.intern(op, self.sort(part), &args)
                }
            };
            done.insert(part, copy);
        }
        *done.get(&term).unwrap_or(&term)
    }
}
