//! What each name means: as a sort, as functions (it may be several), and as a local variable.
//!
//! Bindings form a stack in which each points to the one that it hides, so leaving a scope is a truncation.

use crate::read::smtlib::syntax::names::Name;
use crate::read::smtlib::syntax::sexp::Stored;
use crate::term::build::Domain;
use crate::term::{DeclId, Definition, FuncId, Op, SortId, SortPattern, TermId};
use rustc_hash::FxHashMap;
use std::cell::Cell;
use std::ops::Range;
use std::rc::Rc;
use theory::id_type;
use theory::ids::{Id, IdVec};

id_type!(struct BindingId);

#[derive(Clone, Debug)]
pub(crate) enum FunctionSymbol {
    /// A declared constant.
    Constant(TermId),
    /// A declared function with arguments.
    Function(FuncId),
    /// A definition without parameters.
    Abbreviation(TermId),
    /// A term that was `:named`.
    Label(TermId),
    /// A small definition with parameters.
    Definition(Rc<Definition>),
    /// A large one. See [`Macro`].
    Macro(FuncId),
    /// A recursive function.
    Recursive(FuncId),
    /// A definition with sort parameters.
    Template(Rc<Template>),
    /// A constructor or selector of a datatype without parameters.
    Member(Op),
    /// A constructor of a parametric datatype, by position.
    Constructor(DeclId, usize),
    /// A selector of a parametric datatype, by the positions of its constructor and of its field.
    Selector(DeclId, usize, usize),
}

/// A definition whose calls stay folded inside other definitions, as applications of `func`.
#[derive(Debug)]
pub(crate) struct Macro {
    pub func: FuncId,
    pub definition: Rc<Definition>,
    /// The positions of the parameters that the body does not use.
    pub unused: Vec<usize>,
}

/// A name that `(labels)` reports when its formula has this value: `:lblpos` for true, `:lblneg` for false.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PathLabel {
    pub name: Name,
    pub formula: TermId,
    pub value: bool,
}

/// A definition with sort parameters.
#[derive(Debug)]
pub(crate) struct Template {
    pub name: Name,
    pub sort_params: Vec<Name>,
    pub params: Vec<(Name, SortPattern)>,
    pub range: SortPattern,
    pub body: Stored,
    pub is_recursive: bool,
    /// The bindings that the body sees.
    pub scope: Cell<SymbolsMark>,
}

#[derive(Clone, Debug)]
pub(crate) enum SortSymbol {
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
    symbol: M,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SymbolsMark {
    functions: usize,
    sorts: usize,
    instances: usize,
    macros: usize,
    path_labels: usize,
}

/// The address of a template that is bound, and sorts for its parameters.
pub(crate) type InstanceKey = (usize, Domain);

/// What [`Symbols::reveal`] needs to undo [`Symbols::hide_since`].
pub(crate) struct Hidden {
    outer: Range<SymbolsMark>,
    locals: Vec<(Name, TermId)>,
}

#[derive(Debug, Default)]
pub(crate) struct Symbols {
    slots: IdVec<Name, Slot>,
    functions: IdVec<BindingId, Binding<FunctionSymbol>>,
    sorts: IdVec<BindingId, Binding<SortSymbol>>,
    /// Each local variable with what it hides.
    locals: Vec<(Name, Option<TermId>)>,
    instances: FxHashMap<InstanceKey, FunctionSymbol>,
    /// Oldest first.
    instance_keys: Vec<InstanceKey>,
    /// In the order of their functions.
    macros: Vec<Macro>,
    path_labels: Vec<PathLabel>,
    /// The bindings that look-ups pass over.
    hidden: Range<SymbolsMark>,
    hidings: usize,
}

impl Symbols {
    #[inline]
    pub fn local(&self, name: Name) -> Option<TermId> {
        self.slots.get(name)?.local
    }

    /// Newest first.
    #[inline]
    pub fn overloads(&self, name: Name) -> impl Iterator<Item = &FunctionSymbol> {
        let newest = self.slots.get(name).and_then(|slot| slot.function);
        let hidden = self.hidden.start.functions..self.hidden.end.functions;
        let all = std::iter::successors(newest, |&id| self.functions[id].hidden);
        all.filter(move |id| !hidden.contains(&id.index())).map(|id| &self.functions[id].symbol)
    }

    /// The symbol of `name`, if it has exactly one.
    #[inline]
    pub fn only_overload(&self, name: Name) -> Option<&FunctionSymbol> {
        let mut overloads = self.overloads(name);
        overloads.next().filter(|_| overloads.next().is_none())
    }

    #[inline]
    pub fn is_function(&self, name: Name) -> bool {
        self.overloads(name).next().is_some()
    }

