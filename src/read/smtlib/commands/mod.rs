//! What each command does. `dispatch` picks the file for a command; `interpreter` holds the state that they share.

pub(crate) mod assertion_log;
pub(crate) mod certifier;
pub(crate) mod check;
pub(crate) mod datatypes;
pub(crate) mod declare;
pub(crate) mod define;
pub(crate) mod dispatch;
pub(crate) mod interpreter;
pub(crate) mod objectives;
pub(crate) mod option_keys;
pub(crate) mod prove;
pub(crate) mod queries;
pub(crate) mod refusals;
pub(crate) mod scoped;
pub(crate) mod settings;
pub(crate) mod solutions;
pub(crate) mod stack;
pub(crate) mod warnings;
