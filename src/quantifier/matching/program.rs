//! Patterns as code for a backtracking machine (de Moura and Bjørner, "Efficient E-matching for SMT Solvers", 2007).
//!
//! A register holds a ground term, and stands for its class. The arguments of the first term of a pattern are in the
//! first registers. Comparisons come before the choices that they do not depend on.

use crate::term::{Op, SortId, TermId, Terms};
use smallvec::SmallVec;
use std::collections::VecDeque;

/// The most registers of a program. The machine recurses on its steps.
const MAX_REGISTERS: usize = 400;

pub(super) type Register = usize;

#[derive(Clone, Copy, Debug)]
pub(super) enum Instruction {
    /// The two are in one class.
    Same(Register, Register),
    /// It equals this constant or literal.
    Leaf(Register, TermId),
    /// For each application of `op` in the class, its arguments go to the registers from `out` on.
    Enter { class: Register, op: Op, arity: usize, out: Register },
    /// The same for each application of `op` anywhere, as the next term of a multi-pattern. It has an argument in the
    /// class of `shared`.
    Scan { op: Op, arity: usize, out: Register, shared: Option<Register> },
}

pub(super) struct MatchingProgram {
    pub head: Op,
    arity: usize,
    pub steps: Vec<Instruction>,
    pub registers: usize,
    /// Where each variable is in the end, and its sort.
    pub binding: SmallVec<[(Register, SortId); 4]>,
    /// The symbols that stand directly above one another.
    pub nested: Vec<(Op, Op)>,
}

struct Compiler<'a> {
    terms: &'a Terms,
    program: MatchingProgram,
    /// The first register of each part of the pattern that has been loaded.
    loaded: Vec<(TermId, Register)>,
    /// Applications whose arguments are still to load.
    open: VecDeque<(TermId, Register)>,
}

impl MatchingProgram {
    /// None unless the terms of `pattern` are applications that together hold all of `vars`, and no other variable.
    pub fn new(terms: &Terms, vars: &[TermId], pattern: &[TermId], first: usize) -> Option<Self> {
        if pattern.iter().any(|&term| terms.args(term).is_empty() || terms.has_quantifier(term)) {
            return None;
        }
        let (steps, binding, nested) = Default::default();
        let program = MatchingProgram {
            head: terms.op(pattern[first]),
            arity: terms.args(pattern[first]).len(),
            steps,
            registers: 0,
            binding,
            nested,
        };
        let mut compiler = Compiler { terms, program, loaded: Vec::new(), open: VecDeque::new() };
        let mut rest = pattern.to_vec();
        compiler.load_all(rest.remove(first))?;
        while !rest.is_empty() {
            let shared = |&term: &TermId| terms.args(term).iter().find_map(|&arg| compiler.register(arg));
            let term = rest.remove(rest.iter().position(|term| shared(term).is_some()).unwrap_or(0));
            let scan = Instruction::Scan {
                op: terms.op(term),
                arity: terms.args(term).len(),
                out: compiler.program.registers,
                shared: shared(&term),
            };
            compiler.program.steps.push(scan);
            compiler.load_all(term)?;
        }
        let binding =
            vars.iter().map(|&var| Some((compiler.register(var)?, terms.sort(var)))).collect::<Option<_>>()?;
        let is_foreign =
            |&(part, _): &(TermId, Register)| matches!(terms.op(part), Op::Var(_)) && !vars.contains(&part);
        (!compiler.loaded.iter().any(is_foreign)).then_some(MatchingProgram { binding, ..compiler.program })
    }

    /// How many arguments are loaded just before step `at`.
    #[inline]
    pub fn arity(&self, at: usize) -> usize {
        match at.checked_sub(1).map(|before| self.steps[before]) {
            Some(Instruction::Enter { arity, .. } | Instruction::Scan { arity, .. }) => arity,
            _ => self.arity,
        }
    }
}

impl Compiler<'_> {
    fn register(&self, part: TermId) -> Option<Register> {
        self.loaded.iter().find(|loaded| loaded.0 == part).map(|loaded| loaded.1)
    }

    /// Matches everything below `term`, whose arguments go to the next registers.
    fn load_all(&mut self, term: TermId) -> Option<()> {
        self.load_arguments(term)?;
        while let Some((part, class)) = self.open.pop_front() {
            self.program.steps.push(Instruction::Enter {
                class,
                op: self.terms.op(part),
                arity: self.terms.args(part).len(),
                out: self.program.registers,
            });
            self.load_arguments(part)?;
        }
        Some(())
    }

    fn load_arguments(&mut self, term: TermId) -> Option<()> {
        for &arg in self.terms.args(term) {
            let (register, op) = (self.program.registers, self.terms.op(arg));
            self.program.registers += 1;
            if register == MAX_REGISTERS {
                return None;
            }
            if let Some(earlier) = self.register(arg) {
                self.program.steps.push(Instruction::Same(earlier, register));
                continue;
            }
            self.loaded.push((arg, register));
            if matches!(op, Op::Var(_)) {
                continue;
            }
            self.program.nested.push((self.terms.op(term), op));
            if self.terms.args(arg).is_empty() {
                self.program.steps.push(Instruction::Leaf(register, arg));
            } else {
                self.open.push_back((arg, register));
            }
        }
        Some(())
    }
}
