//! Terms as text that reads back as the same term.

use super::signature::{NotationPiece, Signature, Symbol};
use super::terms::{Head, Term, Terms};
use std::fmt::Write;
use theory::ids::IdVec;

enum Task<'a> {
    /// `bound` is the precedence from which on parentheses are needed; `in_list`, whether a comma would end the term.
    Term {
        term: Term,
        bound: u32,
        in_list: bool,
    },
    /// Set off by a space, where that reads better.
    Token(&'a str),
    Glued(&'a str),
}

pub(crate) struct Printer<'t, 'a> {
    terms: &'t Terms<'a>,
    /// The variables met so far, and their text.
    names: IdVec<Term, Option<u32>>,
    named: Vec<Term>,
    needs_sort: IdVec<Symbol, Option<bool>>,
    /// Names for the first variable numbers. Other variables are called `#1`, `#2` and so on.
    given: &'t [String],
    tasks: Vec<Task<'a>>,
}

impl<'t, 'a> Printer<'t, 'a> {
    pub fn new(terms: &'t Terms<'a>, given: &'t [String]) -> Self {
        Self {
            terms,
            names: IdVec::default(),
            named: Vec::new(),
            needs_sort: IdVec::default(),
            given,
            tasks: Vec::new(),
        }
    }

    /// Numbers the fresh variables from 1 again.
    pub fn restart(&mut self) {
        self.named.drain(..).for_each(|variable| self.names[variable] = None);
    }

    /// Appends `term` to `out`. Shared subterms can make the text huge: `drain` is called whenever it has grown
    /// long, and may empty it or end the writing.
    pub fn write<E>(
        &mut self,
        term: Term,
        out: &mut String,
        mut drain: impl FnMut(&mut String) -> Result<(), E>,
    ) -> Result<(), E> {
        const LONG: usize = 1 << 16;
        let (mut wants_space, mut drained_at) = (false, out.len());
        self.tasks.clear();
        self.tasks.push(Task::Term { term, bound: u32::MAX, in_list: false });
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Term { term, bound, in_list } => match self.terms.head(term) {
                    Head::Symbol(symbol) => self.expand(symbol, term, bound, in_list),
                    Head::Variable(number) => {
                        if std::mem::replace(&mut wants_space, true) {
                            out.push(' ');
                        }
                        self.write_variable(term, number, out);
                    }
                },
                Task::Token(text) | Task::Glued(text) => {
                    if wants_space && matches!(task, Task::Token(_)) && !matches!(text, ")" | "]" | "}" | ",") {
                        out.push(' ');
                    }
                    out.push_str(text);
                    wants_space = !matches!(text, "(" | "[" | "{");
                }
            }
            if out.len() > drained_at + LONG {
                drain(out)?;
                drained_at = out.len();
            }
        }
        Ok(())
    }

    fn write_variable(&mut self, variable: Term, number: u32, out: &mut String) {
        if let Some(name) = self.given.get(number as usize) {
            return out.push_str(name);
        }
        let index = *self.names.slot(variable).get_or_insert_with(|| {
            self.named.push(variable);
            self.named.len() as u32
        });
        out.push('#');
        match char::from_digit(index, 10) {
            Some(digit) => out.push(digit),
            None => drop(write!(out, "{index}")),
        }
        out.push(':');
        out.push_str(self.terms.signature().sorts().name(self.terms.sort(variable)));
    }

    fn expand(&mut self, symbol: Symbol, term: Term, bound: u32, in_list: bool) {
        let (signature, args) = (self.terms.signature(), self.terms.args(term));
        let (notation, start) = (signature.notation(symbol), self.tasks.len());
        let pieces = &notation.pieces[..];
        let is_place = |piece: Option<&NotationPiece>| matches!(piece, Some(NotationPiece::Place(_)));
        let is_open = is_place(pieces.first()) || is_place(pieces.last());
        let has_comma = pieces.iter().any(|piece| matches!(piece, NotationPiece::Token(token) if token == ","));
        let needs_sort = *self.needs_sort.slot(symbol).get_or_insert_with(|| has_namesake(signature, symbol));
        let is_wrapped = needs_sort || (is_open && (notation.precedence >= bound || (in_list && has_comma)));
        let tasks = &mut self.tasks;
        tasks.extend(is_wrapped.then_some(Task::Token("(")));
        let tokens = |piece: &'a NotationPiece| {
            if let NotationPiece::Token(token) = piece { Some(Task::Token(token)) } else { None }
        };
        // Only an infix symbol can show all the arguments of a flattened term in a row.
        let is_infix = is_place(pieces.first()) && is_place(pieces.last());
        if notation.is_mixfix() && args.len() > signature.arity(symbol) && !is_infix {
            tasks.push(Task::Token(&notation.name));
            push_list(tasks, args);
        } else if !notation.is_mixfix() {
            tasks.extend(pieces.iter().filter_map(tokens));
            push_list(tasks, args);
        } else {
            let (mut args, mut at) = (args.iter(), 0);
            while let Some(piece) = pieces.get(at) {
                let is_outer = at == 0 || at + 1 == pieces.len();
                at += 1;
                let (NotationPiece::Place(most), Some(&term)) = (piece, args.as_slice().first()) else {
                    tasks.extend(tokens(piece));
                    continue;
                };
                args.next();
                let repeats_unary = signature.arity(symbol) == 1 && self.terms.symbol(term) == Some(symbol);
                let own = if is_outer && !repeats_unary { notation.precedence } else { u32::MAX };
                let in_list = if is_outer { in_list && !is_wrapped } else { has_comma };
                tasks.push(Task::Term { term, bound: own.min(most.saturating_add(1)), in_list });
                if at == pieces.len() && args.len() > 0 {
                    at = 1;
                }
            }
        }
        tasks.extend(is_wrapped.then_some(Task::Token(")")));
        if needs_sort {
            tasks.extend([Task::Glued("."), Task::Glued(signature.sorts().name(self.terms.sort(term)))]);
        }
        tasks[start..].reverse();
    }
}

fn push_list(tasks: &mut Vec<Task>, args: &[Term]) {
    for (index, &term) in args.iter().enumerate() {
        tasks.extend([
            Task::Glued(if index == 0 { "(" } else { "," }),
            Task::Term { term, bound: u32::MAX, in_list: true },
        ]);
    }
    tasks.extend((!args.is_empty()).then_some(Task::Glued(")")));
}

/// Whether only the result tells `symbol` from another.
fn has_namesake(signature: &Signature, symbol: Symbol) -> bool {
    signature.symbols().any(|other| {
        other != symbol
            && signature.name(other) == signature.name(symbol)
            && signature.argument_kinds(other).eq(signature.argument_kinds(symbol))
    })
}
