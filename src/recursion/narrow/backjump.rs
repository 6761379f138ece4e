//! Depth-first search for a candidate within a bound on its size, with conflict-directed backjumping (Prosser, 1993).
//!
//! A failure names the choices that it has read, and the search goes back to the last of them. That a choice has used up
//! room which a later one lacks is not counted as a reason. So a search may miss a candidate that barely fits.

use super::code::Bytecode;
use super::conjunction::{Checkpoint, Conjunction, GoalStatus};
use super::heap::{Cell, Reasons};
use super::moves::{Move, MoveOrder, Need, PricedMove, sort_of};
use crate::budget::{Budget, Unknown};
use crate::model::Model;
use crate::term::{Args, Op, SortId, TermId, Terms};
use rustc_hash::FxHashMap;

/// The steps that take as long as a choice does, apart from its moves.
const STEPS_PER_CHOICE: u64 = 12;

struct ChoicePoint {
    cell: u32,
    sort: SortId,
    checkpoint: Checkpoint,
    /// Where its moves start that are yet to be tried.
    first_move: usize,
    /// How much larger than the least one the candidate may still get.
    room: u64,
    /// Why the moves so far have failed.
    conflict: Reasons,
    /// Whether it lacks moves for want of room.
    is_cut: bool,
}

pub(super) enum SearchEnd {
    /// The goal holds for the candidate.
    Found,
    /// There are no more candidates.
    Exhausted,
}

pub(super) struct Backjumper {
    pub conjunction: Conjunction,
    order: MoveOrder,
    points: Vec<ChoicePoint>,
    moves: Vec<PricedMove>,
    room: u64,
    /// The state before the first choice, once evaluation has got there.
    root: Option<Checkpoint>,
    /// Whether a limit has kept a candidate out since the start.
    pub is_cramped: bool,
    /// The candidates that have failed since the start.
    pub failures: u64,
}

fn reason(depth: usize) -> Reasons {
    1 << (depth as u32 % Reasons::BITS)
}

impl Backjumper {
    pub fn new(terms: &Terms, program: &Bytecode) -> Self {
        let conjunction = Conjunction::new(program, program.constants.iter().map(|&constant| terms.sort(constant)));
        let (points, moves, room, root, is_cramped, failures) = Default::default();
        Self { conjunction, order: MoveOrder::CheapestFirst(0), points, moves, room, root, is_cramped, failures }
    }

    /// Takes back all choices.
    pub fn restart(&mut self, order: MoveOrder, room: u64) {
        self.root.into_iter().for_each(|root| self.conjunction.restore(root));
        self.points.clear();
        self.moves.clear();
        (self.order, self.room, self.is_cramped, self.failures) = (order, room, false, 0);
    }

    /// Evaluates up to the next choice or failure, and makes the move that follows.
    pub fn step(&mut self, terms: &Terms, program: &Bytecode, budget: &Budget) -> Result<Option<SearchEnd>, Unknown> {
        let chosen = self.points.last().map(|point| point.cell);
        let conflict = match self.conjunction.advance(program, chosen, budget)? {
            GoalStatus::Holds => return Ok(Some(SearchEnd::Found)),
            GoalStatus::Yields => return Ok(None),
            GoalStatus::Fails(reasons) => reasons,
            GoalStatus::Diverges(reasons) => {
                self.is_cramped |= reasons != 0;
                reasons
            }
            GoalStatus::Needs(need) => {
                self.branch(terms, need);
                if self.take_next(terms) {
                    return Ok(None);
                }
                self.give_up()
            }
        };
        Ok((!self.backjump(terms, conflict)).then_some(SearchEnd::Exhausted))
    }

    /// Goes on from a candidate that is no model after all. Says whether there are more.
    ///
    /// Lazy evaluation may end where strict evaluation does not. The likely cause is a count down from below zero.
    pub fn reject(&mut self, terms: &Terms) -> bool {
        self.is_cramped |= self.root.is_some();
        let blamed = self.negative_choices();
        self.backjump(terms, if blamed == 0 { Reasons::MAX } else { blamed })
    }

