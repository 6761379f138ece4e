//! Symbols and sorts as SMT-LIB text.

use super::sorts::{SortId, SortKind, Sorts};

/// The reserved words of SMT-LIB, without the commands that have a hyphen.
const RESERVED: &[&str] = &[
    "!",
    "_",
    "as",
    "exists",
    "forall",
    "lambda",
    "let",
    "match",
    "par",
    "BINARY",
    "DECIMAL",
    "HEXADECIMAL",
    "NUMERAL",
    "STRING",
    "assert",
    "echo",
    "exit",
    "pop",
    "push",
    "reset",
];
/// How the other commands start.
const COMMAND_PREFIXES: &[&str] = &["check-sat", "declare-", "define-", "get-", "reset-", "set-"];

/// Whether SMT-LIB allows `byte` in a symbol without bars.
pub(crate) const fn is_symbol_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric()
        || matches!(byte, b'~' | b'!' | b'@' | b'$' | b'%' | b'^' | b'&' | b'*' | b'_' | b'-' | b'+' | b'=')
        || matches!(byte, b'<' | b'>' | b'.' | b'?' | b'/')
}

pub(crate) fn write_symbol(out: &mut String, name: &str) {
    // Some readers take `-1` for a number.
    let numeric = name.strip_prefix('-').unwrap_or(name).starts_with(|first: char| first.is_ascii_digit());
    let reserved = RESERVED.contains(&name) || COMMAND_PREFIXES.iter().any(|prefix| name.starts_with(prefix));
    if name.is_empty() || numeric || reserved || !name.bytes().all(is_symbol_byte) {
        out.extend(["|", name, "|"]);
    } else {
        out.push_str(name);
    }
}

pub(crate) fn write_sort(out: &mut String, sorts: &Sorts, sort: SortId) {
    let info = sorts.sort(sort);
    if sorts.set_notation.names_sort() && sorts.is_set(sort) {
        out.push_str("(Set ");
        write_sort(out, sorts, info.args[0]);
        return out.push(')');
    }
    out.push_str(if info.args.is_empty() { "" } else { "(" });
    if let SortKind::Uninterpreted(decl) | SortKind::Datatype(decl) = info.kind {
        write_symbol(out, &sorts.decl(decl).name);
    } else {
        out.push_str(&sorts.kind_name(info.kind));
    }
    for &arg in &info.args {
        out.push(' ');
        write_sort(out, sorts, arg);
    }
    out.push_str(if info.args.is_empty() { "" } else { ")" });
}

/// Writes `(as name sort)`.
pub(crate) fn write_qualified(out: &mut String, name: &str, sorts: &Sorts, sort: SortId) {
    out.push_str("(as ");
    write_symbol(out, name);
    out.push(' ');
    write_sort(out, sorts, sort);
    out.push(')');
}

pub(crate) fn sort_text(sorts: &Sorts, sort: SortId) -> String {
    let mut text = String::new();
    write_sort(&mut text, sorts, sort);
    text
}