    pub fn sort(&self, name: Name) -> Option<&SortSymbol> {
        let hidden = self.hidden.start.sorts..self.hidden.end.sorts;
        let mut all = std::iter::successors(self.slots.get(name)?.sort, |&id| self.sorts[id].hidden);
        all.find(|id| !hidden.contains(&id.index())).map(|id| &self.sorts[id].symbol)
    }

    /// Oldest first.
    pub fn functions(&self) -> impl DoubleEndedIterator<Item = (Name, &FunctionSymbol)> {
        self.functions.iter().map(|binding| (binding.name, &binding.symbol))
    }

    /// Newest first.
    pub fn sort_names(&self) -> impl Iterator<Item = Name> {
        self.sorts.iter().rev().map(|binding| binding.name)
    }

    /// Oldest first.
    pub fn local_names(&self) -> impl DoubleEndedIterator<Item = Name> {
        self.locals.iter().map(|&(name, _)| name)
    }

    pub fn bind(&mut self, name: Name, symbol: FunctionSymbol) {
        let hidden = self.slots.slot(name).function.replace(self.functions.next_id());
        self.functions.push(Binding { name, hidden, symbol });
    }

    /// Gives the last function that was bound before `mark` another meaning.
    pub fn rebind(&mut self, mark: SymbolsMark, symbol: FunctionSymbol) {
        self.functions[BindingId::at(mark.functions - 1)].symbol = symbol;
    }

    pub fn bind_sort(&mut self, name: Name, symbol: SortSymbol) {
        let hidden = self.slots.slot(name).sort.replace(self.sorts.next_id());
        self.sorts.push(Binding { name, hidden, symbol });
    }

    #[inline]
    pub fn bind_local(&mut self, name: Name, term: TermId) {
        let hidden = self.slots.slot(name).local.replace(term);
        self.locals.push((name, hidden));
    }

    #[inline]
    pub fn local_count(&self) -> usize {
        self.locals.len()
    }

    /// Keeps the oldest `count` local variables.
    #[inline]
    pub fn truncate_locals(&mut self, count: usize) {
        while self.locals.len() > count
            && let Some((name, hidden)) = self.locals.pop()
        {
            self.slots[name].local = hidden;
        }
    }

    pub fn instance(&self, key: &InstanceKey) -> Option<&FunctionSymbol> {
        self.instances.get(key)
    }

    pub fn add_instance(&mut self, key: InstanceKey, symbol: FunctionSymbol) {
        self.instance_keys.push(key.clone());
        self.instances.insert(key, symbol);
    }

    /// Hides the local variables and the names bound since `mark`, until [`Symbols::reveal`].
    pub fn hide_since(&mut self, mark: SymbolsMark) -> Hidden {
        let unbind = |(name, hidden)| Some((name, std::mem::replace(&mut self.slots[name].local, hidden)?));
        let locals = self.locals.drain(..).rev().filter_map(unbind).collect();
        // What is hidden already stays so.
        let range = if self.hidden.is_empty() { mark } else { mark.min(self.hidden.start) }..self.mark();
        self.hidings += 1;
        Hidden { outer: std::mem::replace(&mut self.hidden, range), locals }
    }

    /// Shows the hidden bindings again, and removes those that were made since.
    pub fn reveal(&mut self, hidden: Hidden) {
        self.truncate_locals(0);
        let end = std::mem::replace(&mut self.hidden, hidden.outer).end;
        self.unbind(end);
        self.hidings -= 1;
        hidden.locals.into_iter().rev().for_each(|(name, term)| self.bind_local(name, term));
    }

    pub fn has_macros(&self) -> bool {
        !self.macros.is_empty()
    }

    pub fn macro_of(&self, func: FuncId) -> Option<&Macro> {
        Some(&self.macros[self.macros.binary_search_by_key(&func, |entry| entry.func).ok()?])
    }

    /// `entry` has the newest function.
    pub fn add_macro(&mut self, entry: Macro) {
        self.macros.push(entry);
    }

    /// Oldest first.
    pub fn path_labels(&self) -> &[PathLabel] {
        &self.path_labels
    }

    pub fn add_path_label(&mut self, label: PathLabel) {
        self.path_labels.push(label);
    }

    /// How many [`Hidden`] are out.
    pub fn hidings(&self) -> usize {
        self.hidings
    }

    pub fn mark(&self) -> SymbolsMark {
        SymbolsMark {
            functions: self.functions.len(),
            sorts: self.sorts.len(),
            instances: self.instance_keys.len(),
            macros: self.macros.len(),
            path_labels: self.path_labels.len(),
        }
    }

    pub fn truncate(&mut self, mark: SymbolsMark) {
        self.unbind(mark);
        self.macros.truncate(mark.macros);
        self.path_labels.truncate(mark.path_labels);
        self.instance_keys.drain(mark.instances..).for_each(|key| _ = self.instances.remove(&key));
    }

    fn unbind(&mut self, mark: SymbolsMark) {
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
