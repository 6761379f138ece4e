//! Lists and strings as replies write them.

/// Writes `(item item ...)`.
pub(crate) fn write_list<T>(
    out: &mut String,
    items: impl IntoIterator<Item = T>,
    mut write: impl FnMut(&mut String, T),
) {
    out.push('(');
    for (index, item) in items.into_iter().enumerate() {
        out.push_str(if index == 0 { "" } else { " " });
        write(out, item);
    }
    out.push(')');
}

/// Writes `text` as a string on one line, with no quotes inside: clients do not parse escapes.
pub(crate) fn write_plain_string(out: &mut String, text: &str) {
    out.push('"');
    out.extend(text.chars().map(|c| {
        if c == '"' {
            '\''
        } else if c.is_control() {
            ' '
        } else {
            c
        }
    }));
    out.push('"');
}

pub(crate) fn plain_string(text: &str) -> String {
    let mut out = String::new();
    write_plain_string(&mut out, text);
    out
}
