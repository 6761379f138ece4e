//! A lazy evaluator whose whole state can be taken back to an earlier point, at the cost of what was done since.
//!
//! Cells and frames live in tables that only grow, so a continuation is an index. A cell changes at most once, from a
//! thunk or an unknown to a value, and the trail keeps what it was.

use super::code::{Code, CodeId, Program};
use crate::term::{Op, SortId, datatype_op, quantifier_op, word_op};

/// An evaluation that needs more cells and frames than this is given up.
const MAX_CELLS: usize = 8_000_000;

#[derive(Clone, Copy)]
pub(super) enum Cell {
    /// Code, and the first cell of the call that it belongs to.
    Thunk(CodeId, u32),
    Alias(u32),
    /// A part of the candidate that nothing has looked at yet.
    Unknown(SortId),
    Node {
        tag: u32,
        first: u32,
        count: u32,
    },
    /// An integer, or a value of an uninterpreted sort.
    Int(i64),
}

/// What to do with the next value.
#[derive(Clone, Copy)]
enum Frame {
    Finish,
    Update(u32),
    /// Go on with an `If`, a `Field` or the first operand of a `Binary`.
    Resume(CodeId, u32),
    /// Apply an operator to this and the value.
    Apply(Op, Cell),
    /// Take the value as the first of two, whose second is in this cell, and compare them.
    Compare(u32),
    /// If the value is true, compare this many more pairs of cells.
    CompareFields(u32, u32, u32),
}

#[derive(Clone, Copy)]
pub(super) struct Checkpoint {
    cells: usize,
    frames: usize,
    trail: usize,
    continuation: u32,
}

pub(super) enum Stop {
    /// The goal is true.
    Success,
    /// The goal is false, or has no value that the machine can find.
    Failure,
    /// This cell must get a value first.
    Needs(u32, SortId),
    OutOfSteps,
}

pub(super) struct Machine {
    pub cells: Vec<Cell>,
    /// Each with the position of the next.
    frames: Vec<(Frame, u32)>,
    trail: Vec<(u32, Cell)>,
    continuation: u32,
    /// What is being evaluated.
    focus: Cell,
    /// The last checkpoint. Nothing newer needs to be kept for it.
    protected: Checkpoint,
}

fn truth(value: bool) -> Cell {
    Cell::Node { tag: value.into(), first: 0, count: 0 }
}

impl Machine {
    /// Starts on the goal, with the constants in the first cells.
    pub fn new(program: &Program, constants: impl Iterator<Item = SortId>) -> Self {
        let (cells, frames) = (constants.map(Cell::Unknown).collect(), vec![(Frame::Finish, 0)]);
        let protected = Checkpoint { cells: 0, frames: 1, trail: 0, continuation: 0 };
        let mut machine = Self { cells, frames, trail: Vec::new(), continuation: 0, focus: truth(false), protected };
        machine.focus = machine.enter(program, 0, machine.cells.len() as u32);
        machine
    }

    pub fn checkpoint(&self) -> Checkpoint {
        let (cells, frames, trail) = (self.cells.len(), self.frames.len(), self.trail.len());
        Checkpoint { cells, frames, trail, continuation: self.continuation }
    }

    /// Goes back to where `cell` was needed.
    pub fn restore(&mut self, checkpoint: Checkpoint, cell: u32) {
        for (cell, old) in self.trail.drain(checkpoint.trail..).rev() {
            self.cells[cell as usize] = old;
        }
        self.cells.truncate(checkpoint.cells);
        self.frames.truncate(checkpoint.frames);
        (self.continuation, self.focus, self.protected) = (checkpoint.continuation, Cell::Alias(cell), checkpoint);
    }

    #[inline]
    pub fn set(&mut self, cell: u32, value: Cell) {
        let old = std::mem::replace(&mut self.cells[cell as usize], value);
        if (cell as usize) < self.protected.cells {
            self.trail.push((cell, old));
        }
    }

    #[inline]
    fn push(&mut self, frame: Frame) {
        self.frames.push((frame, self.continuation));
        self.continuation = self.frames.len() as u32 - 1;
    }

    #[inline]
    fn pop(&mut self) -> Frame {
        let top = self.continuation as usize;
        let frame;
        (frame, self.continuation) = self.frames[top];
        if top >= self.protected.frames {
            self.frames.truncate(top);
        }
        frame
    }

    /// A cell for `code` that is as far evaluated as costs nothing.
    #[inline]
    fn delay(&self, program: &Program, code: CodeId, frame: u32) -> Cell {
        let cell = match program.code[code as usize] {
            Code::Slot(slot) => frame + slot,
            Code::Build(tag, fields) if fields.count == 0 => return Cell::Node { tag, first: 0, count: 0 },
            Code::Field { tag, index, of }
                if let Code::Slot(slot) = program.code[of as usize]
                    && let Cell::Node { tag: found, first, .. } = self.peek(frame + slot)
                    && found == tag =>
            {
                first + index
            }
            _ => return Cell::Thunk(code, frame),
        };
        self.peek(cell)
    }

    /// The value in `cell`, or else an alias for where it will be.
    #[inline]
    fn peek(&self, mut cell: u32) -> Cell {
        loop {
            match self.cells[cell as usize] {
                Cell::Alias(other) => cell = other,
                Cell::Thunk(..) | Cell::Unknown(_) => return Cell::Alias(cell),
                value => return value,
            }
        }
    }

