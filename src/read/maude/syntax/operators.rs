//! Declarations of operators, with their attributes.

use super::items::Statement;
use super::tokens::{Fault, Position, Token, stands_alone};
use crate::variant::{Notation, NotationPiece, StructuralAxioms};

const RESERVED: [&str; 6] = ["=", "!=", "=?", "/\\", "\\/", "~"];
const ATTRIBUTES: &str = "ctor constructor assoc associative comm commutative id: identity: prec precedence gather ditto \
    format metadata memo left right idem idempotent iter iterated strat strategy frozen poly special config object msg";

#[derive(Clone, Default)]
pub(crate) struct Attributes {
    pub axioms: StructuralAxioms,
    pub identity: Vec<Token>,
    pub is_constructor: bool,
    /// Whether the other attributes are those of an earlier overload.
    pub is_ditto: bool,
    precedence: Option<u32>,
    gather: Option<Vec<char>>,
}

#[derive(Clone)]
pub(crate) struct OperatorSyntax {
    pub name: String,
    pub at: Position,
    pub arguments: Vec<Token>,
    pub result: Token,
    pub attributes: Attributes,
    /// `None` for an argument place.
    pieces: Vec<Option<String>>,
}

/// The operators of an `op` or `ops` statement.
pub(super) fn operators(statement: &Statement) -> Result<Vec<OperatorSyntax>, Fault> {
    let tokens = &statement.rest[..];
    // A name may hold `:` and `->` too.
    let first_colon = tokens.iter().skip(1).position(|token| token.is(":")).map(|index| index + 1);
    let first_colon =
        first_colon.ok_or_else(|| statement.end.fault("expected ` : ` after the name of the operator"))?;
    let arrow = tokens[first_colon..].iter().position(|token| token.is_any("-> ~>")).map(|index| first_colon + index);
    let arrow = arrow.ok_or_else(|| statement.end.fault("expected ` -> ` before the sort of the result"))?;
    let colon = tokens[..arrow].iter().rposition(|token| token.is(":")).unwrap_or(first_colon);
    if tokens[arrow].is("~>") {
        return Err(tokens[arrow].at.unsupported("a partial operator (`~>`)"));
    }
    let (result, rest) = tokens[arrow + 1..].split_first().ok_or_else(|| statement.end.fault("expected a sort"))?;
    let arguments = &tokens[colon + 1..arrow];
    arguments.iter().chain([result]).chain(rest.first().filter(|next| next.is("{"))).try_for_each(check_sort_name)?;
    let attributes = match rest {
        [] => Attributes::default(),
        [open, inside @ .., close] if open.is("[") && close.is("]") => attributes(inside)?,
        [other, ..] => return Err(other.at.fault("expected attributes in brackets, or a period")),
    };
    let mut depth = 0;
    let names = tokens[..colon].chunk_by(|last, next| {
        depth += i64::from(last.is("(")) - i64::from(last.is(")"));
        statement.keyword.is("op") || depth > 0 || !next.is_spaced
    });
    let operator = |name: &[Token]| {
        let (at, pieces) = (name[0].at, pieces(name));
        let (name, places) = (canonical_name(&pieces), pieces.iter().filter(|piece| piece.is_none()).count());
        if let Some(word) = pieces.iter().flatten().find(|word| RESERVED.contains(&word.as_str())) {
            return Err(at.fault(format!("`{word}` is reserved, and cannot be part of an operator")));
        }
        if pieces.len() <= places.min(1) {
            return Err(at.unsupported("an operator without a token of its own"));
        }
        if places > 0 && places != arguments.len() {
            return Err(
                at.fault(format!("`{name}` has {places} argument places, but {} argument sorts", arguments.len()))
            );
        }
        if attributes.gather.as_ref().is_some_and(|gather| gather.len() != arguments.len()) {
            return Err(at.fault(format!("`gather` needs a letter for each argument of `{name}`")));
        }
        Ok(OperatorSyntax {
            name,
            at,
            arguments: arguments.to_vec(),
            result: result.clone(),
            attributes: attributes.clone(),
            pieces,
        })
    };
    names.map(operator).collect()
}

pub(super) fn check_sort_name(token: &Token) -> Result<(), Fault> {
    match token.text.as_str() {
        "[" => Err(token.at.unsupported("a kind, as in `[Sort]`,")),
        "{" => Err(token.at.unsupported("a parameterized sort")),
        text if text.contains(|c| stands_alone(c) || matches!(c, ':' | '.')) || token.is_any("< ->") => {
            Err(token.at.fault(format!("`{text}` cannot name a sort")))
        }
        _ => Ok(()),
    }
}

