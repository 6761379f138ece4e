//! Labels: the constructors that a class may still have (Barrett et al., section 4).
//!
//! A label is full, and takes no memory, until it first shrinks. Each shrinking adds a record to an immutable
//! list, its [`History`], so the head of that list at any moment is enough to explain the label of that moment.

use crate::Lit;
use crate::bits::{self, BitSet};
use crate::id_type;
use crate::ids::IdVec;
use crate::node::Node;
use std::ops::Range;

id_type!(pub(crate) struct LabelDomain);
id_type!(pub(crate) struct LabelRecord);

pub(crate) type History = Option<LabelRecord>;

/// A set of constructors, by their positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ConstructorSet {
    Only(u32),
    Without(u32),
    Within(LabelDomain),
    Outside(LabelDomain),
}

impl ConstructorSet {
    /// This set if `value` holds, else its complement.
    #[inline]
    pub fn with(self, value: bool) -> ConstructorSet {
        match self {
            _ if value => self,
            ConstructorSet::Only(index) => ConstructorSet::Without(index),
            ConstructorSet::Without(index) => ConstructorSet::Only(index),
            ConstructorSet::Within(domain) => ConstructorSet::Outside(domain),
            ConstructorSet::Outside(domain) => ConstructorSet::Within(domain),
        }
    }

    /// The words from which this set can lack a member.
    fn gaps(self, width: u32) -> Range<usize> {
        match self {
            ConstructorSet::Without(index) => bits::place(index).0..bits::place(index).0 + 1,
            _ => 0..bits::words_for(width),
        }
    }
}