    pub fn negative_choices(&self) -> Reasons {
        let is_negative = |point: &ChoicePoint| matches!(self.conjunction.heap().get(point.cell).0, Cell::Int(..0));
        self.points.iter().enumerate().filter(|it| is_negative(it.1)).fold(0, |all, it| all | reason(it.0))
    }

    fn branch(&mut self, terms: &Terms, need: Need) {
        let (heap, first_move, room) = (self.conjunction.heap(), self.moves.len(), self.room);
        let (sort, checkpoint) = (sort_of(heap, need.cell), self.conjunction.checkpoint());
        let omissions = self.order.list(terms, heap, need, room, &mut self.moves);
        self.conjunction.steps += STEPS_PER_CHOICE + (self.moves.len() - first_move) as u64;
        self.root.get_or_insert(checkpoint);
        self.points.push(ChoicePoint {
            cell: need.cell,
            sort,
            checkpoint,
            first_move,
            room,
            conflict: omissions.reasons,
            is_cut: omissions.is_cut,
        });
    }

    /// Makes the next move of the last choice, if it has one.
    fn take_next(&mut self, terms: &Terms) -> bool {
        let Some(point) = self.points.last().filter(|point| point.first_move < self.moves.len()) else { return false };
        let (next, reasons) = (self.moves.pop().expect("it has a move"), reason(self.points.len() - 1));
        self.conjunction.restore(point.checkpoint);
        let heap = self.conjunction.heap_mut();
        match next.action {
            Move::Build(tag) => {
                let (first, ctor) = (heap.end(), terms.sorts.ctors(point.sort).nth(tag as usize));
                let fields = ctor.into_iter().flat_map(|ctor| terms.sorts.field_sorts(ctor));
                fields.for_each(|sort| heap.push((Cell::Unknown(sort), 0)));
                heap.set(point.cell, (Cell::Node { tag, first, count: heap.end() - first }, reasons));
            }
            Move::Number(number) => heap.set(point.cell, (Cell::Int(number), reasons)),
            Move::Exclude(number) => heap.exclude(point.cell, number, reasons),
        }
        self.room = point.room - next.cost;
        true
    }

    /// Drops the last choice, which has no moves left, and returns the earlier ones that they have failed by.
    fn give_up(&mut self) -> Reasons {
        let point = self.points.pop().expect("there is a choice");
        self.is_cramped |= point.is_cut;
        // Deeper down, the bit may stand for an earlier choice too.
        let depth = self.points.len();
        if depth < Reasons::BITS as usize { point.conflict & !reason(depth) } else { point.conflict }
    }

    /// Says whether a choice in `conflict`, or one that these depend on, had another move.
    fn backjump(&mut self, terms: &Terms, mut conflict: Reasons) -> bool {
        self.failures += 1;
        while let Some(depth) = self.points.len().checked_sub(1) {
            if conflict & reason(depth) == 0 {
                self.moves.truncate(self.points[depth].first_move);
                self.points.pop();
                continue;
            }
            self.points[depth].conflict |= conflict;
            if self.take_next(terms) {
                return true;
            }
            conflict = self.give_up();
        }
        false
    }

    /// The candidate, with least values where it is still unknown.
    pub fn model(&self, terms: &mut Terms, program: &Bytecode) -> Model {
        let (heap, mut values) = (self.conjunction.heap(), FxHashMap::<u32, TermId>::default());
        // A field is chosen after the value that it is part of.
        for &ChoicePoint { cell, sort, .. } in self.points.iter().rev() {
            let value = match heap.get(cell).0 {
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
                Cell::Apart(_) => {
                    let free = (0..i64::MAX).find(|&number| heap.exclusion(cell, number).is_none());
                    terms.number(sort, free.expect("few numbers are excluded").into())
                }
                Cell::Thunk(..) | Cell::Busy(..) | Cell::Alias(_) | Cell::Unknown(_) => {
                    unreachable!("it has been chosen")
                }
            };
            values.insert(cell, value);
        }
        let mut model = Model::default();
        for (cell, &constant) in (0..).zip(&program.constants) {
            values.get(&cell).into_iter().for_each(|&value| model.define(constant, value));
        }
        model
    }
}
