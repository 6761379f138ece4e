//! The replies to `get-info`.

use super::text::write_plain_string;
use crate::budget::Unknown;
use crate::read::smtlib::typing::env::Env;
use std::fmt::Write;

/// Returns whether `key` is supported. `unknown` is the reason for the last such answer.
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
        ":reason-unknown" => write_plain_string(&mut value, unknown),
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

/// Why the session's last check gave up, in z3's words: verifiers take any others for a failure of the solver.
pub(crate) fn reason_for_clients(env: &Env, reason: &Unknown) -> String {
    let mut formulas = env.session.assertions().chain(env.session.assumed().iter().copied());
    match reason {
        Unknown::Timeout => "timeout".into(),
        Unknown::MemoryLimit => "memout".into(),
        Unknown::Incomplete(_) if formulas.any(|formula| env.session.terms().has_quantifier(formula)) => {
            "(incomplete quantifiers)".into()
        }
        Unknown::Incomplete(text) if text.contains("non-linear") => "(incomplete (theory arithmetic))".into(),
        Unknown::Incomplete(text) => format!("(incomplete: {text})"),
        _ => "canceled".into(),
    }
}
