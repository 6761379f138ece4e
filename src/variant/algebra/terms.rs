//! Hash-consed terms. Two terms are equal modulo the axioms exactly when their ids are equal: nested applications of
//! an associative symbol are flattened, identities are dropped, and commutative arguments are ordered by id.

use super::signature::{Signature, Symbol};
use super::sorts::Sort;
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use smallvec::{SmallVec, smallvec};
use std::hash::BuildHasher;
use theory::id_type;
use theory::ids::{Id, IdVec};

id_type! {
    /// A term of a [`Store`].
    pub(crate) struct Term
}

pub(crate) type Args = SmallVec<[Term; 8]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Head {
    /// A variable is its number together with its sort.
    Variable(u32),
    Symbol(Symbol),
}

#[derive(Clone, Debug)]
struct TermNode {
    head: Head,
    sort: Sort,
    start: u32,
    len: u32,
    weight: u32,
    is_constructor: bool,
    /// False between walks.
    is_seen: bool,
    variables: u64,
    hash: u64,
}

/// The terms of a module, apart from its signature.
#[derive(Clone, Debug, Default)]
pub(crate) struct Store {
    nodes: IdVec<Term, TermNode>,
    args: Vec<Term>,
    table: HashTable<Term>,
    identities: IdVec<Symbol, Option<Term>>,
    /// The identities and their subterms are the first terms of the store.
    identity_parts: usize,
    /// By kind: whether an instance of a variable can be dropped from a term.
    can_vanish: IdVec<Sort, bool>,
}

pub(crate) struct Terms<'a> {
    signature: &'a Signature,
    store: Store,
    images: Images,
}

/// What the current substitution makes of the terms that it has met. An entry counts if it has the current stamp.
#[derive(Default)]
struct Images {
    stamp: u64,
    entries: IdVec<Term, Option<(u64, Term)>>,
}

impl<'a> Terms<'a> {
    pub fn new(signature: &'a Signature) -> Self {
        let mut terms = Self { signature, store: Store::default(), images: Images::default() };
        terms.store.can_vanish = IdVec::filled(signature.sorts().all().len(), false);
        for symbol in signature.symbols() {
            terms.store.can_vanish[signature.result_kind(symbol)] |= signature.is_in_an_identity(symbol);
            let mut stack = Vec::new();
            for &part in signature.identity(symbol) {
                let args = stack.split_off(stack.len() - signature.arity(part));
                stack.push(terms.apply(part, &args));
            }
            terms.store.identities.push(stack.pop());
        }
        terms.store.identity_parts = terms.store.nodes.len();
        terms
    }

    /// `store` must have been made for `signature`.
    pub fn resume(signature: &'a Signature, store: Store) -> Self {
        Self { signature, store, images: Images::default() }
    }

    pub fn into_store(self) -> Store {
        self.store
    }

