//! A value for each class of the theory, different for different classes unless arithmetic gives them one number.
//!
//! A class with a constructor term gets its value as soon as its arguments have theirs. Only when none is left to
//! do does one free class get a value, and that value is no subterm of any given so far. Every class that it
//! completes contains it, so is new as well. Lemma 4.6 of Barrett et al. lacks this order, and can give a free
//! class the value that a constructed one gets later.

use super::assignment::Assignment;
use super::fresh::Fresh;
use crate::term::{Args, Op, SortId, TermId, Terms};
use rustc_hash::FxHashMap;
use theory::Node;
use theory::ids::IdVec;

pub(crate) struct Valuation<'a, A> {
    assignment: &'a A,
    /// By root.
    values: IdVec<Node, Option<TermId>>,
    /// For each constructed root, its arguments without a value.
    waiting: IdVec<Node, usize>,
    /// Pairs of an argument's root and a constructed root, sorted.
    users: Vec<(Node, Node)>,
    fresh: Fresh,
    /// The class of each value of a datatype, if the caller chooses some values itself.
    owners: Option<FxHashMap<TermId, Node>>,
    collisions: Vec<(Node, Node)>,
}

impl<'a, A: Assignment> Valuation<'a, A> {
    /// Gives out the values that leave no choice.
    pub fn new(terms: &mut Terms, assignment: &'a A, track_owners: bool) -> Self {
        let theory = assignment.theory();
        let count = theory.node_count();
        let (values, waiting) = (IdVec::filled(count, None), IdVec::filled(count, 0));
        let (users, fresh, collisions) = Default::default();
        let owners = track_owners.then(FxHashMap::default);
        let mut valuation = Self { assignment, values, waiting, users, fresh, owners, collisions };
        let mut constants = Vec::new();
        for root in (0..count).map(Node::at).filter(|&node| theory.root(node) == node) {
            let Some(inst) = theory.constructor_term(root) else { continue };
            valuation.waiting[root] = theory.args(inst).len();
            valuation.users.extend(theory.args(inst).iter().map(|&arg| (theory.root(arg), root)));
            constants.extend(theory.args(inst).is_empty().then_some(root));
        }
        valuation.users.sort_unstable();
        for root in constants {
            let value = valuation.construct(terms, root);
            valuation.give(terms, root, value);
        }
        for &term in assignment.nodes().keys() {
            if let (Op::Abstract(_) | Op::String(_), Some(node)) = (terms.op(term), assignment.nodes().get(term))
                && valuation.values[theory.root(node)].is_none()
            {
                valuation.give(terms, theory.root(node), term);
            }
        }
        for (node, number) in assignment.theory().numbers() {
            if valuation.values[theory.root(node)].is_none() {
                let value = terms.number(assignment.sort(theory.sort(node)), number);
                valuation.give(terms, theory.root(node), value);
            }
        }
        valuation
    }

    /// The value of every node, with fresh ones for the classes that are still free.
    pub fn finish(mut self, terms: &mut Terms) -> IdVec<Node, TermId> {
        let theory = self.assignment.theory();
        let nodes = || (0..theory.node_count()).map(Node::at);
        for root in nodes().filter(|&node| theory.root(node) == node) {
            if self.values[root].is_none() && theory.constructor_term(root).is_none() {
                let value = self.fresh.value(terms, self.assignment.sort(theory.sort(root)), theory.label(root));
                self.give(terms, root, value);
            }
        }
        let mut values = IdVec::default();
        for node in nodes() {
            values.push(self.values[theory.root(node)].expect("classes have no cycle"));
        }
        values
    }

    pub fn value(&self, root: Node) -> Option<TermId> {
        self.values[root]
    }

    pub fn owner(&self, value: TermId) -> Option<Node> {
        self.owners.as_ref()?.get(&value).copied()
    }

    /// Pairs of an owner and a later class that came to the same value.
    pub fn collisions(&self) -> &[(Node, Node)] {
        &self.collisions
    }

    /// A value of an abundant sort that is nowhere in the model yet.
    pub fn fresh(&mut self, terms: &mut Terms, sort: SortId) -> TermId {
        self.fresh.value(terms, sort, 0..terms.sorts.ctors(sort).len() as u32)
    }

    /// Gives `root` its value, and then every class that this completes.
    pub fn give(&mut self, terms: &mut Terms, root: Node, value: TermId) {
        let mut given = vec![(root, value)];
        while let Some((root, value)) = given.pop() {
            self.values[root] = Some(value);
            self.fresh.take(terms, value);
            if let (Some(owners), Op::Ctor(_)) = (&mut self.owners, terms.op(value)) {
                let owner = *owners.entry(value).or_insert(root);
                self.collisions.extend((owner != root).then_some((owner, root)));
            }
            let first = self.users.partition_point(|&(arg, _)| arg < root);
            for position in first..self.users.len() {
                let (arg, user) = self.users[position];
                if arg != root {
                    break;
                }
                self.waiting[user] -= 1;
                if self.waiting[user] == 0 {
                    given.push((user, self.construct(terms, user)));
                }
            }
        }
    }

    fn construct(&self, terms: &mut Terms, root: Node) -> TermId {
        let theory = self.assignment.theory();
        let inst = theory.constructor_term(root).expect("the class is constructed");
        let args: Args = theory.args(inst).iter().filter_map(|&arg| self.values[theory.root(arg)]).collect();
        terms.make(self.assignment.op(theory.func(inst).expect("a constructor term is an application")), &args)
    }
}
