//! The replies to `get-info`.

use super::text::write_plain_string;
use crate::budget::Unknown;
use crate::read::smtlib::typing::env::Env;
use std::fmt::Write;

/// Returns whether `key` is supported.
pub(crate) fn info(env: &Env, key: &str, unknown: Option<&Unknown>, out: &mut String) -> bool {
    let mut value = String::new();
    match (key, unknown) {
        (":all-statistics", _) => {
            statistics(env, out);
            return true;
        }
        (":name", _) => write_plain_string(&mut value, env!("CARGO_PKG_NAME")),
        (":version", _) => write_plain_string(&mut value, env!("CARGO_PKG_VERSION")),
        (":authors", _) => write_plain_string(&mut value, concat!("the ", env!("CARGO_PKG_NAME"), " contributors")),
        (":error-behavior", _) => value.push_str("continued-execution"),
        (":assertion-stack-levels", _) => value = env.depth().to_string(),
        (":reason-unknown", Some(Unknown::Timeout)) => value.push_str("timeout"),
        (":reason-unknown", Some(Unknown::MemoryLimit)) => value.push_str("memout"),
        (":reason-unknown", Some(Unknown::ConflictLimit)) => value.push_str("resourceout"),
        (":reason-unknown", Some(Unknown::Interrupted)) => value.push_str("interrupted"),
        (":reason-unknown", _) => write_plain_string(&mut value, &unknown.map(Unknown::to_string).unwrap_or_default()),
        _ => return false,
    }
    out.extend(["(", key, " ", &value, ")"]);
    true
}

pub(crate) fn statistics(env: &Env, out: &mut String) {
    out.push('(');
    for (index, (name, count)) in env.session.statistics().into_iter().enumerate() {
        let _ = write!(out, "{}:{} {count}", if index == 0 { "" } else { "\n " }, name.replace(' ', "-"));
    }
    out.push(')');
}
