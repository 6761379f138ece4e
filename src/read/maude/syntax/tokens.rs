//! Tokens. Spaces separate them, and each of `( ) [ ] { } ,` stands alone. No line is read before it is needed.

use std::collections::VecDeque;
use std::fmt;

/// Counts from 1. A column counts characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Position {
    line: usize,
    column: usize,
}

/// Why something was refused, and where.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub at: Position,
    pub message: String,
}

impl Position {
    pub const START: Self = Self { line: 1, column: 1 };

    pub fn fault(self, message: impl Into<String>) -> Fault {
        Fault { at: self, message: message.into() }
    }

    pub fn unsupported(self, what: impl fmt::Display) -> Fault {
        self.fault(format!("{what} is not supported"))
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.at.line, self.at.column, self.message)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Token {
    pub text: String,
    pub at: Position,
    /// Whether space or a line break comes before it.
    pub is_spaced: bool,
}

impl Token {
    pub fn is(&self, text: &str) -> bool {
        self.text == text
    }

    /// Whether it is one of the space-separated `words`.
    pub fn is_any(&self, words: &str) -> bool {
        words.split(' ').any(|word| self.text == word)
    }
}

pub(super) fn stands_alone(character: char) -> bool {
    matches!(character, '(' | ')' | '[' | ']' | '{' | '}' | ',')
}

fn is_space(character: char) -> bool {
    character.is_whitespace()
        || (character.is_control() && character != '\0')
        || matches!(character, '\u{200B}' | '\u{FEFF}')
}

pub(crate) struct Lexer<'a> {
    lines: Box<dyn Iterator<Item = String> + 'a>,
    line: usize,
    /// What is left of the current line.
    tokens: VecDeque<Token>,
    /// Where the open block comment starts, and its open parentheses.
    comment: Option<(Position, usize)>,
    /// Once an operator has a period, what follows one in a line may be a term's, even if it looks like a command.
    pub(super) has_period_operator: bool,
}

impl<'a> Lexer<'a> {
    pub fn new(lines: impl Iterator<Item = String> + 'a) -> Self {
        Self { lines: Box::new(lines), line: 0, tokens: VecDeque::new(), comment: None, has_period_operator: false }
    }

    pub fn of_text(text: &'a str) -> Self {
        Self::new(text.lines().flat_map(|line| line.split('\r')).map(String::from))
    }

    pub fn peek(&mut self) -> Option<&Token> {
        while self.tokens.is_empty() {
            let line: Vec<char> = self.lines.next()?.chars().collect();
            self.line += 1;
            self.scan(&line);
        }
        self.tokens.front()
    }

    pub fn take(&mut self) -> Option<Token> {
        self.peek()?;
        self.tokens.pop_front()
    }

    pub fn peek_in_line(&self) -> Option<&Token> {
        self.tokens.front()
    }

    /// At the end of the input: what is wrong, if a comment has swallowed it.
    pub fn unclosed_comment(&mut self) -> Option<Fault> {
        self.comment.take().map(|(at, _)| at.fault("the parenthesis of this block comment is never closed"))
    }

    fn scan(&mut self, line: &[char]) {
        let (mut start, mut is_spaced) = (0, true);
        while let Some(&first) = line.get(start) {
            let (rest, at) = (&line[start..], Position { line: self.line, column: start + 1 });
            let mut length = 1;
            if let Some((opening, depth)) = self.comment {
                let depth = depth + usize::from(first == '(') - usize::from(first == ')');
                (self.comment, is_spaced) = ((depth > 0).then_some((opening, depth)), true);
            } else if is_space(first) {
                (is_spaced, length) = (true, colour_code(rest).unwrap_or(1));
            } else if rest.starts_with(&['*'; 3]) || rest.starts_with(&['-'; 3]) {
                let Some(parenthesis) = block_comment(&rest[3..]) else { break };
                (self.comment, length) = (Some((at, 1)), 4 + parenthesis);
            } else {
                length = token_length(rest);
                let text = rest[..length].iter().collect();
                self.tokens.push_back(Token { text, at, is_spaced: std::mem::take(&mut is_spaced) });
            }
            start += length;
        }
    }
}

/// The length of the colour code with which `text` starts, as in text that was copied from a terminal.
fn colour_code(text: &[char]) -> Option<usize> {
    let rest = text.strip_prefix(&['\x1B', '['])?;
    let end = rest.iter().position(|&character| !character.is_ascii_digit() && character != ';')?;
    matches!(rest[end], 'm' | 'K').then_some(end + 3)
}

/// Where the parenthesis of a block comment stands in what follows a comment mark. After a space, one that closes on
/// the same line is just part of a line comment.
fn block_comment(rest: &[char]) -> Option<usize> {
    let opening = rest.iter().position(|&character| !is_space(character)).filter(|&index| rest[index] == '(')?;
    let mut depth = 0;
    let closes = rest[opening..].iter().any(|&character| {
        depth += i64::from(character == '(') - i64::from(character == ')');
        depth == 0
    });
    (opening == 0 || !closes).then_some(opening)
}

fn token_length(text: &[char]) -> usize {
    if stands_alone(text[0]) {
        return 1;
    }
    let is_string = text[0] == '"';
    let mut length = usize::from(is_string);
    while let Some(&character) = text.get(length) {
        match character {
            '"' if is_string => return length + 1,
            '\\' if is_string => length += 1,
            '`' if text.get(length + 1).is_some_and(|&next| stands_alone(next)) => length += 1,
            _ if !is_string && (is_space(character) || stands_alone(character)) => break,
            _ => {}
        }
        length += 1;
    }
    let length = length.min(text.len());
    // A period that ends the line may follow a word without a space.
    let is_glued = matches!(text[..length], [.., last, '.'] if last.is_alphanumeric());
    length - usize::from(is_glued && text[length..].iter().all(|&character| is_space(character)))
}