    #[inline]
    pub fn signature(&self) -> &'a Signature {
        self.signature
    }

    #[inline]
    pub fn head(&self, term: Term) -> Head {
        self.store.nodes[term].head
    }

    #[inline]
    pub fn symbol(&self, term: Term) -> Option<Symbol> {
        match self.head(term) {
            Head::Symbol(symbol) => Some(symbol),
            Head::Variable(_) => None,
        }
    }

    #[inline]
    pub fn is_variable(&self, term: Term) -> bool {
        self.symbol(term).is_none()
    }

    /// The top symbol, if every instance has it too: a symbol with an identity can collapse to one argument.
    #[inline]
    pub fn stable_symbol(&self, term: Term) -> Option<Symbol> {
        self.symbol(term).filter(|&symbol| self.identity(symbol).is_none() || self.is_ground(term))
    }

    #[inline]
    pub fn args(&self, term: Term) -> &[Term] {
        let TermNode { start, len, .. } = self.store.nodes[term];
        &self.store.args[start as usize..(start + len) as usize]
    }

    /// The least sort.
    #[inline]
    pub fn sort(&self, term: Term) -> Sort {
        self.store.nodes[term].sort
    }

    pub fn kind(&self, term: Term) -> Sort {
        self.signature.sorts().kind(self.sort(term))
    }

    #[inline]
    pub fn fits(&self, term: Term, sort: Sort) -> bool {
        self.signature.sorts().leq(self.sort(term), sort)
    }

    /// False only if no instance of `term` has `sort`.
    pub fn may_fit(&self, term: Term, sort: Sort) -> bool {
        self.fits(term, sort)
            || match self.symbol(term) {
                _ if self.is_ground(term) => false,
                Some(symbol) => self.identity(symbol).is_some() || self.signature.can_yield(symbol, sort),
                None => self.signature.sorts().overlap(self.sort(term), sort),
            }
    }

    /// A bit for each variable. Variables may share a bit.
    #[inline]
    pub fn variable_bits(&self, term: Term) -> u64 {
        self.store.nodes[term].variables
    }

    #[inline]
    pub fn is_ground(&self, term: Term) -> bool {
        self.variable_bits(term) == 0
    }

    /// Whether the term is made of variables and applications that constructor declarations cover.
    pub fn is_constructor(&self, term: Term) -> bool {
        self.store.nodes[term].is_constructor
    }

    /// A size that no instance falls below.
    #[inline]
    pub fn weight(&self, term: Term) -> u32 {
        self.store.nodes[term].weight
    }

    #[inline]
    pub fn identity(&self, symbol: Symbol) -> Option<Term> {
        self.store.identities[symbol]
    }

    /// Every identity, and every subterm of one.
    pub fn identity_parts(&self) -> impl Iterator<Item = Term> + use<> {
        (0..self.store.identity_parts).map(Term::from_index)
    }

    /// `term` as a list of arguments for the associative `symbol`.
    pub fn summands(&self, symbol: Symbol, term: Term) -> Args {
        match self.symbol(term) {
            Some(top) if top == symbol => Args::from_slice(self.args(term)),
            _ if self.identity(symbol) == Some(term) => Args::new(),
            _ => smallvec![term],
        }
    }

    pub fn variable(&mut self, number: u32, sort: Sort) -> Term {
        let (head, hash) = (Head::Variable(number), FxBuildHasher.hash_one((number, sort)));
        let Store { nodes, table, .. } = &self.store;
        table.find(hash, |&term| nodes[term].head == head && nodes[term].sort == sort).copied().unwrap_or_else(|| {
            let weight = u32::from(!self.store.can_vanish[self.signature.sorts().kind(sort)]);
            let variables = 1 << (number % 64);
            self.insert(TermNode {
                head,
                sort,
                start: 0,
                len: 0,
                weight,
                is_constructor: true,
                is_seen: false,
                variables,
                hash,
            })
        })
    }

    /// An associative symbol takes any number of arguments; none only if it has an identity.
    pub fn apply(&mut self, symbol: Symbol, args: &[Term]) -> Term {
        let axioms = self.signature.axioms(symbol);
        if axioms.is_free() {
            return self.intern(symbol, args);
        }
        let identity = self.identity(symbol);
        let mut flat: SmallVec<[Term; 16]> = SmallVec::new();
        for &arg in args {
            if axioms.assoc && self.symbol(arg) == Some(symbol) {
                flat.extend_from_slice(self.args(arg));
            } else if Some(arg) != identity {
                flat.push(arg);
            }
        }
        if axioms.comm {
            flat.sort_unstable();
        }
        match flat[..] {
            [] => identity.expect("an empty sum has an identity"),
            [only] => only,
            _ => self.intern(symbol, &flat),
        }
    }

    fn intern(&mut self, symbol: Symbol, args: &[Term]) -> Term {
        let (head, hash) = (Head::Symbol(symbol), FxBuildHasher.hash_one((symbol, args)));
        if let Some(&term) = self.store.table.find(hash, |&term| self.head(term) == head && self.args(term) == args) {
            return term;
        }
        let (signature, axioms) = (self.signature, self.signature.axioms(symbol));
        let (sort, mut is_constructor) = if axioms.assoc {
            args[1..].iter().fold((self.sort(args[0]), true), |(sort, so_far), &arg| {
                let (sort, is_constructor) = signature.classify(symbol, &[sort, self.sort(arg)]);
                (sort, so_far && is_constructor)
            })
        } else {
            signature.classify(symbol, &args.iter().map(|&arg| self.sort(arg)).collect::<SmallVec<[Sort; 8]>>())
        };
        let mut weight = u32::from(!axioms.assoc && !axioms.identity && !signature.is_in_an_identity(symbol));
        let mut variables = 0;
        for node in args.iter().map(|&arg| &self.store.nodes[arg]) {
            weight = weight.saturating_add(node.weight);
            variables |= node.variables;
            is_constructor &= node.is_constructor;
        }
        let end = u32::try_from(self.store.args.len() + args.len()).expect("the arguments take less than 16 GB");
        let len = args.len() as u32;
        self.store.args.extend_from_slice(args);
        self.insert(TermNode {
            head,
            sort,
            start: end - len,
            len,
            weight,
            is_constructor,
            is_seen: false,
            variables,
            hash,
        })
    }

    fn insert(&mut self, node: TermNode) -> Term {
        let Store { nodes, table, .. } = &mut self.store;
        let hash = node.hash;
        let term = nodes.push(node);
        table.insert_unique(hash, term, |&term| nodes[term].hash);
        term
    }

    pub(super) fn forget_images(&mut self) {
        self.images.stamp += 1;
    }

    #[inline]
    pub(super) fn image(&self, term: Term) -> Option<Term> {
        self.images.entries.get(term)?.filter(|&(stamp, _)| stamp == self.images.stamp).map(|(_, image)| image)
    }

    #[inline]
    pub(super) fn set_image(&mut self, term: Term, image: Term) {
        *self.images.entries.slot(term) = Some((self.images.stamp, image));
    }

    /// The subterms of `roots` that have variables, each once, in the order in which they are written.
    pub fn open_subterms(&mut self, roots: &[Term]) -> Vec<Term> {
        let mut stack: Vec<Term> = roots.iter().rev().copied().collect();
        let mut found = Vec::new();
        while let Some(term) = stack.pop() {
            if !self.is_ground(term) && !std::mem::replace(&mut self.store.nodes[term].is_seen, true) {
                found.push(term);
                stack.extend(self.args(term).iter().rev());
            }
        }
        found.iter().for_each(|&term| self.store.nodes[term].is_seen = false);
        found
    }

    /// In the order of first occurrence.
    pub fn variables(&mut self, roots: &[Term]) -> Vec<Term> {
        let mut found = self.open_subterms(roots);
        found.retain(|&term| self.is_variable(term));
        found
    }

    pub fn occurs(&mut self, variable: Term, term: Term) -> bool {
        self.variable_bits(variable) & self.variable_bits(term) != 0 && self.open_subterms(&[term]).contains(&variable)
    }

    /// A number above those of `variables`.
    pub fn number_after(&self, variables: &[Term]) -> u32 {
        let after = |&variable| if let Head::Variable(number) = self.head(variable) { number + 1 } else { 0 };
        variables.iter().map(after).max().unwrap_or(0)
    }
}