    /// Starts `function`, whose arguments are the cells from `frame` on.
    #[inline]
    fn enter(&mut self, program: &Program, function: u32, frame: u32) -> Cell {
        let function = program.functions[function as usize];
        self.cells.extend(program.operands(function.slots).iter().map(|&slot| Cell::Thunk(slot, frame)));
        Cell::Thunk(function.body, frame)
    }

    /// Counts `steps` down.
    pub fn run(&mut self, program: &Program, steps: &mut u64) -> Stop {
        let mut focus = self.focus;
        while *steps > 0 {
            *steps -= 1;
            let next = match focus {
                Cell::Thunk(code, frame) => self.evaluate(program, code, frame),
                Cell::Alias(cell) => match self.cells[cell as usize] {
                    Cell::Unknown(sort) => return Stop::Needs(cell, sort),
                    thunk @ Cell::Thunk(..) => {
                        self.push(Frame::Update(cell));
                        Some(thunk)
                    }
                    other => Some(other),
                },
                value => match self.pop() {
                    Frame::Finish if matches!(value, Cell::Node { tag: 1, .. }) => return Stop::Success,
                    frame => self.resume(program, frame, value),
                },
            };
            let Some(next) = next else { return Stop::Failure };
            focus = next;
        }
        self.focus = focus;
        Stop::OutOfSteps
    }

    #[inline]
    fn evaluate(&mut self, program: &Program, code: CodeId, frame: u32) -> Option<Cell> {
        let first = self.cells.len() as u32;
        Some(match program.code[code as usize] {
            Code::Slot(slot) => self.peek(frame + slot),
            Code::Global(cell) => self.peek(cell),
            Code::Int(value) => Cell::Int(value),
            Code::Fail => return None,
            Code::Build(tag, operands) | Code::Call(tag, operands) => {
                for &operand in program.operands(operands) {
                    self.cells.push(self.delay(program, operand, frame));
                }
                match program.code[code as usize] {
                    Code::Build(..) => Cell::Node { tag, first, count: operands.count },
                    _ if self.cells.len() + self.frames.len() > MAX_CELLS => return None,
                    _ => self.enter(program, tag, first),
                }
            }
            Code::Field { of, .. } | Code::If { of, .. } | Code::Binary(_, of, _) => {
                match self.delay(program, of, frame) {
                    value @ (Cell::Node { .. } | Cell::Int(_)) => {
                        return self.resume(program, Frame::Resume(code, frame), value);
                    }
                    operand => {
                        self.push(Frame::Resume(code, frame));
                        operand
                    }
                }
            }
        })
    }

    #[inline]
    fn resume(&mut self, program: &Program, frame: Frame, value: Cell) -> Option<Cell> {
        Some(match (frame, value) {
            (Frame::Update(cell), _) => {
                self.set(cell, value);
                value
            }
            (Frame::Resume(code, frame), _) => match (program.code[code as usize], value) {
                (Code::If { tag, then, otherwise, .. }, Cell::Node { tag: found, .. }) => {
                    Cell::Thunk(if found == tag { then } else { otherwise }, frame)
                }
                (Code::Field { tag, index, .. }, Cell::Node { tag: found, first, .. }) if found == tag => {
                    self.peek(first + index)
                }
                (Code::Binary(op, _, second), _) => {
                    self.push(Frame::Apply(op, value));
                    Cell::Thunk(second, frame)
                }
                _ => return None,
            },
            (Frame::Compare(second), _) => {
                self.push(Frame::Apply(Op::Eq, value));
                Cell::Alias(second)
            }
            (Frame::Apply(_, Cell::Node { tag, first, count }), Cell::Node { tag: other, first: second, .. }) => {
                if tag == other && count > 0 && first != second {
                    self.compare(first, second, count)
                } else {
                    truth(tag == other)
                }
            }
            (Frame::CompareFields(first, second, count), Cell::Node { tag: 1, .. }) => {
                self.compare(first, second, count)
            }
            (Frame::CompareFields(..), _) => value,
            (Frame::Apply(op, Cell::Int(a)), Cell::Int(b)) => match op {
                Op::Eq => truth(a == b),
                Op::Le => truth(a <= b),
                Op::Lt => truth(a < b),
                Op::Add => Cell::Int(a.checked_add(b)?),
                Op::Mul => Cell::Int(a.checked_mul(b)?),
                Op::IntDiv => Cell::Int(a.checked_div_euclid(b)?),
                Op::False
                | Op::True
                | Op::Not
                | Op::And
                | Op::Or
                | Op::Distinct
                | Op::Ite
                | Op::Number(_)
                | Op::Div
                | Op::Mod
                | Op::ToReal
                | Op::ToInt
                | Op::App(_)
                | Op::Abstract(_)
                | Op::String(_)
                | Op::Array(_)
                | datatype_op!()
                | word_op!()
                | quantifier_op!() => Cell::Int(a.checked_rem_euclid(b)?),
            },
            _ => return None,
        })
    }

    fn compare(&mut self, first: u32, second: u32, count: u32) -> Cell {
        if count > 1 {
            self.push(Frame::CompareFields(first + 1, second + 1, count - 1));
        }
        self.push(Frame::Compare(second));
        Cell::Alias(first)
    }
}
