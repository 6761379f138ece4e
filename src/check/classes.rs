//! Classes of equal terms with their labels, closed under Decompose, Clash, Refine and Empty.
//!
//! `Bool` counts as a datatype whose constructors are `false` and `true`.

use crate::term::{ArrayOp, Op, SortId, TermId, Terms, arith_op, boolean_op, datatype_op, quantifier_op, word_op};
use rustc_hash::FxHashMap;

/// The literals at hand have no model.
pub(super) struct Contradiction;

pub(super) type Consistent = Result<(), Contradiction>;

pub(super) fn require(condition: bool) -> Consistent {
    if condition { Ok(()) } else { Err(Contradiction) }
}

/// The number of constructors: zero if `sort` is no datatype.
pub(super) fn width(terms: &Terms, sort: SortId) -> usize {
    if sort == SortId::BOOL { 2 } else { terms.sorts.ctors(sort).len() }
}

/// The position of the constructor that `term` applies.
pub(super) fn position(terms: &Terms, term: TermId) -> Option<usize> {
    match terms.op(term) {
        Op::False => Some(0),
        Op::True => Some(1),
        Op::Ctor(ctor) => Some(terms.sorts.ctor(ctor).index),
        Op::Not | Op::And | Op::Or | Op::Eq | Op::Distinct | Op::Ite => None,
        Op::Sel(_) | Op::Is(_) | Op::Below | Op::Size | Op::Length => None,
        Op::App(_) | Op::Abstract(_) | Op::String(_) | Op::Array(_) => None,
        arith_op!() | word_op!() | quantifier_op!() => None,
    }
}

/// The arguments that the calculus looks at. It takes connectives, `ite` and sums as unknown constants.
pub(super) fn operands(terms: &Terms, term: TermId) -> &[TermId] {
    match terms.op(term) {
        Op::App(_) | Op::Ctor(_) | Op::Sel(_) | Op::Mul | Op::Div | Op::IntDiv | Op::Mod => terms.args(term),
        Op::Size | Op::Length | Op::Add | Op::Le | Op::Lt => terms.args(term),
        Op::Array(_) if terms.array_op(term).is_some_and(ArrayOp::is_application) => terms.args(term),
        Op::Array(_) => &[],
        word_op!() => terms.args(term),
        #[allow(unreachable_patterns)]
        Op::Abstract(_) | Op::String(_) | boolean_op!() | quantifier_op!() | datatype_op!() | arith_op!() => &[],
    }
}

#[derive(Clone)]
struct Member {
    parent: TermId,
    /// At a root: the size of the class.
    size: usize,
    /// At a root: a constructor term or a literal in the class.
    built: Option<TermId>,
    /// At a root that is not built: the constructors left, unless all are.
    label: Option<Vec<bool>>,
}

#[derive(Clone, Default)]
pub(super) struct Classes {
    members: FxHashMap<TermId, Member>,
    /// Every member, after its operands.
    order: Vec<TermId>,
    /// Counts the changes.
    version: usize,
}

impl Classes {
    pub fn terms(&self) -> &[TermId] {
        &self.order
    }

    pub fn version(&self) -> usize {
        self.version
    }

    pub fn contains(&self, term: TermId) -> bool {
        self.members.contains_key(&term)
    }

    /// Abstract 1 to 3: gives `term` and its operands a class each.
    pub fn add(&mut self, terms: &Terms, term: TermId) {
        let mut stack = vec![term];
        while let Some(&top) = stack.last() {
            let before = stack.len();
            if !self.contains(top) {
                stack.extend(operands(terms, top).iter().filter(|&&operand| !self.contains(operand)));
                if stack.len() > before {
                    continue;
                }
                let is_built = position(terms, top).is_some() || terms.is_value(top);
                self.members.insert(top, Member { parent: top, size: 1, built: is_built.then_some(top), label: None });
                self.order.push(top);
                self.version += 1;
            }
            stack.pop();
        }
    }

    pub fn root(&self, mut term: TermId) -> TermId {
        while let Some(parent) = Some(self.members[&term].parent).filter(|&parent| parent != term) {
            term = parent;
        }
        term
    }

    fn class(&mut self, term: TermId) -> &mut Member {
        self.members.get_mut(&self.root(term)).expect("a root is a member")
    }

    /// A constructor term or a literal that equals `term`.
    pub fn built(&self, term: TermId) -> Option<TermId> {
        self.members[&self.root(term)].built
    }

    /// Whether `term` may still have the constructor at `index`.
    pub fn allows(&self, terms: &Terms, term: TermId, index: usize) -> bool {
        match &self.members[&self.root(term)] {
            Member { built: Some(built), .. } => position(terms, *built) == Some(index),
            Member { label, .. } => label.as_ref().is_none_or(|label| label[index]),
        }
    }

    /// The constructors left to `term`, whose class is not built.
    pub fn label(&self, terms: &Terms, term: TermId) -> impl Iterator<Item = usize> + Clone + use<'_> {
        let label = &self.members[&self.root(term)].label;
        (0..width(terms, terms.sort(term))).filter(move |&index| label.as_ref().is_none_or(|label| label[index]))
    }

    /// Refine and Empty: `term` has one of the constructors to `keep`.
    pub fn refine(&mut self, terms: &Terms, term: TermId, keep: impl Fn(usize) -> bool) -> Consistent {
        let class = self.class(term);
        if let Some(built) = class.built {
            return require(position(terms, built).is_some_and(keep));
        }
        let label = class.label.get_or_insert_with(|| vec![true; width(terms, terms.sort(term))]);
        let mut removed = 0;
        for (index, allowed) in label.iter_mut().enumerate() {
            if *allowed && !keep(index) {
                (*allowed, removed) = (false, removed + 1);
            }
        }
        let consistent = require(label.contains(&true));
        self.version += removed;
        consistent
    }

    /// Orient, and then Clash, Decompose and Refine on the joint class.
    pub fn merge(&mut self, terms: &Terms, a: TermId, b: TermId) -> Consistent {
        self.add(terms, a);
        self.add(terms, b);
        let mut pairs = smallvec::SmallVec::<[_; 4]>::from_slice(&[(a, b)]);
        while let Some((a, b)) = pairs.pop() {
            let mut roots = [self.root(a), self.root(b)];
            if roots[0] == roots[1] {
                continue;
            }
            self.version += 1;
            roots.sort_by_key(|root| self.members[root].size);
            let [small, large] = roots;
            let joined = Member { parent: large, size: 0, built: None, label: None };
            let old = std::mem::replace(self.class(small), joined);
            let class = self.class(large);
            class.size += old.size;
            if let (Some(ours), Some(theirs)) = (class.built, old.built) {
                // Other values are equal only if they are one term.
                require(terms.op(ours) == terms.op(theirs) && (position(terms, ours).is_some() || ours == theirs))?;
                pairs.extend(terms.args(ours).iter().copied().zip(terms.args(theirs).iter().copied()));
            }
            class.built = class.built.or(old.built);
            for label in [class.label.take(), old.label].into_iter().flatten() {
                self.refine(terms, large, |index| label[index])?;
            }
        }
        Ok(())
    }
}
