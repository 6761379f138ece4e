//! The text of the assertions, for `get-assertions` to repeat.

use crate::read::smtlib::replies::text::write_list;
use crate::read::smtlib::syntax::reader;
use crate::read::smtlib::syntax::sexp::Sexp;
use crate::read::smtlib::syntax::source::Source;
use crate::read::smtlib::typing::env::Env;
use bumpalo::Bump;

/// How many bytes are kept for a script that has not asked for `:produce-assertions`.
const UNASKED: usize = 1 << 16;

#[derive(Debug, Default)]
pub(crate) struct AssertionLog {
    /// The `assert` commands in force.
    text: Vec<u8>,
    /// For each scope that has some, its depth and where they start.
    starts: Vec<(usize, usize)>,
    /// The depth of the oldest one that was not kept.
    gap: Option<usize>,
}

impl AssertionLog {
    pub fn add(&mut self, depth: usize, command: &[u8], is_wanted: bool) {
        if self.gap.is_some() || (!is_wanted && self.text.len() + command.len() > UNASKED) {
            return self.add_unwritten(depth);
        }
        if self.starts.last().is_none_or(|&(last, _)| last < depth) {
            self.starts.push((depth, self.text.len()));
        }
        self.text.extend_from_slice(command);
    }

    /// Notes an assertion that has no text.
    pub fn add_unwritten(&mut self, depth: usize) {
        self.gap.get_or_insert(depth);
    }

    pub fn pop_to(&mut self, depth: usize) {
        self.gap.take_if(|made_at| *made_at > depth);
        while let Some((_, start)) = self.starts.pop_if(|(made_at, _)| *made_at > depth) {
            self.text.truncate(start);
        }
    }

    /// Writes the formulas as they were given. If some were not kept, it prints the terms of all.
    pub fn write(&self, env: &mut Env, out: &mut String) {
        if self.gap.is_some() {
            return write_list(out, env.session.assertions(), |out, term| env.write_term(out, term));
        }
        let (mut bytes, arena) = (&self.text[..], Bump::new());
        let mut source = Source::new(&mut bytes);
        let commands: Vec<Sexp> =
            std::iter::from_fn(|| reader::read(&mut source, &mut env.names, &arena).ok()?).collect();
        write_list(out, commands, |out, command| command.items()[1].write(out, &env.names));
    }
}
