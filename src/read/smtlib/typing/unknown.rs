//! What to say of a symbol that cannot be applied.

use super::env::Env;
use crate::read::smtlib::syntax::fault::{Fault, suggestion};
use crate::read::smtlib::syntax::names::{Name, Word};
use crate::read::smtlib::syntax::sexp::Sexp;
use crate::term::{SortId, sort_text};

/// How symbols of other theories and solvers start.
const FOREIGN_PREFIXES: &[&str] = &[
    "bv", "str.", "re.", "seq.", "set.", "bag.", "rel.", "tuple", "fp", "ff.", "int.", "real.", "dt.", "sep.", "ubv_",
    "sbv_",
];

const FOREIGN: &[&str] =
    &["concat", "int2bv", "nat2bv", "rem", "^", "**", "exp", "sin", "cos", "tan", "sqrt", "pi", "@"];

#[cold]
pub(crate) fn no_such_function(
    env: &Env,
    head: &Sexp,
    name: Name,
    wanted: Option<SortId>,
    found: &[Option<SortId>],
) -> Box<Fault> {
    let (text, terms) = (env.names.text(name), env.session.terms());
    let is_declared = |name| env.symbols.is_function(name) || env.symbols.local(name).is_some();
    let tested = text.strip_prefix("is-").and_then(|ctor| env.names.find(ctor.as_bytes()));
    if is_declared(name) || tested.is_some_and(is_declared) {
        let show = |sort: Option<SortId>| sort.map_or("?".into(), |sort| sort_text(&terms.sorts, sort));
        let found = found.iter().copied().map(show).collect::<Vec<_>>().join(" ");
        let result = if wanted.is_some() { format!(" to give {}", show(wanted)) } else { String::new() };
        return head.mistake(format!("{text} cannot be applied to arguments of sorts ({found}){result}"));
    }
    if FOREIGN.contains(&text) || FOREIGN_PREFIXES.iter().any(|prefix| text.starts_with(prefix)) {
        return head.unsupported(format_args!("the symbol {text}"));
    }
    let builtin =
        env.names.words().filter(|name| matches!(name.word(), Some(Word::Operator(_) | Word::True | Word::False)));
    let declared = env.symbols.functions().rev().map(|(name, _)| name);
    let hint = suggestion(&env.names, name, builtin.chain(env.symbols.local_names().rev()).chain(declared));
    head.mistake(format!("unknown symbol {text}{hint}"))
}
