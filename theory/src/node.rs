//! Nodes, and a list for each node, all in one arena.
//!
//! Lists only grow at the front, and shrink in the reverse order of growth. A [`Cursor`] borrows nothing, so
//! the state may change while a list is walked.

use crate::id_type;
use crate::ids::IdVec;

id_type!(
    /// A term, as the theories see it.
    pub struct Node
);
id_type!(pub(crate) struct Link);

pub(crate) type Cursor = Option<Link>;

#[derive(Clone, Debug)]
pub(crate) struct NodeLists<T> {
    heads: IdVec<Node, Cursor>,
    cells: IdVec<Link, (T, Cursor)>,
    owners: Vec<Node>,
}

impl<T> Default for NodeLists<T> {
    fn default() -> Self {
        Self { heads: IdVec::default(), cells: IdVec::default(), owners: Vec::new() }
    }
}

impl<T: Copy> NodeLists<T> {
    pub fn push(&mut self, node: Node, item: T) {
        let head = self.heads.slot(node);
        *head = Some(self.cells.push((item, *head)));
        self.owners.push(node);
    }

    /// Removes the item that was pushed last, to whichever list.
    pub fn pop(&mut self) {
        if let (Some(node), Some((_, next))) = (self.owners.pop(), self.cells.pop()) {
            self.heads[node] = next;
        }
    }

    #[inline]
    pub fn cursor(&self, node: Node) -> Cursor {
        self.heads.get(node).copied().flatten()
    }

    #[inline]
    pub fn next(&self, cursor: &mut Cursor) -> Option<T> {
        let (item, next) = self.cells[(*cursor)?];
        *cursor = next;
        Some(item)
    }

    #[inline]
    pub fn iter(&self, node: Node) -> impl Iterator<Item = T> {
        let mut cursor = self.cursor(node);
        std::iter::from_fn(move || self.next(&mut cursor))
    }
}
