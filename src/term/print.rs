//! Symbols, sorts and terms as SMT-LIB text that reads back as the same thing.
//!
//! A term that would be much longer as a tree than as a graph names its shared parts with `let`.

use super::{CtorId, Op, SortId, SortKind, SortPattern, Sorts, TermId, Terms, subterms};
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;
use std::fmt::Write;

/// A term with at most this many nodes as a tree has no `let`, which some clients cannot read.
const PLAIN_SIZE: u64 = 1000;
/// Nor has a term whose tree is at most this many times the size of its graph.
const PLAIN_GROWTH: u64 = 4;

/// The reserved words of SMT-LIB, without the commands that have a hyphen.
const RESERVED: &[&str] = &[
    "!",
    "_",
    "as",
    "exists",
    "forall",
    "lambda",
    "let",
    "match",
    "par",
    "BINARY",
    "DECIMAL",
    "HEXADECIMAL",
    "NUMERAL",
    "STRING",
    "assert",
    "echo",
    "exit",
    "pop",
    "push",
    "reset",
];
/// How the other commands start.
const COMMAND_PREFIXES: &[&str] = &["check-sat", "declare-", "define-", "get-", "reset-", "set-"];

/// Whether SMT-LIB allows `byte` in a symbol without bars.
pub(crate) const fn is_symbol_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric()
        || matches!(byte, b'~' | b'!' | b'@' | b'$' | b'%' | b'^' | b'&' | b'*' | b'_' | b'-' | b'+' | b'=')
        || matches!(byte, b'<' | b'>' | b'.' | b'?' | b'/')
}

pub(crate) fn write_symbol(out: &mut String, name: &str) {
    // Some readers take `-1` for a number.
    let numeric = name.strip_prefix('-').unwrap_or(name).starts_with(|first: char| first.is_ascii_digit());
    let reserved = RESERVED.contains(&name) || COMMAND_PREFIXES.iter().any(|prefix| name.starts_with(prefix));
    if name.is_empty() || numeric || reserved || !name.bytes().all(is_symbol_byte) {
        out.extend(["|", name, "|"]);
    } else {
        out.push_str(name);
    }
}

pub(crate) fn write_sort(out: &mut String, sorts: &Sorts, sort: SortId) {
    let info = sorts.sort(sort);
    match info.kind {
        SortKind::Bool => out.push_str("Bool"),
        SortKind::Int => out.push_str("Int"),
        SortKind::Real => out.push_str("Real"),
        SortKind::Uninterpreted(decl) | SortKind::Datatype(decl) if info.args.is_empty() => {
            write_symbol(out, &sorts.decl(decl).name);
        }
        SortKind::Uninterpreted(decl) | SortKind::Datatype(decl) => {
            out.push('(');
            write_symbol(out, &sorts.decl(decl).name);
            for &arg in &info.args {
                out.push(' ');
                write_sort(out, sorts, arg);
            }
            out.push(')');
        }
    }
}

pub(crate) fn sort_text(sorts: &Sorts, sort: SortId) -> String {
    let mut text = String::new();
    write_sort(&mut text, sorts, sort);
    text
}

fn write_number(out: &mut String, value: &RBig, sort: SortId) {
    let (negative, point) = (*value < RBig::ZERO, if sort == SortId::REAL { ".0" } else { "" });
    let numerator = value.numerator().to_string();
    let (numerator, denominator) = (numerator.trim_start_matches('-'), value.denominator());
    out.push_str(if negative { "(- " } else { "" });
    let _ = if denominator.is_one() {
        write!(out, "{numerator}{point}")
    } else {
        write!(out, "(/ {numerator}.0 {denominator}.0)")
    };
    out.push_str(if negative { ")" } else { "" });
}

/// The name of an operator that is written as one symbol.
pub(crate) fn op_name(terms: &Terms, op: Op) -> &str {
    match op {
        Op::App(func) => &terms.func(func).name,
        Op::Ctor(ctor) | Op::Is(ctor) => terms.sorts.ctor_name(ctor),
        Op::Sel(sel) => terms.sorts.sel_name(sel),
        Op::Abstract(_) | Op::Var(_) | Op::Number(_) => "",
        Op::False => "false",
        Op::True => "true",
        Op::Not => "not",
        Op::And => "and",
        Op::Or => "or",
        Op::Eq => "=",
        Op::Distinct => "distinct",
        Op::Ite => "ite",
        Op::Below => "@below",
        Op::Forall => "forall",
        Op::Exists => "exists",
        Op::Add => "+",
        Op::Mul => "*",
        Op::Div => "/",
        Op::IntDiv => "div",
        Op::Mod => "mod",
        Op::ToReal => "to_real",
        Op::ToInt => "to_int",
        Op::Le => "<=",
        Op::Lt => "<",
        Op::Size => "_size",
        Op::Length => "dt.length",
    }
}

/// Whether the sorts of its fields say which instance `ctor` belongs to. z3 cannot tell that for mutually recursive
/// datatypes, so it does not count where a field is an instance of another parametric one.
fn fields_fix_instance(sorts: &Sorts, ctor: CtorId) -> bool {
    fn mentions(pattern: &SortPattern, param: usize) -> bool {
        match pattern {
            SortPattern::Known(_) => false,
            SortPattern::Param(index) => *index == param,
            SortPattern::Apply(_, args) => args.iter().any(|arg| mentions(arg, param)),
        }
    }
    let (decl, index) = sorts.origin(ctor);
    let is_foreign = |pattern: &SortPattern| matches!(pattern, SortPattern::Apply(other, args) if *other != decl && !args.is_empty());
    let patterns = || sorts.decl(decl).ctors[index].fields.iter().map(|(_, pattern)| pattern);
    (0..sorts.decl(decl).arity)
        .all(|param| patterns().any(|pattern| mentions(pattern, param)) && !patterns().any(is_foreign))
}

enum Task {
    Text(&'static str),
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
            let rest = op_name(self.terms, self.terms.op(part)).strip_prefix('x')?;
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
            (_, []) => self.head(out, term),
            (op @ (Op::Forall | Op::Exists), [vars @ .., body]) => {
                out.extend(["(", op_name(self.terms, op), " "]);
                self.variables(out, vars);
                self.tasks.extend([Task::Text(")"), Task::Body(*body), Task::Text(" ")]);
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
        let mut qualified = |name: &str| {
            out.push_str("(as ");
            write_symbol(out, name);
            out.push(' ');
            write_sort(out, sorts, sort);
            out.push(')');
        };
        match (op, sorts.sort(sort).kind) {
            (Op::Abstract(number), SortKind::Uninterpreted(decl)) => {
                qualified(&format!("@{}_{number}", sorts.decl(decl).name));
            }
            (Op::Ctor(ctor), _) if !fields_fix_instance(sorts, ctor) => qualified(name),
            (Op::Ctor(_) | Op::App(_), _) if (self.overloaded)(name) => qualified(name),
            (Op::Is(_), _) => {
                out.push_str("(_ is ");
                write_symbol(out, name);
                out.push(')');
            }
            _ => match self.terms.as_number(term) {
                Some(value) => write_number(out, value, sort),
                None => write_symbol(out, name),
            },
        }
    }
}
