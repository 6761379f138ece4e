//! z3's special relations, such as `(_ partial-order 0)`: a declared relation and its axioms.
//!
//! Every sort has an order of each kind, so the axioms constrain nothing but the relation.

use super::env::Env;
use super::symbols::{FunctionSymbol, SortSymbol, SymbolsMark};
use crate::read::smtlib::syntax::fault::{Fault, Res};
use crate::read::smtlib::syntax::names::Word;
use crate::read::smtlib::syntax::reader;
use crate::read::smtlib::syntax::sexp::Sexp;
use crate::read::smtlib::syntax::source::Source;
use crate::term::{FuncId, SortId};
use bumpalo::Bump;

const PARTIAL: &str = "
    (forall ((x T) (y T)) (! (=> (= x y) (R x y)) :pattern ((R x y))))
    (forall ((x T) (y T)) (! (=> (R x y) (R y x) (= x y)) :pattern ((R x y) (R y x))))
    (forall ((x T) (y T) (z T)) (! (=> (R x y) (R y z) (R x z)) :pattern ((R x y) (R y z))))";
const TOTAL: &str = "(forall ((x T) (y T)) (! (or (R x y) (R y x)) :pattern ((R x y))))";
const LINEAR_BELOW: &str =
    "(forall ((x T) (y T) (z T)) (! (=> (R y x) (R z x) (or (R y z) (R z y))) :pattern ((R y x) (R z x))))";
const LINEAR_ABOVE: &str =
    "(forall ((x T) (y T) (z T)) (! (=> (R x y) (R x z) (or (R y z) (R z y))) :pattern ((R x y) (R x z))))";

/// The relation on `sort` that `head` names. `order` is the word in it.
pub(crate) fn relation(env: &mut Env, head: &Sexp, order: &Sexp, sort: SortId) -> Res<FuncId> {
    let name = head.to_text(&env.names);
    if let Some(func) = env.axiomatised(&name, sort) {
        return Ok(func);
    }
    let further = match order.word() {
        Some(Word::LinearOrder) => [TOTAL, ""],
        Some(Word::TreeOrder) => [LINEAR_BELOW, ""],
        Some(Word::PiecewiseLinearOrder) => [LINEAR_BELOW, LINEAR_ABOVE],
        _ => ["", ""],
    };
    let func = env.session.terms_mut().declare(name.into(), &[sort, sort], SortId::BOOL);
    let (text, arena) = (format!("(and {PARTIAL} {})", further.concat()), Bump::new());
    let syntax = reader::read(&mut Source::new(&mut text.as_bytes()), &mut env.names, &arena)?;
    let hidden = env.symbols.hide_since(SymbolsMark::default());
    env.symbols.bind_sort(env.names.intern(b"T"), SortSymbol::Sort(sort));
    env.symbols.bind(env.session.terms(), env.names.intern(b"R"), FunctionSymbol::Function(func));
    let axioms = (env.read_term)(env, &syntax.expect("the text is a formula"), None);
    env.symbols.reveal(hidden);
    env.add_axioms(func, axioms.map_err(|fault| Fault::new(head.at(), fault.cause, fault.message))?);
    Ok(func)
}
