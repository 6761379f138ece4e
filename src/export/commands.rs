//! The commands that declare and define the symbols of an export, one on a line.

use super::symbols::ExportedSymbols;
use crate::term::{DeclId, FuncId, SelectorSemantics, SortPattern, Sorts, TermId, Terms};
use crate::term::{sort_text, write_symbol};
use crate::theories::Printer;

/// `shared` are constants with the terms that they stand for.
pub(super) fn declarations(terms: &Terms, symbols: &ExportedSymbols, shared: &[(FuncId, TermId)]) -> Vec<String> {
    let (mut commands, mut printer) = (Vec::new(), Printer::new(terms, &|_| false));
    match terms.selectors.semantics {
        SelectorSemantics::Unspecified => {}
        SelectorSemantics::Designated => commands.push("(set-option :selector-semantics designated)".into()),
        SelectorSemantics::Identity => commands.push("(set-option :selector-semantics identity)".into()),
    }
    // A declaration mentions a newer one only within its group of mutually recursive datatypes.
    let (mut group, mut last) = (Vec::new(), None);
    for (&decl, &newest) in &symbols.decls {
        group.push(decl);
        last = last.max(Some(newest));
        if last == Some(decl) {
            commands.push(sort_group(&terms.sorts, &std::mem::take(&mut group)));
        }
    }
    for func in
        symbols.funcs.iter().filter(|&&func| terms.definitions.get(func).is_none()).map(|&func| terms.func(func))
    {
        let domain = spaced(func.domain.iter().map(|&sort| sort_text(&terms.sorts, sort)));
        commands.push(format!(
            "(declare-fun {} ({domain}) {})",
            symbol(&func.name),
            sort_text(&terms.sorts, func.range)
        ));
    }
    for (&(decl, ctor, field, _), &value) in &symbols.selector_defaults {
        let mut command =
            format!("(define-selector-default {} ", symbol(&terms.sorts.decl(decl).ctors[ctor].fields[field].0));
        printer.term(&mut command, value);
        commands.push(command + ")");
    }
    let (mut headings, mut bodies) = (Vec::new(), Vec::new());
    for (func, definition) in symbols.funcs.iter().filter_map(|&func| Some((func, terms.definitions.get(func)?))) {
        let (mut heading, mut body) = (String::from("("), String::new());
        printer.heading(&mut heading, &terms.func(func).name, &definition.params, definition.body);
        printer.body(&mut body, definition.body);
        headings.push(heading + ")");
        bodies.push(body);
    }
    if !bodies.is_empty() {
        commands.push(format!("(define-funs-rec ({}) ({}))", headings.join(" "), bodies.join(" ")));
    }
    for &(func, term) in shared {
        let mut command = String::new();
        printer.definition(&mut command, &terms.func(func).name, &[], term);
        commands.push(command);
    }
    commands
}

fn symbol(name: &str) -> String {
    let mut text = String::new();
    write_symbol(&mut text, name);
    text
}

fn spaced(items: impl Iterator<Item = String>) -> String {
    Vec::from_iter(items).join(" ")
}

/// Mutually recursive datatypes, or one uninterpreted sort.
fn sort_group(sorts: &Sorts, group: &[DeclId]) -> String {
    let head = |&decl: &DeclId| format!("{} {}", symbol(&sorts.decl(decl).name), sorts.decl(decl).arity);
    if sorts.decl(group[0]).ctors.is_empty() {
        return format!("(declare-sort {})", head(&group[0]));
    }
    let body = |&decl: &DeclId| {
        let ctors = spaced(sorts.decl(decl).ctors.iter().map(|ctor| {
            let fields = ctor.fields.iter().map(|(name, sort)| format!(" ({} {})", symbol(name), pattern(sorts, sort)));
            format!("({}{})", symbol(&ctor.name), String::from_iter(fields))
        }));
        match sorts.decl(decl).arity {
            0 => format!("({ctors})"),
            arity => format!("(par ({}) ({ctors}))", spaced((0..arity).map(parameter))),
        }
    };
    let heads = spaced(group.iter().map(|decl| format!("({})", head(decl))));
    format!("(declare-datatypes ({heads}) ({}))", spaced(group.iter().map(body)))
}

fn parameter(index: usize) -> String {
    format!("T!{index}")
}

fn pattern(sorts: &Sorts, sort: &SortPattern) -> String {
    match sort {
        SortPattern::Known(sort) => sort_text(sorts, *sort),
        SortPattern::Param(index) => parameter(*index),
        SortPattern::Builtin(kind, args) if args.is_empty() => sorts.kind_name(*kind).into(),
        SortPattern::Builtin(kind, args) => {
            format!("({} {})", sorts.kind_name(*kind), spaced(args.iter().map(|arg| pattern(sorts, arg))))
        }
        SortPattern::Apply(decl, args) if args.is_empty() => symbol(&sorts.decl(*decl).name),
        SortPattern::Apply(decl, args) => {
            format!("({} {})", symbol(&sorts.decl(*decl).name), spaced(args.iter().map(|arg| pattern(sorts, arg))))
        }
    }
}