/// Why `node` has a constructor from some set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LabelCause {
    pub node: Node,
    pub lit: Lit,
    /// If `lit` makes `node` differ from another node: that one, and the constant that it equals.
    pub through: Option<(Node, Node)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum LabelStep {
    Restricted(ConstructorSet, LabelCause),
    Joined(LabelRecord),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Label {
    /// Meaningless while there is no history.
    bits: BitSet,
    count: u32,
    history: History,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum LabelUndo {
    Word { root: Node, index: u32, old: u64 },
    Recorded { root: Node, count: u32 },
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Labels {
    /// Reaches only as far as the last node whose label ever shrank.
    labels: IdVec<Node, Label>,
    records: IdVec<LabelRecord, (LabelStep, History)>,
    domains: IdVec<LabelDomain, BitSet>,
}

impl Labels {
    pub fn add_domain(&mut self, members: BitSet) -> LabelDomain {
        self.domains.push(members)
    }

    pub fn domain_count(&self) -> usize {
        self.domains.len()
    }

    pub fn truncate_domains(&mut self, len: usize) {
        self.domains.truncate(len);
    }

    pub fn domain(&self, domain: LabelDomain) -> &BitSet {
        &self.domains[domain]
    }

    #[inline]
    fn shrunk(&self, root: Node) -> Option<&Label> {
        self.labels.get(root).filter(|label| label.history.is_some())
    }

    #[inline]
    pub fn history(&self, root: Node) -> History {
        self.labels.get(root)?.history
    }

    /// The size of the label. Here and below, `width` is the number of constructors of the sort.
    #[inline]
    pub fn count(&self, root: Node, width: u32) -> u32 {
        self.shrunk(root).map_or(width, |label| label.count)
    }

    #[inline]
    pub fn contains(&self, root: Node, index: u32) -> bool {
        self.shrunk(root).is_none_or(|label| label.bits.contains(index))
    }

    #[inline]
    fn word(&self, root: Node, width: u32, index: usize) -> u64 {
        self.shrunk(root).map_or_else(|| bits::full_word(width, index), |label| label.bits.word(index))
    }

    pub fn iter(&self, root: Node, width: u32) -> impl Iterator<Item = u32> {
        (0..bits::words_for(width)).flat_map(move |index| bits::members(index, self.word(root, width, index)))
    }

    pub fn meets(&self, root: Node, width: u32, set: &BitSet) -> bool {
        set.words().iter().enumerate().any(|(index, word)| self.word(root, width, index) & word != 0)
    }

    /// Word `index` of `choice`. Bits past the last constructor are arbitrary.
    #[inline]
    fn choice_word(&self, choice: ConstructorSet, index: usize) -> u64 {
        let single = |member| if bits::place(member).0 == index { bits::place(member).1 } else { 0 };
        match choice {
            ConstructorSet::Only(member) => single(member),
            ConstructorSet::Without(member) => !single(member),
            ConstructorSet::Within(domain) => self.domains[domain].word(index),
            ConstructorSet::Outside(domain) => !self.domains[domain].word(index),
        }
    }

    #[inline]
    pub fn admits(&self, choice: ConstructorSet, member: u32) -> bool {
        let (index, bit) = bits::place(member);
        self.choice_word(choice, index) & bit != 0
    }

    /// Whether the label lies within `choice`.
    #[inline]
    pub fn implies(&self, root: Node, width: u32, choice: ConstructorSet) -> bool {
        match choice {
            ConstructorSet::Only(member) => self.count(root, width) == 1 && self.contains(root, member),
            _ => choice.gaps(width).all(|index| self.word(root, width, index) & !self.choice_word(choice, index) == 0),
        }
    }

    /// Cuts the label down to `choice`, and says whether it shrank.
    pub fn restrict(
        &mut self,
        root: Node,
        width: u32,
        choice: ConstructorSet,
        cause: LabelCause,
        record: impl FnMut(LabelUndo),
    ) -> bool {
        let keep = |labels: &Self, index| labels.choice_word(choice, index);
        self.shrink(root, width, choice.gaps(width), keep, LabelStep::Restricted(choice, cause), record)
    }

    /// Cuts the label of `root` down to that of `other`, and says whether it shrank.
    pub fn join(&mut self, root: Node, other: Node, width: u32, record: impl FnMut(LabelUndo)) -> bool {
        let Some(newest) = self.history(other) else { return false };
        let keep = |labels: &Self, index| labels.labels[other].bits.word(index);
        self.shrink(root, width, 0..bits::words_for(width), keep, LabelStep::Joined(newest), record)
    }

    #[inline]
    fn shrink(
        &mut self,
        root: Node,
        width: u32,
        words: Range<usize>,
        keep: impl Fn(&Self, usize) -> u64,
        step: LabelStep,
        mut record: impl FnMut(LabelUndo),
    ) -> bool {
        let mut shrank = false;
        for index in words {
            let old = self.word(root, width, index);
            let lost = old & !keep(self, index);
            if lost == 0 {
                continue;
            }
            let label = self.labels.slot(root);
            if !shrank {
                if label.history.is_none() {
                    (label.bits, label.count) =
                        (BitSet::from_words(width, |index| bits::full_word(width, index)), width);
                }
                record(LabelUndo::Recorded { root, count: label.count });
                label.history = Some(self.records.push((step, label.history)));
                shrank = true;
            }
            record(LabelUndo::Word { root, index: index as u32, old });
            label.bits.words_mut()[index] = old & !lost;
            label.count -= lost.count_ones();
        }
        shrank
    }

    #[inline]
    pub fn undo(&mut self, undo: LabelUndo) {
        match undo {
            LabelUndo::Word { root, index, old } => self.labels[root].bits.words_mut()[index as usize] = old,
            LabelUndo::Recorded { root, count } => {
                let (_, earlier) = self.records.pop().expect("records are undone newest first");
                (self.labels[root].count, self.labels[root].history) = (count, earlier);
            }
        }
    }

    /// Reports causes from `history` that together rule out every constructor outside `choice`, or all of them.
    pub fn explain(
        &self,
        history: History,
        width: u32,
        choice: Option<ConstructorSet>,
        mut report: impl FnMut(LabelCause),
    ) {
        let kept = |index| choice.map_or(0, |choice| self.choice_word(choice, index));
        let mut open = BitSet::from_words(width, |index| bits::full_word(width, index) & !kept(index));
        let mut left = open.count();
        let (mut next, mut branches) = (history, Vec::new());
        while left > 0 {
            let (step, earlier) =
                self.records[next.or_else(|| branches.pop()).expect("the history explains the label")];
            next = earlier;
            match step {
                LabelStep::Joined(other) => branches.push(other),
                LabelStep::Restricted(choice, cause) => {
                    let before = left;
                    for index in choice.gaps(width) {
                        let lost = open.word(index) & !self.choice_word(choice, index);
                        open.words_mut()[index] &= !lost;
                        left -= lost.count_ones();
                    }
                    if left < before {
                        report(cause);
                    }
                }
            }
        }
    }

    /// The literals in force that each rule out one constructor directly, with that constructor.
    pub fn exclusions(&self) -> impl Iterator<Item = (Node, u32, Lit)> {
        self.records.iter().filter_map(|(step, _)| match *step {
            LabelStep::Restricted(ConstructorSet::Without(index), LabelCause { node, lit, through: None }) => {
                Some((node, index, lit))
            }
            _ => None,
        })
    }

    #[cfg(test)]
    pub fn snapshot(&self) -> String {
        let shrunk: Vec<_> = self.labels.ids().filter_map(|root| Some((root, self.shrunk(root)?))).collect();
        format!("{shrunk:?} {:?}", self.records)
    }
}
