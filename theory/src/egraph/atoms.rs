//! What the e-graph's Boolean variables mean. An equality has one variable, however often it is asked for.

use crate::ids::IdVec;
use crate::node::{Node, NodeLists};
use crate::{Lit, Var};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GraphAtom {
    /// The older node comes first.
    Equal(Node, Node),
    /// The nodes in this range of the pool are pairwise different.
    Distinct(u32, u32),
    /// A plug-in knows what it says.
    Plugin,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct GraphAtoms {
    atoms: IdVec<Var, Option<GraphAtom>>,
    /// Oldest first.
    vars: Vec<Var>,
    by_sides: FxHashMap<(Node, Node), Var>,
    pool: Vec<Node>,
    equalities: NodeLists<(Node, Lit)>,
    distincts: NodeLists<Var>,
}

impl GraphAtoms {
    #[inline]
    pub fn get(&self, var: Var) -> Option<GraphAtom> {
        self.atoms.get(var).copied().flatten()
    }

    /// Every atom's variable, oldest first.
    #[inline]
    pub fn vars(&self) -> &[Var] {
        &self.vars
    }

    /// For each node, its equality atoms with their other sides.
    #[inline]
    pub fn equalities(&self) -> &NodeLists<(Node, Lit)> {
        &self.equalities
    }

    /// For each node, the `distinct` atoms that list it.
    #[inline]
    pub fn distincts(&self) -> &NodeLists<Var> {
        &self.distincts
    }

    pub fn find_equality(&self, a: Node, b: Node) -> Option<Var> {
        self.by_sides.get(&(a.min(b), a.max(b))).copied()
    }

    /// The nodes of the equality atom `var`.
    #[inline]
    pub fn sides(&self, var: Var) -> (Node, Node) {
        let Some(GraphAtom::Equal(a, b)) = self.get(var) else { unreachable!("not an equality") };
        (a, b)
    }

    /// The nodes of the `distinct` atom `var`.
    pub fn members(&self, var: Var) -> &[Node] {
        let Some(GraphAtom::Distinct(start, end)) = self.get(var) else { unreachable!("not a distinct atom") };
        &self.pool[start as usize..end as usize]
    }

    pub(super) fn add_equality(&mut self, var: Var, a: Node, b: Node) {
        let (a, b) = (a.min(b), a.max(b));
        self.add(var, GraphAtom::Equal(a, b));
        self.by_sides.insert((a, b), var);
        self.equalities.push(a, (b, var.lit(true)));
        self.equalities.push(b, (a, var.lit(true)));
    }

    pub(super) fn add_distinct(&mut self, var: Var, nodes: &[Node]) {
        let start = self.pool.len() as u32;
        self.pool.extend_from_slice(nodes);
        self.add(var, GraphAtom::Distinct(start, self.pool.len() as u32));
        nodes.iter().for_each(|&node| self.distincts.push(node, var));
    }

    pub(super) fn add_plugin_atom(&mut self, var: Var) {
        self.add(var, GraphAtom::Plugin);
    }

    fn add(&mut self, var: Var, atom: GraphAtom) {
        *self.atoms.slot(var) = Some(atom);
        self.vars.push(var);
    }

    /// Keeps the oldest `len` atoms, and reports each node whose lists one of the others leaves.
    pub(super) fn truncate(&mut self, len: usize, mut unlisted: impl FnMut(Node)) {
        for var in self.vars.drain(len..).rev() {
            match self.atoms[var].take() {
                Some(GraphAtom::Equal(a, b)) => {
                    self.by_sides.remove(&(a, b));
                    for node in [b, a] {
                        self.equalities.pop();
                        unlisted(node);
                    }
                }
                Some(GraphAtom::Distinct(start, _)) => {
                    for node in self.pool.drain(start as usize..) {
                        self.distincts.pop();
                        unlisted(node);
                    }
                }
                Some(GraphAtom::Plugin) | None => {}
            }
        }
    }
}
