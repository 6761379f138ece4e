//! Testers and subterm atoms. Each has one variable, however often it is asked for.

use super::labels::ConstructorSet;
use crate::egraph::EGraph;
use crate::ids::IdVec;
use crate::node::{Node, NodeLists};
use crate::{Host, Lit, Var};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum DatatypeAtom {
    /// The node's constructor is in the set.
    Member(Node, ConstructorSet),
    /// The first node is a proper subterm of the second. Only lemmas give this meaning to the variable.
    Below(Node, Node),
}

#[derive(Clone, Debug, Default)]
pub(super) struct DatatypeAtoms {
    atoms: IdVec<Var, Option<DatatypeAtom>>,
    /// Oldest first.
    vars: Vec<Var>,
    by_atom: FxHashMap<DatatypeAtom, Var>,
    memberships: NodeLists<(ConstructorSet, Lit)>,
}

impl DatatypeAtoms {
    pub fn len(&self) -> usize {
        self.vars.len()
    }

    #[inline]
    pub fn get(&self, var: Var) -> Option<DatatypeAtom> {
        self.atoms.get(var).copied().flatten()
    }

    pub fn contains(&self, atom: DatatypeAtom) -> bool {
        self.by_atom.contains_key(&atom)
    }

    /// For each node, the atoms on its constructor.
    #[inline]
    pub fn memberships(&self) -> &NodeLists<(ConstructorSet, Lit)> {
        &self.memberships
    }

    /// The literal of `atom`, which is made if it is new.
    pub fn literal(&mut self, graph: &mut EGraph, atom: DatatypeAtom, host: &mut impl Host) -> Lit {
        let var = self.by_atom.entry(atom).or_insert_with(|| {
            let var = graph.plugin_atom(host);
            *self.atoms.slot(var) = Some(atom);
            self.vars.push(var);
            if let DatatypeAtom::Member(node, choice) = atom {
                self.memberships.push(node, (choice, var.lit(true)));
                graph.add_weight(node, 1);
            }
            var
        });
        var.lit(true)
    }

    /// Keeps the oldest `len` atoms.
    pub fn truncate(&mut self, graph: &mut EGraph, len: usize) {
        for atom in self.vars.drain(len..).filter_map(|var| self.atoms[var].take()) {
            self.by_atom.remove(&atom);
            if let DatatypeAtom::Member(node, _) = atom {
                self.memberships.pop();
                graph.add_weight(node, -1);
            }
        }
    }
}
