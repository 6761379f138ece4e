//! Destructive equality resolution: in `forall x. x = t => F`, only the instance at `t` says anything, so `x` need not
//! be matched. Verifiers write local definitions that way.

use crate::term::{Args, Binder, Op, TermId, Terms, TooLarge, substitute, subterms};

/// The most variables that are resolved in one quantifier. Each takes a walk over its body.
const MAX_RESOLVED: usize = 16;

/// Takes such variables out of `binder`. Returns what each of its former variables is, in terms of the rest.
pub(super) fn resolve(terms: &mut Terms, binder: &mut Binder, is_universal: bool) -> Result<Args, TooLarge> {
    let mut values = binder.vars.clone();
    for _ in 0..MAX_RESOLVED {
        let Some((var, value)) = definition(terms, binder, is_universal) else { break };
        binder.vars.retain(|other| *other != var);
        for term in values.iter_mut().chain([&mut binder.body]) {
            *term = substitute(terms, *term, &[var], &[value])?;
        }
    }
    Ok(values)
}

/// A variable and a term without it that every witness makes equal.
fn definition(terms: &Terms, binder: &Binder, is_universal: bool) -> Option<(TermId, TermId)> {
    // Formulas with the value that they have in a witness.
    let (mut open, mut steps) = (vec![(binder.body, !is_universal)], 0..1000);
    while let Some((formula, value)) = steps.next().and(open.pop()) {
        let (op, args) = (terms.op(formula), terms.args(formula));
        if op == Op::Not {
            open.push((args[0], !value));
        } else if op == (if value { Op::And } else { Op::Or }) {
            open.extend(args.iter().rev().map(|&arg| (arg, value)));
        } else if op == Op::Eq && value && !terms.has_quantifier(formula) {
            let defines = |&(var, term): &(TermId, TermId)| {
                binder.vars.contains(&var) && !subterms(terms, &[term], |part| terms.has_var(part)).contains(&var)
            };
            if let found @ Some(_) = [(args[0], args[1]), (args[1], args[0])].into_iter().find(defines) {
                return found;
            }
        }
    }
    None
}
