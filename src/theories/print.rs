//! Terms as SMT-LIB text that reads back as the same thing.
//!
//! A term that would be much longer as a tree than as a graph names its shared parts with `let`.

use super::array::print::{self as array, Piece};
use super::{arith, boolean, datatype, string, word};
use crate::term::{Attribute, Op, TermId, Terms, subterms, write_qualified, write_sort, write_symbol};
use crate::term::{arith_op, boolean_op, datatype_op, quantifier_op, word_op};
use rustc_hash::FxHashMap;
use std::fmt::Write;

/// A term with at most this many nodes as a tree has no `let`, which some clients cannot read.
const PLAIN_SIZE: u64 = 1000;
/// Nor has a term whose tree is at most this many times the size of its graph.
const PLAIN_GROWTH: u64 = 4;

/// The name of an operator that is written as one symbol.
pub(crate) fn op_name(terms: &Terms, op: Op) -> &str {
    match op {
        Op::App(func) => &terms.func(func).name,
        Op::Abstract(_) | Op::String(_) | Op::Var(_) => "",
        Op::WordLiteral(_) => "",
        Op::Word(op) => word::syntax::name(op),
        Op::Forall => "forall",
        Op::Exists => "exists",
        Op::Attribute(Attribute::Pattern) => ":pattern",
        Op::Attribute(Attribute::NoPattern) => ":no-pattern",
        Op::Attribute(Attribute::Weight) => ":weight",
        Op::Attribute(Attribute::Name) => ":qid",
        boolean_op!() => boolean::syntax::name(op),
        datatype_op!() => datatype::syntax::name(&terms.sorts, op),
        arith_op!() => arith::syntax::name(op),
        Op::Array(_) => terms.as_array_op(op).map_or("", |(op, _)| array::name(op)),
    }
}

enum Task {
    Text(&'static str),
    Made(String),
    /// A whole term or the body of a quantifier: where `let`s go.
    Body(TermId),
    /// A term, or its name if it has one.
    Operand(TermId),
    /// Opens a `let` for the term.
    Bind(TermId),
    /// Closes that `let`.
    Unbind(TermId),
}

pub(crate) struct Printer<'a> {
    terms: &'a Terms,
    /// Whether a name has several meanings, so that it needs `as`.
    overloaded: &'a dyn Fn(&str) -> bool,
    /// Local names are this and a number. No symbol in the term starts with it.
    prefix: String,
    locals: FxHashMap<TermId, usize>,
    locals_made: usize,
    tasks: Vec<Task>,
}

impl<'a> Printer<'a> {
    pub fn new(terms: &'a Terms, overloaded: &'a dyn Fn(&str) -> bool) -> Self {
        Self {
            terms,
            overloaded,
            prefix: String::new(),
            locals: FxHashMap::default(),
            locals_made: 0,
            tasks: Vec::new(),
        }
    }

    pub fn term(&mut self, out: &mut String, term: TermId) {
        if self.terms.args(term).is_empty() {
            return self.node(out, term);
        }
        self.start(term);
        self.body(out, term);
    }

    /// Writes `(define-fun name (params) sort body)`.
    pub fn definition(&mut self, out: &mut String, name: &str, params: &[TermId], body: TermId) {
        out.push_str("(define-fun ");
        self.heading(out, name, params, body);
        out.push(' ');
        self.body(out, body);
        out.push(')');
    }

    /// Writes `name (params) sort`. [`Printer::body`] then writes `body` over these parameters.
    pub fn heading(&mut self, out: &mut String, name: &str, params: &[TermId], body: TermId) {
        self.start(body);
        write_symbol(out, name);
        out.push(' ');
        self.variables(out, params);
        out.push(' ');
        write_sort(out, &self.terms.sorts, self.terms.sort(body));
    }

    fn start(&mut self, root: TermId) {
        let parts = subterms(self.terms, &[root], |_| true);
        let marks = |&part: &TermId| {
            let rest =
                op_name(self.terms, self.terms.mapped_symbol(part).unwrap_or(self.terms.op(part))).strip_prefix('x')?;
            Some(rest.bytes().take_while(|&byte| byte == b'!').count())
        };
        self.prefix = format!("x{}", "!".repeat(1 + parts.iter().filter_map(marks).max().unwrap_or(0)));
        (self.locals, self.locals_made) = (FxHashMap::default(), 0);
    }

