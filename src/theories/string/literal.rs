//! String literals as SMT-LIB writes them. A string is a sequence of code points, which may be surrogates.

use crate::error::Error;
use crate::term::{SortKind, TermId, Terms};
use std::fmt::Write;

/// The last character of SMT-LIB's alphabet.
const MAX_CODE: u32 = 0x2ffff;

/// The string with these characters.
pub(crate) fn from_codes(terms: &mut Terms, codes: Box<[u32]>) -> Result<TermId, Error> {
    if let Some(code) = codes.iter().find(|&&code| code > MAX_CODE) {
        return Err(Error::Invalid(format!("a string cannot hold U+{code:X}: the last character is U+{MAX_CODE:X}")));
    }
    let sort = terms.sorts.plain(SortKind::String);
    Ok(terms.string(sort, codes))
}

/// The string that `text`, from between two quotes, stands for.
pub(crate) fn read(terms: &mut Terms, mut text: &str) -> Result<TermId, Error> {
    let mut codes = Vec::with_capacity(text.len());
    while let Some(first) = text.chars().next() {
        let doubled = usize::from(text.starts_with("\"\""));
        let (code, rest) = escape(text).unwrap_or((first.into(), &text[first.len_utf8() + doubled..]));
        codes.push(code);
        text = rest;
    }
    from_codes(terms, codes.into())
}

/// The character of the escape that `text` starts with, and the rest. Any other backslash stands for itself.
fn escape(text: &str) -> Option<(u32, &str)> {
    let text = text.strip_prefix("\\u")?;
    let (digits, rest) = match text.strip_prefix('{') {
        Some(inner) => {
            let end = inner.bytes().take(6).position(|byte| byte == b'}')?;
            (&inner[..end], &inner[end + 1..])
        }
        None => text.split_at_checked(4)?,
    };
    let code = u32::from_str_radix(digits, 16).ok().filter(|&code| code <= MAX_CODE && !digits.starts_with('+'))?;
    Some((code, rest))
}

pub(crate) fn write(out: &mut String, codes: &[u32]) {
    out.push('"');
    for &code in codes {
        match u8::try_from(code) {
            Ok(b'"') => out.push_str("\"\""),
            Ok(byte @ b' '..=b'~') if byte != b'\\' => out.push(byte.into()),
            _ => _ = write!(out, "\\u{{{code:x}}}"),
        }
    }
    out.push('"');
}
