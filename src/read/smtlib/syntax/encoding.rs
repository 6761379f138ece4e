//! Drops a byte-order mark, and turns UTF-16 into UTF-8, without waiting for more input than it needs.

use std::io::{self, Read};

#[derive(Clone, Copy)]
enum TextEncoding {
    Bytes,
    Utf16 { big_endian: bool },
}

pub(crate) struct Utf8<R> {
    input: R,
    encoding: Option<TextEncoding>,
    /// Read, but not yet converted.
    raw: Vec<u8>,
    /// Converted, but not yet delivered.
    ready: io::Cursor<Vec<u8>>,
}

/// The encoding and the length of its mark, or nothing if `start` is too short to tell.
fn detect(start: &[u8]) -> Option<(TextEncoding, usize)> {
    match start {
        [] | [_] | [0xEF, 0xBB] => None,
        [0xEF, 0xBB, 0xBF, ..] => Some((TextEncoding::Bytes, 3)),
        [0xFF, 0xFE, ..] => Some((TextEncoding::Utf16 { big_endian: false }, 2)),
        [0xFE, 0xFF, ..] => Some((TextEncoding::Utf16 { big_endian: true }, 2)),
        // Both formats start with ASCII.
        [1..=127, 0, ..] => Some((TextEncoding::Utf16 { big_endian: false }, 0)),
        [0, 1..=127, ..] => Some((TextEncoding::Utf16 { big_endian: true }, 0)),
        _ => Some((TextEncoding::Bytes, 0)),
    }
}

impl<R: Read> Utf8<R> {
    pub fn new(input: R) -> Self {
        Self { input, encoding: None, raw: Vec::new(), ready: io::Cursor::default() }
    }

    /// Moves what is complete from `raw` to `ready`.
    fn convert(&mut self) {
        if self.encoding.is_none()
            && let Some((encoding, mark)) = detect(&self.raw)
        {
            self.encoding = Some(encoding);
            self.raw.drain(..mark);
        }
        let converted = match self.encoding {
            None => Vec::new(),
            Some(TextEncoding::Bytes) => std::mem::take(&mut self.raw),
            Some(TextEncoding::Utf16 { big_endian }) => {
                let unit = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
                let mut units: Vec<u16> = self.raw.as_chunks().0.iter().copied().map(unit).collect();
                units.pop_if(|last| (0xD800..0xDC00).contains(last));
                self.raw.drain(..2 * units.len());
                String::from_utf16_lossy(&units).into_bytes()
            }
        };
        self.ready = io::Cursor::new(converted);
    }
}

impl<R: Read> Read for Utf8<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let delivered = self.ready.read(buffer)?;
            if delivered > 0 {
                return Ok(delivered);
            }
            let count = self.input.read(buffer)?;
            if matches!(self.encoding, Some(TextEncoding::Bytes)) || (count == 0 && self.raw.is_empty()) {
                return Ok(count);
            }
            if count == 0 {
                // The input ends inside a character, or is a single byte.
                self.ready = io::Cursor::new(std::mem::take(&mut self.raw));
            } else {
                self.raw.extend_from_slice(&buffer[..count]);
                self.convert();
            }
        }
    }
}

/// All of `input` as text, in whichever encoding an input may have.
///
/// # Errors
///
/// When `input` cannot be read.
pub fn read_text(input: &mut dyn Read) -> io::Result<String> {
    let mut bytes = Vec::new();
    Utf8::new(input).read_to_end(&mut bytes)?;
    Ok(String::from_utf8(bytes).unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned()))
}
