//! What the classes of arrays, sets and bags consist of, in terms of other classes.

use crate::term::TermId;
use theory::Node;

/// An index or an element.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Part {
    /// The value of this node's class.
    Node(Node),
    Value(TermId),
    /// The index with this number among those that no node of one list of [`Contents::named`] has.
    Spare {
        list: usize,
        number: usize,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Content {
    pub root: Node,
    /// The element at the indices that are not among the entries.
    pub otherwise: Part,
    pub entries: Vec<(Part, Part)>,
}

/// It belongs to one assignment.
#[derive(Clone, Debug, Default)]
pub(crate) struct Contents {
    /// By increasing root.
    pub classes: Vec<Content>,
    pub named: Vec<Vec<Node>>,
}

impl Content {
    /// The element at other indices, and then each index with its element.
    pub fn parts(&self) -> impl Iterator<Item = Part> {
        [self.otherwise].into_iter().chain(self.entries.iter().flat_map(|&(index, element)| [index, element]))
    }
}

impl Contents {
    pub fn of(&self, root: Node) -> Option<&Content> {
        self.classes.binary_search_by_key(&root, |content| content.root).ok().map(|position| &self.classes[position])
    }
}
