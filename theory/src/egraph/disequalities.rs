//! The disequalities in force, by the roots of their classes.
//!
//! An entry stays when its root joins another class: it is right again once that union is undone.

use crate::Var;
use crate::node::Node;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug)]
pub(crate) enum DisequalityUndo {
    /// These two roots were recorded as different.
    Apart(Node, Node),
    /// A member of this `distinct` atom was recorded under this root.
    Member(Var, Node),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Disequalities {
    /// Pairs of roots, the older first, with a false equality between their classes. It need not be complete.
    apart: FxHashMap<(Node, Node), Var>,
    /// For each true `distinct` atom, its member under each root.
    members: FxHashMap<(Var, Node), Node>,
}

impl Disequalities {
    /// A false equality between the classes of two roots, if one is recorded.
    #[inline]
    pub fn between(&self, a: Node, b: Node) -> Option<Var> {
        self.apart.get(&(a.min(b), a.max(b))).copied()
    }

    /// Returns the false equality that stands for the two roots: `var`, unless they have one.
    #[inline]
    pub(super) fn set_apart(&mut self, a: Node, b: Node, var: Var, record: impl FnOnce(DisequalityUndo)) -> Var {
        *self.apart.entry((a.min(b), a.max(b))).or_insert_with(|| {
            record(DisequalityUndo::Apart(a.min(b), a.max(b)));
            var
        })
    }

    /// Returns the member of the `distinct` atom `var` under `root`: `node`, unless it has one.
    pub(super) fn place_member(
        &mut self,
        var: Var,
        root: Node,
        node: Node,
        record: impl FnOnce(DisequalityUndo),
    ) -> Node {
        *self.members.entry((var, root)).or_insert_with(|| {
            record(DisequalityUndo::Member(var, root));
            node
        })
    }

    #[inline]
    pub(super) fn undo(&mut self, undo: DisequalityUndo) {
        match undo {
            DisequalityUndo::Apart(a, b) => _ = self.apart.remove(&(a, b)),
            DisequalityUndo::Member(var, root) => _ = self.members.remove(&(var, root)),
        }
    }

    #[cfg(test)]
    pub fn snapshot(&self) -> String {
        let (mut apart, mut members) = (Vec::from_iter(&self.apart), Vec::from_iter(&self.members));
        apart.sort();
        members.sort();
        format!("{apart:?} {members:?}")
    }
}
