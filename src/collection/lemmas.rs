//! The axioms of arrays, and the list of instances that one look at an assignment finds.

use crate::term::{Args, ArrayOp, Indices, Op, Pointwise, SortId, TermId, TermMap, Terms, array_leaf_op};
use theory::Rule;

/// Where a collection is read: at an index, or else at almost every index, which is what `default` does.
pub(super) type ReadPlace = Option<TermId>;

pub(super) struct Lemmas<'a> {
    pub terms: &'a mut Terms,
    asserted: &'a TermMap<()>,
    found: Vec<(Rule, TermId)>,
}

impl<'a> Lemmas<'a> {
    pub fn new(terms: &'a mut Terms, asserted: &'a TermMap<()>) -> Self {
        Self { terms, asserted, found: Vec::new() }
    }

    /// Whether none is new.
    pub fn is_empty(&self) -> bool {
        self.found.is_empty()
    }

    pub fn finish(self) -> Vec<(Rule, TermId)> {
        self.found
    }

    /// Adds the lemma `op(args)`.
    pub fn add(&mut self, rule: Rule, op: Op, args: &[TermId]) {
        let lemma = self.terms.make(op, args);
        if self.asserted.get(lemma).is_none() {
            self.found.push((rule, lemma));
        }
    }

    pub fn int(&mut self, value: u64) -> TermId {
        self.terms.number(SortId::INT, value.into())
    }

    pub fn unequal(&mut self, a: TermId, b: TermId) -> TermId {
        let same = self.terms.eq(a.min(b), a.max(b));
        self.terms.not(same)
    }

    fn read(&mut self, collection: TermId, place: ReadPlace) -> TermId {
        match place {
            Some(index) => self.terms.select(collection, index),
            None => self.terms.array_on(ArrayOp::Default, &[collection]),
        }
    }

    /// What the top of `term`, which applies `op`, says by itself.
    pub fn define(&mut self, term: TermId, op: ArrayOp) {
        let args = Args::from_slice(self.terms.args(term));
        match op {
            ArrayOp::Select | ArrayOp::Default => {
                self.unfold(args[0], args.get(1).copied());
                if self.terms.sorts.is_bag(self.terms.sort(args[0])) {
                    self.not_negative(term);
                }
            }
            ArrayOp::Store => self.unfold(term, Some(args[1])),
            ArrayOp::Value => {
                let base = self.terms.array(ArrayOp::Const, self.terms.sort(term), &args[..1]);
                let stores = self.terms.store_all(base, args[1..].chunks_exact(2).map(|entry| (entry[0], entry[1])));
                self.add(Rule::Read, Op::Eq, &[term, stores]);
            }
            ArrayOp::Card | ArrayOp::Count => self.not_negative(term),
            ArrayOp::Outside => {
                for other in args {
                    let same = self.terms.eq(term, other);
                    self.add(Rule::Read, Op::Not, &[same]);
                }
            }
            ArrayOp::Const | ArrayOp::Map(_) | ArrayOp::Anchor | ArrayOp::Universe => {}
            ArrayOp::Diff | ArrayOp::Pick | ArrayOp::Rank => {}
        }
    }

    fn not_negative(&mut self, number: TermId) {
        let zero = self.int(0);
        self.add(Rule::CollectionSize, Op::Le, &[zero, number]);
    }

    /// What a store, a constant array or a map has at `place`. Other terms say nothing.
    pub fn unfold(&mut self, collection: TermId, place: ReadPlace) {
        let Some(op @ (ArrayOp::Store | ArrayOp::Const | ArrayOp::Map(_))) = self.terms.array_op(collection) else {
            return;
        };
        let (args, read) = (Args::from_slice(self.terms.args(collection)), self.read(collection, place));
        let element = match (op, place) {
            (ArrayOp::Const, _) => args[0],
            (ArrayOp::Map(function), _) => {
                let elements: Args = args.iter().map(|&arg| self.read(arg, place)).collect();
                self.terms.pointwise(function, &elements)
            }
            (ArrayOp::Store, Some(index)) if index == args[1] => args[2],
            (ArrayOp::Store, Some(index)) if !self.terms.is_value(index) || !self.terms.is_value(args[1]) => {
                let below = self.read(args[0], place);
                let cases = [self.terms.eq(index.min(args[1]), index.max(args[1])), self.terms.eq(read, below)];
                return self.add(Rule::Read, Op::Or, &cases);
            }
            (ArrayOp::Store, _) => self.read(args[0], place),
            (ArrayOp::Select | ArrayOp::Default | ArrayOp::Card | ArrayOp::Rank | array_leaf_op!(), _) => return,
        };
        self.add(Rule::Read, Op::Eq, &[read, element]);
    }

    /// Collections that differ do so at some index.
    pub fn extensionality(&mut self, a: TermId, b: TermId) {
        let pair = [a.min(b), a.max(b)];
        let index = self.terms.array_on(ArrayOp::Diff, &pair);
        let [first, second] = pair.map(|collection| self.terms.select(collection, index));
        let agree = self.terms.eq(first, second);
        let cases = [self.terms.eq(pair[0], pair[1]), self.terms.not(agree)];
        self.add(Rule::Extensionality, Op::Or, &cases);
    }

    pub fn within_universe(&mut self, constant: TermId, universe: TermId) {
        let union = self.terms.array_on(ArrayOp::Map(Pointwise::Or), &[constant, universe]);
        self.add(Rule::Read, Op::Eq, &[union, universe]);
    }

    fn ranks(&mut self, part: TermId, whole: TermId) -> [TermId; 2] {
        [part, whole].map(|term| self.terms.array_on(ArrayOp::Rank, &[term]))
    }

    /// A field is below the value that a constructor makes of it.
    pub fn field_is_below(&mut self, field: TermId, built: TermId) {
        let ranks = self.ranks(field, built);
        self.add(Rule::Rank, Op::Lt, &ranks);
    }

    pub fn element_is_below(&mut self, collection: TermId, place: ReadPlace) {
        let element = self.read(collection, place);
        self.field_is_below(element, collection);
    }

    /// A member is below a set or a bag that it can hold.
    pub fn member_is_below(&mut self, member: TermId, collection: TermId) {
        let (element, zero) = (self.terms.select(collection, member), self.int(0));
        let is_absent = match self.terms.sort(element) {
            SortId::BOOL => self.terms.not(element),
            _ => self.terms.make(Op::Le, &[element, zero]),
        };
        let ranks = self.ranks(member, collection);
        let is_below = self.terms.make(Op::Lt, &ranks);
        self.add(Rule::Rank, Op::Or, &[is_absent, is_below]);
    }
}

/// Whether `lemma` defines a value that has another element than the least at almost all the values of an uninterpreted
/// sort. A certificate cannot name one.
pub(crate) fn needs_many_indices(terms: &mut Terms, lemma: TermId) -> bool {
    let is_value = |&&subject: &&TermId| terms.array_op(subject) == Some(ArrayOp::Value);
    let Some(&value) = terms.args(lemma).first().filter(is_value) else { return false };
    let (index, element) = terms.sorts.parts(terms.sort(value));
    let least = terms.least_value(element);
    terms.args(value)[0] != least && terms.sorts.indices(index) == Indices::Unknown
}
