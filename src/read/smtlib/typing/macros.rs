//! Definitions that are not recursive: a call stands for the body.
//!
//! Writing out every call would make a chain of definitions quadratic. So inside a definition a call of a large one
//! stays folded, and is expanded when the outermost is used. No folded call ever reaches the session.

use super::env::Env;
use super::symbols::{FunctionSymbol, Macro};
use crate::read::smtlib::syntax::fault::Res;
use crate::read::smtlib::syntax::sexp::Sexp;
use crate::term::{Args, Definition, Op, TermId, TooLarge, substitute, subterms};
use crate::theories::build::Domain;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A body with more open subterms than this is large.
const SMALL: usize = 32;
/// The most subterms that the expansion of one term may visit.
const MAX_STEPS: usize = 2_000_000;

/// Runs `read` on the body of a definition, in which calls may stay folded.
pub(crate) fn folding<T>(env: &mut Env, read: impl FnOnce(&mut Env) -> T) -> T {
    let outer = std::mem::replace(&mut env.folds_calls, true);
    env.has_folded_call &= outer;
    let result = read(env);
    env.folds_calls = outer;
    result
}

fn folded(env: &Env, term: TermId) -> Option<&Macro> {
    if let Op::App(func) = env.session.terms().op(term) { env.symbols.macro_of(func) } else { None }
}

/// The symbol for `definition`, whose body may hold folded calls.
pub(crate) fn abbreviation(env: &mut Env, definition: Definition, at: &Sexp) -> Res<FunctionSymbol> {
    if definition.params.is_empty() {
        return unfold_calls(env, definition.body, at).map(FunctionSymbol::Abbreviation);
    }
    let terms = env.session.terms();
    let open = subterms(terms, &[definition.body], |part| terms.has_var(part));
    if open.len() <= SMALL && open.iter().all(|&part| folded(env, part).is_none()) {
        return Ok(FunctionSymbol::Definition(Rc::new(definition)));
    }
    let unused =
        (0..definition.params.len()).filter(|&at| open.binary_search(&definition.params[at]).is_err()).collect();
    let domain: Domain = definition.params.iter().map(|&param| terms.sort(param)).collect();
    let range = terms.sort(definition.body);
    // As a recursive function, it marks every term that holds a call of it.
    let func = env.session.terms_mut().declare_recursive(Box::default(), &domain, range);
    env.symbols.add_macro(Macro { func, definition: Rc::new(definition), unused });
    Ok(FunctionSymbol::Macro(func))
}

/// What `call`, an application of a macro, stands for at this place.
pub(crate) fn finish_call(env: &mut Env, call: TermId, at: &Sexp) -> Res<TermId> {
    // Calls that differ only where it does not matter become one.
    let mut args = Args::from_slice(env.session.terms().args(call));
    for position in folded(env, call).map(|entry| entry.unused.clone()).unwrap_or_default() {
        args[position] = TermId::FALSE;
    }
    let call = env.session.terms_mut().with_args(call, &args);
    match env.folds_calls {
        true if env.session.terms().has_var(call) => {
            env.has_folded_call = true;
            Ok(call)
        }
        // Only terms with variables, and only inside definitions, hold folded calls.
        _ => unfold(env, call, args.iter().map(|&arg| (arg, arg)).collect(), at),
    }
}

enum Task {
    Visit(TermId),
    /// The arguments are done.
    Rebuild(TermId),
    /// The first term is what the second has become.
    Copy(TermId, TermId),
}

/// `root` without folded calls.
pub(crate) fn unfold_calls(env: &mut Env, root: TermId, at: &Sexp) -> Res<TermId> {
    // A chain of constants, each defined by the one before, must not be walked again and again.
    if env.has_folded_call { unfold(env, root, FxHashMap::default(), at) } else { Ok(root) }
}

/// `done` maps terms to what they are without folded calls.
fn unfold(env: &mut Env, root: TermId, mut done: FxHashMap<TermId, TermId>, at: &Sexp) -> Res<TermId> {
    let mut tasks = vec![Task::Visit(root)];
    while let Some(task) = tasks.pop() {
        env.budget.poll().map_err(|reason| at.exhausted(reason))?;
        if done.len() > MAX_STEPS {
            return Err(at.refused(TooLarge.into()));
        }
        let (terms, result) = (env.session.terms(), |term| *done.get(&term).unwrap_or(&term));
        match task {
            Task::Visit(term) if !terms.needs_refiner(term) || done.contains_key(&term) => {}
            Task::Visit(term) => {
                tasks.push(Task::Rebuild(term));
                tasks.extend(terms.args(term).iter().map(|&arg| Task::Visit(arg)));
            }
            Task::Copy(term, other) => _ = done.insert(term, result(other)),
            Task::Rebuild(term) => {
                let args: Args = terms.args(term).iter().map(|&arg| result(arg)).collect();
                let rebuilt = env.session.terms_mut().with_args(term, &args);
                let definition = folded(env, term).map(|entry| entry.definition.clone());
                let Some(Definition { params, body }) = definition.as_deref() else {
                    done.extend([(term, rebuilt), (rebuilt, rebuilt)]);
                    continue;
                };
                tasks.push(Task::Copy(term, rebuilt));
                if !done.contains_key(&rebuilt) {
                    let body = substitute(env.session.terms_mut(), *body, params, &args);
                    let body = body.map_err(|error| at.refused(error.into()))?;
                    tasks.extend([Task::Copy(rebuilt, body), Task::Visit(body)]);
                }
            }
        }
    }
    Ok(*done.get(&root).unwrap_or(&root))
}
