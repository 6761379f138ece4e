//! The replies to `get-info`.

use super::text::{plain_string, write_plain_string};
use crate::budget::Unknown;
use crate::read::smtlib::typing::env::Env;
use crate::term::write_symbol;
use std::fmt::Write;

/// How many of the quantifiers with most instances the statistics list.
const RANKED_QUANTIFIERS: usize = 20;

/// Returns whether `key` is supported. `unknown` is the value of `:reason-unknown`.
pub(crate) fn info(env: &Env, key: &str, unknown: &str, out: &mut String) -> bool {
    let mut value = String::new();
    match key {
        ":all-statistics" => {
            statistics(env, out);
            return true;
        }
        ":name" => write_plain_string(&mut value, env!("CARGO_PKG_NAME")),
        ":version" => write_plain_string(&mut value, env!("CARGO_PKG_VERSION")),
        ":authors" => write_plain_string(&mut value, concat!("the ", env!("CARGO_PKG_NAME"), " contributors")),
        ":error-behavior" => value.push_str("continued-execution"),
        ":assertion-stack-levels" => value = env.depth().to_string(),
        ":reason-unknown" => value.push_str(unknown),
        ":rlimit" => value = env.session.resources_spent().to_string(),
        _ => return false,
    }
    out.extend(["(", key, " ", &value, ")"]);
    true
}

pub(crate) fn statistics(env: &Env, out: &mut String) {
    out.push('(');
    for (index, (name, count)) in
        env.session.statistics().into_iter().chain([("rlimit count", env.session.resources_spent())]).enumerate()
    {
        let _ = write!(out, "{}:{} {count}", if index == 0 { "" } else { "\n " }, name.replace(' ', "-"));
    }
    let counts = env.session.counts();
    let ranking = counts.instances_by_quantifier();
    for (index, (name, count)) in ranking.iter().take(RANKED_QUANTIFIERS).enumerate() {
        out.push_str(if index == 0 { "\n :instances-by-quantifier (\n  (" } else { "\n  (" });
        write_symbol(out, name);
        let _ = write!(out, " {count})");
    }
    out.push_str(if ranking.is_empty() { "" } else { ")" });
    for (index, name) in counts.matching_loop.borrow().iter().enumerate() {
        out.push_str(if index == 0 { "\n :matching-loop (" } else { " " });
        write_symbol(out, name);
    }
    out.push_str(if counts.matching_loop.borrow().is_empty() { ")" } else { "))" });
}

/// Why the session's last check gave up. Verifiers take any but a few words for a failure of the solver, and those
/// that drive z3 know only z3's.
pub(crate) fn reason_unknown(env: &Env, reason: &Unknown, as_z3: bool) -> String {
    let mut formulas = env.session.assertions().chain(env.session.assumed().iter().copied());
    let (standard, z3) = match reason {
        Unknown::Incomplete(_) if formulas.any(|formula| env.session.terms().has_quantifier(formula)) => {
            return plain_string("(incomplete quantifiers)");
        }
        Unknown::Incomplete(text) if text.contains("non-linear") => {
            return plain_string("(incomplete (theory arithmetic))");
        }
        Unknown::Incomplete(text) => return plain_string(&format!("(incomplete: {text})")),
        Unknown::Timeout => ("timeout", "timeout"),
        Unknown::MemoryLimit => ("memout", "memout"),
        Unknown::ConflictLimit | Unknown::ResourceLimit => ("resourceout", "canceled"),
        Unknown::Interrupted => ("interrupted", "canceled"),
    };
    if as_z3 { plain_string(z3) } else { standard.into() }
}
