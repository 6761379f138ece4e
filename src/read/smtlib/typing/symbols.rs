//! What each name means: as a sort, as functions (it may be several), and as a local variable.
//!
//! Bindings form a stack in which each points to the one that it hides, so leaving a scope is a truncation.

use crate::read::smtlib::syntax::names::Name;
use crate::read::smtlib::syntax::sexp::Stored;
use crate::term::{DeclId, Definition, FuncId, Op, SortId, SortPattern, TermId, Terms};
use crate::theories::build;
use crate::theories::build::Domain;
use crate::theories::syntax::BuiltinSort;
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

/// The argument sorts and the result sort, unless they depend on parameters.
pub(crate) fn fixed_signature(terms: &Terms, symbol: &FunctionSymbol) -> Option<(Domain, SortId)> {
    match symbol {
        FunctionSymbol::Constant(term) | FunctionSymbol::Abbreviation(term) | FunctionSymbol::Label(term) => {
            Some((Domain::new(), terms.sort(*term)))
        }
        FunctionSymbol::Function(func) | FunctionSymbol::Recursive(func) | FunctionSymbol::Macro(func) => {
            Some(build::signature(terms, Op::App(*func)))
        }
        FunctionSymbol::Member(op) => Some(build::signature(terms, *op)),
        FunctionSymbol::Definition(definition) => {
            Some((definition.params.iter().map(|&param| terms.sort(param)).collect(), terms.sort(definition.body)))
        }
        FunctionSymbol::Constructor(..) | FunctionSymbol::Selector(..) | FunctionSymbol::Template(_) => None,
    }
}

/// What narrows down the overloads of a name. An `Int` may become a `Real`, so the two count as one sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Clue {
    FirstArgument(SortId),
    Result(SortId),
}

impl Clue {
    fn widened(self) -> Self {
        let widen = |sort| if sort == SortId::INT { SortId::REAL } else { sort };
        match self {
            Clue::FirstArgument(sort) => Clue::FirstArgument(widen(sort)),
            Clue::Result(sort) => Clue::Result(widen(sort)),
        }
    }
}

/// A name, and a clue unless the symbol has sort parameters.
type OverloadKey = (Name, Option<Clue>);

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

/// What stands for functions as values. The sort comes before the rest.
#[derive(Debug)]
pub(crate) enum HigherOrder {
    Sort(DeclId),
    /// The `@` of one sort.
    Application(FuncId),
    /// The parameters are what it captures, and then its argument.
    Closure(FuncId, Rc<Definition>),
    /// The copy of a recursive function for arguments that hold these closures, in prefix notation.
    Specialised {
        original: FuncId,
        closures: Vec<Option<FuncId>>,
        copy: FuncId,
    },
}

/// A definition with sort parameters.
#[derive(Debug)]
pub(crate) struct Template {
    pub name: Name,
    pub sort_params: Vec<Name>,
    pub params: Vec<(Name, SortPattern)>,
    pub range: SortPattern,
    /// Nothing if the function is only declared. Each instance is then a function of its own.
    pub body: Option<Stored>,
    pub is_recursive: bool,
    /// The bindings that the body sees.
    pub scope: Cell<SymbolsMark>,
}

