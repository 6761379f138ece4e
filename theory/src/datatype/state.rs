//! The state that the rules work on: the paper's set of literals, as classes with labels and Inst marks.
//!
//! Nodes and atoms live until their scope is popped. Everything that follows from literals is on the trail.

use super::atoms::{Atom, Atoms};
use super::explain::{Conflict, Fact};
use super::labels::{Choice, Labels};
use crate::egraph::{EGraph, Node, Reason};
use crate::ids::{Id, IdVec};
use crate::signature::{Func, FuncKind, Signature, Sort};
use crate::trail::{Trail, Undo};
use crate::{Host, Lit, Rule, RuleCounts, Var};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Class {
    /// The Inst mark: a constructor term in the class. It overrides the label.
    pub inst: Option<Node>,
    /// Bit `i % 64` is set if the input applies a selector of constructor `i` to the class.
    pub selected: u64,
    /// Of the node itself: Instantiate made it, so it does not count as a selector that the input applies.
    pub internal: bool,
}

/// Work that the current literals have caused and that is not done yet.
#[derive(Clone, Debug, Default)]
pub(crate) struct Agenda {
    pub merges: Vec<(Node, Node, Reason)>,
    /// Classes that Instantiate may apply to.
    pub singletons: Vec<Node>,
    /// Every new cycle passes through one of these classes.
    pub grown: Vec<Node>,
    /// Classes whose label shrank and holds no abundant constructor, for Split 2.
    pub narrowed: Vec<Node>,
}

