//! Lazy narrowing: finds small models of formulas with recursive functions by running them (Runciman, Naylor and
//! Lindblad, 2008).
//!
//! The constants start unknown. When evaluation needs a part of one, each constructor is tried there in turn, so one
//! failure rules out all candidates that agree on the parts that it looked at. The bound on their size grows. This
//! only ever proposes a model, which the caller checks.

mod code;
mod machine;

use crate::budget::{Budget, Unknown};
use crate::model::Model;
use crate::term::{Args, Op, SortId, SortKind, TermId, Terms, opaque_sort};
use code::{Code, Program};
use machine::{Cell, Checkpoint, Machine, Stop};
use rustc_hash::FxHashMap;

/// The steps between two looks at the budget.
const BURST: u64 = 1 << 16;

struct Choice {
    cell: u32,
    sort: SortId,
    checkpoint: Checkpoint,
    /// The number of the next value to try.
    next: usize,
    /// How much larger than the least one the candidate may still get.
    room: u64,
}

pub(crate) struct Narrower {
    program: Program,
    machine: Machine,
    choices: Vec<Choice>,
    /// The room at the start, and at present.
    bound: u64,
    room: u64,
    /// Whether the bound has kept a candidate out.
    is_cramped: bool,
    is_exhausted: bool,
}

impl Narrower {
    /// None if `goals` themselves hold something that the machine cannot evaluate.
    pub fn new(terms: &mut Terms, goals: &[TermId]) -> Option<Self> {
        let goal = terms.make(Op::And, goals);
        let program = Program::new(terms, goal);
        let machine = Machine::new(&program, program.constants.iter().map(|&constant| terms.sort(constant)));
        let is_runnable =
            !program.code[..=program.functions[0].body as usize].iter().any(|code| matches!(code, Code::Fail));
        let (choices, bound, room, is_cramped, is_exhausted) = Default::default();
        is_runnable.then_some(Self { program, machine, choices, bound, room, is_cramped, is_exhausted })
    }

    /// Goes on for `steps`, or until there is a candidate.
    pub fn run(&mut self, terms: &mut Terms, mut steps: u64, budget: &Budget) -> Result<Option<Model>, Unknown> {
        while steps > 0 && !self.is_exhausted {
            budget.check()?;
            let mut burst = BURST.min(steps);
            steps -= burst;
            while burst > 0 && !self.is_exhausted {
                match self.machine.run(&self.program, &mut burst) {
                    Stop::OutOfSteps => break,
                    Stop::Failure => {}
                    Stop::Needs(cell, sort) => {
                        self.choices.push(Choice {
                            cell,
                            sort,
                            checkpoint: self.machine.checkpoint(),
                            next: 0,
                            room: self.room,
                        });
                    }
                    Stop::Success => {
                        let model = self.model(terms);
                        self.advance(terms);
                        return Ok(Some(model));
                    }
                }
                self.advance(terms);
            }
        }
        Ok(None)
    }

    /// Takes the next value at the last choice that has one, or else starts again with more room.
    fn advance(&mut self, terms: &Terms) {
        while let Some(choice) = self.choices.last_mut() {
            let (sorts, number) = (&terms.sorts, choice.next);
            choice.next += 1;
            let ctor = sorts.ctors(choice.sort).nth(number);
            let (value, cost) = match (sorts.sort(choice.sort).kind, ctor) {
                (SortKind::Bool, _) if number < 2 => (Some(Cell::Node { tag: number as u32, first: 0, count: 0 }), 0),
                (SortKind::Int, _) => {
                    let magnitude = number.div_ceil(2) as i64;
                    let cost = u64::from(i64::BITS - magnitude.leading_zeros());
                    (Some(Cell::Int(if number % 2 == 1 { magnitude } else { -magnitude })), cost)
                }
                (SortKind::BitVec(width), _) if number < 2usize.saturating_pow(width) => {
                    (Some(Cell::Int(number as i64)), u64::from(usize::BITS - number.leading_zeros()))
                }
                (_, Some(ctor)) => {
                    let size = sorts
                        .field_sorts(ctor)
                        .fold(1u64, |sum, field| sum.saturating_add(sorts.sort(field).least_size));
                    (None, size.saturating_sub(sorts.sort(choice.sort).least_size))
                }
                (SortKind::Uninterpreted(_) | SortKind::String | opaque_sort!(), _)
                    if sorts.ctors(choice.sort).len() == 0 =>
                {
                    (Some(Cell::Int(number as i64)), number as u64)
                }
                (SortKind::Bool | SortKind::Real | SortKind::Uninterpreted(_) | SortKind::Datatype(_), None)
                | (SortKind::BitVec(_) | SortKind::String | SortKind::Array | SortKind::Bag | opaque_sort!(), None) => {
                    self.choices.pop();
                    continue;
                }
            };
            let Some(room) = choice.room.checked_sub(cost) else {
                self.is_cramped = true;
                // Later numbers cost no less.
                if ctor.is_none() {
                    self.choices.pop();
                }
                continue;
            };
            self.machine.restore(choice.checkpoint, choice.cell);
            let first = self.machine.cells.len() as u32;
            self.machine.cells.extend(ctor.into_iter().flat_map(|ctor| sorts.field_sorts(ctor)).map(Cell::Unknown));
            let count = self.machine.cells.len() as u32 - first;
            self.machine.set(choice.cell, value.unwrap_or(Cell::Node { tag: number as u32, first, count }));
            self.room = room;
            return;
        }
        self.is_exhausted = !std::mem::take(&mut self.is_cramped);
        self.bound += 1;
        self.room = self.bound;
        self.machine = Machine::new(&self.program, self.program.constants.iter().map(|&constant| terms.sort(constant)));
    }

    /// The candidate, with least values where it is still unknown.
    fn model(&self, terms: &mut Terms) -> Model {
        let mut values: FxHashMap<u32, TermId> = FxHashMap::default();
        // A field is chosen after the value that it is part of.
        for &Choice { cell, sort, .. } in self.choices.iter().rev() {
            let value = match self.machine.cells[cell as usize] {
                Cell::Node { tag, .. } if sort == SortId::BOOL => TermId::from_bool(tag == 1),
                Cell::Node { tag, first, .. } => {
                    let ctor = terms.sorts.nth_ctor(sort, tag as usize);
                    let fields: Vec<(u32, SortId)> = (first..).zip(terms.sorts.field_sorts(ctor)).collect();
                    let field = |(cell, sort)| values.get(&cell).copied().unwrap_or_else(|| terms.least_value(sort));
                    let fields: Args = fields.into_iter().map(field).collect();
                    terms.make(Op::Ctor(ctor), &fields)
                }
                Cell::Int(number) if sort == SortId::INT => terms.number(sort, number.into()),
                Cell::Int(number) => terms.nth_value(sort, number as u64),
                _ => unreachable!("a choice holds a value"),
            };
            values.insert(cell, value);
        }
        let mut model = Model::default();
        for (cell, &constant) in (0..).zip(&self.program.constants) {
            values.get(&cell).into_iter().for_each(|&value| model.define(constant, value));
        }
        model
    }
}
