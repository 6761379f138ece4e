//! Text to tokens, statements and declarations: all that can be read without knowing a module's operators.

mod declarations;
mod items;
mod operators;
mod tokens;

pub(super) use declarations::{Declarations, Sentence};
pub(super) use items::{Item, ModuleText, Statement, next_item};
pub(super) use operators::OperatorSyntax;
pub(super) use tokens::{Fault, Lexer, Position, Token};
