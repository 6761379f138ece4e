//! A window on a stream of bytes, which can say where in the stream each of them was.
//!
//! Offsets into the window stay valid until [`Source::release`], which a reader calls between commands.
//! More input is asked for only when a byte that is needed has not arrived.

use super::fault::{Cause, Fault};
use crate::error::Error;
use std::io::{self, Read};

const CHUNK: usize = 1 << 16;
/// A small script touches no more memory than this.
const FIRST_CHUNK: usize = 1 << 12;
/// The most bytes between two releases. It keeps offsets within `u32`.
const MAX_WINDOW: usize = 1 << 31;
/// How much of its line an excerpt shows on either side of a position.
const CONTEXT: usize = 100;

/// Counts from 1. A column counts characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Location {
    pub line: usize,
    pub column: usize,
}

pub(crate) struct Source<'a> {
    input: &'a mut dyn Read,
    buffer: Vec<u8>,
    position: usize,
    end: usize,
    /// No more input is to be asked for.
    finished: bool,
    failure: Option<io::Error>,
    /// An offset whose location is known, and whether a carriage return comes just before it.
    anchor: (usize, Location, bool),
    /// Where the present command starts. Nothing before it is ever located.
    start: usize,
}

pub(crate) fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

/// Control characters count as space, the end-of-file mark of DOS among them. NUL does not: it means binary data.
#[inline]
pub(crate) const fn is_space(byte: u8) -> bool {
    byte <= b' ' && byte != 0
}

impl<'a> Source<'a> {
    pub fn new(input: &'a mut dyn Read) -> Self {
        let anchor = (0, Location { line: 1, column: 1 }, false);
        Self { input, buffer: Vec::new(), position: 0, end: 0, finished: false, failure: None, anchor, start: 0 }
    }

    #[inline]
    pub fn position(&self) -> usize {
        self.position
    }

    #[inline]
    pub fn seek(&mut self, position: usize) {
        self.position = position;
    }

    /// All that has arrived, indexed by offset.
    #[inline]
    pub fn window(&self) -> &[u8] {
        &self.buffer[..self.end]
    }

    /// The bytes from `start` up to the position.
    #[inline]
    pub fn since(&self, start: usize) -> &[u8] {
        &self.buffer[start..self.position]
    }

    #[inline]
    pub fn peek(&mut self) -> Option<u8> {
        (self.position < self.end || self.fill()).then(|| self.buffer[self.position])
    }

    #[inline]
    pub fn advance(&mut self) {
        self.position += 1;
    }

    /// Moves to the first byte that fails `skip`, and returns it.
    #[inline(always)]
    pub fn skip_while(&mut self, skip: impl Fn(u8) -> bool) -> Option<u8> {
        loop {
            let (window, mut position) = (&self.buffer[..self.end], self.position);
            while let Some(&byte) = window.get(position) {
                if !skip(byte) {
                    self.position = position;
                    return Some(byte);
                }
                position += 1;
            }
            self.position = self.end;
            if !self.fill() {
                return None;
            }
        }
    }

    /// Moves past the spaces beyond ASCII, and the others that pass `skip`. Returns the byte after them.
    #[inline(always)]
    pub fn skip_spaces(&mut self, skip: impl Fn(u8) -> bool) -> Option<u8> {
        loop {
            let byte = self.skip_while(|byte| is_space(byte) && skip(byte))?;
            match if byte.is_ascii() { None } else { self.wide_space() } {
                Some(length) => self.position += length,
                None => return Some(byte),
            }
        }
    }

    /// The length of the character at the position, if it is a space beyond ASCII, such as a no-break space.
    #[cold]
    pub fn wide_space(&mut self) -> Option<usize> {
        let (character, length) = self.wide_character()?;
        (character.is_whitespace() || matches!(character, '\u{200B}' | '\u{FEFF}')).then_some(length)
    }

    /// Moves past the character at the position if it is beyond ASCII and no space, and says whether it is.
    #[cold]
    pub fn skip_wide_letter(&mut self) -> bool {
        let letter = self.wide_character().filter(|_| self.wide_space().is_none());
        letter.map(|(_, length)| self.position += length).is_some()
    }

    /// The character at the position with its length, if it is beyond ASCII. Of the bytes that are not UTF-8 only
    /// the no-break space is known, which the code pages agree on.
    fn wide_character(&mut self) -> Option<(char, usize)> {
        let (start, first) = (self.position, self.peek().filter(|byte| !byte.is_ascii())?);
        self.advance();
        while self.position - start < first.leading_ones() as usize && self.peek().is_some_and(|byte| byte >> 6 == 2) {
            self.advance();
        }
        let decoded = str::from_utf8(self.since(start)).ok().and_then(|text| text.chars().next());
        self.position = start;
        let unknown = if first == 0xA0 { '\u{A0}' } else { char::REPLACEMENT_CHARACTER };
        Some(decoded.map_or((unknown, 1), |character| (character, character.len_utf8())))
    }

