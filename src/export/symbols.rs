//! The sorts and functions that an export has to declare.

use crate::term::{DeclId, FieldKey, FuncId, Op, SortId, SortKind, SortPattern, TermId, Terms, subterms};
use rustc_hash::FxHashSet;
use std::collections::{BTreeMap, BTreeSet};

/// Sorts and functions can share a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Namespace {
    Sorts,
    Functions,
}

pub(super) struct ExportedSymbols {
    /// Each with the newest declaration that it mentions, or else itself.
    pub decls: BTreeMap<DeclId, DeclId>,
    pub funcs: BTreeSet<FuncId>,
    pub selector_defaults: BTreeMap<FieldKey, TermId>,
}

impl ExportedSymbols {
    /// Every recursive definition belongs to the problem: one that nothing calls may still have no solution.
    pub fn of(terms: &Terms, declared: &[FuncId], formulas: &[TermId]) -> Self {
        let selector_defaults = BTreeMap::from_iter(terms.selectors.designated.clone());
        let defined = terms.definitions.functions();
        let bodies = defined.iter().filter_map(|&func| Some(terms.definitions.get(func)?.body));
        let roots = Vec::from_iter(formulas.iter().chain(selector_defaults.values()).copied().chain(bodies));
        let (mut funcs, mut sorts) = (BTreeSet::from_iter([declared, defined].concat()), BTreeSet::new());
        for term in subterms(terms, &roots, |_| true) {
            sorts.insert(terms.sort(term));
            if let Op::App(func) = terms.mapped_symbol(term).unwrap_or(terms.op(term)) {
                funcs.insert(func);
            }
        }
        for func in funcs.iter().map(|&func| terms.func(func)) {
            sorts.extend(func.domain.iter().chain([&func.range]));
        }
        let decls = reach(terms, sorts.into_iter().collect(), selector_defaults.keys().map(|key| key.0).collect());
        Self { decls, funcs, selector_defaults }
    }

    /// Gives every symbol the name that `next` returns, always in the same order. Returns the old names.
    pub fn replace_names(&self, terms: &mut Terms, mut next: impl FnMut() -> Box<str>) -> Vec<(Namespace, Box<str>)> {
        let mut old = Vec::new();
        let mut replace = |namespace, name: &mut Box<str>| old.push((namespace, std::mem::replace(name, next())));
        for &decl in self.decls.keys() {
            let (name, members) = terms.sorts.names_mut(decl);
            replace(Namespace::Sorts, name);
            members.for_each(|name| replace(Namespace::Functions, name));
        }
        self.funcs.iter().for_each(|&func| replace(Namespace::Functions, terms.func_name_mut(func)));
        old
    }
}

/// `decls`, and the declarations that they and `sorts` mention, however indirectly.
fn reach(terms: &Terms, mut sorts: Vec<SortId>, mut decls: Vec<DeclId>) -> BTreeMap<DeclId, DeclId> {
    let (mut reached, mut seen) = (BTreeMap::new(), FxHashSet::default());
    loop {
        while let Some(sort) = sorts.pop() {
            let info = terms.sorts.sort(sort);
            if seen.insert(sort) {
                sorts.extend(&info.args);
                if let SortKind::Uninterpreted(decl) | SortKind::Datatype(decl) = info.kind {
                    decls.push(decl);
                }
            }
        }
        let Some(decl) = decls.pop() else { return reached };
        reached.entry(decl).or_insert_with(|| {
            let fields = terms.sorts.decl(decl).ctors.iter().flat_map(|ctor| &ctor.fields);
            let (mut patterns, mut newest) = (Vec::from_iter(fields.map(|(_, pattern)| pattern)), decl);
            while let Some(pattern) = patterns.pop() {
                match pattern {
                    SortPattern::Known(sort) => sorts.push(*sort),
                    SortPattern::Param(_) => {}
                    SortPattern::Builtin(_, args) => patterns.extend(args),
                    SortPattern::Apply(other, args) => {
                        newest = newest.max(*other);
                        decls.push(*other);
                        patterns.extend(args);
                    }
                }
            }
            newest
        });
    }
}
