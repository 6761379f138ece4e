//! The sorts of function symbols, and the symbols that a name has at given sorts.

use super::env::Env;
use super::symbols::{Clue, FunctionSymbol, fixed_signature};
use crate::read::smtlib::syntax::fault::Res;
use crate::read::smtlib::syntax::names::Name;
use crate::read::smtlib::syntax::sexp::Sexp;
use crate::term::{CtorId, DeclId, Op, SelId, SortId, SortKind, SortPattern, Sorts};

/// Gives `name` one more meaning, which its sorts must tell from the others.
pub(crate) fn bind_new(env: &mut Env, sexp: &Sexp, symbol: FunctionSymbol) -> Res<()> {
    let name = env.name(sexp)?;
    let is_core = matches!(
        env.names.text(name),
        "true" | "false" | "not" | "and" | "or" | "xor" | "=>" | "=" | "distinct" | "ite"
    );
    if is_core || (env.symbols.is_function(name) && has_twin(env, name, &symbol)) {
        return Err(sexp.mistake(format!("{} is already declared", env.names.text(name))));
    }
    env.symbols.bind(env.session.terms(), name, symbol);
    Ok(())
}

fn has_twin(env: &Env, name: Name, symbol: &FunctionSymbol) -> bool {
    let signature = fixed_signature(env.session.terms(), symbol);
    let clue = signature
        .as_ref()
        .map(|(domain, range)| domain.first().map_or(Clue::Result(*range), |&first| Clue::FirstArgument(first)));
    env.symbols.candidates(name, clue).any(|other| fixed_signature(env.session.terms(), other) == signature)
}

/// The constructor of `sort` that `name` means.
pub(crate) fn constructor_of(env: &Env, name: Name, sort: SortId) -> Option<CtorId> {
    let sorts = &env.session.terms().sorts;
    env.symbols.candidates(name, Some(Clue::Result(sort))).find_map(|symbol| match *symbol {
        FunctionSymbol::Member(Op::Ctor(ctor)) if sorts.ctor(ctor).sort == sort => Some(ctor),
        FunctionSymbol::Constructor(decl, index) if is_instance(sorts, sort, decl) => Some(sorts.nth_ctor(sort, index)),
        _ => None,
    })
}

pub(crate) fn selector_of(env: &Env, name: Name, sort: SortId) -> Option<SelId> {
    let sorts = &env.session.terms().sorts;
    env.symbols.candidates(name, Some(Clue::FirstArgument(sort))).find_map(|symbol| match *symbol {
        FunctionSymbol::Member(Op::Sel(sel)) if sorts.ctor(sorts.sel(sel).ctor).sort == sort => Some(sel),
        FunctionSymbol::Selector(decl, ctor, field) if is_instance(sorts, sort, decl) => {
            Some(sorts.nth_field(sorts.nth_ctor(sort, ctor), field))
        }
        _ => None,
    })
}

pub(crate) fn is_instance(sorts: &Sorts, sort: SortId, decl: DeclId) -> bool {
    matches!(sorts.sort(sort).kind, SortKind::Datatype(other) | SortKind::Uninterpreted(other) if other == decl)
}

/// Fills in the `params` that `pattern` needs to become `sort`.
pub(crate) fn learn(sorts: &Sorts, pattern: &SortPattern, sort: SortId, params: &mut [Option<SortId>]) {
    match pattern {
        // An `Int` argument can become a `Real`, so it gives way.
        SortPattern::Param(at) if params[*at].is_none_or(|old| old == SortId::INT) => params[*at] = Some(sort),
        SortPattern::Apply(_, args) | SortPattern::Builtin(_, args) if pattern.applies(sorts.sort(sort).kind) => {
            args.iter().zip(&sorts.sort(sort).args).for_each(|(arg, &sort)| learn(sorts, arg, sort, params));
        }
        _ => {}
    }
}
