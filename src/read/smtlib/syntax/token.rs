//! The bytes of a token, and its key in the table of names.
//!
//! Nearly every token of a script has occurred before. For those, one pass over eight bytes at a time finds both the end
//! and the key, and the table's word that the text is a token replaces a check of each byte.

use crate::term::is_symbol_byte;

/// Whether `byte` is an ASCII byte of a token. Beyond the standard, they include `#`, `'` and `:`.
#[inline(always)]
pub(super) fn is_token_byte(byte: u8) -> bool {
    const TABLE: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0u8);
        while byte < 128 {
            table[byte as usize] = is_symbol_byte(byte) || matches!(byte, b'#' | b'\'' | b':');
            byte += 1;
        }
        table
    };
    TABLE[usize::from(byte)]
}

/// How many bytes of `chunk` come before the first space, control character or parenthesis.
#[inline(always)]
fn token_length(chunk: u64) -> usize {
    const ONES: u64 = u64::MAX / 0xFF;
    // A borrow can set the top bit of a byte wrongly, but only above one where it is set rightly.
    let below = |bytes: u64, bound: u8| bytes.wrapping_sub(ONES * u64::from(bound)) & !bytes & (ONES << 7);
    let ends = below(chunk, b' ' + 1) | below((chunk | ONES) ^ (ONES * u64::from(b')')), 1);
    ends.trailing_zeros() as usize / 8
}

/// Tells texts of up to 16 bytes apart, and is a digest of longer ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct TokenKey {
    /// The first eight bytes, padded with zeros.
    front: u64,
    rest: u64,
    len: usize,
}

impl TokenKey {
    pub fn of(text: &[u8]) -> Self {
        let (chunks, last) = text.as_chunks();
        let last = last.iter().rfold(0, |chunk, &byte| chunk << 8 | u64::from(byte));
        let mut chunks = chunks.iter().copied().map(u64::from_le_bytes).chain([last]);
        let front = chunks.next().unwrap_or_default();
        Self { front, rest: chunks.fold(0, Self::absorb), len: text.len() }
    }

    /// What stands before the first space or parenthesis of `input`, with its key. It gives up near the end of `input`.
    #[inline(always)]
    pub fn of_token(input: &[u8]) -> Option<(Self, &[u8])> {
        let chunk_at = |start: usize| {
            let chunk = u64::from_le_bytes(*input.get(start..)?.first_chunk()?);
            let length = token_length(chunk);
            Some((if length < 8 { chunk & !(u64::MAX << (8 * length)) } else { chunk }, length))
        };
        let (front, mut length) = chunk_at(0)?;
        let mut key = Self { front, rest: 0, len: length };
        while length == 8 {
            let chunk;
            (chunk, length) = chunk_at(key.len)?;
            (key.rest, key.len) = (Self::absorb(key.rest, chunk), key.len + length);
        }
        Some((key, &input[..key.len]))
    }

    /// One-to-one in either argument.
    #[inline(always)]
    fn absorb(digest: u64, chunk: u64) -> u64 {
        digest.wrapping_mul(0xF135_7AEA_2E62_A9C5).rotate_left(26) ^ chunk
    }

    /// Whether no other text has this key.
    #[inline(always)]
    pub fn is_exact(self) -> bool {
        self.len <= 16
    }

    /// Both halves of a wide product, so that every bit of the text reaches every bit of the hash.
    #[inline(always)]
    pub fn hash(self) -> u64 {
        let product = u128::from(self.front ^ 0x9E37_79B9_7F4A_7C15) * u128::from(self.rest ^ 0xD1B5_4A32_D192_ED03);
        (product >> 64) as u64 ^ product as u64 ^ self.len as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_token_ends_at_the_first_space_or_parenthesis_and_has_the_key_of_its_text() {
        for (length, end) in (0..40).flat_map(|length| (0..=u8::MAX).map(move |end| (length, end))) {
            let text = [&b"a!*'~\xA8\x80z".repeat(5)[..length], &[end], b"b)        "].concat();
            let length = if end <= b' ' || end == b'(' || end == b')' { length } else { length + 2 };
            assert_eq!(TokenKey::of_token(&text), Some((TokenKey::of(&text[..length]), &text[..length])));
        }
    }
}
