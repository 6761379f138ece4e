//! Bytes to syntax trees, one command at a time.
//!
//! The reader never looks past the parenthesis that closes a command, so it never waits for input that a
//! client sends only after the reply. After a bad token it still reads to that parenthesis.

use super::fault::{Cause, Fault, Res};
use super::names::{Names, decode};
use super::sexp::{Kind, MAX_NAMES, Sexp};
use super::source::{Source, is_line_end};
use crate::term::is_symbol_byte;
use bumpalo::Bump;
use bumpalo::collections::Vec as ArenaVec;
use smallvec::SmallVec;

/// The ASCII bytes of a token. Beyond the standard, they include `#`, `'` and `:`.
const IN_TOKEN: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0u8);
    while byte < 128 {
        table[byte as usize] = is_symbol_byte(byte) || matches!(byte, b'#' | b'\'' | b':');
        byte += 1;
    }
    table
};

/// The message for a parenthesis too many, which hides no part of a problem.
pub(crate) const STRAY: &str = "this ) closes nothing";

/// Moves to the next token, and returns its first byte.
#[inline(always)]
fn skip_blank(source: &mut Source, between_commands: bool) -> Option<u8> {
    loop {
        let byte = source.skip_spaces(|_| true);
        if between_commands {
            source.release();
        }
        if byte != Some(b';') {
            return byte;
        }
        source.skip_while(|byte| !is_line_end(byte));
    }
}

/// The next expression, or nothing at the end of the input.
pub(crate) fn read<'a>(source: &mut Source, names: &mut Names, arena: &'a Bump) -> Res<Option<Sexp<'a>>> {
    let Some(mut byte) = skip_blank(source, true) else { return Ok(None) };
    let start = source.position();
    // The items of all open lists, and for each list its offset and where its items start.
    let mut items = ArenaVec::with_capacity_in(64, arena);
    let mut open: SmallVec<[(u32, u32); 32]> = SmallVec::new();
    let mut first_fault = None;
    loop {
        let at = source.position();
        match byte {
            b'(' => {
                source.advance();
                open.push((at as u32, items.len() as u32));
            }
            b')' => {
                source.advance();
                let (at, first) = open.pop().ok_or_else(|| Fault::new(at, Cause::Mistake, STRAY))?;
                let list = Sexp::new_list(at as usize, arena.alloc_slice_copy(&items[first as usize..]));
                items.truncate(first as usize);
                items.push(list);
            }
            _ => match atom(source, names, byte) {
                Ok(atom) => items.push(atom),
                Err(fault) => _ = first_fault.get_or_insert(fault),
            },
        }
        if open.is_empty() {
            if names.len() > MAX_NAMES {
                return Err(Fault::new(start, Cause::Unsupported, format!("there are more than {MAX_NAMES} names")));
            }
            return first_fault.map_or(Ok(items.pop()), Err);
        }
        let Some(next) = skip_blank(source, false) else {
            let message = "the input ends before this ( is closed";
            return Err(first_fault.unwrap_or_else(|| Fault::new(start, Cause::Mistake, message)));
        };
        byte = next;
    }
}

#[inline]
fn atom(source: &mut Source, names: &mut Names, first: u8) -> Res<Sexp<'static>> {
    let at = source.position();
    if !IN_TOKEN[usize::from(first)] && first.is_ascii() {
        return delimited(source, names, first);
    }
    while source.skip_while(|byte| IN_TOKEN[usize::from(byte)]).is_some_and(|byte| !byte.is_ascii())
        && source.skip_wide_letter()
    {}
    let token = source.since(at);
    let kind = match first {
        b':' => Kind::Keyword,
        b'#' => Kind::Bits,
        b'0'..=b'9' => number_kind(token).ok_or_else(|| {
            Fault::new(at, Cause::Mistake, format!("{} is neither a number nor a symbol", decode(token)))
        })?,
        _ => Kind::Symbol,
    };
    Ok(Sexp::new_atom(at, kind, names.intern(token)))
}

fn number_kind(token: &[u8]) -> Option<Kind> {
    match token.iter().position(|byte| !byte.is_ascii_digit()) {
        None => Some(Kind::Numeral),
        Some(at) => (token[at] == b'.' && token[at + 1..].iter().all(u8::is_ascii_digit)).then_some(Kind::Decimal),
    }
}

/// A string or a quoted symbol.
fn delimited(source: &mut Source, names: &mut Names, delimiter: u8) -> Res<Sexp<'static>> {
    let at = source.position();
    let mistake = |message: String| Err(Fault::new(at, Cause::Mistake, message));
    source.advance();
    let kind = match delimiter {
        b'"' => Kind::String,
        b'|' => Kind::Quoted,
        other => return mistake(format!("the character {} cannot stand here", other.escape_ascii())),
    };
    loop {
        if source.skip_while(|byte| byte != delimiter).is_none() {
            return mistake(format!(
                "the input ends before this {} is closed",
                if kind == Kind::String { "string" } else { "|" }
            ));
        }
        source.advance();
        if kind != Kind::String || source.peek() != Some(b'"') {
            break;
        }
        source.advance();
    }
    let token = source.since(at + 1);
    let text = &token[..token.len() - 1];
    let name = match text.contains(&b'\r') {
        true => names.intern(decode(text).replace("\r\n", "\n").as_bytes()),
        false => names.intern(text),
    };
    Ok(Sexp::new_atom(at, kind, name))
}
