//! The function in z3's `(_ map f)`.

use super::env::Env;
use super::overloads::{Resolution, choose};
use super::signatures::constructor_of;
use super::symbols::FunctionSymbol;
use crate::read::smtlib::syntax::fault::Res;
use crate::read::smtlib::syntax::names::Word;
use crate::read::smtlib::syntax::sexp::Sexp;
use crate::term::{Op, Pointwise, SortId};
use crate::theories::array::syntax::MAPPED;

/// What `sexp` means on arguments of the sorts `elements`. Those make a signature after the name redundant.
pub(super) fn function(env: &mut Env, mut sexp: &Sexp, elements: &[SortId]) -> Res<Pointwise> {
    if let [name, domain, _] = sexp.items()
        && domain.list().is_some()
        && name.word() != Some(Word::Underscore)
    {
        sexp = name;
    }
    if let Some([is, ctor]) = sexp.after(Word::Underscore)
        && is.word() == Some(Word::Is)
    {
        let found = constructor_of(env, env.name(ctor)?, elements[0]);
        return found.map(Pointwise::Is).ok_or_else(|| ctor.mistake("the elements have no such constructor"));
    }
    let (name, found) = (env.name(sexp)?, Vec::from_iter(elements.iter().copied().map(Some)));
    let choice = choose(env, sexp, name, None, &found)?;
    let text = env.names.text(name);
    match choice {
        Resolution::One(FunctionSymbol::Function(func)) => Ok(Pointwise::App(func)),
        Resolution::One(FunctionSymbol::Member(Op::Ctor(ctor))) => Ok(Pointwise::Ctor(ctor)),
        Resolution::One(FunctionSymbol::Member(Op::Sel(sel))) => Ok(Pointwise::Sel(sel)),
        Resolution::One(_) => Err(sexp.unsupported(format_args!("the map of the defined function {text}"))),
        Resolution::Several => Err(sexp.mistake(format!("{text} is ambiguous here"))),
        Resolution::None if let Some(&(_, function)) = MAPPED.iter().find(|named| named.0 == text) => Ok(function),
        Resolution::None if env.symbols.is_function(name) => {
            Err(sexp.mistake(format!("{text} does not take the elements of these arrays")))
        }
        Resolution::None => Err(sexp.unsupported(format_args!("the map of {text}"))),
    }
}
