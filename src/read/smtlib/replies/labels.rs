//! How the model satisfies the assertions. From the reply to `(labels)`, Boogie rebuilds the path to a failing assertion.

use crate::budget::Unknown;
use crate::engine::Session;
use crate::error::Error;
use crate::read::smtlib::typing::env::Env;
use crate::term::{Args, Op, SortId, TermId, non_boolean_op, write_symbol};
use rustc_hash::{FxHashMap, FxHashSet};

/// The labels that have their value on the formulas by which the model satisfies the assertions.
pub(crate) fn path_labels(env: &mut Env, out: &mut String) -> Result<(), Error> {
    env.session.require_model()?;
    let values = justification(&mut env.session)?;
    let mut seen = FxHashSet::default();
    out.push_str("(labels");
    for label in env.symbols.path_labels() {
        if values.get(&label.formula) == Some(&label.value) && seen.insert(label.name) {
            out.push(' ');
            write_symbol(out, env.names.text(label.name));
        }
    }
    out.push(')');
    Ok(())
}

/// The atoms by which the model satisfies the assertions, oldest first.
pub(crate) fn deciding_atoms(session: &mut Session) -> Result<Vec<TermId>, Error> {
    session.require_model()?;
    let (mut atoms, terms): (Vec<TermId>, _) = (justification(session)?.into_keys().collect(), session.terms());
    atoms.retain(|&formula| !matches!(terms.op(formula), Op::Not | Op::And | Op::Or | Op::Ite));
    atoms.sort_unstable();
    Ok(atoms)
}

/// Subformulas with their values, enough to make the assertions true: one case of each disjunction, for example.
fn justification(session: &mut Session) -> Result<FxHashMap<TermId, bool>, Error> {
    let (budget, mut values) = (session.budget(), FxHashMap::default());
    let mut stack: Vec<_> =
        session.assertions().chain(session.assumed().iter().copied()).map(|root| (root, true)).collect();
    while let Some((formula, value)) = stack.pop() {
        if values.insert(formula, value).is_some() {
            continue;
        }
        let (op, args) = (session.terms().op(formula), Args::from_slice(session.terms().args(formula)));
        let is_equivalence = op == Op::Eq && session.terms().sort(args[0]) == SortId::BOOL;
        // A candidate model may leave a quantifier without a value.
        let mut truth = |arg| match session.value(arg, &budget) {
            Err(Error::Unknown(Unknown::Incomplete(_))) => Ok(None),
            result => result.map(|value| Some(value == TermId::TRUE)),
        };
        match op {
            Op::Not => stack.push((args[0], !value)),
            Op::And | Op::Or if value == (op == Op::And) => stack.extend(args.iter().map(|&arg| (arg, value))),
            Op::And | Op::Or => {
                let mut deciding = None;
                for arg in args {
                    match truth(arg)? {
                        Some(other) if other != value => {}
                        Some(_) => {
                            deciding = Some(arg);
                            break;
                        }
                        None => deciding = deciding.or(Some(arg)),
                    }
                }
                stack.extend(deciding.map(|arg| (arg, value)));
            }
            Op::Ite => {
                if let Some(taken) = truth(args[0])? {
                    stack.extend([(args[0], taken), (args[if taken { 1 } else { 2 }], value)]);
                }
            }
            _ if is_equivalence => {
                if let Some(first) = truth(args[0])? {
                    stack.extend([(args[0], first), (args[1], first == value)]);
                }
            }
            Op::False | Op::True | Op::Eq | Op::Distinct | non_boolean_op!() => {}
        }
    }
    Ok(values)
}
