//! Cuts the tokens into modules and commands.

use super::tokens::{Fault, Lexer, Position, Token};

const MODULES: &str = "fmod mod smod omod fth th sth oth view";
const ENDS: &str = "endfm endm endsm endom endfth endth endsth endoth endv";
pub(super) const DECLARATIONS: &str = "protecting pr extending ex including inc sort sorts subsort subsorts op ops var \
    vars eq negative-pattern ceq cq mb cmb rl crl";
const COMMANDS: &str = "reduce red get irredundant unify filtered variant var-sat var-valid set select quit q eof";

/// The tokens from a keyword up to a period.
pub(crate) struct Statement {
    pub keyword: Token,
    pub rest: Vec<Token>,
    /// The period, or else the last token.
    pub end: Position,
    pub has_period: bool,
}

pub(crate) struct ModuleText {
    pub name: Token,
    pub statements: Result<Vec<Statement>, Fault>,
}

pub(crate) enum Item {
    Module(ModuleText),
    Command(Statement),
    /// Text that may have been meant to define a module.
    Stray(Fault),
}

/// `None` at `quit`, and at the end of the input.
pub(crate) fn next_item(lexer: &mut Lexer) -> Option<Item> {
    let Some(first) = lexer.take() else { return lexer.unclosed_comment().map(Item::Stray) };
    if first.is_any("quit q eof") {
        return None;
    }
    Some(if first.is_any(MODULES) {
        Item::Module(module(lexer, first))
    } else if first.is_any("load sload in") {
        while lexer.peek_in_line().is_some() {
            lexer.take();
        }
        Item::Stray(first.at.unsupported("loading another file"))
    } else if first.is_any(ENDS) {
        Item::Stray(first.at.fault(format!("`{}` ends no module", first.text)))
    } else if first.is_any(DECLARATIONS) {
        let Statement { keyword, .. } = statement(lexer, first, &[MODULES, ENDS, DECLARATIONS, COMMANDS]);
        Item::Stray(keyword.at.fault(format!("`{}` belongs inside a module", keyword.text)))
    } else {
        let keywords: &[&str] = if lexer.has_period_operator { &[] } else { &[MODULES, ENDS, DECLARATIONS, COMMANDS] };
        Item::Command(statement(lexer, first, keywords))
    })
}

/// A period may also be part of an operator. It ends the statement at the end of a line, and before `keywords`.
fn statement(lexer: &mut Lexer, keyword: Token, keywords: &[&str]) -> Statement {
    let mut statement = Statement { end: keyword.at, has_period: keyword.is("."), keyword, rest: Vec::new() };
    while !statement.has_period && lexer.peek().is_some_and(|next| !next.is("fmod") && !next.is_any(ENDS)) {
        let token = lexer.take().expect("it has been seen");
        let is_keyword = |next: &Token| keywords.iter().any(|words| next.is_any(words));
        (statement.end, statement.has_period) =
            (token.at, token.is(".") && lexer.peek_in_line().is_none_or(is_keyword));
        statement.rest.extend((!statement.has_period).then_some(token));
    }
    let has_period = |token: &Token| token.text.split(['_', '`']).any(|word| word == ".");
    lexer.has_period_operator |= statement.keyword.is_any("op ops") && statement.rest.iter().any(has_period);
    statement
}

fn module(lexer: &mut Lexer, keyword: Token) -> ModuleText {
    let name = lexer.take().unwrap_or_else(|| keyword.clone());
    let mut fault = match lexer.peek() {
        _ if keyword.is("view") => Some(keyword.at.unsupported("a view")),
        _ if keyword.text.ends_with("th") => Some(keyword.at.unsupported(format!("a theory (`{}`)", keyword.text))),
        _ if !keyword.is_any("fmod mod") => {
            Some(keyword.at.unsupported(format!("a module of the form `{}`", keyword.text)))
        }
        Some(next) if next.is("is") => lexer.take().and(None),
        Some(next) if next.is("{") => Some(next.at.unsupported("a parameterized module")),
        next => Some(next.unwrap_or(&name).at.fault("expected `is` after the name of the module")),
    };
    let (mut statements, end) = (Vec::new(), if keyword.is("mod") { "endm" } else { "endfm" });
    loop {
        let first = if lexer.peek().is_some_and(|next| !next.is_any(MODULES)) { lexer.take() } else { None };
        match first {
            Some(first) if !first.is_any(ENDS) => {
                statements.push(statement(lexer, first, &[MODULES, ENDS, DECLARATIONS]))
            }
            Some(last) if last.is(end) => break,
            other => {
                fault.get_or_insert(
                    other.as_ref().unwrap_or(&keyword).at.fault(format!("the module lacks its `{end}`")),
                );
                break;
            }
        }
    }
    ModuleText { name, statements: fault.map_or(Ok(statements), Err) }
}

impl Statement {
    pub fn expect_period(&self) -> Result<(), Fault> {
        if self.has_period { Ok(()) } else { Err(self.end.fault("expected a period after this")) }
    }

    /// The statement on one line.
    pub fn echo(&self) -> String {
        let mut text = self.keyword.text.clone();
        for token in &self.rest {
            text.extend([if token.is_spaced { " " } else { "" }, &token.text]);
        }
        text + if self.has_period && !self.keyword.is(".") { " ." } else { "" }
    }
}
