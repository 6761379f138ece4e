//! A value for each class of the theory, different for different classes unless arithmetic or circuits give them one number.
//!
//! A class with a constructor term gets its value as soon as its arguments have theirs. Only when none is left to
//! do does one free class get a value, and that value is no subterm of any given so far. Every class that it
//! completes contains it, so is new as well. Lemma 4.6 of Barrett et al. lacks this order, and can give a free
//! class the value that a constructed one gets later.
//!
//! An array, a set or a bag is built from its [contents](super::contents) in the same way. Two of them may come to
//! one value, which `collection` rules out where it matters.

use super::assignment::Assignment;
use super::contents::Part;
use super::fresh::Fresh;
use crate::term::{Args, Op, SortId, TermId, Terms};
use rustc_hash::{FxHashMap, FxHashSet};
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
    /// For each list of spare indices, their values once they have them.
    spares: Vec<Vec<TermId>>,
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
        let spares = vec![Vec::new(); assignment.contents().named.len()];
        let owners = track_owners.then(FxHashMap::default);
        let mut valuation = Self { assignment, values, waiting, users, fresh, spares, owners, collisions };
        let mut constants = Vec::new();
        for root in (0..count).map(Node::at).filter(|&node| theory.root(node) == node) {
            let Some(inst) = theory.constructor_term(root) else { continue };
            valuation.waiting[root] = theory.args(inst).len();
            valuation.users.extend(theory.args(inst).iter().map(|&arg| (theory.root(arg), root)));
            constants.extend(theory.args(inst).is_empty().then_some(root));
        }
        for content in &assignment.contents().classes {
            let mut has_spares = false;
            for part in content.parts() {
                match part {
                    Part::Node(node) => {
                        valuation.waiting[content.root] += 1;
                        valuation.users.push((theory.root(node), content.root));
                    }
                    Part::Spare { .. } => has_spares = true,
                    Part::Value(_) => {}
                }
            }
            valuation.waiting[content.root] += usize::from(has_spares);
            constants.extend((valuation.waiting[content.root] == 0).then_some(content.root));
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
        for (root, word) in assignment.words() {
            let width = terms.sorts.width(assignment.sort(theory.sort(*root))).expect("it is a word");
            let value = terms.word(width, word.clone());
            valuation.give(terms, *root, value);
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
    pub fn finish(self, terms: &mut Terms) -> IdVec<Node, TermId> {
        self.finish_despite_cycles(terms).0
    }

    /// The same, and in order the roots that are on a cycle through a collection or hold one that is. Those get the
    /// least value.
    pub fn finish_despite_cycles(mut self, terms: &mut Terms) -> (IdVec<Node, TermId>, Vec<Node>) {
        let (theory, contents) = (self.assignment.theory(), self.assignment.contents());
        let nodes = || (0..theory.node_count()).map(Node::at);
        let mut lists: Vec<usize> = (0..contents.named.len()).collect();
        self.give_ready_spares(terms, &mut lists);
        for root in nodes().filter(|&node| theory.root(node) == node) {
            if self.values[root].is_none() && theory.constructor_term(root).is_none() && contents.of(root).is_none() {
                let value = self.fresh.value(terms, self.assignment.sort(theory.sort(root)), theory.label(root));
                self.give(terms, root, value);
            }
        }
        self.give_ready_spares(terms, &mut lists);
        // The indices that these are to differ from hold their collections, and so will hold a fresh value.
        while let Some(list) = lists.pop() {
            self.give_spares(terms, list);
            self.give_ready_spares(terms, &mut lists);
        }
        let (mut values, mut cyclic) = (IdVec::default(), Vec::new());
        for node in nodes() {
            values.push(self.values[theory.root(node)].unwrap_or_else(|| {
                cyclic.extend((theory.root(node) == node).then_some(node));
                terms.least_value(self.assignment.sort(theory.sort(node)))
            }));
        }
        (values, cyclic)
    }

    /// Takes from `lists` those whose named indices have values, and gives values to their spare ones.
    fn give_ready_spares(&mut self, terms: &mut Terms, lists: &mut Vec<usize>) {
        let (theory, named) = (self.assignment.theory(), &self.assignment.contents().named);
        while let Some(position) =
            lists.iter().position(|&list| named[list].iter().all(|&node| self.values[theory.root(node)].is_some()))
        {
            self.give_spares(terms, lists.remove(position));
        }
    }

    fn give_spares(&mut self, terms: &mut Terms, list: usize) {
        let (theory, contents) = (self.assignment.theory(), self.assignment.contents());
        let (mut holders, mut count) = (Vec::new(), 0);
        for content in &contents.classes {
            let numbers = content.parts().filter_map(|part| match part {
                Part::Spare { list: own, number } => (own == list).then_some(number),
                Part::Node(_) | Part::Value(_) => None,
            });
            if let Some(last) = numbers.max() {
                holders.push(content.root);
                count = count.max(last + 1);
            }
        }
        let Some(&holder) = holders.first() else { return };
        let sort = terms.sorts.parts(self.assignment.sort(theory.sort(holder))).0;
        self.spares[list] = match terms.sorts.sort(sort).cardinality.small() {
            Some(all) => {
                let named: FxHashSet<_> =
                    contents.named[list].iter().map(|&node| self.values[theory.root(node)]).collect();
                let values = (0..all).map(|number| terms.nth_value(sort, number));
                values.filter(|&value| !named.contains(&Some(value))).take(count).collect()
            }
            None => {
                let take = |_| {
                    let value = self.fresh(terms, sort);
                    self.fresh.take(terms, value);
                    value
                };
                (0..count).map(take).collect()
            }
        };
        for root in holders {
            self.waiting[root] -= 1;
            if self.waiting[root] == 0 {
                let value = self.construct(terms, root);
                self.give(terms, root, value);
            }
        }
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
        let Some(inst) = theory.constructor_term(root) else {
            let content = self.assignment.contents().of(root).expect("the class is constructed");
            let value = |part| match part {
                Part::Node(node) => self.values[theory.root(node)],
                Part::Value(value) => Some(value),
                Part::Spare { list, number } => self.spares[list].get(number).copied(),
            };
            let entries = content.entries.iter().filter_map(|&(index, element)| value(index).zip(value(element)));
            let otherwise = value(content.otherwise).expect("the parts have their values");
            return terms.collection(self.assignment.sort(theory.sort(root)), otherwise, entries.collect());
        };
        let args: Args = theory.args(inst).iter().filter_map(|&arg| self.values[theory.root(arg)]).collect();
        terms.make(self.assignment.op(theory.func(inst).expect("a constructor term is an application")), &args)
    }
}
