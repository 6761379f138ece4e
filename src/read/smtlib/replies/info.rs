//! The replies to `get-info`.

use super::text::{plain_string, write_plain_string};
use crate::budget::Unknown;
use crate::read::smtlib::typing::env::Env;
use std::fmt::Write;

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
        ":rlimit" => value = resource_count(env).to_string(),
        _ => return false,
    }
    out.extend(["(", key, " ", &value, ")"]);
    true
}

pub(crate) fn statistics(env: &Env, out: &mut String) {
    out.push('(');
    for (index, (name, count)) in
        env.session.statistics().into_iter().chain([("rlimit count", resource_count(env))]).enumerate()
    {
        let _ = write!(out, "{}:{} {count}", if index == 0 { "" } else { "\n " }, name.replace(' ', "-"));
    }
    out.push(')');
}

/// The work so far, in the unit of `:rlimit`.
fn resource_count(env: &Env) -> u64 {
    env.session.statistics().into_iter().find(|&(name, _)| name == "conflicts").map_or(0, |(_, count)| count)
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
        Unknown::ConflictLimit => ("resourceout", "canceled"),
        Unknown::Interrupted => ("interrupted", "canceled"),
    };
    if as_z3 { plain_string(z3) } else { standard.into() }
}