#[derive(Clone, Debug)]
pub(crate) enum SortSymbol {
    Sort(SortId),
    /// A theory's. It is never bound, so any declaration hides it.
    Builtin(&'static BuiltinSort),
    /// A declaration and its arity. A datatype that is still being declared counts as one.
    Declaration(DeclId, usize),
    /// From `declare-sort-parameter`.
    Parameter,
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
struct NameBinding<M> {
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
    higher_order: usize,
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
    functions: IdVec<BindingId, NameBinding<FunctionSymbol>>,
    sorts: IdVec<BindingId, NameBinding<SortSymbol>>,
    /// Each local variable with what it hides.
    locals: Vec<(Name, Option<TermId>)>,
    instances: FxHashMap<InstanceKey, FunctionSymbol>,
    /// Oldest first.
    instance_keys: Vec<(Name, InstanceKey)>,
    /// The bindings of each name that has several, oldest first.
    by_clue: FxHashMap<OverloadKey, Vec<BindingId>>,
    /// Each entry of `by_clue`, after the binding that caused it.
    clue_log: Vec<(BindingId, OverloadKey)>,
    /// In the order of their functions.
    macros: Vec<Macro>,
    path_labels: Vec<PathLabel>,
    higher_order: Vec<HigherOrder>,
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

    /// The overloads of `name`, without most of those that do not fit `clue`.
    pub fn candidates(&self, name: Name, clue: Option<Clue>) -> impl Iterator<Item = &FunctionSymbol> {
        let newest = self.slots.get(name).and_then(|slot| slot.function);
        let clue = clue.filter(|_| newest.is_some_and(|id| self.functions[id].hidden.is_some()));
        let keys = clue.into_iter().flat_map(move |clue| [(name, Some(clue.widened())), (name, None)]);
        let hidden = self.hidden.start.functions..self.hidden.end.functions;
        let indexed =
            keys.filter_map(|key| self.by_clue.get(&key)).flatten().filter(move |id| !hidden.contains(&id.index()));
        indexed.map(|&id| &self.functions[id].symbol).chain(self.overloads(name).take_while(move |_| clue.is_none()))
    }

    /// The symbol of `name`, if it has exactly one.
    #[inline]
    pub fn only_overload(&self, name: Name) -> Option<&FunctionSymbol> {
        let mut overloads = self.overloads(name);
        overloads.next().filter(|_| overloads.next().is_none())
    }

    /// The term of a local variable, or of a constant or abbreviation that is all that `name` means.
    #[inline]
    pub fn plain_constant(&self, name: Name) -> Option<TermId> {
        self.local(name).or_else(|| match *self.only_overload(name)? {
            FunctionSymbol::Constant(term) | FunctionSymbol::Abbreviation(term) | FunctionSymbol::Label(term) => {
                Some(term)
            }
            _ => None,
        })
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

    pub fn bind(&mut self, terms: &Terms, name: Name, symbol: FunctionSymbol) {
        let hidden = self.slots.slot(name).function.replace(self.functions.next_id());
        let new = self.functions.push(NameBinding { name, hidden, symbol });
        let Some(older) = hidden else { return };
        for id in self.functions[older].hidden.is_none().then_some(older).into_iter().chain([new]) {
            let clues = match fixed_signature(terms, &self.functions[id].symbol) {
                Some((domain, range)) => domain
                    .first()
                    .map(|&first| Clue::FirstArgument(first))
                    .into_iter()
                    .chain([Clue::Result(range)])
                    .map(|clue| Some(clue.widened()))
                    .collect(),
                None => vec![None],
            };
            for clue in clues {
                self.by_clue.entry((name, clue)).or_default().push(id);
                self.clue_log.push((new, (name, clue)));
            }
        }
    }

    /// Gives the last function that was bound before `mark` another meaning.
    pub fn rebind(&mut self, mark: SymbolsMark, symbol: FunctionSymbol) {
        self.functions[BindingId::at(mark.functions - 1)].symbol = symbol;
    }

    pub fn bind_sort(&mut self, name: Name, symbol: SortSymbol) {
        let hidden = self.slots.slot(name).sort.replace(self.sorts.next_id());
        self.sorts.push(NameBinding { name, hidden, symbol });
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

    /// Oldest first.
    pub fn instances(&self) -> impl Iterator<Item = (Name, &FunctionSymbol)> {
        self.instance_keys.iter().map(|(name, key)| (*name, &self.instances[key]))
    }

    pub fn add_instance(&mut self, name: Name, key: InstanceKey, symbol: FunctionSymbol) {
        self.instance_keys.push((name, key.clone()));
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

    /// Oldest first.
    pub fn higher_order(&self) -> &[HigherOrder] {
        &self.higher_order
    }

    pub fn add_higher_order(&mut self, entry: HigherOrder) {
        self.higher_order.push(entry);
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
            higher_order: self.higher_order.len(),
        }
    }

    pub fn truncate(&mut self, mark: SymbolsMark) {
        self.unbind(mark);
        self.macros.truncate(mark.macros);
        self.path_labels.truncate(mark.path_labels);
        self.higher_order.truncate(mark.higher_order);
        self.instance_keys.drain(mark.instances..).for_each(|(_, key)| _ = self.instances.remove(&key));
    }

    fn unbind(&mut self, mark: SymbolsMark) {
        while let Some((_, key)) = self.clue_log.pop_if(|(cause, _)| cause.index() >= mark.functions) {
            if self.by_clue.get_mut(&key).is_some_and(|ids| ids.pop().is_some() && ids.is_empty()) {
                self.by_clue.remove(&key);
            }
        }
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
