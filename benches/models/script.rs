//! The parts that the problems' scripts are made of.

use std::fmt::Display;

/// Declarations and assertions, without the check.
pub struct Problem {
    pub text: String,
    pub is_satisfiable: bool,
}

impl Problem {
    pub fn new(is_satisfiable: bool) -> Self {
        Self { text: "(set-logic ALL)\n".into(), is_satisfiable }
    }

    pub fn script(&self) -> String {
        format!("(set-info :status {})\n{}(check-sat)\n", self.answer(), self.text)
    }

    pub fn answer(&self) -> &'static str {
        if self.is_satisfiable { "sat" } else { "unsat" }
    }

    pub fn command(&mut self, command: impl Display) {
        self.text += &format!("{command}\n");
    }

    pub fn assert(&mut self, formula: impl Display) {
        self.command(format_args!("(assert {formula})"));
    }

    /// A sort with the values `stem0`, `stem1` and so on.
    pub fn enumeration(&mut self, sort: &str, stem: &str, count: usize) {
        self.command(format_args!(
            "(declare-datatype {sort} ({}))",
            spaced((0..count).map(|at| format!("({stem}{at})")))
        ));
    }

    pub fn constants(&mut self, stem: &str, count: usize, sort: &str) {
        (0..count).for_each(|at| self.command(format_args!("(declare-const {stem}{at} {sort})")));
    }
}

pub fn spaced(items: impl IntoIterator<Item = impl Display>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(" ")
}

pub fn apply(op: &str, args: impl IntoIterator<Item = impl Display>) -> String {
    format!("({op} {})", spaced(args))
}

/// The items on top of `none`, the first one uppermost.
pub fn stack(items: impl DoubleEndedIterator<Item = impl Display>) -> String {
    items.rfold("none".into(), |below, item| format!("(on {item} {below})"))
}

/// Each `(a, b)` with `a < b < count`.
pub fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(|b| (0..b).map(move |a| (a, b)))
}
