//! A lazy evaluator that can leave a conjunct where it waits for a cell, and take it up again later, any number of times.
//!
//! Frames live in a table that only grows between two marks, so a continuation is an index. Every value comes with the
//! choices that were read to compute it.

use super::code::{Bytecode, Code, CodeId, Primitive};
use super::heap::{Cell, Heap, HeapMark, Reasons};
use crate::term::SortId;

/// An evaluation that needs more cells and frames than this is given up.
const MAX_CELLS: usize = 8_000_000;
/// The frames that are searched for an `If` to bypass, and the steps that its other branch may take.
const BYPASS_DEPTH: usize = 12;
const PROBE_STEPS: u64 = 200;
/// The continuation that has nothing left to do.
const DONE: u32 = 0;

/// What to do with the next value.
#[derive(Clone, Copy)]
enum Continuation {
    /// Keep it in this cell. The reasons are those of the evaluation that has asked for it.
    Update(u32, Reasons),
    /// Go on with an `If`, a `Field` or the first operand of a `Binary`.
    Resume(CodeId, u32),
    /// Apply an operator to this and the value.
    Apply(Primitive, Cell),
    /// Take the value as the first of two, whose second is in this cell, and compare them.
    Compare(u32),
    /// If the value is true, compare this many more pairs of cells.
    CompareFields(u32, u32, u32),
}

/// An evaluation whose result must have a certain constructor, or must not.
#[derive(Clone, Copy)]
pub(super) struct Conjunct {
    focus: Cell,
    /// What the evaluation has read since it entered the innermost thunk.
    reasons: Reasons,
    continuation: u32,
    tag: u32,
    must_match: bool,
}

impl Conjunct {
    /// The cell that it waits for, once it has stopped.
    #[inline]
    pub fn awaited(&self) -> Option<u32> {
        if let Cell::Alias(cell) = self.focus { Some(cell) } else { None }
    }

    #[inline]
    fn accepts(&self, tag: u32) -> bool {
        (tag == self.tag) == self.must_match
    }
}

pub(super) enum Halt {
    Holds,
    /// It is false, or has no value that the machine can find.
    Fails,
    Waits,
    /// It has become the first of two conjuncts, and this is the second.
    Splits(Conjunct),
    OutOfSteps,
}

#[derive(Clone, Copy)]
pub(super) struct MachineMark {
    heap: HeapMark,
    frames: usize,
}

#[derive(Default)]
pub(super) struct LazyMachine {
    pub heap: Heap,
    /// Each with the position of the next.
    frames: Vec<(Continuation, u32)>,
    /// The frames from here on belong to the running conjunct alone.
    own_frames: usize,
}

impl LazyMachine {
    /// A machine with the constants in its first cells, and the goal.
    pub fn new(program: &Bytecode, constants: impl Iterator<Item = SortId>) -> (Self, Conjunct) {
        // The first frame only keeps the place of `DONE`.
        let mut machine = Self { frames: vec![(Continuation::CompareFields(0, 0, 0), DONE)], ..Self::default() };
        constants.for_each(|sort| machine.heap.push((Cell::Unknown(sort), 0)));
        let focus = machine.enter(program, 0, machine.heap.end());
        (machine, Conjunct { focus, reasons: 0, continuation: DONE, tag: 1, must_match: true })
    }

    #[inline]
    pub fn mark(&self) -> MachineMark {
        MachineMark { heap: self.heap.mark(), frames: self.frames.len() }
    }

    pub fn restore(&mut self, mark: MachineMark) {
        self.heap.restore(mark.heap);
        self.frames.truncate(mark.frames);
    }

    /// All the choices that have led `conjunct` to where it is.
    pub fn reasons(&self, conjunct: &Conjunct) -> Reasons {
        let (mut all, mut next) = (conjunct.reasons, conjunct.continuation);
        while next != DONE {
            let frame;
            (frame, next) = self.frames[next as usize];
            if let Continuation::Update(_, reasons) = frame {
                all |= reasons;
            }
        }
        all
    }

    /// The number that `conjunct` compares the awaited cell with, if it does.
    pub fn compared_number(&self, conjunct: &Conjunct) -> Option<i64> {
        match self.frames[conjunct.continuation as usize].0 {
            Continuation::Apply(Primitive::Eq, Cell::Int(number)) => Some(number),
            _ => None,
        }
    }

    #[inline]
    fn push(&mut self, it: &mut Conjunct, frame: Continuation) {
        self.frames.push((frame, it.continuation));
        it.continuation = self.frames.len() as u32 - 1;
    }