    pub fn body(&mut self, out: &mut String, root: TermId) {
        self.tasks.push(Task::Body(root));
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Text(text) => out.push_str(text),
                Task::Made(text) => out.push_str(&text),
                Task::Body(term) => {
                    let shared = self.shared_parts(term);
                    self.tasks.extend(shared.iter().map(|&part| Task::Unbind(part)));
                    self.tasks.push(Task::Operand(term));
                    self.tasks.extend(shared.iter().rev().map(|&part| Task::Bind(part)));
                }
                Task::Operand(term) if self.locals.contains_key(&term) => self.local(out, term),
                Task::Operand(term) => self.node(out, term),
                Task::Bind(term) => {
                    out.push_str("(let ((");
                    self.local(out, term);
                    out.push(' ');
                    self.tasks.push(Task::Text(")) "));
                    self.node(out, term);
                }
                Task::Unbind(term) => {
                    self.locals.remove(&term);
                    out.push(')');
                }
            }
        }
    }

    /// The parts of `root` to name, each after its own parts. Quantifiers name the parts of their bodies.
    fn shared_parts(&self, root: TermId) -> Vec<TermId> {
        let terms = self.terms;
        let operands = |term| if matches!(terms.op(term), Op::Forall | Op::Exists) { &[] } else { terms.args(term) };
        let mut uses: FxHashMap<TermId, (u32, u64)> = FxHashMap::default();
        let (mut parts, mut stack, mut graph_size) = (Vec::new(), vec![root], 0);
        while let Some(term) = stack.pop() {
            graph_size += 1;
            if !terms.args(term).is_empty() && !self.locals.contains_key(&term) {
                let (count, _) = uses.entry(term).or_default();
                *count += 1;
                if *count == 1 {
                    parts.push(term);
                    stack.extend_from_slice(operands(term));
                }
            }
        }
        parts.sort_unstable();
        let mut tree_size = 0;
        for &part in &parts {
            let own = if operands(part).is_empty() { PLAIN_SIZE } else { 1 };
            let sizes = operands(part).iter().map(|arg| uses.get(arg).map_or(1, |&(_, size)| size));
            tree_size = sizes.fold(own, u64::saturating_add);
            uses.entry(part).or_default().1 = tree_size;
        }
        let plain = tree_size <= PLAIN_SIZE.max(PLAIN_GROWTH * graph_size);
        parts.retain(|part| !plain && uses[part].0 > 1);
        parts
    }

    /// Writes the local name of `term`, which gets one if it has none.
    fn local(&mut self, out: &mut String, term: TermId) {
        let number = *self.locals.entry(term).or_insert_with(|| {
            self.locals_made += 1;
            self.locals_made - 1
        });
        let _ = write!(out, "{}{number}", self.prefix);
    }

    fn variables(&mut self, out: &mut String, vars: &[TermId]) {
        out.push('(');
        for (index, &var) in vars.iter().enumerate() {
            out.push_str(if index == 0 { "(" } else { " (" });
            self.local(out, var);
            out.push(' ');
            write_sort(out, &self.terms.sorts, self.terms.sort(var));
            out.push(')');
        }
        out.push(')');
    }

    /// Writes the top of `term`, and leaves tasks for the rest.
    fn node(&mut self, out: &mut String, term: TermId) {
        match (self.terms.op(term), self.terms.args(term)) {
            (Op::And, []) => out.push_str("true"),
            (Op::Or, []) => out.push_str("false"),
            (Op::Var(_), _) => self.local(out, term),
            (op, args) if let Some(op) = self.terms.as_array_op(op) => {
                let declared = self.terms.mapped_symbol(term).map_or("", |symbol| {
                    if let Op::Is(ctor) = symbol {
                        self.terms.sorts.ctor_name(ctor)
                    } else {
                        op_name(self.terms, symbol)
                    }
                });
                for piece in array::pieces(self.terms, term, op, declared).into_iter().rev() {
                    match piece {
                        Piece::Text(text) if args.is_empty() => out.push_str(&text),
                        Piece::Text(text) => self.tasks.push(Task::Made(text)),
                        Piece::Term(part) => self.tasks.push(Task::Operand(part)),
                    }
                }
            }
            (op @ Op::Attribute(attribute), args) => {
                let (open, close) = if attribute == Attribute::Pattern { (" (", ")") } else { (" ", "") };
                out.extend([op_name(self.terms, op), open]);
                self.tasks.push(Task::Text(close));
                let spaced = args.iter().rev().flat_map(|&arg| [Task::Text(" "), Task::Body(arg)]);
                self.tasks.extend(spaced.skip(1));
            }
            (_, []) => self.head(out, term),
            (op @ (Op::Forall | Op::Exists), _) => {
                let (vars, attributes, body) = self.terms.quantifier_parts(term);
                out.extend(["(", op_name(self.terms, op), " "]);
                self.variables(out, vars);
                let (open, close) = if attributes.is_empty() { (" ", ")") } else { (" (! ", "))") };
                self.tasks.push(Task::Text(close));
                self.tasks.extend(attributes.iter().rev().flat_map(|&it| [Task::Operand(it), Task::Text(" ")]));
                self.tasks.extend([Task::Body(body), Task::Text(open)]);
            }
            (_, args) => {
                out.push('(');
                self.head(out, term);
                self.tasks.push(Task::Text(")"));
                self.tasks.extend(args.iter().rev().flat_map(|&arg| [Task::Operand(arg), Task::Text(" ")]));
            }
        }
    }

    fn head(&self, out: &mut String, term: TermId) {
        let (op, sort, sorts) = (self.terms.op(term), self.terms.sort(term), &self.terms.sorts);
        let name = op_name(self.terms, op);
        match op {
            Op::Abstract(number) => {
                write_qualified(out, &format!("@{}_{number}", sorts.kind_name(sorts.sort(sort).kind)), sorts, sort);
            }
            Op::String(id) => string::literal::write(out, self.terms.string_codes(id)),
            word_op!() => word::syntax::write_head(out, self.terms, term),
            Op::App(_) if (self.overloaded)(name) => write_qualified(out, name, sorts, sort),
            Op::App(_) | Op::Array(_) | boolean_op!() | quantifier_op!() => write_symbol(out, name),
            datatype_op!() => datatype::syntax::write_head(out, self.terms, term, name, self.overloaded),
            arith_op!() => arith::syntax::write_head(out, self.terms, term),
        }
    }
}
