//! Binary DRAT. A step is `a` or `d`, then its literals, then a zero byte. A literal is twice its variable, plus one
//! if it is negative, in groups of seven bits from the lowest. The high bit of a byte says that another follows.

use std::fmt::Write;

/// The same proof as text, with a line for each step. Nothing if `bytes` are text already.
pub(crate) fn to_text(bytes: &[u8]) -> Option<Result<String, String>> {
    // Text can start with a deletion, and has zero bytes if it is UTF-16.
    let is_text = bytes.starts_with(b"d\0") && !matches!(bytes.get(2), Some(b'a' | b'd'));
    (matches!(bytes.first(), Some(b'a' | b'd')) && bytes.contains(&0) && !is_text).then(|| decode(bytes))
}

fn decode(bytes: &[u8]) -> Result<String, String> {
    let (mut text, mut rest) = (String::new(), bytes.iter());
    while let Some(&kind) = rest.next() {
        let step = bytes.len() - rest.len();
        let damaged = |how: &str| format!("the step at byte {step} of this binary DRAT proof {how}");
        match kind {
            b'a' => {}
            b'd' => text.push_str("d "),
            _ => return Err(damaged("starts with neither a nor d")),
        }
        loop {
            let length = 1 + rest.clone().position(|byte| byte & 0x80 == 0).ok_or_else(|| damaged("is cut off"))?;
            let groups = rest.by_ref().take(length).take(5).enumerate();
            match groups.map(|(place, byte)| u64::from(byte & 0x7F) << (7 * place)).sum::<u64>() {
                code if code == 1 || length > 5 => return Err(damaged("has a number that is no literal")),
                0 => break,
                code => _ = write!(text, "{}{} ", if code % 2 == 1 { "-" } else { "" }, code / 2),
            }
        }
        text.push_str("0\n");
    }
    Ok(text)
}