    #[inline]
    fn pop(&mut self, it: &mut Conjunct) -> Continuation {
        let top = it.continuation as usize;
        let frame;
        (frame, it.continuation) = self.frames[top];
        if top >= self.own_frames {
            self.frames.truncate(top);
        }
        frame
    }

    /// A cell for `code` that is as far evaluated as costs nothing.
    #[inline(always)]
    fn delay(&self, program: &Bytecode, code: CodeId, frame: u32) -> (Cell, Reasons) {
        match program.code[code as usize] {
            Code::Slot(slot) => self.heap.peek(frame + slot),
            Code::Int(number) => (Cell::Int(number), 0),
            Code::Build(tag, fields) if fields.count == 0 => (Cell::Node { tag, first: 0, count: 0 }, 0),
            Code::Field { tag, index, of }
                if let Code::Slot(slot) = program.code[of as usize]
                    && let (Cell::Node { tag: found, first, .. }, reasons) = self.heap.peek(frame + slot)
                    && found == tag =>
            {
                let field = self.heap.peek(first + index);
                (field.0, field.1 | reasons)
            }
            _ => (Cell::Thunk(code, frame), 0),
        }
    }

    /// Starts `function`, whose arguments are the cells from `frame` on.
    #[inline]
    fn enter(&mut self, program: &Bytecode, function: u32, frame: u32) -> Cell {
        let function = program.functions[function as usize];
        program.operands(function.slots).iter().for_each(|&slot| self.heap.push((Cell::Thunk(slot, frame), 0)));
        Cell::Thunk(function.body, frame)
    }

    /// Counts `steps` down.
    pub fn run(&mut self, program: &Bytecode, conjunct: &mut Conjunct, may_split: bool, steps: &mut u64) -> Halt {
        self.own_frames = self.frames.len();
        let (mut it, mut left) = (*conjunct, *steps);
        let halt = loop {
            if left == 0 {
                break Halt::OutOfSteps;
            }
            left -= 1;
            let next = match it.focus {
                Cell::Thunk(code, frame) => {
                    if it.continuation == DONE
                        && let Some(second) = split(program, &mut it, (code, frame), may_split)
                    {
                        match second {
                            Some(second) => break Halt::Splits(second),
                            None => continue,
                        }
                    }
                    self.evaluate(program, &mut it, code, frame)
                }
                Cell::Alias(cell) => match self.demand(program, &mut it, cell) {
                    None => break Halt::Waits,
                    next => next,
                },
                Cell::Node { tag, .. } if it.continuation == DONE => {
                    break if it.accepts(tag) { Halt::Holds } else { Halt::Fails };
                }
                value => {
                    let frame = self.pop(&mut it);
                    self.resume(program, &mut it, frame, value)
                }
            };
            let Some(next) = next else { break Halt::Fails };
            it.focus = next;
        };
        (*conjunct, *steps) = (it, left);
        halt
    }

    /// Parallel `and` and `or`. Lets a conjunct that waits for an unknown go on from an `If` around that place, if both
    /// branches give the same constant. Says whether there is one.
    pub fn bypass(&mut self, program: &Bytecode, it: &mut Conjunct, steps: &mut u64) -> bool {
        if !it.awaited().is_some_and(|cell| self.heap.get(cell).0.is_unknown()) {
            return false;
        }
        let (mut next, mut reasons) = (it.continuation, it.reasons);
        for depth in 0..BYPASS_DEPTH {
            let (frame, below) = self.frames[next as usize];
            match frame {
                _ if next == DONE => break,
                Continuation::Update(_, outer) => reasons = outer,
                // The branches of the innermost one are likely to need the unknown too.
                Continuation::Resume(code, frame)
                    if depth > 0
                        && let Some((tag, read)) = self.common_constant(program, code, frame, steps) =>
                {
                    self.unwind(it, below);
                    (it.focus, it.reasons) = (Cell::Node { tag, first: 0, count: 0 }, reasons | read);
                    return true;
                }
                _ => {}
            }
            next = below;
        }
        false
    }

