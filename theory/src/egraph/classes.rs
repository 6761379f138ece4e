//! Union-find and the congruence table, after Nieuwenhuis and Oliveras, "Fast congruence closure and extensions".
//!
//! Every node points straight at its root. A union re-points the lighter class, and its undo points it back,
//! so there is no path to compress. Nodes outlive the level at which they were made: what a node adds to the
//! congruence table is on the trail, and the merge loop enters the node again after a backtrack.

use super::proof::{EdgeReason, ProofForest};
use crate::ids::IdVec;
use crate::node::{Node, NodeLists};
use crate::signature::{Func, Sort};
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxHasher;
use std::hash::{Hash, Hasher};

#[derive(Clone, Copy, Debug)]
struct NodeInfo {
    func: Option<Func>,
    sort: Sort,
    first_arg: u32,
    arity: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Membership {
    /// The next node in the ring of the class.
    next: Node,
    /// What a union costs for this node: one, and one for each parent and atom.
    own_weight: u32,
    /// At a root, the sum over the class.
    weight: u32,
    /// A congruent node stands in for this one in the table.
    shadowed: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum ClassUndo {
    /// The class of `light` joined another one, through the proof edge between `a` and `b`.
    Union {
        light: Node,
        a: Node,
        b: Node,
    },
    Entered {
        hash: u32,
        node: Node,
    },
    Shadowed(Node),
}

/// A stretch of a class's ring, walked without borrowing the graph.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Members {
    next: Option<Node>,
    last: Node,
}

impl Members {
    #[inline]
    pub fn next(&mut self, classes: &Classes) -> Option<Node> {
        let node = self.next?;
        self.next = (node != self.last).then(|| classes.members[node].next);
        Some(node)
    }
}

/// One of the two classes in a union, as it was before.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MergedClass {
    pub root: Node,
    pub members: Members,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Classes {
    shapes: IdVec<Node, NodeInfo>,
    args: Vec<Node>,
    roots: IdVec<Node, Node>,
    members: IdVec<Node, Membership>,
    parents: NodeLists<Node>,
    /// Applications by the hash of their function and argument roots. A union leaves the old entries in place:
    /// they are right again once it is undone, and a lookup compares current roots.
    table: HashTable<(u32, Node)>,
    proof: ProofForest,
}

fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Classes {
    pub fn len(&self) -> usize {
        self.shapes.len()
    }

    pub(super) fn add(&mut self, func: Option<Func>, sort: Sort, args: &[Node]) -> Node {
        let node =
            self.shapes.push(NodeInfo { func, sort, first_arg: self.args.len() as u32, arity: args.len() as u32 });
        self.args.extend_from_slice(args);
        self.roots.push(node);
        self.members.push(Membership { next: node, own_weight: 1, weight: 1, shadowed: false });
        self.proof.add();
        for &arg in args {
            self.parents.push(arg, node);
            self.add_weight(arg, 1);
        }
        node
    }

    /// Deletes the newest node. Everything on the trail that involves it has been undone.
    pub(super) fn remove_last(&mut self) {
        let Some(shape) = self.shapes.pop() else { return };
        for _ in 0..shape.arity {
            let arg = self.args.pop().expect("the arguments of the newest node are the newest");
            self.parents.pop();
            self.add_weight(arg, -1);
        }
        self.roots.pop();
        self.members.pop();
        self.proof.remove_last();
    }

    /// Accounts for something that a union has to visit at `node`.
    pub fn add_weight(&mut self, node: Node, change: i32) {
        let root = self.roots[node];
        self.members[node].own_weight = self.members[node].own_weight.wrapping_add_signed(change);
        self.members[root].weight = self.members[root].weight.wrapping_add_signed(change);
    }

    #[inline]
    pub fn root(&self, node: Node) -> Node {
        self.roots[node]
    }

    #[inline]
    pub fn func(&self, node: Node) -> Option<Func> {
        self.shapes[node].func
    }

    #[inline]
    pub fn sort(&self, node: Node) -> Sort {
        self.shapes[node].sort
    }

    #[inline]
    pub fn args(&self, node: Node) -> &[Node] {
        let shape = &self.shapes[node];
        &self.args[shape.first_arg as usize..][..shape.arity as usize]
    }

    #[inline]
    pub fn weight(&self, root: Node) -> u32 {
        self.members[root].weight
    }

    #[inline]
    pub fn is_alone(&self, node: Node) -> bool {
        self.members[node].next == node
    }

    /// Whether no congruent node stands in for `node` in the table.
    #[inline]
    pub fn is_congruence_root(&self, node: Node) -> bool {
        !self.members[node].shadowed
    }

    /// The whole class of `node`.
    #[inline]
    pub fn class(&self, node: Node) -> Members {
        Members { next: Some(self.members[node].next), last: node }
    }

    /// The applications that have the node itself as an argument.
    #[inline]
    pub fn parents(&self) -> &NodeLists<Node> {
        &self.parents
    }

    /// The applications with an argument in the class of `node`.
    pub fn class_parents(&self, node: Node) -> impl Iterator<Item = Node> {
        let mut members = self.class(node);
        std::iter::from_fn(move || members.next(self)).flat_map(|member| self.parents.iter(member))
    }

    #[inline]
    pub(super) fn proof(&self) -> &ProofForest {
        &self.proof
    }

    /// Joins the different classes of `a` and `b`, and returns the lighter side, then the one whose root stays.
    /// The caller must [`enter`](Self::enter) the parents of the lighter side.
    pub(super) fn union(
        &mut self,
        mut a: Node,
        mut b: Node,
        reason: EdgeReason,
        record: impl FnOnce(ClassUndo),
    ) -> (MergedClass, MergedClass) {
        if self.weight(self.root(a)) > self.weight(self.root(b)) {
            std::mem::swap(&mut a, &mut b);
        }
        let [light, heavy] =
            [a, b].map(|node| MergedClass { root: self.root(node), members: self.class(self.root(node)) });
        self.proof.link(a, b, reason);
        let mut members = light.members;
        while let Some(member) = members.next(self) {
            self.roots[member] = heavy.root;
        }
        self.swap_next(light.root, heavy.root);
        self.members[heavy.root].weight += self.members[light.root].weight;
        record(ClassUndo::Union { light: light.root, a, b });
        (light, heavy)
    }

    /// Splices two rings into one, or parts them again.
    fn swap_next(&mut self, a: Node, b: Node) {
        let after_a = self.members[a].next;
        self.members[a].next = std::mem::replace(&mut self.members[b].next, after_a);
    }

    /// Enters the application `node` under its current argument roots. Returns a congruent node, if there is one.
    #[inline]
    pub(super) fn enter(&mut self, node: Node, record: impl FnOnce(ClassUndo)) -> Option<Node> {
        if !self.is_congruence_root(node) {
            return None;
        }
        let Self { shapes, args, roots, table, .. } = self;
        let args_of =
            |shape: NodeInfo| args[shape.first_arg as usize..][..shape.arity as usize].iter().map(|&arg| roots[arg]);
        let shape = shapes[node];
        let mut hasher = FxHasher::default();
        shape.func.hash(&mut hasher);
        args_of(shape).for_each(|root| root.hash(&mut hasher));
        let hash = hasher.finish() as u32;
        let congruent = |&(other_hash, other): &(u32, Node)| {
            other_hash == hash && shapes[other].func == shape.func && args_of(shapes[other]).eq(args_of(shape))
        };
        match table.entry(widen(hash), congruent, |entry| widen(entry.0)) {
            Entry::Vacant(entry) => {
                entry.insert((hash, node));
                record(ClassUndo::Entered { hash, node });
                None
            }
            Entry::Occupied(entry) if entry.get().1 == node => None,
            Entry::Occupied(entry) => {
                let other = entry.get().1;
                // An outdated entry can match by a clash of hashes, and its node may itself be shadowed.
                if self.is_congruence_root(other) {
                    self.members[node].shadowed = true;
                    record(ClassUndo::Shadowed(node));
                }
                Some(other)
            }
        }
    }

    #[inline]
    pub(super) fn undo(&mut self, undo: ClassUndo) {
        match undo {
            ClassUndo::Union { light, a, b } => {
                let heavy = self.root(light);
                self.swap_next(light, heavy);
                let (mut members, mut weight) = (self.class(light), 0);
                while let Some(member) = members.next(self) {
                    self.roots[member] = light;
                    weight += self.members[member].own_weight;
                }
                self.members[light].weight = weight;
                self.members[heavy].weight -= weight;
                self.proof.unlink(a, b);
            }
            ClassUndo::Entered { hash, node } => {
                if let Ok(entry) = self.table.find_entry(widen(hash), |&entry| entry == (hash, node)) {
                    entry.remove();
                }
            }
            ClassUndo::Shadowed(node) => self.members[node].shadowed = false,
        }
    }

    /// Everything that a backtrack must restore, in a comparable form.
    #[cfg(test)]
    pub fn snapshot(&self) -> String {
        let mut table: Vec<_> = self.table.iter().collect();
        table.sort();
        format!("{:?} {:?} {table:?} {:?}", self.roots, self.members, self.proof.edges())
    }
}
