//! What the theory's Boolean variables mean. An equality or tester has one variable, however often it is asked for.

use super::labels::Choice;
use crate::egraph::Node;
use crate::ids::IdVec;
use crate::lists::NodeLists;
use crate::{Lit, Var};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Atom {
    /// The older node comes first.
    Equal(Node, Node),
    /// The node's constructor is in the set.
    Member(Node, Choice),
    /// The nodes in this range of the pool are pairwise different.
    Distinct(u32, u32),
    /// The first node is a proper subterm of the second. Only lemmas give this meaning to the variable.
    Below(Node, Node),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Key {
    Equal(Node, Node),
    Tester(Node, u32),
    Below(Node, Node),
}

impl Atom {
    fn key(self) -> Option<Key> {
        match self {
            Atom::Equal(a, b) => Some(Key::Equal(a, b)),
            Atom::Member(node, Choice::Only(index)) => Some(Key::Tester(node, index)),
            Atom::Below(a, b) => Some(Key::Below(a, b)),
            Atom::Member(..) | Atom::Distinct(..) => None,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Atoms {
    meanings: IdVec<Var, Option<Atom>>,
    /// Oldest first.
    vars: Vec<Var>,
    shared: FxHashMap<Key, Var>,
    pool: Vec<Node>,
    /// For each node, its equality atoms with their other sides.
    pub equalities: NodeLists<(Node, Lit)>,
    pub memberships: NodeLists<(Choice, Lit)>,
    pub distincts: NodeLists<Var>,
}

impl Atoms {
    #[inline]
    pub fn get(&self, var: Var) -> Option<Atom> {
        self.meanings.get(var).copied().flatten()
    }

    /// Every atom's variable, oldest first.
    #[inline]
    pub fn vars(&self) -> &[Var] {
        &self.vars
    }

    pub fn find(&self, atom: Atom) -> Option<Var> {
        self.shared.get(&atom.key()?).copied()
    }

    /// A `distinct` atom over `nodes`, to be added next.
    pub fn distinct(&mut self, nodes: &[Node]) -> Atom {
        let start = self.pool.len() as u32;
        self.pool.extend_from_slice(nodes);
        Atom::Distinct(start, self.pool.len() as u32)
    }

    /// The nodes of the `distinct` atom `var`.
    pub fn members(&self, var: Var) -> &[Node] {
        let Some(Atom::Distinct(start, end)) = self.get(var) else { unreachable!("not a distinct atom") };
        &self.pool[start as usize..end as usize]
    }

    /// Gives `var` its meaning, and reports each node on whose lists it goes.
    pub fn add(&mut self, var: Var, atom: Atom, mut listed: impl FnMut(Node)) {
        *self.meanings.slot(var) = Some(atom);
        self.vars.push(var);
        self.shared.extend(atom.key().map(|key| (key, var)));
        match atom {
            Atom::Equal(a, b) => {
                for (node, other) in [(a, b), (b, a)] {
                    self.equalities.push(node, (other, var.lit(true)));
                    listed(node);
                }
            }
            Atom::Member(node, choice) => {
                self.memberships.push(node, (choice, var.lit(true)));
                listed(node);
            }
            Atom::Distinct(start, _) => {
                for &node in &self.pool[start as usize..] {
                    self.distincts.push(node, var);
                    listed(node);
                }
            }
            Atom::Below(..) => {}
        }
    }

    /// Deletes the newest atom, and reports each node whose lists it leaves.
    pub fn remove_last(&mut self, mut unlisted: impl FnMut(Node)) -> Option<Atom> {
        let atom = self.meanings[self.vars.pop()?].take()?;
        if let Some(key) = atom.key() {
            self.shared.remove(&key);
        }
        match atom {
            Atom::Equal(a, b) => {
                for node in [b, a] {
                    self.equalities.pop();
                    unlisted(node);
                }
            }
            Atom::Member(node, _) => {
                self.memberships.pop();
                unlisted(node);
            }
            Atom::Distinct(start, _) => {
                for node in self.pool.drain(start as usize..) {
                    self.distincts.pop();
                    unlisted(node);
                }
            }
            Atom::Below(..) => {}
        }
        Some(atom)
    }
}