    /// If one branch of `code` is a constant, and the other soon gives it too without waiting.
    fn common_constant(
        &mut self,
        program: &Bytecode,
        code: CodeId,
        frame: u32,
        steps: &mut u64,
    ) -> Option<(u32, Reasons)> {
        let Code::If { then, otherwise, .. } = program.code[code as usize] else { return None };
        let (tag, other) = match [then, otherwise].map(|branch| program.code[branch as usize]) {
            [Code::Build(..), Code::Build(..)] => return None,
            [Code::Build(tag, fields), _] if fields.count == 0 => (tag, otherwise),
            [_, Code::Build(tag, fields)] if fields.count == 0 => (tag, then),
            _ => return None,
        };
        let mut probe =
            Conjunct { focus: Cell::Thunk(other, frame), reasons: 0, continuation: DONE, tag, must_match: true };
        let (trial, frames, mut left) = (self.heap.start_trial(), self.frames.len(), PROBE_STEPS.min(*steps));
        *steps -= left;
        let halt = self.run(program, &mut probe, false, &mut left);
        *steps += left;
        self.heap.end_trial(trial);
        self.frames.truncate(frames);
        matches!(halt, Halt::Holds).then_some((tag, probe.reasons))
    }

    /// Drops the frames above `continuation`. Their thunks are left to be evaluated from the start.
    fn unwind(&mut self, it: &mut Conjunct, continuation: u32) {
        while it.continuation != continuation {
            let frame;
            (frame, it.continuation) = self.frames[it.continuation as usize];
            if let Continuation::Update(cell, _) = frame
                && let (Cell::Busy(code, frame), _) = self.heap.get(cell)
            {
                self.heap.set(cell, (Cell::Thunk(code, frame), 0));
            }
        }
    }

    /// None if the conjunct has to wait for `cell`.
    #[inline]
    fn demand(&mut self, program: &Bytecode, it: &mut Conjunct, cell: u32) -> Option<Cell> {
        let (content, reasons) = self.heap.get(cell);
        it.reasons |= reasons;
        match content {
            Cell::Thunk(code, frame) => {
                let outer = std::mem::take(&mut it.reasons);
                self.push(it, Continuation::Update(cell, outer));
                self.heap.set(cell, (Cell::Busy(code, frame), 0));
                Some(content)
            }
            Cell::Busy(..) => None,
            Cell::Unknown(SortId::INT) | Cell::Apart(_) => self.pass_unknown(program, it, cell),
            Cell::Unknown(_) => None,
            Cell::Alias(_) | Cell::Node { .. } | Cell::Int(_) => Some(content),
        }
    }

    /// Takes the unknown integer in `cell` as far as it can go without a value: into thunks, and into an equation.
    fn pass_unknown(&mut self, program: &Bytecode, it: &mut Conjunct, cell: u32) -> Option<Cell> {
        let unknown = Cell::Alias(cell);
        let frame = self.frames[it.continuation as usize].0;
        match frame {
            Continuation::Update(..) | Continuation::Compare(_) => {}
            Continuation::Resume(code, _) if let Code::Binary(Primitive::Eq, ..) = program.code[code as usize] => {}
            Continuation::Apply(Primitive::Eq, Cell::Int(number)) => {
                it.reasons |= self.heap.exclusion(cell, number)?;
                self.pop(it);
                return Some(Cell::truth(false));
            }
            Continuation::Apply(Primitive::Eq, Cell::Alias(other)) if other == cell => {
                self.pop(it);
                return Some(Cell::truth(true));
            }
            Continuation::Resume(..) | Continuation::Apply(..) | Continuation::CompareFields(..) => return None,
        }
        self.pop(it);
        self.resume(program, it, frame, unknown)
    }

    #[inline]
    fn evaluate(&mut self, program: &Bytecode, it: &mut Conjunct, code: CodeId, frame: u32) -> Option<Cell> {
        let first = self.heap.end();
        Some(match program.code[code as usize] {
            Code::Slot(slot) => read(it, self.heap.peek(frame + slot)),
            Code::Global(cell) => read(it, self.heap.peek(cell)),
            Code::Int(value) => Cell::Int(value),
            Code::Fail => return None,
            Code::Build(tag, operands) | Code::Call(tag, operands) => {
                for &operand in program.operands(operands) {
                    self.heap.push(self.delay(program, operand, frame));
                }
                match program.code[code as usize] {
                    Code::Build(..) => Cell::Node { tag, first, count: operands.count },
                    _ if first as usize + self.frames.len() > MAX_CELLS => return None,
                    _ => self.enter(program, tag, first),
                }
            }
            Code::Field { of, .. } | Code::If { of, .. } | Code::Binary(_, of, _) => {
                let operand = read(it, self.delay(program, of, frame));
                if operand.is_value() {
                    return self.proceed(program, it, (code, frame), operand);
                }
                self.push(it, Continuation::Resume(code, frame));
                operand
            }
        })
    }