fn pieces(name: &[Token]) -> Vec<Option<String>> {
    let name = match name {
        [open, inside @ .., close] if open.is("(") && close.is(")") => inside,
        _ => name,
    };
    let mut pieces = Vec::new();
    for token in name {
        let mut word = String::new();
        for character in token.text.chars().chain(['`']) {
            if !(stands_alone(character) || matches!(character, '_' | '`')) {
                word.push(character);
                continue;
            }
            pieces.extend((!word.is_empty()).then(|| Some(std::mem::take(&mut word))));
            pieces.extend((character != '`').then(|| (character != '_').then(|| character.to_string())));
        }
    }
    pieces
}

/// The name as one token: a backquote comes before a character that would stand alone, and between two words.
fn canonical_name(pieces: &[Option<String>]) -> String {
    let (mut name, mut after_word) = (String::new(), false);
    for piece in pieces {
        let is_word = piece.as_ref().is_some_and(|text| !text.starts_with(stands_alone));
        name.extend((piece.is_some() && (after_word || !is_word)).then_some('`'));
        name.push_str(piece.as_deref().unwrap_or("_"));
        after_word = is_word;
    }
    name
}

fn attributes(mut tokens: &[Token]) -> Result<Attributes, Fault> {
    let mut attributes = Attributes::default();
    while let Some(token) = tokens.split_off_first() {
        let expected = |what: &str| token.at.fault(format!("expected {what} after `{}`", token.text));
        match token.text.as_str() {
            "ctor" | "constructor" => attributes.is_constructor = true,
            "assoc" | "associative" => attributes.axioms.assoc = true,
            "comm" | "commutative" => attributes.axioms.comm = true,
            "ditto" => attributes.is_ditto = true,
            "memo" => {}
            "id:" | "identity:" => {
                let length =
                    tokens.iter().skip(1).position(|token| token.is_any(ATTRIBUTES)).map_or(tokens.len(), |n| n + 1);
                let term =
                    tokens.split_off(..length).filter(|term| !term.is_empty()).ok_or_else(|| expected("a term"))?;
                (attributes.axioms.identity, attributes.identity) = (true, term.to_vec());
            }
            "prec" | "precedence" => {
                let number = tokens.split_off_first().and_then(|number| number.text.parse::<u16>().ok());
                attributes.precedence = Some(number.ok_or_else(|| expected("a number"))?.into());
            }
            "metadata" => {
                tokens
                    .split_off_first()
                    .filter(|text| text.text.starts_with('"'))
                    .ok_or_else(|| expected("a string"))?;
            }
            "gather" | "format" => {
                let close = tokens.iter().position(|token| token.is(")")).filter(|_| tokens[0].is("("));
                let list = close
                    .and_then(|close| tokens.split_off(..=close))
                    .ok_or_else(|| expected("a list in parentheses"))?;
                let letters: Vec<char> = list[1..list.len() - 1].iter().flat_map(|token| token.text.chars()).collect();
                if token.is("gather") && !attributes.gather.insert(letters).iter().all(|&letter| "eE&".contains(letter))
                {
                    return Err(expected("only `e`, `E` and `&`"));
                }
            }
            "left" | "right" => return Err(token.at.unsupported(format!("the attribute `{} id:`", token.text))),
            other => return Err(token.at.unsupported(format!("the attribute `{other}`"))),
        }
    }
    Ok(attributes)
}

impl OperatorSyntax {
    /// Takes every attribute but `ctor` from an earlier overload.
    pub fn inherit(&mut self, earlier: &OperatorSyntax) {
        let is_constructor = self.attributes.is_constructor;
        self.attributes = Attributes { is_constructor, identity: Vec::new(), ..earlier.attributes.clone() };
    }

    pub fn notation(&self) -> Notation {
        let last = self.pieces.len() - 1;
        let precedence = match self.attributes.precedence {
            _ if self.pieces.iter().all(Option::is_some) => 0,
            Some(precedence) => precedence,
            None if self.pieces[0].is_some() && self.pieces[last].is_some() => 0,
            None if self.arguments.len() == 1 => 15,
            None => 41,
        };
        let mut gather = self.attributes.gather.iter().flatten().copied();
        let piece = |(index, piece): (usize, &Option<String>)| match piece {
            Some(token) => NotationPiece::Token(token.clone()),
            None => NotationPiece::Place(
                match gather.next().unwrap_or(if index == 0 || index == last { 'E' } else { '&' }) {
                    'e' => precedence.saturating_sub(1),
                    'E' => precedence,
                    _ => u32::MAX,
                },
            ),
        };
        Notation { name: self.name.clone(), pieces: self.pieces.iter().enumerate().map(piece).collect(), precedence }
    }
}
