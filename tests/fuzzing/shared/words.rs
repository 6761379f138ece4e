//! Scripts over short bit-vectors, inside and around datatypes, functions and integers, where values run out.
//!
//! The operators are tested on all values elsewhere. So a model that passes its check, or a certificate that does, is
//! the right answer.

use super::{Choices, PATIENCE, answers};
use rdt_cdcl::script::{Options, run_bytes};

const CHECKS: usize = 8;
const BINARY: &str = "bvadd bvadd bvsub bvmul bvmul bvand bvor bvxor bvudiv bvurem bvsdiv bvsmod bvshl bvlshr bvashr";

struct Writer<'a> {
    choices: Choices<'a>,
    /// Those of the constants. Fields and arguments have the first two.
    widths: [usize; 3],
    has_numbers: bool,
}

impl Writer<'_> {
    fn one_of(&mut self, names: &'static str) -> &'static str {
        self.choices.pick(&Vec::from_iter(names.split(' ')))
    }

    fn several(&mut self, mut term: impl FnMut(&mut Self) -> String) -> String {
        Vec::from_iter((0..2 + self.choices.below(3)).map(|_| term(self))).join(" ")
    }

    fn record(&mut self, depth: usize) -> String {
        match self.choices.below(3) {
            0 if depth > 0 => format!("(mk {} {})", self.word(self.widths[0], depth - 1), self.word(self.widths[1], 0)),
            _ => self.one_of("r0 r1 r2 r3").into(),
        }
    }

    fn list(&mut self, depth: usize) -> String {
        match self.choices.below(3) {
            0 if depth > 0 => format!("(on {} {})", self.word(self.widths[0], depth - 1), self.list(depth - 1)),
            1 if depth > 0 => format!("(rest {})", self.list(depth - 1)),
            _ => self.one_of("l0 l1").into(),
        }
    }

    fn number(&mut self, depth: usize) -> String {
        let width = self.choices.pick(&self.widths);
        match self.choices.below(6) {
            _ if depth == 0 => self.one_of("n0 n1 0 1 7").into(),
            0 => format!("(- {} {})", self.number(depth - 1), self.number(depth - 1)),
            1 => format!("(g {})", self.word(self.widths[0], depth - 1)),
            _ => format!("(bv2nat {})", self.word(width, depth - 1)),
        }
    }

    fn word(&mut self, width: usize, depth: usize) -> String {
        let declared = self.widths.iter().position(|&other| other == width);
        let Some(below) = depth.checked_sub(1) else {
            return match declared {
                Some(at) if !self.choices.one_in(4) => format!("x{at}{}", self.one_of("a b c")),
                _ => format!("(_ bv{} {width})", self.choices.below(1 << width)),
            };
        };
        let (part, whole) = (1 + self.choices.below(width), self.widths[2]);
        match (self.choices.below(16), declared) {
            (0..6, _) => format!("({} {} {})", self.one_of(BINARY), self.word(width, below), self.word(width, below)),
            (6, _) => format!("({} {})", self.one_of("bvnot bvneg"), self.word(width, below)),
            (7, _) => format!("(ite {} {} {})", self.formula(below), self.word(width, below), self.word(width, below)),
            (8, _) if part < width => format!("(concat {} {})", self.word(part, below), self.word(width - part, below)),
            (8, _) => format!("((_ sign_extend {}) {})", width - 1, self.word(1, below)),
            (9, _) => {
                let low = self.choices.below(whole - width + 1);
                format!("((_ extract {} {low}) {})", low + width - 1, self.word(whole, below))
            }
            (10 | 11, Some(at)) => format!("(f{at} {})", self.word(self.widths[0], below)),
            (12, _) if self.has_numbers => format!("((_ int2bv {width}) {})", self.number(below)),
            (13, Some(0)) if self.has_numbers => format!("(h {} {})", self.number(0), self.word(width, below)),
            (14, Some(0)) => format!("(first {})", self.record(below)),
            (15, Some(0)) => format!("(top {})", self.list(below)),
            _ => self.word(width, 0),
        }
    }

    fn formula(&mut self, depth: usize) -> String {
        let (width, below) = (self.choices.pick(&self.widths), depth.saturating_sub(1));
        match self.choices.below(12) {
            0 | 1 if depth > 0 => {
                format!("({} {} {})", self.one_of("or => ="), self.formula(below), self.formula(below))
            }
            2 | 3 => format!("(distinct {})", self.several(|this| this.word(width, below))),
            4 => format!("(distinct {})", self.several(|this| this.record(depth))),
            5 => format!("({} {} {})", self.one_of("= distinct"), self.list(depth), self.list(depth)),
            6 | 7 if self.has_numbers => {
                format!("({} {} {})", self.one_of("= <"), self.number(depth), self.number(depth))
            }
            _ => format!(
                "({} {} {})",
                self.one_of("= = bvult bvule bvslt"),
                self.word(width, depth),
                self.word(width, depth)
            ),
        }
    }
}

/// A script that closes all its scopes.
pub fn script(mut choices: Choices) -> String {
    let (widths, has_numbers) = (choices.pick(&[[1, 2, 3], [2, 1, 5], [3, 1, 6], [5, 1, 7]]), choices.one_in(3));
    let [a, b, _] = widths.map(|width| format!("(_ BitVec {width})"));
    let mut text = format!(
        "(declare-datatypes ((R 0) (L 0)) (((mk (first {a}) (second {b})) (none)) ((empty) (on (top {a}) (rest L)))))
(declare-fun g ({a}) Int) (declare-fun h (Int {a}) {a}) (declare-const n0 Int) (declare-const n1 Int)
(declare-const l0 L) (declare-const l1 L)\n"
    );
    text.extend((0..4).map(|number| format!("(declare-const r{number} R)\n")));
    for (at, width) in widths.iter().enumerate() {
        text.extend(["a", "b", "c"].map(|name| format!("(declare-const x{at}{name} (_ BitVec {width}))\n")));
        text += &format!("(declare-fun f{at} ({a}) (_ BitVec {width}))\n");
    }
    let (mut writer, mut depth) = (Writer { choices, widths, has_numbers }, 0);
    for _ in 0..CHECKS {
        let closed = if writer.choices.one_in(3) { 0 } else { depth.min(1) };
        text += &format!("(pop {closed}) (push 1)\n");
        for _ in 0..=writer.choices.below(4) {
            let size = 1 + writer.choices.below(2);
            text += &format!("(assert {})\n", writer.formula(size));
        }
        text += "(check-sat)\n";
        depth = depth - closed + 1;
    }
    text + &format!("(pop {depth})\n")
}

/// The answers to `script`, each of which has passed its check.
pub fn checked_answers(script: &str) -> Vec<String> {
    let mut options = Options::default();
    (options.check_models, options.check_unsat, options.check_timeout) = (true, true, PATIENCE);
    let run = run_bytes(script.as_bytes(), &options);
    let found = answers(&run.output);
    let is_decided = found.len() == CHECKS && found.iter().all(|answer| answer.ends_with("sat"));
    assert!(is_decided && run.diagnostics.is_empty(), "{script}{run:?}");
    found.into_iter().map(String::from).collect()
}

/// Returns how many answers are `unsat`, and `sat`.
pub fn answers_pass_their_checks(choices: Choices) -> [usize; 2] {
    let found = checked_answers(&script(choices));
    ["unsat", "sat"].map(|word| found.iter().filter(|&answer| answer == word).count())
}
