//! A value for each class of the theory, different for different classes unless arithmetic gives them one number.
//!
//! A class with a constructor term gets its value as soon as its arguments have theirs. Only when none is left to
//! do does one free class get a value, and that value is no subterm of any given so far. Every class that it
//! completes contains it, so is new as well. Lemma 4.6 of Barrett et al. lacks this order, and can give a free
//! class the value that a constructed one gets later.

use super::Assignment;
use super::fresh::Fresh;
use crate::term::{Args, Op, TermId, Terms};
use theory::Node;
use theory::ids::IdVec;

struct Valuation<'a, A> {
    assignment: &'a A,
    /// By root.
    values: IdVec<Node, Option<TermId>>,
    /// For each constructed root, its arguments without a value.
    waiting: IdVec<Node, usize>,
    /// Pairs of an argument's root and a constructed root, sorted.
    users: Vec<(Node, Node)>,
    fresh: Fresh,
}

/// The value of every node.
pub(super) fn values(terms: &mut Terms, assignment: &impl Assignment) -> IdVec<Node, TermId> {
    let theory = &assignment.theory().datatypes;
    let count = theory.node_count();
    let roots: Vec<Node> = (0..count).map(Node::at).filter(|&node| theory.root(node) == node).collect();
    let (values, waiting) = (IdVec::filled(count, None), IdVec::filled(count, 0));
    let mut valuation = Valuation { assignment, values, waiting, users: Vec::new(), fresh: Fresh::default() };
    let mut constants = Vec::new();
    for &root in &roots {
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
        if let (Op::Abstract(_), Some(node)) = (terms.op(term), assignment.nodes().get(term)) {
            valuation.give(terms, theory.root(node), term);
        }
    }
    for (node, number) in assignment.theory().numbers() {
        if valuation.values[theory.root(node)].is_none() {
            let value = terms.number(assignment.sort(theory.sort(node)), number);
            valuation.give(terms, theory.root(node), value);
        }
    }
    for &root in &roots {
        if valuation.values[root].is_none() && theory.constructor_term(root).is_none() {
            let sort = assignment.sort(theory.sort(root));
            let value = valuation.fresh.value(terms, sort, theory.label(root));
            valuation.give(terms, root, value);
        }
    }
    let mut values = IdVec::default();
    for node in (0..count).map(Node::at) {
        values.push(valuation.values[theory.root(node)].expect("classes have no cycle"));
    }
    values
}

impl<A: Assignment> Valuation<'_, A> {
    /// Gives `root` its value, and then every class that this completes.
    fn give(&mut self, terms: &mut Terms, root: Node, value: TermId) {
        let mut given = vec![(root, value)];
        while let Some((root, value)) = given.pop() {
            self.values[root] = Some(value);
            self.fresh.take(terms, value);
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
        let theory = &self.assignment.theory().datatypes;
        let inst = theory.constructor_term(root).expect("the class is constructed");
        let args: Args = theory.args(inst).iter().filter_map(|&arg| self.values[theory.root(arg)]).collect();
        terms.make(self.assignment.op(theory.func(inst).expect("a constructor term is an application")), &args)
    }
}