    #[cold]
    fn fill(&mut self) -> bool {
        if self.end == self.buffer.len() {
            self.buffer.resize(self.end + self.end.clamp(FIRST_CHUNK, CHUNK), 0);
        }
        while !self.finished {
            let read = match self.end < MAX_WINDOW {
                true => self.input.read(&mut self.buffer[self.end..]),
                false => Err(io::Error::other("a command or line is beyond the limit of 2 GiB")),
            };
            match read {
                Ok(0) => self.finished = true,
                Ok(count) => {
                    self.end += count;
                    return true;
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => (self.finished, self.failure) = (true, Some(error)),
            }
        }
        false
    }

    /// Why the input ended early, if it did. An input that has run out of budget fails with an [`Error::Unknown`].
    #[inline]
    pub fn take_failure(&mut self) -> Option<Box<Fault>> {
        let error = self.failure.take()?;
        self.position = self.end;
        Some(match error.get_ref().and_then(|inner| inner.downcast_ref()) {
            Some(Error::Unknown(reason)) => Fault::new(self.end, Cause::Exhausted(reason.clone()), reason.to_string()),
            _ => Fault::new(self.end, Cause::Unsupported, format!("cannot read on: {error}")),
        })
    }

    /// Runs `read` as if the input ended with the present line.
    pub fn within_line<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let position = self.position;
        self.skip_while(|byte| !is_line_end(byte));
        let outside = (self.end, self.finished);
        (self.end, self.finished, self.position) = (self.position, true, position);
        let result = read(self);
        (self.end, self.finished) = outside;
        result
    }

    /// Gives up the bytes before the position.
    #[inline]
    pub fn release(&mut self) {
        self.start = self.position;
        if self.position > CHUNK / 2 && self.end - self.position < self.position && !self.finished {
            self.compact();
        }
    }

    #[cold]
    fn compact(&mut self) {
        self.locate(self.position);
        let dropped = self.position - CONTEXT;
        self.buffer.copy_within(dropped..self.end, 0);
        self.end -= dropped;
        (self.position, self.start, self.anchor.0) = (CONTEXT, CONTEXT, CONTEXT);
        if self.buffer.len() > 16 * CHUNK {
            self.buffer.truncate(self.end + CHUNK);
            self.buffer.shrink_to_fit();
        }
    }

    /// The location of `offset`, which is not before the last release.
    pub fn locate(&mut self, offset: usize) -> Location {
        self.anchor = self.walk_to(self.start);
        self.walk_to(offset).1
    }

    fn walk_to(&self, offset: usize) -> (usize, Location, bool) {
        let (from, mut location, after_return) = self.anchor;
        let mut bytes = &self.buffer[from..offset.max(from)];
        let Some(&last) = bytes.last() else { return self.anchor };
        if let Some(end) = bytes.iter().rposition(|&byte| is_line_end(byte)) {
            location.line += count_lines(&bytes[..=end]) - usize::from(after_return && bytes[0] == b'\n');
            (location.column, bytes) = (1, &bytes[end + 1..]);
        }
        location.column += bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count();
        (offset, location, last == b'\r')
    }

    /// Two lines: what has arrived of the line around `offset`, and a caret under that place.
    pub fn excerpt(&self, offset: usize) -> String {
        let before = &self.buffer[offset.saturating_sub(CONTEXT)..offset];
        let after = &self.buffer[offset..self.end.min(offset + CONTEXT)];
        let show = |bytes: Option<&[u8]>| -> String {
            let text = String::from_utf8_lossy(bytes.unwrap_or_default());
            text.chars().map(|c| if c.is_control() { ' ' } else { c }).collect()
        };
        let before = show(before.rsplit(|&byte| is_line_end(byte)).next());
        let after = show(after.split(|&byte| is_line_end(byte)).next());
        // What has arrived may end inside a character.
        let after = after.trim_end_matches(char::REPLACEMENT_CHARACTER);
        format!("  {before}{after}\n  {}^", " ".repeat(before.chars().count()))
    }
}

/// A line ends in a line feed, a carriage return, or both.
fn count_lines(bytes: &[u8]) -> usize {
    let count = |wanted: u8| -> usize {
        // Counting in bytes lets the compiler use wide registers.
        bytes.chunks(255).map(|chunk| usize::from(chunk.iter().map(|&byte| u8::from(byte == wanted)).sum::<u8>())).sum()
    };
    match count(b'\r') {
        0 => count(b'\n'),
        returns => returns + count(b'\n') - bytes.windows(2).filter(|pair| pair == b"\r\n").count(),
    }
}