    /// Goes on with `code`, whose first operand is `value`.
    #[inline(always)]
    fn proceed(&mut self, program: &Bytecode, it: &mut Conjunct, at: (CodeId, u32), value: Cell) -> Option<Cell> {
        let (code, frame) = at;
        Some(match (program.code[code as usize], value) {
            (Code::If { tag, then, otherwise, .. }, Cell::Node { tag: found, .. }) => {
                read(it, self.delay(program, if found == tag { then } else { otherwise }, frame))
            }
            (Code::Field { tag, index, .. }, Cell::Node { tag: found, first, .. }) if found == tag => {
                read(it, self.heap.peek(first + index))
            }
            (Code::Binary(primitive, _, second), _) => {
                let second = read(it, self.delay(program, second, frame));
                if let (Cell::Int(a), Cell::Int(b)) = (value, second) {
                    return calculate(primitive, a, b);
                }
                self.push(it, Continuation::Apply(primitive, value));
                second
            }
            _ => return None,
        })
    }

    /// `value` may also be an alias for an unknown integer, where [`Self::pass_unknown`] allows it.
    #[inline]
    fn resume(&mut self, program: &Bytecode, it: &mut Conjunct, frame: Continuation, value: Cell) -> Option<Cell> {
        Some(match (frame, value) {
            (Continuation::Update(cell, outer), _) => {
                self.heap.set(cell, (value, it.reasons));
                it.reasons |= outer;
                value
            }
            (Continuation::Resume(code, frame), _) => return self.proceed(program, it, (code, frame), value),
            (Continuation::Compare(second), _) => {
                self.push(it, Continuation::Apply(Primitive::Eq, value));
                Cell::Alias(second)
            }
            (Continuation::Apply(primitive, Cell::Int(a)), Cell::Int(b)) => return calculate(primitive, a, b),
            (Continuation::Apply(primitive, unknown @ Cell::Alias(_)), _) => {
                self.push(it, Continuation::Apply(primitive, value));
                unknown
            }
            (
                Continuation::Apply(_, Cell::Node { tag, first, count }),
                Cell::Node { tag: other, first: second, .. },
            ) => {
                if tag == other && count > 0 && first != second {
                    self.compare(it, first, second, count)
                } else {
                    Cell::truth(tag == other)
                }
            }
            (Continuation::CompareFields(first, second, count), Cell::Node { tag: 1, .. }) => {
                self.compare(it, first, second, count)
            }
            (Continuation::CompareFields(..), _) => value,
            (Continuation::Apply(..), _) => return None,
        })
    }

    fn compare(&mut self, it: &mut Conjunct, first: u32, second: u32, count: u32) -> Cell {
        if count > 1 {
            self.push(it, Continuation::CompareFields(first + 1, second + 1, count - 1));
        }
        self.push(it, Continuation::Compare(second));
        Cell::Alias(first)
    }
}

#[inline]
fn read(it: &mut Conjunct, (cell, reasons): (Cell, Reasons)) -> Cell {
    it.reasons |= reasons;
    cell
}

/// If all that is left of `it` is an `If` with a branch that it cannot accept, it becomes the test that leads to the other
/// branch. That branch is returned as a second conjunct, unless it plainly holds.
#[inline]
fn split(program: &Bytecode, it: &mut Conjunct, at: (CodeId, u32), may_split: bool) -> Option<Option<Conjunct>> {
    let (code, frame) = at;
    let Code::If { tag, of, then, otherwise } = program.code[code as usize] else { return None };
    let verdict = |branch: CodeId| match program.code[branch as usize] {
        Code::Build(tag, _) => Some(it.accepts(tag)),
        _ => None,
    };
    let (branch, must_match) = match (verdict(then), verdict(otherwise)) {
        (_, Some(false)) => (then, true),
        (Some(false), _) => (otherwise, false),
        _ => return None,
    };
    let second = (verdict(branch) != Some(true)).then_some(Conjunct { focus: Cell::Thunk(branch, frame), ..*it });
    (may_split || second.is_none()).then(|| {
        (it.focus, it.tag, it.must_match) = (Cell::Thunk(of, frame), tag, must_match);
        second
    })
}

#[inline]
fn calculate(primitive: Primitive, a: i64, b: i64) -> Option<Cell> {
    Some(match primitive {
        Primitive::Eq => Cell::truth(a == b),
        Primitive::Le => Cell::truth(a <= b),
        Primitive::Lt => Cell::truth(a < b),
        Primitive::Add => Cell::Int(a.checked_add(b)?),
        Primitive::Mul => Cell::Int(a.checked_mul(b)?),
        Primitive::Div => Cell::Int(a.checked_div_euclid(b)?),
        Primitive::Mod => Cell::Int(a.checked_rem_euclid(b)?),
    })
}