impl Agenda {
    pub fn clear(&mut self) {
        self.merges.clear();
        self.singletons.clear();
        self.grown.clear();
        self.narrowed.clear();
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct StateMark {
    signature: (usize, usize),
    nodes: usize,
    atoms: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct State {
    pub signature: Signature,
    pub graph: EGraph,
    pub classes: IdVec<Node, Class>,
    pub labels: Labels,
    pub atoms: Atoms,
    /// Pairs of roots, the older first, with a false equality between their classes. It need not be complete.
    pub apart: FxHashMap<(Node, Node), Var>,
    /// For each true `distinct` atom, its member under each root.
    pub distinct_members: FxHashMap<(Var, Node), Node>,
    pub trail: Trail,
    pub agenda: Agenda,
    pub counts: RuleCounts,
    /// Why the theory implied each literal that it did.
    implied: IdVec<Var, Option<Fact>>,
    /// The one node of each constant constructor.
    constants: IdVec<Func, Option<Node>>,
}

impl State {
    pub fn add_node(&mut self, func: Option<Func>, sort: Sort, args: &[Node], internal: bool) -> Node {
        let node = self.graph.add(func, sort, args);
        let constructs = func.is_some_and(|func| matches!(self.signature.kind(func), FuncKind::Constructor { .. }));
        self.classes.push(Class { inst: constructs.then_some(node), selected: 0, internal })
    }

    pub fn constant(&mut self, constructor: Func) -> Node {
        if let Some(node) = *self.constants.slot(constructor) {
            return node;
        }
        let node = self.add_node(Some(constructor), self.signature.range(constructor), &[], false);
        *self.constants[constructor].insert(node)
    }

    /// The literal of `atom`, which is made if it is new.
    pub fn atom(&mut self, atom: Atom, host: &mut impl Host) -> Lit {
        let var = self.atoms.find(atom).unwrap_or_else(|| {
            let var = host.new_atom();
            self.atoms.add(var, atom, |node| self.graph.add_weight(node, 1));
            var
        });
        var.lit(true)
    }

    pub fn equality(&mut self, a: Node, b: Node, host: &mut impl Host) -> Lit {
        self.atom(Atom::Equal(a.min(b), a.max(b)), host)
    }

    /// Of two constructors, one tester is the negation of the other.
    pub fn tester(&mut self, node: Node, index: u32, host: &mut impl Host) -> Lit {
        if self.width(node) == 2 {
            self.atom(Atom::Member(node, Choice::Only(0)), host).with(index == 0)
        } else {
            self.atom(Atom::Member(node, Choice::Only(index)), host)
        }
    }

    /// The number of constructors of the sort of `node`.
    #[inline]
    pub fn width(&self, node: Node) -> u32 {
        self.signature.width(self.graph.sort(node))
    }

    /// The constructor term in the class of `node`.
    #[inline]
    pub fn inst(&self, node: Node) -> Option<Node> {
        self.classes[self.graph.root(node)].inst
    }

    /// The position and arity of the constructor of the constructor term `inst`.
    #[inline]
    pub fn shape(&self, inst: Node) -> (u32, u32) {
        self.signature.shape(self.graph.func(inst).expect("a constructor term is an application"))
    }

    /// The constructor and field of `node`, if it applies a selector.
    #[inline]
    pub fn as_selector(&self, node: Node) -> Option<(Func, u32)> {
        match self.signature.kind(self.graph.func(node)?) {
            FuncKind::Selector { constructor, field } => Some((constructor, field)),
            _ => None,
        }
    }

    /// The applications of selectors that the input makes to the class of `root`, each with its constructor's position.
    pub fn selections(&self, root: Node) -> impl Iterator<Item = (Node, u32)> {
        let written = self.graph.class_parents(root).filter(|&parent| !self.classes[parent].internal);
        written.filter_map(|parent| Some((parent, self.signature.shape(self.as_selector(parent)?.0).0)))
    }

    pub fn add_selected(&mut self, root: Node, selected: u64) {
        let old = self.classes[root].selected;
        if selected & !old != 0 {
            self.trail.push(Undo::Selected(root, old));
            self.classes[root].selected |= selected;
        }
    }

    /// Makes `lit` true because of `fact`.
    #[inline]
    pub fn imply(&mut self, lit: Lit, fact: Fact, host: &mut impl Host) -> Result<(), Conflict> {
        match host.value(lit) {
            Some(true) => {}
            Some(false) => return Err(Conflict::Denied(lit, fact)),
            None => {
                *self.implied.slot(lit.var()) = Some(fact);
                host.imply(lit);
            }
        }
        Ok(())
    }

    pub fn reason_for(&self, lit: Lit) -> Fact {
        self.implied[lit.var()].expect("the theory implied this literal")
    }

    #[inline]
    pub fn schedule_merge(&mut self, a: Node, b: Node, reason: Reason, rule: Rule) {
        if self.graph.root(a) != self.graph.root(b) {
            self.counts.bump(rule);
            self.agenda.merges.push((a, b, reason));
        }
    }

    /// Undoes the trail down to `len` entries.
    pub fn undo_to(&mut self, len: usize) {
        while let Some(undo) = self.trail.pop_above(len) {
            match undo {
                Undo::EGraph(undo) => self.graph.undo(undo),
                Undo::Label(undo) => self.labels.undo(undo),
                Undo::Inst(root) => self.classes[root].inst = None,
                Undo::Selected(root, old) => self.classes[root].selected = old,
                Undo::Apart(a, b) => drop(self.apart.remove(&(a, b))),
                Undo::DistinctMember(var, root) => drop(self.distinct_members.remove(&(var, root))),
            }
        }
    }

    pub fn mark(&self) -> StateMark {
        StateMark { signature: self.signature.mark(), nodes: self.graph.len(), atoms: self.atoms.vars().len() }
    }

    /// Deletes the atoms, nodes and symbols made since `mark`. The trail has been undone that far.
    pub fn truncate(&mut self, mark: StateMark) {
        while self.atoms.vars().len() > mark.atoms {
            if let Some(Atom::Member(_, Choice::Within(_))) =
                self.atoms.remove_last(|node| self.graph.add_weight(node, -1))
            {
                self.labels.remove_last_domain();
            }
        }
        for node in (mark.nodes..self.graph.len()).rev().map(Node::from_index) {
            if let Some(func) = self.graph.func(node).filter(|&func| self.constants.get(func) == Some(&Some(node))) {
                self.constants[func] = None;
            }
            self.graph.remove_last();
        }
        self.classes.truncate(mark.nodes);
        self.signature.truncate(mark.signature);
    }

    #[cfg(test)]
    pub fn snapshot(&self) -> String {
        let (mut apart, mut members) = (Vec::from_iter(&self.apart), Vec::from_iter(&self.distinct_members));
        apart.sort();
        members.sort();
        format!("{} {:?} {} {apart:?} {members:?}", self.graph.snapshot(), self.classes, self.labels.snapshot())
    }
}
