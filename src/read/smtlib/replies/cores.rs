//! The text of unsat cores.

use super::text::write_list;
use crate::error::Error;
use crate::read::smtlib::syntax::names::Name;
use crate::read::smtlib::typing::env::Env;
use crate::term::write_symbol;

/// A named assertion, and its position among the tracked ones if it is tracked.
pub(crate) type NamedAssertion = (Name, Option<usize>);

/// The names in the core, then its assumptions, as `written` if they were.
/// A named assertion that is not tracked may be in any core.
pub(crate) fn core(env: &Env, named: &[NamedAssertion], written: &[String], out: &mut String) -> Result<(), Error> {
    let (core, session) = (env.session.core()?, &env.session);
    let names =
        named.iter().filter(|(_, position)| position.is_none_or(|position| core.binary_search(&position).is_ok()));
    let assumptions = core.iter().filter(|&&position| position >= session.tracked().len());
    let members = names.map(|&(name, _)| Ok(name)).chain(assumptions.map(|&position| Err(position)));
    write_list(out, members, |out, member| match member {
        Ok(name) => write_symbol(out, env.names.text(name)),
        Err(position) => match written.get(position - session.tracked().len()) {
            Some(text) => out.push_str(text),
            None => env.write_term(out, session.assumed()[position]),
        },
    });
    Ok(())
}
