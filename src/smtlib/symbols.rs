//! What each name means: as a sort, as functions (it may be several), and as a local variable.
//!
//! Bindings form a stack in which each points to the one that it hides, so leaving a scope is a truncation.

use super::names::Name;
use crate::term::{DeclId, Definition, FuncId, Op, SortId, SortPattern, TermId};
use std::rc::Rc;
use theory::id_type;
use theory::ids::IdVec;

id_type!(struct BindingId);

#[derive(Clone, Debug)]
pub(crate) enum Meaning {
    /// A declared constant.
    Constant(TermId),
    /// A declared function with arguments.
    Function(FuncId),
    /// A definition without parameters.
    Abbreviation(TermId),
    /// A term that was `:named`.
    Label(TermId),
    Definition(Rc<Definition>),
    /// A constructor or selector of a datatype without parameters.
    Member(Op),
    /// A constructor of a parametric datatype, by position.
    Constructor(DeclId, usize),
    /// A selector of a parametric datatype, by the positions of its constructor and of its field.
    Selector(DeclId, usize, usize),
}

#[derive(Clone, Debug)]
pub(crate) enum SortMeaning {
    Sort(SortId),
    /// A declaration and its arity. A datatype that is still being declared counts as one.
    Declaration(DeclId, usize),
    /// An arity and the sort that it abbreviates.
    Alias(usize, Rc<SortPattern>),
}

#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    local: Option<TermId>,
    function: Option<BindingId>,
    sort: Option<BindingId>,
}

#[derive(Debug)]
struct Binding<M> {
    name: Name,
    hidden: Option<BindingId>,
    meaning: M,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SymbolsMark {
    functions: usize,
    sorts: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Symbols {
    slots: IdVec<Name, Slot>,
    functions: IdVec<BindingId, Binding<Meaning>>,
    sorts: IdVec<BindingId, Binding<SortMeaning>>,
    /// Each local variable with what it hides.
    locals: Vec<(Name, Option<TermId>)>,
}

impl Symbols {
    #[inline]
    pub fn local(&self, name: Name) -> Option<TermId> {
        self.slots.get(name)?.local
    }

    /// Newest first.
    #[inline]
    pub fn meanings(&self, name: Name) -> impl Iterator<Item = &Meaning> {
        let newest = self.slots.get(name).and_then(|slot| slot.function);
        std::iter::successors(newest, |&id| self.functions[id].hidden).map(|id| &self.functions[id].meaning)
    }

    pub fn sort(&self, name: Name) -> Option<&SortMeaning> {
        Some(&self.sorts[self.slots.get(name)?.sort?].meaning)
    }

    /// Oldest first.
    pub fn functions(&self) -> impl DoubleEndedIterator<Item = (Name, &Meaning)> {
        self.functions.iter().map(|binding| (binding.name, &binding.meaning))
    }

    /// Newest first.
    pub fn sort_names(&self) -> impl Iterator<Item = Name> {
        self.sorts.iter().rev().map(|binding| binding.name)
    }

    /// Oldest first.
    pub fn local_names(&self) -> impl DoubleEndedIterator<Item = Name> {
        self.locals.iter().map(|&(name, _)| name)
    }

    pub fn bind(&mut self, name: Name, meaning: Meaning) {
        let hidden = self.slots.slot(name).function.replace(self.functions.next_id());
        self.functions.push(Binding { name, hidden, meaning });
    }

    pub fn bind_sort(&mut self, name: Name, meaning: SortMeaning) {
        let hidden = self.slots.slot(name).sort.replace(self.sorts.next_id());
        self.sorts.push(Binding { name, hidden, meaning });
    }

    #[inline]
    pub fn bind_local(&mut self, name: Name, term: TermId) {
        let hidden = self.slots.slot(name).local.replace(term);
        self.locals.push((name, hidden));
    }

    pub fn local_count(&self) -> usize {
        self.locals.len()
    }

    /// Keeps the oldest `count` local variables.
    #[inline]
    pub fn truncate_locals(&mut self, count: usize) {
        for (name, hidden) in self.locals.drain(count..).rev() {
            self.slots[name].local = hidden;
        }
    }

    pub fn mark(&self) -> SymbolsMark {
        SymbolsMark { functions: self.functions.len(), sorts: self.sorts.len() }
    }

    pub fn truncate(&mut self, mark: SymbolsMark) {
        for binding in self.functions.as_ref()[mark.functions..].iter().rev() {
            self.slots[binding.name].function = binding.hidden;
        }
        for binding in self.sorts.as_ref()[mark.sorts..].iter().rev() {
            self.slots[binding.name].sort = binding.hidden;
        }
        self.functions.truncate(mark.functions);
        self.sorts.truncate(mark.sorts);
    }
}
