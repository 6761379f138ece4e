//! Bytes to syntax trees, one command at a time.
//!
//! The reader never looks past the parenthesis that closes a command, so it never waits for input that a
//! client sends only after the reply. After a bad token it still reads to that parenthesis.

use super::fault::{Cause, Fault, Res};
use super::names::{Names, decode};
use super::sexp::{Kind, MAX_NAMES, Sexp};
use super::source::{Source, is_line_end, is_space};
use super::token::is_token_byte;
use bumpalo::Bump;
use bumpalo::collections::Vec as ArenaVec;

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

/// The lists that are still open.
struct OpenLists<'a> {
    arena: &'a Bump,
    /// The items of them all.
    items: ArenaVec<'a, Sexp<'a>>,
    /// For each its offset, and where its items start.
    open: ArenaVec<'a, (u32, u32)>,
}

impl OpenLists<'_> {
    #[inline(always)]
    fn open(&mut self, at: usize) {
        self.open.push((at as u32, self.items.len() as u32));
    }

    /// Says whether there was a list to close.
    #[inline(always)]
    fn close(&mut self) -> bool {
        let Some((at, first)) = self.open.pop() else { return false };
        let items: &[Sexp] = match self.items[first as usize..] {
            [a, b] => self.arena.alloc([a, b]),
            [a, b, c] => self.arena.alloc([a, b, c]),
            ref items => self.arena.alloc_slice_copy(items),
        };
        self.items.truncate(first as usize);
        self.items.push(Sexp::new_list(at as usize, items));
        true
    }

    /// Takes parentheses, spaces and known tokens from what has arrived, until no list is open or something else comes.
    fn take_common(&mut self, source: &mut Source, names: &Names) {
        let (window, mut at) = (source.window(), source.position());
        while let Some(&byte) = window.get(at) {
            let mut end = at + 1;
            if byte > b')' || (byte > b' ' && byte < b'(') {
                let Some((name, token)) = names.known_token(&window[at..]) else { break };
                let Some(kind) = token_kind(token) else { break };
                self.items.push(Sexp::new_atom(at, kind, name));
                end = at + token.len();
            } else if byte == b'(' {
                self.open(at);
            } else if byte == b')' {
                self.close();
                if self.open.is_empty() {
                    return source.seek(end);
                }
            } else if !is_space(byte) {
                break;
            }
            at = end + usize::from(window.get(end) == Some(&b' '));
        }
        source.seek(at);
    }
}

/// The next expression, or nothing at the end of the input.
pub(crate) fn read<'a>(source: &mut Source, names: &mut Names, arena: &'a Bump) -> Res<Option<Sexp<'a>>> {
    let Some(mut byte) = skip_blank(source, true) else { return Ok(None) };
    let start = source.position();
    let (items, open) = (ArenaVec::with_capacity_in(64, arena), ArenaVec::with_capacity_in(32, arena));
    let (mut lists, mut first_fault) = (OpenLists { arena, items, open }, None);
    loop {
        let at = source.position();
        match byte {
            b'(' => {
                source.advance();
                lists.open(at);
            }
            b')' => {
                source.advance();
                if !lists.close() {
                    return Err(Fault::new(at, Cause::Mistake, STRAY));
                }
            }
            _ => match atom(source, names, byte) {
                Ok(atom) => lists.items.push(atom),
                Err(fault) => _ = first_fault.get_or_insert(fault),
            },
        }
        if !lists.open.is_empty() {
            lists.take_common(source, names);
        }
        if lists.open.is_empty() {
            if names.len() > MAX_NAMES {
                return Err(Fault::new(start, Cause::Unsupported, format!("there are more than {MAX_NAMES} names")));
            }
            return first_fault.map_or(Ok(lists.items.pop()), Err);
        }
        let Some(next) = skip_blank(source, false) else {
            let message = "the input ends before this ( is closed";
            return Err(first_fault.unwrap_or_else(|| Fault::new(start, Cause::Mistake, message)));
        };
        byte = next;
    }
}

fn atom(source: &mut Source, names: &mut Names, first: u8) -> Res<Sexp<'static>> {
    let at = source.position();
    if !is_token_byte(first) && first.is_ascii() {
        return delimited(source, names, first);
    }
    while source.skip_while(is_token_byte).is_some_and(|byte| !byte.is_ascii()) && source.skip_wide_letter() {}
    let token = source.since(at);
    let kind = token_kind(token)
        .ok_or_else(|| Fault::new(at, Cause::Mistake, format!("{} is neither a number nor a symbol", decode(token))))?;
    Ok(Sexp::new_atom(at, kind, names.intern(token)))
}

#[inline(always)]
fn token_kind(token: &[u8]) -> Option<Kind> {
    match token.first() {
        Some(b':') => Some(Kind::Keyword),
        Some(b'#') => Some(Kind::Bits),
        Some(b'0'..=b'9') => number_kind(token),
        _ => Some(Kind::Symbol),
    }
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
